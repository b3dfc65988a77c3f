/* An envelope as a chain of pieces, each a closed form in the frames since it began.
 *
 * Nothing is accumulated from frame to frame, so a stage of a minute is as exact as one of a
 * millisecond, and an envelope that nobody reads costs nothing. This file decides the pieces; the
 * kernels evaluate them, for many voices at once. Times are on a frame clock that may wrap. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "model/patch.h"

typedef enum {
    STAGE_OFF,
    STAGE_DELAY,
    STAGE_ATTACK,
    STAGE_HOLD,
    STAGE_DECAY,
    STAGE_SUSTAIN,
    STAGE_RELEASE,
    STAGE_COUNT,
} Stage;

/* With x = n * scale, the level n frames in is
 *     c0 + c1 x + c2 x^2 + c3 x^3 + amplitude (2^(rate n) - 1),
 * or, if power is not 0, amplitude (c0 (1 - x) + c1 x)^power. */
typedef struct {
    uint32_t start;
    int32_t frames;
    float scale, c0, c1, c2, c3, amplitude, rate, power;
} Piece;

typedef struct {
    float seconds[STAGE_COUNT];
    const Curve *curve[STAGE_COUNT]; /* NULL: the stage keeps its level */
    float sustain;
    bool after_decay;
    int rate;
    uint32_t edition; /* whoever changes a curve in place changes this too */
} EnvelopeShape;

/* All zero is an envelope that is off. */
typedef struct {
    Piece piece;
    Stage stage;
    bool released;
    uint32_t edition;   /* of the shape that the piece was planned from */
    int32_t set_frames; /* the stage's time, as the shape gave it */
    int32_t unit;       /* frames in one unit of the curve's x */
    int32_t length;     /* frames in the stage */
    int32_t elapsed;    /* frames of it before this piece */
    double target, level_after_piece;
} Envelope;

/* The parameter that holds a stage's time; PARAM_NONE for off and sustain. */
REALTIME ParamId envelope_time_param(EnvelopeId which, Stage stage);

/* The shape points into the patch. */
REALTIME void envelope_shape(EnvelopeShape *shape, const Patch *patch, EnvelopeId which, int rate);

/* Moves on to the piece that holds `now`. Each call below does so first. */
REALTIME void envelope_reach(Envelope *envelope, const EnvelopeShape *shape, uint32_t now);
REALTIME double envelope_level(Envelope *envelope, const EnvelopeShape *shape, uint32_t now);

/* Attacks from the present level, or from zero. */
REALTIME void envelope_strike(Envelope *envelope, const EnvelopeShape *shape, uint32_t now);
REALTIME void envelope_restart(Envelope *envelope, const EnvelopeShape *shape, uint32_t now);
REALTIME void envelope_release(Envelope *envelope, const EnvelopeShape *shape, uint32_t now);

/* The shape has changed: carries on from the present level, as far through the stage as it was. */
REALTIME void envelope_revise(Envelope *envelope, const EnvelopeShape *shape, uint32_t now);
