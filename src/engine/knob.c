#include "engine/knob.h"

#include <math.h>
#include <stdlib.h>

#include "engine/patches.h"
#include "engine/state.h"
#include "engine/values.h"

/* A knob this near to its value has reached it: one 7-bit step. */
static const double NEAR = 1.01 / 127;

/* The raw values at positions 0, one half and 1. */
typedef struct {
    double low, middle, high;
} Span;

static Span span_of(const Map *map)
{
    Span span = {map->travel.low + map->jitter, 0, map->travel.high - map->jitter};
    span.middle = (span.low + span.high) / 2;
    if (map->target.action == ACTION_SET && PARAMS[map->target.param].centred &&
        span.high - span.low > 1)
        span.middle = ceil(span.middle);
    return span;
}

static double position_of(const Map *map, int raw)
{
    Span span = span_of(map);
    if (raw <= span.low || raw >= span.high)
        return raw > span.low;
    double half = raw < span.middle ? span.middle - span.low : span.high - span.middle;
    return 0.5 + 0.5 * (raw - span.middle) / half;
}

static double position_for(const Map *map, float value)
{
    return taper_position(&map->taper, map->from, map->to, value);
}

int knob_raw_for(const Map *map, float value)
{
    double position = position_for(map, value);
    if (map->button != BUTTON_OFF)
        return position >= 0.5 ? map->travel.high : map->travel.low;
    Span span = span_of(map);
    double half = position < 0.5 ? span.middle - span.low : span.high - span.middle;
    return (int)lround(span.middle + (2 * position - 1) * half);
}

/* A range may end on a word, such as `off`, that lies outside the numbers: the gap is skipped. */
static float value_at(const Map *map, double position)
{
    const Param *param = &PARAMS[map->target.param];
    float value = (float)taper_value(&map->taper, map->from, map->to, position);
    if (param->type != TYPE_NUMBER)
        value = roundf(value);
    if (param->word && value == param->word_value)
        return value;
    return value < param->min ? param->min : value > param->max ? param->max : value;
}

uint32_t knob_slots(const Engine *engine, const Map *map, int channel)
{
    if (map->target.action == ACTION_SET && PARAMS[map->target.param].scope == SCOPE_GLOBAL)
        return 1;
    if (map->target.part == EVERY_PART)
        return engine->channels[channel].slots;
    return 1u << engine->slot_of[map->target.part];
}

static void place(Engine *engine, const Map *map, Knob *knob, int slot, double position)
{
    ParamId id = map->target.param;
    knob->position = position;
    knob->value = value_at(map, position);
    knob->placed = true;
    if (knob->value != values_number(engine, slot, id))
        values_set(engine, slot, id, knob->value, map->smooth);
    if (id == P_PART_WHEEL)
        engine->slots[slot].wheel_source = knob->source;
    if (id == P_PART_EXPRESSION)
        engine->slots[slot].expression_source = knob->source;
}

/* Where a value lies along the taper. The knob knows that best if it put the value there. */
static double position_now(const Map *map, const Knob *knob, float value)
{
    return knob->placed && knob->value == value ? knob->position : position_for(map, value);
}

/* Where a knob that moved from `from` to `to` puts a value that is at `at`; NAN leaves it. Nothing
 * is armed or disarmed: a knob has its value whenever the two agree. */
static double take_over(const Map *map, const Knob *before, float value, double to)
{
    double at = position_now(map, before, value);
    double from = before->heard ? position_of(map, before->raw) : to;
    if (value == value_at(map, from) ||
        (at >= fmin(from, to) - NEAR && at <= fmax(from, to) + NEAR))
        return to;
    if (map->takeover == TAKEOVER_PICKUP || to == from)
        return NAN;
    return to > from ? 1 - (1 - at) * (1 - to) / (1 - from) : at * to / from;
}

static void slide(Engine *engine, const Map *map, Knob *knob, int channel, int raw)
{
    double to = position_of(map, raw);
    if (knob->heard && abs(raw - knob->raw) <= map->jitter && map->jitter > 0 && to > 0 && to < 1)
        return;
    const Knob before = *knob;
    FOR_EACH_BIT (slot, knob_slots(engine, map, channel)) {
        double position = to;
        if (map->takeover != TAKEOVER_JUMP)
            position = take_over(map, &before, values_number(engine, slot, map->target.param), to);
        if (!isnan(position))
            place(engine, map, knob, slot, position);
    }
    knob->raw = (int16_t)raw;
    knob->heard = true;
}

static void act(Engine *engine, const Map *map, int channel, int steps)
{
    if (map->target.action == ACTION_PANIC) {
        engine_panic(engine);
        return;
    }
    FOR_EACH_BIT (slot, knob_slots(engine, map, channel))
        if (map->target.part != EVERY_PART || engine->live.parts[slot].programs)
            patches_step(engine, slot, map->target.action == ACTION_NEXT_PATCH ? steps : -steps);
}

