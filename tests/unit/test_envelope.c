/* Running envelopes against their closed forms, which test_curve checks against the formulas. The
 * amplitude envelope is read from the sound, by dividing out the bare sine. */
#include <stdlib.h>
#include <string.h>

#include "dsp/kernel.h"
#include "dsp/voice.h"
#include "synth_rig.h"

enum { RATE = 48000, ONSET = 13 };

static const float PITCH = 100.3f;

static Curve points(void)
{
    Curve curve = {.kind = CURVE_POINTS};
    assert_null(spline_init(&curve.points, (float[]){0.1f, 0.13f, 0.5f, 0.9f},
                            (float[]){0.3f, 0.6f, 0.6f, 0.7f}, 4));
    return curve;
}

static Curve curve_number(size_t index)
{
    static const Curve CURVES[] = {
        {0, CURVE_LINEAR, {0}},      {4.6, CURVE_EXP, {0}},        {-4.6, CURVE_EXP, {0}},
        {0.1, CURVE_EXP, {0}},       {0.001, CURVE_EXP, {0}},      {-1e-9, CURVE_EXP, {0}},
        {40, CURVE_EXP, {0}},        {-40, CURVE_EXP, {0}},        {1.001, CURVE_OVERSHOOT, {0}},
        {0, CURVE_RC, {0}},          {0.05, CURVE_POWER, {0}},     {0.5, CURVE_POWER, {0}},
        {3, CURVE_POWER, {0}},       {20, CURVE_POWER, {0}},       {0.1, CURVE_SEGMENTED, {0}},
        {0.5, CURVE_SEGMENTED, {0}}, {0.95, CURVE_SEGMENTED, {0}},
    };
    return index < COUNT(CURVES) ? CURVES[index] : points();
}

enum { CURVE_COUNT = 18 };

/* Attack and decay, a moment of sustain, then release: the same curve and time for each. */
typedef struct {
    Curve curve;
    long unit, length, off, end; /* frames; the last two from the onset */
    double sustain;
} Gesture;

static Gesture shape_gesture(Patch *patch, EnvelopeId which, Curve curve, float seconds)
{
    Gesture g = {curve, lrint((double)seconds * RATE), .sustain = 0.3f};
    g.length = (long)ceil((double)g.unit * curve_length(&curve));
    g.off = 2 * g.length + 101;
    g.end = g.off + g.length;
    for (int i = 0; i < 3; i++)
        patch->curve[which][i] = curve;
    patch->value[envelope_param(which, P_AMP_ENV_ATTACK)] = seconds;
    patch->value[envelope_param(which, P_AMP_ENV_DECAY)] = seconds;
    patch->value[envelope_param(which, P_AMP_ENV_RELEASE)] = seconds;
    patch->value[envelope_param(which, P_AMP_ENV_SUSTAIN)] = (float)g.sustain;
    return g;
}

static double expected(const Gesture *g, long n)
{
    double unit = (double)g->unit;
    if (n < 0)
        return 0;
    if (n < g->length)
        return curve_level(&g->curve, 0, 1, (double)n / unit);
    if (n < g->off)
        return curve_level(&g->curve, 1, g->sustain, (double)(n - g->length) / unit);
    return curve_level(&g->curve, g->sustain, 0, (double)(n - g->off) / unit);
}

/* The same note with no envelope. */
static void open_carrier(SynthRig *rig, const char *kernel, long frames)
{
    Patch patch;
    bare_sine(&patch);
    rig_open(rig, kernel, RATE, &patch, frames);
    rig_start(rig, ONSET, 0, PITCH, 1);
    rig_wait(rig, frames + BLOCK_FRAMES);
}

