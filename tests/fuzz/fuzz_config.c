/* Any bytes as a configuration. What loads must print, and load back to the same print; and any
 * text at all, revised to hold a patch, must load as that patch. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "config/print.h"
#include "config/revise.h"
#include "config/spelling.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool truth, const Report *report)
{
    if (truth)
        return;
    report_print(report, stderr);
    abort();
}

static char *printed(const Settings *settings)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    print_settings(out, settings, NULL);
    fclose(out);
    return text;
}

static void check_print(const Settings *settings)
{
    Report report = {0};
    char *first = printed(settings);
    Settings *back = config_parse("printed", first, strlen(first), &report);
    require(back, &report);
    char *second = printed(back);
    require(strcmp(first, second) == 0, &report);
    free(first);
    free(second);
    settings_destroy(back);
    report_clear(&report);
}

static void check_revision(const uint8_t *bytes, size_t size, const Patch *patch)
{
    Report report = {0};
    TextFile old;
    if (textfile_decode(&old, "old", bytes, size, &report)) {
        char *text;
        FILE *out = open_memstream(&text, &size);
        fputs("[part]\npatch = init\n", out);
        revise_patch(out, &old, patch);
        fclose(out);
        Settings *back = config_parse("revised", text, size, &report);
        require(back && back->patches[0].route_count == patch->route_count, &report);
        for (ParamId id = 0; id < SOUND_PARAM_COUNT; id++)
            require(param_same(patch, back->patches, id), &report);
        settings_destroy(back);
        free(text);
        textfile_close(&old);
    }
    report_clear(&report);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Report report = {0};
    Settings *settings = config_parse("fuzz", bytes, size, &report);
    require(!settings == (report.error_count > 0), &report);
    for (size_t i = 0; i < report.message_count; i++)
        require(spelling_is_printable(report.messages[i].text), &report);
    if (settings)
        check_print(settings);
    else
        settings = config_builtin();
    check_revision(bytes, size, settings->patches);
    settings_destroy(settings);
    report_clear(&report);
    return 0;
}
