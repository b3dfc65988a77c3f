#include "model/param.h"

#include <string.h>

#include "model/settings.h"

/* The kinds of row in params.def. */
#define NUMBER(u, low, high, value) \
    .type = TYPE_NUMBER, .unit = UNIT_##u, .min = (low), .max = (high), .initial = (value),
#define PLAIN(low, high, value) NUMBER(PLAIN, low, high, value)
#define PERCENT(low, high, value) NUMBER(PERCENT, low, high, value)
#define GAIN(high, value) NUMBER(GAIN, 0, high, value)
#define LEVEL(value) NUMBER(LEVEL, 0, 1, value)
#define TIME(high, value) NUMBER(SECONDS, 0, high, value)
#define HERTZ(low, high, value) NUMBER(HERTZ, low, high, value).geometric = true,
#define PITCH(u, reach, value) NUMBER(u, -(reach), reach, value) CENTRED
#define FACTOR(reach) PLAIN(1.0f / (reach), reach, 1).geometric = true, CENTRED AT_ONCE
#define BEATS(high, value) NUMBER(BEATS, 1.0f / 32, high, value) WORD("off", 0) AT_ONCE
#define INTEGER(low, high, value) \
    .type = TYPE_INTEGER, .min = (low), .max = (high), .initial = (value),
#define STEPS(reach) INTEGER(-(reach), reach, 0).unit = UNIT_STEPS, CENTRED
#define CHOICE(value, ...) \
    .type = TYPE_CHOICE, .initial = (value), .choices = (const char *const[]){__VA_ARGS__, NULL}, \
    .max = (int)(sizeof((const char *[]){__VA_ARGS__}) / sizeof(const char *)) - 1,
#define SWITCH(value) CHOICE(value, "off", "on")
#define CURVE(k, number) .type = TYPE_CURVE, .initial_kind = CURVE_##k, .initial_number = (number),
#define TAPER(k, number) .type = TYPE_TAPER, .initial_kind = TAPER_##k, .initial_number = (number),
#define RANGE(u, low, high) .type = TYPE_RANGE, .unit = UNIT_##u, .min = (low), .max = (high),
#define CHANNELS .type = TYPE_CHANNELS, .initial = ALL_CHANNELS,
#define TEXT(value) .type = TYPE_TEXT, .initial_text = (value),
#define SPECIAL(t) .type = TYPE_##t,
#define SOURCE_NAMES \
    "none", "amp_env", "filter_env", "mod_env", "lfo1", "lfo2", "velocity", "release_velocity", \
        "key", "pressure", "wheel", "slide", "random"

#define PLUS_12_DB 3.98107171f
#define PLUS_6_DB 1.99526231f
#define MINUS_18_DB 0.125892541f

/* The marks that may follow a kind. */
#define WORD(text, value) .word = (text), .word_value = (value),
#define ROUTED(how) .routing = ROUTING_##how,
#define CENTRED .centred = true,
#define AT_ONCE .at_once = true,
#define NOT_MAPPED .not_mapped = true,

#define OWNER_SOUND Patch
#define OWNER_PART Part
#define OWNER_GLOBAL Settings
#define OWNER_MAP Map
#define OWNER_ROUTE Route
#define ROW(id, key, text, ...) [id] = {.name = (key), .help = (text), __VA_ARGS__},
#define FIELD(id, s, field, key, kind, text) \
    ROW(P_##id, key, text, .scope = SCOPE_##s, .offset = offsetof(OWNER_##s, field), kind)
#define SOUND(id, key, kind, text) \
    ROW(P_##id, key, text, .scope = SCOPE_SOUND, .offset = offsetof(Patch, value[P_##id]), kind)

const Param PARAMS[PARAM_COUNT] = {
#include "model/params.def"
};

static const size_t TYPE_SIZES[] = {
    [TYPE_NUMBER] = sizeof(float),       [TYPE_INTEGER] = sizeof(int),
    [TYPE_CHOICE] = sizeof(int),         [TYPE_CURVE] = sizeof(Curve),
    [TYPE_TAPER] = sizeof(Taper),        [TYPE_RANGE] = sizeof(Range),
    [TYPE_CHANNELS] = sizeof(int),       [TYPE_TEXT] = TEXT_SIZE,
    [TYPE_CONTROL] = sizeof(Control),    [TYPE_TARGET] = sizeof(Target),
    [TYPE_TARGET_VALUE] = sizeof(float), [TYPE_AMOUNT] = sizeof(float),
};

ParamId param_find(const char *name)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++)
        if (strcmp(PARAMS[id].name, name) == 0)
            return id;
    return PARAM_NONE;
}

