/* Turns a MIDI byte stream, cut anywhere, into whole messages. */
#pragma once

#include <stdbool.h>

#include "curve/realtime.h"
#include "midi/message.h"

/* Room for the longest tuning message. A longer SysEx is some other device's, and is skipped. */
enum { MIDI_SYSEX_CAPACITY = 520 };

/* All zero is a parser that has heard nothing. */
typedef struct {
    uint8_t status; /* of the message in progress, or the running status; 0 for none */
    bool unfinished;
    bool skipping; /* data bytes that belong to no message, and have been counted */
    int size;
    uint8_t data[MIDI_SYSEX_CAPACITY];
} MidiParser;

/* True if `byte` completes a message, which is valid until the next call. Adds one to `malformed`
 * for each message that is dropped. */
REALTIME bool midi_parse(MidiParser *parser, uint8_t byte, MidiMessage *message,
                         uint64_t *malformed);
