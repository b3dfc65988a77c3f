/* `ogee render`: a MIDI file through the engine to a sound file. */
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/command.h"
#include "cli/player.h"
#include "cli/progress.h"
#include "cli/song.h"
#include "cli/soundfile.h"
#include "config/number.h"

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct {
    const char *input, *output;
    SoundFormat format;
    int rate, period;
    double max_seconds;
} Job;

static bool parse_count(const Arguments *arguments, const char *option, const char *otherwise,
                        int low, int high, int *count, Problem *problem)
{
    const char *text = arguments_value(arguments, option, otherwise);
    double number;
    const char *rest = number_read(text, &number);
    if (!rest || *rest || number != floor(number) || number < low || number > high)
        return problem_set(problem, "--%s cannot be '%.40s'; give a whole number from %d to %d",
                           option, text, low, high);
    *count = (int)number;
    return true;
}

static bool parse_length(const char *text, double *seconds, Problem *problem)
{
    static const struct {
        const char *name;
        double seconds;
    } UNITS[] = {{"", 1}, {"s", 1}, {"min", 60}, {"h", 3600}};
    const char *unit = number_read(text, seconds);
    for (size_t i = 0; unit && i < sizeof UNITS / sizeof *UNITS; i++) {
        if (strcasecmp(unit + strspn(unit, " "), UNITS[i].name) != 0)
            continue;
        *seconds *= UNITS[i].seconds;
        if (*seconds > 0 && *seconds <= 10000 * 3600)
            return true;
    }
    return problem_set(problem,
                       "--max-length cannot be '%.40s'; give a time up to 10000h, such as 600s, "
                       "90min or 6h",
                       text);
}

static bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool parse_job(const Arguments *arguments, Job *job, Problem *problem)
{
    job->input = arguments_operand(arguments, 0);
    job->output = arguments_value(arguments, "output", "");
    if (!*job->output)
        return problem_set(problem, "render needs a file to write; add -o OUT.wav");
    if (same_file(job->input, job->output))
        return problem_set(problem, "the output would replace the MIDI file; name another");
    return soundfile_format(job->output, arguments_value(arguments, "format", "pcm24"),
                            &job->format, problem) &&
           parse_count(arguments, "rate", "48000", MIN_RATE, MAX_RATE, &job->rate, problem) &&
           parse_count(arguments, "period", "1024", 1, MAX_PERIOD, &job->period, problem) &&
           parse_length(arguments_value(arguments, "max-length", "4h"), &job->max_seconds, problem);
}

/* Holds back the signals that would end the process, until the unfinished file is cleared away. */
static void hold_interruptions(sigset_t *held, sigset_t *before)
{
    sigprocmask(SIG_BLOCK, NULL, before);
    sigemptyset(held);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++) {
        struct sigaction action;
        if (sigaction(SIGNALS[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN &&
            !sigismember(before, SIGNALS[i]))
            sigaddset(held, SIGNALS[i]);
    }
    sigprocmask(SIG_BLOCK, held, NULL);
}

static bool interrupted(const sigset_t *held)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++)
        if (sigismember(&pending, SIGNALS[i]) && sigismember(held, SIGNALS[i]))
            return true;
    return false;
}

static void play_out(const Job *job, double seconds, Player *player, SoundFile *out,
                     const sigset_t *held)
{
    float left[MAX_PERIOD], right[MAX_PERIOD];
    Progress progress = progress_start(seconds);
    uint64_t next_look = 0;
    for (uint32_t frames; (frames = player_play(player, left, right, job->period));) {
        if (!soundfile_write(out, left, right, frames))
            break;
        if (player->frame < next_look)
            continue;
        next_look = player->frame + MAX_PERIOD;
        progress_update(&progress, (double)player->frame / job->rate);
        if (interrupted(held))
            break;
    }
    progress_end(&progress);
}

