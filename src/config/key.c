/* The half of value.h that reads and writes the names of parameters. */
#include <stdio.h>
#include <string.h>

#include "config/choice.h"
#include "config/nearest.h"
#include "config/spelling.h"
#include "config/value.h"

/* By Action. ACTION_SET is spelt as its parameter. */
static const char *const ACTION_NAMES[] = {"none",           "",      "next_patch",
                                           "previous_patch", "panic", NULL};

const char *key_of(ParamId id)
{
    return strchr(PARAMS[id].name, '.') + 1;
}

bool key_same_section(ParamId id, ParamId other)
{
    return strncmp(PARAMS[id].name, PARAMS[other].name, key_of(id) - PARAMS[id].name) == 0;
}

int key_find_part(const Settings *settings, const char *name, Problem *problem)
{
    int part = settings && *name ? settings_find_part(settings, name) : -1;
    if (part >= 0)
        return part;
    Nearest nearest = {.wanted = name};
    for (int i = 0; settings && i < settings->part_count; i++)
        if (*settings->parts[i].name)
            nearest_offer(&nearest, settings->parts[i].name);
    if (nearest.name)
        problem_set(problem, "unknown part '%s'; did you mean '%s'?", name, nearest.name);
    else
        problem_set(problem, "unknown part '%s'; a [part NAME] section makes one", name);
    return -1;
}

/* Moves `name` past "PART/", if it starts so. */
static bool take_part(const Settings *settings, char **name, int *part, Problem *problem)
{
    char *slash = strchr(*name, '/');
    *part = EVERY_PART;
    if (!slash)
        return true;
    slash[slash > *name && slash[-1] == ' ' ? -1 : 0] = '\0';
    *part = key_find_part(settings, *name, problem);
    *name = slash + 1 + (slash[1] == ' ');
    return *part >= 0;
}

/* Adds a question that lists each parameter with this key, if there are any. */
static bool add_namesakes(const char *key, Problem *problem)
{
    int count = 0;
    for (ParamId id = 0; id < PARAM_COUNT && PARAMS[id].scope <= SCOPE_GLOBAL; id++)
        if (strcmp(key_of(id), key) == 0)
            problem_add(problem, "%s '%s'", count++ ? " or" : "did you mean", PARAMS[id].name);
    if (count)
        problem_add(problem, "?");
    return count > 0;
}

static bool find_param(const char *name, int part, Nearest *nearest, ParamId *id, Problem *problem)
{
    *id = param_find(name);
    if (*id == PARAM_NONE) {
        for (ParamId other = 0; other < PARAM_COUNT && PARAMS[other].scope <= SCOPE_GLOBAL; other++)
            nearest_offer(nearest, PARAMS[other].name);
        problem_set(problem, "unknown parameter '%s'; ", name);
        if (add_namesakes(name, problem))
            return false;
        return nearest->name ? problem_add(problem, "did you mean '%s'?", nearest->name)
                             : problem_add(problem, "'ogee params' lists them");
    }
    if (PARAMS[*id].scope > SCOPE_GLOBAL)
        return problem_set(problem, "%s belongs to one map or route; set it in that section", name);
    if (PARAMS[*id].scope == SCOPE_GLOBAL && part != EVERY_PART)
        return problem_set(problem, "%s is the same for all parts; leave out the part", name);
    return true;
}

bool key_parse(const Settings *settings, const char *key, int *part, ParamId *id, Problem *problem)
{
    char tidy[TEXT_SIZE], *name = tidy;
    spelling_tidy(tidy, sizeof tidy, key);
    return take_part(settings, &name, part, problem) &&
           find_param(name, *part, &(Nearest){.wanted = name}, id, problem);
}

static bool parse_route_target(const char *name, Target *target, Problem *problem)
{
    if (strchr(name, '/'))
        return problem_set(problem, "a route acts within its own patch; leave out the part");
    if (!find_param(name, EVERY_PART, &(Nearest){.wanted = name}, &target->param, problem))
        return false;
    return PARAMS[target->param].routing != ROUTING_NONE ||
           problem_set(problem, "a route cannot move %s; 'ogee params' marks what one can", name);
}

bool target_parse(const Settings *settings, ParamId id, const char *text, Target *target,
                  Problem *problem)
{
    char tidy[TEXT_SIZE], *name = tidy;
    *target = (Target){ACTION_SET, PARAM_NONE, EVERY_PART};
    if (!value_tidy(text, tidy, problem))
        return false;
    if (id == P_MOD_TARGET)
        return parse_route_target(name, target, problem);
    if (!take_part(settings, &name, &target->part, problem))
        return false;

    int action = *name ? choice_find(ACTION_NAMES, name) : -1;
    if (action >= 0) {
        target->action = action;
        return true;
    }
    Nearest nearest = {.wanted = name};
    for (action = ACTION_NEXT_PATCH; ACTION_NAMES[action]; action++)
        nearest_offer(&nearest, ACTION_NAMES[action]);
    if (!find_param(name, target->part, &nearest, &target->param, problem))
        return false;
    return param_is_mappable(target->param) ||
           problem_set(problem, "a knob cannot move %s; 'ogee params' marks what one can", name);
}

void target_format(const Settings *settings, Target target, char text[VALUE_TEXT_SIZE])
{
    const char *part = settings && target.part >= 0 ? settings->parts[target.part].name : "";
    snprintf(text, VALUE_TEXT_SIZE, "%s%s%s", part, *part ? "/" : "",
             target.action == ACTION_SET ? PARAMS[target.param].name : ACTION_NAMES[target.action]);
}
