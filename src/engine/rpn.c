#include "engine/rpn.h"

#include <math.h>

#include "engine/expression.h"
#include "engine/state.h"
#include "engine/values.h"

/* What a parameter is taken to be when only its low byte, or a step, has been sent. */
static const int INITIAL[RPN_COUNT] = {
    [RPN_BEND_RANGE] = 2 << 7,
    [RPN_FINE_TUNING] = MIDI_CENTRE,
    [RPN_COARSE_TUNING] = MIDI_CENTRE,
    [RPN_WHEEL_DEPTH] = 64,
};

void rpn_deselect(Entry *entry)
{
    *entry = (Entry){0};
}

void rpn_reset(Engine *engine)
{
    for (int i = 0; i < MIDI_CHANNELS; i++) {
        for (int rpn = 0; rpn < RPN_COUNT; rpn++)
            engine->channels[i].registered[rpn] = RPN_UNSET;
        engine->channels[i].member_bend_range = RPN_UNSET;
    }
}

static int stepped(Rpn rpn, int value, int step)
{
    if (rpn == RPN_BEND_RANGE) {
        int cents = (int)rpn_bend_cents(value) + step;
        value = cents < 0 ? 0 : cents / 100 << 7 | cents % 100;
    } else {
        value += rpn == RPN_COARSE_TUNING || rpn == RPN_MPE_ZONE ? step * 128 : step;
    }
    return value < 0 ? 0 : value > MIDI_MAX_14_BIT ? MIDI_MAX_14_BIT : value;
}

/* The two halves pair up in either order; a high byte without a partner clears the low one. */
static int entered(Entry *entry, Rpn rpn, int before, int control, int value)
{
    if (control == CC_INCREMENT || control == CC_DECREMENT)
        return stepped(rpn, before, control == CC_INCREMENT ? 1 : -1);
    Half half = control == CC_DATA ? HALF_HIGH : HALF_LOW;
    bool pairs = entry->waiting != HALF_NONE && entry->waiting != half;
    entry->waiting = pairs ? HALF_NONE : half;
    if (half == HALF_LOW)
        return (before & ~127) | value;
    return value << 7 | (pairs ? before & 127 : 0);
}

static void configure_zone(Engine *engine, int number, int members)
{
    if (number != 0 && number != MIDI_CHANNELS - 1)
        return;
    Channel *manager = &engine->channels[number];
    manager->registered[RPN_BEND_RANGE] = manager->member_bend_range = RPN_UNSET;
    channels_set_zone(engine, number == 0 ? MPE_LOWER : MPE_UPPER, members);
    expression_rebend(engine, manager->reach);
}

static void take_registered(Engine *engine, Entry *entry, int number, int control, int data)
{
    Rpn rpn = entry->number[1];
    Channel *channel = &engine->channels[number], *manager = &engine->channels[channel->manager];
    int *value = rpn == RPN_BEND_RANGE && manager != channel ? &manager->member_bend_range
                                                             : &channel->registered[rpn];
    *value = entered(entry, rpn, *value == RPN_UNSET ? INITIAL[rpn] : *value, control, data);
    if (rpn == RPN_BEND_RANGE) {
        expression_rebend(engine, manager->reach);
    } else if (rpn == RPN_FINE_TUNING) {
        tuning_move_notes(engine, channel->reach);
    } else if (rpn == RPN_WHEEL_DEPTH) {
        float cents = fminf(*value * (100.0f / 128), PARAMS[P_VIBRATO_WHEEL].max);
        FOR_EACH_BIT (slot, channel->slots)
            values_set(engine, slot, P_VIBRATO_WHEEL, cents, DEFAULT_SMOOTH_SECONDS);
    } else if (rpn == RPN_MPE_ZONE && control != CC_DATA_LOW) {
        configure_zone(engine, number, *value >> 7);
    }
}

static void select_half(Entry *entry, int control, int value)
{
    Selection selection = control >= CC_RPN_LOW ? SELECTED_RPN : SELECTED_NRPN;
    if (selection != entry->selection)
        *entry = (Entry){.selection = selection, .number = {127, 127}};
    entry->number[control == CC_RPN_LOW || control == CC_NRPN_LOW] = value;
    entry->waiting = HALF_NONE;
}

void rpn_take(Engine *engine, int source, int channel, int control, int value)
{
    Entry *entry = &engine->inputs.sources[source].senders[channel].entry;
    int number = entry->number[0] << 7 | entry->number[1];
    if (control >= CC_NRPN_LOW) {
        select_half(entry, control, value);
    } else if (entry->selection == SELECTED_RPN && number < RPN_COUNT) {
        take_registered(engine, entry, channel, control, value);
    } else if (entry->selection == SELECTED_NRPN && number != MIDI_MAX_14_BIT) {
        Gesture gesture = {source, channel, GESTURE_STEP, control == CC_INCREMENT ? 1 : -1};
        if (control < CC_INCREMENT)
            gesture = (Gesture){source, channel,
                                control == CC_DATA ? GESTURE_HIGH_BYTE : GESTURE_LOW_BYTE, value};
        maps_take(engine, (Control){CONTROL_NRPN, number}, gesture);
    }
}
