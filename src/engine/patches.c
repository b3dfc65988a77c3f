#include "engine/patches.h"

#include <math.h>
#include <string.h>

#include "engine/play.h"
#include "engine/state.h"

static void follow_sound(Engine *engine, int slot, bool new_patch)
{
    mixer_set_patch(engine->mixer, slot, synth_patch(engine->synth, slot));
    play_restyle(engine, slot, new_patch);
    feedback_note_all(engine);
}

static void remember(Engine *engine, int slot, const Patch *patch, Origin origin)
{
    Slot *part = &engine->slots[slot];
    engine->live.patches[slot] = *patch;
    part->origin = origin;
    part->glide_switch = GLIDE_BY_PATCH;
    part->glide_seconds = NAN;
    engine->stats.patch_changes++;
}

static void load(Engine *engine, int slot, const Patch *patch, Origin origin)
{
    remember(engine, slot, patch, origin);
    synth_load_patch(engine->synth, slot, &engine->live.patches[slot]);
    follow_sound(engine, slot, true);
}

static const Patch *start_up_patch(const Engine *engine, int slot)
{
    return &engine->settings->patches[engine->slots[slot].index];
}

void patches_load_start_up(Engine *engine, int slot)
{
    load(engine, slot, start_up_patch(engine, slot), ORIGIN_START_UP);
}

static void load_program(Engine *engine, int slot, const Program *program)
{
    engine->slots[slot].program = program->number;
    load(engine, slot, &program->patch, ORIGIN_PROGRAM);
}

/* The first program from this number up, or NULL. */
static const Program *program_from(const Settings *settings, int number)
{
    int low = 0, high = settings->program_count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (settings->programs[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low < settings->program_count ? &settings->programs[low] : NULL;
}

void patches_choose(Engine *engine, uint32_t slots, int bank, int number)
{
    const Program *first = program_from(engine->settings, bank * 128);
    if (first && first->number / 128 == bank)
        number += bank * 128;
    const Program *program = program_from(engine->settings, number);
    if (!program || program->number != number)
        return;
    FOR_EACH_BIT (slot, slots)
        if (engine->live.parts[slot].programs)
            load_program(engine, slot, program);
}

/* The program that is the slot's patch, wherever a reload has moved it; NULL if none is. */
static const Program *present_program(const Engine *engine, int slot)
{
    const Settings *settings = engine->settings;
    const char *name = engine->live.patches[slot].name;
    const Program *program = program_from(settings, engine->slots[slot].program);
    if (program && strcmp(program->patch.name, name) == 0)
        return program;
    for (int i = 0; i < settings->program_count; i++)
        if (strcmp(settings->programs[i].patch.name, name) == 0)
            return &settings->programs[i];
    return NULL;
}

void patches_step(Engine *engine, int slot, int steps)
{
    const Settings *settings = engine->settings;
    int count = settings->program_count;
    if (count == 0 || steps == 0)
        return;
    const Program *present = present_program(engine, slot);
    int from = present ? (int)(present - settings->programs) : steps > 0 ? -1 : 0;
    load_program(engine, slot, &settings->programs[((from + steps) % count + count) % count]);
}

/* Takes the keys in which `patch` differs from the last version of its file. */
static void revise(Engine *engine, int slot, const Patch *patch)
{
    Patch *file = &engine->live.patches[slot], *merged = &engine->scratch;
    /* Padding could only make equal patches seem to differ, which costs time and no more.
     * NOLINTNEXTLINE(bugprone-suspicious-memory-comparison) */
    if (memcmp(file, patch, sizeof *patch) == 0)
        return;
    const Patch *playing = synth_patch(engine->synth, slot);
    *merged = *patch;
    for (ParamId id = 0; id < SOUND_PARAM_COUNT; id++) {
        if (param_is_numeric(id)) {
            if (file->value[id] == patch->value[id])
                merged->value[id] = playing->value[id];
        } else if (param_same(file, patch, id)) {
            Value value;
            param_get(playing, id, &value);
            param_put(merged, id, &value);
        }
    }
    *file = *patch;
    synth_change_patch(engine->synth, slot, merged);
    follow_sound(engine, slot, false);
}

void patches_follow_settings(Engine *engine, int slot, bool repatched)
{
    Slot *part = &engine->slots[slot];
    if (repatched) {
        remember(engine, slot, start_up_patch(engine, slot), ORIGIN_START_UP);
        synth_change_patch(engine->synth, slot, &engine->live.patches[slot]);
        follow_sound(engine, slot, false);
    } else if (part->origin == ORIGIN_START_UP) {
        revise(engine, slot, start_up_patch(engine, slot));
    } else if (part->origin == ORIGIN_PROGRAM) {
        const Program *program = present_program(engine, slot);
        if (program) {
            part->program = program->number;
            revise(engine, slot, &program->patch);
        }
    }
}

void engine_load_patch(Engine *engine, int part, const Patch *patch)
{
    load(engine, engine->slot_of[part], patch, ORIGIN_LOADED);
}

void engine_revise_patch(Engine *engine, int part, const Patch *patch)
{
    int slot = engine->slot_of[part];
    if (engine->slots[slot].origin == ORIGIN_LOADED &&
        strcmp(engine->live.patches[slot].name, patch->name) == 0)
        revise(engine, slot, patch);
}

static void fold(Patch *patch, ParamId id, float factor, float offset)
{
    patch->value[id] =
        fminf(fmaxf(patch->value[id] * factor + offset, PARAMS[id].min), PARAMS[id].max);
}

void engine_copy_patch(const Engine *engine, int part, Patch *patch)
{
    int slot = engine->slot_of[part];
    const Part *values = &engine->live.parts[slot];
    *patch = *synth_patch(engine->synth, slot);
    fold(patch, P_FILTER_CUTOFF, exp2f(values->brightness / 1200), 0);
    fold(patch, P_FILTER_RESONANCE, 1, values->resonance);
    for (int envelope = AMP_ENV; envelope <= FILTER_ENV; envelope++) {
        fold(patch, envelope_param(envelope, P_AMP_ENV_ATTACK), values->attack, 0);
        fold(patch, envelope_param(envelope, P_AMP_ENV_DECAY), values->decay, 0);
        fold(patch, envelope_param(envelope, P_AMP_ENV_RELEASE), values->release, 0);
    }
}

const char *engine_patch_name(const Engine *engine, int part)
{
    return engine->live.patches[engine->slot_of[part]].name;
}
