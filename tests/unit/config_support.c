#include "config_support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int below(unsigned *seed, int count)
{
    return rand_r(seed) % count;
}

static double between(unsigned *seed, double low, double high)
{
    return low + (high - low) * (rand_r(seed) / (double)RAND_MAX);
}

/* Often an end of the range, or a hair away from the lower one. */
static float random_number(unsigned *seed, ParamId id, bool or_word)
{
    const Param *param = &PARAMS[id];
    if (or_word && param->word && below(seed, 4) == 0)
        return param->word_value;
    if (param->type != TYPE_NUMBER)
        return param->min + below(seed, (int)(param->max - param->min) + 1);
    double shares[] = {0, 1, pow(between(seed, 0.01, 1), 8), between(seed, 0, 1)};
    float number = param->min + ((double)param->max - param->min) * shares[below(seed, 4)];
    return fminf(number, param->max);
}

static void random_points(unsigned *seed, Spline *spline)
{
    float x[5], y[5];
    int count = 1 + below(seed, 5);
    for (int i = 0; i < count; i++) {
        x[i] = (i + between(seed, 0.1, 0.9)) / count;
        y[i] = (i + between(seed, 0, 1)) / count;
    }
    assert_null(spline_init(spline, x, y, count));
}

/* Both draw until the curve module accepts the numbers. */
static void random_curve(unsigned *seed, Curve *curve)
{
    do {
        memset(curve, 0, sizeof *curve);
        curve->kind = below(seed, CURVE_POINTS + 1);
        if (curve->kind == CURVE_POINTS)
            random_points(seed, &curve->points);
        else if (curve->kind != CURVE_LINEAR && curve->kind != CURVE_RC)
            curve->number = between(seed, -2, 2) * (below(seed, 2) ? 20 : 1);
    } while (curve_check(curve));
}

static void random_taper(unsigned *seed, Taper *taper, bool or_log)
{
    TaperKind kind = below(seed, TAPER_POINTS + 1);
    do {
        memset(taper, 0, sizeof *taper);
        taper->kind = kind == TAPER_LOG && !or_log ? TAPER_LINEAR : kind;
        if (kind == TAPER_POINTS)
            random_points(seed, &taper->points);
        if (kind == TAPER_POINTS || kind <= TAPER_LOG)
            continue;
        taper->form = below(seed, kind == TAPER_LINEAR_DB ? TAPER_SLOPE + 1 : TAPER_SLOPE);
        taper->first = between(seed, -2, 1) * (below(seed, 2) ? 30 : 1);
        taper->second = taper->form >= TAPER_KNEE ? between(seed, 0, 1) : 0;
    } while (taper_prepare(taper));
}

/* Free text is made of what INI syntax cares about. */
static void random_text(unsigned *seed, char *text)
{
    static const char *const PIECES[] = {" ",  " ; ", "#", "\"", "'", "=", ":", ",",  "[a]",
                                         "\\", "é",   "“", "”",  "🎹", "x", "Y", "%s", "\xc2\xa0"};
    for (int count = below(seed, 12); count > 0; count--)
        text = stpcpy(text, PIECES[below(seed, COUNT_OF(PIECES))]);
}

/* Leaves the parameters that name files, or depend on others, as they are. */
static void randomize(unsigned *seed, Scope scope, void *owner)
{
    static const char *const PATTERNS[] = {"none", "auto, !Through", "Keys #2, a;b", "USB*:out_?"};
    int sparseness = 1 + below(seed, 6);
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const Param *param = &PARAMS[id];
        if (param->scope != scope || below(seed, sparseness))
            continue;
        Value value;
        memset(&value, 0, sizeof value);
        if (param_is_numeric(id)) {
            value.number = random_number(seed, id, true);
        } else if (param->type == TYPE_CURVE) {
            random_curve(seed, &value.curve);
        } else if (param->type == TYPE_TAPER) {
            random_taper(seed, &value.taper, false);
        } else if (param->type == TYPE_RANGE) {
            value.range.low = (int)param->min + below(seed, 127);
            value.range.high = value.range.low + below(seed, 128 - value.range.low);
        } else if (param->type == TYPE_CHANNELS) {
            value.number = 1 + below(seed, ALL_CHANNELS);
        } else if (id == P_ABOUT) {
            random_text(seed, value.text);
        } else if (id == P_AUDIO_CONNECT || id == P_MIDI_CONNECT || id == P_MAP_DEVICE) {
            snprintf(value.text, TEXT_SIZE, "%s", PATTERNS[below(seed, COUNT_OF(PATTERNS))]);
        } else {
            continue;
        }
        param_put(owner, id, &value);
    }
}

