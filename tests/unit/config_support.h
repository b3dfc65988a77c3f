/* What the tests of src/config share: seeded random settings, and comparing two sets of them. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "model/settings.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* These build the model directly, without the parser. */
void random_patch(unsigned *seed, Patch *patch);
void random_map(unsigned *seed, const Settings *settings, Map *map);
Settings *random_settings(unsigned *seed);

/* Each compares every parameter, bit for bit. Routes are matched by name. */
void assert_same_owner(Scope scope, const void *one, const void *other);
void assert_same_patch(const Patch *one, const Patch *other);
void assert_same_settings(const Settings *one, const Settings *other);

void assert_contains(const char *text, const char *piece);
