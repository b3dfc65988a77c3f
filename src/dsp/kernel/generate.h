/* Makes all that a batch feeds to its filters: lines, sines, the ring modulator and noise. */
#pragma once

#include "dsp/kernel/noise.h"
#include "dsp/kernel/sources.h"

INLINE void add_copy(Batch *batch, const Copy *copy, int osc, vi mask, vi synced, const Sink *sink)
{
    synced &= osc ? mask : splat_int(0);
    add_lines(batch, &copy->osc[osc], mask & ~synced, sink);
    if (osc && (batch->any & HAS_SYNC))
        add_synced(batch, &copy->osc[1], &copy->osc[0], synced, sink);
}

/* The ring modulator takes the first copy of each oscillator, whatever its level. */
static void add_all_lines(Batch *batch, const Sources *sources, vi mask, vi synced, Line *lines)
{
    for (Row row = 0; row < ROW_COUNT; row++)
        lines[row] = (Line){splat(0), splat(0), splat(0), splat(0)};
    Sink sink = {.row = ROW_LEFT, .sides = sources->sides, .lines = lines};
    for (const Copy *copy = sources->copies; copy < sources->copies + sources->copy_count; copy++) {
#pragma GCC unroll 2
        for (int osc = 0; osc < 2; osc++) {
            sink.gain[0] = copy->gain[osc][0];
            sink.gain[1] = copy->gain[osc][1];
            sink.sine_gain = copy->sine_gain[osc];
            add_copy(batch, copy, osc, mask & copy->used, synced, &sink);
        }
    }
    if (batch->any & ANY_SUB) {
        sink.gain[0] = sink.gain[1] = sources->sub_level;
        add_lines(batch, &sources->sub, mask, &sink);
    }
    for (int osc = 0; osc < 2 && (batch->any & HAS_RING); osc++) {
        Tween steady = {audible(batch->controls.step[osc]), splat(0)};
        sink = (Sink){ROW_RING_1 + osc, 1, {steady.value}, &steady, lines};
        add_copy(batch, sources->copies, osc, mask & having(batch, HAS_RING), synced, &sink);
    }
}

/* Runs the block before this one for voices that have no past, so that they start as if they had
 * always been running. */
static void run_up(Batch *batch, Sources *sources)
{
    Line lines[ROW_COUNT];
    shift_phases(batch, sources, -(uint32_t)BLOCK_FRAMES);
    add_all_lines(batch, sources, batch->is_rebuilt, splat_int(0), lines);
    shift_phases(batch, sources, BLOCK_FRAMES);
    for (Row row = 0; row < (batch->any & HAS_RING ? ROW_COUNT : (Row)sources->sides); row++) {
        FLOATS(batch, anchor[row]) =
            pick(batch->is_rebuilt, lines[row].next, FLOATS(batch, anchor[row]));
        FLOATS(batch, anchor_slope[row]) =
            pick(batch->is_rebuilt, lines[row].slope, FLOATS(batch, anchor_slope[row]));
        FOR_EACH_LANE (lane, lanes_in(batch->is_rebuilt)) {
            float *corners = batch->voices[lane]->row[row];
            memcpy(corners, corners + BLOCK_FRAMES, EDGE_TAPS * sizeof *corners);
            memset(corners + BLOCK_FRAMES, 0, EDGE_TAPS * sizeof *corners);
        }
    }
}

/* In cycles. The depth is held where the first sideband that would fold below 20 kHz stays some
 * 70 dB down, so high notes grow mellow and not harsh. */
INLINE vf pm_depth(const Batch *batch)
{
    const Controls *controls = &batch->controls;
    float top = fmaxf(0.5f, 1 - 20000 * batch->bank->rate.per_frame);
    vf n = clamp((top - controls->step[0]) / greater(controls->step[1], splat(1e-6f)), 0, 1000);
    vf most = n * n * n / (n * (n + 11) + 60);
    return only(having(batch, HAS_PM), lesser(controls->pm, most)) * (float)(0.5 / M_PI);
}

static void add_sines(const Oscillator *osc, const Modulator *modulator, vi mask, const Tween *gain,
                      int sides, Tile *tiles)
{
    const Tween *left = &gain[0], *right = &gain[sides - 1];
    if (!lanes_in(mask & (MASK(left->value + right->value != 0) | MASK(left->step != 0) |
                          MASK(right->step != 0))))
        return;
    if (modulator)
        add_sine(osc, modulator, mask, gain, sides, tiles);
    else if (sides == 1)
        add_sine(osc, NULL, mask, gain, 1, tiles);
    else
        add_sine(osc, NULL, mask, gain, 2, tiles);
}

INLINE void move_modulator(Batch *batch, int copy, vu step, Modulator *modulator)
{
    vu frames = (vu)(age(batch) & batch->is_new) - (PHASES(batch, pm_lead) & (vu)batch->is_rebuilt);
    modulator->step = step;
    modulator->phase = PHASES(batch, pm_phase[copy]) + step * frames;
    PHASES(batch, pm_phase[copy]) =
        pick_phase(having(batch, HAS_PM), modulator->phase + step * BLOCK_FRAMES,
                   PHASES(batch, pm_phase[copy]));
}

