#include "daemon/describe.h"

#include <stdio.h>

#include "midi/message.h"

static const char *const SYSTEM_NAMES[16] = {
    "system exclusive",
    "time code",
    "song position",
    "song select",
    NULL,
    NULL,
    "tune request",
    "end of system exclusive",
    "clock",
    NULL,
    "start",
    "continue",
    "stop",
    NULL,
    "active sensing",
    "reset",
};

static void describe_key(char *text, size_t size, const char *what, const uint8_t *bytes,
                         const char *amount)
{
    static const char *const NAMES[] = {"C",  "C#", "D",  "D#", "E",  "F",
                                        "F#", "G",  "G#", "A",  "A#", "B"};
    snprintf(text, size, "%s %s%d (%d) %s %d", what, NAMES[bytes[1] % 12], bytes[1] / 12 - 1,
             bytes[1], amount, bytes[2]);
}

static void describe_channel_message(char *text, size_t size, const uint8_t *bytes)
{
    switch (bytes[0] & 0xf0) {
    case MIDI_NOTE_OFF:
    case MIDI_NOTE_ON:
        describe_key(text, size, bytes[0] >= MIDI_NOTE_ON && bytes[2] ? "note on" : "note off",
                     bytes, "velocity");
        break;
    case MIDI_KEY_PRESSURE:
        describe_key(text, size, "key", bytes, "pressure");
        break;
    case MIDI_CONTROL:
        snprintf(text, size, "cc %d = %d", bytes[1], bytes[2]);
        break;
    case MIDI_PROGRAM:
        snprintf(text, size, "program %d", bytes[1] + 1);
        break;
    case MIDI_PRESSURE:
        snprintf(text, size, "pressure %d", bytes[1]);
        break;
    default:
        snprintf(text, size, "bend %+d", (bytes[2] << 7 | bytes[1]) - MIDI_CENTRE);
    }
}

const char *describe_midi(char text[DESCRIPTION_SIZE], const uint8_t *bytes, size_t size)
{
    int kind = bytes[0] & 0xf0;
    size_t needed = kind == MIDI_PROGRAM || kind == MIDI_PRESSURE ? 2 : 3;
    if (kind == MIDI_SYSEX) {
        const char *name = SYSTEM_NAMES[bytes[0] & 15];
        snprintf(text, DESCRIPTION_SIZE, "%s", name ? name : "undefined");
    } else if (kind < MIDI_NOTE_OFF) {
        snprintf(text, DESCRIPTION_SIZE, "data");
    } else if (size < needed || (bytes[1] | bytes[needed - 1]) & 0x80) {
        snprintf(text, DESCRIPTION_SIZE, "incomplete message");
    } else {
        int length = snprintf(text, DESCRIPTION_SIZE, "channel %d ", (bytes[0] & 15) + 1);
        describe_channel_message(text + length, DESCRIPTION_SIZE - length, bytes);
    }
    return text;
}

const char *describe_hex(char *text, const uint8_t *bytes, size_t size)
{
    text[0] = 0;
    for (size_t i = 0; i < size; i++)
        snprintf(text + 2 * i, 3, "%02x", bytes[i]);
    return text;
}
