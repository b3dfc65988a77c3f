#include "model/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Settings *settings_create(void)
{
    Settings *settings = calloc(1, sizeof *settings);
    if (!settings)
        return NULL;
    param_reset(settings, SCOPE_GLOBAL);
    for (int key = 0; key < KEY_COUNT; key++)
        settings->key_pitch[key] = key;
    settings_add_part(settings, "");
    return settings;
}

void settings_destroy(Settings *settings)
{
    if (!settings)
        return;
    free(settings->maps);
    free(settings->programs);
    free(settings);
}

Part *settings_add_part(Settings *settings, const char *name)
{
    if (settings->part_count == MAX_PARTS)
        return NULL;
    patch_init(&settings->patches[settings->part_count]);
    Part *part = &settings->parts[settings->part_count++];
    memset(part, 0, sizeof *part);
    param_reset(part, SCOPE_PART);
    snprintf(part->name, sizeof part->name, "%s", name);
    return part;
}

/* Makes room for item number `count`, doubling the array each time that is a power of two. */
static void *grow(void *items, int count, size_t item_size)
{
    if (count & (count - 1))
        return items;
    return realloc(items, (count ? 2 * (size_t)count : 1) * item_size);
}

Map *settings_add_map(Settings *settings, const char *name)
{
    if (settings->map_count == MAX_MAPS)
        return NULL;
    Map *maps = grow(settings->maps, settings->map_count, sizeof *maps);
    if (!maps)
        return NULL;
    settings->maps = maps;
    Map *map = &maps[settings->map_count++];
    memset(map, 0, sizeof *map);
    param_reset(map, SCOPE_MAP);
    snprintf(map->name, sizeof map->name, "%s", name);
    return map;
}

Program *settings_add_program(Settings *settings, int number)
{
    if (settings->program_count == MAX_PROGRAMS)
        return NULL;
    Program *programs = grow(settings->programs, settings->program_count, sizeof *programs);
    if (!programs)
        return NULL;
    settings->programs = programs;
    Program *program = &programs[settings->program_count++];
    program->number = number;
    patch_init(&program->patch);
    return program;
}

int settings_find_part(const Settings *settings, const char *name)
{
    for (int i = 0; i < settings->part_count; i++)
        if (strcmp(settings->parts[i].name, name) == 0)
            return i;
    return -1;
}

int control_max(Control control)
{
    ControlKind kind = control.kind;
    return kind == CONTROL_CC14 || kind == CONTROL_NRPN || kind == CONTROL_BEND ? 16383 : 127;
}

void map_aim(Map *map, Control source, Target target)
{
    map->source = source;
    map->target = target;
    map->travel = (Range){0, control_max(source)};
    if (target.action != ACTION_SET)
        return;
    const Param *param = &PARAMS[target.param];
    map->from = param->min;
    /* A level can be raised above 0 dB, but a knob should not do so unasked. */
    map->to = param->unit == UNIT_GAIN ? 1 : param->max;
    param_default_taper(target.param, map->from, map->to, &map->taper);
}
