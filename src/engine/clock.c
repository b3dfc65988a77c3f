#include "engine/clock.h"

#include <math.h>

#include "engine/state.h"

enum {
    TICKS_PER_BEAT = 24,
    STEADY_TICKS = 48,  /* the line's memory while the tempo holds */
    CHANGING_TICKS = 6, /* and once a tick has shown that it does not */
};

static const double TIMEOUT_SECONDS = 0.5;
static const double MIN_BEATS_PER_SECOND = 1.0 / 60, MAX_BEATS_PER_SECOND = 1000.0 / 60;

static Tempo line_at(const BeatLine *line, double seconds)
{
    Tempo tempo = line->tempo;
    tempo.beats += (seconds - line->seconds) * tempo.beats_per_second;
    return tempo;
}

static Tempo midi_at(const MidiClock *midi, double seconds)
{
    Tempo tempo = line_at(&midi->line, seconds);
    double share = (seconds - midi->line.seconds) / midi->interval;
    tempo.beats += midi->catch_up * (share < 1 ? share : 1);
    return tempo;
}

/* Judged at the start of the block, so that the answer holds from one event to the next. */
static bool midi_is_ticking(const Engine *engine)
{
    const MidiClock *midi = &engine->clock.midi;
    return midi->ticks > 0 &&
           engine_seconds(engine, engine->now - engine_frame(engine)) - midi->last_tick <
               TIMEOUT_SECONDS;
}

static ClockSource leader(const Engine *engine)
{
    ClockSource wanted = engine->live.clock_source;
    if (wanted == CLOCK_MIDI ? engine->clock.midi.ticks > 0
                             : wanted == CLOCK_AUTO && midi_is_ticking(engine))
        return CLOCK_MIDI;
    if ((wanted == CLOCK_AUTO || wanted == CLOCK_TRANSPORT) &&
        engine->clock.transport.tempo.beats_per_second > 0)
        return CLOCK_TRANSPORT;
    return CLOCK_INTERNAL;
}

Tempo clock_tempo(const Engine *engine, uint64_t frame)
{
    const Clock *clock = &engine->clock;
    double seconds = engine_seconds(engine, frame);
    ClockSource source = leader(engine);
    if (source == CLOCK_MIDI)
        return midi_at(&clock->midi, seconds);
    return line_at(source == CLOCK_TRANSPORT ? &clock->transport : &clock->internal, seconds);
}

bool clock_has_grid(const Engine *engine)
{
    ClockSource source = leader(engine);
    return source == CLOCK_TRANSPORT ||
           (source == CLOCK_MIDI && engine->clock.midi.running && midi_is_ticking(engine));
}

void clock_retime(Engine *engine)
{
    BeatLine *line = &engine->clock.internal;
    double seconds = engine_seconds(engine, engine->now);
    *line = (BeatLine){seconds, {line_at(line, seconds).beats, engine->live.tempo / 60.0}};
}

static double playable(double beats_per_second)
{
    return fmin(fmax(beats_per_second, MIN_BEATS_PER_SECOND), MAX_BEATS_PER_SECOND);
}

void clock_take_transport(Engine *engine, Tempo tempo)
{
    bool given = tempo.beats_per_second > 0 && isfinite(tempo.beats);
    tempo.beats_per_second = given ? playable(tempo.beats_per_second) : 0;
    engine->clock.transport = (BeatLine){engine_seconds(engine, engine->now), tempo};
}

/* The recursive form of a least-squares fit to the last `ticks` ticks. */
static void fit_tick(MidiClock *midi, double seconds)
{
    double expected = midi->fitted + midi->interval, error = seconds - expected;
    if (midi->ticks < STEADY_TICKS)
        midi->ticks++;
    if (fabs(error) > midi->interval / 4 && midi->ticks > CHANGING_TICKS)
        midi->ticks = CHANGING_TICKS;
    double n = midi->ticks;
    midi->fitted = expected + error * 2 * (2 * n - 1) / (n * (n + 1));
    double interval = fmax(midi->interval + error * 6 / (n * (n + 1)), 1e-6);
    midi->interval = 1 / (TICKS_PER_BEAT * playable(1 / (TICKS_PER_BEAT * interval)));
}

static void take_tick(Engine *engine)
{
    MidiClock *midi = &engine->clock.midi;
    double seconds = engine_seconds(engine, engine->now), beats;
    if (midi_is_ticking(engine)) {
        beats = midi_at(midi, seconds).beats;
        fit_tick(midi, seconds);
    } else {
        Tempo before = clock_tempo(engine, engine->now);
        if (!midi->running)
            midi->next_beats = before.beats;
        beats = midi->next_beats;
        midi->ticks = 1;
        midi->fitted = seconds;
        midi->interval = 1 / (TICKS_PER_BEAT * before.beats_per_second);
    }
    if (midi->starting) {
        beats = midi->next_beats = midi->song_beats;
        midi->starting = false;
        midi->running = true;
    }
    double speed = 1 / (TICKS_PER_BEAT * midi->interval);
    double behind = midi->next_beats + (seconds - midi->fitted) * speed - beats;
    midi->line = (BeatLine){seconds, {beats, speed}};
    midi->catch_up = fmax(behind, -1.0 / TICKS_PER_BEAT); /* time may stand, but not go back */
    midi->last_tick = seconds;
    midi->next_beats += 1.0 / TICKS_PER_BEAT;
}

void clock_take_message(Engine *engine, int source, const MidiMessage *message)
{
    MidiClock *midi = &engine->clock.midi;
    double seconds = engine_seconds(engine, engine->now);
    if (source != midi->source) {
        /* One clock is followed at a time, and a song outranks a keyboard that merely ticks. */
        bool busy = midi->starting || midi->running;
        bool cues = message->status != MIDI_CLOCK && message->status != MIDI_STOP;
        if (seconds < midi->kept_until && (busy || !cues))
            return;
        midi->source = source;
        midi->last_tick = -INFINITY;
        midi->starting = midi->running = false;
    }
    midi->kept_until = seconds + TIMEOUT_SECONDS;
    if (message->status == MIDI_CLOCK) {
        take_tick(engine);
    } else if (message->status == MIDI_STOP) {
        if (midi->running)
            midi->song_beats = midi->next_beats;
        midi->starting = midi->running = false;
    } else if (message->status == MIDI_SONG_POSITION) {
        midi->song_beats = (message->data[1] << 7 | message->data[0]) / 4.0;
        midi->starting |= midi->running;
    } else if (message->status == MIDI_START || !midi->running) {
        if (message->status == MIDI_START)
            midi->song_beats = 0;
        midi->starting = true;
    }
}
