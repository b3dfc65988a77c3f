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

static void enter_state(Voices *voices, Voice *voice, VoiceState state)
{
    Link *list = &voices->by_state[state], *place = list->previous;
    while (state == VOICE_PEDALLED && place != list &&
           LIST_ITEM(Voice, place, by_state)->press > voice->press)
        place = place->previous;
    list_insert_after(place, &voice->by_state);
    voice->state = state;
    voices->fingered[voice->note] += state == VOICE_FINGERED;
}

static void leave_state(Voices *voices, Voice *voice)
{
    list_remove(&voice->by_state);
    voices->fingered[voice->note] -= voice->state == VOICE_FINGERED;
}

static void attach(Engine *engine, Voice *voice, Key *key, int note)
{
    Voices *voices = &engine->voices;
    voice->key = key;
    voice->press = key->press;
    voice->note = note;
    voice->tuned = (float)tuning_pitch(engine, key->channel, note);
    voice->retune = 0;
    list_append(&key->voices, &voice->of_key);
    list_append(&voices->by_age, &voice->by_age);
    list_append(&voices->by_note[note], &voice->by_note);
    enter_state(voices, voice, key->finger ? VOICE_FINGERED : VOICE_PEDALLED);
    voices->count++;
    engine->slots[voice->slot].voice = voice;
    engine->stats.notes++;
}

void voices_remove(Engine *engine, Voice *voice)
{
    list_remove(&voice->of_key);
    list_remove(&voice->by_age);
    list_remove(&voice->by_note);
    leave_state(&engine->voices, voice);
    engine->voices.count--;
    if (engine->slots[voice->slot].voice == voice)
        engine->slots[voice->slot].voice = NULL;
    keys_collect(&engine->keys, voice->key);
}

void voices_fade(Engine *engine, Voice *voice)
{
    synth_fade(engine->synth, voice_id(&engine->voices, voice));
    voices_remove(engine, voice);
}

void voices_trim(Engine *engine)
{
    while (engine->voices.count > engine->live.voices)
        voices_fade(engine, steal_victim(&engine->voices, engine->synth, engine->live.steal));
}

Voice *voices_start(Engine *engine, Key *key, int note, const Note *sound)
{
    if (engine->voices.count >= engine->live.voices) {
        if (engine->live.steal == STEAL_NONE)
            return NULL;
        voices_fade(engine, steal_victim(&engine->voices, engine->synth, engine->live.steal));
        engine->stats.steals++;
    }
    Voice *voice = &engine->voices.pool[synth_start(engine->synth, sound, engine_frame(engine))];
    voice->slot = sound->part;
    attach(engine, voice, key, note);
    return voice;
}

void voices_restrike(Engine *engine, Voice *voice, Key *key, int note, const Note *sound,
                     Strike strike)
{
    voices_remove(engine, voice);
    attach(engine, voice, key, note);
    synth_restrike(engine->synth, voice_id(&engine->voices, voice), sound, strike,
                   engine_frame(engine));
}

void voices_release(Engine *engine, Voice *voice)
{
    if (voice->state == VOICE_RELEASED)
        return;
    leave_state(&engine->voices, voice);
    enter_state(&engine->voices, voice, VOICE_RELEASED);
    VoiceId id = voice_id(&engine->voices, voice);
    synth_stretch_release(engine->synth, id, engine->channels[voice->key->channel].release_stretch);
    synth_release(engine->synth, id, voice->key->release_velocity, engine_frame(engine));
}

void voices_follow_key(Engine *engine, Voice *voice)
{
    if (!key_is_down(voice->key)) {
        voices_release(engine, voice);
    } else if (voice->state == VOICE_FINGERED && !voice->key->finger) {
        leave_state(&engine->voices, voice);
        enter_state(&engine->voices, voice, VOICE_PEDALLED);
    }
}
