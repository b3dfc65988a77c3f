/* New settings, patches and rates under a player's hands. */
#include "stage.h"

#include <string.h>

static void a_held_note_moves_to_new_values_without_a_click(void **state)
{
    Stage *s = *state;
    on(s, 48);
    double before = level(s);
    Settings *next = edit(s);
    next->patches[0].value[P_AMP_VOLUME] *= 2;
    next->patches[0].value[P_VOICE_PITCH] = 100;
    next->parts[0].volume = 0.25f;
    reload(s, next);
    run_on(s, 0.05);
    assert_true(click(s) < -60);
    assert_near(level(s) / before, 0.5, 0.001);
    assert_near(pitch(s), 49, 0.001);
}

static void a_turned_value_stays_unless_the_file_changed_that_key(void **state)
{
    Stage *s = *state;
    const ParamId ids[] = {P_FILTER_RESONANCE, P_PART_PAN, P_AUDIO_VOLUME},
                  others[] = {P_FILTER_DRIVE, P_PART_VOLUME, P_MIDI_SOFT_PEDAL};
    for (int i = 0; i < 3; i++) {
        set(s, ids[i], 0.25f);
        for (int round = 0; round < 3; round++) {
            Settings *next = edit(s);
            void *const owners[] = {&next->patches[0], &next->parts[0], next};
            if (round > 0)
                param_put_number(owners[i], round == 1 ? others[i] : ids[i], 0.5f);
            reload(s, next);
            assert_near(get(s, ids[i]), round < 2 ? 0.25 : 0.5, 0);
        }
        assert_near(get(s, others[i]), 0.5, 0);
    }
}

static void a_key_that_is_changed_and_changed_back_follows_both_times(void **state)
{
    Stage *s = *state;
    for (int i = 1; i >= 0; i--) {
        Settings *next = edit(s);
        next->patches[0].value[P_VOICE_PITCH] = 700.0f * i;
        reload(s, next);
        on(s, 60);
        assert_near(pitch(s), 60 + 7 * i, 0.001);
    }
}

static void curves_and_routes_merge_like_numbers(void **state)
{
    Stage *s = *state;
    Value curve = {.curve = {.kind = CURVE_POWER, .number = 2}};
    engine_set(engine_of(s), 0, P_AMP_ENV_DECAY_CURVE, &curve);
    on(s, 60);
    Settings *next = edit(s);
    next->patches[0].curve[AMP_ENV][0].kind = CURVE_RC;
    add_route(&next->patches[0], SOURCE_VELOCITY, P_VOICE_PITCH, 700);
    reload(s, next);
    assert_hears(s, "67");
    engine_get(s->engine, 0, P_AMP_ENV_DECAY_CURVE, &curve);
    assert_int_equal(curve.curve.kind, CURVE_POWER);
    engine_get(s->engine, 0, P_AMP_ENV_ATTACK_CURVE, &curve);
    assert_int_equal(curve.curve.kind, CURVE_RC);
}

static void reordered_parts_keep_their_notes_and_values(void **state)
{
    Stage *s = *state;
    s->settings->parts[0].channels = 1;
    add_part(s->settings, "two")->channels = 2;
    add_map(s->settings, CONTROL_CC, 20, P_PART_VOLUME)->target.part = 0;
    on(s, 60);
    cc(s, 7, 100);
    float volume = get(s, P_PART_VOLUME);
    s->channel = 2;
    on(s, 67);
    Settings *next = edit(s);
    next->parts[0] = s->settings->parts[1];
    next->parts[1] = s->settings->parts[0];
    reload(s, next);
    assert_hears(s, "60 67");
    assert_true(get_of(s, 1, P_PART_VOLUME) == volume && get_of(s, 0, P_PART_VOLUME) == 1);
    cc(s, 20, 0);
    run(s, 0.1);
    assert_hears(s, "60");
}

static void a_removed_part_releases_and_an_added_one_starts_clean(void **state)
{
    Stage *s = *state;
    add_part(s->settings, "fifth")->transpose = 7;
    on(s, 60);
    cc(s, 7, 60);
    Settings *next = edit(s);
    next->part_count = 1;
    reload(s, next);
    assert_hears(s, "60");
    on(s, 48);
    assert_hears(s, "48 60");
    off(s, 48);
    next = edit(s);
    add_part(next, "octave")->transpose = 12;
    reload(s, next);
    assert_hears(s, "60");
    assert_near(get_of(s, 1, P_PART_VOLUME), 1, 0);
    on(s, 60);
    assert_hears(s, "60 72");
}

