/* Which voice a note gets: reuse, stealing and the limit. */
#include "stage.h"

#include <string.h>

static void the_same_key_reuses_its_voice_and_ramps_to_its_velocity(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_RELEASE] = 2;
    on(s, 48);
    double loud = level(s);
    off(s, 48);
    run(s, 0.013);
    strike(s, 48, 32);
    run_on(s, 0.05);
    assert_true(click(s) < -55);
    assert_int_equal(stats(s).voices, 1);
    assert_near(level(s) / loud, 32.0 / 127, 0.001);
}

static void a_reused_voice_follows_its_retrigger(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_ATTACK] = 0.2f;
    sound_of(s)[P_AMP_ENV_RELEASE] = 2;
    for (Retrigger mode = RETRIGGER_CONTINUE; mode <= RETRIGGER_LEGATO; mode++) {
        set(s, P_AMP_ENV_RETRIGGER, mode);
        on(s, 81);
        run(s, 0.3);
        double full = peak(s);
        off(s, 81);
        run(s, 0.01);
        on(s, 81);
        run(s, 0.015);
        run(s, 0.01);
        assert_true(mode == RETRIGGER_RESTART ? peak(s) < 0.2 * full : peak(s) > 0.95 * full);
        run(s, 0.3);
        assert_near(level(s), full, 0.001);
    }
}

static void a_key_struck_again_after_a_transposition_leaves_its_old_note(void **state)
{
    Stage *s = *state;
    cc(s, 64, 127);
    on(s, 60);
    off(s, 60);
    set(s, P_PART_TRANSPOSE, 7);
    on(s, 60);
    assert_hears(s, "67");
}

static void the_quietest_released_voice_is_stolen_first(void **state)
{
    Stage *s = *state;
    s->settings->voices = 4;
    sound_of(s)[P_AMP_ENV_RELEASE] = 30;
    strike(s, 55, 10);
    on(s, 60);
    strike(s, 64, 40);
    on(s, 67);
    run(s, 0.02);
    off(s, 60);
    off(s, 64);
    off(s, 67);
    run(s, 0.02);
    on(s, 72);
    assert_hears(s, "55 60 67 72");
    assert_int_equal(stats(s).steals, 1);
}

static void pedal_held_voices_go_after_released_and_before_fingered(void **state)
{
    Stage *s = *state;
    s->settings->voices = 4;
    sound_of(s)[P_AMP_ENV_RELEASE] = 30;
    on(s, 55);
    on(s, 60);
    on(s, 64);
    on(s, 67);
    run(s, 0.02);
    off(s, 67);
    cc(s, 64, 127);
    off(s, 64);
    off(s, 60);
    on(s, 72);
    assert_hears(s, "55 60 64 72");
    on(s, 76);
    assert_hears(s, "55 64 72 76");
    on(s, 79);
    assert_hears(s, "55 72 76 79");
}

static void stealing_spares_the_lowest_and_highest_held_notes(void **state)
{
    Stage *s = *state;
    s->settings->voices = 4;
    on(s, 48);
    on(s, 84);
    on(s, 67);
    on(s, 60);
    on(s, 72);
    assert_hears(s, "48 60 72 84");
    on(s, 76);
    assert_hears(s, "48 72 76 84");
}

static void each_steal_order_takes_its_own_victim(void **state)
{
    Stage *s = *state;
    s->settings->voices = 4;
    const char *const left[] = {[STEAL_OLDEST] = "48 84 67 72",
                                [STEAL_QUIETEST] = "60 48 84 72",
                                [STEAL_LOWEST] = "60 84 67 72",
                                [STEAL_HIGHEST] = "60 48 67 72",
                                [STEAL_NONE] = "60 48 84 67"};
    for (StealOrder order = STEAL_OLDEST; order <= STEAL_NONE; order++) {
        set(s, P_ENGINE_STEAL, order);
        on(s, 60);
        on(s, 48);
        on(s, 84);
        strike(s, 67, 60);
        run(s, 0.02);
        on(s, 72);
        assert_hears(s, left[order]);
        cc(s, 120, 0);
    }
}

