/* ogee patches: the sounds that can be named. */
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "config/escape.h"
#include "config/library.h"
#include "model/pattern.h"

typedef struct {
    const char *pattern;
    bool tsv;
    int name_width, count;
} Listing;

static void list(Listing *listing, const char *name, const char *origin, const char *about)
{
    char shown[4 * TEXT_SIZE], both[2 * TEXT_SIZE];
    snprintf(both, sizeof both, "%s %s", name, about);
    if (!patterns_match(listing->pattern, both, true))
        return;
    listing->count++;
    escape_into(shown, sizeof shown, name);
    if (listing->tsv)
        printf("%s\t%s\t", shown, origin);
    else
        printf(cli_use_color(stdout) ? "\033[1m%-*s\033[0m  %-8s  " : "%-*s  %-8s  ",
               listing->name_width, shown, origin);
    escape_print(stdout, about);
    putchar('\n');
}

static int run(const Arguments *arguments)
{
    ConfigRequest request = arguments_config(arguments);
    if (request.path && !path_exists(request.path))
        return cli_fail("there is no file %s", request.path);
    Library library;
    LibraryItem *items;
    library_open(&library, &request, NULL);
    size_t count = library_list(&library, SHELF_PATCHES, &items, NULL);
    Listing listing = {arguments_count(arguments) ? arguments_operand(arguments, 0) : "",
                       arguments_has(arguments, "tsv"), (int)strlen("init"), 0};
    for (size_t i = 0; i < count; i++)
        if ((int)strlen(items[i].name) > listing.name_width)
            listing.name_width = (int)strlen(items[i].name);

    for (size_t i = 0; i < count; i++) {
        Patch patch;
        Report report = {.lenient = true};
        bool loads = config_load_item(&library, &items[i], &patch, &report);
        report_print(&report, stderr);
        report_clear(&report);
        list(&listing, items[i].name, library_is_factory(&library, &items[i]) ? "factory" : "user",
             loads ? patch.about : "(does not load)");
    }
    list(&listing, "init", "built-in", "Every parameter at its default");
    free(items);
    if (listing.count == 0)
        return cli_fail("no patch matches '%s'; 'ogee patches' lists them all", listing.pattern);
    return EXIT_DONE;
}

const Command patches_command = {
    .name = "patches",
    .operands = "[PATTERN]",
    .max_operands = 1,
    .summary = "List the patches, yours and the factory's",
    .examples = "ogee patches\n"
                "ogee patches bass\n",
    .options =
        (const Option[]){
            {"config", 'c', "FILE", "take your patches from beside this configuration file"},
            {"tsv", 0, NULL, "name, origin and description, with tabs"},
            {0},
        },
    .run = run,
};
