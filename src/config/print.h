/* The model as INI text that loads back to exactly the same values. */
#pragma once

#include <stdio.h>

#include "model/settings.h"

/* As a patch file: its routes, and the keys that differ from "init". */
void print_patch(FILE *out, const Patch *patch);

/* As a [map NAME] section: source, target, range, taper and whatever else is not the default.
 * `settings` names the part in its target. */
void print_map(FILE *out, const Settings *settings, const Map *map);

/* Every setting, as a configuration file that means the same in any folder. */
void print_settings(FILE *out, const Settings *settings);
