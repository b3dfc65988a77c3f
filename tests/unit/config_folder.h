/* A scratch folder that a test works in, and that is also its home. */
#pragma once

#include <stddef.h>

#include "config_support.h"

#define test_in_folder(test) cmocka_unit_test_setup_teardown(test, folder_enter, folder_leave)

int folder_enter(void **state);
int folder_leave(void **state);

void put_bytes(const char *path, const char *bytes, size_t size);
void put_text(const char *path, const char *text);
void assert_file(const char *path, const char *text);

/* Of the working folder, hidden ones included. */
int count_files(void);
