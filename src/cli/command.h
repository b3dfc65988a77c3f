/* A subcommand, and what all of them share. commands.def holds the list. */
#pragma once

#include <stdbool.h>

#include "config/config.h"
#include "config/problem.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2 };

/* One flag. Help, the man page's checks and completions derive from these. */
typedef struct {
    const char *name;     /* "rate" for --rate; NULL ends a list */
    char letter;          /* or 0 */
    const char *argument; /* "HZ", or NULL for a flag that takes none */
    const char *help;
} Option;

/* A parsed command line. */
typedef struct Arguments Arguments;

typedef struct {
    const char *name;
    const char *operands;           /* as in the usage line: "KEY VALUE" */
    int min_operands, max_operands; /* a maximum of -1 is no limit */
    const char *summary;
    const char *examples; /* lines, each ending in a newline */
    const Option *options;
    int (*run)(const Arguments *arguments);
} Command;

#define OPTION_CONFIG \
    { \
        "config", 'c', "FILE", "read this configuration file" \
    }
#define OPTION_SET \
    { \
        "set", 0, "KEY=VALUE", "override a setting; may be repeated" \
    }
#define OPTION_NAME \
    { \
        "name", 0, "NAME", "the instance's name (default: ogee)" \
    }

int arguments_count(const Arguments *arguments);
const char *arguments_operand(const Arguments *arguments, int index);
bool arguments_has(const Arguments *arguments, const char *option);

/* The last value given for an option, or `otherwise`. */
const char *arguments_value(const Arguments *arguments, const char *option, const char *otherwise);

/* What --config and --set say. Valid as long as the arguments are. */
ConfigRequest arguments_config(const Arguments *arguments);

/* Loads that configuration and prints its errors and warnings. NULL if there were errors. */
Settings *cli_load_settings(const Arguments *arguments);

/* The kernel that OGEE_KERNEL names, or NULL for the best. */
bool cli_choose_kernel(const char **kernel, Problem *problem);

/* Each prints "ogee: ..." to stderr, control characters escaped, and returns its exit status. */
int cli_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
int cli_usage_error(const Arguments *arguments, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Likewise, for what the user should know of a command that has worked. */
void cli_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* True on a terminal, unless NO_COLOR is set or TERM is dumb. */
bool cli_use_color(FILE *stream);
