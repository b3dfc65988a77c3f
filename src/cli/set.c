/* ogee set: changes a parameter, as a knob would. */
#include <stdlib.h>

#include "cli/remote.h"

/* The value's words are joined, so that it needs no quotes. */
static int run(const Arguments *arguments)
{
    char *words = NULL;
    size_t size;
    FILE *out = open_memstream(&words, &size);
    for (int i = 0; out && i < arguments_count(arguments); i++)
        fprintf(out, " %s", arguments_operand(arguments, i));
    int status = out && fclose(out) == 0 ? remote_command(arguments, "set%s", words)
                                         : cli_fail("out of memory");
    free(words);
    return status;
}

const Command set_command = {
    .name = "set",
    .operands = "KEY VALUE",
    .min_operands = 2,
    .max_operands = -1,
    .summary = "Change a parameter, as a knob would",
    .examples = "ogee set filter.cutoff 1.2 kHz\n"
                "ogee set amp_env.release_curve 'exp 3'\n"
                "ogee set bass/part.volume -6dB\n",
    .options = (const Option[]){OPTION_NAME, {0}},
    .run = run,
};
