/* Default maps, and what each kind of source and filter does. */
#include "stage.h"

#include <string.h>

/* A map whose value is the controller's own number, over 127 or 16383. */
static Map *plain_map(Stage *s, ControlKind kind, int number)
{
    return add_map(s->settings, kind, number, P_OSC2_SHAPE);
}

static void volume_and_expression_follow_a_square_law(void **state)
{
    Stage *s = *state;
    on(s, 60);
    double full = level(s);
    cc(s, 7, 127);
    assert_near(level(s) / full, 1, 1e-5);
    cc(s, 7, 64);
    assert_near(level(s) / full, pow(64.0 / 127, 2), 1e-4);
    cc(s, 11, 100);
    assert_near(level(s) / full, pow(64.0 / 127 * 100 / 127, 2), 1e-4);
}

static void the_default_maps_are_neutral_at_64_and_reach_both_ends(void **state)
{
    Stage *s = *state;
    const struct {
        int control;
        ParamId id;
    } maps[] = {{10, P_PART_PAN},    {71, P_PART_RESONANCE},  {72, P_PART_RELEASE},
                {73, P_PART_ATTACK}, {74, P_PART_BRIGHTNESS}, {75, P_PART_DECAY}};
    for (size_t i = 0; i < sizeof maps / sizeof *maps; i++) {
        const Param *param = &PARAMS[maps[i].id];
        cc(s, maps[i].control, 0);
        assert_near(get(s, maps[i].id), param->min, 0);
        cc(s, maps[i].control, 127);
        assert_near(get(s, maps[i].id), param->max, 0);
        cc(s, maps[i].control, 64);
        assert_near(get(s, maps[i].id), param->initial, 0);
    }
}

static void wheel_pan_brightness_and_release_are_heard(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_FILTER_TYPE] = FILTER_LOWPASS;
    sound_of(s)[P_FILTER_CUTOFF] = 2000;
    sound_of(s)[P_VIBRATO_WHEEL] = 0;
    add_route(&s->settings->patches[0], SOURCE_WHEEL, P_VOICE_PITCH, 700);
    on(s, 69);
    double open = level(s);
    cc(s, 1, 127);
    assert_hears(s, "76");
    cc(s, 74, 0);
    assert_true(level(s) < open / 100);
    cc(s, 74, 64);
    cc(s, 10, 127);
    assert_true(level(s) < 1e-6);
    cc(s, 10, 64);
    cc(s, 72, 127);
    off(s, 69);
    assert_true(level(s) > open / 3);
}

static void a_users_map_replaces_the_default(void **state)
{
    Stage *s = *state;
    plain_map(s, CONTROL_CC, 7)->channels = 1;
    plain_map(s, CONTROL_CC, 64);
    plain_map(s, CONTROL_NOTE, 48);
    plain_map(s, CONTROL_BEND, 0);
    cc(s, 7, 0);
    cc(s, 64, 127);
    on(s, 67);
    off(s, 67);
    on(s, 48);
    on(s, 60);
    bend(s, 0);
    assert_hears(s, "60");
    s->channel = 2;
    cc(s, 7, 0);
    run(s, 0.1);
    assert_hears(s, "");
}

/* The strongest part of the recording above 5 kHz, in dB of its peak: through a windowed-sinc
 * high-pass that is flat from there up, and stops all below 3 kHz. */
static double above_5_khz(const Stage *s)
{
    enum { HALF = 64 };
    double taps[2 * HALF + 1], worst = 0;
    for (int i = -HALF; i <= HALF; i++) {
        double angle = M_PI * i / HALF,
               window = 0.35875 + 0.48829 * cos(angle) + 0.14128 * cos(2 * angle) +
                        0.01168 * cos(3 * angle),
               cut = 2 * 3500.0 / s->rate;
        taps[i + HALF] = i ? -window * sin(M_PI * cut * i) / (M_PI * i) : 1 - cut;
    }
    for (int at = 0; at + 2 * HALF < s->frames; at++) {
        double sum = 0;
        for (int i = 0; i <= 2 * HALF; i++)
            sum += taps[i] * s->left[at + i];
        worst = fmax(worst, fabs(sum));
    }
    return 20 * log10(worst / peak(s));
}

static double sweep_noise(Stage *s, int control, double step_seconds)
{
    on(s, 69);
    run(s, 0.1);
    run(s, 0.01);
    for (int step = 0; step < 255; step++) {
        cc(s, control, step < 128 ? 127 - step : step - 127);
        run_on(s, step_seconds);
    }
    double noise = above_5_khz(s);
    print_message("CC %d, a step every %g s: %.1f dB above 5 kHz\n", control, step_seconds, noise);
    return noise;
}

