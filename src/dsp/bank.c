#include "dsp/bank.h"

#include <math.h>
#include <string.h>

static const double SMOOTH_SECONDS = 0.004; /* a time constant, as is the next */
static const double CARRY_SECONDS = 0.001;
static const double FADE_SECONDS = 0.0053;
static const double DC_BLOCKER_HZ = 5;

void bank_init(Bank *bank)
{
    bank->random = 1;
    bank->free_count = SYNTH_SLOTS;
    for (int i = 0; i < SYNTH_SLOTS; i++) {
        bank->free[i] = &bank->voices[SYNTH_SLOTS - 1 - i];
        bank->lane_voice[i] = &bank->unused;
    }
}

/* Low-pass poles two octaves apart, each 6 dB weaker than the one before, sum to a fall of 3 dB an
 * octave. The last gain is for the white noise itself, which stands in for all higher poles. */
static void design_pink(Rate *rate)
{
    double hz = 10, gain = 4.7;
    for (int i = 0; i < PINK_POLES; i++) {
        double share = -expm1(-2 * M_PI * hz / rate->hz);
        rate->pink_pole[i] = (float)(1 - share);
        rate->pink_gain[i] = (float)(gain * share);
        hz *= 4;
        gain /= 2;
    }
    rate->pink_gain[PINK_POLES] = (float)(gain * fmin(rate->hz / 120000.0, 1.2));
}

void bank_set_rate(Bank *bank, int hz)
{
    Rate *rate = &bank->rate;
    double block_seconds = (double)BLOCK_FRAMES / hz;
    rate->hz = hz;
    rate->per_frame = 1.0f / (float)hz;
    rate->block_seconds = (float)block_seconds;
    rate->smoothing = (float)-expm1(-block_seconds / SMOOTH_SECONDS);
    rate->carry_decay = (float)exp(-block_seconds / CARRY_SECONDS);
    rate->fade_step = (float)(1 / round(FADE_SECONDS / block_seconds));
    rate->dc_share = (float)-expm1(-2 * M_PI * DC_BLOCKER_HZ / hz);
    rate->white_gain = sqrtf((float)hz / 48000); /* as much in each hertz at any rate */
    design_pink(rate);
    edge_table_init(&rate->edges, hz);
}

/* The lane's first word; the others follow a member apart. */
static char *lane_words(Bank *bank, int lane)
{
    return (char *)&bank->groups[lane / GROUP_LANES] + lane % GROUP_LANES * sizeof(float);
}

static void copy_lane(Bank *bank, int to_lane, int from_lane)
{
    char *to = lane_words(bank, to_lane);
    const char *from = lane_words(bank, from_lane);
#pragma GCC unroll 8
    for (size_t at = 0; at < sizeof(Group); at += sizeof(LaneFloats))
        memcpy(to + at, from + at, sizeof(float));
}

void bank_clear(Bank *bank, const Voice *voice, size_t start, size_t end)
{
    char *words = lane_words(bank, voice->lane);
#pragma GCC unroll 8
    for (size_t at = start; at < end; at += sizeof(LaneFloats))
        memset(words + at, 0, sizeof(float));
}

static Voice *take_voice(Bank *bank)
{
    Voice *voice = bank->free[--bank->free_count];
    bank->lane_voice[bank->lane_count++] = voice;
    return voice;
}

static void join_sound(Bank *bank, const Voice *voice, Sound *sound)
{
    LANE(bank, voice, sound) = (int32_t)(sound - bank->sounds);
    LANE(bank, voice, part) = sound->part;
    sound->voices++;
    bank->parts[sound->part].voices++;
}

/* Dials move only while a voice can hear them, so the last one to leave puts them at their goals.
 */
static void leave_sound(Bank *bank, Sound *sound)
{
    if (--sound->voices == 0) {
        dials_finish(&sound->dials);
        sound_review(sound);
    }
    if (--bank->parts[sound->part].voices == 0)
        dials_finish(&bank->parts[sound->part].dials);
}

Voice *bank_add(Bank *bank, Sound *sound)
{
    Voice *voice = take_voice(bank);
    voice->lane = bank->lane_count - 1;
    voice->fading = voice->ended = false;
    bank_clear(bank, voice, 0, sizeof(Group));
    join_sound(bank, voice, sound);
    return voice;
}

Voice *bank_copy(Bank *bank, const Voice *original)
{
    Voice *voice = take_voice(bank);
    *voice = *original;
    voice->lane = bank->lane_count - 1;
    copy_lane(bank, voice->lane, original->lane);
    join_sound(bank, voice, bank_sound(bank, original));
    return voice;
}

void bank_move_to_sound(Bank *bank, const Voice *voice, Sound *sound)
{
    Sound *old = bank_sound(bank, voice);
    join_sound(bank, voice, sound);
    leave_sound(bank, old);
}

void bank_remove(Bank *bank, Voice *voice)
{
    leave_sound(bank, bank_sound(bank, voice));
    Voice *last = bank->lane_voice[--bank->lane_count];
    if (last != voice)
        copy_lane(bank, voice->lane, last->lane);
    LANE(bank, last, features) = LANE(bank, last, flags) = 0;
    last->lane = voice->lane;
    bank->lane_voice[last->lane] = last;
    bank->lane_voice[bank->lane_count] = &bank->unused;
    bank->free[bank->free_count++] = voice;
}

void bank_end(Bank *bank, Voice *voice)
{
    if (!voice->ended)
        bank->ended[bank->ended_count++] = voice;
    voice->ended = true;
}
