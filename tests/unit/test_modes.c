/* Mono, legato and glide. */
#include "stage.h"

static void a_line_goes_back_to_the_key_still_held(void **state)
{
    Stage *s = *state;
    for (VoiceMode mode = MODE_MONO; mode <= MODE_LEGATO; mode++) {
        set(s, P_VOICE_MODE, mode);
        on(s, 60);
        on(s, 64);
        assert_hears(s, "64");
        off(s, 64);
        assert_hears(s, "60");
        assert_int_equal(stats(s).voices, 1);
        off(s, 60);
        assert_hears(s, "");
    }
}

static void priority_picks_the_last_lowest_or_highest_key(void **state)
{
    Stage *s = *state;
    const char *const heard[][2] = {{"64", "72"}, {"55", "60"}, {"72", "64"}};
    const int winners[] = {64, 55, 72};
    set(s, P_VOICE_MODE, MODE_MONO);
    for (Priority priority = PRIORITY_LAST; priority <= PRIORITY_HIGH; priority++) {
        set(s, P_VOICE_PRIORITY, priority);
        on(s, 60);
        on(s, 55);
        on(s, 72);
        on(s, 64);
        assert_hears(s, heard[priority][0]);
        off(s, winners[priority]);
        assert_hears(s, heard[priority][1]);
        cc(s, 123, 0);
    }
}

static void all_notes_off_empties_the_line(void **state)
{
    Stage *s = *state;
    set(s, P_VOICE_MODE, MODE_MONO);
    on(s, 60);
    on(s, 64);
    cc(s, 123, 0);
    on(s, 67);
    off(s, 67);
    assert_hears(s, "");
    assert_int_equal(stats(s).notes, 3);
}

static void fingers_outrank_the_pedal_in_a_line(void **state)
{
    Stage *s = *state;
    set(s, P_VOICE_MODE, MODE_MONO);
    set(s, P_VOICE_PRIORITY, PRIORITY_LOW);
    cc(s, 64, 127);
    on(s, 48);
    off(s, 48);
    on(s, 60);
    assert_hears(s, "60");
    off(s, 60);
    assert_hears(s, "60");
    cc(s, 64, 0);
    assert_hears(s, "");
    assert_int_equal(stats(s).notes, 2);
}

static void mono_attacks_again_and_legato_does_not(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_DECAY] = 0.05f;
    sound_of(s)[P_AMP_ENV_SUSTAIN] = 0.25f;
    for (VoiceMode mode = MODE_MONO; mode <= MODE_LEGATO; mode++) {
        set(s, P_VOICE_MODE, mode);
        on(s, 84);
        run(s, 0.1);
        double attack = peak(s);
        on(s, 88);
        run(s, 0.1);
        assert_near(peak(s) / attack, mode == MODE_MONO ? 1 : 0.25, 0.03);
        off(s, 88);
        run(s, 0.1);
        assert_near(peak(s) / attack, mode == MODE_MONO ? 1 : 0.25, 0.03);
        off(s, 84);
        on(s, 91);
        run(s, 0.1);
        assert_near(peak(s) / attack, 1, 0.03);
        cc(s, 120, 0);
        run(s, 0.02);
    }
}

static void a_legato_envelope_is_left_alone_while_another_key_is_down(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_DECAY] = 0.05f;
    sound_of(s)[P_AMP_ENV_SUSTAIN] = 0.25f;
    sound_of(s)[P_AMP_ENV_RETRIGGER] = RETRIGGER_LEGATO;
    sound_of(s)[P_VOICE_MODE] = MODE_MONO;
    on(s, 84);
    run(s, 0.1);
    double attack = peak(s);
    on(s, 88);
    run(s, 0.1);
    assert_near(peak(s) / attack, 0.25, 0.03);
}

static void mono_and_poly_messages_switch_the_mode(void **state)
{
    Stage *s = *state;
    cc(s, 126, 1);
    on(s, 60);
    on(s, 67);
    assert_hears(s, "67");
    cc(s, 127, 0);
    on(s, 60);
    on(s, 67);
    assert_hears(s, "60 67");
    cc(s, 126, 6);
    on(s, 60);
    on(s, 67);
    assert_hears(s, "60 67");
}

