/* Sums the parts through their racks and faders, and guards the output. */
#include "dsp/mixer.h"

#include <stdlib.h>

#include "dsp/effects/limiter.h"
#include "dsp/effects/rack.h"

/* A block whose magnitudes add up to more than this has blown up, as surely as an infinite one. */
#define BLOWN_UP 1e6f

typedef struct {
    Ramp volume, pan;
    Fader sides[2];
    Rack rack;
} Strip;

struct Mixer {
    int rate;
    uint32_t sounding; /* parts whose voices sounded in the last block */
    uint32_t live;     /* those, and parts whose tails did */
    bool limiting;
    Limiter limiter;
    Ramp volume;
    Fader master;
    Strip strips[MAX_PARTS];
};

Mixer *mixer_create(int rate)
{
    Mixer *mixer = malloc(sizeof *mixer);
    if (!mixer)
        return NULL;
    *mixer = (Mixer){.rate = rate, .limiting = PARAMS[P_AUDIO_LIMITER].initial != 0};
    mixer->limiter = LIMITER_AT_REST;
    ramp_aim(&mixer->volume, PARAMS[P_AUDIO_VOLUME].initial, 0);
    for (int part = 0; part < MAX_PARTS; part++) {
        ramp_aim(&mixer->strips[part].volume, PARAMS[P_PART_VOLUME].initial, 0);
        rack_init(&mixer->strips[part].rack);
    }
    return mixer;
}

void mixer_destroy(Mixer *mixer)
{
    for (int part = 0; mixer && part < MAX_PARTS; part++)
        free(mixer->strips[part].rack.memory);
    free(mixer);
}

bool mixer_reserve(Mixer *mixer, int parts)
{
    for (int part = 0; part < parts; part++) {
        Rack *rack = &mixer->strips[part].rack;
        if (!rack->memory)
            rack->memory = rack_memory_create(mixer->rate);
        if (!rack->memory)
            return false;
    }
    return true;
}

bool mixer_set_rate(Mixer *mixer, int rate)
{
    RackMemory *memories[MAX_PARTS];
    int parts = 0;
    for (; parts < MAX_PARTS && mixer->strips[parts].rack.memory; parts++) {
        memories[parts] = rack_memory_create(rate);
        if (!memories[parts]) {
            while (parts > 0)
                free(memories[--parts]);
            return false;
        }
    }
    for (int part = 0; part < parts; part++) {
        Rack *rack = &mixer->strips[part].rack;
        free(rack->memory);
        rack->memory = memories[part];
        rack_reset(rack);
    }
    mixer->rate = rate;
    return true;
}

static void aim(const Mixer *mixer, Ramp *ramp, float number, float seconds, bool heard)
{
    ramp_aim(ramp, number, heard ? blocks_in(seconds, mixer->rate) : 0);
}

void mixer_set(Mixer *mixer, int part, ParamId id, float number, float seconds)
{
    if (id == P_AUDIO_VOLUME)
        aim(mixer, &mixer->volume, number, seconds, mixer->live);
    else if (id == P_AUDIO_LIMITER)
        mixer->limiting = number != 0;
    else if (part < 0 || part >= MAX_PARTS)
        return;
    else if (id == P_PART_VOLUME)
        aim(mixer, &mixer->strips[part].volume, number, seconds, mixer->live >> part & 1);
    else if (id == P_PART_PAN)
        aim(mixer, &mixer->strips[part].pan, number, seconds, mixer->live >> part & 1);
    else
        rack_set(&mixer->strips[part].rack, id, number, seconds, mixer->sounding >> part & 1);
}

void mixer_set_patch(Mixer *mixer, int part, const Patch *patch)
{
    rack_set_patch(&mixer->strips[part].rack, patch, mixer->sounding >> part & 1);
}

void mixer_hush(Mixer *mixer, int part, bool sounding)
{
    rack_hush(&mixer->strips[part].rack, sounding);
}

/* True until a silent block has been mixed: that is how the mixer learns that nothing sounds. */
bool mixer_busy(const Mixer *mixer)
{
    return mixer->live != 0;
}

static bool is_sane(const StereoBlock *block)
{
    Quad left = {0}, right = {0};
    UNROLLED
    for (int frame = 0; frame < BLOCK_FRAMES; frame += 4) {
        left += quad_abs(quad_load(block->side[0] + frame));
        right += quad_abs(quad_load(block->side[1] + frame));
    }
    Quad sum = left + right;
    return (sum[0] + sum[1]) + (sum[2] + sum[3]) < BLOWN_UP;
}

/* A balance control: the far side falls along a parabola, and the near side stays as it is. */
static void push_sides(Strip *strip, bool fresh)
{
    float volume = ramp_step(&strip->volume), pan = ramp_step(&strip->pan);
    float far = volume * (1 - pan * pan);
    fader_push(&strip->sides[0], pan > 0 ? far : volume, fresh);
    fader_push(&strip->sides[1], pan < 0 ? far : volume, fresh);
}

/* Runs the part's effects and the guard. Returns whether the block holds sound. */
static bool finish_part(Strip *strip, StereoBlock *block, bool sounding, const Tempo *tempo,
                        bool *blown)
{
    *blown = sounding && !is_sane(block);
    if (!*blown && (strip->rack.on || strip->rack.awake || strip->rack.hush_blocks)) {
        sounding = rack_process(&strip->rack, block, sounding, tempo);
        *blown = sounding && !is_sane(block);
    }
    if (*blown)
        rack_reset(&strip->rack);
    return sounding && !*blown;
}

MixerReport mixer_mix(Mixer *mixer, StereoBlock parts[MAX_PARTS], uint32_t sounding,
                      const Tempo *tempo, StereoBlock *out)
{
    MixerReport report = {0};
    uint32_t live = 0;
    for (uint32_t rest = sounding | mixer->live; rest; rest &= rest - 1) {
        int part = __builtin_ctz(rest);
        Strip *strip = &mixer->strips[part];
        bool blown;
        if (!finish_part(strip, &parts[part], sounding >> part & 1, tempo, &blown)) {
            report.non_finite |= (uint32_t)blown << part;
            ramp_finish(&strip->volume);
            ramp_finish(&strip->pan);
            continue;
        }
        push_sides(strip, !(mixer->live >> part & 1));
        for (int side = 0; side < 2; side++) {
            if (live)
                fader_apply(&strip->sides[side], parts[part].side[side], out->side[side], true);
            else
                fader_apply(&strip->sides[side], parts[part].side[side], out->side[side], false);
        }
        live |= 1u << part;
    }
    fader_push(&mixer->master, ramp_step(&mixer->volume), !mixer->live);
    mixer->sounding = sounding & live;
    mixer->live = live;
    if (!live) {
        *out = (StereoBlock){0};
        ramp_finish(&mixer->volume);
        mixer->limiter = LIMITER_AT_REST;
        return report;
    }

    if (!fader_rests_at(&mixer->master, 1))
        fader_apply_stereo(&mixer->master, out, out, false);
    report.peak = block_peak(out);
    report.limited =
        limiter_process(&mixer->limiter, out, report.peak, mixer->limiting, mixer->rate);
    if (report.limited)
        report.peak = block_peak(out);
    return report;
}
