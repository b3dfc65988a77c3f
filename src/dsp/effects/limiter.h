/* A limiter that adds no delay. It leaves every bit alone until a peak passes -1 dBFS. */
#pragma once

#include <stdbool.h>

#include "curve/realtime.h"
#include "dsp/block.h"

#define LIMITER_THRESHOLD 0.891251f

typedef struct {
    float gain; /* at the end of the last block */
    float aim;  /* where the gain is easing to */
    int hold_blocks;
} Limiter;

#define LIMITER_AT_REST ((Limiter){.gain = 1, .aim = 1})

/* `peak` is the block's. If not `on`, it only lets go. Returns whether it changed the block. */
REALTIME bool limiter_process(Limiter *limiter, StereoBlock *block, float peak, bool on, int rate);
