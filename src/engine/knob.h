/* What one map makes of its controller's messages: bytes to position, position to value. */
#pragma once

#include "engine/engine.h"

typedef enum {
    GESTURE_VALUE, /* the whole of it */
    GESTURE_HIGH_BYTE,
    GESTURE_LOW_BYTE,
    GESTURE_STEP, /* data increment or decrement: the value is 1 or -1 */
} GestureKind;

typedef struct {
    int source, channel;
    GestureKind kind;
    int value;
} Gesture;

/* One map's controller on one channel. All zero is one that has not been heard. */
typedef struct {
    double position; /* along the taper, where the knob last put its target... */
    float value;     /* ...and the value that gave, if `placed` */
    int16_t raw;     /* the last accepted, if `heard` */
    uint8_t source;
    uint8_t high, low; /* the halves of a 14-bit value */
    bool heard, placed;
    bool paired; /* a low byte has come since the last high byte */
} Knob;

REALTIME void knob_take(Engine *engine, const Map *map, Knob *knob, Gesture gesture);

/* Lets a sprung control go back, as if the hand had left it, and forgets where the knob is. */
REALTIME void knob_rest(Engine *engine, const Map *map, Knob *knob, int channel);

/* The slots that the map reaches from this channel; bit 0 for a global target. */
REALTIME uint32_t knob_slots(const Engine *engine, const Map *map, int channel);

/* What the controller would have to send to give this value. */
REALTIME int knob_raw_for(const Map *map, float value);
