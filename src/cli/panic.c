/* ogee panic: silences every note and effect at once. */
#include "cli/remote.h"

static int run(const Arguments *arguments)
{
    return remote_command(arguments, "panic");
}

const Command panic_command = {
    .name = "panic",
    .operands = "",
    .summary = "Silence every note and effect at once",
    .examples = "ogee panic\n"
                "ogee panic --name bass\n",
    .options = (const Option[]){OPTION_NAME, {0}},
    .run = run,
};