static void a_steal_is_on_time_and_makes_no_click(void **state)
{
    Stage *s = *state;
    s->settings->voices = 1;
    on(s, 48);
    run(s, 0.1013);
    on(s, 55);
    run(s, 0.03);
    float stolen[1440];
    memcpy(stolen, s->left, sizeof stolen);

    /* Taking away the new note as it sounds alone leaves the victim's fade. */
    start_over(s);
    run(s, 0.1013);
    on(s, 55);
    run(s, 0.03);
    for (int i = 0; i < s->frames; i++)
        s->left[i] = stolen[i] - s->left[i];
    assert_true(peak(s) > 0.01 && click(s) < -60);
    for (int i = 480; i < s->frames; i++)
        assert_near(s->left[i], 0, 1e-5);
}

static void an_off_during_the_steal_fade_is_honoured(void **state)
{
    Stage *s = *state;
    s->settings->voices = 1;
    on(s, 60);
    run(s, 0.02);
    on(s, 67);
    run(s, 0.001);
    off(s, 60);
    assert_hears(s, "67");
    on(s, 72);
    run(s, 0.001);
    off(s, 72);
    assert_hears(s, "");
}

static void a_lower_limit_fades_the_excess_in_steal_order(void **state)
{
    Stage *s = *state;
    on(s, 48);
    on(s, 60);
    on(s, 67);
    on(s, 84);
    run(s, 0.02);
    set(s, P_ENGINE_VOICES, 2);
    assert_int_equal(stats(s).voices, 2);
    assert_hears(s, "48 84");
}

static void the_largest_pool_fills_and_empties(void **state)
{
    Stage *s = *state;
    s->settings->voices = MAX_VOICES;
    for (int key = 0; key < 16 * 128; key++) {
        s->channel = key / 128 + 1;
        strike(s, key % 128, 1);
    }
    run(s, 0.002);
    assert_int_equal(stats(s).voices, MAX_VOICES);
    assert_int_equal(stats(s).steals, 1024);
    engine_panic(s->engine);
    assert_hears(s, "");
    assert_int_equal(stats(s).voices, 0);
}

static void a_note_starts_a_constant_time_after_its_event(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_ATTACK] = 0;
    sound_of(s)[P_OSC1_PHASE] = 0.25f;
    for (int frame = 0; frame < 70; frame += 3) {
        float left[256], right[256];
        int onset = 0;
        Event note = {.frame = frame, .size = 3, .bytes = (const uint8_t[]){0x90, 60, 127}};
        engine_process(engine_of(s), &note, 1, left, right, 256);
        while (onset < 255 && left[onset] == 0)
            onset++;
        assert_int_equal(onset, frame + ENGINE_LATENCY_FRAMES);
        off(s, 60);
        run(s, 0.1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(the_same_key_reuses_its_voice_and_ramps_to_its_velocity),
        STAGE_TEST(a_reused_voice_follows_its_retrigger),
        STAGE_TEST(a_key_struck_again_after_a_transposition_leaves_its_old_note),
        STAGE_TEST(the_quietest_released_voice_is_stolen_first),
        STAGE_TEST(pedal_held_voices_go_after_released_and_before_fingered),
        STAGE_TEST(stealing_spares_the_lowest_and_highest_held_notes),
        STAGE_TEST(each_steal_order_takes_its_own_victim),
        STAGE_TEST(a_steal_is_on_time_and_makes_no_click),
        STAGE_TEST(an_off_during_the_steal_fade_is_honoured),
        STAGE_TEST(a_lower_limit_fades_the_excess_in_steal_order),
        STAGE_TEST(the_largest_pool_fills_and_empties),
        STAGE_TEST(a_note_starts_a_constant_time_after_its_event),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
