#include "dsp/voice.h"

#include <math.h>
#include <string.h>

#include "dsp/kernel.h"
#include "dsp/rebuild.h"

static uint32_t next_random(Bank *bank)
{
    uint32_t x = bank->random += 0x9e3779b9u;
    x = (x ^ x >> 16) * 0x85ebca6bu;
    x = (x ^ x >> 13) * 0xc2b2ae35u;
    return x ^ x >> 16;
}

static void route_shape(Bank *bank, const Voice *voice, EnvelopeId which, EnvelopeShape *shape)
{
    const Sound *sound = bank_sound(bank, voice);
    float sources[SOURCE_COUNT];
    for (ModSource source = 0; source < SOURCE_COUNT; source++)
        sources[source] = LANE(bank, voice, source[source]);
    sources[SOURCE_NONE] = 1;
    sources[SOURCE_VELOCITY] = LANE(bank, voice, goal[SMOOTH_VELOCITY]);
    sources[SOURCE_PRESSURE] = LANE(bank, voice, goal[EXPRESSION_PRESSURE]);
    sources[SOURCE_SLIDE] = LANE(bank, voice, goal[EXPRESSION_SLIDE]);
    sources[SOURCE_RANDOM] = LANE(bank, voice, random);
    sources[SOURCE_KEY] = (LANE(bank, voice, pitch) - 60) / 60;
    sources[SOURCE_WHEEL] = bank->parts[sound->part].dials.now[P_PART_WHEEL];
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        ParamId time = envelope_time_param(which, stage);
        if (time != PARAM_NONE)
            shape->seconds[stage] = sound_routed_value(sound, time, sources);
    }
    shape->sustain = sound_routed_value(sound, envelope_param(which, P_AMP_ENV_SUSTAIN), sources);
}

/* The patch's envelope as this voice has it, after routes, the part's factors and the pedal. */
static void own_shape(Bank *bank, const Voice *voice, EnvelopeId which, EnvelopeShape *shape)
{
    const Sound *sound = bank_sound(bank, voice);
    *shape = sound->shape[which];
    if (sound->routes_envelopes)
        route_shape(bank, voice, which, shape);
    if (which != MOD_ENV) {
        const float *part = bank->parts[sound->part].dials.now;
        shape->seconds[STAGE_ATTACK] *= part[P_PART_ATTACK];
        shape->seconds[STAGE_DECAY] *= part[P_PART_DECAY];
        shape->seconds[STAGE_RELEASE] *= part[P_PART_RELEASE];
    }
    shape->seconds[STAGE_RELEASE] *= voice->release_factor;
}

static void publish_piece(Bank *bank, const Voice *voice, EnvelopeId which)
{
    const Piece *piece = &voice->envelope[which].piece;
    PieceLanes *lanes = &bank->groups[voice->lane / GROUP_LANES].envelope[which];
    int lane = voice->lane % GROUP_LANES;
    lanes->start[lane] = piece->start;
    lanes->frames[lane] = piece->frames;
    lanes->scale[lane] = piece->scale;
    lanes->c0[lane] = piece->c0;
    lanes->c1[lane] = piece->c1;
    lanes->c2[lane] = piece->c2;
    lanes->c3[lane] = piece->c3;
    lanes->amplitude[lane] = piece->amplitude;
    lanes->rate[lane] = piece->rate;
    lanes->power[lane] = piece->power;
}

/* Fills Voice.levels up to `frame`. */
static void trace(Bank *bank, Voice *voice, const EnvelopeShape *shape, int frame)
{
    Envelope *envelope = &voice->envelope[AMP_ENV];
    LANE(bank, voice, flags) |= IS_TRACED;
    while (voice->traced < frame) {
        uint32_t now = bank->clock + (uint32_t)voice->traced;
        envelope_reach(envelope, shape, now);
        int first = (int)(now - envelope->piece.start), count = envelope->piece.frames - first;
        count = count < frame - voice->traced ? count : frame - voice->traced;
        bank->kernel->trace(&envelope->piece, first, count, voice->levels + voice->traced);
        voice->traced += count;
    }
}

