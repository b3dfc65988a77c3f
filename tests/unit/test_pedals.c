/* Notes, pedals and channel-mode messages. */
#include "stage.h"

static void velocity_zero_is_a_note_off(void **state)
{
    Stage *s = *state;
    on(s, 60);
    assert_hears(s, "60");
    strike(s, 60, 0);
    assert_hears(s, "");
}

static void the_shortest_notes_end(void **state)
{
    Stage *s = *state;
    on(s, 60);
    off(s, 60);
    assert_hears(s, "");
    on(s, 81);
    run(s, 0.002);
    off(s, 81);
    run_on(s, 0.02);
    assert_true(peak(s) > 0.03);
    assert_hears(s, "");
}

static void one_off_ends_a_doubled_on(void **state)
{
    Stage *s = *state;
    on(s, 60);
    on(s, 60);
    assert_hears(s, "60");
    off(s, 60);
    assert_hears(s, "");
}

static void release_starts_at_pedal_up_in_every_mode(void **state)
{
    Stage *s = *state;
    for (VoiceMode mode = MODE_POLY; mode <= MODE_LEGATO; mode++) {
        set(s, P_VOICE_MODE, mode);
        cc(s, 64, 127);
        on(s, 60);
        double held = level(s);
        off(s, 60);
        assert_near(level(s), held, 1e-4);
        cc(s, 64, 0);
        assert_hears(s, "");
    }
}

static void pedal_up_spares_a_key_still_held(void **state)
{
    Stage *s = *state;
    cc(s, 64, 127);
    on(s, 60);
    off(s, 60);
    on(s, 60);
    cc(s, 64, 0);
    assert_hears(s, "60");
    off(s, 60);
    assert_hears(s, "");
}

static void only_crossing_64_moves_the_pedal(void **state)
{
    Stage *s = *state;
    cc(s, 64, 63);
    on(s, 72);
    off(s, 72);
    cc(s, 64, 70);
    on(s, 60);
    off(s, 60);
    const int held[] = {90, 127, 64};
    for (int i = 0; i < 3; i++) {
        cc(s, 64, held[i]);
        assert_hears(s, "60");
    }
    cc(s, 64, 40);
    assert_hears(s, "");
    on(s, 60);
    cc(s, 64, 3);
    assert_hears(s, "60");
}

static double seconds_to_silence(Stage *s)
{
    int milliseconds = 0;
    for (; stats(s).voices > 0 && milliseconds < 2000; milliseconds++)
        run(s, 0.001);
    return milliseconds / 1000.0;
}

static void half_pedal_scales_the_release(void **state)
{
    Stage *s = *state;
    s->settings->half_pedal = true;
    for (int depth = 0; depth < 112; depth += 32) {
        cc(s, 64, depth);
        on(s, 60);
        run(s, 0.01);
        off(s, 60);
        assert_near(seconds_to_silence(s), 0.02 * pow(32, depth / 112.0), 0.003);
    }
    cc(s, 64, 112);
    on(s, 60);
    off(s, 60);
    run(s, 1);
    assert_hears(s, "60");
    cc(s, 64, 100);
    assert_hears(s, "60");
    cc(s, 64, 0);
    assert_hears(s, "");
}

static void a_pedal_holds_its_own_channel_only(void **state)
{
    Stage *s = *state;
    s->channel = 2;
    cc(s, 64, 127);
    on(s, 67);
    off(s, 67);
    s->channel = 1;
    on(s, 60);
    off(s, 60);
    assert_hears(s, "67");
}

static void a_pedal_unit_holds_a_keyboard_on_its_channel(void **state)
{
    Stage *s = *state;
    s->source = 1;
    cc(s, 64, 127);
    s->source = 0;
    on(s, 60);
    off(s, 60);
    cc(s, 64, 0);
    assert_hears(s, "60");
    s->source = 1;
    unplug(s);
    assert_hears(s, "");
}

