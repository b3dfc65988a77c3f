/* What happens to a voice while it sounds: edits, new strikes, a new rate and the passing of time.
 */
#include "dsp/bank.h"
#include "synth_rig.h"

enum { RATE = 48000, EDIT = RATE / 2, FRAMES = RATE };

static void add_route(Patch *patch, ModSource source, ParamId target, float amount)
{
    patch->routes[patch->route_count++] =
        (Route){.source = source, .target = {ACTION_SET, target, EVERY_PART}, .amount = amount};
}

static double peak(const SynthRig *rig, int side, long from, long to)
{
    double most = 0;
    for (long i = from; i < to; i++)
        most = fabsf(rig->side[side][i]) > most ? fabsf(rig->side[side][i]) : most;
    return most;
}

/* Of a steady sine of about `period` frames, from three of its samples. */
static double frequency_at(const float *sound, long at, int period)
{
    int quarter = period / 4;
    while (fabsf(sound[at]) < 0.7f)
        at++;
    return acos((sound[at - quarter] + sound[at + quarter]) / (2.0 * sound[at])) / quarter;
}

static void hold(SynthRig *rig, const Patch *patch, float pitch, long edit, ParamId id,
                 float number)
{
    rig_open(rig, NULL, RATE, patch, FRAMES);
    if (edit == 0)
        synth_set(rig->synth, 0, id, number, 0);
    rig_start(rig, 0, 0, pitch, 1);
    rig_wait(rig, edit);
    synth_set(rig->synth, 0, id, number, DEFAULT_SMOOTH_SECONDS);
    rig_wait(rig, FRAMES + BLOCK_FRAMES);
}

/* The note sits on the resonance, which takes some 40 ms to build up from nothing. */
static void a_ringing_filter_rings_on_when_the_voice_is_rebuilt(void **state)
{
    (void)state;
    static const ParamId EDITS[] = {P_FILTER_DRIVE, P_RING_LEVEL, P_OSC1_PM, P_OSC2_SYNC};
    for (size_t i = 0; i < 2 * COUNT(EDITS); i++) {
        Patch patch;
        SynthRig rig;
        bare_sine(&patch);
        patch.value[P_OSC1_LEVEL] = 0.02f;
        patch.value[P_FILTER_TYPE] = i % 2 ? FILTER_LADDER : FILTER_LOWPASS;
        patch.value[P_FILTER_CUTOFF] = 220;
        patch.value[P_FILTER_RESONANCE] = i % 2 ? 0.8f : 1;
        hold(&rig, &patch, 57, EDIT, EDITS[i / 2], EDITS[i / 2] == P_OSC2_SYNC ? 1 : 1e-4f);
        double before = peak(&rig, 0, EDIT - 220, EDIT);
        for (long at = EDIT; at < EDIT + 4000; at += 110)
            assert_between(peak(&rig, 0, at, at + 120) / before, 0.95, 1.05);
        rig_close(&rig);
    }
}

static void the_ladder_sings_whenever_its_resonance_is_raised(void **state)
{
    (void)state;
    Patch patch;
    SynthRig early, late;
    bare_sine(&patch);
    patch.value[P_OSC1_LEVEL] = 0;
    patch.value[P_FILTER_TYPE] = FILTER_LADDER;
    patch.value[P_FILTER_CUTOFF] = 440;
    hold(&early, &patch, 60, 0, P_FILTER_RESONANCE, 1);
    hold(&late, &patch, 60, EDIT, P_FILTER_RESONANCE, 1);
    double wanted = peak(&early, 0, FRAMES - 1000, FRAMES);
    assert_at_least(wanted, 0.1);
    assert_exactly(peak(&late, 0, 0, EDIT), 0);
    assert_within(peak(&late, 0, FRAMES - 1000, FRAMES), wanted, 0.01 * wanted);
    rig_close(&early);
    rig_close(&late);
}