void voice_finish_envelope(Bank *bank, Voice *voice, EnvelopeId which)
{
    EnvelopeShape shape;
    own_shape(bank, voice, which, &shape);
    if (which == AMP_ENV) {
        trace(bank, voice, &shape, BLOCK_FRAMES);
        voice->traced = 0;
    }
    envelope_reach(&voice->envelope[which], &shape, bank->clock + BLOCK_FRAMES);
    publish_piece(bank, voice, which);
    if (which == AMP_ENV && voice->envelope[which].stage == STAGE_OFF)
        bank_end(bank, voice);
}

static void aim_loudness(Bank *bank, const Voice *voice)
{
    const Taper *taper = &bank_sound(bank, voice)->patch.velocity_taper;
    LANE(bank, voice, goal[SMOOTH_LOUDNESS]) =
        (float)taper_apply(taper, LANE(bank, voice, goal[SMOOTH_VELOCITY]));
}

static void aim_pitch(Bank *bank, const Voice *voice, const Note *note, float from)
{
    float glide = note->glide_seconds > 0 ? from - note->pitch : 0;
    LANE(bank, voice, pitch) = note->pitch;
    LANE(bank, voice, glide) = glide;
    if (glide != 0)
        LANE(bank, voice, glide_step) =
            fabsf(glide) * bank->rate.block_seconds / note->glide_seconds;
    for (Expression which = 0; which < EXPRESSION_COUNT; which++)
        LANE(bank, voice, goal[which]) = note->expression[which];
}

static void aim_touch(Bank *bank, Voice *voice, const Note *note)
{
    voice->release_factor = 1;
    LANE(bank, voice, goal[SMOOTH_VELOCITY]) = note->velocity;
    LANE(bank, voice, source[SOURCE_RELEASE_VELOCITY]) = 0;
    aim_loudness(bank, voice);
}

static uint32_t start_phase(Bank *bank, float phase)
{
    return phase < 0 ? next_random(bank) : (uint32_t)(uint64_t)(phase * 0x1p32);
}

static void start_lfo(Bank *bank, const Voice *voice, const Patch *patch, int lfo)
{
    LANE(bank, voice, lfo_phase[lfo]) =
        start_phase(bank, patch->value[lfo_param(lfo, P_LFO1_PHASE)]);
    LANE(bank, voice, lfo_cycle[lfo]) = next_random(bank);
    LANE(bank, voice, lfo_fade[lfo]) = 0;
}

static float draw_random(Bank *bank)
{
    return (float)(int32_t)next_random(bank) * 0x1p-31f;
}

static void start_oscillators(Bank *bank, const Voice *voice, const Patch *patch)
{
    for (int osc = 0; osc < 2; osc++)
        for (uint32_t copy = 0; copy < MAX_UNISON; copy++)
            LANE(bank, voice, phase[osc][copy]) =
                start_phase(bank, patch->value[osc_param(osc, P_OSC1_PHASE)]) + copy * COPY_SPACING;
    for (int copy = 0; copy < MAX_UNISON; copy++)
        LANE(bank, voice, pm_phase[copy]) = LANE(bank, voice, phase[1][copy]);
    LANE(bank, voice, sub_phase) =
        LANE(bank, voice, phase[0][0]) >> (int)patch->value[P_SUB_OCTAVES];
    LANE(bank, voice, noise) = next_random(bank) | 1;
    for (int lfo = 0; lfo < LFO_COUNT; lfo++)
        start_lfo(bank, voice, patch, lfo);
}

/* Each way of making a voice's corners needs its rows empty; only those in use are touched. */
static void take_features(Bank *bank, Voice *voice, int32_t features)
{
    int rows = features & HAS_RING ? ROW_COUNT : features & HAS_UNISON ? 2 : 1;
    for (Row row = 0; row < (Row)rows; row++)
        memset(voice->row[row], 0, sizeof voice->row[row]);
    LANE(bank, voice, features) = features;
    LANE(bank, voice, flags) |= IS_REBUILT;
}

