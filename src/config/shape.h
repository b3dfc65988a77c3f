/* Envelope curves and knob tapers as text. What is parsed has been through spelling_tidy. */
#pragma once

#include "config/value.h"

extern const char *const CURVE_NAMES[], *const TAPER_NAMES[]; /* by kind; each ends with NULL */

bool shape_parse_curve(const char *text, Curve *curve, Problem *problem);
bool shape_parse_taper(const char *text, Taper *taper, Problem *problem);
void shape_format_curve(const Curve *curve, char text[VALUE_TEXT_SIZE]);
void shape_format_taper(const Taper *taper, char text[VALUE_TEXT_SIZE]);