static void a_part_follows_the_program_it_plays(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "a", 0);
    add_program(s->settings, 2, "b", 7);
    program(s, 2);
    on(s, 60);
    Settings *next = edit(s);
    next->patches[0].value[P_VOICE_PITCH] = -500;
    reload(s, next);
    assert_hears(s, "67");
    next = edit(s);
    next->programs[0].patch = s->settings->programs[1].patch;
    next->programs[1].patch = s->settings->programs[0].patch;
    next->programs[0].patch.value[P_VOICE_PITCH] = 1200;
    reload(s, next);
    assert_hears(s, "72");
    next = edit(s);
    next->program_count = 0;
    reload(s, next);
    assert_hears(s, "72");
}

static void naming_another_patch_in_the_file_changes_to_it(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "a", 7);
    program(s, 1);
    on(s, 60);
    set(s, P_OSC2_SHAPE, 1);
    Settings *next = edit(s);
    strcpy(next->parts[0].patch_name, "new");
    strcpy(next->patches[0].name, "new");
    next->patches[0].value[P_VOICE_PITCH] = 1200;
    reload(s, next);
    assert_hears(s, "72");
    assert_near(get(s, P_OSC2_SHAPE), 0, 0);
    assert_string_equal(engine_patch_name(s->engine, 0), "new");
    assert_int_equal(stats(s).patch_changes, 2);
}

static void a_loaded_patch_follows_its_own_file_only(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "a", 0);
    Patch patch;
    sine_patch(&patch);
    strcpy(patch.name, "mine");
    engine_load_patch(engine_of(s), 0, &patch);
    on(s, 60);
    set(s, P_OSC2_SHAPE, 1);
    Settings *next = edit(s);
    next->patches[0].value[P_VOICE_PITCH] = -500;
    reload(s, next);
    assert_hears(s, "60");
    patch.value[P_VOICE_PITCH] = 700;
    engine_revise_patch(s->engine, 0, &patch);
    assert_hears(s, "67");
    assert_near(get(s, P_OSC2_SHAPE), 1, 0);
    program(s, 1);
    patch.value[P_VOICE_PITCH] = 300;
    engine_revise_patch(s->engine, 0, &patch);
    assert_near(get(s, P_VOICE_PITCH), 0, 0);
}

static void effects_follow_a_reload(void **state)
{
    Stage *s = *state;
    Settings *next = edit(s);
    next->patches[0].value[P_REVERB_LEVEL] = 1;
    reload(s, next);
    on(s, 60);
    run(s, 0.1);
    off(s, 60);
    assert_true(level(s) > 0.001);
    assert_false(engine_is_silent(s->engine));
}

static void a_new_rate_keeps_notes_in_tune(void **state)
{
    Stage *s = *state;
    set(s, P_VOICE_PITCH, 700);
    send_hex(s, "fe");
    on(s, 60);
    run(s, 0.2);
    s->rate = 96000;
    assert_true(engine_set_rate(s->engine, s->rate));
    assert_near(pitch(s), 67, 0.001);
    run(s, 0.13);
    assert_hears(s, "");
}

static void an_unknown_kernel_gives_no_engine(void **state)
{
    Stage *s = *state;
    assert_null(engine_create(s->settings, 48000, "abacus"));
    assert_non_null(engine_kernel(engine_of(s)));
}

static void a_new_part_leaves_a_removed_ones_tail_alone(void **state)
{
    Stage *s = *state;
    sound_of(s)[P_AMP_ENV_RELEASE] = 30;
    add_part(s->settings, "spare");
    Settings *next = edit(s);
    next->part_count = 1;
    reload(s, next);
    on(s, 60);
    run(s, 0.02);
    next = edit(s);
    next->part_count = 0;
    add_part(next, "muted")->volume = 0;
    reload(s, next);
    assert_hears(s, "60");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(a_held_note_moves_to_new_values_without_a_click),
        STAGE_TEST(a_turned_value_stays_unless_the_file_changed_that_key),
        STAGE_TEST(a_key_that_is_changed_and_changed_back_follows_both_times),
        STAGE_TEST(curves_and_routes_merge_like_numbers),
        STAGE_TEST(reordered_parts_keep_their_notes_and_values),
        STAGE_TEST(a_removed_part_releases_and_an_added_one_starts_clean),
        STAGE_TEST(a_part_follows_the_program_it_plays),
        STAGE_TEST(naming_another_patch_in_the_file_changes_to_it),
        STAGE_TEST(a_loaded_patch_follows_its_own_file_only),
        STAGE_TEST(effects_follow_a_reload),
        STAGE_TEST(a_new_rate_keeps_notes_in_tune),
        STAGE_TEST(an_unknown_kernel_gives_no_engine),
        STAGE_TEST(a_new_part_leaves_a_removed_ones_tail_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