void voice_start(Bank *bank, Voice *voice, const Note *note, int frame)
{
    const Sound *sound = bank_sound(bank, voice);
    uint32_t now = bank->clock + (uint32_t)frame;
    voice->revision = bank->parts[sound->part].revision;
    take_features(bank, voice, sound->features);
    LANE(bank, voice, flags) |= IS_NEW | IS_TRACED;
    LANE(bank, voice, born) = now;
    LANE(bank, voice, drift_cycle[0]) = next_random(bank);
    LANE(bank, voice, drift_cycle[1]) = LANE(bank, voice, drift_cycle[0]) + (1u << 31);
    LANE(bank, voice, source[SOURCE_RANDOM]) = LANE(bank, voice, random) = draw_random(bank);
    LANE(bank, voice, fade) = 1;
    aim_pitch(bank, voice, note, note->glide_from);
    aim_touch(bank, voice, note);
    for (int i = 0; i < SMOOTH_COUNT; i++)
        LANE(bank, voice, smooth[i]) = LANE(bank, voice, goal[i]);
    start_oscillators(bank, voice, &sound->patch);

    memset(voice->levels, 0, BLOCK_FRAMES * sizeof *voice->levels);
    voice->traced = frame;
    for (EnvelopeId which = 0; which < ENVELOPE_COUNT; which++) {
        EnvelopeShape shape;
        own_shape(bank, voice, which, &shape);
        envelope_restart(&voice->envelope[which], &shape, now);
        publish_piece(bank, voice, which);
    }
}

void voice_fade_out(Bank *bank, Voice *voice)
{
    voice->fading = true;
    LANE(bank, voice, fade_step) = -bank->rate.fade_step;
}

/* Leaves a copy of the voice to fade out. False if no slot is free for it. */
static bool leave_copy(Bank *bank, const Voice *voice)
{
    if (bank->free_count == 0)
        return false;
    voice_fade_out(bank, bank_copy(bank, voice));
    return true;
}

static Retrigger retrigger(const Sound *sound, EnvelopeId which)
{
    return (Retrigger)sound->patch.value[envelope_param(which, P_AMP_ENV_RETRIGGER)];
}

static void strike_envelope(Bank *bank, Voice *voice, EnvelopeId which, Strike strike, int frame)
{
    Envelope *envelope = &voice->envelope[which];
    Retrigger mode = retrigger(bank_sound(bank, voice), which);
    if (!envelope->released &&
        (strike == STRIKE_TIED || (strike == STRIKE_OVERLAPPED && mode == RETRIGGER_LEGATO)))
        return;
    EnvelopeShape shape;
    own_shape(bank, voice, which, &shape);
    uint32_t now = bank->clock + (uint32_t)frame;
    if (which == AMP_ENV)
        trace(bank, voice, &shape, frame);
    if (mode == RETRIGGER_RESTART && which != AMP_ENV) {
        float *carry = &LANE(bank, voice, envelope[which].carry);
        if (bank_sound(bank, voice)->sources >> (SOURCE_AMP_ENV + which) & 1)
            *carry += (1 - *carry) * (float)envelope_level(envelope, &shape, now);
        envelope_restart(envelope, &shape, now);
    } else {
        envelope_strike(envelope, &shape, now);
    }
    publish_piece(bank, voice, which);
}

/* The LFOs and `random` begin anew, and slide there from the values that they have. */
static void strike_sources(Bank *bank, const Voice *voice, const Sound *sound)
{
    if (LANE(bank, voice, flags) & IS_NEW)
        return;
    if (sound->sources >> SOURCE_RANDOM & 1)
        LANE(bank, voice, random) = draw_random(bank);
    for (int lfo = 0; lfo < LFO_COUNT; lfo++) {
        if (!(sound->sources >> (SOURCE_LFO1 + lfo) & 1))
            continue;
        LANE(bank, voice, lfo_before[lfo]) = LANE(bank, voice, source[SOURCE_LFO1 + lfo]);
        LANE(bank, voice, lfo_carry[lfo]) = 1;
        start_lfo(bank, voice, &sound->patch, lfo);
    }
}

