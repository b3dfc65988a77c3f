/* cmocka, with assertions on real numbers that print both sides and fail on a NaN. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define assert_between(number, low, high) \
    check_between((double)(number), (double)(low), (double)(high), #number, __LINE__)
#define assert_at_most(number, high) assert_between(number, -INFINITY, high)
#define assert_at_least(number, low) assert_between(number, low, INFINITY)
#define assert_within(number, wanted, error) \
    assert_between(number, (wanted) - (error), (wanted) + (error))
#define assert_exactly(number, wanted) assert_between(number, wanted, wanted)

static inline void check_between(double number, double low, double high, const char *text, int line)
{
    if (!(number >= low && number <= high))
        fail_msg("line %d: %s is %.17g, not in %.17g..%.17g", line, text, number, low, high);
}
