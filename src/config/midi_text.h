/* MIDI's whole numbers as text: ranges of keys and values, channels, and controls. What is parsed
 * has been through spelling_tidy. */
#pragma once

#include "config/value.h"

/* Reads digits, up to a million, and the space after them. Returns what follows, or NULL. */
const char *midi_text_read_integer(const char *text, int *number);

bool midi_text_parse_range(const Param *param, const char *text, Range *range, Problem *problem);
bool midi_text_parse_channels(const char *text, int *channels, Problem *problem);
bool midi_text_parse_control(const char *text, Control *control, Problem *problem);

void midi_text_format_range(const Param *param, Range range, char text[VALUE_TEXT_SIZE]);
void midi_text_format_channels(int channels, char text[VALUE_TEXT_SIZE]);
void midi_text_format_control(Control control, char text[VALUE_TEXT_SIZE]);
