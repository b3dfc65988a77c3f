#include "daemon/process.h"

#include <jack/midiport.h>
#include <math.h>
#include <string.h>

#include "daemon/clock.h"
#include "daemon/feed.h"

#define FADE_IN_SECONDS 0.005f
#define FADE_OUT_SECONDS 0.05f

/* Cycles of silence that carry the end of the fade through the card's buffers. */
enum { CLOSING_CYCLES = 2 };

/* One input port's events in this cycle. */
typedef struct {
    void *buffer;
    uint32_t next, count;
    int source;
    jack_midi_event_t event;
} Input;

typedef struct {
    int count;
    Input ports[JACK_SOURCES]; /* those with an event left */
} Inputs;

static bool advance(Input *input)
{
    while (input->next < input->count)
        if (jack_midi_event_get(&input->event, input->buffer, input->next++) == 0)
            return true;
    return false;
}

static void *buffer_of(jack_port_t *port, uint32_t frames)
{
    return port ? jack_port_get_buffer(port, frames) : NULL;
}

static void open_inputs(Client *client, Inputs *inputs, int port_count, uint32_t frames)
{
    inputs->count = 0;
    for (int source = 0; source < port_count; source++) {
        void *buffer = buffer_of(client->midi_in[source], frames);
        uint32_t count = buffer ? jack_midi_get_event_count(buffer) : 0;
        if (!count)
            continue;
        Input *input = &inputs->ports[inputs->count];
        *input = (Input){.buffer = buffer, .count = count, .source = source};
        inputs->count += advance(input);
    }
}

static Input *earliest(Inputs *inputs)
{
    Input *first = NULL;
    for (int i = 0; i < inputs->count; i++)
        if (!first || inputs->ports[i].event.time < first->event.time)
            first = &inputs->ports[i];
    return first;
}

static void step(Inputs *inputs, Input *input)
{
    if (!advance(input))
        *input = inputs->ports[--inputs->count];
}

static void put_aside(Rig *rig, Inputs *inputs)
{
    Label label = {.kind = PACKET_MIDI,
                   .arrived_ms = rig->has_coarse_clock ? clock_coarse_ms() : 0};
    for (Input *input; (input = earliest(inputs)); step(inputs, input)) {
        label.source = input->source;
        inlet_push(&rig->backlog, label, input->event.buffer, input->event.size);
    }
}

/* While the server freewheels its clock stands still, and an event would wait for ever. */
static Cycle read_cycle(Client *client, uint32_t frames)
{
    jack_nframes_t position;
    jack_time_t start, next;
    float period_us;
    Cycle cycle = {.frames = frames};
    if (jack_get_cycle_times(client->jack, &position, &start, &next, &period_us) == 0 &&
        start != client->last_start_us) {
        cycle.start_us = client->last_start_us = start;
        cycle.length_us = (uint64_t)frames * 1000000 / client->rig->rate;
    }
    return cycle;
}

/* Merges the JACK ports and the ALSA inlet in order of frame. A burst from ALSA is spread over
 * several cycles, so that it cannot make one of them late. */
static void play_inputs(Client *client, Feed *feed, Inputs *inputs, uint32_t frames)
{
    Inlet *alsa = &client->rig->alsa;
    uint32_t allowance = ring_waiting(&alsa->ring) ? 64 + frames : 0, now = 0;
    Cycle cycle = allowance ? read_cycle(client, frames) : (Cycle){0};
    for (;;) {
        Label label;
        uint32_t alsa_frame = frames;
        if (allowance && inlet_peek(alsa, &label))
            alsa_frame = cycle_frame(&cycle, label.time_us);
        Input *input = earliest(inputs);
        if (input && (input->event.time <= alsa_frame || alsa_frame == frames)) {
            if (input->event.time > now && input->event.time < frames)
                now = input->event.time;
            feed_midi(feed, now, input->source, input->event.buffer, input->event.size);
            step(inputs, input);
        } else if (alsa_frame < frames) {
            now = alsa_frame > now ? alsa_frame : now;
            feed_packet(feed, now, alsa);
            allowance--;
        } else {
            return;
        }
    }
}

