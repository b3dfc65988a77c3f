/* Writes a file whole or not at all. The new file takes the old one's permissions, a symbolic link
 * stays and its target is written, and any failure leaves the old file as it was. Each Problem
 * names the file and the cause. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include "config/problem.h"

typedef struct {
    int fd; /* write here; it can also be read and sought. Commit and abandon close it */
    bool replace, direct;
    char path[PATH_MAX];
    char temporary[PATH_MAX]; /* empty while the file has no name, so a kill leaves no litter */
} AtomicWrite;

/* Without `replace`, an existing file is a failure. With it, a device such as /dev/null or a pipe
 * is written directly. After a failure there is nothing to abandon. */
bool atomic_begin(AtomicWrite *write, const char *path, bool replace, Problem *problem);

/* Flushes the new file to the disk and gives it its name. A failure abandons it. */
bool atomic_commit(AtomicWrite *write, Problem *problem);

void atomic_abandon(AtomicWrite *write);

/* All three steps, for what is in memory. */
bool atomic_write(const char *path, const void *bytes, size_t size, bool replace, Problem *problem);