static void amplitude_follows_every_curve_at_every_frame(void **state)
{
    (void)state;
    for (int k = 0; synth_kernel_names(k); k++) {
        SynthRig carrier, rig;
        open_carrier(&carrier, synth_kernel_names(k), 4 * RATE);
        for (size_t c = 0; c < CURVE_COUNT; c++) {
            static const float TIMES[] = {0.001f, 0.0037f, 0.02f, 0.11f};
            for (size_t t = 0; t < COUNT(TIMES); t++) {
                Patch patch;
                bare_sine(&patch);
                Gesture g = shape_gesture(&patch, AMP_ENV, curve_number(c), TIMES[t]);
                rig_open(&rig, synth_kernel_names(k), RATE, &patch, ONSET + g.end + 100);
                VoiceId voice = rig_start(&rig, ONSET, 0, PITCH, 1);
                synth_release(rig.synth, voice, 0, rig_wait(&rig, ONSET + g.off));
                rig_wait(&rig, rig.capacity + BLOCK_FRAMES);
                for (long i = 0; i < rig.capacity; i++) {
                    double sine = carrier.side[0][i], level = expected(&g, i - ONSET);
                    assert_within(rig.side[0][i], sine * level, 1e-4 * fabs(sine) + 1e-9);
                }
                assert_int_equal(rig.ended, 1);
                assert_between(rig.last_ending - (ONSET + g.end), 0, BLOCK_FRAMES);
                rig_close(&rig);
            }
        }
        rig_close(&carrier);
    }
}

static Bank *open_bank(const char *kernel, const Patch *patch, uint32_t clock)
{
    Bank *bank = aligned_alloc(_Alignof(Bank), sizeof *bank);
    assert_non_null(bank);
    memset(bank, 0, sizeof *bank);
    bank_init(bank);
    bank_set_rate(bank, RATE);
    bank->kernel = kernel_find(kernel);
    bank->clock = clock;
    sound_load(bank->sounds, patch, RATE);
    for (ParamId id = P_PART_ATTACK; id <= P_PART_RELEASE; id++)
        bank->parts[0].dials.now[id] = 1;
    return bank;
}

/* The frame clock wraps in the attack. In a long stage, blocks in the middle are skipped: nothing
 * is carried from block to block, so each is as good a witness as if all had been rendered. */
static void check_grid_points(const char *kernel, Curve curve, float seconds)
{
    Patch patch;
    bare_sine(&patch);
    patch.value[P_FILTER_ENVELOPE] = 1200;
    patch.value[P_AMP_ENV_RELEASE] = 60;
    patch.curve[AMP_ENV][2] = (Curve){.kind = CURVE_RC};
    Gesture g = shape_gesture(&patch, FILTER_ENV, curve, seconds);
    const uint32_t first_clock = -(uint32_t)(g.length / 64 * BLOCK_FRAMES);
    Bank *bank = open_bank(kernel, &patch, first_clock);
    /* Enough company for the widest kernel to take the voice itself. */
    Voice *voice = bank_add(bank, bank->sounds);
    voice_start(bank, voice, &(Note){.pitch = 60, .velocity = 1}, ONSET);
    for (int i = 0; i < 8 && strcmp(kernel, "avx512") == 0; i++)
        bank_copy(bank, voice);

    double squares = 0, count = 0;
    long stride = g.length / 20000 + 1;
    for (long block = 0; block * BLOCK_FRAMES < ONSET + g.end + BLOCK_FRAMES; block++) {
        long start = block * BLOCK_FRAMES - ONSET, end = start + BLOCK_FRAMES;
        bool releases = start <= g.off && g.off < end;
        long into = (end < g.off ? end : end - g.off) % g.length;
        if (block % stride && !releases && into > 300 && into < g.length - 300)
            continue;
        bank->clock = first_clock + (uint32_t)(block * BLOCK_FRAMES);
        if (releases)
            voice_release(bank, voice, 0, (int)(g.off - start));
        bank->kernel->render(bank, 0);
        double error = LANE(bank, voice, source[SOURCE_FILTER_ENV]) - expected(&g, end);
        assert_within(error, 0, 1e-4);
        squares += error * error;
        count++;
    }
    assert_at_most(squares / count, 1e-10);
    assert_exactly(LANE(bank, voice, source[SOURCE_FILTER_ENV]), 0);
    free(bank);
}

static void grid_points_are_exact_from_a_millisecond_to_a_minute(void **state)
{
    (void)state;
    static const float TIMES[] = {0.001f, 1, 60};
    for (int k = 0; synth_kernel_names(k); k++)
        for (size_t c = 0; c < CURVE_COUNT; c++)
            for (size_t t = 0; t < COUNT(TIMES); t++)
                check_grid_points(synth_kernel_names(k), curve_number(c), TIMES[t]);
}

static EnvelopeShape straight(Patch *patch)
{
    EnvelopeShape shape;
    patch_init(patch);
    shape_gesture(patch, AMP_ENV, (Curve){0}, 1);
    envelope_shape(&shape, patch, AMP_ENV, 1000);
    return shape;
}

