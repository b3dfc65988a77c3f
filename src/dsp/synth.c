#include "dsp/synth.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/kernel.h"
#include "dsp/voice.h"

/* Voices take up a change in turn, over this time, so that no one block pays for all of them. */
static const float REFRESH_SECONDS = 0.01f;

struct Synth {
    Bank bank;
    uint64_t live_sounds; /* bit N: sounds[N] may have voices */
    int refresh_blocks, refresh_turn;
};

static int blocks_in(const Synth *synth, float seconds)
{
    return (int)lrintf(seconds / synth->bank.rate.block_seconds);
}

Synth *synth_create(int rate, const char *kernel)
{
    const Kernel *found = kernel_find(kernel);
    Synth *synth = found ? aligned_alloc(_Alignof(Synth), sizeof *synth) : NULL;
    if (!synth)
        return NULL;
    memset(synth, 0, sizeof *synth);
    Bank *bank = &synth->bank;
    bank_init(bank);
    bank->kernel = found;
    for (int part = 0; part < MAX_PARTS; part++) {
        Sound *sound = bank->parts[part].sound = &bank->sounds[part];
        sound->part = part;
        patch_init(&sound->patch);
        sound_load(sound, &sound->patch, rate);
        for (ParamId id = SOUND_PARAM_COUNT; id < (ParamId)DIAL_COUNT; id++)
            bank->parts[part].dials.now[id] = PARAMS[id].initial;
    }
    synth_set_rate(synth, rate);
    return synth;
}

void synth_destroy(Synth *synth)
{
    free(synth);
}

void synth_set_rate(Synth *synth, int rate)
{
    Bank *bank = &synth->bank;
    for (int lane = 0; lane < bank->lane_count; lane++)
        LANE(bank, bank->lane_voice[lane], glide_step) *= (float)bank->rate.hz / (float)rate;
    bank_set_rate(bank, rate);
    for (Sound *sound = bank->sounds; sound < bank->sounds + SOUND_SLOTS; sound++)
        sound_change(sound, &sound->patch, 0, rate);
    for (int part = 0; part < MAX_PARTS; part++)
        bank->parts[part].revision++;
    synth->refresh_blocks = blocks_in(synth, REFRESH_SECONDS);
    synth->refresh_turn = 0;
}

const char *synth_kernel_names(int index)
{
    const Kernel *kernel = kernel_usable(index);
    return kernel ? kernel->name : NULL;
}

const char *synth_kernel(const Synth *synth)
{
    return synth->bank.kernel->name;
}

/* A slot that no part holds. If all still sound, the one with the fewest voices hands them to its
 * part's present sound. */
static Sound *spare_sound(Bank *bank)
{
    Sound *spare = NULL;
    for (Sound *sound = bank->sounds; sound < bank->sounds + SOUND_SLOTS; sound++) {
        if (bank->parts[sound->part].sound == sound)
            continue;
        if (sound->voices == 0)
            return sound;
        if (!spare || sound->voices < spare->voices)
            spare = sound;
    }
    PartSound *part = &bank->parts[spare->part];
    for (int lane = 0; lane < bank->lane_count; lane++)
        if (bank_sound(bank, bank->lane_voice[lane]) == spare)
            bank_move_to_sound(bank, bank->lane_voice[lane], part->sound);
    part->revision++;
    return spare;
}

static void keep_live(Synth *synth, const Sound *sound)
{
    synth->live_sounds |= UINT64_C(1) << (sound - synth->bank.sounds);
}

void synth_load_patch(Synth *synth, int part, const Patch *patch)
{
    Bank *bank = &synth->bank;
    Sound *sound = bank->parts[part].sound;
    if (sound->voices > 0) {
        sound = spare_sound(bank);
        keep_live(synth, bank->parts[sound->part].sound);
    }
    sound->part = part;
    sound_load(sound, patch, bank->rate.hz);
    bank->parts[part].sound = sound;
}