/* The pitch that sounds this long after now. */
static double pitch_after(Stage *s, double seconds)
{
    run(s, seconds + 0.005);
    return pitch_between(s, seconds - 0.005, seconds + 0.005);
}

static void an_interrupted_glide_goes_on_from_the_pitch_now_sounding(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_VOICE_GLIDE] = 0.4f;
    for (VoiceMode mode = MODE_POLY; mode <= MODE_LEGATO; mode++) {
        start_over(s);
        set(s, P_VOICE_MODE, mode);
        on(s, 72);
        assert_near(pitch_after(s, 0.02), 72, 0.01);
        off(s, 72);
        on(s, 84);
        double reached = pitch_after(s, 0.1);
        assert_true(reached > 74 && reached < 83);
        off(s, 84);
        on(s, 96);
        assert_near(pitch_after(s, 0.03), reached + 1.5, 2.5);
        run(s, 0.4);
        assert_near(pitch(s), 96, 0.001);
    }
}

static void overlap_glides_only_between_overlapping_keys(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_VOICE_GLIDE] = 1;
    sound_of(s)[P_VOICE_GLIDE_MODE] = GLIDE_OVERLAP;
    for (VoiceMode mode = MODE_POLY; mode <= MODE_LEGATO; mode++) {
        set(s, P_VOICE_MODE, mode);
        on(s, 72);
        run(s, 0.02);
        off(s, 72);
        on(s, 84);
        assert_near(pitch_after(s, 0.04), 84, 0.01);
        on(s, 96);
        off(s, 84);
        assert_true(pitch_after(s, 0.04) < 88);
        cc(s, 120, 0);
    }
}

static void cc65_switches_glide_and_cc5_times_it(void **state)
{
    Stage *s = *state;
    set(s, P_VOICE_MODE, MODE_MONO);
    cc(s, 5, 64);
    on(s, 72);
    on(s, 84);
    assert_near(pitch_after(s, 0.02), 84, 0.01);
    double seconds = 5 * pow(64.0 / 127, 3);
    cc(s, 65, 127);
    on(s, 96);
    assert_true(pitch_after(s, seconds / 2) < 95.9);
    assert_near(pitch_after(s, seconds / 2 + 0.01), 96, 0.01);
    set(s, P_VOICE_GLIDE, 1);
    cc(s, 65, 0);
    on(s, 72);
    assert_near(pitch_after(s, 0.02), 72, 0.01);
}

static void cc84_glides_the_next_note_from_a_given_key(void **state)
{
    Stage *s = *state;
    cc(s, 84, 72);
    on(s, 84);
    assert_true(pitch_after(s, 0.01) < 78);
    run(s, 0.1);
    assert_hears(s, "84");
    cc(s, 84, 84);
    on(s, 91);
    run(s, 0.1);
    assert_hears(s, "91");
    off(s, 84);
    assert_hears(s, "91");
    off(s, 91);
    run(s, 0.05);
    on(s, 72);
    assert_near(pitch_after(s, 0.02), 72, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(a_line_goes_back_to_the_key_still_held),
        STAGE_TEST(priority_picks_the_last_lowest_or_highest_key),
        STAGE_TEST(all_notes_off_empties_the_line),
        STAGE_TEST(fingers_outrank_the_pedal_in_a_line),
        STAGE_TEST(mono_attacks_again_and_legato_does_not),
        STAGE_TEST(a_legato_envelope_is_left_alone_while_another_key_is_down),
        STAGE_TEST(mono_and_poly_messages_switch_the_mode),
        STAGE_TEST(an_interrupted_glide_goes_on_from_the_pitch_now_sounding),
        STAGE_TEST(overlap_glides_only_between_overlapping_keys),
        STAGE_TEST(cc65_switches_glide_and_cc5_times_it),
        STAGE_TEST(cc84_glides_the_next_note_from_a_given_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
