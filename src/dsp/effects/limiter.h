/* A limiter that adds no delay. It leaves every bit alone until a peak passes -1 dBFS. */
#pragma once

#include <stdbool.h>

#include "curve/realtime.h"
#include "dsp/block.h"

#define LIMITER_THRESHOLD 0.891251f

typedef struct {
    float reduction; /* 1 minus the gain, at the end of the last block */
    int hold_blocks;
} Limiter;

/* `peak` is the block's. If not `on`, it only lets go. Returns whether it changed the block. */
REALTIME bool limiter_process(Limiter *limiter, StereoBlock *block, float peak, bool on, int rate);
