#include "dsp/sound.h"

#include <math.h>
#include <string.h>

static bool in_use(const Sound *sound, ParamId id)
{
    return sound->patch.value[id] != 0 || sound->dials.now[id] != 0 ||
           sound->target[id] != NOT_ROUTED;
}

static int choice(const Sound *sound, ParamId id)
{
    return (int)sound->patch.value[id];
}

static int32_t oscillator_features(const Sound *sound)
{
    int32_t features = in_use(sound, P_RING_LEVEL) ? HAS_RING : 0;
    for (int osc = 0; osc < 2; osc++)
        if ((features & HAS_RING) || in_use(sound, osc_param(osc, P_OSC1_LEVEL)))
            features |= has_wave(osc, choice(sound, osc_param(osc, P_OSC1_WAVE)));
    if (features)
        features |= (choice(sound, P_UNISON_COUNT) - 1) << UNISON_SHIFT;
    if (choice(sound, P_OSC2_SYNC))
        features |= HAS_SYNC;
    if ((features & has_wave(0, WAVE_SINE)) && in_use(sound, P_OSC1_PM))
        features |= HAS_PM;
    if (in_use(sound, P_SUB_LEVEL)) {
        features |= HAS_SUB << choice(sound, P_SUB_WAVE);
        features |= choice(sound, P_SUB_OCTAVES) == 2 ? HAS_LOW_SUB : 0;
    }
    if (in_use(sound, P_NOISE_LEVEL))
        features |= choice(sound, P_NOISE_COLOR) == NOISE_PINK ? HAS_PINK : HAS_WHITE;
    return features;
}

static int32_t filter_features(const Sound *sound)
{
    FilterType type = choice(sound, P_FILTER_TYPE);
    int32_t features = type != FILTER_LADDER && in_use(sound, P_FILTER_DRIVE) ? HAS_DRIVE : 0;
    if (type != FILTER_OFF) {
        features |= HAS_LOWPASS << (type - FILTER_LOWPASS);
        features |= choice(sound, P_FILTER_SLOPE) == SLOPE_24 ? HAS_STEEP : 0;
    }
    return features;
}

bool sound_review(Sound *sound)
{
    int32_t before = sound->features;
    sound->features = oscillator_features(sound) | filter_features(sound);
    sound->sources = in_use(sound, P_FILTER_ENVELOPE) ? 1u << SOURCE_FILTER_ENV : 0;
    for (int i = 0; i < sound->patch.route_count; i++)
        sound->sources |= 1u << sound->patch.routes[i].source | 1u << sound->patch.routes[i].via;
    return sound->features != before;
}

static bool shapes_envelope(ParamId id)
{
    return id >= P_AMP_ENV_DELAY && id <= P_MOD_ENV_EARLY_RELEASE;
}

static void shape_envelopes(Sound *sound, int rate)
{
    for (EnvelopeId which = 0; which < ENVELOPE_COUNT; which++) {
        envelope_shape(&sound->shape[which], &sound->patch, which, rate);
        sound->shape[which].edition = sound->edition;
    }
}

static void take_patch(Sound *sound, const Patch *patch, int rate)
{
    if (patch != &sound->patch)
        memcpy(&sound->patch, patch, offsetof(Patch, routes) + patch->route_count * sizeof(Route));
    memset(sound->target, NOT_ROUTED, sizeof sound->target);
    sound->target_count = 0;
    sound->routes_envelopes = false;
    for (int i = 0; i < patch->route_count; i++) {
        ParamId id = patch->routes[i].target.param;
        if (sound->target[id] == NOT_ROUTED)
            sound->target[id] = (int8_t)sound->target_count++;
        sound->routes_envelopes |= shapes_envelope(id);
    }
    shape_envelopes(sound, rate);
    sound_review(sound);
}

void sound_load(Sound *sound, const Patch *patch, int rate)
{
    sound->dials.move_count = 0;
    memcpy(sound->dials.now, patch->value, sizeof patch->value);
    memset(sound->lfo_cycles, 0, sizeof sound->lfo_cycles);
    memset(sound->lfo_step, 0, sizeof sound->lfo_step);
    take_patch(sound, patch, rate);
}

void sound_change(Sound *sound, const Patch *patch, int blocks, int rate)
{
    for (ParamId id = 0; id < SOUND_PARAM_COUNT; id++) {
        if (patch->value[id] != sound->patch.value[id])
            dials_turn(&sound->dials, id, patch->value[id], param_is_smoothed(id) ? blocks : 0);
        if (shapes_envelope(id) && PARAMS[id].type == TYPE_CURVE)
            sound->edition += !param_same(patch, &sound->patch, id);
    }
    take_patch(sound, patch, rate);
}

bool sound_set(Sound *sound, ParamId id, float number, int blocks, int rate)
{
    sound->patch.value[id] = number;
    dials_turn(&sound->dials, id, number, param_is_smoothed(id) ? blocks : 0);
    if (!shapes_envelope(id))
        return sound_review(sound);
    shape_envelopes(sound, rate);
    return true;
}

float route_taper(const Route *route, float source)
{
    if (route->taper.kind == TAPER_LINEAR)
        return source;
    float size = fabsf(source);
    return copysignf((float)taper_apply(&route->taper, size < 1 ? size : 1), source);
}

float sound_routed_value(const Sound *sound, ParamId id, const float *sources)
{
    float value = sound->dials.now[id], move = 0;
    if (sound->target[id] == NOT_ROUTED)
        return value;
    for (int i = 0; i < sound->patch.route_count; i++) {
        const Route *route = &sound->patch.routes[i];
        if (route->target.param == id)
            move +=
                route->amount * route_taper(route, sources[route->source]) * sources[route->via];
    }
    const Param *param = &PARAMS[id];
    if (param->routing == ROUTING_OCTAVES)
        return value * exp2f(fminf(move / 1200, 32));
    return fminf(fmaxf(value + move, param->min), param->max);
}
