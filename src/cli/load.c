/* The configuration and the kernel that a command line and its environment ask for. */
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "dsp/synth.h"

Settings *cli_load_settings(const Arguments *arguments)
{
    ConfigRequest request = arguments_config(arguments);
    Report report = {0};
    Settings *settings = config_load(&request, &report);
    report_print(&report, stderr);
    report_clear(&report);
    return settings;
}

bool cli_choose_kernel(const char **kernel, Problem *problem)
{
    const char *wanted = getenv("OGEE_KERNEL");
    *kernel = NULL;
    if (!wanted || !*wanted)
        return true;
    problem_set(problem, "OGEE_KERNEL cannot be '%.40s'; this machine can run", wanted);
    for (int i = 0; (*kernel = synth_kernel_names(i)); i++) {
        if (strcmp(*kernel, wanted) == 0)
            return true;
        problem_add(problem, "%s %s", i ? "," : "", *kernel);
    }
    return false;
}
