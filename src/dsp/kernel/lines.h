/* Waveforms made of straight lines: saw, pulse and triangle.
 *
 * However many of them sound in a voice, their sum is one straight line across the block plus a
 * band-limited corner wherever one of them jumps or bends. So the only work for each oscillator is
 * its corners, which are added along time to the voice's row. Phases run EDGE_LEAD frames ahead of
 * the sound, since a corner begins that long before its time. The line is drawn from where the last
 * block ended to where the phases say that this one ends: changes of pitch, level and width are
 * taken up smoothly, and no error builds up. A change of slope that no corner brings is heard
 * EDGE_LEAD frames in, as the corners that go with it are: sooner, and the two would not cancel. */
#pragma once

#include "dsp/kernel/batch.h"
#include "dsp/kernel/transpose.h"
#include "dsp/sync.h"

typedef struct {
    vf next;    /* where the next block's line starts */
    vf corners; /* how much of that this block's corners bring */
    vf slope;   /* the same two for its slope */
    vf kinks;
} Line;

/* Where a waveform goes, and how loudly: one row, or that and the one after it. */
typedef struct {
    Row row;
    int sides;
    vf gain[2];
    const Tween *sine_gain; /* by side, for a synced sine */
    Line *lines;            /* by Row */
} Sink;

/* 1 for the places in a row that belong to the next block. */
static const float IN_NEXT_BLOCK[BLOCK_FRAMES + EDGE_TAPS]
    __attribute__((aligned(64))) = {[BLOCK_FRAMES... BLOCK_FRAMES + EDGE_TAPS - 1] = 1};

/* The next block's line will include the sharp corner, so its part of the row gets only the
 * difference. `place` is the corner's time times EDGE_PHASES, rounded down; `u` is the rest. */
INLINE void add_corner(const EdgeTable *table, bool kink, unsigned place, float u, float *row,
                       int sides, float left, float right)
{
    const float(*term)[EDGE_TAPS] = (kink ? &table->kink : &table->step)->term[place % EDGE_PHASES];
    size_t first = place / EDGE_PHASES + 1;
    float late = EDGE_LEAD - 1 + ((float)(place % EDGE_PHASES) + 0.5f + u) / EDGE_PHASES;
    row += first;
#pragma GCC unroll 8
    for (int k = 0; k < EDGE_TAPS; k += LANES) {
        vf sharp = load(IN_NEXT_BLOCK + first + k);
        if (kink)
            sharp *= load(COUNTING + k) - late;
        vf tap = (load(term[0] + k) - sharp) + u * (load(term[1] + k) + u * load(term[2] + k));
        store(row + k, load(row + k) + left * tap);
        if (sides == 2) {
            float *other = row + BLOCK_FRAMES + EDGE_TAPS + k;
            store(other, load(other) + right * tap);
        }
    }
}

/* A corner at each wrap of `phase`. Kinks go up and down in turn. */
INLINE void add_wraps(Batch *batch, const Sink *sink, int sides, bool kink, vi mask, vu phase,
                      vu step, vf size)
{
    vu end = phase + step * BLOCK_FRAMES;
    vi count = ((vi)(step >> 27) - MASK(end < phase)) & mask;
    unsigned lanes = lanes_in(MASK(count > 0));
    if (!lanes)
        return;
    const EdgeTable *table = &batch->bank->rate.edges;
    vf period = 1 / cycles_in(step), first = cycles_in(~phase) * period;
    for (int round = 0; lanes; lanes = lanes_in(MASK(count > ++round))) {
        vf time = lesser(first + (float)round * period, splat(BLOCK_FRAMES - 4e-6f));
        Ints place = {to_int(time * EDGE_PHASES)};
        Floats u = {time * EDGE_PHASES - to_float(place.all) - 0.5f}, sizes[2];
        for (int side = 0; side < sides; side++) {
            sizes[side].all = only(MASK(count > round), size * sink->gain[side]);
            if (kink)
                sink->lines[sink->row + side].kinks += sizes[side].all;
            sink->lines[sink->row + side].corners +=
                kink ? sizes[side].all * (BLOCK_FRAMES - EDGE_LEAD - time) : sizes[side].all;
        }
        FOR_EACH_LANE (lane, lanes)
            add_corner(table, kink, (unsigned)place.lane[lane], u.lane[lane],
                       batch->voices[lane]->row[sink->row], sides, sizes[0].lane[lane],
                       sizes[sides - 1].lane[lane]);
        if (kink)
            size = -size;
    }
}

