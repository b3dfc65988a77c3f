/* The phrase that scripts/play plays.
 *
 *   phrase play PORT   plays it into a JACK MIDI port
 *   phrase write       prints it as a MIDI file
 *   phrase server      succeeds if there is a JACK server
 *   phrase speakers    succeeds if that server has playback ports */
#include <jack/jack.h>
#include <jack/midiport.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { STEP_MS = 160, STEPS = 28, TAIL_STEPS = 8, PATIENCE_MS = 60000 };

static const struct {
    int start, length; /* in steps */
    uint8_t key, velocity;
} NOTES[] = {
    {0, 8, 50, 84},   {1, 2, 57, 70},  {2, 2, 64, 78},   {3, 2, 65, 86},   {4, 3, 69, 100},
    {7, 1, 67, 76},   {8, 8, 46, 84},  {9, 2, 53, 70},   {10, 2, 62, 80},  {11, 2, 69, 92},
    {12, 3, 72, 108}, {15, 1, 70, 80}, {16, 11, 41, 88}, {17, 10, 53, 72}, {18, 9, 60, 76},
    {19, 8, 67, 82},  {20, 7, 69, 96},
};

enum { NOTE_COUNT = sizeof NOTES / sizeof *NOTES };

typedef struct {
    jack_client_t *client;
    jack_port_t *port;
    atomic_bool rolling;
    atomic_int step;
    double until_step; /* in frames */
} Player;

/* The messages of one step, note-offs first. Returns how many. */
static int messages_at(int step, uint8_t messages[NOTE_COUNT][3])
{
    int count = 0;
    for (int on = 0; on < 2; on++)
        for (int i = 0; i < NOTE_COUNT; i++)
            if (step == NOTES[i].start + (on ? 0 : NOTES[i].length))
                memcpy(messages[count++], (uint8_t[]){0x90, NOTES[i].key, on * NOTES[i].velocity},
                       3);
    return count;
}

static bool write_file(void)
{
    enum { TRACK_BYTES = 7 + 2 * NOTE_COUNT * 4 + 4, BEAT_US = 4000 * STEP_MS };
    /* clang-format off */
    static const uint8_t HEAD[] = {
        'M', 'T', 'h', 'd', 0, 0, 0, 6, 0, 0, 0, 1, 0, 4, /* one track; four steps a beat */
        'M', 'T', 'r', 'k', 0, 0, TRACK_BYTES >> 8, TRACK_BYTES & 255,
        0, 0xff, 0x51, 3, BEAT_US >> 16, BEAT_US >> 8 & 255, BEAT_US & 255};
    /* clang-format on */
    fwrite(HEAD, 1, sizeof HEAD, stdout);
    for (int step = 0, last = 0; step < STEPS; step++) {
        uint8_t messages[NOTE_COUNT][3];
        for (int i = 0, count = messages_at(step, messages); i < count; i++, last = step) {
            putchar(step - last);
            fwrite(messages[i], 1, 3, stdout);
        }
    }
    fwrite("\0\xff\x2f\0", 1, 4, stdout);
    return fflush(stdout) == 0;
}

static int process(jack_nframes_t frames, void *context)
{
    Player *player = context;
    void *buffer = jack_port_get_buffer(player->port, frames);
    jack_midi_clear_buffer(buffer);
    if (!player->rolling)
        return 0;
    for (; player->until_step < frames; player->step++) {
        uint8_t messages[NOTE_COUNT][3];
        for (int i = 0, count = messages_at(player->step, messages); i < count; i++)
            jack_midi_event_write(buffer, (jack_nframes_t)player->until_step, messages[i], 3);
        player->until_step += jack_get_sample_rate(player->client) * (STEP_MS / 1000.0);
    }
    player->until_step -= frames;
    return 0;
}

static bool play(Player *player, const char *target)
{
    jack_client_t *client = player->client;
    player->port = jack_port_register(client, "out", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    if (!player->port || jack_set_process_callback(client, process, player) ||
        jack_activate(client))
        return false;
    jack_connect(client, jack_port_name(player->port), target);
    for (int ms = 0; player->step < STEPS + TAIL_STEPS; ms += 100) {
        if (ms > PATIENCE_MS)
            return false;
        usleep(100000); /* which also gives the link time to take effect */
        player->rolling = player->rolling || jack_port_connected(player->port);
    }
    return true;
}

static bool has_speakers(jack_client_t *client)
{
    const char **ports =
        jack_get_ports(client, NULL, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput | JackPortIsPhysical);
    bool any = ports != NULL;
    jack_free((void *)ports);
    return any;
}

int main(int argc, char **argv)
{
    const char *verb = argc > 1 ? argv[1] : "";
    if (strcmp(verb, "write") == 0)
        return !write_file();
    Player player = {.client = jack_client_open("phrase", JackNoStartServer, NULL)};
    if (!player.client)
        return 1;
    bool done = strcmp(verb, "server") == 0 ||
                (strcmp(verb, "speakers") == 0 && has_speakers(player.client)) ||
                (strcmp(verb, "play") == 0 && argc == 3 && play(&player, argv[2]));
    jack_client_close(player.client);
    return !done;
}