bool param_is_numeric(ParamId id)
{
    return PARAMS[id].type <= TYPE_CHOICE;
}

bool param_is_smoothed(ParamId id)
{
    return PARAMS[id].type == TYPE_NUMBER && !PARAMS[id].at_once;
}

bool param_is_mappable(ParamId id)
{
    return param_is_numeric(id) && PARAMS[id].scope <= SCOPE_GLOBAL && !PARAMS[id].not_mapped;
}

static bool stored_as_int(const Param *param)
{
    return param->scope != SCOPE_SOUND &&
           (param->type == TYPE_INTEGER || param->type == TYPE_CHOICE ||
            param->type == TYPE_CHANNELS);
}

float param_number(const void *owner, ParamId id)
{
    const void *field = (const char *)owner + PARAMS[id].offset;
    return stored_as_int(&PARAMS[id]) ? (float)*(const int *)field : *(const float *)field;
}

void param_put_number(void *owner, ParamId id, float number)
{
    void *field = (char *)owner + PARAMS[id].offset;
    if (stored_as_int(&PARAMS[id]))
        *(int *)field = (int)number;
    else
        *(float *)field = number;
}

void param_get(const void *owner, ParamId id, Value *value)
{
    const Param *param = &PARAMS[id];
    if (stored_as_int(param))
        value->number = param_number(owner, id);
    else
        memcpy(value, (const char *)owner + param->offset, TYPE_SIZES[param->type]);
}

void param_put(void *owner, ParamId id, const Value *value)
{
    const Param *param = &PARAMS[id];
    if (stored_as_int(param))
        param_put_number(owner, id, value->number);
    else
        memcpy((char *)owner + param->offset, value, TYPE_SIZES[param->type]);
}

bool param_same(const void *owner, const void *other_owner, ParamId id)
{
    const char *one = (const char *)owner + PARAMS[id].offset;
    const char *other = (const char *)other_owner + PARAMS[id].offset;
    if (param_is_numeric(id))
        return param_number(owner, id) == param_number(other_owner, id);
    if (PARAMS[id].type == TYPE_TEXT)
        return strcmp(one, other) == 0;
    return memcmp(one, other, TYPE_SIZES[PARAMS[id].type]) == 0;
}

static void make_taper(Taper *taper, TaperKind kind, double number)
{
    memset(taper, 0, sizeof *taper);
    taper->kind = kind;
    taper->first = number;
    taper_prepare(taper);
}

void param_default(ParamId id, Value *value)
{
    const Param *param = &PARAMS[id];
    memset(value, 0, sizeof *value);
    switch (param->type) {
    case TYPE_CURVE:
        value->curve.kind = param->initial_kind;
        value->curve.number = param->initial_number;
        break;
    case TYPE_TAPER:
        make_taper(&value->taper, param->initial_kind, param->initial_number);
        break;
    case TYPE_RANGE:
        value->range = (Range){(int)param->min, (int)param->max};
        break;
    case TYPE_TEXT:
        memcpy(value->text, param->initial_text, strlen(param->initial_text));
        break;
    case TYPE_TARGET:
        value->target = (Target){ACTION_NONE, PARAM_NONE, EVERY_PART};
        break;
    default:
        value->number = param->initial;
    }
}

void param_reset(void *owner, Scope scope)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (PARAMS[id].scope != scope)
            continue;
        Value value;
        param_default(id, &value);
        param_put(owner, id, &value);
    }
}

void param_default_taper(ParamId id, float from, float to, Taper *taper)
{
    const Param *param = &PARAMS[id];
    bool by_ratio = param->geometric || param->unit == UNIT_SECONDS || param->unit == UNIT_BEATS;
    if (by_ratio && from > 0 && to > 0)
        make_taper(taper, TAPER_LOG, 0);
    else if (param->unit == UNIT_SECONDS && from < to)
        make_taper(taper, TAPER_POWER, 5); /* as near to `log` as a range from 0 allows */
    else if (param->unit == UNIT_GAIN && from < to)
        make_taper(taper, TAPER_POWER, 2);
    else
        make_taper(taper, TAPER_LINEAR, 0);
}
