/* Brings the text of a patch file up to date, and keeps what its author wrote around the values. */
#pragma once

#include "config/textfile.h"
#include "model/patch.h"

/* Prints `old` so that it loads as `patch`. A line whose value is right stays as it is; a line that
 * has no place any more becomes a comment. It uses up the lines of `old`. */
void revise_patch(FILE *out, TextFile *old, const Patch *patch);
