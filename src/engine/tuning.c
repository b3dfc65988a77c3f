#include "engine/tuning.h"

#include <math.h>
#include <string.h>

#include "engine/expression.h"
#include "engine/state.h"

enum {
    HEADER = 4, /* 7E or 7F, the device, and two bytes that say what it is */
    NAME = 16,
    REAL_TIME = 0x7f,
    MASTER_FINE = 0x0403,
    MASTER_COARSE = 0x0404,
    KEY_DUMP = 0x0801,
    NOTE_CHANGE = 0x0802,
    BANK_KEY_DUMP = 0x0804,
    OCTAVE_DUMP = 0x0805,
    FINE_OCTAVE_DUMP = 0x0806,
    BANK_NOTE_CHANGE = 0x0807,
    OCTAVE_CHANGE = 0x0808,
    FINE_OCTAVE_CHANGE = 0x0809,
};

static double fine_semitones(int value)
{
    return value == RPN_UNSET ? 0 : (double)(value - MIDI_CENTRE) / MIDI_CENTRE;
}

static double coarse_semitones(int value)
{
    return value == RPN_UNSET ? 0 : (value >> 7) - 64;
}

/* A member channel is tuned by its own parameter and by its manager's. */
static double registered(const Engine *engine, int number, Rpn rpn, double (*semitones)(int))
{
    int manager = engine->channels[number].manager;
    double own = semitones(engine->channels[number].registered[rpn]);
    return manager == number ? own : own + semitones(engine->channels[manager].registered[rpn]);
}

double tuning_pitch(const Engine *engine, int channel, int note)
{
    return engine->live.key_pitch[note] + engine->tuning.reference + engine->tuning.fine +
           engine->channels[channel].scale_tuning[note % 12] +
           registered(engine, channel, RPN_FINE_TUNING, fine_semitones);
}

double tuning_shift(const Engine *engine, int channel)
{
    return engine->tuning.coarse + registered(engine, channel, RPN_COARSE_TUNING, coarse_semitones);
}

void tuning_move_notes(Engine *engine, uint32_t channels)
{
    FOR_EACH_ITEM (Claim, claim, &engine->voices.by_age, by_age) {
        float pitch = (float)tuning_pitch(engine, claim->key->channel, claim->note);
        if (channels >> claim->key->channel & 1 && !isnan(pitch))
            claim->retune = pitch - claim->tuned;
    }
    expression_rebend(engine, channels);
}

void tuning_follow_reference(Engine *engine)
{
    engine->tuning.reference = 12 * log2(engine->live.reference_hz / 440.0);
    tuning_move_notes(engine, ALL_CHANNELS);
}

void tuning_reset(Engine *engine)
{
    engine->tuning.fine = engine->tuning.coarse = 0;
    memcpy(engine->live.key_pitch, engine->settings->key_pitch, sizeof engine->live.key_pitch);
    for (int i = 0; i < MIDI_CHANNELS; i++)
        memset(engine->channels[i].scale_tuning, 0, sizeof engine->channels[i].scale_tuning);
    tuning_follow_reference(engine);
}

/* Three bytes: a semitone and 14 bits of the next. All ones leave the key alone. */
static void tune_key(Engine *engine, int note, const uint8_t *pitch)
{
    if ((pitch[0] & pitch[1] & pitch[2]) != 127)
        engine->live.key_pitch[note] = pitch[0] + (pitch[1] << 7 | pitch[2]) / 16384.0;
}

/* A dump ends with a checksum, which senders compute in several ways; it is not checked. */
static bool take_key_dump(Engine *engine, const uint8_t *bytes, int size, int start)
{
    if (size != start + 3 * KEY_COUNT + 1)
        return false;
    for (int note = 0; note < KEY_COUNT; note++)
        tune_key(engine, note, bytes + start + 3 * note);
    return true;
}

static bool take_note_changes(Engine *engine, const uint8_t *bytes, int size, int start)
{
    if (size < start || size != start + 4 * bytes[start - 1])
        return false;
    for (int at = start; at < size; at += 4)
        tune_key(engine, bytes[at], bytes + at + 1);
    return true;
}

static void tune_octave(Engine *engine, uint32_t channels, const uint8_t *offsets, int width)
{
    FOR_EACH_BIT (channel, channels) {
        for (int note = 0; note < 12; note++) {
            const uint8_t *at = offsets + width * note;
            engine->channels[channel].scale_tuning[note] =
                width == 1 ? (at[0] - 64) / 100.0f : (float)fine_semitones(at[0] << 7 | at[1]);
        }
    }
}

static bool take_octave_dump(Engine *engine, const uint8_t *bytes, int size, int width)
{
    int start = HEADER + 2 + NAME;
    if (size != start + 12 * width + 1)
        return false;
    tune_octave(engine, ALL_CHANNELS, bytes + start, width);
    return true;
}

static bool take_octave_change(Engine *engine, const uint8_t *bytes, int size, int width)
{
    if (size != HEADER + 3 + 12 * width)
        return false;
    const uint8_t *mask = bytes + HEADER;
    tune_octave(engine, (mask[0] & 3) << 14 | mask[1] << 7 | mask[2], mask + 3, width);
    return true;
}

static bool take_master(double *tuning, double (*semitones)(int), const uint8_t *bytes, int size)
{
    if (size != HEADER + 2)
        return false;
    *tuning = semitones(bytes[HEADER + 1] << 7 | bytes[HEADER]);
    return true;
}

bool tuning_take_sysex(Engine *engine, const uint8_t *bytes, int size)
{
    int kind = bytes[2] << 8 | bytes[3];
    bool sound;
    switch (kind) {
    case MASTER_FINE:
        sound = take_master(&engine->tuning.fine, fine_semitones, bytes, size);
        break;
    case MASTER_COARSE:
        return take_master(&engine->tuning.coarse, coarse_semitones, bytes, size);
    case KEY_DUMP:
    case BANK_KEY_DUMP:
        sound = take_key_dump(engine, bytes, size, HEADER + (kind == KEY_DUMP ? 1 : 2) + NAME);
        break;
    case NOTE_CHANGE:
    case BANK_NOTE_CHANGE:
        sound = take_note_changes(engine, bytes, size, HEADER + (kind == NOTE_CHANGE ? 2 : 3));
        break;
    case OCTAVE_DUMP:
    case FINE_OCTAVE_DUMP:
        sound = take_octave_dump(engine, bytes, size, kind == OCTAVE_DUMP ? 1 : 2);
        break;
    case OCTAVE_CHANGE:
    case FINE_OCTAVE_CHANGE:
        sound = take_octave_change(engine, bytes, size, kind == OCTAVE_CHANGE ? 1 : 2);
        break;
    default:
        return true;
    }
    if (sound && bytes[0] == REAL_TIME)
        tuning_move_notes(engine, ALL_CHANNELS);
    return sound;
}
