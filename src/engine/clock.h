/* Musical time, from MIDI clock, the transport or the internal tempo. */
#pragma once

#include "engine/engine.h"
#include "midi/message.h"

/* Beats as a straight line in time. */
typedef struct {
    double seconds;
    Tempo tempo; /* at that time */
} BeatLine;

/* A least-squares line through the recent ticks of one source. */
typedef struct {
    int source;
    double kept_until; /* no other source takes over before this, in seconds */
    int ticks;         /* how many the line rests on; 0 before the first */
    double last_tick;  /* when it came, in seconds */
    double fitted;     /* when the line says it should have come */
    double interval;   /* seconds between ticks */
    double next_beats; /* the position of the next tick */
    double song_beats; /* where Continue goes on from */
    bool starting;     /* the next tick is at song_beats */
    bool running;      /* between Start or Continue and Stop */
    BeatLine line;     /* what is played: it leaves the last tick without a jump... */
    double catch_up;   /* ...and makes up these beats over one interval */
} MidiClock;

typedef struct {
    BeatLine internal, transport;
    MidiClock midi;
} Clock;

/* `frame` lies in the block being collected. */
REALTIME Tempo clock_tempo(const Engine *engine, uint64_t frame);

/* Whether the beats are those of a song that someone else is playing. */
REALTIME bool clock_has_grid(const Engine *engine);

/* Follows clock.tempo. */
REALTIME void clock_retime(Engine *engine);

REALTIME void clock_take_transport(Engine *engine, Tempo tempo);

/* Takes Clock, Start, Continue, Stop or Song Position. */
REALTIME void clock_take_message(Engine *engine, int source, const MidiMessage *message);
