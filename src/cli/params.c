/* ogee params: the parameter table, for people and for programs. */
#include <string.h>

#include "cli/command.h"
#include "config/nearest.h"
#include "config/value.h"
#include "model/pattern.h"

/* Empty for a key that is required, or whose default depends on other keys. */
static void format_default(ParamId id, char text[VALUE_TEXT_SIZE])
{
    ParamType type = PARAMS[id].type;
    Value value;
    *text = '\0';
    if (type == TYPE_CONTROL || type == TYPE_TARGET || type == TYPE_TARGET_VALUE ||
        type == TYPE_AMOUNT || id == P_MAP_TAPER || id == P_MAP_TRAVEL || id == P_MOD_SOURCE)
        return;
    param_default(id, &value);
    value_format(id, &value, text);
}

static const char *movers(ParamId id)
{
    return PARAMS[id].routing != ROUTING_NONE ? "map, mod" : param_is_mappable(id) ? "map" : "";
}

static void list(ParamId id, const Arguments *arguments)
{
    const Param *param = &PARAMS[id];
    char initial[VALUE_TEXT_SIZE], values[VALUE_TEXT_SIZE];
    format_default(id, initial);
    value_describe(id, values);
    if (arguments_has(arguments, "tsv")) {
        printf("%s\t%s\t%s\t%s\t%s\n", param->name, initial, values, movers(id), param->help);
        return;
    }
    printf(cli_use_color(stdout) ? "\033[1m%s\033[0m" : "%s", param->name);
    if (*initial)
        printf(" = %s", initial);
    if (*values)
        printf("  (%s)", values);
    if (*movers(id))
        printf("  [%s]", movers(id));
    printf("\n    %s\n", param->help);
}

static int list_matches(const Arguments *arguments, const char *pattern, bool by_help)
{
    int count = 0;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (patterns_match(pattern, by_help ? PARAMS[id].help : PARAMS[id].name, true)) {
            list(id, arguments);
            count++;
        }
    }
    return count;
}

static int run(const Arguments *arguments)
{
    const char *pattern = arguments_count(arguments) ? arguments_operand(arguments, 0) : "";
    /* In a list of devices these two words mean everything and nothing. */
    pattern = !strcmp(pattern, "auto") ? "*auto" : !strcmp(pattern, "none") ? "*none" : pattern;
    if (list_matches(arguments, pattern, false) || list_matches(arguments, pattern, true))
        return EXIT_DONE;
    Nearest nearest = {.wanted = pattern};
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        nearest_offer(&nearest, PARAMS[id].name);
        nearest_offer(&nearest, key_of(id));
    }
    if (nearest.name)
        return cli_fail("no parameter matches '%s'; did you mean '%s'?", pattern, nearest.name);
    return cli_fail("no parameter matches '%s'; 'ogee params' lists them all", pattern);
}

const Command params_command = {
    .name = "params",
    .operands = "[PATTERN]",
    .max_operands = 1,
    .summary = "List the parameters: default, range, and whether [map] or [mod] can move them",
    .examples = "ogee params filter.\n"
                "ogee params 'osc?.wave'\n"
                "ogee params --tsv | cut -f1\n",
    .options =
        (const Option[]){
            {"tsv", 0, NULL, "one line each: name, default, values, movers and help, with tabs"},
            {0},
        },
    .run = run,
};
