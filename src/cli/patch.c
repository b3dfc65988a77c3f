/* ogee patch: changes a part's patch, or prints its name. */
#include <string.h>
#include <unistd.h>

#include "cli/remote.h"
#include "config/path.h"

static int run(const Arguments *arguments)
{
    char prefix[TEXT_SIZE], absolute[PATH_MAX];
    remote_part_prefix(arguments, prefix);
    if (arguments_count(arguments) == 0)
        return remote_command(arguments, "get %spart.patch", prefix);
    const char *name = arguments_operand(arguments, 0);
    if (!*name)
        return cli_usage_error(arguments, "the patch's name is empty");
    /* The daemon would look for a relative path beside its configuration, not here. */
    bool is_here = strncmp(name, "./", 2) == 0 || strncmp(name, "../", 3) == 0;
    if (is_here || (config_is_path(name) && access(name, F_OK) == 0)) {
        path_absolute(absolute, name);
        name = absolute;
    }
    return *prefix ? remote_command(arguments, "set %spart.patch %s", prefix, name)
                   : remote_command(arguments, "patch %s", name);
}

const Command patch_command = {
    .name = "patch",
    .operands = "[NAME]",
    .max_operands = 1,
    .summary = "Change to another patch, or print the name of the one now playing",
    .examples = "ogee patch init\n"
                "ogee patch ./sketch.ini\n"
                "ogee patch --part bass\n",
    .options = (const Option[]){OPTION_PART, OPTION_NAME, {0}},
    .run = run,
};
