/* All that a batch feeds to its filters: two oscillators with their unison copies, the sub
 * oscillator, the ring modulator and noise. */
#pragma once

#include "dsp/kernel/noise.h"
#include "dsp/kernel/oscillators.h"

enum {
    ANY_SUB = 7 * HAS_SUB,
    ANY_LINES = LINE_WAVES * (HAS_OSC1 | HAS_OSC2) | 6 * HAS_SUB | HAS_SYNC,
    ANY_SINES = HAS_OSC1 << WAVE_SINE | HAS_OSC2 << WAVE_SINE | HAS_SUB << SUB_SINE,
    ANY_NOISE_WAVE = HAS_OSC1 << WAVE_NOISE | HAS_OSC2 << WAVE_NOISE,
};

typedef struct {
    vi used; /* the voices that have this copy */
    Oscillator osc[2];
    vf gain[2][2]; /* by oscillator and side */
} Copy;

typedef struct {
    int sides, copy_count;
    vi synced;
    vf level[2], sub_level;
    Oscillator sub;
    Copy copies[MAX_UNISON];
} Sources;

/* The width may move no faster than the phase, or the falling edge would go backwards. */
INLINE void aim_width(Batch *batch, int osc, Oscillator *out)
{
    vu goal = phase_of(batch->controls.width[osc] - 0.5f) + HALF;
    out->width = pick_phase(batch->is_rebuilt, goal, PHASES(batch, width[osc]));
    vf cycles = clamp(batch->controls.step[osc], 1e-7f, 0.4995f);
    vf wanted = (cycles_in(goal) - cycles_in(out->width)) * (1.0f / BLOCK_FRAMES);
    vf fastest = lesser(0.9f * cycles, greater(0.4995f - 1.06f * cycles, splat(0)));
    out->width_step = phase_of(lesser(greater(wanted, -fastest), fastest));
    PHASES(batch, width[osc]) = out->width + out->width_step * BLOCK_FRAMES;
}

INLINE void aim_oscillator(Batch *batch, int osc, Oscillator *out)
{
    out->phase = PHASES(batch, phase[osc][0]);
    out->step = step_of(batch->controls.step[osc]);
    out->waves = batch->any / has_wave(osc, 0) & 31;
    out->sine = having(batch, has_wave(osc, WAVE_SINE));
    out->triangle = having(batch, has_wave(osc, WAVE_TRIANGLE));
    out->saw = having(batch, has_wave(osc, WAVE_SAW));
    out->pulse = having(batch, has_wave(osc, WAVE_PULSE));
    out->shape = batch->controls.shape[osc];
    out->width = out->width_step = (vu)splat_int(0);
    if (out->waves >> WAVE_PULSE & 1)
        aim_width(batch, osc, out);
}

/* Copies crowd a little towards the middle, so that they do not all beat at one rate. Pairs take
 * opposite sides in turn, so that neither side is the flat one. Their power adds up to one copy's.
 */
static void aim_unison(Batch *batch, Sources *sources)
{
    vi last = batch->features >> UNISON_SHIFT & 7;
    vf share = two_to(-0.5f * log_two(to_float(last + 1))),
       gaps = greater(to_float(last), splat(1));
    for (int i = 0; i < MAX_UNISON && lanes_in(MASK(last >= i)); i++) {
        Copy *copy = &sources->copies[i];
        vf place = (2 * (float)i - to_float(last)) / gaps;
        vf ratio = two_to(batch->controls.detune * place * (0.7f + 0.3f * place * place));
        vi pair = pick_int(MASK(last >= 2 * i), splat_int(i), last - i);
        vf pan = batch->controls.spread * pick(MASK((pair & 1) != 0), -place, place), gain[2];
        pan_gains(clamp(pan, -1, 1), gain);
        copy->used = MASK(last >= i);
        for (int osc = 0; osc < 2; osc++) {
            if (i > 0)
                copy->osc[osc] = sources->copies[0].osc[osc];
            copy->osc[osc].phase = PHASES(batch, phase[osc][i]);
            copy->osc[osc].step = step_of(batch->controls.step[osc] * ratio);
            for (int side = 0; side < 2; side++)
                copy->gain[osc][side] = only(copy->used, share * gain[side ^ osc]);
        }
        sources->copy_count = i + 1;
    }
}