/* Only the envelopes that are not set to restart outlive this. */
static void start_anew(Bank *bank, Voice *voice, const Note *note, Strike strike, int frame)
{
    Envelope before[ENVELOPE_COUNT];
    memcpy(before, voice->envelope, sizeof before);
    bank_clear(bank, voice, offsetof(Group, born), sizeof(Group));
    voice_start(bank, voice, note, frame);
    for (EnvelopeId which = FILTER_ENV; which < ENVELOPE_COUNT; which++) {
        if (retrigger(bank_sound(bank, voice), which) == RETRIGGER_RESTART)
            continue;
        voice->envelope[which] = before[which];
        publish_piece(bank, voice, which);
        strike_envelope(bank, voice, which, strike, frame);
    }
    voice->revision--; /* they may not have taken up the latest change */
}

void voice_restrike(Bank *bank, Voice *voice, const Note *note, Strike strike, int frame)
{
    Sound *sound = bank_sound(bank, voice);
    Note struck = *note;
    struck.glide_from = LANE(bank, voice, pitch) + LANE(bank, voice, glide);
    if (strike == STRIKE_TIED && voice->envelope[AMP_ENV].released)
        strike = STRIKE_DETACHED;

    /* An attack from zero is a new note over the old one's fade. */
    if (strike != STRIKE_TIED && retrigger(sound, AMP_ENV) == RETRIGGER_RESTART &&
        leave_copy(bank, voice)) {
        start_anew(bank, voice, &struck, strike, frame);
        return;
    }
    aim_pitch(bank, voice, note, struck.glide_from);
    if (strike != STRIKE_TIED) {
        aim_touch(bank, voice, note);
        strike_sources(bank, voice, sound);
    }
    for (EnvelopeId which = 0; which < ENVELOPE_COUNT; which++)
        strike_envelope(bank, voice, which, strike, frame);
}

void voice_release(Bank *bank, Voice *voice, float velocity, int frame)
{
    if (voice->envelope[AMP_ENV].released)
        return;
    LANE(bank, voice, source[SOURCE_RELEASE_VELOCITY]) = velocity;
    for (EnvelopeId which = 0; which < ENVELOPE_COUNT; which++) {
        EnvelopeShape shape;
        own_shape(bank, voice, which, &shape);
        if (which == AMP_ENV)
            trace(bank, voice, &shape, frame);
        envelope_release(&voice->envelope[which], &shape, bank->clock + (uint32_t)frame);
        publish_piece(bank, voice, which);
    }
}

void voice_clear(Bank *bank, Voice *voice)
{
    bank_clear(bank, voice, offsetof(Group, tween), sizeof(Group));
    bank_clear(bank, voice, offsetof(Group, gain), offsetof(Group, envelope));
    take_features(bank, voice, LANE(bank, voice, features));
}

/* The voice fades in with its new features, over the copy that it has left. */
static void rebuild(Bank *bank, Voice *voice, int32_t features)
{
    LANE(bank, voice, fade) = 0;
    LANE(bank, voice, fade_step) = bank->rate.fade_step;
    bank_clear(bank, voice, offsetof(Group, gain), offsetof(Group, envelope));
    rebuild_oscillators(bank, voice, features);
    rebuild_filter(bank, voice, features);
    bank_clear(bank, voice, offsetof(Group, tween), offsetof(Group, pink));
    take_features(bank, voice, features);
}

void voice_refresh(Bank *bank, Voice *voice)
{
    const Sound *sound = bank_sound(bank, voice);
    if (LANE(bank, voice, features) != sound->features) {
        if (LANE(bank, voice, fade) < 1 || !leave_copy(bank, voice))
            return; /* until the last cross-fade is over, and a slot is free for this one */
        rebuild(bank, voice, sound->features);
    }
    voice->revision = bank->parts[sound->part].revision;
    aim_loudness(bank, voice);
    for (EnvelopeId which = 0; which < ENVELOPE_COUNT; which++) {
        EnvelopeShape shape;
        own_shape(bank, voice, which, &shape);
        envelope_revise(&voice->envelope[which], &shape, bank->clock);
        publish_piece(bank, voice, which);
    }
}
