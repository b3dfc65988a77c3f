/* `ogee doctor` looks at the sound server and the ALSA sequencer. */
#include <alsa/asoundlib.h>
#include <glob.h>
#include <jack/jack.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>

#include "cli/doctor.h"

enum { SERVER_PATIENCE_MS = 5000 };

typedef struct {
    enum { SERVER_FROZEN, SERVER_ABSENT, SERVER_RUNNING } state;
    unsigned rate, period, speakers;
} Survey;

static void say_nothing(const char *message)
{
    (void)message;
}

static void survey_in_child(int out)
{
    jack_set_error_function(say_nothing);
    jack_set_info_function(say_nothing);
    jack_client_t *client = jack_client_open("ogee-doctor", JackNoStartServer, NULL);
    Survey survey = {.state = client ? SERVER_RUNNING : SERVER_ABSENT};
    if (client) {
        survey.rate = jack_get_sample_rate(client);
        survey.period = jack_get_buffer_size(client);
        const char **ports = jack_get_ports(client, NULL, JACK_DEFAULT_AUDIO_TYPE,
                                            JackPortIsInput | JackPortIsPhysical);
        while (ports && ports[survey.speakers])
            survey.speakers++;
        jack_client_close(client);
    }
    _exit(write(out, &survey, sizeof survey) != sizeof survey);
}

/* In a process of its own, because a frozen server would hold the caller for ever. */
static bool survey_server(Survey *survey)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    fflush(stdout);
    pid_t child = fork();
    if (child == 0)
        survey_in_child(ends[1]);
    close(ends[1]);
    struct pollfd answer = {.fd = ends[0], .events = POLLIN};
    *survey = (Survey){.state = SERVER_FROZEN};
    if (child > 0 && poll(&answer, 1, SERVER_PATIENCE_MS) > 0 &&
        read(ends[0], survey, sizeof *survey) != sizeof *survey)
        survey->state = SERVER_ABSENT;
    close(ends[0]);
    if (child < 0)
        return false;
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    return true;
}

static bool pipewire_runs(void)
{
    const char *folder = getenv("XDG_RUNTIME_DIR");
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/pipewire-0", folder ? folder : "");
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return false;
    bool runs = folder && connect(fd, (struct sockaddr *)&address, sizeof address) == 0;
    close(fd);
    return runs;
}

static bool another_user_has_a_server(void)
{
    const char *name = getenv("JACK_DEFAULT_SERVER");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "/dev/shm/jack_%s_[0-9]*_0", name ? name : "default");
    glob_t found = {0};
    bool another = false;
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct stat status;
        another |= stat(found.gl_pathv[i], &status) == 0 && status.st_uid != geteuid();
    }
    globfree(&found);
    return another;
}

static void note_absent_server(Checkup *checkup, bool pipewire_library)
{
    if (pipewire_library)
        checkup_note(checkup, FINDING_FAILURE, "server", "systemctl --user enable --now pipewire",
                     "JACK programs here use PipeWire, which is not running");
    else if (pipewire_runs())
        checkup_note(checkup, FINDING_FAILURE, "server",
                     "sudo apt install pipewire-jack\n"
                     "sudo cp /usr/share/doc/pipewire/examples/ld.so.conf.d/*.conf "
                     "/etc/ld.so.conf.d/ && sudo ldconfig",
                     "PipeWire is running, but JACK programs do not use it. Put pw-jack before "
                     "ogee, or change that for all of them:");
    else if (another_user_has_a_server())
        checkup_note(checkup, FINDING_FAILURE, "server", "ps -o user,cmd -C jackd,jackdbus",
                     "the JACK server belongs to another user; run ogee as that user");
    else
        checkup_note(checkup, FINDING_FAILURE, "server",
                     "sudo apt install jackd2\nsystemctl --user enable --now ogee-jackd",
                     "no JACK server is running");
}

void doctor_check_server(Checkup *checkup)
{
    const char *version = jack_get_version_string();
    bool pipewire = version && strstr(version, "PipeWire");
    const char *name = pipewire ? "PipeWire" : "JACK";
    Survey survey;
    if (!survey_server(&survey))
        checkup_note(checkup, FINDING_FAILURE, "server", NULL, "cannot look: %s", strerror(errno));
    else if (survey.state == SERVER_ABSENT)
        note_absent_server(checkup, pipewire);
    else if (survey.state == SERVER_FROZEN)
        checkup_note(checkup, FINDING_FAILURE, "server",
                     pipewire ? "systemctl --user restart pipewire"
                              : "systemctl --user restart ogee-jackd",
                     "%s does not answer; restart it", name);
    else if (!survey.speakers)
        checkup_note(checkup, FINDING_FAILURE, "server", "aplay -l",
                     "%s has no playback ports; see whether there is a sound card", name);
    else
        checkup_note(checkup, FINDING_OK, "server", NULL,
                     "%s at %u Hz, period %u (%.1f ms), %u playback ports", name, survey.rate,
                     survey.period, 1000.0 * survey.period / survey.rate, survey.speakers);
}

static void ignore_alsa_error(const char *file, int line, const char *function, int error,
                              const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)error, (void)format;
}

/* Clients that belong to a card, and that have a port to read from. */
static int note_keyboards(Checkup *checkup, snd_seq_t *sequencer)
{
    snd_seq_client_info_t *client;
    snd_seq_port_info_t *port;
    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    snd_seq_client_info_set_client(client, -1);
    int count = 0;
    while (snd_seq_query_next_client(sequencer, client) >= 0) {
        snd_seq_port_info_set_client(port, snd_seq_client_info_get_client(client));
        snd_seq_port_info_set_port(port, -1);
        bool sends = false;
        while (snd_seq_client_info_get_card(client) >= 0 &&
               snd_seq_query_next_port(sequencer, port) >= 0)
            sends |= (snd_seq_port_info_get_capability(port) & SND_SEQ_PORT_CAP_SUBS_READ) != 0;
        if (sends)
            checkup_note(checkup, FINDING_OK, "keyboard", NULL, "%s",
                         snd_seq_client_info_get_name(client));
        count += sends;
    }
    return count;
}

void doctor_check_sequencer(Checkup *checkup)
{
    snd_lib_error_set_handler(ignore_alsa_error);
    snd_seq_t *sequencer;
    int error = snd_seq_open(&sequencer, "default", SND_SEQ_OPEN_INPUT, 0);
    if (error < 0) {
        checkup_note(
            checkup, FINDING_WARNING, "sequencer",
            error == -EACCES ? "sudo usermod -aG audio \"$USER\"" : "sudo modprobe snd-seq",
            "cannot open /dev/snd/seq (%s), so only JACK MIDI will play", snd_strerror(error));
    } else {
        checkup_note(checkup, FINDING_OK, "sequencer", NULL, "/dev/snd/seq opens");
        if (!note_keyboards(checkup, sequencer))
            checkup_note(checkup, FINDING_WARNING, "keyboard", NULL, "none is plugged in");
        snd_seq_close(sequencer);
    }
    snd_config_update_free_global();
}
