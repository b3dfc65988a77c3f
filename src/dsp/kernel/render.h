/* A kernel, for whatever LANES the including file has set: each batch of voices goes through
 * controls, sources, filter and amplifier. */
#pragma once

#include "dsp/kernel/amplifier.h"
#include "dsp/kernel/controls.h"
#include "dsp/kernel/generate.h"
#include "dsp/kernel/saturation.h"
#include "dsp/kernel/svf.h"

INLINE void gather_batch(Batch *batch, Bank *bank, int first_lane)
{
    int count = bank->lane_count - first_lane;
    batch->bank = bank;
    batch->group = &bank->groups[first_lane / GROUP_LANES];
    batch->offset = first_lane % GROUP_LANES;
    batch->voices = bank->lane_voice + first_lane;
    batch->live = (1u << (count < LANES ? count : LANES)) - 1;
    batch->features = INTS(batch, features);
    batch->any = 0;
    batch->every = -1;
    for (unsigned left = batch->live; left;) {
        int32_t features = batch->group->features[batch->offset + __builtin_ctz(left)];
        batch->any |= features;
        batch->every &= features;
        left &= ~lanes_in(MASK(batch->features == features));
    }
    batch->is_new = MASK((INTS(batch, flags) & IS_NEW) != 0);
    batch->is_rebuilt = MASK((INTS(batch, flags) & IS_REBUILT) != 0);
    batch->any_new = lanes_in(batch->is_new) != 0;
    batch->any_rebuilt = lanes_in(batch->is_rebuilt) != 0;
}

/* Beside stereo voices, a mono one takes its right side from its left. Its own right side has no
 * past, since it is worked on only in such company. */
static void mirror_mono(const Batch *batch, Tile *tiles)
{
    vi stereo = having(batch, HAS_UNISON);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        tiles[1][frame] = pick(stereo, tiles[1][frame], tiles[0][frame]);
}

static void block_dc(Batch *batch, int side, vf *tile)
{
    vf share = only(having(batch, MAKES_DC), splat(batch->bank->rate.dc_share));
    vf dc = FLOATS(batch, filter[side].dc), keep = 1 - share;
    for (int frame = 0; frame < BLOCK_FRAMES; frame++) {
        vf value = tile[frame];
        tile[frame] = value - dc;
        dc = keep * dc + share * value;
    }
    FLOATS(batch, filter[side].dc) = dc;
}

static void render_voices(Bank *bank, int first_lane)
{
    for (; first_lane < bank->lane_count; first_lane += LANES) {
#if LANES == 16
        if (bank->lane_count - first_lane <= LANES / 2) { /* half a vector is less work */
            KERNEL_AVX2.render(bank, first_lane);
            return;
        }
#endif
        Batch batch;
        Tile tiles[ROW_COUNT];
        gather_batch(&batch, bank, first_lane);
        control(&batch);
        int sides = make_sources(&batch, tiles);
        if (batch.any & HAS_SVF)
            run_svf(&batch, sides, tiles);
        if (batch.any & (HAS_LADDER | HAS_DRIVE))
            run_saturation(&batch, sides, tiles);
        for (int side = 0; side < sides && (batch.any & MAKES_DC); side++)
            block_dc(&batch, side, tiles[side]);
        if (sides == 2)
            mirror_mono(&batch, tiles);
        amplify(&batch, sides, tiles);
        INTS(&batch, flags) = splat_int(0);
    }
}
