/* A batch: the LANES voices that go through one block together. */
#pragma once

#include "dsp/kernel/functions.h"

/* One vector for each frame of the block. */
typedef vf Tile[BLOCK_FRAMES];

/* Where each voice's parameters stand at the end of the block, all modulation included. */
typedef struct {
    vf step[2]; /* of each oscillator, in cycles a frame */
    vf level[2], width[2], shape[2];
    vf pm, sub, ring, noise;
    vf detune, spread; /* of unison; the first in octaves */
    vf cutoff;         /* in cycles a frame */
    vf resonance, drive;
    vf gain[2];
} Controls;

typedef struct {
    Bank *bank;
    Group *group;
    int offset; /* of the first lane in the group */
    Voice *const *voices;
    unsigned live;      /* the lanes that hold a voice */
    int32_t any, every; /* the features that some of them have, and that all have */
    uint32_t sources;   /* that any of them reads */
    vi features;
    vi is_new, is_rebuilt;
    bool any_new, any_rebuilt;
    vf envelope[3]; /* the amplitude envelope at the start, middle and end of the block */
    Controls controls;
} Batch;

/* The batch's part of a Group member, as a variable. */
typedef vf AliasedFloats __attribute__((may_alias));
typedef vi AliasedInts __attribute__((may_alias));
typedef vu AliasedPhases __attribute__((may_alias));
#define FLOATS(batch, member) (*(AliasedFloats *)&(batch)->group->member[(batch)->offset])
#define INTS(batch, member) (*(AliasedInts *)&(batch)->group->member[(batch)->offset])
#define PHASES(batch, member) (*(AliasedPhases *)&(batch)->group->member[(batch)->offset])

/* The voices that have any of these features. */
INLINE vi having(const Batch *batch, int32_t features)
{
    return MASK((batch->features & features) != 0);
}

/* The frames from each voice's note to the start of the block: negative in its first. */
INLINE vi age(const Batch *batch)
{
    return (vi)(batch->bank->clock - PHASES(batch, born));
}

/* A value on its way through the block. */
typedef struct {
    vf value, step;
} Tween;

INLINE Tween tween_between(vf from, vf to)
{
    return (Tween){from, (to - from) * (1.0f / BLOCK_FRAMES)};
}

/* From last block's value to `goal`. */
INLINE Tween tween_to(Batch *batch, TweenId id, vf goal)
{
    vf from = FLOATS(batch, tween[id]);
    if (batch->any_rebuilt)
        from = pick(batch->is_rebuilt, goal, from);
    FLOATS(batch, tween[id]) = goal;
    return tween_between(from, goal);
}

INLINE vf tween_next(Tween *tween)
{
    return tween->value += tween->step;
}
