/* What only the daemon sees of loading: the files to watch, and reloads. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/config.h"
#include "config_folder.h"

static void assert_watched(const Report *report, const char *folder, const char *name)
{
    char path[512], *real = realpath(folder, NULL);
    snprintf(path, sizeof path, "%s/%s", real, name);
    free(real);
    for (size_t i = 0; i < report->file_count; i++)
        if (strcmp(report->files[i], path) == 0)
            return;
    fail_msg("%s is not watched", path);
}

static void every_file_that_matters_is_listed_even_if_missing(void **state)
{
    put_text("ogee.ini", "[midi]\ncontrollers = knobs.ini, absent\n[part]\n"
                         "[part b]\npatch = b.ini\n[tuning]\nscale = later.scl\n");
    put_text("knobs.ini", "[midi]\ncontrollers = more.ini\n");
    put_text("b.ini", "; plain\n");
    Report report = {0};
    assert_null(config_load(&(ConfigRequest){.path = "./ogee.ini"}, &report));
    static const char *const NAMES[] = {
        "ogee.ini", "knobs.ini", "more.ini", "controllers/absent.ini",
        "b.ini",    "later.scl", "patches",  "patches/ogee.ini"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        assert_watched(&report, *state, NAMES[i]);
    report_clear(&report);

    settings_destroy(config_load(&(ConfigRequest){0}, &report));
    assert_watched(&report, *state, ".config/ogee/ogee.ini");
    assert_watched(&report, *state, ".config/ogee/patches");
    report_clear(&report);
}

static bool loads(const ConfigRequest *request, const char *complaint)
{
    Report report = {0};
    Settings *settings = config_load(request, &report);
    bool loaded = settings;
    if (!loaded)
        assert_contains(report.messages[0].text, complaint);
    settings_destroy(settings);
    report_clear(&report);
    return loaded;
}

static void a_file_emptied_while_playing_changes_nothing(void **state)
{
    (void)state;
    ConfigRequest request = {.path = "ogee.ini"};
    put_text("ogee.ini", "");
    assert_true(loads(&request, ""));
    request.reloading = true;
    assert_false(loads(&request, "ogee.ini: error: the file is empty"));
    request.started.tv_sec = time(NULL) + 60; /* so it was empty before the start */
    assert_true(loads(&request, ""));

    request.started.tv_sec = 0;
    put_text("ogee.ini", "[part]\npatch = mine.ini\n");
    put_text("mine.ini", "");
    assert_false(loads(&request, "mine.ini: error: the file is empty"));
}

static void the_built_in_sound_is_the_factorys_default(void **state)
{
    (void)state;
    Settings *built_in = config_builtin(), *defaults = settings_create();
    Patch patch;
    Report report = {0};
    assert_true(config_load_patch(&(ConfigRequest){0}, DEFAULT_PATCH, &patch, &report));
    assert_contains(report.files[report.file_count - 1], "conf/patches/ogee.ini");
    assert_same_patch(&built_in->patches[0], &patch);
    assert_same_owner(SCOPE_GLOBAL, built_in, defaults);
    assert_same_owner(SCOPE_PART, built_in->parts, defaults->parts);
    report_clear(&report);
    settings_destroy(built_in);
    settings_destroy(defaults);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        test_in_folder(every_file_that_matters_is_listed_even_if_missing),
        test_in_folder(a_file_emptied_while_playing_changes_nothing),
        test_in_folder(the_built_in_sound_is_the_factorys_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
