/* Sources: their byte streams, their loss, active sensing, and the messages that reset all. */
#include "stage.h"

static void unplugging_releases_that_source_only(void **state)
{
    Stage *s = *state;
    s->channel = 2;
    on(s, 72);
    s->source = 63;
    on(s, 72);
    s->channel = 1;
    cc(s, 64, 127);
    on(s, 60);
    off(s, 60);
    on(s, 64);
    s->source = 0;
    on(s, 67);
    s->source = 63;
    unplug(s);
    assert_hears(s, "67 72");
    assert_int_equal(stats(s).keys, 2);
    s->source = 0;
    off(s, 67);
    assert_hears(s, "72");
}

static void a_lost_source_leaves_no_wheel_up(void **state)
{
    Stage *s = *state;
    add_route(&s->settings->patches[0], SOURCE_PRESSURE, P_VOICE_PITCH, 300);
    on(s, 60);
    s->source = 1;
    bend(s, 0);
    press(s, 127);
    cc(s, 1, 127);
    cc(s, 7, 100);
    float volume = get(s, P_PART_VOLUME);
    unplug(s);
    assert_near(pitch(s), 60, 0.001);
    assert_true(get(s, P_PART_WHEEL) == 0);
    assert_true(get(s, P_PART_VOLUME) == volume);
}

static void a_lost_source_leaves_the_wheels_of_others(void **state)
{
    Stage *s = *state;
    on(s, 60);
    bend(s, 0);
    cc(s, 1, 127);
    s->source = 1;
    unplug(s);
    assert_true(get(s, P_PART_WHEEL) == 1);
    set(s, P_PART_WHEEL, 0);
    assert_near(pitch(s), 58, 0.001);
}

static void a_lost_swell_pedal_opens_with_the_next_note(void **state)
{
    Stage *s = *state;
    on(s, 60);
    s->source = 1;
    cc(s, 11, 0);
    unplug(s);
    run(s, 0.1);
    assert_hears(s, "");
    s->source = 0;
    on(s, 67);
    assert_hears(s, "60 67");
}

static void a_lost_source_leaves_no_half_message(void **state)
{
    Stage *s = *state;
    send_hex(s, "90 3c");
    unplug(s);
    send_hex(s, "7f");
    assert_hears(s, "");
}

static void sensing_releases_a_source_that_falls_silent(void **state)
{
    Stage *s = *state;
    s->source = 1;
    on(s, 67);
    s->source = 0;
    send_hex(s, "fe");
    on(s, 60);
    run(s, 0.3);
    assert_int_equal(stats(s).keys, 2);
    run(s, 0.03);
    assert_int_equal(stats(s).keys, 1);
    assert_hears(s, "67");
    on(s, 60);
    run(s, 1);
    assert_hears(s, "60 67");
}

static void any_message_restarts_the_sensing_timer(void **state)
{
    Stage *s = *state;
    send_hex(s, "fe");
    on(s, 60);
    for (int i = 0; i < 4; i++) {
        run(s, 0.29);
        cc(s, 20, i);
    }
    assert_hears(s, "60");
}

static void sensing_runs_while_nothing_sounds(void **state)
{
    Stage *s = *state;
    send_hex(s, "fe");
    cc(s, 64, 127);
    run(s, 0.4);
    on(s, 60);
    off(s, 60);
    assert_hears(s, "");
}

static void real_time_bytes_do_not_harm_a_message(void **state)
{
    Stage *s = *state;
    send_hex(s, "90 f8 3c fe 7f f8 43 f8 7f");
    assert_hears(s, "60 67");
    off(s, 67);
    send_hex(s, "f0 7f 7f 04 f8 03 00 fe 60 f7");
    assert_near(pitch(s), 60.5, 0.001);
    assert_int_equal(stats(s).malformed, 0);
}

static void sources_keep_their_own_running_status(void **state)
{
    Stage *s = *state;
    send_hex(s, "90 3c");
    s->source = 1;
    send_hex(s, "b0 14 00");
    s->source = 0;
    send_hex(s, "7f 43 7f");
    assert_hears(s, "60 67");
}

