/* Times engine_process with no sound server in the way, in thread CPU time. bench/run calls it.
 *
 *   timer held|released|silent FILE VOICES PERIOD [KEY=VALUE]...   ns a frame
 *   timer calm|storm FILE VOICES PERIOD [KEY=VALUE]...             ns a call: median, 99.9 %, worst
 *     of the last of five runs, and then of each call's least time in them
 *   timer kernels
 *
 * OGEE_KERNEL picks the kernel. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "config/config.h"
#include "dsp/synth.h"
#include "engine/engine.h"

enum {
    RATE = 48000,
    TRIALS = 21,
    RUNS = 5,
    NOTES_A_SECOND = 2000,
    CONTROLLERS_A_SECOND = 5000,
    PATCH_CHANGES_A_SECOND = 10,
    RELOADS_A_SECOND = 10,
    MOST_EVENTS = 4096,
};

typedef struct {
    Settings *settings[2]; /* a reload changes from one to the other */
    Engine *engine;
    int voices;
    uint32_t period, random;
    size_t event_count;
    Event events[MOST_EVENTS];
    uint8_t bytes[MOST_EVENTS][3];
    int down[MAX_VOICES]; /* channel * 128 + key, by age, round and round */
    long strikes;
    _Alignas(64) float out[2][MAX_PERIOD];
} Stage;

