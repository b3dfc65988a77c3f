#include "engine/voices.h"

#include "engine/state.h"
#include "engine/steal.h"

void voices_init(Voices *voices)
{
    list_init(&voices->by_age);
    for (int state = 0; state < VOICE_STATES; state++)
        list_init(&voices->by_state[state]);
    for (int note = 0; note < KEY_COUNT; note++)
        list_init(&voices->by_note[note]);
}

static void enter_state(Voices *voices, Claim *claim, VoiceState state)
{
    Link *list = &voices->by_state[state], *place = list->previous;
    while (state == VOICE_PEDALLED && place != list &&
           LIST_ITEM(Claim, place, by_state)->press > claim->press)
        place = place->previous;
    list_insert_after(place, &claim->by_state);
    claim->state = state;
    voices->fingered[claim->note] += state == VOICE_FINGERED;
}

static void leave_state(Voices *voices, Claim *claim)
{
    list_remove(&claim->by_state);
    voices->fingered[claim->note] -= claim->state == VOICE_FINGERED;
}

static void attach(Engine *engine, Claim *claim, Key *key, int note)
{
    Voices *voices = &engine->voices;
    claim->key = key;
    claim->press = key->press;
    claim->note = note;
    claim->tuned = (float)tuning_pitch(engine, key->channel, note);
    claim->retune = 0;
    list_append(&key->voices, &claim->of_key);
    list_append(&voices->by_age, &claim->by_age);
    list_append(&voices->by_note[note], &claim->by_note);
    enter_state(voices, claim, key->finger ? VOICE_FINGERED : VOICE_PEDALLED);
    voices->count++;
    engine->slots[claim->slot].claim = claim;
    engine->stats.notes++;
}

void voices_remove(Engine *engine, Claim *claim)
{
    list_remove(&claim->of_key);
    list_remove(&claim->by_age);
    list_remove(&claim->by_note);
    leave_state(&engine->voices, claim);
    engine->voices.count--;
    if (engine->slots[claim->slot].claim == claim)
        engine->slots[claim->slot].claim = NULL;
    keys_collect(&engine->keys, claim->key);
}

void voices_fade(Engine *engine, Claim *claim)
{
    synth_fade(engine->synth, voice_id(&engine->voices, claim));
    voices_remove(engine, claim);
}

void voices_trim(Engine *engine)
{
    while (engine->voices.count > engine->live.voices)
        voices_fade(engine, steal_victim(&engine->voices, engine->synth, engine->live.steal));
}

Claim *voices_start(Engine *engine, Key *key, int note, const Note *sound)
{
    if (engine->voices.count >= engine->live.voices) {
        if (engine->live.steal == STEAL_NONE)
            return NULL;
        voices_fade(engine, steal_victim(&engine->voices, engine->synth, engine->live.steal));
        engine->stats.steals++;
    }
    Claim *claim = &engine->voices.pool[synth_start(engine->synth, sound, engine_frame(engine))];
    claim->slot = sound->part;
    attach(engine, claim, key, note);
    return claim;
}

void voices_restrike(Engine *engine, Claim *claim, Key *key, int note, const Note *sound,
                     Strike strike)
{
    voices_remove(engine, claim);
    attach(engine, claim, key, note);
    synth_restrike(engine->synth, voice_id(&engine->voices, claim), sound, strike,
                   engine_frame(engine));
}

void voices_release(Engine *engine, Claim *claim)
{
    if (claim->state == VOICE_RELEASED)
        return;
    leave_state(&engine->voices, claim);
    enter_state(&engine->voices, claim, VOICE_RELEASED);
    VoiceId id = voice_id(&engine->voices, claim);
    synth_stretch_release(engine->synth, id, engine->channels[claim->key->channel].release_stretch);
    synth_release(engine->synth, id, claim->key->release_velocity, engine_frame(engine));
}

void voices_follow_key(Engine *engine, Claim *claim)
{
    if (!key_is_down(claim->key)) {
        voices_release(engine, claim);
    } else if (claim->state == VOICE_FINGERED && !claim->key->finger) {
        leave_state(&engine->voices, claim);
        enter_state(&engine->voices, claim, VOICE_PEDALLED);
    }
}
