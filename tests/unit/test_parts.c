/* Splits, layers and programs. */
#include "stage.h"

#include <string.h>

static void parts_split_by_key_velocity_and_channel(void **state)
{
    Stage *s = *state;
    s->settings->parts[0].keys = (Range){60, 127};
    s->settings->parts[0].channels = 1;
    Part *bass = add_part(s->settings, "bass");
    bass->keys = (Range){0, 59};
    bass->transpose = -12;
    bass->channels = 3;
    Part *accent = add_part(s->settings, "accent");
    accent->velocities = (Range){100, 127};
    accent->transpose = 24;
    accent->channels = 1;
    strike(s, 59, 99);
    strike(s, 60, 99);
    assert_hears(s, "47 60");
    strike(s, 60, 100);
    assert_hears(s, "47 60 84");
    strike(s, 60, 99);
    assert_hears(s, "47 60");
    cc(s, 123, 0);
    s->channel = 2;
    on(s, 59);
    on(s, 72);
    assert_hears(s, "47");
}

static void layers_share_one_pool_and_end_together(void **state)
{
    Stage *s = *state;
    s->settings->voices = 3;
    add_part(s->settings, "fifth")->transpose = 7;
    s->settings->patches[1].value[P_VOICE_MODE] = MODE_MONO;
    on(s, 60);
    on(s, 72);
    assert_hears(s, "60 72 79");
    on(s, 84);
    assert_int_equal(stats(s).voices, 3);
    off(s, 60);
    off(s, 84);
    off(s, 72);
    assert_hears(s, "");
}

static void a_note_transposed_off_the_keyboard_is_silent(void **state)
{
    Stage *s = *state;
    set(s, P_PART_TRANSPOSE, 48);
    on(s, 100);
    set(s, P_VOICE_MODE, MODE_MONO);
    on(s, 101);
    assert_int_equal(stats(s).voices, 0);
}

static void sounding_notes_finish_with_their_old_patch(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 5, "octave", 12);
    sound_of(s)[P_AMP_ENV_RELEASE] = 30;
    on(s, 48);
    on(s, 55);
    run(s, 0.02);
    off(s, 55);
    run(s, 0.02);
    program(s, 5);
    run_on(s, 0.02);
    assert_true(click(s) < -70);
    on(s, 55);
    assert_hears(s, "48 55 67");
    assert_string_equal(engine_patch_name(s->engine, 0), "octave");
    assert_int_equal(stats(s).patch_changes, 1);
}

static void a_held_mono_note_outlives_a_program_change(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "lead", 12)->value[P_VOICE_MODE] = MODE_MONO;
    sound_of(s)[P_VOICE_MODE] = MODE_MONO;
    on(s, 48);
    program(s, 1);
    on(s, 60);
    assert_hears(s, "48 72");
    off(s, 60);
    assert_hears(s, "48");
    off(s, 48);
    assert_hears(s, "");
}

static void the_first_note_of_a_patch_sounds_like_the_next(void **state)
{
    Stage *s = *state;
    Patch *patch = add_program(s->settings, 1, "other", 7);
    patch->value[P_AMP_VOLUME] = 0.3f;
    patch->value[P_FILTER_TYPE] = FILTER_LOWPASS;
    patch->value[P_FILTER_CUTOFF] = 300;
    on(s, 60);
    off(s, 60);
    run(s, 0.1);
    cc(s, 74, 50);
    cc(s, 11, 90);
    program(s, 1);
    float first[960];
    on(s, 60);
    run(s, 0.02);
    memcpy(first, s->left, sizeof first);
    off(s, 60);
    run(s, 0.2);
    on(s, 60);
    run(s, 0.02);
    assert_true(peak(s) > 0.001);
    for (int i = 0; i < 960; i++)
        assert_near(first[i], s->left[i], 1e-6);
}

static void bank_select_picks_among_programs(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "a", 0);
    add_program(s->settings, 2, "b", 0);
    add_program(s->settings, 3 * 128 + 1, "c", 0);
    add_program(s->settings, (2 * 128 + 3) * 128 + 1, "d", 0);
    const struct {
        int high, low, number;
        const char *name;
    } steps[] = {{0, 0, 9, "init"}, {0, 0, 1, "a"}, {0, 3, 1, "c"},  {0, 3, 2, "c"},
                 {2, 3, 1, "d"},    {0, 1, 2, "b"}, {121, 0, 1, "a"}};
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        cc(s, 0, steps[i].high);
        cc(s, 32, steps[i].low);
        program(s, steps[i].number);
        assert_string_equal(engine_patch_name(s->engine, 0), steps[i].name);
    }
}

static void program_changes_can_be_switched_off(void **state)
{
    Stage *s = *state;
    add_program(s->settings, 1, "fifth", 7);
    add_part(s->settings, "fixed")->programs = false;
    set(s, P_PROGRAMS_CHANGE, false);
    program(s, 1);
    on(s, 60);
    assert_hears(s, "60");
    off(s, 60);
    set(s, P_PROGRAMS_CHANGE, true);
    program(s, 1);
    on(s, 60);
    assert_hears(s, "60 67");
}

static void a_copied_patch_has_the_controllers_folded_in(void **state)
{
    Stage *s = *state;
    set(s, P_FILTER_CUTOFF, 1000);
    set(s, P_PART_BRIGHTNESS, 1200);
    set(s, P_FILTER_RESONANCE, 0.5f);
    set(s, P_PART_RESONANCE, 1);
    set(s, P_PART_ATTACK, 2);
    set(s, P_PART_DECAY, 3);
    set(s, P_PART_RELEASE, 4);
    Patch copy;
    engine_copy_patch(s->engine, 0, &copy);
    assert_near(copy.value[P_FILTER_CUTOFF], 2000, 0.01);
    assert_near(copy.value[P_FILTER_RESONANCE], 1, 0);
    assert_near(copy.value[P_AMP_ENV_ATTACK], 0.006, 1e-6);
    assert_near(copy.value[P_FILTER_ENV_DECAY], 1.5, 1e-6);
    assert_near(copy.value[P_AMP_ENV_RELEASE], 0.08, 1e-6);
    assert_near(copy.value[P_MOD_ENV_DECAY], 0.5, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(parts_split_by_key_velocity_and_channel),
        STAGE_TEST(layers_share_one_pool_and_end_together),
        STAGE_TEST(a_note_transposed_off_the_keyboard_is_silent),
        STAGE_TEST(sounding_notes_finish_with_their_old_patch),
        STAGE_TEST(a_held_mono_note_outlives_a_program_change),
        STAGE_TEST(the_first_note_of_a_patch_sounds_like_the_next),
        STAGE_TEST(bank_select_picks_among_programs),
        STAGE_TEST(program_changes_can_be_switched_off),
        STAGE_TEST(a_copied_patch_has_the_controllers_folded_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
