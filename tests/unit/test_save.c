/* Printing and saving lose nothing, neither values nor what the user wrote around them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/print.h"
#include "config/save.h"
#include "config/textfile.h"
#include "config_folder.h"

static const ConfigRequest REQUEST = {.path = "ogee.ini"};

static void saved(char *path, const Problem *problem)
{
    if (!path)
        fail_msg("%s", problem->text);
    free(path);
}

static void assert_no_error(Report *report)
{
    if (report->error_count)
        report_print(report, stderr);
    assert_int_equal(report->error_count, 0);
    report_clear(report);
}

static void load_patch(const char *name, Patch *patch)
{
    Report report = {0};
    config_load_patch(&REQUEST, name, patch, &report);
    assert_no_error(&report);
}

static Settings *load(const ConfigRequest *request)
{
    Report report = {0};
    Settings *settings = config_load(request, &report);
    assert_no_error(&report);
    return settings;
}

static void random_settings_survive_print_and_load(void **state)
{
    (void)state;
    for (unsigned round = 1; round <= 200; round++) {
        unsigned seed = round;
        Settings *settings = random_settings(&seed);
        char *text;
        size_t size;
        FILE *out = open_memstream(&text, &size);
        print_settings(out, settings, NULL);
        fclose(out);
        Report report = {0};
        Settings *back = config_parse("printed", text, size, &report);
        assert_no_error(&report);
        assert_same_settings(settings, back);
        settings_destroy(settings);
        settings_destroy(back);
        free(text);
    }
}

/* Four in five are saved over the one before. */
static void random_patches_survive_save_and_load(void **state)
{
    (void)state;
    unsigned seed = 2;
    for (int round = 0; round < 100; round++) {
        Patch patch, back;
        Problem problem;
        random_patch(&seed, &patch);
        if (round % 5 == 0)
            remove("patches/mine.ini");
        saved(save_patch(&REQUEST, "mine", &patch, round % 5, &problem), &problem);
        load_patch("mine", &back);
        assert_same_patch(&patch, &back);
    }
}

static void random_maps_survive_appending_under_one_name(void **state)
{
    (void)state;
    unsigned seed = 3;
    put_text("ogee.ini", "[programs]\n1 = init\n[part]\n[part bass]");
    Settings *stale = load(&REQUEST);
    for (int round = 0; round < 40; round++) {
        Map map = {.name = "bass/Filter.cutoff"};
        Problem problem;
        param_reset(&map, SCOPE_MAP);
        random_map(&seed, stale, &map);
        saved(save_map(&REQUEST, stale, &map, &problem), &problem);
        Settings *back = load(&REQUEST);
        assert_int_equal(back->map_count, round + 1);
        assert_same_owner(SCOPE_MAP, &map, &back->maps[round]);
        settings_destroy(back);
    }
    settings_destroy(stale);
}

static void saving_over_a_patch_touches_only_what_changed(void **state)
{
    (void)state;
    Patch patch;
    Problem problem;
    assert_int_equal(mkdir("patches", 0700), 0);
    put_text("patches/Mine.ini", "; caf\xe9\r\n"
                                 "[Filter]\r\n"
                                 "  Cutoff = 1,2kHz     ; dark\r\n"
                                 "  resonance = 0.25    # peak\r\n"
                                 "\r\n"
                                 "; the wobble\r\n"
                                 "[mod wobble]\r\n"
                                 "source = lfo1 ; slow\r\n"
                                 "target = amp.pan\r\n"
                                 "amount = 1");
    load_patch("mine", &patch);
    patch.value[P_FILTER_RESONANCE] = 0.5f;
    patch.value[P_FILTER_DRIVE] = 0.25f;
    patch.value[P_AMP_PAN] = -1;
    patch.route_count = 0;
    assert_null(save_patch(&REQUEST, "mine", &patch, false, &problem));
    assert_contains(problem.text, "exists already");
    saved(save_patch(&REQUEST, "mine", &patch, true, &problem), &problem);
    assert_file("patches/Mine.ini", "; caf\xe9\r\n"
                                    "[Filter]\r\n"
                                    "  Cutoff = 1,2kHz     ; dark\r\n"
                                    "  resonance = 0.5     # peak\r\n"
                                    "drive = 25 %\r\n"
                                    "\r\n"
                                    "; the wobble\r\n"
                                    "; [mod wobble]\r\n"
                                    "; source = lfo1 ; slow\r\n"
                                    "; target = amp.pan\r\n"
                                    "; amount = 1\r\n"
                                    "\r\n"
                                    "[amp]\r\n"
                                    "pan = -100 %\r\n");
}

