/* Takeover, worn knobs, encoders, buttons and feedback. */
#include "stage.h"

#include <stdio.h>
#include <string.h>

/* CC 20 onto a value that reads 0 to 127 through `reading`. */
static Map *knob(Stage *s)
{
    return add_map(s->settings, CONTROL_CC, 20, P_OSC2_SHAPE);
}

static double reading(Stage *s)
{
    return 127 * get(s, P_OSC2_SHAPE);
}

static double turned(Stage *s, int value)
{
    cc(s, 20, value);
    return reading(s);
}

static void pickup_takes_over_on_crossing(void **state)
{
    Stage *s = *state;
    Map *map = add_map(s->settings, CONTROL_CC, 20, P_VOICE_PITCH);
    map->from = -630;
    map->to = 630;
    map->takeover = TAKEOVER_PICKUP;
    on(s, 69);
    cc(s, 20, 10);
    assert_near(pitch(s), 69, 0.001);
    cc(s, 20, 50);
    assert_near(pitch(s), 69, 0.001);
    cc(s, 20, 80);
    assert_near(pitch(s), 70.6, 0.001);
    cc(s, 20, 0);
    assert_near(pitch(s), 62.7, 0.001);
}

static void pickup_rearms_when_anything_else_moves_the_value(void **state)
{
    Stage *s = *state;
    knob(s)->takeover = TAKEOVER_PICKUP;
    add_program(s->settings, 1, "other", 0)->value[P_OSC2_SHAPE] = 20.0f / 127;
    turned(s, 0);
    assert_near(turned(s, 30), 30, 1e-4);
    set(s, P_OSC2_SHAPE, 100.0f / 127);
    assert_near(turned(s, 40), 100, 1e-4);
    assert_near(turned(s, 110), 110, 1e-4);
    program(s, 1);
    assert_near(turned(s, 90), 20, 1e-4);
    assert_near(turned(s, 5), 5, 1e-4);
    reload(s, edit(s));
    assert_near(turned(s, 60), 60, 1e-4);
    unplug(s);
    assert_near(turned(s, 10), 60, 1e-4);
}

static void pickup_is_judged_for_each_layer(void **state)
{
    Stage *s = *state;
    knob(s)->takeover = TAKEOVER_PICKUP;
    add_part(s->settings, "layer");
    s->settings->patches[1].value[P_OSC2_SHAPE] = 0.5f;
    turned(s, 0);
    assert_near(turned(s, 30), 30, 1e-4);
    assert_near(get_of(s, 1, P_OSC2_SHAPE), 0.5, 0);
    turned(s, 127);
    assert_near(get_of(s, 1, P_OSC2_SHAPE), 1, 0);
}

static void scale_converges_without_a_jump(void **state)
{
    Stage *s = *state;
    knob(s)->takeover = TAKEOVER_SCALE;
    set(s, P_OSC2_SHAPE, 100.0f / 127);
    assert_near(turned(s, 27), 100, 1e-4);
    assert_near(turned(s, 77), 113.5, 1e-3);
    assert_near(turned(s, 70), 113.5 * 70 / 77, 1e-3);
    assert_near(turned(s, 127), 127, 0);
    assert_near(turned(s, 50), 50, 1e-4);
}

static void a_worn_knob_reaches_both_ends_and_does_not_jitter(void **state)
{
    Stage *s = *state;
    Map *map = knob(s);
    map->travel = (Range){10, 114};
    map->jitter = 2;
    assert_near(turned(s, 62), 63.5, 1e-4);
    assert_near(turned(s, 64), 63.5, 1e-4);
    assert_near(turned(s, 60), 63.5, 1e-4);
    assert_near(turned(s, 65), 1.27 * 53, 1e-4);
    turned(s, 111);
    assert_near(turned(s, 112), 127, 0);
    turned(s, 13);
    assert_near(turned(s, 12), 0, 0);
}

