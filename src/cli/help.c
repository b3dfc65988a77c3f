/* Writes --help from the commands' own descriptions. The shell completions read it too. */
#include <string.h>

#include "cli/frame.h"

static void heading(FILE *out, const char *text)
{
    fprintf(out, cli_use_color(out) ? "\n\033[1m%s:\033[0m\n" : "\n%s:\n", text);
}

void help_overview(FILE *out)
{
    fputs("Usage: ogee COMMAND [OPTION]...\n"
          "A synthesizer that any keyboard plays, set up by a text file.\n",
          out);
    for (const CommandEntry *entry = COMMANDS; entry->heading || entry->command; entry++) {
        if (entry->heading)
            heading(out, entry->heading);
        else
            fprintf(out, "  %-9s %s\n", entry->command->name, entry->command->summary);
    }
    fputs("\n'ogee COMMAND --help' gives options and examples; 'ogee --version' the version.\n"
          "The manual is in ogee(1) and ogee.ini(5).\n",
          out);
}

static int spell_option(char *text, size_t size, const Option *option)
{
    char letter[] = {'-', option->letter, ',', '\0'};
    return snprintf(text, size, "%3s --%s%s%s", option->letter ? letter : "", option->name,
                    option->argument ? " " : "", option->argument ? option->argument : "");
}

static void list_option(FILE *out, const Option *option, int width)
{
    char text[80];
    spell_option(text, sizeof text, option);
    fprintf(out, "  %-*s  %s\n", width, text, option->help);
}

void help_command(FILE *out, const Command *command)
{
    static const Option HELP = {"help", 'h', NULL, "show this help"};
    const char *operands = command->operands ? command->operands : "";
    fprintf(out, "Usage: ogee %s%s%s [OPTION]...\n%s\n", command->name, *operands ? " " : "",
            operands, command->summary);

    heading(out, "Options");
    int width = spell_option(NULL, 0, &HELP);
    for (const Option *option = command->options; option && option->name; option++)
        if (spell_option(NULL, 0, option) > width)
            width = spell_option(NULL, 0, option);
    for (const Option *option = command->options; option && option->name; option++)
        list_option(out, option, width);
    list_option(out, &HELP, width);

    heading(out, "Examples");
    for (const char *line = command->examples; line && *line;) {
        int length = strcspn(line, "\n");
        fprintf(out, "  %.*s\n", length, line);
        line += length + (line[length] != '\0');
    }
}