INLINE void aim_sub(Batch *batch, Sources *sources)
{
    vu step = step_of(batch->controls.step[0]);
    sources->sub = (Oscillator){
        .phase = PHASES(batch, sub_phase),
        .step = pick_phase(having(batch, HAS_LOW_SUB), step >> 2, step >> 1),
        .width = (vu)splat_int(0) + HALF,
        .sine = having(batch, HAS_SUB << SUB_SINE),
        .triangle = having(batch, HAS_SUB << SUB_TRIANGLE),
        .pulse = having(batch, HAS_SUB << SUB_SQUARE),
        .waves = (batch->any & HAS_SUB << SUB_TRIANGLE ? 1 << WAVE_TRIANGLE : 0) |
                 (batch->any & HAS_SUB << SUB_SQUARE ? 1 << WAVE_PULSE : 0),
    };
    sources->sub_level = batch->controls.sub * audible(batch->controls.step[0]);
}

INLINE void aim_sources(Batch *batch, Sources *sources)
{
    Copy *first = &sources->copies[0];
    sources->sides = batch->any & HAS_UNISON ? 2 : 1;
    sources->copy_count = 1;
    sources->synced = having(batch, HAS_SYNC);
    first->used = splat_int(-1);
#pragma GCC unroll 2
    for (int osc = 0; osc < 2; osc++) {
        aim_oscillator(batch, osc, &first->osc[osc]);
        first->gain[osc][0] = first->gain[osc][1] = splat(1);
        sources->level[osc] = batch->controls.level[osc] * audible(batch->controls.step[osc]);
    }
    if (batch->any & HAS_UNISON)
        aim_unison(batch, sources);
    if (batch->any & ANY_SUB)
        aim_sub(batch, sources);
}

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
        lines[row] = (Line){splat(0), splat(0)};
    Sink sink = {.row = ROW_LEFT, .sides = sources->sides, .lines = lines};
    for (const Copy *copy = sources->copies; copy < sources->copies + sources->copy_count; copy++) {
#pragma GCC unroll 2
        for (int osc = 0; osc < 2; osc++) {
            sink.gain[0] = copy->gain[osc][0] * sources->level[osc];
            sink.gain[1] = copy->gain[osc][1] * sources->level[osc];
            add_copy(batch, copy, osc, mask & copy->used, synced, &sink);
        }
    }
    if (batch->any & ANY_SUB) {
        sink.gain[0] = sink.gain[1] = sources->sub_level;
        add_lines(batch, &sources->sub, mask, &sink);
    }
    for (int osc = 0; osc < 2 && (batch->any & HAS_RING); osc++) {
        sink = (Sink){ROW_RING_1 + osc, 1, {audible(batch->controls.step[osc])}, lines};
        add_copy(batch, sources->copies, osc, mask & having(batch, HAS_RING), synced, &sink);
    }
}

/* Puts a new note's phases where they reach their set values on its first frame. */
static void align_new(Batch *batch, Sources *sources)
{
    vu frames = (vu)(age(batch) & batch->is_new), lead = (vu)(EDGE_LEAD & batch->is_new);
    for (Copy *copy = sources->copies; copy < sources->copies + sources->copy_count; copy++) {
        for (int osc = 0; osc < 2; osc++) {
            vi leads = ~copy->osc[osc].sine | (osc ? sources->synced : splat_int(0));
            copy->osc[osc].phase += copy->osc[osc].step * (frames + (lead & (vu)leads));
        }
    }
    if (batch->any & ANY_SUB)
        sources->sub.phase += sources->sub.step * (frames + (lead & (vu)~sources->sub.sine));
}

