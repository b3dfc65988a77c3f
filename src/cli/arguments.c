/* Parses a subcommand's flags and operands. Unlike getopt, it takes -6 for an operand, and takes no
 * abbreviations, which a later flag could make ambiguous. */
#include <stdlib.h>
#include <string.h>

#include "cli/frame.h"
#include "config/nearest.h"

static bool is_flag(const char *word)
{
    return word[0] == '-' && word[1] && !strchr("0123456789.,", word[1]) &&
           strncmp(word, "-inf", 4) != 0;
}

/* `attached` gets the value in --flag=VALUE or -fVALUE. Says what is wrong if there is no flag. */
static const Option *find_option(const Arguments *arguments, const char *word,
                                 const char **attached)
{
    bool is_long = word[1] == '-';
    const char *start = word + 1 + is_long;
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    Nearest nearest = {.wanted = name};
    const Option *by_letter = NULL;
    for (const Option *option = arguments->command->options; option && option->name; option++) {
        if (is_long && strcmp(option->name, name) == 0) {
            *attached = start[strlen(name)] ? start + strlen(name) + 1 : NULL;
            return option;
        }
        if (!is_long && option->letter == *start && (option->argument || !start[1]))
            by_letter = option;
        nearest_offer(&nearest, option->name);
    }
    /* -config is a slip for --config, and not the file "onfig". */
    if (by_letter && strcmp(by_letter->name, name) != 0) {
        *attached = start[1] ? start + 1 + (start[1] == '=') : NULL;
        return by_letter;
    }
    nearest_offer(&nearest, "help");
    if (nearest.name)
        cli_usage_error(arguments, "unknown option '%s'; did you mean '--%s'?", word, nearest.name);
    else
        cli_usage_error(arguments, "unknown option '%s'", word);
    return NULL;
}

static int take_option(Arguments *arguments, int count, char **words, int *at)
{
    const char *value = NULL;
    const Option *option = find_option(arguments, words[*at], &value);
    if (!option)
        return EXIT_USAGE;
    if (value && !option->argument)
        return cli_usage_error(arguments, "--%s takes no value", option->name);
    if (!value && option->argument && *at + 1 < count)
        value = words[++*at];
    if (!value && option->argument)
        return cli_usage_error(arguments, "--%s needs %s", option->name, option->argument);
    arguments->given[arguments->given_count++] = (struct GivenOption){option, value ? value : ""};
    if (value && strcmp(option->name, "set") == 0) {
        if (!strchr(value, '='))
            return cli_usage_error(arguments, "--set needs KEY=VALUE, not '%s'", value);
        arguments->overrides[arguments->override_count++] = value;
    }
    return EXIT_DONE;
}

/* A file's name that has no place has most likely lost its flag. */
static int refuse_operand(const Arguments *arguments, const char *word)
{
    const char *ending = strrchr(word, '.');
    const char *flag = ending && strcasecmp(ending, ".ini") == 0 ? "config" : "output";
    for (const Option *option = arguments->command->options; option && option->name; option++)
        if (ending && strcmp(option->name, flag) == 0 && !arguments_has(arguments, flag) &&
            strncasecmp(ending, ".mid", 4) != 0)
            return cli_usage_error(arguments, "unexpected '%s'; did you mean '-%c %s'?", word,
                                   option->letter, word);
    return cli_usage_error(arguments, "unexpected '%s'", word);
}

int arguments_parse(Arguments *arguments, const Command *command, int count, char **words)
{
    *arguments = (Arguments){
        .command = command,
        .operands = calloc(count + 1, sizeof *arguments->operands),
        .overrides = calloc(count + 1, sizeof *arguments->overrides),
        .given = calloc(count + 1, sizeof *arguments->given),
    };
    if (!arguments->operands || !arguments->overrides || !arguments->given)
        return cli_fail("out of memory");
    bool only_operands = false;
    for (int at = 0; at < count; at++) {
        if (only_operands || !is_flag(words[at])) {
            arguments->operands[arguments->operand_count++] = words[at];
        } else if (strcmp(words[at], "--") == 0) {
            only_operands = true;
        } else if (strcmp(words[at], "--help") == 0 || strcmp(words[at], "-h") == 0) {
            arguments->wants_help = true;
            return EXIT_DONE;
        } else if (take_option(arguments, count, words, &at) != EXIT_DONE) {
            return EXIT_USAGE;
        }
    }
    if (arguments->operand_count < command->min_operands)
        return cli_usage_error(arguments, "%s needs %s", command->name, command->operands);
    if (command->max_operands >= 0 && arguments->operand_count > command->max_operands)
        return refuse_operand(arguments, arguments->operands[command->max_operands]);
    return EXIT_DONE;
}

void arguments_free(Arguments *arguments)
{
    free(arguments->operands);
    free(arguments->overrides);
    free(arguments->given);
}

int arguments_count(const Arguments *arguments)
{
    return arguments->operand_count;
}

const char *arguments_operand(const Arguments *arguments, int index)
{
    return index < arguments->operand_count ? arguments->operands[index] : NULL;
}

bool arguments_has(const Arguments *arguments, const char *option)
{
    return arguments_value(arguments, option, NULL) != NULL;
}

const char *arguments_value(const Arguments *arguments, const char *option, const char *otherwise)
{
    for (int i = arguments->given_count - 1; i >= 0; i--)
        if (strcmp(arguments->given[i].option->name, option) == 0)
            return arguments->given[i].value;
    return otherwise;
}

ConfigRequest arguments_config(const Arguments *arguments)
{
    return (ConfigRequest){
        .path = arguments_value(arguments, "config", NULL),
        .overrides = arguments->overrides,
        .override_count = arguments->override_count,
    };
}