/* The sub may be a half of its cycle out, so only the size of each sample is compared. */
static void a_source_turned_up_later_is_in_step_with_the_others(void **state)
{
    (void)state;
    for (int i = 0; i < 8; i++) {
        ParamId id = i % 2 ? P_SUB_LEVEL : P_OSC1_PM;
        Patch patch;
        SynthRig early, late;
        bare_sine(&patch);
        patch.value[P_OSC2_PHASE] = 0;
        patch.value[P_OSC2_WAVE] = i & 2 ? WAVE_SINE : WAVE_SAW;
        patch.value[P_OSC2_LEVEL] = i & 4 ? 0.5f : 0;
        if (id == P_SUB_LEVEL) {
            patch.value[P_OSC1_WAVE] = i & 2 ? WAVE_SINE : WAVE_SAW;
            patch.value[P_SUB_WAVE] = i & 4 ? SUB_SINE : SUB_TRIANGLE;
            patch.value[P_OSC1_LEVEL] = 1e-6f;
            patch.value[P_OSC2_LEVEL] = 0;
        }
        hold(&early, &patch, 71, 0, id, 1);
        hold(&late, &patch, 71, EDIT / 2, id, 1);
        for (long at = FRAMES - 1000; at < FRAMES; at++)
            assert_within(fabsf(late.side[0][at]), fabsf(early.side[0][at]), 1e-3);
        rig_close(&early);
        rig_close(&late);
    }
}

static void every_voice_of_a_full_pool_gets_its_cross_fade(void **state)
{
    (void)state;
    Patch patch;
    SynthRig rig;
    bare_sine(&patch);
    patch.value[P_AMP_VOLUME] = 1.0f / MAX_VOICES;
    patch.value[P_FILTER_CUTOFF] = 20;
    rig_open(&rig, NULL, RATE, &patch, 3000);
    for (int i = 0; i < MAX_VOICES; i++)
        rig_start(&rig, 0, 0, 45, 1);
    rig_wait(&rig, 100);
    synth_set(rig.synth, 0, P_FILTER_TYPE, FILTER_LOWPASS, 0);
    rig_wait(&rig, 3000 + BLOCK_FRAMES);
    const float *sound = rig.side[0];
    for (int i = 2; i < 3000; i++)
        assert_within(sound[i] - 2 * sound[i - 1] + sound[i - 2], 0, 1e-3);
    assert_at_most(peak(&rig, 0, 2500, 3000), 0.1);
    rig_close(&rig);
}

static void a_note_ends_after_its_decay_though_its_sustain_level_never_rests(void **state)
{
    (void)state;
    static const int RATES[] = {8000, 11025, 48000};
    for (size_t i = 0; i < 2 * COUNT(RATES); i++) {
        Patch patch;
        SynthRig rig;
        bare_sine(&patch);
        patch.curve[AMP_ENV][1] = (Curve){.kind = i % 2 ? CURVE_RC : CURVE_LINEAR};
        patch.value[P_AMP_ENV_DECAY] = 0.05f;
        patch.value[P_AMP_ENV_SUSTAIN] = 0.5f;
        patch.value[P_AMP_ENV_EARLY_RELEASE] = EARLY_AFTER_DECAY;
        add_route(&patch, SOURCE_LFO1, P_AMP_ENV_SUSTAIN, 0.3f);
        int rate = RATES[i / 2];
        rig_open(&rig, NULL, rate, &patch, 1);
        synth_release(rig.synth, rig_start(&rig, 0, 0, 60, 1), 0, 10);
        rig_wait(&rig, rate);
        double seconds = 0.05 * curve_length(&patch.curve[AMP_ENV][1]) + 0.2;
        assert_within(rig.last_ending, seconds * rate, 2 * BLOCK_FRAMES);
        rig_close(&rig);
    }
}

/* A high sine whose level shows a source: 1 + source / 2. */
static void show_source(Patch *patch, ModSource source)
{
    bare_sine(patch);
    add_route(patch, source, P_OSC1_LEVEL, 0.5f);
}

static double source_at(const SynthRig *rig, long at)
{
    return 2 * (peak(rig, 0, at - 24, at + 24) - 1);
}

static void strike_twice(SynthRig *rig, const Patch *patch, Strike strike)
{
    rig_open(rig, NULL, RATE, patch, FRAMES);
    VoiceId voice = rig_start(rig, 0, 0, 96, 1);
    int frame = rig_wait(rig, EDIT);
    synth_restrike(rig->synth, voice, &(Note){.pitch = 96, .velocity = 1}, strike, frame);
    rig_wait(rig, FRAMES + BLOCK_FRAMES);
}

