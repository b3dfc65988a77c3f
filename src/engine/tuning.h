/* The pitch of each note: the scale, the reference, and the tuning messages that move them. */
#pragma once

#include "engine/engine.h"

/* In semitones. */
typedef struct {
    double reference; /* of tuning.reference above 440 Hz */
    double fine, coarse;
} Tuning;

/* In semitones, 69 being 440 Hz, with all that may move a sounding note. NAN is silent. */
REALTIME double tuning_pitch(const Engine *engine, int channel, int note);

/* Coarse tuning, which is added to that and moves new notes only. */
REALTIME double tuning_shift(const Engine *engine, int channel);

/* Brings the sounding notes of these channels to tuning_pitch. */
REALTIME void tuning_move_notes(Engine *engine, uint32_t channels);

/* Follows tuning.reference. */
REALTIME void tuning_follow_reference(Engine *engine);

/* Undoes every tuning message. */
REALTIME void tuning_reset(Engine *engine);

/* Takes the bytes between F0 and F7 of a universal message; any but tuning are ignored. False if
 * it is a tuning message of the wrong length, and then nothing has changed. */
REALTIME bool tuning_take_sysex(Engine *engine, const uint8_t *bytes, int size);
