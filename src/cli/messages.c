/* What a subcommand says on stderr. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/frame.h"
#include "config/escape.h"

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list values)
{
    char raw[2048], text[4096];
    vsnprintf(raw, sizeof raw, format, values);
    fprintf(stderr, "ogee: %s\n", escape_into(text, sizeof text, raw));
}

void cli_note(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say(format, values);
    va_end(values);
}

int cli_fail(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say(format, values);
    va_end(values);
    return EXIT_FAILED;
}

int cli_usage_error(const Arguments *arguments, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say(format, values);
    va_end(values);
    fprintf(stderr, "Try 'ogee %s --help'.\n", arguments->command->name);
    return EXIT_USAGE;
}

bool cli_use_color(FILE *stream)
{
    const char *no_color = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return isatty(fileno(stream)) && !(no_color && *no_color) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}