static void each_encoding_steps_along_the_taper(void **state)
{
    Stage *s = *state;
    const int codes[][3] = {[ENCODER_TWOS] = {1, 127, 125},
                            [ENCODER_OFFSET] = {65, 63, 61},
                            [ENCODER_SIGNED] = {1, 65, 67}};
    for (Encoder encoder = ENCODER_TWOS; encoder <= ENCODER_SIGNED; encoder++) {
        Map *map = add_map(s->settings, CONTROL_CC, 20 + encoder, P_FILTER_CUTOFF);
        map->encoder = encoder;
        map->from = 100;
        map->to = 12800;
        map->steps = 7;
    }
    for (Encoder encoder = ENCODER_TWOS; encoder <= ENCODER_SIGNED; encoder++) {
        const float expected[] = {2000, 1000, 125};
        set(s, P_FILTER_CUTOFF, 1000);
        for (int i = 0; i < 3; i++) {
            cc(s, 20 + encoder, codes[encoder][i]);
            assert_near(get(s, P_FILTER_CUTOFF), expected[i], 0.01);
        }
        cc(s, 20 + encoder, codes[encoder][2]);
        assert_near(get(s, P_FILTER_CUTOFF), 100, 0);
        cc(s, 20 + encoder, codes[encoder][0]);
        assert_near(get(s, P_FILTER_CUTOFF), 200, 0.01);
    }
}

static void an_encoder_moves_a_choice_with_every_click(void **state)
{
    Stage *s = *state;
    add_map(s->settings, CONTROL_CC, 20, P_OSC2_WAVE)->encoder = ENCODER_TWOS;
    cc(s, 20, 1);
    assert_true(get(s, P_OSC2_WAVE) == WAVE_PULSE);
    cc(s, 20, 126);
    assert_true(get(s, P_OSC2_WAVE) == WAVE_TRIANGLE);
}

static void a_momentary_button_acts_while_down(void **state)
{
    Stage *s = *state;
    add_map(s->settings, CONTROL_NOTE, 36, P_OSC2_SHAPE)->button = BUTTON_MOMENTARY;
    strike(s, 36, 1);
    assert_near(reading(s), 127, 0);
    off(s, 36);
    assert_near(reading(s), 0, 0);
}

static void a_toggle_flips_once_for_each_press(void **state)
{
    Stage *s = *state;
    knob(s)->button = BUTTON_TOGGLE;
    const int steps[][2] = {{127, 127}, {0, 127}, {127, 0}, {127, 127}, {0, 127},
                            {70, 0},    {90, 0},  {127, 0}, {30, 0}};
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++)
        assert_near(turned(s, steps[i][0]), steps[i][1], 0);
    set(s, P_OSC2_SHAPE, 1);
    assert_near(turned(s, 127), 0, 0);
}

static void buttons_and_encoders_step_through_the_programs(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 0, "a", 0);
    add_program(s->settings, 4, "b", 0);
    add_program(s->settings, 300, "c", 0);
    add_action(s->settings, CONTROL_CC, 20, ACTION_NEXT_PATCH);
    add_action(s->settings, CONTROL_CC, 21, ACTION_PREVIOUS_PATCH);
    add_action(s->settings, CONTROL_CC, 22, ACTION_NEXT_PATCH)->encoder = ENCODER_TWOS;
    const struct {
        int control, value;
        const char *name;
    } steps[] = {{20, 127, "a"}, {20, 0, "a"}, {20, 127, "b"}, {21, 127, "a"},
                 {21, 127, "c"}, {22, 2, "b"}, {22, 127, "a"}};
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        cc(s, steps[i].control, steps[i].value);
        assert_string_equal(engine_patch_name(s->engine, 0), steps[i].name);
    }
}

static void a_panic_button_silences_everything(void **state)
{
    Stage *s = *state;
    add_action(s->settings, CONTROL_NOTE, 21, ACTION_PANIC);
    sound_of(s)[P_AMP_ENV_RELEASE] = 5;
    cc(s, 64, 127);
    on(s, 60);
    run(s, 0.02);
    s->channel = 10;
    on(s, 21);
    assert_hears(s, "");
}

/* Takes all waiting feedback, and checks it against these bytes. */
static void expect_feedback(Stage *s, const char *expected)
{
    char text[200] = "";
    int length = 0;
    Feedback feedback;
    while (engine_take_feedback(engine_of(s), &feedback))
        for (int i = 0; i < feedback.size; i++)
            length += snprintf(text + length, sizeof text - length, length ? " %02x" : "%02x",
                               feedback.bytes[i]);
    assert_string_equal(text, expected);
}

static void feedback_sends_what_changed_elsewhere(void **state)
{
    Stage *s = *state;
    knob(s)->feedback = true;
    add_program(s->settings, 1, "other", 0)->value[P_OSC2_SHAPE] = 1;
    expect_feedback(s, "b0 14 00");
    s->channel = 3;
    turned(s, 30);
    expect_feedback(s, "");
    set(s, P_OSC2_SHAPE, 0.1f);
    set(s, P_OSC2_SHAPE, 64.0f / 127);
    expect_feedback(s, "b2 14 40");
    program(s, 1);
    expect_feedback(s, "b2 14 7f");
    program(s, 1);
    reload(s, edit(s));
    expect_feedback(s, "");
}

