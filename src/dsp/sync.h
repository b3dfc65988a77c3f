/* Hard sync: an oscillator that another one restarts. Restarts fall anywhere, so each voice is
 * followed by itself, corner by corner. Phases are in cycles and times in frames of the block. */
#pragma once

#include <stdbool.h>

#include "curve/realtime.h"
#include "dsp/block.h"
#include "dsp/edge_table.h"

typedef struct {
    int count;
    double first, period;
} Restarts;

typedef struct {
    double phase, step;
    double restart_phase, restart_drift; /* a restart at time t leads to phase + drift * t */
} Follower;

typedef struct {
    float time, step, kink;
} Corner;

typedef struct {
    int count;
    Corner corners[2 * BLOCK_FRAMES];
    double value, slope; /* at the end of the block */
} Corners;

/* A saw from -1 at phase 0 to 1, or a triangle from -1 at phase 0 to 1 at a half and back. */
REALTIME void sync_corners(bool triangle, Follower follower, const Restarts *restarts,
                           Corners *corners);

/* Writes this block's share of a band-limited restarted sine, EDGE_LEAD frames late. */
REALTIME void sync_sine(const EdgeTable *table, Follower follower, const Restarts *restarts,
                        float out[BLOCK_FRAMES + EDGE_TAPS]);
