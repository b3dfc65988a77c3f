/* ogee set: changes a parameter, as a knob would. */
#include <stdlib.h>
#include <string.h>

#include "cli/remote.h"

/* The value's words are joined, so that it needs no quotes. An equals sign may follow the key, as
 * in a file or after --set; no key holds one. */
static int run(const Arguments *arguments)
{
    const char *key = arguments_operand(arguments, 0), *next = arguments_operand(arguments, 1);
    bool has_sign = strchr(key, '=') || (next && *next == '=');
    if (!next && !has_sign)
        return cli_usage_error(arguments, "set needs KEY VALUE");
    char *words = NULL;
    size_t size;
    FILE *out = open_memstream(&words, &size);
    for (int i = 0; out && i < arguments_count(arguments); i++)
        fprintf(out, " %s", arguments_operand(arguments, i));
    bool joined = out && fclose(out) == 0;
    char *sign = joined && has_sign ? strchr(words, '=') : NULL;
    if (sign)
        *sign = ' ';
    int status = joined ? remote_command(arguments, "set%s", words) : cli_fail("out of memory");
    free(words);
    return status;
}

const Command set_command = {
    .name = "set",
    .operands = "KEY VALUE",
    .min_operands = 1,
    .max_operands = -1,
    .summary = "Change a parameter, as a knob would",
    .examples = "ogee set filter.cutoff 1.2 kHz\n"
                "ogee set amp_env.release_curve 'exp 3'\n"
                "ogee set bass/part.volume -6dB\n",
    .options = (const Option[]){OPTION_NAME, {0}},
    .run = run,
};
