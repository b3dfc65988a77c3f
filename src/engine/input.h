/* The sources: their byte streams, active sensing, their loss, and the messages that reset all. */
#pragma once

#include "engine/rpn.h"
#include "midi/parser.h"

#define EVERY_SOURCE UINT64_MAX

enum { NO_SOURCE = -1, SOURCE_GONE = -2, PEDAL_UNHEARD = -1 };

typedef enum { PEDAL_SUSTAIN, PEDAL_SOSTENUTO, PEDAL_SOFT, PEDAL_COUNT } Pedal;

/* What one source has said on one channel, which another source must not get mixed up in. */
typedef struct {
    Entry entry;
    uint8_t pedals[PEDAL_COUNT]; /* as received */
    uint8_t bank[2];             /* high, low */
    uint8_t velocity_low;        /* CC 88, for the next note */
    uint8_t glide_from;          /* CC 84, for the next note, if `glides` */
    bool glides;
} Sender;

typedef struct {
    uint64_t heard_frame;
    Sender senders[MIDI_CHANNELS];
    MidiParser parser;
} Source;

typedef struct {
    uint64_t sensing;       /* the sources that have promised to keep talking */
    uint64_t sensing_frame; /* none of them is overdue before this */
    uint64_t pedals_heard[MIDI_CHANNELS][PEDAL_COUNT]; /* the sources whose value counts */
    Source sources[ENGINE_SOURCES];
    char names[ENGINE_SOURCES][TEXT_SIZE];
} Inputs;

REALTIME void input_take(Engine *engine, const Event *event);

/* Lets go of the sources that have fallen silent. */
REALTIME void input_check_sensing(Engine *engine);
