#include "engine/pedals.h"

#include <math.h>

#include "engine/play.h"
#include "engine/state.h"

enum {
    DOWN = 64,
    FULLY_DOWN = 112, /* where a half pedal stops damping: not all of them reach 127 */
};

static const float LONGEST_STRETCH = 32;

static int depth_on(const Engine *engine, int channel, Pedal pedal)
{
    const Inputs *inputs = &engine->inputs;
    bool inverted = pedal == PEDAL_SUSTAIN && engine->live.sustain_polarity == POLARITY_INVERTED;
    int deepest = 0;
    FOR_EACH_BIT (source, inputs->pedals_heard[channel][pedal]) {
        int value = inputs->sources[source].senders[channel].pedals[pedal];
        int depth = inverted ? 127 - value : value;
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

static int depth_of(const Engine *engine, int channel, Pedal pedal)
{
    int own = depth_on(engine, channel, pedal);
    int managed = depth_on(engine, engine->channels[channel].manager, pedal);
    return own > managed ? own : managed;
}

static void stretch_tails(Engine *engine, Channel *channel, float stretch)
{
    if (stretch == channel->release_stretch)
        return;
    channel->release_stretch = stretch;
    FOR_EACH_ITEM (Key, key, &channel->keys, of_channel)
        FOR_EACH_ITEM (Claim, claim, &key->voices, of_key)
            synth_stretch_release(engine->synth, voice_id(&engine->voices, claim), stretch);
}

static uint32_t update(Engine *engine, int number)
{
    Channel *channel = &engine->channels[number];
    int depth = depth_of(engine, number, PEDAL_SUSTAIN);
    bool half = engine->live.half_pedal;
    bool sustain = depth >= (half ? FULLY_DOWN : DOWN);
    bool sostenuto = depth_of(engine, number, PEDAL_SOSTENUTO) >= DOWN;
    bool catches = sostenuto && !channel->sostenuto;
    bool acts = (channel->sustain && !sustain) || sostenuto != channel->sostenuto;
    channel->sustain = sustain;
    channel->sostenuto = sostenuto;
    channel->soft = depth_of(engine, number, PEDAL_SOFT) >= DOWN;
    stretch_tails(engine, channel,
                  half ? powf(LONGEST_STRETCH, fminf((float)depth / FULLY_DOWN, 1)) : 1);
    if (!acts)
        return 0;

    uint32_t slots = 0;
    FOR_EACH_ITEM (Key, key, &channel->keys, of_channel) {
        if (!key_is_down(key) || key_is_arpeggio(key))
            continue;
        key->sostenuto = catches ? key->finger : key->sostenuto && sostenuto;
        key->sustained = sustain && !key->finger;
        slots |= keys_settle(engine, key);
    }
    return slots;
}

void pedals_update(Engine *engine, uint32_t channels)
{
    uint32_t slots = 0;
    FOR_EACH_BIT (channel, channels)
        slots |= update(engine, channel);
    play_follow(engine, slots);
}

void pedals_take(Engine *engine, int source, int channel, int control, int value)
{
    Pedal pedal = control == CC_SUSTAIN ? PEDAL_SUSTAIN
                  : control == CC_SOFT  ? PEDAL_SOFT
                                        : PEDAL_SOSTENUTO;
    uint64_t *heard = &engine->inputs.pedals_heard[channel][pedal], bit = 1ull << source;
    *heard = value == PEDAL_UNHEARD ? *heard & ~bit : *heard | bit;
    engine->inputs.sources[source].senders[channel].pedals[pedal] = (uint8_t)value;
    pedals_update(engine, engine->channels[channel].reach);
}

void pedals_rest(Engine *engine, uint64_t sources, uint32_t channels)
{
    uint32_t reach = 0;
    FOR_EACH_BIT (channel, channels) {
        for (Pedal pedal = 0; pedal < PEDAL_COUNT; pedal++)
            engine->inputs.pedals_heard[channel][pedal] &= ~sources;
        reach |= engine->channels[channel].reach;
    }
    pedals_update(engine, reach);
}