void synth_change_patch(Synth *synth, int part, const Patch *patch)
{
    PartSound *owner = &synth->bank.parts[part];
    int blocks = owner->sound->voices ? blocks_in(synth, DEFAULT_SMOOTH_SECONDS) : 0;
    sound_change(owner->sound, patch, blocks, synth->bank.rate.hz);
    owner->revision++;
}

void synth_set(Synth *synth, int part, ParamId id, float number, float seconds)
{
    PartSound *owner = &synth->bank.parts[part];
    int blocks = blocks_in(synth, seconds);
    if (id < SOUND_PARAM_COUNT) {
        Sound *sound = owner->sound;
        owner->revision +=
            sound_set(sound, id, number, sound->voices ? blocks : 0, synth->bank.rate.hz);
    } else if (id >= P_PART_EXPRESSION && id <= P_PART_RELEASE) {
        dials_turn(&owner->dials, id, number, owner->voices && param_is_smoothed(id) ? blocks : 0);
        owner->revision += id >= P_PART_ATTACK;
    }
}

const Patch *synth_patch(const Synth *synth, int part)
{
    return &synth->bank.parts[part].sound->patch;
}

/* With every spare slot taken, the fade that is nearest its end is cut short. */
static void free_a_slot(Bank *bank)
{
    Voice *faintest = NULL;
    for (int lane = 0; lane < bank->lane_count; lane++) {
        Voice *voice = bank->lane_voice[lane];
        if (voice->fading && (!faintest || LANE(bank, voice, fade) < LANE(bank, faintest, fade)))
            faintest = voice;
    }
    if (faintest)
        bank_remove(bank, faintest);
}

VoiceId synth_start(Synth *synth, const Note *note, int frame)
{
    Bank *bank = &synth->bank;
    if (bank->free_count == 0)
        free_a_slot(bank);
    Sound *sound = bank->parts[note->part].sound;
    Voice *voice = bank_add(bank, sound);
    keep_live(synth, sound);
    voice_start(bank, voice, note, frame);
    return (VoiceId)(voice - bank->voices);
}

void synth_restrike(Synth *synth, VoiceId voice, const Note *note, Strike strike, int frame)
{
    voice_restrike(&synth->bank, &synth->bank.voices[voice], note, strike, frame);
}

void synth_release(Synth *synth, VoiceId voice, float velocity, int frame)
{
    voice_release(&synth->bank, &synth->bank.voices[voice], velocity, frame);
}

void synth_stretch_release(Synth *synth, VoiceId voice, float factor)
{
    Voice *stretched = &synth->bank.voices[voice];
    if (stretched->release_factor != factor && stretched->envelope[AMP_ENV].released)
        stretched->revision--;
    stretched->release_factor = factor;
}

void synth_fade(Synth *synth, VoiceId voice)
{
    voice_fade_out(&synth->bank, &synth->bank.voices[voice]);
}

void synth_express(Synth *synth, VoiceId voice, Expression which, float value)
{
    Bank *bank = &synth->bank;
    const Voice *moved = &bank->voices[voice];
    LANE(bank, moved, goal[which]) = value;
    if (LANE(bank, moved, flags) & IS_NEW)
        LANE(bank, moved, smooth[which]) = value;
}

float synth_pitch(const Synth *synth, VoiceId voice)
{
    const Bank *bank = &synth->bank;
    return LANE(bank, &bank->voices[voice], pitch) + LANE(bank, &bank->voices[voice], glide);
}

/* A note that has not been rendered yet counts as loud. */
float synth_level(const Synth *synth, VoiceId voice)
{
    const Bank *bank = &synth->bank;
    const Voice *asked = &bank->voices[voice];
    if (LANE(bank, asked, flags) & IS_NEW)
        return 1;
    return LANE(bank, asked, source[SOURCE_AMP_ENV]) *
           (LANE(bank, asked, gain[0][1]) + LANE(bank, asked, gain[1][1])) / 2;
}

