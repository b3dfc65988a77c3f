/* ogee reload: reads the configuration and patches again. */
#include "cli/remote.h"

static int run(const Arguments *arguments)
{
    return remote_command(arguments, "reload");
}

const Command reload_command = {
    .name = "reload",
    .operands = "",
    .summary = "Read the files again, and show their errors",
    .examples = "ogee reload\n"
                "ogee reload --name bass\n",
    .options = (const Option[]){OPTION_NAME, {0}},
    .run = run,
};