/* A stopped transport still gives its tempo, so that echoes and arpeggios keep their speed. */
static void follow_transport(Client *client, Feed *feed, uint32_t frames)
{
    Rig *rig = client->rig;
    jack_position_t at;
    bool rolling = jack_transport_query(client->jack, &at) == JackTransportRolling;
    bool valid = (at.valid & JackPositionBBT) && at.beats_per_minute >= 1 &&
                 at.beats_per_minute <= 10000 && at.ticks_per_beat >= 1;
    if (!valid) {
        if (rig->has_tempo)
            feed_tempo(feed, (Tempo){0});
        rig->has_tempo = false;
        return;
    }
    Tempo *tempo = &rig->tempo;
    tempo->beats_per_second = at.beats_per_minute / 60;
    double beats = ((double)at.bar - 1) * at.beats_per_bar + ((double)at.beat - 1) +
                   at.tick / at.ticks_per_beat;
    if (at.valid & JackBBTFrameOffset)
        beats += at.bbt_offset * tempo->beats_per_second / rig->rate;
    /* Ticks are whole numbers, so our own count is the finer one while the two agree. */
    if (rolling && isfinite(beats) && fabs(beats - tempo->beats) * at.ticks_per_beat > 1.5)
        tempo->beats = beats;
    feed_tempo(feed, *tempo);
    tempo->beats += tempo->beats_per_second * frames / rig->rate;
    rig->has_tempo = true;
}

static void send_feedback(Rig *rig, void *const *outputs, int port_count)
{
    Feedback feedback;
    while (ring_room(&rig->feedback) >= sizeof feedback &&
           engine_take_feedback(rig->engine, &feedback)) {
        for (int source = 0; source < port_count; source++)
            if (outputs[source] && feedback.sources >> source & 1)
                jack_midi_event_write(outputs[source], 0, feedback.bytes, feedback.size);
        if (feedback.sources & ~JACK_SOURCE_BITS && rig->alsa_listens)
            ring_push(&rig->feedback, &feedback, sizeof feedback, NULL, 0);
    }
}

/* In, where sound resumes after a gap; out, at the end. */
static void fade(Client *client, float *left, float *right, uint32_t frames, bool closing)
{
    float change = (closing ? -1 / FADE_OUT_SECONDS : 1 / FADE_IN_SECONDS) / client->rig->rate;
    for (uint32_t i = 0; i < frames; i++) {
        float x = client->fade = fminf(fmaxf(client->fade + change, 0), 1);
        float gain = x * x * (3 - 2 * x);
        left[i] *= gain;
        right[i] *= gain;
    }
}

static void play(Client *client, Inputs *inputs, float *left, float *right, uint32_t frames)
{
    Rig *rig = client->rig;
    Feed feed = {.rig = rig, .left = left, .right = right};
    bool closing = atomic_load_explicit(&rig->closing, memory_order_relaxed);
    bool silent = engine_is_silent(rig->engine);
    if (silent)
        client->fade = !closing;
    if (!silent || inputs->count || ring_waiting(&rig->alsa.ring) ||
        ring_waiting(&rig->backlog.ring) || ring_waiting(&rig->notices.ring)) {
        follow_transport(client, &feed, frames);
        feed_drain(&feed, &rig->backlog);
        feed_drain(&feed, &rig->notices);
        play_inputs(client, &feed, inputs, frames);
    }
    feed_finish(&feed, frames);
    if (closing || client->fade < 1)
        fade(client, left, right, frames, closing);
}

/* Reading the clock would be most of the cost of an idle callback. */
static bool is_worth_timing(const Client *client, const Inputs *inputs)
{
    const Rig *rig = client->rig;
    return rig->has_clock &&
           (inputs->count || client->was_busy || rig->mailbox || ring_waiting(&rig->alsa.ring));
}

static void run_cycle(Client *client, float *left, float *right, uint32_t frames)
{
    Rig *rig = client->rig;
    int port_count = client->midi_count;
    void *outputs[JACK_SOURCES];
    for (int source = 0; source < port_count; source++)
        if ((outputs[source] = buffer_of(client->midi_out[source], frames)))
            jack_midi_clear_buffer(outputs[source]);
    Inputs inputs;
    open_inputs(client, &inputs, port_count, frames);

    uint64_t start_ns = is_worth_timing(client, &inputs) ? clock_ns() : 0;
    bool entered = rig_enter(rig);
    if (entered && rig->rate == rig->server_rate) {
        play(client, &inputs, left, right, frames);
        send_feedback(rig, outputs, port_count);
        client->was_busy = !engine_is_silent(rig->engine);
        uint64_t took_ns = start_ns ? clock_ns() - start_ns : 0;
        if (took_ns > rig->longest_ns)
            rig->longest_ns = took_ns;
    } else {
        put_aside(rig, &inputs);
        memset(left, 0, frames * sizeof *left);
        memset(right, 0, frames * sizeof *right);
        client->fade = 0;
    }
    if (entered)
        rig_leave(rig);
    if (client->fade == 0 && rig->closing && ++client->silent_cycles > CLOSING_CYCLES)
        rig->faded = true;
}

int process_cycle(jack_nframes_t frames, void *data)
{
    Client *client = data;
    pulse_beat(&client->rig->pulse);
    float *left = buffer_of(client->audio[0], frames), *right = buffer_of(client->audio[1], frames);
    if (left && right && frames)
        run_cycle(client, left, right, frames);
    pulse_beat(&client->rig->pulse);
    return 0;
}