bool synth_is_current(const Synth *synth, VoiceId voice)
{
    const Bank *bank = &synth->bank;
    const Sound *sound = &bank->sounds[LANE(bank, &bank->voices[voice], sound)];
    return bank->parts[sound->part].sound == sound;
}

int synth_busy(const Synth *synth)
{
    return synth->bank.lane_count;
}

bool synth_part_sounds(const Synth *synth, int part)
{
    return synth->bank.parts[part].voices > 0;
}

void synth_recover(Synth *synth, int part)
{
    Bank *bank = &synth->bank;
    for (int lane = 0; lane < bank->lane_count; lane++)
        if (LANE(bank, bank->lane_voice[lane], part) == part)
            voice_clear(bank, bank->lane_voice[lane]);
}

static void move_shared_lfos(Sound *sound, const Tempo *tempo)
{
    for (int lfo = 0; lfo < LFO_COUNT; lfo++) {
        float beats = sound->dials.now[lfo_param(lfo, P_LFO1_BEATS)];
        double *cycles = &sound->lfo_cycles[lfo];
        *cycles = beats > 0 ? tempo->beats / beats : *cycles + sound->lfo_step[lfo];
        sound->lfo_step[lfo] = 0;
    }
}

/* In pieces that become a few stores each: as a whole it would be a slow string instruction. */
static void clear_block(StereoBlock *block)
{
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        memset(block->side[i / 2] + i % 2 * BLOCK_FRAMES / 2, 0, sizeof *block / 4);
}

/* Moves the values that sounding voices share, and clears those voices' parts' blocks. */
static void begin_block(Synth *synth)
{
    Bank *bank = &synth->bank;
    uint32_t sounding = 0;
    for (uint64_t left = synth->live_sounds; left; left &= left - 1) {
        Sound *sound = &bank->sounds[__builtin_ctzll(left)];
        PartSound *part = &bank->parts[sound->part];
        if (sound->voices == 0) {
            synth->live_sounds &= ~(left & -left);
            continue;
        }
        if (sound->dials.move_count && dials_step(&sound->dials))
            part->revision += sound_review(sound);
        move_shared_lfos(sound, &bank->tempo);
        if (sounding >> sound->part & 1)
            continue;
        sounding |= 1u << sound->part;
        clear_block(&bank->output.part[sound->part]);
        if (part->dials.move_count)
            dials_step(&part->dials);
    }
    bank->output.sounding = sounding;
}

static void remove_ended(Bank *bank)
{
    bank->output.ended_count = 0;
    while (bank->ended_count > 0) {
        Voice *voice = bank->ended[--bank->ended_count];
        if (!voice->fading)
            bank->output.ended[bank->output.ended_count++] = (VoiceId)(voice - bank->voices);
        bank_remove(bank, voice);
    }
}

static void refresh_some(Synth *synth)
{
    Bank *bank = &synth->bank;
    if (++synth->refresh_turn >= synth->refresh_blocks)
        synth->refresh_turn = 0;
    for (int lane = synth->refresh_turn; lane < bank->lane_count; lane += synth->refresh_blocks) {
        const Sound *sound =
            &bank->sounds[bank->groups[lane / GROUP_LANES].sound[lane % GROUP_LANES]];
        Voice *voice = bank->lane_voice[lane];
        if ((voice->revision != bank->parts[sound->part].revision || sound->routes_envelopes) &&
            !voice->fading)
            voice_refresh(bank, voice);
    }
}

SynthOutput *synth_render(Synth *synth, const Tempo *tempo)
{
    Bank *bank = &synth->bank;
    bank->tempo = *tempo;
    begin_block(synth);
    bank->kernel->render(bank, 0);
    bank->clock += BLOCK_FRAMES;
    remove_ended(bank);
    refresh_some(synth);
    return &bank->output;
}
