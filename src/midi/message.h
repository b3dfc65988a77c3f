/* The numbers of MIDI 1.0, and one whole message. */
#pragma once

#include <stdint.h>

enum { MIDI_CHANNELS = 16, MIDI_CENTRE = 8192, MIDI_MAX_14_BIT = 16383 };

typedef enum {
    MIDI_NOTE_OFF = 0x80,
    MIDI_NOTE_ON = 0x90,
    MIDI_KEY_PRESSURE = 0xa0,
    MIDI_CONTROL = 0xb0,
    MIDI_PROGRAM = 0xc0,
    MIDI_PRESSURE = 0xd0,
    MIDI_BEND = 0xe0,
    MIDI_SYSEX = 0xf0,
    MIDI_TIME_CODE = 0xf1,
    MIDI_SONG_POSITION = 0xf2,
    MIDI_SONG_SELECT = 0xf3,
    MIDI_TUNE_REQUEST = 0xf6,
    MIDI_SYSEX_END = 0xf7,
    MIDI_CLOCK = 0xf8,
    MIDI_START = 0xfa,
    MIDI_CONTINUE = 0xfb,
    MIDI_STOP = 0xfc,
    MIDI_SENSING = 0xfe,
    MIDI_RESET = 0xff,
} MidiStatus;

typedef enum {
    CC_BANK = 0,
    CC_WHEEL = 1,
    CC_GLIDE_TIME = 5,
    CC_DATA = 6,
    CC_VOLUME = 7,
    CC_PAN = 10,
    CC_EXPRESSION = 11,
    CC_LOW_BYTE = 32, /* added to a controller's number, it gives that of its low byte */
    CC_BANK_LOW = 32,
    CC_DATA_LOW = 38,
    CC_SUSTAIN = 64,
    CC_GLIDE_SWITCH = 65,
    CC_SOSTENUTO = 66,
    CC_SOFT = 67,
    CC_RESONANCE = 71,
    CC_RELEASE = 72,
    CC_ATTACK = 73,
    CC_BRIGHTNESS = 74,
    CC_DECAY = 75,
    CC_GLIDE_FROM = 84,
    CC_VELOCITY_LOW = 88,
    CC_INCREMENT = 96,
    CC_DECREMENT = 97,
    CC_NRPN_LOW = 98,
    CC_NRPN = 99,
    CC_RPN_LOW = 100,
    CC_RPN = 101,
    CC_ALL_SOUND_OFF = 120,
    CC_RESET_CONTROLLERS = 121,
    CC_ALL_NOTES_OFF = 123,
    CC_OMNI_OFF = 124,
    CC_OMNI_ON = 125,
    CC_MONO = 126,
    CC_POLY = 127,
} MidiController;

typedef struct {
    uint8_t status;  /* with the channel, if it has one */
    uint8_t data[2]; /* 0 where the message has none */
    int sysex_size;
    const uint8_t *sysex; /* the bytes between F0 and F7 */
} MidiMessage;
