/* A keyboard and a recorder on a JACK server, driven by probe.py.
 *
 *   jackprobe NAME [physical]
 *
 * Its ports are NAME:out (MIDI), and NAME-ear:l, NAME-ear:r and NAME-ear:midi. They are two
 * clients, so that the graph has no cycle and adds no period of delay. Each request on stdin is a
 * line of tab-separated words, and gets a line back. */
#include <errno.h>
#include <jack/jack.h>
#include <jack/midiport.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_MESSAGES = 1 << 18, MAX_BYTES = 23, PATIENCE_MS = 30000 };

/* The record in probe.py's files. */
typedef struct {
    int64_t frame;
    uint8_t size;
    uint8_t bytes[MAX_BYTES];
} Message;

typedef enum { IDLE, ARMED, ROLLING } State;

typedef struct {
    jack_client_t *player, *recorder;
    jack_port_t *out, *left, *right, *in;
    Message score[MAX_MESSAGES], heard[MAX_MESSAGES];
    size_t score_count, next;
    atomic_size_t heard_count;
    size_t heard_taken;
    float *take;
    long frames, played;
    atomic_long recorded, cycles;
    _Atomic State state;
    atomic_bool played_out, gone;
} Probe;

static int play(jack_nframes_t frames, void *context)
{
    Probe *probe = context;
    void *buffer = jack_port_get_buffer(probe->out, frames);
    jack_midi_clear_buffer(buffer);
    probe->cycles++;
    if (probe->state == IDLE || probe->played_out)
        return 0;
    probe->state = ROLLING;
    for (; probe->next < probe->score_count; probe->next++) {
        const Message *message = &probe->score[probe->next];
        long at = message->frame > probe->played ? message->frame - probe->played : 0;
        /* What does not fit in the port's buffer waits for the next cycle. */
        if (at >= frames || jack_midi_max_event_size(buffer) < message->size ||
            jack_midi_event_write(buffer, at, message->bytes, message->size))
            break;
    }
    probe->played += frames;
    probe->played_out = probe->next == probe->score_count;
    return 0;
}

static void record_midi(Probe *probe, jack_nframes_t frames)
{
    void *buffer = jack_port_get_buffer(probe->in, frames);
    jack_midi_event_t event;
    for (uint32_t i = 0; i < jack_midi_get_event_count(buffer); i++) {
        if (jack_midi_event_get(&event, buffer, i) || event.size > MAX_BYTES)
            continue;
        Message *message = &probe->heard[probe->heard_count % MAX_MESSAGES];
        message->size = event.size;
        memcpy(message->bytes, event.buffer, event.size);
        probe->heard_count++;
    }
}

static int record(jack_nframes_t frames, void *context)
{
    Probe *probe = context;
    record_midi(probe, frames);
    long at = probe->recorded;
    if (probe->state != ROLLING || at == probe->frames)
        return 0;
    const float *left = jack_port_get_buffer(probe->left, frames);
    const float *right = jack_port_get_buffer(probe->right, frames);
    for (jack_nframes_t i = 0; i < frames && at < probe->frames; i++, at++) {
        probe->take[2 * at] = left[i];
        probe->take[2 * at + 1] = right[i];
    }
    probe->recorded = at;
    return 0;
}

static void note_shutdown(void *context)
{
    ((Probe *)context)->gone = true;
}

static bool wait_cycles(Probe *probe, long count)
{
    long until = probe->cycles + count;
    for (int ms = 0; probe->cycles < until; ms++) {
        if (ms > PATIENCE_MS || probe->gone)
            return false;
        usleep(1000);
    }
    return true;
}

static bool start(Probe *probe, const char *frames, const char *score_path)
{
    FILE *score = fopen(score_path, "rb");
    if (!score)
        return false;
    probe->score_count = fread(probe->score, sizeof(Message), MAX_MESSAGES, score);
    fclose(score);
    probe->frames = strtol(frames, NULL, 10);
    free(probe->take);
    probe->take = calloc(2 * probe->frames + 1, sizeof *probe->take);
    if (!probe->take)
        return false;
    probe->next = probe->played = 0;
    probe->recorded = 0;
    probe->played_out = false;
    probe->state = ARMED;
    while (probe->state == ARMED)
        if (!wait_cycles(probe, 1))
            return false;
    return true;
}