static double cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static int by_size(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static int below(Stage *stage, int limit)
{
    stage->random = stage->random * 1664525 + 1013904223;
    return (int)((stage->random >> 8) % (uint32_t)limit);
}

static void send(Stage *stage, uint32_t frame, int status, int first, int second)
{
    uint8_t *bytes = stage->bytes[stage->event_count];
    bytes[0] = (uint8_t)status;
    bytes[1] = (uint8_t)first;
    bytes[2] = (uint8_t)second;
    stage->events[stage->event_count++] = (Event){.frame = frame, .size = 3, .bytes = bytes};
}

static void play(Stage *stage, long frames)
{
    for (long done = 0; done < frames; done += stage->period) {
        engine_process(stage->engine, stage->events, stage->event_count, stage->out[0],
                       stage->out[1], stage->period);
        stage->event_count = 0;
    }
}

/* However many they are, the keys lie evenly over 32..95. */
static void press_all(Stage *stage, int velocity)
{
    int voices = stage->voices;
    for (int i = 0; i < voices; i++) {
        int key = 32 + (voices < 64 ? (64 * i + 32) / voices : i % 64);
        stage->down[i] = i / 64 * 128 + key;
        send(stage, 0, 0x90 + i / 64, key, velocity);
    }
    play(stage, 1);
}

static int sounding(Stage *stage)
{
    EngineStats stats;
    engine_stats(stage->engine, &stats);
    return stats.voices;
}

/* The median of several trials, each of a second of sound or more. */
static void time_steady(Stage *stage, const char *mode)
{
    bool silent = strcmp(mode, "silent") == 0, released = strcmp(mode, "released") == 0;
    long frames = stage->period * (RATE * (silent ? 100L : 1) / stage->period);
    double trials[TRIALS];
    for (int i = 0; i < TRIALS; i++) {
        engine_panic(stage->engine);
        play(stage, RATE / 50);
        if (!silent)
            press_all(stage, 100);
        play(stage, RATE / 20);
        if (released)
            press_all(stage, 0);
        double start = cpu_ns();
        play(stage, frames);
        trials[i] = (cpu_ns() - start) / (double)frames;
    }
    qsort(trials, TRIALS, sizeof *trials, by_size);
    printf("%g %d\n", trials[TRIALS / 2], sounding(stage));
}

static bool is_due(long frame, int times_a_second)
{
    return (frame + 1) * times_a_second / RATE != frame * times_a_second / RATE;
}

/* Each new note finds every voice in use. The key struck `voices` notes ago is let go. */
static void brew_storm(Stage *stage, long first_frame)
{
    static const int CONTROLLERS[] = {1, 7, 10, 11, 71, 72, 73, 74, 75};
    for (uint32_t frame = 0; frame < stage->period; frame++) {
        if (is_due(first_frame + frame, NOTES_A_SECOND)) {
            int *key = &stage->down[stage->strikes++ % stage->voices];
            send(stage, frame, 0x80 + *key / 128, *key % 128, 64);
            *key = below(stage, 16) * 128 + 32 + below(stage, 64);
            send(stage, frame, 0x90 + *key / 128, *key % 128, 30 + below(stage, 98));
        }
        if (is_due(first_frame + frame, CONTROLLERS_A_SECOND)) {
            int which = below(stage, 10), value = 48 + below(stage, 32);
            send(stage, frame, (which == 9 ? 0xe0 : 0xb0) + below(stage, 16),
                 which == 9 ? 0 : CONTROLLERS[which], value);
        }
    }
}

/* What the main thread would hand over at the start of this period. */
static void change_settings(Stage *stage, long first_frame)
{
    long after = first_frame + stage->period, late = RATE / 20;
    if (after * RELOADS_A_SECOND / RATE != first_frame * RELOADS_A_SECOND / RATE)
        engine_adopt(stage->engine, stage->settings[after * RELOADS_A_SECOND / RATE % 2]);
    long change = (after + late) * PATCH_CHANGES_A_SECOND / RATE;
    if (change != (first_frame + late) * PATCH_CHANGES_A_SECOND / RATE)
        engine_load_patch(stage->engine, 0, &stage->settings[change % 2]->patches[0]);
}

static void print_spread(double *times, size_t count)
{
    qsort(times, count, sizeof *times, by_size);
    printf("%g %g %g\n", times[count / 2], times[count - 1 - count / 1000], times[count - 1]);
}

/* Plays the same calls each time, on a new engine. The cost of reading the clock is taken off. */
static bool time_each_call(Stage *stage, bool storm, double *times, size_t count)
{
    engine_destroy(stage->engine);
    stage->engine = engine_create(stage->settings[0], RATE, getenv("OGEE_KERNEL"));
    if (!stage->engine)
        return false;
    for (size_t i = 0; i < count; i++) {
        double start = cpu_ns();
        times[i] = cpu_ns() - start;
    }
    qsort(times, count, sizeof *times, by_size);
    double clock_ns = times[count / 2];

    stage->random = 0;
    stage->strikes = 0;
    press_all(stage, 100);
    play(stage, RATE / 20);
    for (size_t i = 0; i < count; i++) {
        if (storm)
            brew_storm(stage, (long)(i * stage->period));
        double start = cpu_ns();
        if (storm)
            change_settings(stage, (long)(i * stage->period));
        play(stage, 1);
        times[i] = cpu_ns() - start - clock_ns;
    }
    return true;
}

/* Thread CPU time includes interrupts. They fall on other calls in each run, while the engine's own
 * peaks fall on the same ones, so each call's least time tells the two apart. */
static bool time_calls(Stage *stage, bool storm)
{
    size_t count = 20 * RATE / stage->period;
    count = count < 10000 ? 10000 : count;
    double *times = calloc(2 * count, sizeof *times);
    bool done = times != NULL;
    for (int run = 0; run < RUNS && done; run++) {
        done = time_each_call(stage, storm, times, count);
        for (size_t i = 0; i < count; i++)
            if (run == 0 || times[i] < times[count + i])
                times[count + i] = times[i];
    }
    for (size_t i = 0; i < 2 && done; i++)
        print_spread(times + i * count, count);
    free(times);
    return done;
}

static bool set_stage(Stage *stage, int argc, char **argv)
{
    ConfigRequest request = {.path = argv[2],
                             .overrides = (const char *const *)argv + 5,
                             .override_count = (size_t)argc - 5};
    stage->voices = (int)strtol(argv[3], NULL, 10);
    stage->period = (uint32_t)strtoul(argv[4], NULL, 10);
    if (stage->voices < 1 || stage->voices > MAX_VOICES || stage->period - 1 >= MAX_PERIOD)
        return false;
    for (int i = 0; i < 2; i++) {
        Report report = {0};
        stage->settings[i] = config_load(&request, &report);
        if (!stage->settings[i])
            report_print(&report, stderr);
        report_clear(&report);
        if (!stage->settings[i])
            return false;
        stage->settings[i]->voices = stage->voices;
    }
    float *edited = stage->settings[1]->patches[0].value;
    edited[P_FILTER_CUTOFF] *= 0.8f;
    edited[P_AMP_ENV_SUSTAIN] *= 0.9f;
    stage->engine = engine_create(stage->settings[0], RATE, getenv("OGEE_KERNEL"));
    return stage->engine && engine_reserve(stage->engine, stage->settings[1]);
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "kernels") == 0) {
        for (int i = 0; synth_kernel_names(i); i++)
            puts(synth_kernel_names(i));
        return 0;
    }
    static Stage stage;
    bool done = argc >= 5 && set_stage(&stage, argc, argv);
    if (!done)
        fputs("usage: timer held|released|silent|calm|storm FILE VOICES PERIOD [KEY=VALUE]...\n",
              stderr);
    else if (strcmp(argv[1], "calm") == 0 || strcmp(argv[1], "storm") == 0)
        done = time_calls(&stage, strcmp(argv[1], "storm") == 0);
    else
        time_steady(&stage, argv[1]);
    engine_destroy(stage.engine);
    settings_destroy(stage.settings[0]);
    settings_destroy(stage.settings[1]);
    return !done;
}
