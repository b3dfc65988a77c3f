#include "dsp/dials.h"

#include <math.h>

void dials_turn(Dials *dials, ParamId id, float goal, int blocks)
{
    int i = 0;
    while (i < dials->move_count && dials->moves[i].id != id)
        i++;
    double value = dials->now[id];
    if (blocks == 0 || value == goal) {
        dials->now[id] = goal;
        if (i < dials->move_count)
            dials->moves[i] = dials->moves[--dials->move_count];
        return;
    }
    dials->move_count += i == dials->move_count;
    double step = PARAMS[id].geometric ? pow(goal / value, 1.0 / blocks) : (goal - value) / blocks;
    dials->moves[i] = (DialMove){id, blocks, value, step, goal};
}

bool dials_step(Dials *dials)
{
    bool reached_zero = false;
    for (int i = dials->move_count - 1; i >= 0; i--) {
        DialMove *move = &dials->moves[i];
        if (--move->blocks_left > 0) {
            move->value =
                PARAMS[move->id].geometric ? move->value * move->step : move->value + move->step;
            dials->now[move->id] = (float)move->value;
        } else {
            dials->now[move->id] = move->goal;
            reached_zero |= move->goal == 0;
            *move = dials->moves[--dials->move_count];
        }
    }
    return reached_zero;
}

void dials_finish(Dials *dials)
{
    for (int i = 0; i < dials->move_count; i++)
        dials->now[dials->moves[i].id] = dials->moves[i].goal;
    dials->move_count = 0;
}
