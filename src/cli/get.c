/* ogee get: prints a parameter's value as it is now. */
#include "cli/remote.h"

static int run(const Arguments *arguments)
{
    return remote_command(arguments, "get %s", arguments_operand(arguments, 0));
}

const Command get_command = {
    .name = "get",
    .operands = "KEY",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Print a parameter's value as it is now",
    .examples = "ogee get filter.cutoff\n"
                "ogee get bass/part.volume\n",
    .options = (const Option[]){OPTION_NAME, {0}},
    .run = run,
};
