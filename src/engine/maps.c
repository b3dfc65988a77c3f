#include "engine/maps.h"

#include <string.h>

#include "engine/state.h"
#include "model/pattern.h"

static const struct {
    MidiController control;
    ParamId target;
} DEFAULTS[DEFAULT_MAP_COUNT] = {
    {CC_WHEEL, P_PART_WHEEL},
    {CC_VOLUME, P_PART_VOLUME},
    {CC_PAN, P_PART_PAN},
    {CC_EXPRESSION, P_PART_EXPRESSION},
    {CC_RESONANCE, P_PART_RESONANCE},
    {CC_RELEASE, P_PART_RELEASE},
    {CC_ATTACK, P_PART_ATTACK},
    {CC_BRIGHTNESS, P_PART_BRIGHTNESS},
    {CC_DECAY, P_PART_DECAY},
};

void maps_init(Maps *maps)
{
    memset(maps->default_of, NO_MAP, sizeof maps->default_of);
    for (int i = 0; i < DEFAULT_MAP_COUNT; i++) {
        Map *map = &maps->defaults[i];
        param_reset(map, SCOPE_MAP);
        map_aim(map, (Control){CONTROL_CC, DEFAULTS[i].control},
                (Target){ACTION_SET, DEFAULTS[i].target, EVERY_PART});
        maps->default_of[DEFAULTS[i].control] = (int8_t)i;
    }
}

static bool same_knob(const Map *one, const Map *other)
{
    return one->source.kind == other->source.kind && one->source.number == other->source.number &&
           one->target.param == other->target.param && one->channels == other->channels &&
           strcmp(one->device, other->device) == 0;
}

void maps_bind(Engine *engine, const Settings *old)
{
    Maps *maps = &engine->maps;
    memset(maps->first, NO_MAP, sizeof maps->first);
    for (int i = engine->settings->map_count - 1; i >= 0; i--) {
        const Map *map = &engine->settings->maps[i];
        Binding *binding = &maps->bindings[i];
        if (!old || i >= old->map_count || !same_knob(map, &old->maps[i]))
            *binding = (Binding){.shown = -1, .channel = -1};
        for (int channel = 0; channel < MIDI_CHANNELS; channel++)
            binding->knobs[channel].placed = false; /* the taper may be another */
        int16_t *first = &maps->first[map->source.kind][map->source.number & 127];
        binding->next = *first;
        *first = (int16_t)i;
    }
    feedback_bind(engine);
}

uint64_t maps_devices(Engine *engine, int index, uint64_t sources)
{
    const char *patterns = engine->settings->maps[index].device;
    Binding *binding = &engine->maps.bindings[index];
    if (!*patterns)
        return sources;
    FOR_EACH_BIT (source, sources & ~binding->checked)
        if (patterns_match(patterns, engine->inputs.names[source], true))
            binding->matched |= 1ull << source;
    binding->checked |= sources;
    return sources & binding->matched;
}

void maps_meet_source(Engine *engine, int source)
{
    for (int i = 0; i < engine->settings->map_count; i++) {
        Binding *binding = &engine->maps.bindings[i];
        binding->checked &= ~(1ull << source);
        binding->matched &= ~(1ull << source);
        if (engine->settings->maps[i].feedback && maps_devices(engine, i, 1ull << source))
            binding->shown = -1;
    }
    feedback_note_all(engine);
}

bool maps_take(Engine *engine, Control control, Gesture gesture)
{
    Maps *maps = &engine->maps;
    bool taken = false;
    for (int i = maps->first[control.kind][control.number & 127]; i != NO_MAP;
         i = maps->bindings[i].next) {
        const Map *map = &engine->settings->maps[i];
        if (map->source.number != control.number || !(map->channels >> gesture.channel & 1) ||
            !maps_devices(engine, i, 1ull << gesture.source))
            continue;
        taken = true;
        knob_take(engine, map, &maps->bindings[i].knobs[gesture.channel], gesture);
        if (map->feedback)
            feedback_note_gesture(engine, i, gesture.channel);
    }
    return taken;
}

bool maps_take_control(Engine *engine, int number, Gesture gesture)
{
    bool taken = maps_take(engine, (Control){CONTROL_CC, number}, gesture);
    gesture.kind = GESTURE_HIGH_BYTE;
    taken |= maps_take(engine, (Control){CONTROL_CC14, number}, gesture);
    gesture.kind = GESTURE_LOW_BYTE;
    if (number >= CC_LOW_BYTE)
        taken |= maps_take(engine, (Control){CONTROL_CC14, number - CC_LOW_BYTE}, gesture);
    return taken;
}

void maps_take_default(Engine *engine, int source, int channel, int number, int value)
{
    Knob knob = {0};
    if (engine->maps.default_of[number] != NO_MAP)
        knob_take(engine, &engine->maps.defaults[engine->maps.default_of[number]], &knob,
                  (Gesture){source, channel, GESTURE_VALUE, value});
}

void maps_rest(Engine *engine, uint64_t sources, uint32_t channels)
{
    for (int i = 0; i < engine->settings->map_count; i++) {
        FOR_EACH_BIT (channel, channels) {
            Knob *knob = &engine->maps.bindings[i].knobs[channel];
            if (knob->heard && sources >> knob->source & 1)
                knob_rest(engine, &engine->settings->maps[i], knob, channel);
        }
    }
}
