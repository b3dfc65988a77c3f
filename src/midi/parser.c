#include "midi/parser.h"

/* The data bytes that follow a status other than SysEx; -1 if it starts no message. */
static int data_size(uint8_t status)
{
    switch (status < MIDI_SYSEX ? status & 0xf0 : status) {
    case MIDI_TUNE_REQUEST:
        return 0;
    case MIDI_PROGRAM:
    case MIDI_PRESSURE:
    case MIDI_TIME_CODE:
    case MIDI_SONG_SELECT:
        return 1;
    case MIDI_SONG_POSITION:
        return 2;
    default:
        return status < MIDI_SYSEX ? 2 : -1;
    }
}

static bool finish(MidiParser *parser, MidiMessage *message)
{
    *message = (MidiMessage){.status = parser->status};
    bool whole = parser->size <= MIDI_SYSEX_CAPACITY;
    if (parser->status == MIDI_SYSEX) {
        message->sysex = parser->data;
        message->sysex_size = parser->size;
    } else {
        for (int i = 0; i < parser->size; i++)
            message->data[i] = parser->data[i];
    }
    if (parser->status >= MIDI_SYSEX)
        parser->status = 0;
    parser->size = 0;
    parser->unfinished = false;
    return whole;
}

static bool take_status(MidiParser *parser, uint8_t status, MidiMessage *message,
                        uint64_t *malformed)
{
    if (status == MIDI_SYSEX_END && parser->status == MIDI_SYSEX)
        return finish(parser, message);
    bool known = status == MIDI_SYSEX || data_size(status) >= 0;
    *malformed += parser->unfinished || !known;
    parser->status = known ? status : 0;
    parser->unfinished = known;
    parser->skipping = !known;
    parser->size = 0;
    return data_size(status) == 0 && finish(parser, message);
}

bool midi_parse(MidiParser *parser, uint8_t byte, MidiMessage *message, uint64_t *malformed)
{
    if (byte >= MIDI_CLOCK) {
        *message = (MidiMessage){.status = byte};
        return true;
    }
    if (byte >= MIDI_NOTE_OFF)
        return take_status(parser, byte, message, malformed);
    if (!parser->status) {
        *malformed += !parser->skipping;
        parser->skipping = true;
        return false;
    }
    parser->unfinished = true;
    if (parser->size < MIDI_SYSEX_CAPACITY)
        parser->data[parser->size] = byte;
    if (parser->size <= MIDI_SYSEX_CAPACITY)
        parser->size++;
    return parser->size == data_size(parser->status) && finish(parser, message);
}
