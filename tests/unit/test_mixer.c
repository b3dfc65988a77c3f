/* Volume, pan, the limiter and the guard. */
#include "mixer_rig.h"

#include <float.h>

static void fill(StereoBlock *block, float level)
{
    for (int frame = 0; frame < BLOCK_FRAMES; frame++)
        block->side[0][frame] = block->side[1][frame] = level;
}

static void below_the_threshold_every_bit_passes_at_once(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    rig_play(&rig, SINE(997, 0.89), 0.1);
    for (int frame = 0; frame < rig.frames; frame++)
        assert_exactly(rig.side[1][frame], (float)(0.89 * sin(2 * M_PI * 997 * frame / 48000)));
    assert_false(rig.report.limited);
    assert_exactly(rig.report.peak, rig_peak(&rig, 0, 0, 1));
    rig_close(&rig);
}

static void pan_is_a_balance_that_never_boosts(void **state)
{
    (void)state;
    static const double CASES[][3] = {{-1, 1, 0}, {-0.5, 1, 0.75}, {0.5, 0.75, 1}, {1, 0, 1}};
    for (size_t index = 0; index < COUNT(CASES); index++) {
        Rig rig = rig_open(48000);
        rig_set(&rig, P_PART_PAN, CASES[index][0]);
        rig_play(&rig, IMPULSE, 0);
        for (int side = 0; side < 2; side++)
            assert_exactly(rig.side[side][0], 0.5 * CASES[index][1 + side]);
        rig_close(&rig);
    }
}

static void a_volume_set_in_silence_holds_from_the_first_frame(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    rig_play(&rig, SINE(100, 0.5), 0.01);
    rig_play(&rig, SILENCE, 0.01);
    assert_false(mixer_busy(rig.mixer));
    rig_set(&rig, P_PART_VOLUME, 0.5);
    rig_set(&rig, P_AUDIO_VOLUME, 0.25);
    rig_play(&rig, IMPULSE, 0);
    assert_exactly(rig.side[0][rig.frames - BLOCK_FRAMES], 0.0625);
    rig_close(&rig);
}

static void a_volume_takes_the_time_it_is_given(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    rig_play(&rig, SINE(1000, 0.5), 0.1);
    mixer_set(rig.mixer, 0, P_PART_VOLUME, 0, 0.2f);
    rig_play(&rig, SINE(1000, 0.5), 0.3);
    assert_within(rig_peak(&rig, 0, 0.2, 0.201), 0.25, 0.005);
    assert_exactly(rig_peak(&rig, 0, 0.302, 1), 0);
    rig_close(&rig);
}

static void a_seven_bit_sweep_at_any_speed_leaves_no_steps(void **state)
{
    (void)state;
    static const ParamId KNOBS[] = {P_PART_VOLUME, P_AUDIO_VOLUME, P_PART_PAN};
    static const struct {
        int stride;
        double seconds;
    } SPEEDS[] = {{127, 0.02}, {16, 0.001}, {1, 0}, {1, 0.004}, {1, 0.02}};
    for (size_t knob = 0; knob < COUNT(KNOBS); knob++) {
        for (size_t speed = 0; speed < COUNT(SPEEDS); speed++) {
            Rig rig = rig_open(48000);
            rig_set(&rig, KNOBS[knob], 1);
            rig_play(&rig, SINE(110, 0.5), 0.05);
            for (int value = -127; value <= 127; value += SPEEDS[speed].stride) {
                rig_set(&rig, KNOBS[knob], pow(value / 127.0, 2));
                rig_play(&rig, SINE(110, 0.5), SPEEDS[speed].seconds);
            }
            rig_play(&rig, SINE(110, 0.5), 0.02);
            assert_at_most(rig_click_db(&rig, 0.04, 0.5), -85);
            rig_close(&rig);
        }
    }
}

static void nothing_passes_full_scale(void **state)
{
    (void)state;
    uint32_t seed = 7;
    for (int round = 0; round < 200; round++) {
        Mixer *mixer = mixer_create(round % 2 ? 8000 : 192000);
        mixer_set(mixer, 0, P_AUDIO_VOLUME, 4, 0);
        for (int block = 0; block < 40; block++) {
            StereoBlock parts[MAX_PARTS], out;
            float height = powf(10, (float)((seed >> 20) % 50) / 10 - 1);
            for (int at = 0; at < 2 * BLOCK_FRAMES; at++) {
                seed = seed * 1664525 + 1013904223;
                parts[0].side[at % 2][at / 2] = height * ((float)(seed >> 8) / (1 << 23) - 1);
            }
            MixerReport report = mixer_mix(mixer, parts, 1, &(Tempo){0, 2}, &out);
            assert_int_equal(report.non_finite, 0);
            for (int at = 0; at < 2 * BLOCK_FRAMES; at++)
                assert_at_most(fabsf(out.side[at % 2][at / 2]), fmin(report.peak, 32767 / 32768.0));
        }
        mixer_destroy(mixer);
    }
}

