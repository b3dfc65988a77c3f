/* ogee check: finds what is wrong with a configuration, or prints all that it means. */
#include <stdlib.h>

#include "cli/command.h"
#include "config/escape.h"
#include "config/print.h"

static void summarize(const Settings *settings, const ConfigRequest *request)
{
    char *path = config_path(request);
    escape_print(stdout, path ? path : "built-in configuration");
    printf(": ok (%d part%s, %d map%s, %d program%s)\n", settings->part_count,
           settings->part_count == 1 ? "" : "s", settings->map_count,
           settings->map_count == 1 ? "" : "s", settings->program_count,
           settings->program_count == 1 ? "" : "s");
    free(path);
}

static int run(const Arguments *arguments)
{
    Settings *settings = cli_load_settings(arguments);
    if (!settings)
        return EXIT_FAILED;
    ConfigRequest request = arguments_config(arguments);
    if (arguments_has(arguments, "print"))
        print_settings(stdout, settings, &request);
    else
        summarize(settings, &request);
    settings_destroy(settings);
    return EXIT_DONE;
}

const Command check_command = {
    .name = "check",
    .operands = "",
    .summary = "Find the mistakes in a configuration and the files that it uses",
    .examples = "ogee check\n"
                "ogee check -c stage.ini\n"
                "ogee check --set part.patch=init --print > everything.ini\n",
    .options =
        (const Option[]){
            OPTION_CONFIG,
            OPTION_SET,
            {"print", 0, NULL, "print every setting in effect, as a file that loads"},
            {0},
        },
    .run = run,
};
