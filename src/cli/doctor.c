/* `ogee doctor`: what on this machine would keep ogee silent, and the command that mends it. */
#include "cli/doctor.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "config/escape.h"

#define INDENT "                  "

void checkup_note(Checkup *checkup, Finding finding, const char *topic, const char *remedy,
                  const char *format, ...)
{
    static const struct {
        const char *word;
        int color;
    } LABELS[] = {{"ok  ", 32}, {"warn", 33}, {"FAIL", 31}};
    char text[2048];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);

    if (cli_use_color(stdout))
        printf("\033[%dm%s\033[0m", LABELS[finding].color, LABELS[finding].word);
    else
        fputs(LABELS[finding].word, stdout);
    printf("  %-12s", topic);
    escape_print(stdout, text);
    putchar('\n');
    for (int length; remedy && *remedy; remedy += length + (remedy[length] == '\n')) {
        length = (int)strcspn(remedy, "\n");
        printf(INDENT "$ %.*s\n", length, remedy);
    }
    checkup->failures += finding == FINDING_FAILURE;
}

static void check_configuration(Checkup *checkup, const Arguments *arguments)
{
    ConfigRequest request = arguments_config(arguments);
    Report report = {0};
    Settings *settings = config_load(&request, &report);
    char *path = config_path(&request);
    if (!settings)
        checkup_note(checkup, FINDING_FAILURE, "config", NULL,
                     "%s does not load:", path ? path : "the configuration");
    else if (report.message_count)
        checkup_note(checkup, FINDING_WARNING, "config", NULL,
                     "%s loads, with warnings:", path ? path : "the configuration");
    else
        checkup_note(checkup, FINDING_OK, "config", NULL, "%s",
                     path ? path : "the built-in one; 'ogee init' writes a file to edit");
    for (size_t i = 0; i < report.message_count; i++)
        printf(INDENT "%s\n", report.messages[i].text);
    free(path);
    settings_destroy(settings);
    report_clear(&report);
}

static int doctor(const Arguments *arguments)
{
    Checkup checkup = {0};
    check_configuration(&checkup, arguments);
    doctor_check_server(&checkup);
    doctor_check_sequencer(&checkup);
    doctor_check_group(&checkup);
    doctor_check_limits(&checkup);
    doctor_check_start_at_boot(&checkup);
    return checkup.failures ? EXIT_FAILED : EXIT_DONE;
}

const Command doctor_command = {
    .name = "doctor",
    .operands = "",
    .summary = "Check this machine, and say how to mend what would keep ogee silent",
    .examples = "ogee doctor\n"
                "pw-jack ogee doctor\n",
    .options = (const Option[]){OPTION_CONFIG, {0}},
    .run = doctor,
};
