#include "engine/values.h"

#include "engine/expression.h"
#include "engine/pedals.h"
#include "engine/play.h"
#include "engine/state.h"

static const void *owner_of(const Engine *engine, int slot, ParamId id)
{
    if (PARAMS[id].scope == SCOPE_SOUND)
        return synth_patch(engine->synth, slot);
    if (PARAMS[id].scope == SCOPE_PART)
        return &engine->live.parts[slot];
    return &engine->live;
}

float values_number(const Engine *engine, int slot, ParamId id)
{
    return param_number(owner_of(engine, slot, id), id);
}

/* A bend range that is set outranks an RPN that came before it. */
static void follow(Engine *engine, int slot, ParamId id)
{
    switch (id) {
    case P_VOICE_MODE:
    case P_ARP_MODE:
    case P_ARP_BEATS:
    case P_ARP_RATE:
    case P_ARP_LATCH:
        play_restyle(engine, slot, false);
        break;
    case P_PART_CHANNEL:
        channels_route(engine);
        break;
    case P_PART_BEND_RANGE:
        FOR_EACH_BIT (channel, engine->live.parts[slot].channels)
            engine->channels[channel].registered[RPN_BEND_RANGE] = RPN_UNSET;
        expression_rebend(engine, ALL_CHANNELS);
        break;
    case P_PART_WHEEL:
        engine->slots[slot].wheel_source = NO_SOURCE;
        break;
    case P_PART_EXPRESSION:
        engine->slots[slot].expression_source = NO_SOURCE;
        break;
    case P_ENGINE_VOICES:
        voices_trim(engine);
        break;
    case P_MIDI_SUSTAIN_POLARITY:
    case P_MIDI_HALF_PEDAL:
        pedals_update(engine, ALL_CHANNELS);
        break;
    case P_MIDI_MPE:
        channels_reset_zones(engine);
        break;
    case P_MIDI_MPE_BEND_RANGE:
        for (int channel = 0; channel < MIDI_CHANNELS; channel++)
            engine->channels[channel].member_bend_range = RPN_UNSET;
        expression_rebend(engine, ALL_CHANNELS);
        break;
    case P_CLOCK_TEMPO:
        clock_retime(engine);
        break;
    case P_TUNING_REFERENCE:
        tuning_follow_reference(engine);
        break;
    default:
        break;
    }
    feedback_note_change(engine, id);
}

void values_set(Engine *engine, int slot, ParamId id, float number, float seconds)
{
    Scope scope = PARAMS[id].scope;
    if (scope == SCOPE_GLOBAL) {
        slot = 0;
        param_put_number(&engine->live, id, number);
    } else {
        if (scope == SCOPE_PART)
            param_put_number(&engine->live.parts[slot], id, number);
        synth_set(engine->synth, slot, id, number, seconds);
    }
    mixer_set(engine->mixer, slot, id, number, seconds);
    follow(engine, slot, id);
}

void values_put(Engine *engine, int slot, ParamId id, const Value *value)
{
    if (param_is_numeric(id)) {
        values_set(engine, slot, id, value->number, DEFAULT_SMOOTH_SECONDS);
        return;
    }
    if (PARAMS[id].scope == SCOPE_SOUND) {
        engine->scratch = *synth_patch(engine->synth, slot);
        param_put(&engine->scratch, id, value);
        synth_change_patch(engine->synth, slot, &engine->scratch);
    } else if (PARAMS[id].scope == SCOPE_PART) {
        param_put(&engine->live.parts[slot], id, value);
    } else {
        param_put(&engine->live, id, value);
    }
    follow(engine, slot, id);
}

void values_restore(Engine *engine, int slot, ParamId id)
{
    const void *file = &engine->settings->parts[engine->slots[slot].index];
    if (PARAMS[id].scope == SCOPE_SOUND)
        file = &engine->live.patches[slot];
    values_set(engine, slot, id, param_number(file, id), DEFAULT_SMOOTH_SECONDS);
}

static int slot_for(const Engine *engine, int part, ParamId id)
{
    return PARAMS[id].scope == SCOPE_GLOBAL ? 0 : engine->slot_of[part];
}

void engine_set(Engine *engine, int part, ParamId id, const Value *value)
{
    values_put(engine, slot_for(engine, part, id), id, value);
}

void engine_get(const Engine *engine, int part, ParamId id, Value *value)
{
    param_get(owner_of(engine, slot_for(engine, part, id), id), id, value);
}
