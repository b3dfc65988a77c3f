/* Decimal numbers as text, the same in every locale. */
#pragma once

enum { NUMBER_TEXT_SIZE = 40 };

/* Reads a finite number such as 12, -.5, 3. or 1e-3 from the very start of `text`, correctly
 * rounded. Returns the text after it, or NULL. It knows no comma, hexadecimal, inf or nan. */
const char *number_read(const char *text, double *number);

/* Writes a finite number to at most `digits` (1..17) significant digits, with no trailing zeros,
 * and with an exponent only below 1e-7 or from 1e15 on. Returns `text`. */
const char *number_write(char text[NUMBER_TEXT_SIZE], double number, int digits);
