#include "synth_rig.h"

#include <stdlib.h>
#include <string.h>

#include "engine/denormals.h"

void rig_open(SynthRig *rig, const char *kernel, int rate, const Patch *patch, long capacity)
{
    *rig = (SynthRig){.synth = synth_create(rate, kernel), .capacity = capacity};
    assert_non_null(rig->synth);
    for (int side = 0; side < 2; side++)
        assert_non_null(rig->side[side] = calloc((size_t)capacity, sizeof(float)));
    synth_load_patch(rig->synth, 0, patch);
}

void rig_close(SynthRig *rig)
{
    synth_destroy(rig->synth);
    free(rig->side[0]);
    free(rig->side[1]);
}

int rig_wait(SynthRig *rig, long frame)
{
    FloatMode mode = denormals_flush();
    for (long start = rig->now - rig->now % BLOCK_FRAMES; start + BLOCK_FRAMES <= frame;
         start += BLOCK_FRAMES) {
        const SynthOutput *out = synth_render(rig->synth, &(Tempo){(double)start / 24000, 2});
        for (uint32_t left = out->sounding; left; left &= left - 1)
            for (int side = 0; side < 2; side++)
                for (int i = 0; i < BLOCK_FRAMES && start + i < rig->capacity; i++)
                    rig->side[side][start + i] += out->part[__builtin_ctz(left)].side[side][i];
        rig->ended += out->ended_count;
        if (out->ended_count)
            rig->last_ending = start + BLOCK_FRAMES;
    }
    denormals_restore(mode);
    rig->now = frame;
    return (int)(frame % BLOCK_FRAMES);
}

VoiceId rig_start(SynthRig *rig, long frame, int part, float pitch, float velocity)
{
    int place = rig_wait(rig, frame);
    return synth_start(rig->synth, &(Note){.part = part, .pitch = pitch, .velocity = velocity},
                       place);
}

void bare_sine(Patch *patch)
{
    patch_init(patch);
    patch->value[P_OSC1_WAVE] = WAVE_SINE;
    patch->value[P_OSC1_PHASE] = 0;
    patch->value[P_FILTER_TYPE] = FILTER_OFF;
    patch->value[P_AMP_VOLUME] = 1;
    patch->value[P_AMP_ENV_ATTACK] = 0;
    patch->value[P_AMP_ENV_DECAY] = 0;
}

double random_unit(uint64_t *state)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (double)(*state >> 11) * 0x1p-53;
}

float random_number(ParamId id, uint64_t *state)
{
    const Param *param = &PARAMS[id];
    double unit = random_unit(state), kind = random_unit(state);
    if (param->word && kind > 0.7)
        return param->word_value;
    if (param->type != TYPE_NUMBER)
        return param->min + floorf((float)(unit * 0.999) * (param->max - param->min + 1));
    if (kind < 0.25)
        return unit < 0.5 ? param->min : param->max;
    if (param->geometric)
        return (float)(param->min * pow(param->max / param->min, unit));
    return (float)(param->min + unit * (param->max - param->min));
}

static void random_route(Route *route, uint64_t *state)
{
    ParamId id;
    do
        id = (ParamId)(random_unit(state) * SOUND_PARAM_COUNT);
    while (PARAMS[id].routing == ROUTING_NONE);
    float reach = PARAMS[id].routing == ROUTING_ADD       ? PARAMS[id].max - PARAMS[id].min
                  : PARAMS[id].routing == ROUTING_OCTAVES ? 6000
                                                          : 24;
    *route = (Route){.target = {ACTION_SET, id, EVERY_PART}};
    route->source = (int)random_number(P_MOD_SOURCE, state);
    route->via = random_unit(state) < 0.3 ? (int)random_number(P_MOD_VIA, state) : SOURCE_NONE;
    route->amount = reach * (float)(2 * random_unit(state) - 1);
    if (random_unit(state) < 0.3) {
        route->taper = (Taper){.kind = TAPER_POWER, .first = 2};
        assert_null(taper_prepare(&route->taper));
    }
}

void random_patch(Patch *patch, uint64_t *state)
{
    static const Curve CURVES[] = {
        {.kind = CURVE_LINEAR},      {40, CURVE_EXP, {0}},   {-40, CURVE_EXP, {0}},
        {.kind = CURVE_RC},          {20, CURVE_POWER, {0}}, {0.05, CURVE_POWER, {0}},
        {0.9, CURVE_SEGMENTED, {0}},
    };
    patch_init(patch);
    for (ParamId id = 0; id < SOUND_PARAM_COUNT; id++) {
        if (PARAMS[id].type == TYPE_CURVE)
            param_put(patch, id, &(Value){.curve = CURVES[(int)(random_unit(state) * 7)]});
        if (!param_is_numeric(id) || random_unit(state) < 0.4)
            continue;
        patch->value[id] = random_number(id, state);
        if (PARAMS[id].unit == UNIT_SECONDS && PARAMS[id].min == 0)
            patch->value[id] /= 2000;
    }
    patch->route_count = (int)(pow(random_unit(state), 2) * (MAX_ROUTES + 1));
    for (int i = 0; i < patch->route_count; i++)
        random_route(&patch->routes[i], state);
}
