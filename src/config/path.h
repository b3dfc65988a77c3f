/* File paths as text. One that would not fit becomes a name that no file can have. */
#pragma once

#include <limits.h>
#include <stdbool.h>

/* The length of the folder in a path, its slash included; 0 if there is none. */
int path_folder_length(const char *path);

void path_format(char out[PATH_MAX], const char *format, ...) __attribute__((format(printf, 2, 3)));

/* `path` as a user means it in a file that lies in `folder`, which is empty or ends with a slash:
 * absolute, starting with ~/, or else relative to that folder. */
void path_resolve(char out[PATH_MAX], const char *folder, const char *path);

/* Puts the working folder before a relative path. It follows no links. */
void path_absolute(char out[PATH_MAX], const char *path);

/* Whether anything has this name, even a broken link or something that we may not look at. */
bool path_exists(const char *path);

/* The user's home folder, or NULL. */
const char *path_home(void);
