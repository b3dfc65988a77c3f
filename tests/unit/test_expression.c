/* Velocity, bend, pressure, registered parameters and MPE. */
#include "stage.h"

static void velocity_goes_through_the_keyboards_travel_and_taper(void **state)
{
    Stage *s = *state;
    s->settings->velocity_travel = (Range){20, 100};
    s->settings->velocity_taper = (Taper){.kind = TAPER_POWER, .first = 2};
    assert_null(taper_prepare(&s->settings->velocity_taper));
    on(s, 60);
    double full = level(s);
    strike(s, 60, 100);
    assert_near(level(s) / full, 1, 1e-4);
    strike(s, 60, 60);
    assert_near(level(s) / full, pow(64.0 / 127, 2), 1e-4);
    strike(s, 60, 5);
    assert_near(level(s) / full, pow(1.0 / 127, 2), 1e-6);
}

static void cc88_refines_the_next_velocity(void **state)
{
    Stage *s = *state;
    on(s, 60);
    double full = level(s);
    cc(s, 88, 64);
    strike(s, 60, 10);
    assert_near(level(s) / full, 10.5 / 127, 1e-4);
    strike(s, 60, 10);
    assert_near(level(s) / full, 10.0 / 127, 1e-4);
}

static void release_velocity_reaches_the_voice_through_the_pedal(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_RELEASE] = 30;
    add_route(&s->settings->patches[0], SOURCE_RELEASE_VELOCITY, P_VOICE_PITCH, 1270);
    cc(s, 64, 127);
    on(s, 60);
    run(s, 0.02);
    send_hex(s, "80 3c 64");
    cc(s, 64, 0);
    assert_near(pitch(s), 70, 0.01);
}

static void key_pressure_moves_one_note_and_channel_pressure_all(void **state)
{
    Stage *s = *state;
    add_route(&s->settings->patches[0], SOURCE_PRESSURE, P_VOICE_PITCH, 1270);
    on(s, 60);
    on(s, 72);
    send_hex(s, "a0 48 46");
    assert_hears(s, "60 79");
    press(s, 40);
    assert_hears(s, "64 79");
    on(s, 48);
    assert_hears(s, "52 64 79");
}

static void bend_reaches_both_ends_exactly(void **state)
{
    Stage *s = *state;
    on(s, 69);
    bend(s, 16383);
    assert_near(pitch(s), 71, 0.0001);
    bend(s, 0);
    assert_near(pitch(s), 67, 0.0001);
    set(s, P_PART_BEND_RANGE, 700);
    assert_near(pitch(s), 62, 0.0001);
}

static void bend_moves_its_own_channel_only(void **state)
{
    Stage *s = *state;
    on(s, 60);
    s->channel = 2;
    on(s, 72);
    bend(s, 16383);
    assert_hears(s, "60 74");
}

static void rpn_0_takes_its_bytes_in_either_order(void **state)
{
    Stage *s = *state;
    on(s, 69);
    bend(s, 16383);
    rpn(s, 0, 0);
    cc(s, 38, 50);
    assert_near(pitch(s), 69.5, 0.001);
    cc(s, 6, 12);
    assert_near(pitch(s), 81, 0.001);
    rpn(s, 0, -1);
    cc(s, 38, 50);
    cc(s, 6, 0);
    assert_near(pitch(s), 69.5, 0.001);
    set(s, P_PART_BEND_RANGE, 300);
    assert_near(pitch(s), 72, 0.001);
}

static void only_the_latest_selection_gets_data(void **state)
{
    Stage *s = *state;
    on(s, 69);
    bend(s, 16383);
    rpn(s, 0, 2);
    nrpn(s, 128 + 8, 64);
    assert_near(pitch(s), 71, 0.001);
    nrpn(s, 0, 64);
    assert_near(pitch(s), 71, 0.001);
    rpn(s, 0, -1);
    rpn(s, 16383, 12);
    assert_near(pitch(s), 71, 0.001);
    rpn(s, 0, -1);
    s->source = 1;
    cc(s, 6, 12);
    assert_near(pitch(s), 71, 0.001);
}

static void increment_and_decrement_step_a_registered_parameter(void **state)
{
    Stage *s = *state;
    bend(s, 16383);
    rpn(s, 0, 2);
    cc(s, 97, 0);
    rpn(s, 2, 64);
    cc(s, 96, 0);
    on(s, 69);
    assert_near(pitch(s), 71.99, 0.001);
}

static void rpn_1_and_2_tune_their_channel(void **state)
{
    Stage *s = *state;
    on(s, 69);
    rpn(s, 1, 96);
    assert_near(pitch(s), 69.5, 0.001);
    rpn(s, 2, 52);
    assert_near(pitch(s), 69.5, 0.001);
    on(s, 69);
    assert_near(pitch(s), 57.5, 0.001);
    off(s, 69);
    s->channel = 2;
    on(s, 69);
    assert_near(pitch(s), 69, 0.001);
}

