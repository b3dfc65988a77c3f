#include "engine/expression.h"

#include "engine/rpn.h"
#include "engine/state.h"

static float bend_semitones(int registered, float setting_cents)
{
    return (registered == RPN_UNSET ? setting_cents : rpn_bend_cents(registered)) / 100;
}

static float value_of(const Engine *engine, int slot, const Key *key, Expression which)
{
    const Channel *manager = &engine->channels[engine->channels[key->channel].manager];
    if (which == EXPRESSION_SLIDE)
        return key->slide;
    if (which == EXPRESSION_PRESSURE)
        return key->pressure > manager->pressure ? key->pressure : manager->pressure;
    return manager->bend * bend_semitones(manager->registered[RPN_BEND_RANGE],
                                          engine->live.parts[slot].bend_range) +
           key->bend * bend_semitones(manager->member_bend_range, engine->live.mpe_bend_range);
}

void expression_of(const Engine *engine, int slot, const Key *key, float values[EXPRESSION_COUNT])
{
    for (Expression which = 0; which < EXPRESSION_COUNT; which++)
        values[which] = value_of(engine, slot, key, which);
}

static void tell_key(Engine *engine, const Key *key, Expression which)
{
    FOR_EACH_ITEM (Claim, claim, &key->voices, of_key) {
        float value = value_of(engine, claim->slot, key, which);
        synth_express(engine->synth, voice_id(&engine->voices, claim), which,
                      which == EXPRESSION_BEND ? value + claim->retune : value);
    }
}

static void tell_channels(Engine *engine, uint32_t channels, Expression which)
{
    FOR_EACH_BIT (channel, channels)
        FOR_EACH_ITEM (Key, key, &engine->channels[channel].keys, of_channel)
            tell_key(engine, key, which);
}

void expression_rebend(Engine *engine, uint32_t channels)
{
    tell_channels(engine, channels, EXPRESSION_BEND);
}

static void move(Engine *engine, int number, Expression which, float value)
{
    Channel *channel = &engine->channels[number];
    float *const shared[] = {&channel->bend, &channel->pressure, &channel->slide};
    if (*shared[which] == value)
        return;
    *shared[which] = value;
    if (channel->manager == number) {
        tell_channels(engine, channel->reach, which);
        return;
    }
    FOR_EACH_ITEM (Key, key, &channel->keys, of_channel) {
        float *const own[] = {&key->bend, &key->pressure, &key->slide};
        if (key->finger) {
            *own[which] = value;
            tell_key(engine, key, which);
        }
    }
}

void expression_bend(Engine *engine, int source, int channel, int value)
{
    float half = value > MIDI_CENTRE ? MIDI_MAX_14_BIT - MIDI_CENTRE : MIDI_CENTRE;
    engine->channels[channel].bend_source = source;
    move(engine, channel, EXPRESSION_BEND, (value - MIDI_CENTRE) / half);
}

void expression_press(Engine *engine, int source, int channel, int value)
{
    engine->channels[channel].pressure_source = source;
    move(engine, channel, EXPRESSION_PRESSURE, value / 127.0f);
}

void expression_slide(Engine *engine, int channel, int value)
{
    move(engine, channel, EXPRESSION_SLIDE, value / 127.0f);
}

void expression_press_key(Engine *engine, Key *key, int value)
{
    key->pressure = value / 127.0f;
    tell_key(engine, key, EXPRESSION_PRESSURE);
}
