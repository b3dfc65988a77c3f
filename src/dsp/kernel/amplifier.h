/* The end of the voice: envelope and gain, and the sum into each part's block.
 *
 * Gain follows a quadratic B-spline through the values of successive blocks. That has no corners,
 * so a fade, a new velocity or a jumping controller makes no click. */
#pragma once

#include "dsp/kernel/batch.h"
#include "dsp/kernel/transpose.h"

/* c[0] + c[1] t + c[2] t^2, for t in frames. */
typedef struct {
    vf c[3];
} Parabola;

INLINE vf parabola_at(const Parabola *p, int frame)
{
    return p->c[0] + COUNTING[frame] * (p->c[1] + COUNTING[frame] * p->c[2]);
}

INLINE Parabola envelope_parabola(const Batch *batch)
{
    const float per_frame = 1.0f / BLOCK_FRAMES;
    vf start = batch->envelope[0], middle = batch->envelope[1] - start;
    vf end = batch->envelope[2] - start;
    return (Parabola){
        {start, (4 * middle - end) * per_frame, (2 * end - 4 * middle) * (per_frame * per_frame)}};
}

INLINE Parabola gain_parabola(Batch *batch, int side, vf goal)
{
    const float per_frame = 1.0f / BLOCK_FRAMES;
    vf older = FLOATS(batch, gain[side][0]), old = FLOATS(batch, gain[side][1]);
    if (batch->any_new) {
        older = pick(batch->is_new, goal, older);
        old = pick(batch->is_new, goal, old);
    }
    FLOATS(batch, gain[side][0]) = old;
    FLOATS(batch, gain[side][1]) = goal;
    return (Parabola){{0.5f * (older + old), (old - older) * per_frame,
                       ((goal - old) - (old - older)) * (0.5f * per_frame * per_frame)}};
}

/* A fade is over once the spline has had a block to come to rest. */
INLINE vf move_fades(Batch *batch)
{
    vf step = FLOATS(batch, fade_step), fade = lesser(FLOATS(batch, fade) + step, splat(1));
    FLOATS(batch, fade) = fade;
    FOR_EACH_LANE (lane, lanes_in(MASK(fade < 0.5f * step) & MASK(step < 0)) & batch->live)
        bank_end(batch->bank, batch->voices[lane]);
    return s_curve(greater(fade, splat(0)));
}

/* Multiplies the tiles by the envelope: traced levels where a voice has them, else its parabola. */
static void apply_traced(const Batch *batch, const Parabola *envelope, vi traced, int sides,
                         Tile *tiles)
{
    for (int frame = 0; frame < BLOCK_FRAMES; frame += LANES) {
        vf square[LANES];
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++)
            square[lane] =
                load(batch->voices[lanes_in(traced) >> lane & 1 ? lane : 0]->levels + frame);
        transpose(square);
#pragma GCC unroll 16
        for (int i = 0; i < LANES; i++) {
            vf level = pick(traced, square[i], parabola_at(envelope, frame + i));
            tiles[0][frame + i] *= level;
            if (sides == 2)
                tiles[1][frame + i] *= level;
        }
    }
}

static void apply_parabola(const Parabola *by, vf *tile)
{
    Parabola factor = *by;
#pragma GCC unroll 8
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        tile[frame] *= parabola_at(&factor, frame);
}

/* Sums the voices of `mask`, each times its gain, into one or both sides of a block. */
static void add_up(const vf *tile, const Parabola *gain, vi mask, float *out, float *other_out)
{
    Parabola own = *gain;
    for (int frame = 0; frame < BLOCK_FRAMES; frame += LANES) {
        vf square[LANES];
#pragma GCC unroll 16
        for (int i = 0; i < LANES; i++)
            square[i] = only(mask, tile[frame + i] * parabola_at(&own, frame + i));
        vf sum = sum_each(square);
        store(out + frame, load(out + frame) + sum);
        if (other_out)
            store(other_out + frame, load(other_out + frame) + sum);
    }
}

INLINE bool anywhere(const Batch *batch, vi mask)
{
    return (lanes_in(mask) & batch->live) != 0;
}

INLINE void amplify(Batch *batch, int sides, Tile *tiles)
{
    vf fade = move_fades(batch);
    Parabola envelope = envelope_parabola(batch), gain[2];
    for (int side = 0; side < 2; side++)
        gain[side] = gain_parabola(batch, side, fade * batch->controls.gain[side]);
    bool centred = sides == 1 && !anywhere(batch, MASK(gain[0].c[0] != gain[1].c[0]) |
                                                      MASK(gain[0].c[1] != gain[1].c[1]) |
                                                      MASK(gain[0].c[2] != gain[1].c[2]));
    vi traced = MASK((INTS(batch, flags) & IS_TRACED) != 0);
    vi moving = MASK(gain[0].c[1] != 0) | MASK(gain[0].c[2] != 0) | MASK(gain[1].c[1] != 0) |
                MASK(gain[1].c[2] != 0);
    if (anywhere(batch, traced)) {
        apply_traced(batch, &envelope, traced, sides, tiles);
    } else if (anywhere(batch, moving)) {
        for (int side = 0; side < sides; side++)
            apply_parabola(&envelope, tiles[side]);
    } else {
        for (int side = 0; side < 2; side++) {
            vf steady = gain[side].c[0];
            gain[side] = (Parabola){
                {steady * envelope.c[0], steady * envelope.c[1], steady * envelope.c[2]}};
        }
    }

    vi parts = INTS(batch, part), live = MASK(load(COUNTING) < (float)__builtin_ctz(~batch->live));
    for (unsigned left = batch->live; left;) {
        int32_t part = batch->group->part[batch->offset + __builtin_ctz(left)];
        vi mask = MASK(parts == part) & live;
        StereoBlock *out = &batch->bank->output.part[part];
        add_up(tiles[0], &gain[0], mask, out->side[0], centred ? out->side[1] : NULL);
        if (!centred)
            add_up(tiles[sides - 1], &gain[1], mask, out->side[1], NULL);
        left &= ~lanes_in(mask);
    }
}
