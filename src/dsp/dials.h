/* Parameter values that move to their goals in even steps, one a block. */
#pragma once

#include "model/param.h"

/* Indexed by ParamId, for sound and part parameters. */
enum { DIAL_COUNT = P_ENGINE_VOICES };

typedef struct {
    ParamId id;
    int blocks_left;
    double value, step;
    float goal;
} DialMove;

typedef struct {
    float now[DIAL_COUNT];
    int move_count;
    DialMove moves[DIAL_COUNT];
} Dials;

/* Gets there in `blocks` steps, or at once for 0. */
REALTIME void dials_turn(Dials *dials, ParamId id, float goal, int blocks);

/* Returns whether a dial came to rest at 0. */
REALTIME bool dials_step(Dials *dials);

/* Puts every dial at its goal. */
REALTIME void dials_finish(Dials *dials);
