/* The locale decides only what the decimal point looks like, so the C library is given, and asked
 * for, nothing but digits and an exponent. */
#include "config/number.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 60, LARGEST_EXPONENT = 100000000 };

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *read_exponent(const char *text, long *exponent)
{
    if (*text != 'e' && *text != 'E')
        return text;
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*at))
        return text;
    long size = 0;
    for (; is_digit(*at); at++)
        if (size < LARGEST_EXPONENT)
            size = 10 * size + (*at - '0');
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

const char *number_read(const char *text, double *number)
{
    char plain[MOST_DIGITS + 32] = "0";
    int count = 1;
    long exponent = 0;
    bool any = false, in_fraction = false;
    const char *at = text + (*text == '-' || *text == '+');
    for (; is_digit(*at) || (*at == '.' && !in_fraction); at++) {
        if (*at == '.') {
            in_fraction = true;
            continue;
        }
        any = true;
        exponent -= in_fraction;
        if (count == MOST_DIGITS)
            exponent++;
        else if (count > 1 || *at != '0')
            plain[count++] = *at;
    }
    if (!any)
        return NULL;
    at = read_exponent(at, &exponent);
    snprintf(plain + count, sizeof plain - count, "e%ld", exponent);
    double size = strtod(plain, NULL);
    *number = *text == '-' && size != 0 ? -size : size;
    return isfinite(size) ? at : NULL;
}

const char *number_write(char text[NUMBER_TEXT_SIZE], double number, int digits)
{
    char scientific[NUMBER_TEXT_SIZE], figures[NUMBER_TEXT_SIZE] = "0";
    snprintf(scientific, sizeof scientific, "%.*e", digits - 1, fabs(number));
    int count = 0;
    const char *at = scientific;
    for (; *at && *at != 'e'; at++)
        if (is_digit(*at))
            figures[count++] = *at;
    int exponent = *at ? (int)strtol(at + 1, NULL, 10) : 0;
    while (count > 1 && figures[count - 1] == '0')
        count--;

    bool spelt_out = exponent >= -7 && exponent < 15;
    int units = spelt_out ? exponent : 0; /* the index of the figure before the point */
    char *out = text;
    if (number < 0)
        *out++ = '-';
    for (int i = units < 0 ? units : 0; i < count || i <= units; i++) {
        if (i == units + 1)
            *out++ = '.';
        *out++ = i >= 0 && i < count ? figures[i] : '0';
    }
    *out = '\0';
    if (!spelt_out)
        snprintf(out, NUMBER_TEXT_SIZE - (out - text), "e%d", exponent);
    return text;
}
