/* Loads the configuration that a command line asks for. */
#include "cli/command.h"

Settings *cli_load_settings(const Arguments *arguments)
{
    ConfigRequest request = arguments_config(arguments);
    Report report = {0};
    Settings *settings = config_load(&request, &report);
    report_print(&report, stderr);
    report_clear(&report);
    return settings;
}