static void add_all_sines(Batch *batch, const Sources *sources, Tile *tiles)
{
    Modulator pm;
    if (batch->any & HAS_PM)
        pm.depth = tween_to(batch, TWEEN_PM, pm_depth(batch));
    for (int osc = 0; osc < 2; osc++) {
        vi mask = sources->copies[0].osc[osc].sine & ~(osc ? sources->synced : splat_int(0));
        Modulator *modulator = osc == 0 && (batch->any & HAS_PM) ? &pm : NULL;
        Tween whole = {audible(batch->controls.step[osc]), splat(0)};
        for (int i = 0; i < sources->copy_count; i++) {
            const Copy *copy = &sources->copies[i];
            if (modulator)
                move_modulator(batch, i, copy->osc[1].step, modulator);
            add_sines(&copy->osc[osc], modulator, mask, copy->sine_gain[osc], sources->sides,
                      tiles);
            if (i == 0 && (batch->any & HAS_RING))
                add_sines(&copy->osc[osc], modulator, mask, &whole, 1, &tiles[ROW_RING_1 + osc]);
        }
    }
    if (batch->any & HAS_SUB << SUB_SINE) {
        Tween level = tween_to(batch, TWEEN_SUB, sources->sub_level);
        add_sines(&sources->sub, NULL, sources->sub.sine, (Tween[]){level, level}, sources->sides,
                  tiles);
    }
}

/* An oscillator whose wave is noise is white, and has neither pitch nor copies. */
static void add_all_noise(Batch *batch, int sides, Tile *tiles)
{
    Tile noise;
    for (int osc = 0; osc < 2; osc++) {
        if (!(batch->any & has_wave(osc, WAVE_NOISE)))
            continue;
        vi mask = having(batch, has_wave(osc, WAVE_NOISE));
        make_white(batch, mask, noise);
        add_noise(noise,
                  tween_to(batch, TWEEN_NOISE_1 + osc, only(mask, batch->controls.level[osc])),
                  sides, tiles);
        if (batch->any & HAS_RING)
            add_noise(noise, (Tween){only(mask, splat(1)), splat(0)}, 1, &tiles[ROW_RING_1 + osc]);
    }
    if (batch->any & (HAS_WHITE | HAS_PINK)) {
        vi mask = having(batch, HAS_WHITE | HAS_PINK);
        vf level = only(mask, batch->controls.noise);
        make_white(batch, mask, noise);
        if (batch->any & HAS_PINK)
            make_pink(batch, noise, noise);
        add_noise(noise, tween_to(batch, TWEEN_NOISE, level), sides, tiles);
    }
}

static void add_ring(Batch *batch, int sides, Tile *tiles)
{
    vi ringing = having(batch, HAS_RING);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        tiles[ROW_RING_1][frame] =
            only(ringing, tiles[ROW_RING_1][frame] * tiles[ROW_RING_2][frame]);
    add_noise(tiles[ROW_RING_1], tween_to(batch, TWEEN_RING, batch->controls.ring), sides, tiles);
}

/* The filter hears nothing before the note, so it starts alike wherever in the block that is. */
static void gate_new(const Batch *batch, vf *tile)
{
    vi first_frame = -(age(batch) & batch->is_new);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        tile[frame] = only(MASK(first_frame <= frame), tile[frame]);
}

/* Fills the left tile, and the right too if it returns 2. */
INLINE int make_sources(Batch *batch, Tile tiles[ROW_COUNT])
{
    Sources sources;
    Line lines[ROW_COUNT];
    aim_sources(batch, &sources);
    if (batch->any_rebuilt)
        realign(batch, &sources);
    if (batch->any & ANY_LINES) {
        if (batch->any_rebuilt)
            run_up(batch, &sources);
        add_all_lines(batch, &sources, splat_int(-1), sources.synced, lines);
    }
    for (Row row = 0; row < ROW_COUNT; row++) {
        if (row >= ROW_RING_1 ? !(batch->any & HAS_RING) : (int)row >= sources.sides)
            continue;
        if (batch->any & ANY_LINES)
            draw_line(batch, row, &lines[row], tiles[row]);
        else
            memset(tiles[row], 0, sizeof(Tile));
    }
    if (batch->any & ANY_SINES)
        add_all_sines(batch, &sources, tiles);
    if (batch->any & (ANY_NOISE_WAVE | HAS_WHITE | HAS_PINK))
        add_all_noise(batch, sources.sides, tiles);
    if (batch->any & HAS_RING)
        add_ring(batch, sources.sides, tiles);
    for (int side = 0; side < sources.sides && batch->any_new; side++)
        gate_new(batch, tiles[side]);
    advance_phases(batch, &sources);
    return sources.sides;
}
