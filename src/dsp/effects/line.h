/* A delay line that is emptied in constant time: it counts the frames written since, and answers
 * with silence for anything older. Its first block is mirrored past its end, so that a block can
 * be read from anywhere without wrapping. */
#pragma once

#include <stddef.h>

#include "dsp/effects/fader.h"

typedef struct {
    float *frames;
    int size, head, filled;
} Line;

/* Hands out floats from one allocation. With no `base` it only counts them. */
typedef struct {
    float *base;
    size_t used;
} Arena;

/* A read position that moves by cross-fading, so without a click or a bend in pitch. */
typedef struct {
    int back, next_back; /* frames */
    Ramp share;          /* of next_back */
    Fader fader;
} Tap;

static inline void line_place(Line *line, Arena *arena, int longest_frames)
{
    line->size = (longest_frames / BLOCK_FRAMES + 2) * BLOCK_FRAMES;
    line->frames = arena->base ? arena->base + arena->used : NULL;
    arena->used += line->size + BLOCK_FRAMES;
}

static inline void line_empty(Line *line)
{
    memset(line->frames, 0, BLOCK_FRAMES * sizeof(float));
    memset(line->frames + line->size, 0, BLOCK_FRAMES * sizeof(float));
    line->head = line->filled = BLOCK_FRAMES;
}

/* `count` divides a block, and is the same for every write. */
static inline void line_write(Line *line, const float *frames, int count)
{
    memcpy(line->frames + line->head, frames, count * sizeof(float));
    if (line->head < BLOCK_FRAMES)
        memcpy(line->frames + line->size + line->head, frames, count * sizeof(float));
    line->head = line->head + count < line->size ? line->head + count : 0;
    if (line->filled < line->size)
        line->filled += count;
}

/* Up to a block of frames, the first of which was written `back` frames ago. */
static inline const float *line_read(const Line *line, int back)
{
    static const float silence[BLOCK_FRAMES];
    if (back > line->filled)
        return silence;
    int start = line->head - back;
    return line->frames + (start < 0 ? start + line->size : start);
}

/* Once a block. A move that is under way finishes before the next one starts. */
static inline void tap_follow(Tap *tap, int back, int rate, bool fresh)
{
    if (fresh || fader_rests_at(&tap->fader, 1))
        *tap = (Tap){.back = fresh ? back : tap->next_back};
    if (tap->share.target == 0) {
        tap->next_back = back;
        if (back != tap->back)
            ramp_aim(&tap->share, 1, blocks_in(0.04f, rate));
    }
    fader_push(&tap->fader, ramp_step(&tap->share), false);
}

/* Reads `count` frames, a multiple of four, that lie from `frame` on in the block. */
static inline void tap_read(const Tap *tap, const Line *line, int frame, int count, float *out)
{
    const float *old = line_read(line, tap->back);
    if (tap->next_back == tap->back) {
        memcpy(out, old, count * sizeof(float));
        return;
    }
    const float *next = line_read(line, tap->next_back);
    for (int at = 0; at < count; at += 4) {
        Quad from = quad_load(old + at);
        quad_store(out + at,
                   from + (quad_load(next + at) - from) * fader_at(&tap->fader, frame + at));
    }
}

static inline int tap_reach(const Tap *tap)
{
    return tap->back > tap->next_back ? tap->back : tap->next_back;
}
