#include "engine/channel.h"

#include <math.h>

#include "engine/expression.h"
#include "engine/patches.h"
#include "engine/pedals.h"
#include "engine/play.h"
#include "engine/rpn.h"
#include "engine/state.h"
#include "engine/values.h"

static const float LONGEST_GLIDE_SECONDS = 5;

void channels_init(Engine *engine)
{
    for (int i = 0; i < MIDI_CHANNELS; i++) {
        Channel *channel = &engine->channels[i];
        list_init(&channel->keys);
        channel->manager = i;
        channel->release_stretch = 1;
    }
    rpn_reset(engine);
}

void channels_route(Engine *engine)
{
    uint32_t moved = 0;
    for (int i = 0; i < MIDI_CHANNELS; i++)
        engine->channels[i].reach = 1u << i;
    for (int i = 0; i < MIDI_CHANNELS; i++) {
        Channel *channel = &engine->channels[i];
        int last = MIDI_CHANNELS - 1;
        int manager = i <= engine->zone_members[0] && engine->zone_members[0] ? 0
                      : i >= last - engine->zone_members[1]                   ? last
                                                                              : i;
        moved |= (unsigned)(manager != channel->manager) << i;
        channel->manager = manager;
        engine->channels[manager].reach |= 1u << i;
        channel->slots = 0;
        FOR_EACH_BIT (slot, engine->used_slots)
            if (engine->live.parts[slot].channels & (1 << i | 1 << manager))
                channel->slots |= 1u << slot;
    }
    if (moved)
        channels_rest(engine, EVERY_SOURCE, moved);
}

void channels_set_zone(Engine *engine, MpeZone zone, int members)
{
    int *own = &engine->zone_members[zone == MPE_UPPER];
    int *other = &engine->zone_members[zone != MPE_UPPER];
    *own = members < MIDI_CHANNELS ? members : MIDI_CHANNELS - 1;
    int room = MIDI_CHANNELS - 2 - *own;
    if (*own && *other > room)
        *other = room > 0 ? room : 0;
    channels_route(engine);
}

void channels_reset_zones(Engine *engine)
{
    engine->zone_members[0] = engine->live.mpe == MPE_LOWER ? MIDI_CHANNELS - 1 : 0;
    engine->zone_members[1] = engine->live.mpe == MPE_UPPER ? MIDI_CHANNELS - 1 : 0;
    channels_route(engine);
}

void channels_rest(Engine *engine, uint64_t sources, uint32_t channels)
{
    pedals_rest(engine, sources, channels);
    FOR_EACH_BIT (i, channels) {
        const Channel *channel = &engine->channels[i];
        if (sources >> channel->bend_source & 1)
            expression_bend(engine, channel->bend_source, i, MIDI_CENTRE);
        if (sources >> channel->pressure_source & 1)
            expression_press(engine, channel->pressure_source, i, 0);
    }
}

static void reset_controllers(Engine *engine, int source, int number)
{
    const Channel *channel = &engine->channels[number];
    channels_rest(engine, EVERY_SOURCE, channel->reach);
    maps_rest(engine, EVERY_SOURCE, channel->reach);
    FOR_EACH_BIT (i, channel->reach) {
        rpn_deselect(&engine->inputs.sources[source].senders[i].entry);
        FOR_EACH_ITEM (Key, key, &engine->channels[i].keys, of_channel)
            expression_press_key(engine, key, 0);
    }
    FOR_EACH_BIT (slot, channel->slots) {
        values_restore(engine, slot, P_PART_WHEEL);
        values_restore(engine, slot, P_PART_EXPRESSION);
        engine->slots[slot].glide_switch = GLIDE_BY_PATCH;
    }
}

/* Mono over several channels, as guitars and MPE send it, is poly to a part that hears them all. */
static void choose_mode(Engine *engine, int number, bool mono, int channel_count)
{
    const Channel *channel = &engine->channels[number];
    if (channel->manager != number || (mono && channel_count > 1))
        return;
    FOR_EACH_BIT (slot, channel->slots)
        if (engine->slots[slot].mono != mono)
            values_set(engine, slot, P_VOICE_MODE, mono ? MODE_MONO : MODE_POLY, 0);
}

