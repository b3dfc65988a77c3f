/* The parameter table, params.def, as data. The parser, maps, modulation, `get` and `set`,
 * completions and the reference page all derive from it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "curve/curve.h"
#include "curve/taper.h"
#include "model/limits.h"

#define DEFAULT_SMOOTH_SECONDS 0.01f

typedef enum {
#define SOUND(id, ...) P_##id,
#define FIELD(id, ...) P_##id,
#include "model/params.def"
#undef SOUND
#undef FIELD
    PARAM_COUNT,
    PARAM_NONE = -1,
    SOUND_PARAM_COUNT = P_PART_PATCH,
} ParamId;

/* Which struct owns a parameter: Patch, Part, Settings, Map or Route. */
typedef enum { SCOPE_SOUND, SCOPE_PART, SCOPE_GLOBAL, SCOPE_MAP, SCOPE_ROUTE } Scope;

typedef enum {
    TYPE_NUMBER,       /* float */
    TYPE_INTEGER,      /* int, but float in Patch.value */
    TYPE_CHOICE,       /* likewise: an index into `choices` */
    TYPE_CURVE,        /* Curve */
    TYPE_TAPER,        /* Taper */
    TYPE_RANGE,        /* Range */
    TYPE_CHANNELS,     /* int: bit 0 is channel 1 */
    TYPE_TEXT,         /* char[TEXT_SIZE] */
    TYPE_CONTROL,      /* Control */
    TYPE_TARGET,       /* Target */
    TYPE_TARGET_VALUE, /* float, in the unit of the map's target */
    TYPE_AMOUNT,       /* float, as the route's target is routed */
} ParamType;

/* How a number is written. Units of one family are accepted for each other. */
typedef enum {
    UNIT_PLAIN,     /* a plain number; also % */
    UNIT_PERCENT,   /* a fraction, shown in % */
    UNIT_GAIN,      /* a factor, shown in dB; also %, plain and `off` */
    UNIT_LEVEL,     /* the same, shown plain */
    UNIT_SECONDS,   /* ms, s */
    UNIT_HERTZ,     /* Hz, kHz */
    UNIT_CENTS,     /* these three are stored in cents */
    UNIT_SEMITONES, /* st */
    UNIT_OCTAVES,   /* oct */
    UNIT_STEPS,     /* whole keys, stored as such; st or oct */
    UNIT_BEATS,     /* plain, or a fraction such as 3/4 */
    UNIT_BPM,
    UNIT_NOTE, /* 60 or C4 */
} Unit;

/* How a [mod] route moves a parameter, and so what its amount means. */
typedef enum {
    ROUTING_NONE,
    ROUTING_ADD,      /* added, in the stored unit */
    ROUTING_OCTAVES,  /* in cents: the value is multiplied by 2^(amount / 1200) */
    ROUTING_DECIBELS, /* in dB: the value is multiplied by 10^(amount / 20) */
} Routing;

typedef struct {
    int low, high; /* both included */
} Range;

typedef enum {
    CONTROL_NONE,
    CONTROL_CC,
    CONTROL_CC14,
    CONTROL_NRPN,
    CONTROL_NOTE,
    CONTROL_PRESSURE,
    CONTROL_BEND,
} ControlKind;

/* A knob, wheel or button on a controller. */
typedef struct {
    ControlKind kind;
    int number;
} Control;

typedef enum {
    ACTION_NONE,
    ACTION_SET,
    ACTION_NEXT_PATCH,
    ACTION_PREVIOUS_PATCH,
    ACTION_PANIC,
} Action;

enum { EVERY_PART = -1 };

/* What a map or route acts on. */
typedef struct {
    Action action;
    ParamId param; /* for ACTION_SET */
    int part;      /* an index; for EVERY_PART, a map reaches the parts that hear its channel */
} Target;

/* Any parameter's value. Integers, choices and channels are in `number` too. */
typedef union {
    float number;
    Curve curve;
    Taper taper;
    Range range;
    Control control;
    Target target;
    char text[TEXT_SIZE];
} Value;

typedef struct {
    const char *name; /* section.key */
    const char *help;
    Scope scope;
    ParamType type;
    Unit unit;
    size_t offset; /* in the scope's struct */
    float min, max, initial;
    const char *const *choices; /* ends with NULL */
    const char *word;           /* stands for `word_value`, which may lie outside min..max */
    float word_value;
    const char *initial_text;
    int initial_kind; /* of a curve or taper */
    double initial_number;
    Routing routing;
    bool centred;   /* a controller's middle value is exactly the middle of the travel */
    bool geometric; /* heard by ratio, so swept and smoothed by ratio */
    bool at_once;   /* a number that is never smoothed */
    bool not_mapped;
} Param;

extern const Param PARAMS[PARAM_COUNT];

/* By lower-case name; PARAM_NONE if there is none. */
ParamId param_find(const char *name);

/* A number, an integer or a choice. */
REALTIME bool param_is_numeric(ParamId id);
REALTIME bool param_is_smoothed(ParamId id);
REALTIME bool param_is_mappable(ParamId id);

/* `owner` is the struct of the parameter's scope. The first two are for numeric parameters. */
REALTIME float param_number(const void *owner, ParamId id);
REALTIME void param_put_number(void *owner, ParamId id, float number);
REALTIME void param_get(const void *owner, ParamId id, Value *value);
REALTIME void param_put(void *owner, ParamId id, const Value *value);
REALTIME bool param_same(const void *owner, const void *other_owner, ParamId id);

void param_default(ParamId id, Value *value);

/* Gives every parameter of `scope` in `owner` its default. */
void param_reset(void *owner, Scope scope);

/* The taper that suits a map onto this parameter between these ends. */
void param_default_taper(ParamId id, float from, float to, Taper *taper);
