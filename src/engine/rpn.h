/* Registered and non-registered parameters: selection, data entry, and what the registered do. */
#pragma once

#include "engine/engine.h"

typedef enum {
    RPN_BEND_RANGE = 0,
    RPN_FINE_TUNING = 1,
    RPN_COARSE_TUNING = 2,
    RPN_WHEEL_DEPTH = 5,
    RPN_MPE_ZONE = 6,
} Rpn;

typedef enum { SELECTED_NOTHING, SELECTED_RPN, SELECTED_NRPN } Selection;
typedef enum { HALF_NONE, HALF_HIGH, HALF_LOW } Half;

/* One source's data entry on one channel. All zero selects nothing. */
typedef struct {
    uint8_t selection;
    uint8_t number[2]; /* high, low */
    uint8_t waiting;   /* the Half that has come without its partner */
} Entry;

/* Takes CC 6, 38 and 96 to 101. */
REALTIME void rpn_take(Engine *engine, int source, int channel, int control, int value);

REALTIME void rpn_deselect(Entry *entry);

/* Forgets every registered value, without telling the voices. */
REALTIME void rpn_reset(Engine *engine);

static inline float rpn_bend_cents(int value)
{
    return (float)((value >> 7) * 100 + (value & 127));
}