static bool finish(Probe *probe, const char *take_path)
{
    while (probe->recorded < probe->frames || !probe->played_out)
        if (!wait_cycles(probe, 1))
            return false;
    probe->state = IDLE;
    FILE *out = wait_cycles(probe, 2) ? fopen(take_path, "wb") : NULL;
    if (!out)
        return false;
    size_t written = fwrite(probe->take, 2 * sizeof *probe->take, probe->frames, out);
    return fclose(out) == 0 && written == (size_t)probe->frames;
}

static void print_heard(Probe *probe)
{
    for (; probe->heard_taken < probe->heard_count; probe->heard_taken++) {
        const Message *message = &probe->heard[probe->heard_taken % MAX_MESSAGES];
        for (int i = 0; i < message->size; i++)
            printf("%02x", message->bytes[i]);
        putchar(' ');
    }
}

/* Changes to the graph take effect in a later cycle, so those requests wait for it. */
static bool obey(Probe *probe, const char *verb, const char *first, const char *second)
{
    if (!strcmp(verb, "connect")) {
        int error = jack_connect(probe->player, first, second);
        return (!error || error == EEXIST) && wait_cycles(probe, 3);
    }
    if (!strcmp(verb, "disconnect"))
        return !jack_disconnect(probe->player, first, second) && wait_cycles(probe, 3);
    if (!strcmp(verb, "freewheel"))
        return !jack_set_freewheel(probe->player, !strcmp(first, "on")) && wait_cycles(probe, 3);
    if (!strcmp(verb, "start"))
        return start(probe, first, second);
    if (!strcmp(verb, "finish"))
        return finish(probe, first);
    if (!strcmp(verb, "rate"))
        return printf("%u ", jack_get_sample_rate(probe->player)) > 0;
    if (strcmp(verb, "heard") != 0)
        return false;
    print_heard(probe);
    return true;
}

static bool open_clients(Probe *probe, const char *name, unsigned long flags)
{
    char ear[128];
    snprintf(ear, sizeof ear, "%s-ear", name);
    probe->player = jack_client_open(name, JackNoStartServer, NULL);
    probe->recorder = jack_client_open(ear, JackNoStartServer, NULL);
    if (!probe->player || !probe->recorder)
        return false;
    unsigned long in = flags | JackPortIsInput, out = flags | JackPortIsOutput;
    probe->out = jack_port_register(probe->player, "out", JACK_DEFAULT_MIDI_TYPE, out, 0);
    probe->left = jack_port_register(probe->recorder, "l", JACK_DEFAULT_AUDIO_TYPE, in, 0);
    probe->right = jack_port_register(probe->recorder, "r", JACK_DEFAULT_AUDIO_TYPE, in, 0);
    probe->in = jack_port_register(probe->recorder, "midi", JACK_DEFAULT_MIDI_TYPE, in, 0);
    jack_set_process_callback(probe->player, play, probe);
    jack_set_process_callback(probe->recorder, record, probe);
    jack_on_shutdown(probe->player, note_shutdown, probe);
    return probe->out && probe->left && probe->right && probe->in &&
           !jack_activate(probe->player) && !jack_activate(probe->recorder);
}

int main(int argc, char **argv)
{
    static Probe probe;
    if (argc < 2 || !open_clients(&probe, argv[1], argc > 2 ? JackPortIsPhysical : 0))
        return 1;
    puts("ok");
    fflush(stdout);
    for (char line[8192]; fgets(line, sizeof line, stdin); fflush(stdout)) {
        const char *words[3];
        char *rest = line;
        for (int i = 0; i < 3; i++)
            words[i] = rest ? strsep(&rest, "\t\n") : "";
        puts(obey(&probe, words[0], words[1], words[2]) ? "ok" : "failed");
    }
    if (!probe.gone) {
        jack_client_close(probe.recorder);
        jack_client_close(probe.player);
    }
    _exit(0);
}