static void echoed_feedback_moves_nothing(void **state)
{
    Stage *s = *state;
    Map *map = knob(s);
    map->feedback = true;
    map->encoder = ENCODER_TWOS;
    expect_feedback(s, "b0 14 00");
    turned(s, 10);
    expect_feedback(s, "b0 14 0a");
    turned(s, 1);
    expect_feedback(s, "b0 14 0b");
    run(s, 0.01);
    send_hex(s, "b0 14 0a 14 0b");
    assert_near(reading(s), 11, 1e-4);
    expect_feedback(s, "");
    turned(s, 1);
    expect_feedback(s, "b0 14 0c");
    run(s, 1);
    run(s, 0.001);
    assert_near(turned(s, 12), 24, 1e-4);
}

static void a_toggles_lamp_is_told_after_the_finger_leaves(void **state)
{
    Stage *s = *state;
    Map *map = knob(s);
    map->feedback = true;
    map->button = BUTTON_TOGGLE;
    turned(s, 127);
    expect_feedback(s, "b0 14 7f");
    assert_near(turned(s, 127), 127, 0);
    turned(s, 0);
    expect_feedback(s, "b0 14 7f");
}

static void feedback_speaks_each_sources_language(void **state)
{
    Stage *s = *state;
    const ControlKind kinds[] = {CONTROL_CC14, CONTROL_NRPN, CONTROL_NOTE, CONTROL_PRESSURE,
                                 CONTROL_BEND};
    const int numbers[] = {3, 300, 36, 0, 0};
    for (int i = 0; i < 5; i++) {
        Map *map = add_map(s->settings, kinds[i], numbers[i], P_AMP_PAN);
        map->feedback = true;
        map->channels = 2;
    }
    s->settings->maps[0].byte_order = LOW_BYTE_FIRST;
    expect_feedback(
        s, "b1 23 00 b1 03 40 b1 63 02 b1 62 2c b1 06 40 b1 26 00 91 24 40 d1 40 e1 00 40");
}

static void a_device_that_is_plugged_in_is_told_its_values(void **state)
{
    Stage *s = *state;
    Map *map = knob(s);
    map->feedback = true;
    strcpy(map->device, "faders");
    expect_feedback(s, "");
    engine_name_source(s->engine, 3, "Piano");
    expect_feedback(s, "");
    engine_name_source(s->engine, 5, "Motor Faders");
    Feedback feedback;
    assert_true(engine_take_feedback(s->engine, &feedback));
    assert_int_equal(feedback.sources, 1 << 5);
}

static void an_encoder_goes_on_from_its_value_when_a_reload_changes_its_range(void **state)
{
    Stage *s = *state;
    knob(s)->encoder = ENCODER_TWOS;
    turned(s, 40);
    Settings *next = edit(s);
    next->maps[0].to = 0.5f;
    reload(s, next);
    assert_near(turned(s, 2), 41, 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(pickup_takes_over_on_crossing),
        STAGE_TEST(pickup_rearms_when_anything_else_moves_the_value),
        STAGE_TEST(pickup_is_judged_for_each_layer),
        STAGE_TEST(scale_converges_without_a_jump),
        STAGE_TEST(a_worn_knob_reaches_both_ends_and_does_not_jitter),
        STAGE_TEST(each_encoding_steps_along_the_taper),
        STAGE_TEST(an_encoder_moves_a_choice_with_every_click),
        STAGE_TEST(a_momentary_button_acts_while_down),
        STAGE_TEST(a_toggle_flips_once_for_each_press),
        STAGE_TEST(buttons_and_encoders_step_through_the_programs),
        STAGE_TEST(a_panic_button_silences_everything),
        STAGE_TEST(feedback_sends_what_changed_elsewhere),
        STAGE_TEST(echoed_feedback_moves_nothing),
        STAGE_TEST(a_toggles_lamp_is_told_after_the_finger_leaves),
        STAGE_TEST(feedback_speaks_each_sources_language),
        STAGE_TEST(a_device_that_is_plugged_in_is_told_its_values),
        STAGE_TEST(an_encoder_goes_on_from_its_value_when_a_reload_changes_its_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
