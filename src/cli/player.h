/* Plays a MIDI file through the engine, a period at a time, and then lets the sound die away. The
 * sound and its length are the same at every period. */
#pragma once

#include "engine/engine.h"
#include "midi/smf.h"

enum { PLAYER_TAIL_SECONDS = 120 }; /* then whatever still sounds is faded out */

typedef struct {
    Engine *engine;
    Smf *smf;
    int rate;
    uint64_t frame, last_frame; /* now, and of the file's last event */
    SmfEvent next;
    bool has_next, released, faded;
} Player;

Player player_start(Engine *engine, Smf *smf, int rate);

/* Writes 1 to `period` frames and returns how many; 0 when the sound is over. */
uint32_t player_play(Player *player, float *left, float *right, uint32_t period);
