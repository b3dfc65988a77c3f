/* Name patterns, as in `connect` and a map's `device`: a list separated by commas. Letter case is
 * ignored, a pattern may match anywhere in the name, `*` is any text and `?` any one byte. A
 * pattern that starts with `!` excludes. `auto` takes whatever ogee would pick by itself, and is
 * implied when the list only excludes; `none` takes nothing. */
#pragma once

#include <stdbool.h>

#include "curve/realtime.h"

/* `automatic` says whether `auto` would take this name. */
REALTIME bool patterns_match(const char *patterns, const char *name, bool automatic);
