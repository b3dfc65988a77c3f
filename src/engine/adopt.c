#include "engine/adopt.h"

#include <math.h>
#include <string.h>

#include "engine/patches.h"
#include "engine/play.h"
#include "engine/state.h"
#include "engine/values.h"

/* Sets each value of the scope in which the two differ; with no `before`, all of them. */
static void take_changes(Engine *engine, int slot, Scope scope, const void *before,
                         const void *after)
{
    for (ParamId id = SOUND_PARAM_COUNT; PARAMS[id].scope <= scope; id++) {
        if (PARAMS[id].scope != scope || (before && param_same(before, after, id)))
            continue;
        Value value;
        param_get(after, id, &value);
        values_put(engine, slot, id, &value);
    }
}

static void add_part(Engine *engine, int index, uint32_t just_freed)
{
    /* A slot that was freed just now still has its last part's tails in it. */
    uint32_t unused = ((1u << engine->reserved_slots) - 1) & ~engine->used_slots;
    int slot = __builtin_ctz(unused & ~just_freed ? unused & ~just_freed : unused);
    engine->slot_of[index] = slot;
    engine->used_slots |= 1u << slot;
    engine->slots[slot] = (Slot){.index = index, .pitch = NAN};
    patches_load_start_up(engine, slot);
    take_changes(engine, slot, SCOPE_PART, NULL, &engine->settings->parts[index]);
}

static void keep_part(Engine *engine, int slot, const Part *before)
{
    const Part *after = &engine->settings->parts[engine->slots[slot].index];
    take_changes(engine, slot, SCOPE_PART, before, after);
    /* Whoever edits the start-up sound wants to hear it, whatever has been chosen since. */
    bool called_back =
        engine->slots[slot].origin != ORIGIN_START_UP && before->adjustments != after->adjustments;
    patches_follow_settings(engine, slot, called_back || !param_same(before, after, P_PART_PATCH));
}

static void take_parts(Engine *engine, const Settings *old)
{
    const Settings *settings = engine->settings;
    uint32_t freed = 0, added = (1u << settings->part_count) - 1;
    FOR_EACH_BIT (slot, engine->used_slots) {
        const Part *before = &old->parts[engine->slots[slot].index];
        int index = settings_find_part(settings, before->name);
        if (index < 0 || !(added >> index & 1)) {
            play_retire(engine, slot);
            freed |= 1u << slot;
            continue;
        }
        added &= ~(1u << index);
        engine->slots[slot].index = index;
        engine->slot_of[index] = slot;
        keep_part(engine, slot, before);
    }
    engine->used_slots &= ~freed;
    if (settings->part_count > engine->reserved_slots)
        engine->reserved_slots = settings->part_count;
    FOR_EACH_BIT (index, added)
        add_part(engine, index, freed);
    if (freed)
        channels_route(engine);
}

static void take_scale(Engine *engine, const double *before, const double *after)
{
    bool changed = false;
    for (int note = 0; note < KEY_COUNT; note++)
        changed |= before[note] != after[note] && !(isnan(before[note]) && isnan(after[note]));
    if (!changed)
        return;
    memcpy(engine->live.key_pitch, after, sizeof engine->live.key_pitch);
    tuning_move_notes(engine, ALL_CHANNELS);
}

void adopt_first(Engine *engine, const Settings *settings)
{
    engine->settings = settings;
    engine->reserved_slots = settings->part_count;
    maps_bind(engine, NULL);
    take_changes(engine, 0, SCOPE_GLOBAL, NULL, settings);
    tuning_reset(engine);
    for (int index = 0; index < settings->part_count; index++)
        add_part(engine, index, 0);
    engine->stats.patch_changes = 0;
}

bool engine_reserve(Engine *engine, const Settings *settings)
{
    return mixer_reserve(engine->mixer, settings->part_count);
}

const Settings *engine_adopt(Engine *engine, const Settings *settings)
{
    const Settings *old = engine->settings;
    engine->settings = settings;
    maps_bind(engine, old);
    take_scale(engine, old->key_pitch, settings->key_pitch);
    take_changes(engine, 0, SCOPE_GLOBAL, old, settings);
    take_parts(engine, old);
    return old;
}