static void rpn_5_sets_the_depth_of_the_wheel(void **state)
{
    Stage *s = *state;
    rpn(s, 5, 2);
    cc(s, 38, 64);
    assert_near(get(s, P_VIBRATO_WHEEL), 250, 1e-3);
    rpn(s, 5, 24);
    assert_near(get(s, P_VIBRATO_WHEEL), 2400, 0);
}

static void mpe_bends_each_note_and_the_manager_bends_all(void **state)
{
    Stage *s = *state;
    for (int way = 0; way < 3; way++) {
        const MpeZone setting[] = {MPE_OFF, MPE_LOWER, MPE_UPPER};
        int manager = way == 2 ? 16 : 1;
        start_over(s);
        s->settings->mpe = setting[way];
        s->settings->parts[0].channels = 1 << (manager - 1);
        s->channel = manager;
        if (way == 0)
            rpn(s, 6, 15);
        s->channel = 2;
        bend(s, 8192 - 2048);
        on(s, 60);
        s->channel = 3;
        on(s, 72);
        assert_hears(s, "48 72");
        bend(s, 8192 + 1024);
        assert_hears(s, "48 78");
        s->channel = manager;
        bend(s, 16383);
        assert_hears(s, "50 80");
        s->channel = 5;
        rpn(s, 0, 24);
        assert_hears(s, "56 77");
    }
}

static void mpe_pressure_and_slide_count_when_sent_before_the_note(void **state)
{
    Stage *s = *state;
    s->settings->mpe = MPE_LOWER;
    add_route(&s->settings->patches[0], SOURCE_PRESSURE, P_VOICE_PITCH, 1270);
    add_route(&s->settings->patches[0], SOURCE_SLIDE, P_VOICE_PITCH, -1270);
    s->channel = 2;
    press(s, 70);
    on(s, 84);
    run(s, 0.01);
    assert_near(pitch_between(s, 0.004, 0.01), 91, 0.01);
    s->channel = 3;
    cc(s, 74, 50);
    on(s, 60);
    assert_hears(s, "55 91");
    cc(s, 74, 100);
    assert_hears(s, "50 91");
    assert_true(get(s, P_PART_BRIGHTNESS) == 0);
}

static void the_managers_pedal_holds_the_zone_and_a_held_note_keeps_its_bend(void **state)
{
    Stage *s = *state;
    rpn(s, 6, 3);
    cc(s, 64, 127);
    s->channel = 4;
    on(s, 60);
    bend(s, 8192 - 2048);
    off(s, 60);
    bend(s, 8192);
    on(s, 67);
    off(s, 67);
    s->channel = 5;
    on(s, 72);
    off(s, 72);
    assert_hears(s, "48 67");
    s->channel = 1;
    cc(s, 64, 0);
    assert_hears(s, "");
}

static void a_zone_takes_channels_from_the_other_and_can_be_ended(void **state)
{
    Stage *s = *state;
    s->settings->parts[0].channels = 1;
    add_part(s->settings, "upper")->channels = 1 << 15;
    s->settings->parts[1].transpose = 7;
    rpn(s, 6, 15);
    s->channel = 16;
    rpn(s, 6, 4);
    s->channel = 11;
    on(s, 48);
    s->channel = 12;
    on(s, 60);
    assert_hears(s, "48 67");
    s->channel = 1;
    cc(s, 123, 0);
    assert_hears(s, "67");
    rpn(s, 6, 0);
    s->channel = 11;
    on(s, 48);
    assert_hears(s, "67");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(velocity_goes_through_the_keyboards_travel_and_taper),
        STAGE_TEST(cc88_refines_the_next_velocity),
        STAGE_TEST(release_velocity_reaches_the_voice_through_the_pedal),
        STAGE_TEST(key_pressure_moves_one_note_and_channel_pressure_all),
        STAGE_TEST(bend_reaches_both_ends_exactly),
        STAGE_TEST(bend_moves_its_own_channel_only),
        STAGE_TEST(rpn_0_takes_its_bytes_in_either_order),
        STAGE_TEST(only_the_latest_selection_gets_data),
        STAGE_TEST(increment_and_decrement_step_a_registered_parameter),
        STAGE_TEST(rpn_1_and_2_tune_their_channel),
        STAGE_TEST(rpn_5_sets_the_depth_of_the_wheel),
        STAGE_TEST(mpe_bends_each_note_and_the_manager_bends_all),
        STAGE_TEST(mpe_pressure_and_slide_count_when_sent_before_the_note),
        STAGE_TEST(the_managers_pedal_holds_the_zone_and_a_held_note_keeps_its_bend),
        STAGE_TEST(a_zone_takes_channels_from_the_other_and_can_be_ended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
