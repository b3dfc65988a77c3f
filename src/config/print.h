/* The model as INI text that loads back to exactly the same values. */
#pragma once

#include <stdio.h>

#include "config/config.h"
#include "config/value.h"

/* As a patch file: its routes, and the keys that differ from "init". */
void print_patch(FILE *out, const Patch *patch);

/* As a [map NAME] section: source, target, range, taper and whatever else is not the default.
 * `settings` names the part in its target. */
void print_map(FILE *out, const Settings *settings, const Map *map);

/* Every setting, as a configuration file that means the same in any folder: the user's own files
 * get their full paths, as `request` finds them. With NULL, names stay as they were written. */
void print_settings(FILE *out, const Settings *settings, const ConfigRequest *request);

/* The value of any parameter of a patch, part, map or route, or of the settings. False if that
 * owner has no such value. `settings` may be NULL unless the owner is a map. */
bool print_value(const Settings *settings, const void *owner, ParamId id,
                 char text[VALUE_TEXT_SIZE]);

/* Whether a file should state this value: it is required, or it is not the default. */
bool print_needs(const void *owner, ParamId id);

/* One "key = value" line. */
void print_line(FILE *out, const char *key, const char *value);