static void a_name_cannot_climb_out_of_the_patch_folder(void **state)
{
    (void)state;
    Patch patch;
    patch_init(&patch);
    put_text("ogee.ini", "; mine\n");
    static const char *const NAMES[] = {"..", ".hidden", "", "a\nb", "INIT", "ogee.ini"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Problem problem;
        assert_null(save_patch(&REQUEST, NAMES[i], &patch, true, &problem));
        assert_contains(problem.text, "name");
    }
    assert_int_equal(count_files(), 1);
    assert_file("ogee.ini", "; mine\n");
    assert_true(config_is_path("../x") && config_is_path("x.INI") && !config_is_path("x"));
}

static Map cutoff_knob(void)
{
    Map map = {.name = "cutoff"};
    param_reset(&map, SCOPE_MAP);
    map_aim(&map, (Control){CONTROL_CC, 20}, (Target){ACTION_SET, P_FILTER_CUTOFF, EVERY_PART});
    return map;
}

static void a_map_is_appended_in_the_files_own_encoding(void **state)
{
    (void)state;
    static const char OLD[] = "\xfe\xff\0;\0\xe9\0\r\0\n\0;\0\n\0;";
    put_bytes("ogee.ini", OLD, sizeof OLD - 1);
    Settings *settings = load(&REQUEST);
    Map map = cutoff_knob();
    Problem problem;
    saved(save_map(&REQUEST, settings, &map, &problem), &problem);

    TextFile file;
    Report report = {0};
    assert_true(textfile_read(&file, "ogee.ini", &report));
    assert_memory_equal(file.bytes, OLD, sizeof OLD - 1);
    assert_memory_equal(file.bytes + sizeof OLD - 1, "\0\r\0\n\0\r\0\n\0[\0m", 12);
    assert_string_equal(file.text, ";é\n;\n;\n\n[map cutoff]\nsource = cc 20\n"
                                   "target = filter.cutoff\nfrom = 20 Hz\nto = 20000 Hz\n"
                                   "taper = log\n");
    textfile_close(&file);
    report_clear(&report);
    settings_destroy(settings);
}

static void the_first_learnt_map_makes_the_users_file(void **state)
{
    (void)state;
    Settings *built_in = config_builtin();
    Map map = cutoff_knob();
    Problem problem;
    saved(save_map(&(ConfigRequest){0}, built_in, &map, &problem), &problem);
    Settings *settings = load(&(ConfigRequest){.path = ".config/ogee/ogee.ini"});
    assert_int_equal(settings->map_count, 1);
    assert_same_owner(SCOPE_GLOBAL, settings, built_in);
    settings_destroy(settings);
    settings_destroy(built_in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_settings_survive_print_and_load),
        test_in_folder(random_patches_survive_save_and_load),
        test_in_folder(random_maps_survive_appending_under_one_name),
        test_in_folder(saving_over_a_patch_touches_only_what_changed),
        test_in_folder(a_name_cannot_climb_out_of_the_patch_folder),
        test_in_folder(a_map_is_appended_in_the_files_own_encoding),
        test_in_folder(the_first_learnt_map_makes_the_users_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
