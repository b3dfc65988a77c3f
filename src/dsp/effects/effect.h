/* What every effect has in common. The rack sends it a share of the sound, and adds what comes
 * back to a share of the dry sound; so an effect is turned off at its input, and its tail rings. */
#pragma once

#include "dsp/effects/line.h"
#include "model/param.h"

/* A tail below this, -120 dB, has ended. */
#define TAIL_FLOOR 1e-6f

enum { FIRST_KNOB = P_OVERDRIVE_DRIVE, KNOB_COUNT = P_REVERB_PREDELAY + 1 - FIRST_KNOB };

/* The circumstances of one block. */
typedef struct {
    const Ramp *knobs;
    const Tempo *tempo;
    int rate;
    bool fresh;     /* the effect's first block since it was emptied */
    bool moved;     /* that, or one of its knobs has moved since the last */
    float presence; /* goes from 0 to 1 when the effect is turned on */
} Moment;

typedef struct {
    float dry, send, wet;
} Routes;

typedef struct {
    ParamId amount, last; /* its parameters; at an amount of 0 it is off */
    bool rings;           /* only `send` depends on the amount */
    size_t state_size;

    /* Lays out its lines, if it has any. Not for the audio thread. */
    void (*place)(void *state, Arena *arena, int rate);

    /* The gains around it. Asked only when something has moved. */
    REALTIME Routes (*routes)(const Moment *moment);

    /* Turns what was sent into the wet sound. Returns the frames for which what it sends out and
     * gets in must both stay below TAIL_FLOOR before nothing can be left inside. */
    REALTIME int (*process)(void *state, const Moment *moment, StereoBlock *block);
} Effect;

extern const Effect OVERDRIVE, CHORUS, DELAY, REVERB;

static inline float moment_knob(const Moment *moment, ParamId id)
{
    return moment->knobs[id - FIRST_KNOB].value;
}

/* The coefficient of a trapezoidal one-pole low-pass that is 3 dB down at `hz`. */
static inline float lowpass_coefficient(float hz, int rate)
{
    float warped = tanf((float)M_PI * fminf(hz / (float)rate, 0.48f));
    return warped / (1 + warped);
}

static inline float lowpass_step(float *memory, float coefficient, float in)
{
    float out = *memory * (1 - coefficient) + in * coefficient;
    *memory = *memory * (1 - 2 * coefficient) + in * (2 * coefficient);
    return out;
}

/* Takes away what lies below a one-pole corner. */
static inline void block_cut_lows(StereoBlock *block, float memory[2], float coefficient)
{
    float left = memory[0], right = memory[1];
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        block->side[0][frame] -= lowpass_step(&left, coefficient, block->side[0][frame]);
        block->side[1][frame] -= lowpass_step(&right, coefficient, block->side[1][frame]);
    }
    memory[0] = left, memory[1] = right;
}

/* Once a block: moves a low-pass coefficient after the knob `id`, and draws it for each frame. */
static inline void tone_follow(Fader *tone, const Moment *moment, ParamId id,
                               float coefficients[BLOCK_FRAMES])
{
    float latest =
        moment->moved ? lowpass_coefficient(moment_knob(moment, id), moment->rate) : tone->latest;
    fader_push(tone, latest, moment->fresh);
    fader_draw(tone, coefficients);
}