static void warn_of_result(const Job *job, const Player *player, const SoundFile *out)
{
    Report report = {0};
    if (player->faded)
        report_add(&report, SEVERITY_WARNING, job->output, 0,
                   "the sound had not ended %d s after the last event, and was faded out",
                   PLAYER_TAIL_SECONDS);
    if (out->clipped)
        report_add(&report, SEVERITY_WARNING, job->output, 0,
                   "%" PRIu64 " samples were clipped, by up to %.1f dB; turn audio.limiter on, "
                   "lower audio.volume or use --format float",
                   out->clipped, 20 * log10f(out->peak));
    report_print(&report, stderr);
    report_clear(&report);
}

static int write_sound(const Job *job, const Song *song, Engine *engine, const sigset_t *held)
{
    SoundFile out;
    Problem problem;
    uint64_t most_frames = (uint64_t)(song->seconds + PLAYER_TAIL_SECONDS + 3) * job->rate;
    if (!soundfile_begin(&out, job->output, job->format, job->rate, most_frames, &problem))
        return cli_fail("%s", problem.text);
    Player player = player_start(engine, song->smf, job->rate);
    play_out(job, song->seconds, &player, &out, held);
    if (interrupted(held)) {
        soundfile_abandon(&out);
        return cli_fail("interrupted; %s was not written", job->output);
    }
    if (!soundfile_commit(&out, &problem))
        return cli_fail("%s", problem.text);
    warn_of_result(job, &player, &out);
    return EXIT_DONE;
}

static int render_song(const Job *job, const Song *song, const Settings *settings)
{
    char length[CLOCK_TEXT_SIZE], limit[CLOCK_TEXT_SIZE];
    if (song->seconds > job->max_seconds)
        return cli_fail("%s lasts %s, which is over the limit of %s; raise it with --max-length",
                        job->input, progress_clock(length, ceil(song->seconds)),
                        progress_clock(limit, floor(job->max_seconds)));
    const char *kernel;
    Problem problem;
    if (!cli_choose_kernel(&kernel, &problem))
        return cli_fail("%s", problem.text);
    Engine *engine = engine_create(settings, job->rate, kernel);
    if (!engine)
        return cli_fail("out of memory");
    sigset_t held, before;
    hold_interruptions(&held, &before);
    int status = write_sound(job, song, engine, &held);
    sigprocmask(SIG_SETMASK, &before, NULL);
    engine_destroy(engine);
    return status;
}

static int render(const Arguments *arguments)
{
    Job job = {0};
    Problem problem;
    if (!parse_job(arguments, &job, &problem))
        return cli_usage_error(arguments, "%s", problem.text);
    Settings *settings = cli_load_settings(arguments);
    Song song;
    Report report = {0};
    bool opened = song_open(&song, job.input, &report);
    report_print(&report, stderr);
    report_clear(&report);
    int status = settings && opened ? render_song(&job, &song, settings) : EXIT_FAILED;
    song_close(&song);
    settings_destroy(settings);
    return status;
}

const Command render_command = {
    .name = "render",
    .operands = "IN.mid",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Turn a MIDI file into a WAV, AIFF or FLAC file",
    .examples = "ogee render song.mid -o song.wav\n"
                "ogee render song.mid -o song.flac --set part.patch=warm-pad --rate 44100\n",
    .options =
        (const Option[]){
            {"output", 'o', "FILE", "the file to write (required): .wav, .aiff or .flac"},
            OPTION_CONFIG,
            OPTION_SET,
            {"rate", 0, "HZ", "sample rate, 8000 to 192000 (default: 48000)"},
            {"format", 0, "float|pcm24|pcm16", "sample format (default: pcm24)"},
            {"period", 0, "FRAMES", "frames made at a time, 1 to 8192; the sound is the same"},
            {"max-length", 0, "SECONDS", "refuse a longer MIDI file; also 90min (default: 4h)"},
            {0},
        },
    .run = render,
};
