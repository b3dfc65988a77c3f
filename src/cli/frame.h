/* What main.c needs to find a subcommand, parse its command line and explain it. */
#pragma once

#include "cli/command.h"

/* A line of the command list: a heading or a command. Both are NULL at the end. */
typedef struct {
    const char *heading;
    const Command *command;
} CommandEntry;

extern const CommandEntry COMMANDS[];

struct Arguments {
    const Command *command;
    bool wants_help;
    int operand_count, given_count, override_count;
    const char **operands, **overrides;
    struct GivenOption {
        const Option *option;
        const char *value;
    } * given;
};

/* Parses the words after the command's name. Returns an exit status, having said what is wrong.
 * Free the arguments either way. */
int arguments_parse(Arguments *arguments, const Command *command, int count, char **words);
void arguments_free(Arguments *arguments);

void help_overview(FILE *out);
void help_command(FILE *out, const Command *command);
