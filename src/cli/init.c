/* ogee init: gives the user a configuration file to edit. */
#include <stdlib.h>

#include "cli/command.h"
#include "config/escape.h"
#include "config/save.h"

static int run(const Arguments *arguments)
{
    ConfigRequest request = arguments_config(arguments);
    Problem problem;
    char *path = save_default_config(&request, &problem);
    if (!path)
        return cli_fail("%s", problem.text);
    escape_print(stdout, path);
    putchar('\n');
    free(path);
    return EXIT_DONE;
}

const Command init_command = {
    .name = "init",
    .operands = "",
    .summary = "Write a commented configuration file, if there is none, and print its path",
    .examples = "ogee init\n"
                "ogee init -c stage.ini\n",
    .options =
        (const Option[]){
            {"config", 'c', "FILE", "write this file, not ~/.config/ogee/ogee.ini"},
            {0},
        },
    .run = run,
};
