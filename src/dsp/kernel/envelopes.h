/* Evaluates envelope pieces: across voices at the grid points, or along time for one voice. */
#pragma once

#include "dsp/kernel/batch.h"
#include "dsp/voice.h"

typedef struct {
    vf scale, c0, c1, c2, c3, amplitude, rate, power;
    bool any_rate, any_power;
} Pieces;

INLINE vf pieces_level(const Pieces *p, vf n, vf frames_left)
{
    vf x = n * p->scale;
    vf level = p->c0 + x * (p->c1 + x * (p->c2 + x * p->c3));
    if (p->any_rate)
        level += p->amplitude * two_to_less_one(p->rate * n);
    if (p->any_power) {
        vf base = p->c0 * (frames_left * p->scale) + p->c1 * x;
        vf raised = p->amplitude * two_to(p->power * log_two(greater(base, splat(1e-37f))));
        level = pick(MASK(p->power != 0), only(MASK(base > 0), raised), level);
    }
    return level;
}

static void trace_piece(const Piece *piece, int first, int count, float *levels)
{
    Pieces pieces = {
        .scale = splat(piece->scale),
        .c0 = splat(piece->c0),
        .c1 = splat(piece->c1),
        .c2 = splat(piece->c2),
        .c3 = splat(piece->c3),
        .amplitude = splat(piece->amplitude),
        .rate = splat(piece->rate),
        .power = splat(piece->power),
        .any_rate = piece->rate != 0,
        .any_power = piece->power != 0,
    };
    for (int done = 0; done < count; done += LANES) {
        vf n = load(COUNTING + done);
        store(levels + done,
              pieces_level(&pieces, (float)first + n, (float)(piece->frames - first) - n));
    }
}

INLINE Pieces load_pieces(const Batch *batch, EnvelopeId which)
{
    vf rate = FLOATS(batch, envelope[which].rate), power = FLOATS(batch, envelope[which].power);
    return (Pieces){
        .scale = FLOATS(batch, envelope[which].scale),
        .c0 = FLOATS(batch, envelope[which].c0),
        .c1 = FLOATS(batch, envelope[which].c1),
        .c2 = FLOATS(batch, envelope[which].c2),
        .c3 = FLOATS(batch, envelope[which].c3),
        .amplitude = FLOATS(batch, envelope[which].amplitude),
        .rate = rate,
        .power = power,
        .any_rate = (lanes_in(MASK(rate != 0)) & batch->live) != 0,
        .any_power = (lanes_in(MASK(power != 0)) & batch->live) != 0,
    };
}

/* The frames from the start of each voice's piece to the end of the block. In a lane with no
 * voice it may be any number, so it is unsigned. */
INLINE vu piece_position(const Batch *batch, EnvelopeId which)
{
    return batch->bank->clock + BLOCK_FRAMES - PHASES(batch, envelope[which].start);
}

INLINE vf level_at(const Batch *batch, const Pieces *pieces, EnvelopeId which, vu position)
{
    return pieces_level(pieces, to_float((vi)position),
                        to_float((vi)((vu)INTS(batch, envelope[which].frames) - position)));
}

INLINE void finish_envelopes(Batch *batch, EnvelopeId which, vi mask)
{
    FOR_EACH_LANE (lane, lanes_in(mask) & batch->live)
        voice_finish_envelope(batch->bank, batch->voices[lane], which);
}

INLINE vi piece_is_over(const Batch *batch, EnvelopeId which)
{
    return MASK(piece_position(batch, which) >= (vu)INTS(batch, envelope[which].frames));
}

INLINE void move_control_envelope(Batch *batch, EnvelopeId which)
{
    finish_envelopes(batch, which, piece_is_over(batch, which));
    Pieces pieces = load_pieces(batch, which);
    vf carry = FLOATS(batch, envelope[which].carry) *= batch->bank->rate.carry_decay;
    vf level = level_at(batch, &pieces, which, piece_position(batch, which));
    FLOATS(batch, source[SOURCE_AMP_ENV + which]) = level + carry * (1 - level);
}

/* A parabola through three points serves for the amplitude, unless the block holds an event, a
 * change of piece or a sharp bend. Then the voice is traced frame by frame. */
INLINE void move_amplitude_envelope(Batch *batch)
{
    const float sharp = 1e-4f;
    vi traced = MASK((INTS(batch, flags) & IS_TRACED) != 0) | piece_is_over(batch, AMP_ENV);
    finish_envelopes(batch, AMP_ENV, traced);

    Pieces pieces = load_pieces(batch, AMP_ENV);
    vu position = piece_position(batch, AMP_ENV);
    vf start = FLOATS(batch, source[SOURCE_AMP_ENV]);
    vf middle = level_at(batch, &pieces, AMP_ENV, position - BLOCK_FRAMES / 2);
    vf end = level_at(batch, &pieces, AMP_ENV, position);
    FLOATS(batch, source[SOURCE_AMP_ENV]) = end;
    batch->envelope[0] = start;
    batch->envelope[1] = middle;
    batch->envelope[2] = end;

    vf span = pieces.scale * BLOCK_FRAMES;
    vf bend =
        magnitude(middle - (start + end) / 2) + magnitude(pieces.c3) * span * span * span / 16;
    finish_envelopes(batch, AMP_ENV, MASK(bend > sharp) & ~traced);
}