void random_patch(unsigned *seed, Patch *patch)
{
    patch_init(patch);
    randomize(seed, SCOPE_SOUND, patch);
    patch->route_count = below(seed, 8) ? below(seed, 4) : MAX_ROUTES;
    for (int i = 0; i < patch->route_count; i++) {
        Route *route = &patch->routes[i];
        snprintf(route->name, NAME_SIZE, "%s%d", below(seed, 2) ? "route " : "ü-", i);
        randomize(seed, SCOPE_ROUTE, route);
        route->target = (Target){ACTION_SET, P_ABOUT, EVERY_PART};
        while (PARAMS[route->target.param].routing == ROUTING_NONE)
            route->target.param = below(seed, SOUND_PARAM_COUNT);
        const Param *target = &PARAMS[route->target.param];
        double reach = target->routing == ROUTING_ADD       ? target->max - target->min
                       : target->routing == ROUTING_OCTAVES ? 12000
                                                            : 60;
        route->amount = between(seed, -reach, reach);
    }
}

void random_map(unsigned *seed, const Settings *settings, Map *map)
{
    Control source = {CONTROL_CC + below(seed, 6), 0};
    source.number = source.kind < CONTROL_PRESSURE ? below(seed, 32) : 0;
    Target target = {below(seed, 4) ? ACTION_SET : below(seed, 5), PARAM_NONE, EVERY_PART};
    while (target.action == ACTION_SET && (target.param < 0 || !param_is_mappable(target.param)))
        target.param = below(seed, PARAM_COUNT);
    int part = below(seed, settings->part_count);
    if (*settings->parts[part].name &&
        (target.param < 0 || PARAMS[target.param].scope <= SCOPE_PART))
        target.part = part;

    randomize(seed, SCOPE_MAP, map);
    map_aim(map, source, target);
    map->travel = (Range){below(seed, 2) * 5, map->travel.high - below(seed, 2) * 9};
    map->jitter = below(seed, 4);
    map->encoder = map->button == BUTTON_OFF ? map->encoder : ENCODER_OFF;
    if (target.action != ACTION_SET)
        return;
    map->from = random_number(seed, target.param, map->button != BUTTON_OFF);
    map->to = random_number(seed, target.param, map->button != BUTTON_OFF);
    random_taper(seed, &map->taper, map->from > 0 && map->to > 0);
}

Settings *random_settings(unsigned *seed)
{
    Settings *settings = settings_create();
    assert_non_null(settings);
    randomize(seed, SCOPE_GLOBAL, settings);
    settings->part_count = 0;
    for (int i = 0, count = below(seed, 16) ? 1 + below(seed, 3) : MAX_PARTS; i < count; i++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%s%d", below(seed, 2) ? "left hand " : "map.", i);
        Part *part = settings_add_part(settings, i || below(seed, 2) ? name : "");
        snprintf(part->patch_name, TEXT_SIZE, "init");
        randomize(seed, SCOPE_PART, part);
        random_patch(seed, &settings->patches[i]);
    }
    for (int i = below(seed, 12); i > 0; i--) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "knobs.c#%d", i);
        random_map(seed, settings, settings_add_map(settings, name));
    }
    for (int i = 0, number = below(seed, 128); i < 3; i++, number += 1 + below(seed, 500000))
        settings_add_program(settings, number);
    return settings;
}

void assert_same_owner(Scope scope, const void *one, const void *other)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++)
        if (PARAMS[id].scope == scope && !param_same(one, other, id))
            fail_msg("%s differs", PARAMS[id].name);
}

void assert_same_patch(const Patch *one, const Patch *other)
{
    assert_same_owner(SCOPE_SOUND, one, other);
    assert_int_equal(one->route_count, other->route_count);
    for (int i = 0; i < one->route_count; i++) {
        int match = 0;
        while (match < MAX_ROUTES - 1 &&
               strcmp(other->routes[match].name, one->routes[i].name) != 0)
            match++;
        assert_string_equal(one->routes[i].name, other->routes[match].name);
        assert_same_owner(SCOPE_ROUTE, &one->routes[i], &other->routes[match]);
    }
}

void assert_same_settings(const Settings *one, const Settings *other)
{
    assert_same_owner(SCOPE_GLOBAL, one, other);
    assert_int_equal(one->part_count, other->part_count);
    for (int i = 0; i < one->part_count; i++) {
        assert_string_equal(one->parts[i].name, other->parts[i].name);
        assert_same_owner(SCOPE_PART, &one->parts[i], &other->parts[i]);
        assert_same_patch(&one->patches[i], &other->patches[i]);
    }
    assert_int_equal(one->map_count, other->map_count);
    for (int i = 0; i < one->map_count; i++) {
        assert_string_equal(one->maps[i].name, other->maps[i].name);
        assert_same_owner(SCOPE_MAP, &one->maps[i], &other->maps[i]);
    }
    assert_int_equal(one->program_count, other->program_count);
    for (int i = 0; i < one->program_count; i++) {
        assert_int_equal(one->programs[i].number, other->programs[i].number);
        assert_same_patch(&one->programs[i].patch, &other->programs[i].patch);
    }
}

void assert_contains(const char *text, const char *piece)
{
    if (!strstr(text, piece))
        fail_msg("'%s' is not in '%s'", piece, text);
}