static void a_chord_far_too_loud_does_not_crackle(void **state)
{
    (void)state;
    static const Input CHORDS[] = {
        {.hz = {130.81, 164.81, 196, 246.94}, .amplitude = 0.8},
        {.hz = {261.63, 329.63, 392, 523.25}, .amplitude = 0.3},
        {.hz = {55, 82.41, 130.81, 246.94}, .amplitude = 2},
        {.hz = {440, 523.25, 659.26, 783.99}, .amplitude = 0.5},
    };
    for (size_t index = 0; index < COUNT(CHORDS); index++) {
        Rig rig = rig_open(48000);
        rig_play(&rig, CHORDS[index], 4);
        assert_true(rig.report.limited);
        assert_between(rig_peak(&rig, 0, 1, 4), 0.75, 0.9);
        assert_at_most(rig_click_db(&rig, 0.02, 1), -80);
        rig_close(&rig);
    }
}

static void a_held_bass_note_is_turned_down_and_not_bent(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    rig_play(&rig, SINE(30, 4), 1);
    assert_within(rig_amplitude(&rig, 30, 0.5, 1), 0.794, 0.002);
    assert_at_most(decibels(rig_amplitude(&rig, 90, 0.5, 1)), -100);
    rig_close(&rig);
}

static void the_limiter_lets_go_entirely(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    rig_play(&rig, SINE(1000, 4), 0.1);
    rig_play(&rig, SINE(1000, 0.5), 2);
    rig.report.limited = false;
    rig_play(&rig, SINE(1000, 0.5), 0.1);
    assert_false(rig.report.limited);
    assert_exactly(rig_peak(&rig, 0, 2.1, 3), 0.5);
    rig_close(&rig);
}

static void turning_the_limiter_off_is_no_click(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    rig_play(&rig, SINE(100, 2), 0.2025);
    rig_set(&rig, P_AUDIO_LIMITER, 0);
    rig_play(&rig, SINE(100, 2), 0.3);
    assert_exactly(rig_peak(&rig, 0, 0.4, 1), 2);
    assert_at_most(rig_click_db(&rig, 0.1, 2), -65);
    rig_close(&rig);
}

static void a_blown_part_is_silenced_and_the_others_play_on(void **state)
{
    (void)state;
    static const float POISONS[] = {NAN, INFINITY, -INFINITY, FLT_MAX};
    for (size_t index = 0; index < COUNT(POISONS); index++) {
        Mixer *mixer = mixer_create(48000);
        assert_true(mixer_reserve(mixer, MAX_PARTS));
        mixer_set(mixer, 15, P_REVERB_LEVEL, (float)(index % 2), 0);
        StereoBlock parts[MAX_PARTS], out;
        for (int block = 0; block < 200; block++) {
            fill(&parts[2], 0.125f);
            fill(&parts[15], 0.25f);
            if (block == 100)
                parts[15].side[index / 2][17] = POISONS[index];
            uint32_t sounding = 1 << 2 | (block <= 101) << 15;
            MixerReport report = mixer_mix(mixer, parts, sounding, &(Tempo){0, 2}, &out);
            assert_int_equal(report.non_finite, (block == 100) << 15);
            assert_true(isfinite(out.side[index / 2][17]));
            /* The block after has no tail left in it. */
            if (block == 100 || block == 101)
                assert_exactly(out.side[index / 2][17], block == 100 ? 0.125 : 0.375);
        }
        mixer_destroy(mixer);
    }
}

static void a_new_rate_keeps_the_values(void **state)
{
    (void)state;
    Rig changed = rig_open(48000), born = rig_open(44100);
    for (int which = 0; which < 2; which++) {
        Rig *rig = which ? &born : &changed;
        rig_set(rig, P_PART_VOLUME, 0.5);
        rig_set(rig, P_DELAY_LEVEL, 0.5);
        rig_set(rig, P_REVERB_LEVEL, 0.5);
    }
    rig_play(&changed, IMPULSE, 0.2);
    assert_true(mixer_set_rate(changed.mixer, 44100));
    changed.rate = 44100, changed.frames = 0;
    rig_play(&changed, IMPULSE, 0.5);
    rig_play(&born, IMPULSE, 0.5);
    assert_memory_equal(changed.side[0], born.side[0], born.frames * sizeof(float));
    rig_close(&changed);
    rig_close(&born);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(below_the_threshold_every_bit_passes_at_once),
        cmocka_unit_test(pan_is_a_balance_that_never_boosts),
        cmocka_unit_test(a_volume_set_in_silence_holds_from_the_first_frame),
        cmocka_unit_test(a_volume_takes_the_time_it_is_given),
        cmocka_unit_test(a_seven_bit_sweep_at_any_speed_leaves_no_steps),
        cmocka_unit_test(nothing_passes_full_scale),
        cmocka_unit_test(a_chord_far_too_loud_does_not_crackle),
        cmocka_unit_test(a_held_bass_note_is_turned_down_and_not_bent),
        cmocka_unit_test(the_limiter_lets_go_entirely),
        cmocka_unit_test(turning_the_limiter_off_is_no_click),
        cmocka_unit_test(a_blown_part_is_silenced_and_the_others_play_on),
        cmocka_unit_test(a_new_rate_keeps_the_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