static void a_new_strike_starts_the_lfo_and_its_fade_again_but_a_tie_does_not(void **state)
{
    (void)state;
    Patch patch;
    SynthRig struck, tied;
    show_source(&patch, SOURCE_LFO1);
    patch.value[P_LFO1_RATE] = 2.5f;
    patch.value[P_LFO1_FADE] = 0.4f;
    strike_twice(&struck, &patch, STRIKE_DETACHED);
    strike_twice(&tied, &patch, STRIKE_TIED);
    for (long at = 2000; at < EDIT - 100; at += 500) {
        double seconds = (double)at / RATE;
        assert_within(source_at(&struck, EDIT + at),
                      sin(5 * M_PI * seconds) * fmin(seconds / 0.4, 1), 0.04);
        assert_within(source_at(&tied, EDIT + at), cos(5 * M_PI * seconds), 0.04);
    }
    assert_at_least(source_at(&struck, EDIT + 48), 0.6); /* it slides there from 1 */
    rig_close(&struck);
    rig_close(&tied);
}

static void each_strike_draws_its_own_random(void **state)
{
    (void)state;
    Patch patch;
    SynthRig rig;
    show_source(&patch, SOURCE_RANDOM);
    rig_open(&rig, NULL, RATE, &patch, FRAMES);
    VoiceId voice = rig_start(&rig, 0, 0, 96, 1);
    double low = 1, high = -1;
    for (long at = 2000; at < FRAMES; at += 2000) {
        int frame = rig_wait(&rig, at);
        low = fmin(low, source_at(&rig, at - 100));
        high = fmax(high, source_at(&rig, at - 100));
        synth_restrike(rig.synth, voice, &(Note){.pitch = 96, .velocity = 1}, STRIKE_DETACHED,
                       frame);
    }
    assert_between(high - low, 1, 2);
    rig_close(&rig);
}

static void each_envelope_keeps_its_own_retrigger(void **state)
{
    (void)state;
    /* A linear attack of a second is half way when the note lands, and is read 0.1 s later. */
    static const double LEVELS[] = {
        [RETRIGGER_CONTINUE] = 0.55, [RETRIGGER_RESTART] = 0.1, [RETRIGGER_LEGATO] = 0.6};
    for (int i = 0; i < 9; i++) {
        Patch patch;
        SynthRig rig;
        show_source(&patch, SOURCE_MOD_ENV);
        patch.value[P_MOD_ENV_ATTACK] = 1;
        patch.curve[MOD_ENV][0] = (Curve){.kind = CURVE_LINEAR};
        patch.value[P_AMP_ENV_RETRIGGER] = (float)(i % 3);
        int mode = i / 3;
        patch.value[P_MOD_ENV_RETRIGGER] = (float)mode;
        strike_twice(&rig, &patch, STRIKE_OVERLAPPED);
        assert_within(source_at(&rig, EDIT + RATE / 10), LEVELS[mode], 0.01);
        rig_close(&rig);
    }
}

static void a_restarted_envelope_never_passes_its_full_level(void **state)
{
    (void)state;
    Patch patch;
    SynthRig rig;
    show_source(&patch, SOURCE_MOD_ENV);
    patch.value[P_MOD_ENV_SUSTAIN] = 0.9f;
    patch.value[P_MOD_ENV_RETRIGGER] = RETRIGGER_RESTART;
    strike_twice(&rig, &patch, STRIKE_DETACHED);
    assert_within(peak(&rig, 0, EDIT, FRAMES), 1.5, 0.002);
    rig_close(&rig);
}

/* The peak of all that lies below some 700 Hz. */
static double thump(const SynthRig *rig, long from, long to)
{
    double most = 0;
    for (long at = from; at < to; at++) {
        double sum = 0;
        for (int i = 0; i < 128; i++)
            sum += rig->side[0][at - i] * pow(sin(M_PI * i / 128), 2) / 64;
        most = fmax(most, fabs(sum));
    }
    return most;
}