static void a_7_bit_sweep_has_no_steps(void **state)
{
    Stage *s = *state;
    add_map(s->settings, CONTROL_CC, 20, P_AMP_VOLUME);
    add_map(s->settings, CONTROL_CC, 21, P_FILTER_CUTOFF);
    add_map(s->settings, CONTROL_CC, 22, P_AMP_VOLUME)->smooth = 0;
    sound_of(s)[P_AMP_VOLUME] = 1;
    s->settings->limiter = false;
    assert_true(sweep_noise(s, 7, 0.002) < -80);
    assert_true(sweep_noise(s, 7, 0.008) < -80);
    double smoothed = sweep_noise(s, 20, 0.004);
    assert_true(smoothed < -80);
    assert_true(sweep_noise(s, 22, 0.004) > smoothed + 6);
    set(s, P_FILTER_TYPE, FILTER_LOWPASS);
    set(s, P_FILTER_CUTOFF, 20000);
    assert_true(sweep_noise(s, 21, 0.004) < -70);
}

static void smooth_sets_the_time_but_a_switch_is_thrown_at_once(void **state)
{
    Stage *s = *state;
    add_map(s->settings, CONTROL_CC, 20, P_PART_VOLUME)->smooth = 1;
    add_map(s->settings, CONTROL_CC, 21, P_VOICE_MODE)->smooth = 1;
    on(s, 60);
    double full = level(s);
    cc(s, 20, 0);
    assert_true(level(s) > full / 2);
    off(s, 60);
    cc(s, 20, 127);
    cc(s, 21, 64);
    on(s, 67);
    on(s, 72);
    assert_hears(s, "72");
}

static void one_knob_drives_several_maps(void **state)
{
    Stage *s = *state;
    Map *up = add_map(s->settings, CONTROL_CC, 20, P_VOICE_PITCH);
    up->from = 0;
    up->to = 1200;
    Map *down = add_map(s->settings, CONTROL_CC, 20, P_PART_VOLUME);
    down->from = 1;
    down->to = 0.5f;
    on(s, 60);
    double full = level(s);
    cc(s, 20, 127);
    assert_near(pitch(s), 72, 0.001);
    assert_near(level(s) / full, 0.5, 1e-4);
    cc(s, 20, 32);
    assert_near(level(s) / full, 1 - 0.5 * pow(32.0 / 127, 2), 1e-4);
}

static void a_map_reaches_the_parts_on_its_channel_or_the_one_it_names(void **state)
{
    Stage *s = *state;
    s->settings->parts[0].channels = 1;
    add_part(s->settings, "two")->channels = 2;
    plain_map(s, CONTROL_CC, 20);
    plain_map(s, CONTROL_CC, 21)->target.part = 1;
    add_map(s->settings, CONTROL_CC, 22, P_AUDIO_VOLUME);
    cc(s, 20, 127);
    assert_true(get_of(s, 0, P_OSC2_SHAPE) == 1 && get_of(s, 1, P_OSC2_SHAPE) == 0);
    cc(s, 20, 0);
    cc(s, 21, 127);
    assert_true(get_of(s, 0, P_OSC2_SHAPE) == 0 && get_of(s, 1, P_OSC2_SHAPE) == 1);
    on(s, 60);
    s->channel = 9;
    cc(s, 22, 0);
    run(s, 0.1);
    assert_hears(s, "");
}

static void a_device_filter_follows_the_sources_name(void **state)
{
    Stage *s = *state;
    strcpy(plain_map(s, CONTROL_CC, 7)->device, "nano*2");
    engine_name_source(engine_of(s), 0, "Stage Piano");
    cc(s, 7, 127);
    assert_true(get(s, P_OSC2_SHAPE) == 0);
    engine_name_source(s->engine, 0, "Nano Knobs 2");
    cc(s, 7, 127);
    assert_true(get(s, P_OSC2_SHAPE) == 1);
    engine_name_source(s->engine, 0, "Stage Piano");
    cc(s, 7, 0);
    assert_true(get(s, P_OSC2_SHAPE) == 1 && get(s, P_PART_VOLUME) == 0);
}

static void a_14_bit_sweep_never_turns_back_in_either_order(void **state)
{
    Stage *s = *state;
    plain_map(s, CONTROL_CC14, 7);
    plain_map(s, CONTROL_CC14, 8)->byte_order = LOW_BYTE_FIRST;
    for (int control = 7; control <= 8; control++) {
        set(s, P_OSC2_SHAPE, 0);
        for (int step = 0; step <= 762; step++) {
            int raw = 43 * (step <= 381 ? step : 762 - step);
            for (int half = 0; half < 2; half++) {
                float before = get(s, P_OSC2_SHAPE);
                bool low = (half == 0) == (control == 8);
                cc(s, control + 32 * low, low ? raw & 127 : raw >> 7);
                assert_true(step <= 381 ? get(s, P_OSC2_SHAPE) >= before
                                        : get(s, P_OSC2_SHAPE) <= before);
            }
            assert_near(get(s, P_OSC2_SHAPE), raw / 16383.0, 1e-7);
        }
    }
    assert_true(get(s, P_PART_VOLUME) == 1);
}

