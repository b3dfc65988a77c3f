/* ogee run: plays through JACK until it is stopped. */
#include "cli/command.h"
#include "daemon/address.h"
#include "daemon/daemon.h"

static int run(const Arguments *arguments)
{
    Problem problem;
    InstrumentOptions options = {
        .name = arguments_value(arguments, "name", DEFAULT_INSTANCE),
        .request = arguments_config(arguments),
        .fallback = arguments_has(arguments, "fallback"),
    };
    if (!address_check_name(options.name, &problem))
        return cli_usage_error(arguments, "%s", problem.text);
    if (!cli_choose_kernel(&options.kernel, &problem))
        return cli_fail("%s", problem.text);
    return daemon_run(&options) ? EXIT_DONE : EXIT_FAILED;
}

const Command run_command = {
    .name = "run",
    .operands = "",
    .summary = "Play through JACK or PipeWire, from any keyboard that is plugged in",
    .examples = "ogee run\n"
                "ogee run --set part.patch=init --set engine.voices=128\n"
                "ogee run -c bass.ini --name bass\n",
    .options =
        (const Option[]){
            OPTION_CONFIG,
            OPTION_SET,
            OPTION_NAME,
            {"fallback", 0, NULL, "if the configuration has errors, start on the built-in sound"},
            {0},
        },
    .run = run,
};