static void a_malformed_message_is_counted_and_harms_nothing(void **state)
{
    Stage *s = *state;
    const char *const bad[] = {"3c 7f 01",
                               "90 30",
                               "f0 7e 01",
                               "f7",
                               "f4 01",
                               "f0 7f 7f 04 03 00 f7",
                               "f0 7f 7f 08 02 00 02 3c 30 00 00 f7",
                               "f0 7e 7f 08 01 00 f7",
                               "f0 7e 7f 08 05 00 f7",
                               "f0 7f 7f 08 08 03 f7"};
    for (unsigned i = 0; i < sizeof bad / sizeof *bad; i++) {
        send_hex(s, bad[i]);
        on(s, 60);
        assert_int_equal(stats(s).malformed, i + 1);
        assert_near(pitch(s), 60, 0.001);
        send_hex(s, "80 3c 00 f6");
    }
}

static void an_event_from_no_source_is_counted(void **state)
{
    Stage *s = *state;
    s->source = ENGINE_SOURCES;
    on(s, 60);
    assert_hears(s, "");
    assert_int_equal(stats(s).malformed, 1);
}

static void general_midi_on_undoes_messages_but_keeps_the_patch(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "fifth", 7);
    s->settings->parts[0].volume = 0.5f;
    const char *const resets[] = {"f0 7e 7f 09 01 f7", "f0 7e 7f 09 03 f7"};
    for (int i = 0; i < 2; i++) {
        program(s, 1);
        cc(s, 126, 1);
        cc(s, 7, 0);
        rpn(s, 0, 12);
        rpn(s, 2, 70);
        send_hex(s, "f0 7f 7f 04 03 00 60 f7");
        cc(s, 64, 127);
        on(s, 48);
        send_hex(s, resets[i]);
        assert_true(get(s, P_PART_VOLUME) == 0.5f);
        on(s, 60);
        on(s, 72);
        bend(s, 16383);
        assert_hears(s, "69 81");
    }
}

static void system_reset_returns_to_the_start_up_state(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "fifth", 7)->value[P_AMP_ENV_RELEASE] = 5;
    program(s, 1);
    on(s, 48);
    bend(s, 0);
    run(s, 0.02);
    send_hex(s, "ff");
    assert_hears(s, "");
    on(s, 60);
    assert_near(pitch(s), 60, 0.001);
}

static void more_keys_than_the_engine_remembers_hang_nothing(void **state)
{
    Stage *s = *state;
    for (int pass = 0; pass < 2; pass++) {
        for (int key = 0; key < 3 * 16 * 128; key++) {
            s->source = key / 2048;
            s->channel = key / 128 % 16 + 1;
            strike(s, key % 128, pass == 0);
        }
        assert_int_equal(stats(s).keys, pass == 0 ? 2048 : 0);
    }
    assert_hears(s, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(unplugging_releases_that_source_only),
        STAGE_TEST(a_lost_source_leaves_no_wheel_up),
        STAGE_TEST(a_lost_source_leaves_the_wheels_of_others),
        STAGE_TEST(a_lost_swell_pedal_opens_with_the_next_note),
        STAGE_TEST(a_lost_source_leaves_no_half_message),
        STAGE_TEST(sensing_releases_a_source_that_falls_silent),
        STAGE_TEST(any_message_restarts_the_sensing_timer),
        STAGE_TEST(sensing_runs_while_nothing_sounds),
        STAGE_TEST(real_time_bytes_do_not_harm_a_message),
        STAGE_TEST(sources_keep_their_own_running_status),
        STAGE_TEST(a_malformed_message_is_counted_and_harms_nothing),
        STAGE_TEST(an_event_from_no_source_is_counted),
        STAGE_TEST(general_midi_on_undoes_messages_but_keeps_the_patch),
        STAGE_TEST(system_reset_returns_to_the_start_up_state),
        STAGE_TEST(more_keys_than_the_engine_remembers_hang_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
