#include "config/assemble.h"

#include <string.h>

static bool refuse(Outline *outline, const Entry *entry, const Problem *problem)
{
    if (entry->overrides) /* its place names the key */
        OUTLINE_ERROR(outline, entry->place, "%s", problem->text);
    else
        OUTLINE_ERROR(outline, entry->place, "%s: %s", PARAMS[entry->id].name, problem->text);
    return false;
}

bool assemble_value(Outline *outline, const Entry *entry, Value *value)
{
    Problem problem;
    return value_parse(entry->id, entry->value, value, &problem) ||
           refuse(outline, entry, &problem);
}

void assemble_group(Outline *outline, const Group *group, void *owner)
{
    for (int i = 0; group && i < group->count; i++) {
        const Entry *entry = &group->entries[i];
        ParamType type = PARAMS[entry->id].type;
        Value value;
        if (type != TYPE_TARGET && type != TYPE_TARGET_VALUE && type != TYPE_AMOUNT &&
            assemble_value(outline, entry, &value))
            param_put(owner, entry->id, &value);
    }
}

static const Entry *require(Outline *outline, const Group *group, ParamId id, const char *example)
{
    const Entry *entry = outline_entry(group, id);
    if (!entry)
        OUTLINE_ERROR(outline, group->place, "[%.*s %s] has no %s; add a line such as %s = %s",
                      section_length(id), PARAMS[id].name, group->name, key_of(id), key_of(id),
                      example);
    return entry;
}

static bool take_target(Outline *outline, const Group *group, ParamId id, Target *target)
{
    const Entry *entry = require(outline, group, id, "filter.cutoff");
    Problem problem;
    return entry && (target_parse(outline->settings, id, entry->value, target, &problem) ||
                     refuse(outline, entry, &problem));
}

static void assemble_route(Outline *outline, const Group *group, Route *route)
{
    param_reset(route, SCOPE_ROUTE);
    memcpy(route->name, group->name, strlen(group->name));
    assemble_group(outline, group, route);
    require(outline, group, P_MOD_SOURCE, "lfo1");
    if (!take_target(outline, group, P_MOD_TARGET, &route->target))
        return;
    ParamId target = route->target.param;
    const Entry *amount = outline_entry(group, P_MOD_AMOUNT);
    Problem problem;
    char example[VALUE_TEXT_SIZE];
    if (!amount) {
        Routing routing = PARAMS[target].routing;
        amount_format(target,
                      routing == ROUTING_OCTAVES    ? 1200
                      : routing == ROUTING_DECIBELS ? 6
                                                    : PARAMS[target].max / 4,
                      example);
        require(outline, group, P_MOD_AMOUNT, example);
    } else if (!amount_parse(target, amount->value, &route->amount, &problem)) {
        refuse(outline, amount, &problem);
    }
}

void assemble_patch(Outline *outline, int part, Patch *patch)
{
    assemble_group(outline, outline_group(outline, SCOPE_SOUND, part), patch);
    for (const Group *group = outline->groups; group; group = group->next)
        if (group->scope == SCOPE_ROUTE && group->part == part)
            assemble_route(outline, group, &patch->routes[patch->route_count++]);
}

/* The place of a key, or else of its section. */
static Place place_of(const Group *group, ParamId id)
{
    const Entry *entry = outline_entry(group, id);
    return entry ? entry->place : group->place;
}

static void take_end(Outline *outline, const Group *group, ParamId id, Map *map)
{
    const Entry *entry = outline_entry(group, id);
    if (!entry)
        return;
    ParamId target = map->target.param;
    Problem problem;
    Value value;
    bool good = map->target.action == ACTION_SET
                    ? value_parse(target, entry->value, &value, &problem)
                    : problem_set(&problem, "this target has no range; leave the line out");
    if (good)
        param_put(map, id, &value);
    else
        refuse(outline, entry, &problem);
}

static void check_map(Outline *outline, const Group *group, const Map *map)
{
    int highest = control_max(map->source), span = map->travel.high - map->travel.low;
    if (map->travel.high > highest || span == 0)
        OUTLINE_ERROR(outline, place_of(group, P_MAP_TRAVEL),
                      "map.travel does not suit the source; give two different values within 0..%d",
                      highest);
    else if (span <= 2 * map->jitter)
        OUTLINE_ERROR(outline, place_of(group, P_MAP_JITTER),
                      "map.jitter leaves no travel; it may be %d at most", (span - 1) / 2);
    if (map->encoder != ENCODER_OFF && map->button != BUTTON_OFF)
        OUTLINE_ERROR(outline, place_of(group, P_MAP_BUTTON),
                      "a source cannot be both an encoder and a button; leave one of them out");
    if (map->target.action != ACTION_SET)
        return;
    const Param *target = &PARAMS[map->target.param];
    if (map->button == BUTTON_OFF && (map->from < target->min || map->to < target->min))
        OUTLINE_ERROR(outline, place_of(group, map->from < target->min ? P_MAP_FROM : P_MAP_TO),
                      "a knob cannot sweep through '%s'; write a number, or add button = toggle",
                      target->word);
    else if (map->taper.kind == TAPER_LOG && !(map->from > 0 && map->to > 0))
        OUTLINE_ERROR(outline, place_of(group, P_MAP_TAPER),
                      "a log taper needs from and to above 0; raise them, or write for example "
                      "power 3");
    if (map->from == map->to && map->button == BUTTON_OFF)
        OUTLINE_WARNING(outline, place_of(group, P_MAP_TO),
                        "from and to are the same, so the knob sweeps nothing; change one");
}

static void assemble_map(Outline *outline, const Group *group, Map *map)
{
    size_t errors = outline->report->error_count;
    const Entry *source = require(outline, group, P_MAP_SOURCE, "cc 20");
    Value control;
    Target target;
    bool has_source = source && assemble_value(outline, source, &control);
    if (take_target(outline, group, P_MAP_TARGET, &target)) {
        map_aim(map, has_source ? control.control : map->source, target);
        take_end(outline, group, P_MAP_FROM, map);
        take_end(outline, group, P_MAP_TO, map);
        if (target.action == ACTION_SET)
            param_default_taper(target.param, map->from, map->to, &map->taper);
    }
    assemble_group(outline, group, map);
    if (outline->report->error_count == errors)
        check_map(outline, group, map);
}

void assemble_maps(Outline *outline)
{
    for (const Group *group = outline->groups; group; group = group->next) {
        if (group->scope != SCOPE_MAP)
            continue;
        Map *map = settings_add_map(outline->settings, group->name);
        if (map)
            assemble_map(outline, group, map);
        else
            OUTLINE_ERROR(outline, group->place, "out of memory");
    }
}
