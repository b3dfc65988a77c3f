/* ogee save: stores the sound now playing as a patch. This process writes the file, so the daemon
 * needs no right to. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/remote.h"
#include "config/escape.h"
#include "config/library.h"
#include "config/path.h"
#include "config/save.h"
#include "config/value.h"

static bool fetch_patch(Remote *remote, const char *part, Patch *patch)
{
    int fd = memfd_create("patch", MFD_CLOEXEC);
    remote->data = fd < 0 ? NULL : fdopen(fd, "w");
    if (!remote->data) {
        cli_fail("out of memory");
        return false;
    }
    char path[32];
    Report report = {0};
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    bool fetched = remote_ask(remote, "dump %s", part) && fflush(remote->data) == 0 &&
                   config_load_patch(&(ConfigRequest){0}, path, patch, &report);
    if (!fetched)
        report_print(&report, stderr);
    report_clear(&report);
    fclose(remote->data);
    remote->data = NULL;
    return fetched;
}

/* Whether the patch that goes by `name` is in the file at `path`, however either is spelt. */
static bool is_in_file(const ConfigRequest *request, const char *name, const char *path)
{
    Patch patch;
    Report report = {0};
    struct stat saved, read;
    bool found = false;
    if (config_load_patch(request, name, &patch, &report) && stat(path, &saved) == 0)
        for (size_t i = 0; i < report.file_count; i++)
            found |= stat(report.files[i], &read) == 0 && read.st_dev == saved.st_dev &&
                     read.st_ino == saved.st_ino;
    report_clear(&report);
    return found;
}

/* The part's brightness and the like are now in the patch. If the part plays that very file, it
 * would get them twice. */
static void rest_factors(Remote *remote, const ConfigRequest *request, const char *prefix,
                         const char *path)
{
    static const ParamId FACTORS[] = {P_PART_BRIGHTNESS, P_PART_RESONANCE, P_PART_ATTACK,
                                      P_PART_DECAY, P_PART_RELEASE};
    const char *playing = remote_ask(remote, "get %spart.patch", prefix);
    if (!playing || !is_in_file(request, playing, path))
        return;
    for (size_t i = 0; i < sizeof FACTORS / sizeof *FACTORS; i++) {
        Value value;
        char text[VALUE_TEXT_SIZE];
        param_default(FACTORS[i], &value);
        value_format(FACTORS[i], &value, text);
        remote_ask(remote, "set %s%s %s", prefix, PARAMS[FACTORS[i]].name, text);
    }
}

static bool is_factory_patch(const ConfigRequest *request, const char *name)
{
    Library library;
    LibraryItem item;
    Problem unused;
    library_open(&library, request, NULL);
    return !config_is_path(name) &&
           library_find(&library, SHELF_PATCHES, name, &item, NULL, &unused) &&
           library_is_factory(&library, &item);
}

static int save(Remote *remote, const Arguments *arguments)
{
    char config[PATH_MAX], absolute[PATH_MAX], prefix[TEXT_SIZE];
    const char *name = arguments_operand(arguments, 0);
    ConfigRequest request;
    Patch patch;
    Problem problem;
    if (!remote_config(remote, &request, config) ||
        !fetch_patch(remote, arguments_value(arguments, "part", ""), &patch))
        return EXIT_FAILED;
    if (config_is_path(name)) {
        path_absolute(absolute, name);
        name = absolute;
    }
    bool hides = is_factory_patch(&request, name);
    char *path = save_patch(&request, name, &patch, arguments_has(arguments, "force"), &problem);
    if (!path)
        return cli_fail("%s", problem.text);
    escape_print(stdout, path);
    putchar('\n');
    if (hides)
        cli_note("this now plays in place of the factory's '%s'; delete it to go back", name);
    rest_factors(remote, &request, remote_part_prefix(arguments, prefix), path);
    free(path);
    return EXIT_DONE;
}

static int run(const Arguments *arguments)
{
    Remote remote;
    int status = remote_open(&remote, arguments) ? save(&remote, arguments) : EXIT_FAILED;
    remote_close(&remote);
    return status;
}

const Command save_command = {
    .name = "save",
    .operands = "NAME",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Store the sound now playing as a patch",
    .examples = "ogee save my-pad\n"
                "ogee save my-pad --force\n"
                "ogee save ./bass.ini --part bass\n",
    .options =
        (const Option[]){
            {"force", 'f', NULL, "replace a patch of that name, keeping its comments"},
            OPTION_PART,
            OPTION_NAME,
            {0},
        },
    .run = run,
};
