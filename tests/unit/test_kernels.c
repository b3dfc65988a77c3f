/* The vector kernels against the plain one, and the lanes and slots that they share. */

#include "synth_rig.h"

enum { RATE = 48000, FRAMES = 4000, PARTS = 3 };

/* Tames what would turn a last-bit difference into a large one: pitch that jumps or passes half
 * the rate, a ladder that sings, and sources with steps in them. */
static void tame(Patch *patch)
{
    float *value = patch->value;
    for (int osc = 0; osc < 2; osc++)
        value[osc_param(osc, P_OSC1_PITCH)] /= 4;
    for (int lfo = 0; lfo < LFO_COUNT; lfo++)
        value[lfo_param(lfo, P_LFO1_WAVE)] = lfo ? LFO_WANDER : LFO_TRIANGLE;
    value[P_VOICE_PITCH] /= 4;
    value[P_FILTER_RESONANCE] *= 0.7f;
    value[P_AMP_VOLUME] = 0.5f;
    for (int i = 0; i < patch->route_count; i++)
        patch->routes[i].amount /= 50;
}

/* Voices of several parts start and end out of order, so they move between lanes. */
static void play_ensemble(SynthRig *rig, const char *kernel, uint64_t seed, int count)
{
    Patch patch;
    VoiceId voices[40];
    bare_sine(&patch);
    rig_open(rig, kernel, RATE, &patch, FRAMES);
    for (int part = 0; part < PARTS; part++) {
        random_patch(&patch, &seed);
        tame(&patch);
        synth_load_patch(rig->synth, part, &patch);
    }
    for (int i = 0; i < count; i++) {
        float pitch = 30 + 50 * (float)random_unit(&seed);
        voices[i] = rig_start(rig, 23 * i, i % PARTS, pitch, (float)random_unit(&seed));
    }
    for (int i = 0; i < count; i += 2) {
        int frame = rig_wait(rig, 1000 + 50 * i);
        if (i % 4)
            synth_fade(rig->synth, voices[i]);
        else
            synth_release(rig->synth, voices[i], 0.5f, frame);
    }
    rig_wait(rig, FRAMES);
}

/* The bound is set by pitch: one last bit of it, after a twelfth of a second of a bright sound. */
static void every_kernel_is_within_80_db_of_the_plain_one(void **state)
{
    (void)state;
    static const int COUNTS[] = {1, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33};
    double worst = 0;
    for (uint64_t seed = 0; seed < 4 * COUNT(COUNTS); seed++) {
        SynthRig plain, rig;
        play_ensemble(&plain, "plain", seed, COUNTS[seed % COUNT(COUNTS)]);
        for (int k = 0; synth_kernel_names(k + 1); k++) {
            play_ensemble(&rig, synth_kernel_names(k), seed, COUNTS[seed % COUNT(COUNTS)]);
            double power = 1e-12, error = 0;
            for (int side = 0; side < 2; side++) {
                for (int i = 0; i < FRAMES; i++) {
                    power += pow(plain.side[side][i], 2);
                    error += pow(rig.side[side][i] - plain.side[side][i], 2);
                }
            }
            worst = fmax(worst, error / power);
            assert_at_most(10 * log10(error / power), -80);
            assert_int_equal(rig.ended, plain.ended);
            rig_close(&rig);
        }
        rig_close(&plain);
    }
    print_message("worst difference: %.1f dB\n", 10 * log10(worst));
}

static void the_plain_kernel_is_last_and_an_unknown_one_is_refused(void **state)
{
    (void)state;
    int last = 0;
    while (synth_kernel_names(last + 1))
        last++;
    assert_at_least(last, 1);
    assert_string_equal(synth_kernel_names(last), "plain");
    assert_null(synth_create(RATE, "abacus"));
    Synth *best = synth_create(RATE, NULL);
    assert_string_equal(synth_kernel(best), synth_kernel_names(0));
    synth_destroy(best);
}

static void every_slot_can_fade_and_a_note_still_starts(void **state)
{
    (void)state;
    Patch patch;
    SynthRig rig;
    bare_sine(&patch);
    rig_open(&rig, NULL, RATE, &patch, 2000);
    for (int i = 0; i < 2 * SYNTH_SLOTS; i++)
        synth_fade(rig.synth, rig_start(&rig, 0, 0, 60, 1));
    rig_start(&rig, 0, 0, 69, 1);
    assert_int_equal(synth_busy(rig.synth), SYNTH_SLOTS);
    rig_wait(&rig, 2000 + BLOCK_FRAMES);
    assert_int_equal(synth_busy(rig.synth), 1);
    assert_int_equal(rig.ended, 0);
    for (int i = 400; i < 2000; i++)
        assert_within(rig.side[0][i], sin(2 * M_PI * 440 * i / RATE), 1e-4);
    rig_close(&rig);
}

static void notes_outlive_more_patch_changes_than_there_are_slots(void **state)
{
    (void)state;
    Patch patch;
    SynthRig rig;
    VoiceId voices[200];
    bare_sine(&patch);
    patch.value[P_AMP_ENV_RELEASE] = 0.01f;
    rig_open(&rig, NULL, RATE, &patch, 1);
    for (int i = 0; i < 200; i++) {
        synth_load_patch(rig.synth, i % 2, &patch);
        voices[i] = rig_start(&rig, 40 * i, i % 2, 60, 1);
    }
    assert_int_equal(synth_busy(rig.synth), 200);
    assert_true(synth_is_current(rig.synth, voices[199]));
    assert_false(synth_is_current(rig.synth, voices[197]));
    for (int i = 0; i < 200; i++)
        synth_release(rig.synth, voices[i], 0, rig_wait(&rig, 8000));
    rig_wait(&rig, 9000);
    assert_int_equal(rig.ended, 200);
    assert_int_equal(synth_busy(rig.synth), 0);
    rig_close(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_is_within_80_db_of_the_plain_one),
        cmocka_unit_test(the_plain_kernel_is_last_and_an_unknown_one_is_refused),
        cmocka_unit_test(every_slot_can_fade_and_a_note_still_starts),
        cmocka_unit_test(notes_outlive_more_patch_changes_than_there_are_slots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
