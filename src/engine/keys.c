#include "engine/keys.h"

#include "engine/state.h"

void keys_init(Keys *keys)
{
    list_init(&keys->held);
    list_init(&keys->unused);
    for (int i = 0; i < MAX_KEYS; i++)
        list_append(&keys->unused, &keys->pool[i].held);
}

Key *keys_find(const Keys *keys, int source, int channel, int note)
{
    Key *key = keys->by_note[channel][note];
    while (key && key->source != source)
        key = key->twin;
    return key;
}

static void unlist(Keys *keys, Key *key)
{
    keys->held_count -= !list_is_empty(&key->held) && !key_is_arpeggio(key);
    list_remove(&key->held);
}

/* Gives up the oldest key that makes no sound. */
static void make_room(Engine *engine)
{
    FOR_EACH_ITEM (Key, key, &engine->keys.held, held) {
        if (list_is_empty(&key->voices) && !key_is_arpeggio(key)) {
            keys_drop(engine, key);
            return;
        }
    }
}

static Key *create(Engine *engine, int source, int channel, int note)
{
    Keys *keys = &engine->keys;
    if (list_is_empty(&keys->unused))
        make_room(engine);
    Key *key = LIST_ITEM(Key, keys->unused.next, held);
    list_remove(&key->held);
    *key = (Key){
        .source = source, .channel = channel, .note = note, .twin = keys->by_note[channel][note]};
    keys->by_note[channel][note] = key;
    list_init(&key->held);
    list_init(&key->voices);
    list_append(&engine->channels[channel].keys, &key->of_channel);
    return key;
}

Key *keys_press(Engine *engine, int source, int channel, int note)
{
    Keys *keys = &engine->keys;
    Key *key = keys_find(keys, source, channel, note);
    if (!key)
        key = create(engine, source, channel, note);
    unlist(keys, key);
    list_append(&keys->held, &key->held);
    keys->held_count += !key_is_arpeggio(key);
    key->press = ++keys->presses;
    key->finger = true;
    key->parts = key->latched = 0;
    key->release_velocity = 64.0f / 127;
    return key;
}

void keys_collect(Keys *keys, Key *key)
{
    if (!list_is_empty(&key->held) || !list_is_empty(&key->voices))
        return;
    Key **place = &keys->by_note[key->channel][key->note];
    while (*place != key)
        place = &(*place)->twin;
    *place = key->twin;
    list_remove(&key->of_channel);
    list_insert_after(&keys->unused, &key->held);
}

/* Such a voice may yet pass to another key without a break, so its release is left to the line. */
static bool waits_for_line(const Engine *engine, const Claim *claim)
{
    return claim->press == engine->slots[claim->slot].line_press && !key_is_down(claim->key) &&
           !key_is_arpeggio(claim->key);
}

uint32_t keys_settle(Engine *engine, Key *key)
{
    uint32_t parts = key->parts;
    FOR_EACH_ITEM (Claim, claim, &key->voices, of_key)
        if (!waits_for_line(engine, claim))
            voices_follow_key(engine, claim);
    if (!key_is_down(key) && !key->latched) {
        key->parts = 0;
        unlist(&engine->keys, key);
        keys_collect(&engine->keys, key);
    }
    return parts;
}

uint32_t keys_lift(Engine *engine, Key *key)
{
    if (!key->finger)
        return 0;
    key->finger = false;
    key->sustained = engine->channels[key->channel].sustain && !key_is_arpeggio(key);
    return keys_settle(engine, key);
}

uint32_t keys_drop(Engine *engine, Key *key)
{
    key->finger = key->sustained = key->sostenuto = false;
    key->latched = 0;
    return keys_settle(engine, key);
}
