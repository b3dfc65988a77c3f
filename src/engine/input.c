#include "engine/input.h"

#include <math.h>
#include <string.h>

#include "engine/patches.h"
#include "engine/pedals.h"
#include "engine/play.h"
#include "engine/state.h"
#include "engine/values.h"

enum { SENSING_MILLISECONDS = 315 }; /* a sender may pause for 300; by 330 it must be missed */

static const ParamId CONTROLLED[] = {P_PART_VOLUME, P_PART_PAN,        P_PART_EXPRESSION,
                                     P_PART_WHEEL,  P_PART_BRIGHTNESS, P_PART_RESONANCE,
                                     P_PART_ATTACK, P_PART_DECAY,      P_PART_RELEASE};

static void lose_source(Engine *engine, int source)
{
    uint64_t bit = 1ull << source;
    /* Pedals go first, or a mono line would fall back to a key that is about to go too. */
    pedals_rest(engine, bit, ALL_CHANNELS);
    play_let_go(engine, bit, ALL_CHANNELS);
    channels_rest(engine, bit, ALL_CHANNELS);
    maps_rest(engine, bit, ALL_CHANNELS);
    FOR_EACH_BIT (slot, engine->used_slots) {
        Slot *part = &engine->slots[slot];
        if (part->wheel_source == source)
            values_restore(engine, slot, P_PART_WHEEL);
        /* A swell pedal that is gone must not leave the part mute. Nor should the tails swell, so
         * this waits for the next note. */
        if (part->expression_source == source)
            part->expression_source = SOURCE_GONE;
    }
    engine->inputs.sensing &= ~bit;
    memset(&engine->inputs.sources[source], 0, sizeof(Source));
}

void input_check_sensing(Engine *engine)
{
    Inputs *inputs = &engine->inputs;
    inputs->sensing_frame = UINT64_MAX;
    FOR_EACH_BIT (source, inputs->sensing) {
        uint64_t due =
            inputs->sources[source].heard_frame + engine->rate * SENSING_MILLISECONDS / 1000;
        if (due <= engine->now)
            lose_source(engine, source);
        else if (due < inputs->sensing_frame)
            inputs->sensing_frame = due;
    }
}

void engine_release_all(Engine *engine)
{
    play_let_go(engine, EVERY_SOURCE, ALL_CHANNELS);
    pedals_rest(engine, EVERY_SOURCE, ALL_CHANNELS);
}

void engine_panic(Engine *engine)
{
    engine_release_all(engine);
    play_silence(engine, ALL_CHANNELS);
}

/* Undoes what messages have done, but leaves each part its patch. */
static void reset_channels(Engine *engine)
{
    engine_release_all(engine);
    channels_rest(engine, EVERY_SOURCE, ALL_CHANNELS);
    maps_rest(engine, EVERY_SOURCE, ALL_CHANNELS);
    channels_reset_zones(engine);
    rpn_reset(engine);
    tuning_reset(engine);
    for (int source = 0; source < ENGINE_SOURCES; source++)
        memset(engine->inputs.sources[source].senders, 0, sizeof(Sender) * MIDI_CHANNELS);
    FOR_EACH_BIT (slot, engine->used_slots) {
        for (size_t i = 0; i < sizeof CONTROLLED / sizeof *CONTROLLED; i++)
            values_restore(engine, slot, CONTROLLED[i]);
        values_restore(engine, slot, P_VOICE_MODE);
        values_restore(engine, slot, P_VIBRATO_WHEEL);
        engine->slots[slot].glide_switch = GLIDE_BY_PATCH;
        engine->slots[slot].glide_seconds = NAN;
    }
}

static void take_sysex(Engine *engine, const uint8_t *bytes, int size)
{
    if (size < 4 || bytes[0] < 0x7e)
        return;
    bool general_midi = bytes[0] == 0x7e && bytes[2] == 0x09;
    if (general_midi && (bytes[3] == 0x01 || bytes[3] == 0x03))
        reset_channels(engine);
    else if (!tuning_take_sysex(engine, bytes, size))
        engine->stats.malformed++;
}

static void take_message(Engine *engine, int source, const MidiMessage *message)
{
    switch (message->status) {
    case MIDI_NOTE_OFF ... MIDI_SYSEX - 1:
        if (!feedback_is_echo(engine, source, message))
            channel_take(engine, source, message);
        break;
    case MIDI_SYSEX:
        take_sysex(engine, message->sysex, message->sysex_size);
        break;
    case MIDI_SONG_POSITION:
    case MIDI_CLOCK:
    case MIDI_START ... MIDI_STOP:
        clock_take_message(engine, source, message);
        break;
    case MIDI_SENSING:
        engine->inputs.sensing |= 1ull << source;
        engine->inputs.sensing_frame = 0;
        break;
    case MIDI_RESET:
        engine_panic(engine);
        reset_channels(engine);
        engine->inputs.sensing &= ~(1ull << source);
        FOR_EACH_BIT (slot, engine->used_slots)
            patches_load_start_up(engine, slot);
        break;
    default:
        break;
    }
}

void input_take(Engine *engine, const Event *event)
{
    if (event->kind == EVENT_TEMPO) {
        clock_take_transport(engine, event->tempo);
    } else if (event->source < 0 || event->source >= ENGINE_SOURCES) {
        engine->stats.malformed++;
    } else if (event->kind == EVENT_RESET) {
        lose_source(engine, event->source);
    } else {
        Source *source = &engine->inputs.sources[event->source];
        source->heard_frame = engine->now;
        MidiMessage message;
        for (uint32_t i = 0; i < event->size; i++)
            if (midi_parse(&source->parser, event->bytes[i], &message, &engine->stats.malformed))
                take_message(engine, event->source, &message);
    }
}

void engine_name_source(Engine *engine, int source, const char *name)
{
    char *copy = engine->inputs.names[source];
    size_t length = strnlen(name, TEXT_SIZE - 1);
    memcpy(copy, name, length);
    copy[length] = '\0';
    maps_meet_source(engine, source);
}