/* Cutting off a cycle of 12 frames leaves an area of 3 at most, which the filter makes 0.05. */
static void a_high_note_that_leaps_or_swells_makes_no_thump(void **state)
{
    (void)state;
    for (int i = 0; i < 12; i++) {
        Patch patch;
        SynthRig rig;
        bare_sine(&patch);
        patch.value[P_OSC1_LEVEL] = 0;
        patch.value[P_OSC2_LEVEL] = 1;
        patch.value[P_OSC2_WAVE] = (float)(WAVE_TRIANGLE + i % 3);
        patch.value[P_OSC2_SYNC] = i >= 6;
        rig_open(&rig, NULL, RATE, &patch, 5000);
        rig_start(&rig, 0, 0, 108, 1);
        for (int edit = 1; edit <= 8; edit++) {
            rig_wait(&rig, 500 * edit);
            if (i / 3 % 2)
                synth_set(rig.synth, 0, P_OSC2_LEVEL, edit % 2 ? 0.1f : 1, 0);
            else
                synth_set(rig.synth, 0, P_VOICE_PITCH, edit % 2 ? 1200 : 0, 0);
        }
        rig_wait(&rig, 5000 + BLOCK_FRAMES);
        assert_at_least(peak(&rig, 0, 4500, 5000), 0.8);
        assert_at_most(thump(&rig, 400, 5000), 0.05);
        rig_close(&rig);
    }
}

static void drift_goes_on_evenly_through_a_new_rate(void **state)
{
    (void)state;
    Patch patch;
    SynthRig rig;
    bare_sine(&patch);
    patch.value[P_VOICE_DRIFT] = 100;
    rig_open(&rig, NULL, RATE, &patch, 3 * RATE + 1000);
    rig_start(&rig, 0, 0, 69, 1);
    rig_wait(&rig, 3 * RATE);
    synth_set_rate(rig.synth, 2 * RATE);
    rig_wait(&rig, rig.capacity + BLOCK_FRAMES);
    double before = frequency_at(rig.side[0], 3 * RATE - 200, 109);
    double after = 2 * frequency_at(rig.side[0], 3 * RATE + 200, 218);
    assert_within(1200 * log2(after / before), 0, 1);
    rig_close(&rig);
}

/* The clock is moved on by nearly its whole round, to just before the moment of the note's start.
 */
static void a_note_held_until_the_clock_comes_round_does_not_notice(void **state)
{
    (void)state;
    Patch patch;
    SynthRig rigs[2];
    show_source(&patch, SOURCE_LFO1);
    patch.value[P_VOICE_DRIFT] = 100;
    patch.value[P_VIBRATO_DEPTH] = 20;
    patch.value[P_LFO1_FADE] = 0.1f;
    for (int aged = 0; aged < 2; aged++) {
        SynthRig *rig = &rigs[aged];
        rig_open(rig, NULL, RATE, &patch, 8000);
        rig_start(rig, 0, 0, 69, 1);
        for (int quarter = 1; quarter <= 4; quarter++) {
            rig_wait(rig, 1024 * quarter);
            Bank *bank = (Bank *)rig->synth; /* its first member */
            bank->clock += aged ? (1u << 30) - 1536 : 0;
        }
        rig_wait(rig, 8000 + BLOCK_FRAMES);
    }
    for (int i = 0; i < 8000; i++)
        assert_within(rigs[1].side[0][i], rigs[0].side[0][i], 1e-6);
    assert_at_least(peak(&rigs[1], 0, 7000, 8000), 0.4);
    rig_close(&rigs[0]);
    rig_close(&rigs[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ringing_filter_rings_on_when_the_voice_is_rebuilt),
        cmocka_unit_test(the_ladder_sings_whenever_its_resonance_is_raised),
        cmocka_unit_test(a_source_turned_up_later_is_in_step_with_the_others),
        cmocka_unit_test(every_voice_of_a_full_pool_gets_its_cross_fade),
        cmocka_unit_test(a_note_ends_after_its_decay_though_its_sustain_level_never_rests),
        cmocka_unit_test(a_new_strike_starts_the_lfo_and_its_fade_again_but_a_tie_does_not),
        cmocka_unit_test(each_strike_draws_its_own_random),
        cmocka_unit_test(each_envelope_keeps_its_own_retrigger),
        cmocka_unit_test(a_restarted_envelope_never_passes_its_full_level),
        cmocka_unit_test(a_high_note_that_leaps_or_swells_makes_no_thump),
        cmocka_unit_test(drift_goes_on_evenly_through_a_new_rate),
        cmocka_unit_test(a_note_held_until_the_clock_comes_round_does_not_notice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