static void sostenuto_holds_only_the_keys_it_caught(void **state)
{
    Stage *s = *state;
    on(s, 48);
    cc(s, 66, 100);
    off(s, 48);
    on(s, 60);
    cc(s, 66, 127);
    off(s, 60);
    assert_hears(s, "48");
    cc(s, 64, 127);
    cc(s, 64, 0);
    on(s, 48);
    off(s, 48);
    assert_hears(s, "48");
    cc(s, 66, 0);
    assert_hears(s, "");
}

static void sustain_takes_over_from_sostenuto(void **state)
{
    Stage *s = *state;
    on(s, 48);
    cc(s, 66, 127);
    off(s, 48);
    cc(s, 64, 127);
    cc(s, 66, 0);
    assert_hears(s, "48");
    cc(s, 64, 0);
    assert_hears(s, "");
}

static void the_soft_pedal_softens_new_notes(void **state)
{
    Stage *s = *state;
    on(s, 60);
    double loud = level(s);
    cc(s, 67, 127);
    assert_near(level(s) / loud, 1, 0.001);
    on(s, 60);
    assert_near(level(s) / loud, 0.7, 0.001);
    cc(s, 67, 0);
    on(s, 60);
    assert_near(level(s) / loud, 1, 0.001);
}

static void all_notes_off_lifts_fingers_only(void **state)
{
    Stage *s = *state;
    for (int control = 123; control <= 127; control++) {
        on(s, 72);
        cc(s, control, 0);
        assert_hears(s, "");
        cc(s, 64, 127);
        on(s, 60);
        off(s, 60);
        cc(s, control, 0);
        assert_hears(s, "60");
        cc(s, 64, 0);
        assert_hears(s, "");
    }
}

static void all_notes_off_spares_other_keyboards_and_channels(void **state)
{
    Stage *s = *state;
    on(s, 60);
    s->source = 1;
    s->channel = 2;
    on(s, 67);
    s->channel = 1;
    on(s, 72);
    cc(s, 123, 0);
    assert_hears(s, "60 67");
}

static void all_sound_off_is_silent_in_10_ms_without_a_click(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_RELEASE] = 5;
    sound_of(s)[P_REVERB_LEVEL] = 0.5f;
    sound_of(s)[P_DELAY_LEVEL] = 0.5f;
    cc(s, 64, 127);
    on(s, 48);
    run(s, 0.5);
    run(s, 0.02);
    cc(s, 120, 0);
    run_on(s, 0.01);
    assert_true(click(s) < -60);
    run(s, 1);
    assert_true(peak(s) == 0);
    assert_int_equal(stats(s).keys, 0);
    assert_true(engine_is_silent(s->engine));
}

static void all_sound_off_spares_other_channels(void **state)
{
    Stage *s = *state;
    on(s, 60);
    s->channel = 2;
    on(s, 67);
    cc(s, 120, 0);
    assert_hears(s, "60");
}

static void reset_controllers_keeps_volume_pan_and_bend_range(void **state)
{
    Stage *s = *state;
    add_route(&s->settings->patches[0], SOURCE_PRESSURE, P_VOICE_PITCH, 300);
    cc(s, 7, 40);
    cc(s, 10, 20);
    float volume = get(s, P_PART_VOLUME), pan = get(s, P_PART_PAN);
    rpn(s, 0, 12);
    bend(s, 0);
    press(s, 127);
    cc(s, 1, 127);
    cc(s, 11, 30);
    cc(s, 64, 127);
    on(s, 60);
    off(s, 60);
    on(s, 72);
    send_hex(s, "a0 48 7f");
    cc(s, 121, 0);
    assert_near(pitch(s), 72, 0.001);
    assert_hears(s, "72");
    assert_true(get(s, P_PART_WHEEL) == 0 && get(s, P_PART_EXPRESSION) == 1);
    assert_true(get(s, P_PART_VOLUME) == volume && get(s, P_PART_PAN) == pan);
    cc(s, 6, 5);
    bend(s, 16383);
    assert_near(pitch(s), 84, 0.001);
}