static void shift_phases(Batch *batch, Sources *sources, uint32_t frames)
{
    for (Copy *copy = sources->copies; copy < sources->copies + sources->copy_count; copy++)
        for (int osc = 0; osc < 2; osc++)
            copy->osc[osc].phase += copy->osc[osc].step * frames;
    if (batch->any & ANY_SUB)
        sources->sub.phase += sources->sub.step * frames;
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

static void add_sines(const Oscillator *osc, const Oscillator *modulator, const Ramp *depth,
                      Ramp level, const vf *gain, int sides, Tile *tiles)
{
    if (depth)
        add_sine(osc, modulator, depth, level, gain, sides, tiles);
    else if (sides == 1)
        add_sine(osc, osc, NULL, level, gain, 1, tiles);
    else
        add_sine(osc, osc, NULL, level, gain, 2, tiles);
}

static void add_all_sines(Batch *batch, const Sources *sources, Tile *tiles)
{
    Ramp pm;
    if (batch->any & HAS_PM)
        pm = ramp_to(batch, RAMP_PM, pm_depth(batch));
    for (int osc = 0; osc < 2; osc++) {
        const Oscillator *first = sources->copies[0].osc;
        if (!(first[osc].waves >> WAVE_SINE & 1))
            continue;
        vi mask = first[osc].sine & ~(osc ? sources->synced : splat_int(0));
        const Ramp *depth = osc == 0 && (batch->any & HAS_PM) ? &pm : NULL;
        Ramp level = ramp_to(batch, RAMP_OSC1 + osc, only(mask, sources->level[osc]));
        for (int i = 0;
             i < sources->copy_count && lanes_in(MASK(level.value != 0) | MASK(level.step != 0));
             i++) {
            const Copy *copy = &sources->copies[i];
            add_sines(&copy->osc[osc], &copy->osc[1], depth, level, copy->gain[osc], sources->sides,
                      tiles);
        }
        if (batch->any & HAS_RING) {
            vf gain = only(mask, audible(batch->controls.step[osc]));
            add_sines(&first[osc], &first[1], depth, (Ramp){splat(1), splat(0)}, &gain, 1,
                      &tiles[ROW_RING_1 + osc]);
        }
    }
    if (batch->any & HAS_SUB << SUB_SINE) {
        Ramp level = ramp_to(batch, RAMP_SUB, only(sources->sub.sine, sources->sub_level));
        add_sines(&sources->sub, NULL, NULL, level, (vf[]){splat(1), splat(1)}, sources->sides,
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
        make_white(batch, noise);
        add_noise(noise, ramp_to(batch, RAMP_NOISE_1 + osc, only(mask, batch->controls.level[osc])),
                  sides, tiles);
        if (batch->any & HAS_RING)
            add_noise(noise, (Ramp){only(mask, splat(1)), splat(0)}, 1, &tiles[ROW_RING_1 + osc]);
    }
    if (batch->any & (HAS_WHITE | HAS_PINK)) {
        vf level = only(having(batch, HAS_WHITE | HAS_PINK), batch->controls.noise);
        make_white(batch, noise);
        if (batch->any & HAS_PINK)
            make_pink(batch, noise, noise);
        add_noise(noise, ramp_to(batch, RAMP_NOISE, level), sides, tiles);
    }
}

static void add_ring(Batch *batch, int sides, Tile *tiles)
{
    vi ringing = having(batch, HAS_RING);
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        tiles[ROW_RING_1][frame] =
            only(ringing, tiles[ROW_RING_1][frame] * tiles[ROW_RING_2][frame]);
    add_noise(tiles[ROW_RING_1], ramp_to(batch, RAMP_RING, batch->controls.ring), sides, tiles);
}

INLINE void advance_phases(Batch *batch, const Sources *sources)
{
    for (int i = 0; i < sources->copy_count; i++) {
        const Oscillator *osc = sources->copies[i].osc;
        PHASES(batch, phase[0][i]) = osc[0].phase + osc[0].step * BLOCK_FRAMES;
        PHASES(batch, phase[1][i]) =
            batch->any & HAS_SYNC
                ? synced_end(&osc[1], &osc[0], sources->synced & sources->copies[i].used)
                : osc[1].phase + osc[1].step * BLOCK_FRAMES;
    }
    if (batch->any & ANY_SUB)
        PHASES(batch, sub_phase) = sources->sub.phase + sources->sub.step * BLOCK_FRAMES;
}

/* The filter hears nothing before the note, so it starts alike wherever in the block that is. */
static void gate_new(const Batch *batch, vf *tile)
{
    vi first_frame = -age(batch) & batch->is_new;
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        tile[frame] = only(MASK(first_frame <= frame), tile[frame]);
}

/* Fills the left tile, and the right too if it returns 2. */
INLINE int make_sources(Batch *batch, Tile tiles[ROW_COUNT])
{
    Sources sources;
    Line lines[ROW_COUNT];
    aim_sources(batch, &sources);
    if (batch->any_new)
        align_new(batch, &sources);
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
