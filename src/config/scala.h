/* Scala tunings: a scale (.scl) and a keyboard mapping (.kbm). */
#pragma once

#include "config/report.h"
#include "model/settings.h"

/* Fills `key_pitch` as Settings describes it. Either path may be NULL: the scale is then twelve
 * equal steps, and the mapping is one key a degree, with degree 0 on key 60 and key 69 at 440 Hz.
 * `report` gets both paths and every error; after an error `key_pitch` is as it was. */
bool scala_load(const char *scale_path, const char *keyboard_path, double key_pitch[KEY_COUNT],
                Report *report);
