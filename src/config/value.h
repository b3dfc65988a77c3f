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