static void a_high_byte_alone_reaches_both_ends_and_the_centre(void **state)
{
    Stage *s = *state;
    add_map(s->settings, CONTROL_CC14, 7, P_AMP_PAN);
    cc(s, 7, 30);
    cc(s, 39, 5);
    for (int high = 0; high < 128; high++) {
        cc(s, 7, high);
        assert_near(get(s, P_AMP_PAN), (high - 64) / (high < 64 ? 64.0 : 63.0),
                    high % 64 && high < 127 ? 2e-4 : 0);
    }
}

static void an_nrpn_is_a_source(void **state)
{
    Stage *s = *state;
    plain_map(s, CONTROL_NRPN, 300)->steps = 100;
    nrpn(s, 300, 32);
    cc(s, 38, 5);
    assert_near(get(s, P_OSC2_SHAPE), 4101 / 16383.0, 1e-7);
    cc(s, 96, 0);
    cc(s, 96, 0);
    cc(s, 97, 0);
    assert_near(get(s, P_OSC2_SHAPE), 4101 / 16383.0 + 0.01, 1e-6);
    nrpn(s, 300 + 128, 127);
    assert_true(get(s, P_OSC2_SHAPE) < 0.3);
}

static void sprung_sources_go_back_when_their_device_is_lost(void **state)
{
    Stage *s = *state;
    plain_map(s, CONTROL_PRESSURE, 0);
    add_map(s->settings, CONTROL_BEND, 0, P_VOICE_PITCH);
    add_map(s->settings, CONTROL_CC, 20, P_OSC1_SHAPE);
    add_map(s->settings, CONTROL_CC, 21, P_FILTER_DRIVE)->button = BUTTON_MOMENTARY;
    on(s, 60);
    s->source = 1;
    bend(s, 6144);
    assert_hears(s, "48");
    press(s, 127);
    cc(s, 20, 127);
    cc(s, 21, 127);
    assert_true(get(s, P_OSC2_SHAPE) == 1 && get(s, P_FILTER_DRIVE) == 1);
    unplug(s);
    assert_hears(s, "60");
    assert_true(get(s, P_OSC2_SHAPE) == 0 && get(s, P_FILTER_DRIVE) == 0 &&
                get(s, P_OSC1_SHAPE) == 1);
}

static void a_pedal_that_becomes_mapped_while_down_hangs_nothing(void **state)
{
    Stage *s = *state;
    cc(s, 64, 127);
    on(s, 60);
    off(s, 60);
    Settings *next = edit(s);
    add_action(next, CONTROL_CC, 64, ACTION_NONE);
    reload(s, next);
    cc(s, 64, 0);
    assert_hears(s, "");
}

static void one_devices_mapped_wheel_leaves_anothers_bend(void **state)
{
    Stage *s = *state;
    strcpy(plain_map(s, CONTROL_BEND, 0)->device, "faders");
    engine_name_source(engine_of(s), 1, "Faders");
    on(s, 60);
    bend(s, 0);
    s->source = 1;
    bend(s, 16383);
    assert_near(pitch(s), 58, 0.001);
    assert_true(get(s, P_OSC2_SHAPE) == 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(volume_and_expression_follow_a_square_law),
        STAGE_TEST(the_default_maps_are_neutral_at_64_and_reach_both_ends),
        STAGE_TEST(wheel_pan_brightness_and_release_are_heard),
        STAGE_TEST(a_users_map_replaces_the_default),
        STAGE_TEST(a_7_bit_sweep_has_no_steps),
        STAGE_TEST(smooth_sets_the_time_but_a_switch_is_thrown_at_once),
        STAGE_TEST(one_knob_drives_several_maps),
        STAGE_TEST(a_map_reaches_the_parts_on_its_channel_or_the_one_it_names),
        STAGE_TEST(a_device_filter_follows_the_sources_name),
        STAGE_TEST(a_14_bit_sweep_never_turns_back_in_either_order),
        STAGE_TEST(a_high_byte_alone_reaches_both_ends_and_the_centre),
        STAGE_TEST(an_nrpn_is_a_source),
        STAGE_TEST(sprung_sources_go_back_when_their_device_is_lost),
        STAGE_TEST(a_pedal_that_becomes_mapped_while_down_hangs_nothing),
        STAGE_TEST(one_devices_mapped_wheel_leaves_anothers_bend),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