/* `value` and `slope` are the waveform's where its phase ends the block. */
INLINE void add_to_line(const Sink *sink, vf size, vf value, vf slope)
{
    Line *line = &sink->lines[sink->row];
    vf next = size * (value - EDGE_LEAD * slope);
    line->next += sink->gain[0] * next;
    line->slope += sink->gain[0] * (size * slope);
    if (sink->sides == 2) {
        line[1].next += sink->gain[1] * next;
        line[1].slope += sink->gain[1] * (size * slope);
    }
}

/* From -size at phase 0 up to size. Lanes in which size is 0 cost nothing. */
static void add_saw(Batch *batch, const Sink *sink, vu phase, vu step, vf size)
{
    vf end = to_float((vi)((phase + step * BLOCK_FRAMES) ^ 1u << 31)) * 0x1p-31f;
    add_to_line(sink, size, end, to_float((vi)step) * 0x1p-31f);
    if (sink->sides == 1)
        add_wraps(batch, sink, 1, false, MASK(size != 0), phase, step, -2 * size);
    else
        add_wraps(batch, sink, 2, false, MASK(size != 0), phase, step, -2 * size);
}

/* From -size at phase 0 up to size at a half, and back. */
static void add_triangle(Batch *batch, const Sink *sink, vu phase, vu step, vf size)
{
    vu end = phase + step * BLOCK_FRAMES;
    vf rise = to_float((vi)step) * 0x1p-30f;
    vf value = 2 * half_triangle(end - (1u << 30)), slope = pick((vi)end >> 31, -rise, rise);
    add_to_line(sink, size, value, slope);
    vf kink = 2 * size * pick((vi)phase >> 31, rise, -rise);
    if (sink->sides == 1)
        add_wraps(batch, sink, 1, true, MASK(size != 0), phase << 1, step << 1, kink);
    else
        add_wraps(batch, sink, 2, true, MASK(size != 0), phase << 1, step << 1, kink);
}

/* Adds the corners that sync_corners found in one voice. */
static void add_listed(Batch *batch, const Sink *sink, unsigned lane, const Corners *corners,
                       float size)
{
    const EdgeTable *table = &batch->bank->rate.edges;
    float *row = batch->voices[lane]->row[sink->row];
    float left = size * (Floats){sink->gain[0]}.lane[lane];
    float right = size * (Floats){sink->gain[sink->sides - 1]}.lane[lane];
    double brought = 0, kinks = 0;
    for (const Corner *at = corners->corners; at < corners->corners + corners->count; at++) {
        unsigned place = (unsigned)(at->time * EDGE_PHASES);
        float u = at->time * EDGE_PHASES - (float)place - 0.5f;
        if (at->step != 0)
            add_corner(table, false, place, u, row, sink->sides, left * at->step, right * at->step);
        if (at->kink != 0)
            add_corner(table, true, place, u, row, sink->sides, left * at->kink, right * at->kink);
        brought += at->step + at->kink * (BLOCK_FRAMES - EDGE_LEAD - (double)at->time);
        kinks += at->kink;
    }
    vf own = only(MASK(load(COUNTING) == (float)lane), splat(size));
    add_to_line(sink, own, splat((float)corners->value), splat((float)corners->slope));
    for (int side = 0; side < sink->sides; side++) {
        sink->lines[sink->row + side].corners += own * sink->gain[side] * (float)brought;
        sink->lines[sink->row + side].kinks += own * sink->gain[side] * (float)kinks;
    }
}

/* Moves each voice's row on by a block, and puts what leaves it, with the line, in the tile. */
static void draw_line(Batch *batch, Row row, const Line *line, vf *tile)
{
    vf start = FLOATS(batch, anchor[row]);
    vf slope = (line->next - line->corners - start) * (1.0f / BLOCK_FRAMES);
    vf bend = line->slope - line->kinks - FLOATS(batch, anchor_slope[row]);
    FLOATS(batch, anchor[row]) = line->next;
    FLOATS(batch, anchor_slope[row]) = line->slope;
    slope -= bend * (1 - (float)EDGE_LEAD / BLOCK_FRAMES);
    float *rows[LANES];
#pragma GCC unroll 16
    for (int lane = 0; lane < LANES; lane++)
        rows[lane] = batch->voices[lane]->row[row];
    for (int frame = 0; frame < BLOCK_FRAMES; frame += LANES) {
        vf square[LANES];
        if (frame == EDGE_LEAD) {
            start -= EDGE_LEAD * bend;
            slope += bend;
        }
#pragma GCC unroll 16
        for (int lane = 0; lane < LANES; lane++) {
            float *at = rows[lane] + frame;
            square[lane] = load(at);
            store(at, load(at + BLOCK_FRAMES));
            store(at + BLOCK_FRAMES, splat(0));
        }
        transpose(square);
#pragma GCC unroll 16
        for (int i = 0; i < LANES; i++)
            tile[frame + i] = square[i] + (start + slope * COUNTING[frame + i]);
    }
}
