#include "engine/feedback.h"

#include <string.h>

#include "engine/state.h"
#include "engine/values.h"

/* An echo is expected for this long, plus two periods. */
enum { ECHO_MILLISECONDS = 50 };

static void mark(uint64_t *words, int index)
{
    words[index / 64] |= 1ull << index % 64;
}

void feedback_bind(Engine *engine)
{
    Outbox *outbox = &engine->outbox;
    memset(outbox->first, NO_MAP, sizeof outbox->first);
    memset(outbox->wanted, 0, sizeof outbox->wanted);
    for (int i = 0; i < engine->settings->map_count; i++) {
        const Map *map = &engine->settings->maps[i];
        if (!map->feedback || map->target.action != ACTION_SET)
            continue;
        engine->maps.bindings[i].next_feedback = outbox->first[map->target.param];
        outbox->first[map->target.param] = (int16_t)i;
        mark(outbox->wanted, i);
    }
    feedback_note_all(engine);
}

void feedback_note_all(Engine *engine)
{
    memcpy(engine->outbox.marked, engine->outbox.wanted, sizeof engine->outbox.marked);
}

void feedback_note_change(Engine *engine, ParamId id)
{
    for (int i = engine->outbox.first[id]; i != NO_MAP; i = engine->maps.bindings[i].next_feedback)
        mark(engine->outbox.marked, i);
}

/* The value to show on this channel, or -1 if the map reaches no part from there. */
static int raw_on(const Engine *engine, const Map *map, int channel)
{
    int slot = next_bit(knob_slots(engine, map, channel), -1);
    return slot < 0 ? -1 : knob_raw_for(map, values_number(engine, slot, map->target.param));
}

void feedback_note_gesture(Engine *engine, int index, int channel)
{
    const Map *map = &engine->settings->maps[index];
    Binding *binding = &engine->maps.bindings[index];
    if (map->target.action != ACTION_SET)
        return;
    binding->channel = (int8_t)channel;
    /* A hand on a fader is not fought. But a toggle's lamp has just followed the finger, not the
     * value, and an encoder's ring knows only what it is told. */
    if (map->button == BUTTON_TOGGLE) {
        binding->shown = -1;
        mark(engine->outbox.marked, index);
    } else if (map->encoder == ENCODER_OFF) {
        binding->shown = (int16_t)raw_on(engine, map, channel);
    }
}

static void add(Outbox *outbox, uint64_t sources, int status, int first, int second)
{
    uint8_t size = (status & 0xf0) == MIDI_PRESSURE ? 2 : 3;
    outbox->messages[outbox->made++] = (Feedback){sources, size, {status, first, second}};
}

static void add_pair(Outbox *outbox, const Map *map, uint64_t sources, int status, int control,
                     int raw)
{
    bool low_first = map->byte_order == LOW_BYTE_FIRST;
    for (int i = 0; i < 2; i++) {
        bool low = (i == 0) == low_first;
        add(outbox, sources, status, control + low * CC_LOW_BYTE, low ? raw & 127 : raw >> 7);
    }
}

static void compose(Outbox *outbox, const Map *map, uint64_t sources, int channel, int raw)
{
    int number = map->source.number, control = MIDI_CONTROL | channel;
    switch (map->source.kind) {
    case CONTROL_CC14:
        add_pair(outbox, map, sources, control, number, raw);
        break;
    case CONTROL_NRPN:
        add(outbox, sources, control, CC_NRPN, number >> 7);
        add(outbox, sources, control, CC_NRPN_LOW, number & 127);
        add_pair(outbox, map, sources, control, CC_DATA, raw);
        break;
    case CONTROL_NOTE:
        add(outbox, sources, MIDI_NOTE_ON | channel, number, raw & 127);
        break;
    case CONTROL_PRESSURE:
        add(outbox, sources, MIDI_PRESSURE | channel, raw & 127, 0);
        break;
    case CONTROL_BEND:
        add(outbox, sources, MIDI_BEND | channel, raw & 127, raw >> 7);
        break;
    default:
        add(outbox, sources, control, number, raw & 127);
    }
}

/* It goes out on the channel where the knob was last heard, or else the first that has a part. */
static void show(Engine *engine, int index)
{
    const Map *map = &engine->settings->maps[index];
    Binding *binding = &engine->maps.bindings[index];
    uint64_t sources = maps_devices(engine, index, EVERY_SOURCE);
    FOR_EACH_BIT (channel, binding->channel < 0 ? map->channels : 1 << binding->channel) {
        int raw = raw_on(engine, map, channel);
        if (raw < 0)
            continue;
        if (raw != binding->shown && sources)
            compose(&engine->outbox, map, sources, channel, raw);
        binding->shown = (int16_t)raw;
        return;
    }
}

static void expect_echo(Engine *engine, const Feedback *message)
{
    /* An NRPN selection does no harm when it returns, and a real one must not be lost. */
    bool selects = (message->bytes[0] & 0xf0) == MIDI_CONTROL &&
                   (message->bytes[1] == CC_NRPN || message->bytes[1] == CC_NRPN_LOW);
    if (selects)
        return;
    Outbox *outbox = &engine->outbox;
    if (outbox->next_echo - outbox->oldest_echo == ECHO_MEMORY)
        outbox->oldest_echo++;
    uint64_t frames = engine->rate * ECHO_MILLISECONDS / 1000 + 2ull * engine->period;
    outbox->echoes[outbox->next_echo++ % ECHO_MEMORY] = (Echo){*message, engine->now + frames};
}

bool engine_take_feedback(Engine *engine, Feedback *feedback)
{
    Outbox *outbox = &engine->outbox;
    if (outbox->taken == outbox->made)
        outbox->taken = outbox->made = 0;
    for (int word = 0; word * 64 < engine->settings->map_count && !outbox->made; word++) {
        while (outbox->marked[word] && !outbox->made) {
            int bit = __builtin_ctzll(outbox->marked[word]);
            outbox->marked[word] &= ~(1ull << bit);
            show(engine, word * 64 + bit);
        }
    }
    if (!outbox->made)
        return false;
    *feedback = outbox->messages[outbox->taken++];
    expect_echo(engine, feedback);
    return true;
}

bool feedback_is_echo(Engine *engine, int source, const MidiMessage *message)
{
    Outbox *outbox = &engine->outbox;
    const uint8_t bytes[3] = {message->status, message->data[0], message->data[1]};
    for (uint32_t i = outbox->oldest_echo; i != outbox->next_echo; i++) {
        Echo *echo = &outbox->echoes[i % ECHO_MEMORY];
        if (echo->until_frame <= engine->now) {
            outbox->oldest_echo = i + 1;
        } else if (echo->message.sources >> source & 1 &&
                   memcmp(echo->message.bytes, bytes, sizeof bytes) == 0) {
            echo->message.sources &= ~(1ull << source);
            return true;
        }
    }
    return false;
}