static void turn(Engine *engine, const Map *map, Knob *knob, int channel, int steps)
{
    if (steps == 0)
        return;
    if (map->target.action != ACTION_SET) {
        act(engine, map, channel, steps);
        return;
    }
    /* No click is wasted on a target that has fewer values than the encoder has steps. */
    double whole = map->steps;
    if (PARAMS[map->target.param].type != TYPE_NUMBER)
        whole = fmin(whole, fmax(fabsf(map->to - map->from), 1));
    const Knob before = *knob;
    FOR_EACH_BIT (slot, knob_slots(engine, map, channel)) {
        double at = position_now(map, &before, values_number(engine, slot, map->target.param));
        double to = at + steps / whole;
        place(engine, map, knob, slot, to < 1e-9 ? 0 : to > 1 - 1e-9 ? 1 : to);
    }
}

static int encoder_steps(Encoder encoder, int value)
{
    if (encoder == ENCODER_OFFSET)
        return value - 64;
    return value < 64 ? value : encoder == ENCODER_TWOS ? value - 128 : 64 - value;
}

static bool is_pressed(const Map *map, int raw)
{
    return map->source.kind == CONTROL_NOTE ? raw > 0 : position_of(map, raw) >= 0.5;
}

/* Some buttons send nothing on the way up, so the top value is a press even when it repeats. */
static void push(Engine *engine, const Map *map, Knob *knob, int channel, int raw)
{
    bool down = is_pressed(map, raw), was_down = knob->heard && is_pressed(map, knob->raw);
    bool pressed = down && (!was_down || (raw == knob->raw && position_of(map, raw) == 1));
    knob->raw = (int16_t)raw;
    knob->heard = true;
    if (map->target.action != ACTION_SET) {
        if (pressed)
            act(engine, map, channel, 1);
        return;
    }
    uint32_t slots = knob_slots(engine, map, channel);
    if (map->button == BUTTON_TOGGLE) {
        if (!pressed || !slots)
            return;
        down =
            position_for(map, values_number(engine, next_bit(slots, -1), map->target.param)) < 0.5;
    }
    FOR_EACH_BIT (slot, slots)
        place(engine, map, knob, slot, down);
}

/* A guess at the value until the low byte comes, if it does. In a slow sweep of pairs it is the
 * nearest, so the sweep never turns back; otherwise 0, 64 and 127 are bottom, centre and top. */
static int guess_low_byte(const Knob *knob, int high)
{
    if (knob->paired && abs(high - knob->high) <= 1)
        return high == knob->high ? knob->low : high > knob->high ? 0 : 127;
    return high > 64 ? (high - 64) * 127 / 63 : 0;
}

/* The value that a gesture completes, or -1. */
static int assemble(const Map *map, Knob *knob, Gesture gesture, bool is_button)
{
    if (gesture.kind == GESTURE_VALUE)
        return gesture.value;
    if (gesture.kind == GESTURE_LOW_BYTE) {
        knob->low = gesture.value;
        knob->paired = true;
        if (map->byte_order == LOW_BYTE_FIRST || !knob->heard || is_button)
            return -1;
    } else {
        if (map->byte_order == HIGH_BYTE_FIRST || !knob->paired)
            knob->low = guess_low_byte(knob, gesture.value);
        knob->high = gesture.value;
        knob->paired = false;
    }
    return knob->high << 7 | knob->low;
}

void knob_take(Engine *engine, const Map *map, Knob *knob, Gesture gesture)
{
    if (map->target.action == ACTION_NONE)
        return;
    if (knob->source != gesture.source)
        *knob = (Knob){.source = gesture.source};
    if (gesture.kind == GESTURE_STEP) {
        turn(engine, map, knob, gesture.channel, gesture.value);
    } else if (map->encoder != ENCODER_OFF) {
        if (gesture.kind != GESTURE_LOW_BYTE)
            turn(engine, map, knob, gesture.channel, encoder_steps(map->encoder, gesture.value));
    } else {
        bool is_button = map->button != BUTTON_OFF || map->target.action != ACTION_SET;
        int raw = assemble(map, knob, gesture, is_button);
        if (raw >= 0)
            (is_button ? push : slide)(engine, map, knob, gesture.channel, raw);
    }
}

void knob_rest(Engine *engine, const Map *map, Knob *knob, int channel)
{
    ControlKind kind = map->source.kind;
    bool sprung = map->button == BUTTON_OFF
                      ? kind == CONTROL_BEND || kind == CONTROL_PRESSURE || kind == CONTROL_NOTE
                      : map->button == BUTTON_MOMENTARY;
    int rest = kind == CONTROL_BEND && map->button == BUTTON_OFF ? MIDI_CENTRE : 0;
    if (sprung && knob->heard && knob->raw != rest)
        knob_take(engine, map, knob, (Gesture){knob->source, channel, GESTURE_VALUE, rest});
    *knob = (Knob){0};
}