static void delay_and_hold_keep_the_level(void **state)
{
    (void)state;
    Patch patch;
    EnvelopeShape shape = straight(&patch);
    shape.seconds[STAGE_DELAY] = 0.25f;
    shape.seconds[STAGE_HOLD] = 0.5f;
    Envelope envelope = {0};
    envelope_restart(&envelope, &shape, 0);
    assert_exactly(envelope_level(&envelope, &shape, 250), 0);
    assert_within(envelope_level(&envelope, &shape, 750), 0.5, 1e-6);
    assert_exactly(envelope_level(&envelope, &shape, 1750), 1);
    assert_within(envelope_level(&envelope, &shape, 2250), 0.65, 1e-6);
}

static void release_and_strike_go_on_from_the_present_level(void **state)
{
    (void)state;
    Patch patch;
    EnvelopeShape shape = straight(&patch);
    Envelope envelope = {0};
    envelope_restart(&envelope, &shape, 0);
    envelope_release(&envelope, &shape, 800);
    assert_within(envelope_level(&envelope, &shape, 1300), 0.4, 1e-6);
    envelope_strike(&envelope, &shape, 1300);
    assert_within(envelope_level(&envelope, &shape, 1800), 0.7, 1e-6);
    assert_exactly(envelope_level(&envelope, &shape, 2300), 1);
}

static void after_decay_lets_attack_and_decay_finish(void **state)
{
    (void)state;
    Patch patch;
    EnvelopeShape shape = straight(&patch);
    shape.after_decay = true;
    Envelope envelope = {0};
    envelope_restart(&envelope, &shape, 0);
    envelope_release(&envelope, &shape, 10);
    assert_exactly(envelope_level(&envelope, &shape, 1000), 1);
    assert_within(envelope_level(&envelope, &shape, 2500), 0.15, 1e-6);
    assert_exactly(envelope_level(&envelope, &shape, 3000), 0);
    assert_int_equal(envelope.stage, STAGE_OFF);
}

static void a_new_time_keeps_the_share_that_has_passed(void **state)
{
    (void)state;
    Patch patch;
    EnvelopeShape shape = straight(&patch);
    Envelope envelope = {0};
    envelope_restart(&envelope, &shape, 0);
    shape.seconds[STAGE_ATTACK] = 4;
    envelope_revise(&envelope, &shape, 250);
    assert_within(envelope_level(&envelope, &shape, 1250), 0.5, 1e-6);
    assert_exactly(envelope_level(&envelope, &shape, 3250), 1);
}

static void revising_an_unchanged_shape_changes_nothing(void **state)
{
    (void)state;
    for (size_t c = 0; c < CURVE_COUNT; c++) {
        Patch patch;
        EnvelopeShape shape;
        patch_init(&patch);
        Gesture g = shape_gesture(&patch, AMP_ENV, curve_number(c), 0.1f);
        envelope_shape(&shape, &patch, AMP_ENV, RATE);
        Envelope envelope = {0};
        envelope_restart(&envelope, &shape, 0);
        for (uint32_t now = 97; now < g.off; now += 97) {
            assert_within(envelope_level(&envelope, &shape, now), expected(&g, now), 1e-5);
            shape.edition++;
            envelope_revise(&envelope, &shape, now);
        }
    }
}

static void any_edit_carries_on_from_the_present_level_and_arrives(void **state)
{
    (void)state;
    uint64_t random = 1;
    for (int trial = 0; trial < 2000; trial++) {
        Patch patch;
        EnvelopeShape shape;
        Envelope envelope = {0};
        uint32_t now = 0;
        patch_init(&patch);
        for (int edit = 0; edit < 6; edit++) {
            double before = edit ? envelope_level(&envelope, &shape, now) : 0;
            Curve curve = curve_number((size_t)(random_unit(&random) * CURVE_COUNT));
            shape_gesture(&patch, AMP_ENV, curve,
                          edit % 3 == 2 ? 0 : 0.01f + 0.05f * (float)random_unit(&random));
            patch.value[P_AMP_ENV_SUSTAIN] = (float)random_unit(&random);
            envelope_shape(&shape, &patch, AMP_ENV, RATE);
            (edit ? envelope_revise : envelope_restart)(&envelope, &shape, now);
            bool infinite_slope = curve.kind == CURVE_POWER && curve.number < 1 && before < 0.013;
            assert_within(envelope_level(&envelope, &shape, now), before,
                          infinite_slope ? before : 1e-6);
            now += (uint32_t)(1500 * random_unit(&random));
            assert_between(envelope_level(&envelope, &shape, now), 0, 1 + 1e-6);
        }
        assert_exactly(envelope_level(&envelope, &shape, now + 2 * RATE), shape.sustain);
    }
}

