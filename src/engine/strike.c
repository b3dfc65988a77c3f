#include "engine/strike.h"

#include <math.h>

#include "engine/expression.h"
#include "engine/state.h"

/* For a glide that CC 65 or CC 84 asks for, when neither the patch nor CC 5 gives a time. */
static const float DEFAULT_GLIDE_SECONDS = 0.1f;

/* The note that a key plays in this slot, or NO_NOTE if that is off the keyboard or untuned. */
static int transposed(const Engine *engine, int slot, int note)
{
    if (note == NO_NOTE)
        return NO_NOTE;
    note += engine->live.parts[slot].transpose;
    return note >= 0 && note < KEY_COUNT && !isnan(engine->live.key_pitch[note]) ? note : NO_NOTE;
}

static float pitch_of(const Engine *engine, int channel, int note)
{
    return (float)(tuning_pitch(engine, channel, note) + tuning_shift(engine, channel));
}

bool strike_overlaps(const Engine *engine, int slot, const Key *key)
{
    FOR_EACH_ITEM (Key, other, &engine->keys.held, held)
        if (other != key && other->finger && other->parts >> slot & 1 &&
            key_is_arpeggio(other) == key_is_arpeggio(key))
            return true;
    return false;
}

static float glide_seconds(const Engine *engine, int slot, const Key *key, bool asked, bool joined)
{
    const Slot *part = &engine->slots[slot];
    const float *sound = engine_sound(engine, slot);
    float seconds = sound[P_VOICE_GLIDE];
    if (!asked) {
        if (part->glide_switch == GLIDE_OFF || (part->glide_switch != GLIDE_ON && seconds == 0))
            return 0;
        if (sound[P_VOICE_GLIDE_MODE] == GLIDE_OVERLAP && !joined &&
            !strike_overlaps(engine, slot, key))
            return 0;
    }
    if (!isnan(part->glide_seconds))
        return part->glide_seconds;
    return seconds > 0 ? seconds : DEFAULT_GLIDE_SECONDS;
}

/* Plays the key on `voice`, or on a new one if that is NULL. */
static void sound_key(Engine *engine, int slot, Key *key, Claim *claim, Strike strike,
                      int from_note)
{
    Slot *part = &engine->slots[slot];
    int note = transposed(engine, slot, key->note), from = transposed(engine, slot, from_note);
    Note sound = {.part = slot, .velocity = key->velocity};
    sound.pitch = sound.glide_from = pitch_of(engine, key->channel, note);
    expression_of(engine, slot, key, sound.expression);
    sound.glide_seconds =
        glide_seconds(engine, slot, key, from != NO_NOTE, strike != STRIKE_DETACHED);
    if (from != NO_NOTE)
        sound.glide_from = pitch_of(engine, key->channel, from);
    else if (isnan(part->pitch))
        sound.glide_seconds = 0;
    else if (sound.glide_seconds > 0)
        sound.glide_from = part->claim
                               ? synth_pitch(engine->synth, voice_id(&engine->voices, part->claim))
                               : part->pitch;
    part->pitch = sound.pitch;
    if (claim)
        voices_restrike(engine, claim, key, note, &sound, strike);
    else
        voices_start(engine, key, note, &sound);
}

/* The key's voice in this slot, if it has the present patch and transposition. */
static Claim *own_voice(const Engine *engine, int slot, const Key *key)
{
    FOR_EACH_ITEM (Claim, claim, &key->voices, of_key)
        if (claim->slot == slot && claim->note == transposed(engine, slot, key->note) &&
            synth_is_current(engine->synth, voice_id(&engine->voices, claim)))
            return claim;
    return NULL;
}

static void strike_poly(Engine *engine, int slot, Key *key, int from_note)
{
    if (from_note != NO_NOTE) {
        const Key *from = keys_find(&engine->keys, key->source, key->channel, from_note);
        Claim *claim = from ? own_voice(engine, slot, from) : NULL;
        bool taken_over = claim && claim->state != VOICE_RELEASED;
        sound_key(engine, slot, key, taken_over ? claim : NULL, STRIKE_TIED, from_note);
        return;
    }
    Claim *claim = own_voice(engine, slot, key);
    bool overlapped = claim && claim->state != VOICE_RELEASED && strike_overlaps(engine, slot, key);
    sound_key(engine, slot, key, claim, overlapped ? STRIKE_OVERLAPPED : STRIKE_DETACHED, NO_NOTE);
}

/* Whether `key`, pressed after `best`, takes the line from it. Fingers come before pedals, and a
 * pedal keeps the note that it caught. */
static bool outranks(const Slot *part, Priority priority, const Key *key, const Key *best)
{
    if (key->finger != best->finger)
        return key->finger;
    if (!key->finger && (key->press == part->line_press || best->press == part->line_press))
        return key->press == part->line_press;
    return priority == PRIORITY_LOW    ? key->note <= best->note
           : priority == PRIORITY_HIGH ? key->note >= best->note
                                       : true;
}

static void follow_line(Engine *engine, int slot, const Key *pressed, int from_note)
{
    Slot *part = &engine->slots[slot];
    const float *sound = engine_sound(engine, slot);
    Key *best = NULL;
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held)
        if (key->parts >> slot & 1 && key_is_down(key) &&
            key_is_arpeggio(key) == part->arpeggiated &&
            transposed(engine, slot, key->note) != NO_NOTE &&
            (!best || outranks(part, (Priority)sound[P_VOICE_PRIORITY], key, best)))
            best = key;
    uint64_t before = part->line_press;
    part->line_press = best ? best->press : 0;
    Claim *claim = part->claim;
    if (!best && claim)
        voices_follow_key(engine, claim);
    if (!best || best->press == before)
        return;

    /* Going back to an older key is as joined as overlapping a newer one. */
    bool joined = claim && (best != pressed || (claim->key != best && claim->key->finger));
    Strike strike = !joined                              ? STRIKE_DETACHED
                    : sound[P_VOICE_MODE] == MODE_LEGATO ? STRIKE_TIED
                                                         : STRIKE_OVERLAPPED;
    sound_key(engine, slot, best, claim, strike, best == pressed ? from_note : NO_NOTE);
}

void strike_follow_line(Engine *engine, int slot)
{
    if (engine->slots[slot].mono)
        follow_line(engine, slot, NULL, NO_NOTE);
}

void strike_key(Engine *engine, int slot, Key *key, int from_note)
{
    if (engine->slots[slot].mono)
        follow_line(engine, slot, key, from_note);
    else if (transposed(engine, slot, key->note) != NO_NOTE)
        strike_poly(engine, slot, key, from_note);
}
