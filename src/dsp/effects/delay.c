/* The delay: echoes in time with the clock, each darker than the last, straight or from side to
 * side. */
#include <stdlib.h>

#include "dsp/effects/effect.h"

enum {
    LONGEST_SECONDS = 4,
    STRIDE =
        8, /* the shortest delay, 1 ms at 8 kHz: so many frames are read before any is written */
    TEMPO_SLACK = 500, /* a clock that wavers by less than one part in this moves nothing */
};

typedef struct {
    Line lines[2];
    Tap tap;
    int frames;
    Fader feedback, crossing, tone;
    float tone_memory[2];
} Delay;

static void delay_place(void *state, Arena *arena, int rate)
{
    Delay *delay = state;
    for (int side = 0; side < 2; side++)
        line_place(&delay->lines[side], arena, LONGEST_SECONDS * rate);
}

static Routes delay_routes(const Moment *moment)
{
    return (Routes){1, moment_knob(moment, P_DELAY_LEVEL), 1};
}

static void follow_time(Delay *delay, const Moment *moment)
{
    double beats = moment_knob(moment, P_DELAY_BEATS), pace = moment->tempo->beats_per_second;
    bool clocked = beats > 0 && pace > 1e-3;
    double seconds = clocked ? beats / pace : moment_knob(moment, P_DELAY_TIME);
    /* Half of a time that does not fit is still on the beat's grid. */
    while (seconds > LONGEST_SECONDS * (1 + 1.0 / TEMPO_SLACK))
        seconds /= 2;
    int frames = (int)(fmin(seconds, LONGEST_SECONDS) * moment->rate + 0.5);
    if (moment->moved || !clocked || abs(frames - delay->frames) > frames / TEMPO_SLACK)
        delay->frames = frames > STRIDE ? frames : STRIDE;
    tap_follow(&delay->tap, delay->frames, moment->rate, moment->fresh);
}

/* What goes into the lines. Crossed, both sides' sound enters on the left, and echoes swap. */
static void feed_lines(Delay *delay, const StereoBlock *block, float echoes[2][STRIDE], int start)
{
    float fed[2][STRIDE];
    for (int at = 0; at < STRIDE; at += 4) {
        int frame = start + at;
        Quad feedback = fader_at(&delay->feedback, frame);
        Quad crossing = fader_at(&delay->crossing, frame);
        Quad left = quad_load(block->side[0] + frame), right = quad_load(block->side[1] + frame);
        Quad left_echo = feedback * quad_load(echoes[0] + at);
        Quad right_echo = feedback * quad_load(echoes[1] + at);
        quad_store(fed[0] + at, (1 - crossing) * (left + left_echo) +
                                    crossing * (0.5f * (left + right) + right_echo));
        quad_store(fed[1] + at, (1 - crossing) * (right + right_echo) + crossing * left_echo);
    }
    for (int side = 0; side < 2; side++)
        line_write(&delay->lines[side], fed[side], STRIDE);
}

static int delay_process(void *state, const Moment *moment, StereoBlock *block)
{
    Delay *delay = state;
    for (int side = 0; moment->fresh && side < 2; side++) {
        line_empty(&delay->lines[side]);
        delay->tone_memory[side] = 0;
    }
    float tone[BLOCK_FRAMES];
    follow_time(delay, moment);
    tone_follow(&delay->tone, moment, P_DELAY_TONE, tone);
    fader_push(&delay->feedback, moment_knob(moment, P_DELAY_FEEDBACK), moment->fresh);
    fader_push(&delay->crossing, moment_knob(moment, P_DELAY_PINGPONG), moment->fresh);

    float left = delay->tone_memory[0], right = delay->tone_memory[1];
    for (int start = 0; start < BLOCK_FRAMES; start += STRIDE) {
        float echoes[2][STRIDE];
        for (int side = 0; side < 2; side++)
            tap_read(&delay->tap, &delay->lines[side], start, STRIDE, echoes[side]);
        UNROLLED
        for (int at = 0; at < STRIDE; at++) {
            echoes[0][at] = lowpass_step(&left, tone[start + at], echoes[0][at]);
            echoes[1][at] = lowpass_step(&right, tone[start + at], echoes[1][at]);
        }
        feed_lines(delay, block, echoes, start);
        for (int side = 0; side < 2; side++)
            memcpy(block->side[side] + start, echoes[side], sizeof echoes[side]);
    }
    delay->tone_memory[0] = left, delay->tone_memory[1] = right;
    return tap_reach(&delay->tap) + 2 * BLOCK_FRAMES;
}

const Effect DELAY = {
    .amount = P_DELAY_LEVEL,
    .last = P_DELAY_PINGPONG,
    .rings = true,
    .state_size = sizeof(Delay),
    .place = delay_place,
    .routes = delay_routes,
    .process = delay_process,
};