/* The steepest stretch of any of these curves covers under 1 % of the way in a frame. */
static void an_edit_at_any_point_of_a_stage_leaves_no_step_and_ends_on_time(void **state)
{
    (void)state;
    Curve curves[] = {{0, CURVE_LINEAR, {0}}, {5, CURVE_EXP, {0}},         {0, CURVE_RC, {0}},
                      {3, CURVE_POWER, {0}},  {0.5, CURVE_SEGMENTED, {0}}, {0, CURVE_POINTS, {0}}};
    assert_null(spline_init(&curves[5].points, (float[]){0.5f}, (float[]){1}, 1));
    for (size_t i = 0; i < COUNT(curves) * COUNT(curves); i++) {
        for (int percent = 1; percent < 100; percent += 4) {
            Patch patch;
            EnvelopeShape shape;
            Envelope envelope = {0};
            bare_sine(&patch);
            Gesture g = shape_gesture(&patch, AMP_ENV, curves[i / COUNT(curves)], 0.04f);
            patch.value[P_AMP_ENV_ATTACK] = 0;
            envelope_shape(&shape, &patch, AMP_ENV, RATE);
            envelope_restart(&envelope, &shape, 0);
            uint32_t now = (uint32_t)(g.length * percent / 100);
            double before = envelope_level(&envelope, &shape, now);
            g = shape_gesture(&patch, AMP_ENV, curves[i % COUNT(curves)], 0.04f);
            shape.sustain = 0.9f;
            shape.edition++;
            envelope_revise(&envelope, &shape, now);
            for (long left = g.length * (100 - percent) / 100 + RATE / 50; left > 0; left--) {
                double level = envelope_level(&envelope, &shape, ++now);
                assert_within(level, before, 0.01);
                before = level;
            }
            assert_exactly(before, shape.sustain);
        }
    }
}

static void a_release_from_any_point_of_the_attack_follows_its_curve(void **state)
{
    (void)state;
    for (size_t i = 0; i < 9 * CURVE_COUNT; i++) {
        Patch patch;
        EnvelopeShape shape;
        Envelope envelope = {0};
        patch_init(&patch);
        Gesture g = shape_gesture(&patch, AMP_ENV, curve_number(i / 9), 0.01f);
        envelope_shape(&shape, &patch, AMP_ENV, RATE);
        envelope_restart(&envelope, &shape, 0);
        long off = 1 + g.length * (long)(i % 9) / 9;
        envelope_release(&envelope, &shape, (uint32_t)off);
        for (long n = 0; n < g.length; n++)
            assert_within(envelope_level(&envelope, &shape, (uint32_t)(off + n)),
                          curve_level(&g.curve, expected(&g, off), 0, (double)n / (double)g.unit),
                          1e-5);
        assert_exactly(envelope_level(&envelope, &shape, (uint32_t)(off + g.length)), 0);
        assert_int_equal(envelope.stage, STAGE_OFF);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(amplitude_follows_every_curve_at_every_frame),
        cmocka_unit_test(grid_points_are_exact_from_a_millisecond_to_a_minute),
        cmocka_unit_test(delay_and_hold_keep_the_level),
        cmocka_unit_test(release_and_strike_go_on_from_the_present_level),
        cmocka_unit_test(after_decay_lets_attack_and_decay_finish),
        cmocka_unit_test(a_new_time_keeps_the_share_that_has_passed),
        cmocka_unit_test(revising_an_unchanged_shape_changes_nothing),
        cmocka_unit_test(any_edit_carries_on_from_the_present_level_and_arrives),
        cmocka_unit_test(an_edit_at_any_point_of_a_stage_leaves_no_step_and_ends_on_time),
        cmocka_unit_test(a_release_from_any_point_of_the_attack_follows_its_curve),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
