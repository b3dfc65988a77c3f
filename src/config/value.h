/* One value as text, spelt the same in files, --set, the socket and OSC. Never locale-dependent. */
#pragma once

#include "config/problem.h"
#include "model/settings.h"

enum { VALUE_TEXT_SIZE = 512 };

/* For any parameter whose type does not depend on another key (a map's from and to, a route's
 * amount, a target). */
bool value_parse(ParamId id, const char *text, Value *value, Problem *problem);

/* The shortest spelling that value_parse turns back into exactly `value`, such as "1200 Hz". */
void value_format(ParamId id, const Value *value, char text[VALUE_TEXT_SIZE]);

/* Reads "section.key" or "PART/section.key", for a sound, part or global parameter. Without a
 * part's name, `part` is EVERY_PART. */
bool key_parse(const Settings *settings, const char *key, int *part, ParamId *id, Problem *problem);

/* What may be written for a parameter, such as "from 20 Hz to 20000 Hz"; empty for free text. */
void value_describe(ParamId id, char text[VALUE_TEXT_SIZE]);

/* The "key" in a parameter's "section.key". */
const char *key_of(ParamId id);

/* Whether two parameters stand in the same section. */
bool key_same_section(ParamId id, ParamId other);

/* The index of the part with this tidied name, or -1. */
int key_find_part(const Settings *settings, const char *name, Problem *problem);

/* The target of a map or a route: `id` is P_MAP_TARGET or P_MOD_TARGET. `settings` names the parts,
 * and may be NULL for a route. */
bool target_parse(const Settings *settings, ParamId id, const char *text, Target *target,
                  Problem *problem);
void target_format(const Settings *settings, Target target, char text[VALUE_TEXT_SIZE]);

/* The amount of a route onto `target`. */
bool amount_parse(ParamId target, const char *text, float *amount, Problem *problem);
void amount_format(ParamId target, float amount, char text[VALUE_TEXT_SIZE]);

/* Takes off a value's quotes and tidies it. Fails if it is empty or too long. */
bool value_tidy(const char *text, char tidy[TEXT_SIZE], Problem *problem);