static void a_note_ends_whatever_changed_under_it(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "other", 0);
    for (int change = 0; change < 6; change++) {
        on(s, 60);
        run(s, 0.01);
        Settings *next = edit(s);
        next->parts[0].channels = change == 4 ? 2 : ALL_CHANNELS;
        if (change == 5)
            add_map(next, CONTROL_NOTE, 60, P_REVERB_DECAY);
        reload(s, next);
        if (change == 0)
            program(s, 1);
        if (change == 1 || change == 2)
            set(s, P_VOICE_MODE, change == 1 ? MODE_MONO : MODE_POLY);
        if (change == 3)
            set(s, P_PART_TRANSPOSE, 7);
        assert_hears(s, "60");
        off(s, 60);
        assert_hears(s, "");
        set(s, P_PART_TRANSPOSE, 0);
        set(s, P_PART_CHANNEL, ALL_CHANNELS);
    }
}

static void an_inverted_pedal_is_up_until_it_is_heard(void **state)
{
    Stage *s = *state;
    s->settings->sustain_polarity = POLARITY_INVERTED;
    on(s, 60);
    off(s, 60);
    assert_hears(s, "");
    cc(s, 64, 0);
    on(s, 60);
    off(s, 60);
    assert_hears(s, "60");
    cc(s, 64, 127);
    assert_hears(s, "");
}

static void correcting_the_polarity_frees_the_notes(void **state)
{
    Stage *s = *state;
    cc(s, 64, 127);
    on(s, 60);
    off(s, 60);
    set(s, P_MIDI_SUSTAIN_POLARITY, POLARITY_INVERTED);
    assert_hears(s, "");
}

static void release_all_lets_go_of_keys_and_pedals(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_RELEASE] = 0.4f;
    cc(s, 64, 127);
    on(s, 60);
    run(s, 0.01);
    engine_release_all(s->engine);
    assert_hears(s, "60");
    on(s, 67);
    off(s, 67);
    run(s, 0.4);
    assert_hears(s, "");
}

static void a_line_tied_over_to_another_channel_leaves_the_half_pedal_behind(void **state)
{
    Stage *s = *state;
    s->settings->half_pedal = true;
    set(s, P_VOICE_MODE, MODE_LEGATO);
    on(s, 60);
    cc(s, 64, 100);
    run(s, 0.02);
    s->channel = 2;
    on(s, 67);
    s->channel = 1;
    cc(s, 120, 0);
    s->channel = 2;
    off(s, 67);
    assert_hears(s, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(velocity_zero_is_a_note_off),
        STAGE_TEST(the_shortest_notes_end),
        STAGE_TEST(one_off_ends_a_doubled_on),
        STAGE_TEST(release_starts_at_pedal_up_in_every_mode),
        STAGE_TEST(pedal_up_spares_a_key_still_held),
        STAGE_TEST(only_crossing_64_moves_the_pedal),
        STAGE_TEST(half_pedal_scales_the_release),
        STAGE_TEST(a_pedal_holds_its_own_channel_only),
        STAGE_TEST(a_pedal_unit_holds_a_keyboard_on_its_channel),
        STAGE_TEST(sostenuto_holds_only_the_keys_it_caught),
        STAGE_TEST(sustain_takes_over_from_sostenuto),
        STAGE_TEST(the_soft_pedal_softens_new_notes),
        STAGE_TEST(all_notes_off_lifts_fingers_only),
        STAGE_TEST(all_notes_off_spares_other_keyboards_and_channels),
        STAGE_TEST(all_sound_off_is_silent_in_10_ms_without_a_click),
        STAGE_TEST(all_sound_off_spares_other_channels),
        STAGE_TEST(reset_controllers_keeps_volume_pan_and_bend_range),
        STAGE_TEST(a_note_ends_whatever_changed_under_it),
        STAGE_TEST(an_inverted_pedal_is_up_until_it_is_heard),
        STAGE_TEST(correcting_the_polarity_frees_the_notes),
        STAGE_TEST(release_all_lets_go_of_keys_and_pedals),
        STAGE_TEST(a_line_tied_over_to_another_channel_leaves_the_half_pedal_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
