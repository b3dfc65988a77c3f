#include "engine/play.h"

#include "engine/state.h"
#include "engine/strike.h"
#include "engine/values.h"

static bool within(Range range, int value)
{
    return value >= range.low && value <= range.high;
}

/* Stretches the keyboard's real range over 1..127, then applies its taper. */
static float touch(const Settings *live, double velocity)
{
    Range travel = live->velocity_travel;
    double share = travel.high > travel.low ? (velocity - travel.low) / (travel.high - travel.low)
                                            : velocity >= travel.high;
    share = share < 0 ? 0 : share > 1 ? 1 : share;
    return (float)taper_apply(&live->velocity_taper, (1 + 126 * share) / 127);
}

static void unlatch(Engine *engine, int slot)
{
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held) {
        if (key->latched >> slot & 1) {
            key->latched &= ~(1u << slot);
            keys_settle(engine, key);
        }
    }
}

static void take_key(Engine *engine, int slot, Key *key, int from_note)
{
    Slot *part = &engine->slots[slot];
    if (part->expression_source == SOURCE_GONE)
        values_restore(engine, slot, P_PART_EXPRESSION);
    key->parts |= 1u << slot;
    if (!part->arpeggiated) {
        strike_key(engine, slot, key, from_note);
        return;
    }
    if (part->latching && !strike_overlaps(engine, slot, key)) {
        unlatch(engine, slot);
        arp_rewind(&part->arp);
    }
    key->latched |= (unsigned)part->latching << slot;
    arp_follow(engine, slot);
}

void play_note_on(Engine *engine, int source, int channel, int note, int velocity)
{
    const Channel *state = &engine->channels[channel];
    Sender *sender = &engine->inputs.sources[source].senders[channel];
    const Key *before = keys_find(&engine->keys, source, channel, note);
    uint32_t earlier_parts = before ? before->parts : 0;

    Key *key = keys_press(engine, source, channel, note);
    key->velocity = touch(&engine->live, velocity + sender->velocity_low / 128.0);
    if (state->soft)
        key->velocity *= engine->live.soft_pedal;
    bool member = state->manager != channel;
    key->bend = member ? state->bend : 0;
    key->pressure = member ? state->pressure : 0;
    key->slide = member ? state->slide : 0;
    int from_note = sender->glides ? sender->glide_from : NO_NOTE;
    sender->velocity_low = 0;
    sender->glides = false;

    FOR_EACH_BIT (slot, state->slots) {
        const Part *part = &engine->live.parts[slot];
        if (within(part->keys, note) && within(part->velocities, velocity))
            take_key(engine, slot, key, from_note);
    }
    /* What the last press of this key began, and this one did not take over, is ended. */
    FOR_EACH_ITEM (Claim, claim, &key->voices, of_key)
        if (claim->press != key->press)
            voices_release(engine, claim);
    play_follow(engine, earlier_parts & ~key->parts);
}

void play_note_off(Engine *engine, int source, int channel, int note, int velocity)
{
    Key *key = keys_find(&engine->keys, source, channel, note);
    engine->inputs.sources[source].senders[channel].velocity_low = 0;
    if (!key || !key->finger)
        return;
    key->release_velocity = velocity / 127.0f;
    play_follow(engine, keys_lift(engine, key));
}

void play_follow(Engine *engine, uint32_t slots)
{
    FOR_EACH_BIT (slot, slots) {
        if (engine->slots[slot].arpeggiated)
            arp_follow(engine, slot);
        else
            strike_follow_line(engine, slot);
    }
}

void play_lift_fingers(Engine *engine, int source, uint32_t channels)
{
    uint32_t slots = 0;
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held)
        if (key->source == source && channels >> key->channel & 1)
            slots |= keys_lift(engine, key);
    play_follow(engine, slots);
}

void play_let_go(Engine *engine, uint64_t sources, uint32_t channels)
{
    uint32_t slots = 0;
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held)
        if (!key_is_arpeggio(key) && sources >> key->source & 1 && channels >> key->channel & 1)
            slots |= keys_drop(engine, key);
    play_follow(engine, slots);
}

void play_silence(Engine *engine, uint32_t channels)
{
    play_let_go(engine, EVERY_SOURCE, channels);
    FOR_EACH_ITEM (Claim, claim, &engine->voices.by_age, by_age)
        if (channels >> claim->key->channel & 1)
            voices_fade(engine, claim);
    /* The tails of a removed part belong to no channel, so any channel may end them. */
    uint32_t slots = ((1u << engine->reserved_slots) - 1) & ~engine->used_slots;
    FOR_EACH_BIT (channel, channels)
        slots |= engine->channels[channel].slots;
    FOR_EACH_BIT (slot, slots)
        mixer_hush(engine->mixer, slot, synth_part_sounds(engine->synth, slot));
}

/* The slot no longer answers to the keys it has. Their voices still end when they are let go. */
static void forget_keys(Engine *engine, int slot)
{
    unlatch(engine, slot);
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held)
        key->parts &= ~(1u << slot);
    arp_stop(engine, slot);
}

void play_retire(Engine *engine, int slot)
{
    forget_keys(engine, slot);
    FOR_EACH_ITEM (Claim, claim, &engine->voices.by_age, by_age)
        if (claim->slot == slot)
            voices_release(engine, claim);
}

/* Passes a held chord to the arpeggiator that has been switched on, or back from it. */
static void hand_over(Engine *engine, int slot)
{
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held) {
        if (!(key->parts >> slot & 1))
            continue;
        if (!engine->slots[slot].arpeggiated) {
            strike_key(engine, slot, key, NO_NOTE);
            continue;
        }
        FOR_EACH_ITEM (Claim, claim, &key->voices, of_key)
            if (claim->slot == slot)
                voices_release(engine, claim);
    }
}

static void latch(Engine *engine, int slot)
{
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held)
        if (key_is_down(key) && !key_is_arpeggio(key))
            key->latched |= key->parts & 1u << slot;
}

void play_restyle(Engine *engine, int slot, bool new_patch)
{
    Slot *part = &engine->slots[slot];
    const float *sound = engine_sound(engine, slot);
    bool mono = sound[P_VOICE_MODE] != MODE_POLY;
    bool arpeggiated = sound[P_ARP_MODE] != ARP_OFF;
    bool latching = arpeggiated && sound[P_ARP_LATCH] != 0;
    bool switched = arpeggiated != part->arpeggiated;

    if (part->latching && !latching)
        unlatch(engine, slot);
    if (new_patch || mono != part->mono) {
        if (arpeggiated && part->arpeggiated)
            arp_rest(engine, slot);
        else
            forget_keys(engine, slot);
        part->claim = NULL;
    } else if (switched) {
        arp_stop(engine, slot);
    }
    if (latching && !part->latching)
        latch(engine, slot);
    part->mono = mono;
    part->arpeggiated = arpeggiated;
    part->latching = latching;
    if (switched)
        hand_over(engine, slot);
    if (arpeggiated)
        arp_follow(engine, slot);
}