static void take_control(Engine *engine, int source, int number, int control, int value)
{
    const Channel *channel = &engine->channels[number];
    Sender *sender = &engine->inputs.sources[source].senders[number];
    switch (control) {
    case CC_BANK:
    case CC_BANK_LOW:
        sender->bank[control == CC_BANK_LOW] = value;
        break;
    case CC_SUSTAIN:
    case CC_SOSTENUTO:
    case CC_SOFT:
        pedals_take(engine, source, number, control, value);
        break;
    case CC_GLIDE_TIME:
        FOR_EACH_BIT (slot, channel->slots)
            engine->slots[slot].glide_seconds = LONGEST_GLIDE_SECONDS * powf(value / 127.0f, 3);
        break;
    case CC_GLIDE_SWITCH:
        FOR_EACH_BIT (slot, channel->slots)
            engine->slots[slot].glide_switch = value >= 64 ? GLIDE_ON : GLIDE_OFF;
        break;
    case CC_GLIDE_FROM:
        sender->glides = true;
        sender->glide_from = value;
        break;
    case CC_VELOCITY_LOW:
        sender->velocity_low = value;
        break;
    case CC_DATA:
    case CC_DATA_LOW:
    case CC_INCREMENT ... CC_RPN:
        rpn_take(engine, source, number, control, value);
        break;
    case CC_ALL_SOUND_OFF:
        play_silence(engine, channel->reach);
        break;
    case CC_RESET_CONTROLLERS:
        reset_controllers(engine, source, number);
        break;
    case CC_ALL_NOTES_OFF ... CC_POLY:
        play_lift_fingers(engine, source, channel->reach);
        if (control >= CC_MONO)
            choose_mode(engine, number, control == CC_MONO, value);
        break;
    default:
        if (control == CC_BRIGHTNESS && channel->manager != number)
            expression_slide(engine, number, value);
        else
            maps_take_default(engine, source, number, control, value);
    }
}

static void take_program(Engine *engine, int source, int number, int program)
{
    const uint8_t *bank = engine->inputs.sources[source].senders[number].bank;
    if (engine->live.program_change && engine->channels[number].manager == number)
        patches_choose(engine, engine->channels[number].slots, bank[0] << 7 | bank[1], program);
}

/* A mapped control no longer does its usual job. What it was holding when a reload mapped it is
 * put to rest by its next message. */
void channel_take(Engine *engine, int source, const MidiMessage *message)
{
    int number = message->status & 0x0f, first = message->data[0], second = message->data[1];
    Gesture gesture = {.source = source, .channel = number, .value = second};
    switch (message->status & 0xf0) {
    case MIDI_NOTE_ON:
        if (!maps_take(engine, (Control){CONTROL_NOTE, first}, gesture) && second > 0)
            play_note_on(engine, source, number, first, second);
        else
            play_note_off(engine, source, number, first, 64);
        break;
    case MIDI_NOTE_OFF:
        gesture.value = 0;
        maps_take(engine, (Control){CONTROL_NOTE, first}, gesture);
        play_note_off(engine, source, number, first, second);
        break;
    case MIDI_KEY_PRESSURE: {
        Key *key = keys_find(&engine->keys, source, number, first);
        if (key)
            expression_press_key(engine, key, second);
        break;
    }
    case MIDI_CONTROL:
        if (!maps_take_control(engine, first, gesture))
            take_control(engine, source, number, first, second);
        else if (first == CC_SUSTAIN || first == CC_SOSTENUTO || first == CC_SOFT)
            pedals_take(engine, source, number, first, PEDAL_UNHEARD);
        break;
    case MIDI_PROGRAM:
        take_program(engine, source, number, first);
        break;
    case MIDI_PRESSURE:
        gesture.value = first;
        if (!maps_take(engine, (Control){CONTROL_PRESSURE, 0}, gesture))
            expression_press(engine, source, number, first);
        else if (engine->channels[number].pressure_source == source)
            expression_press(engine, source, number, 0);
        break;
    default:
        gesture.value = second << 7 | first;
        if (!maps_take(engine, (Control){CONTROL_BEND, 0}, gesture))
            expression_bend(engine, source, number, gesture.value);
        else if (engine->channels[number].bend_source == source)
            expression_bend(engine, source, number, MIDI_CENTRE);
    }
}
