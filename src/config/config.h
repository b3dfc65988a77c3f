/* From files to Settings and Patches. */
#pragma once

#include <time.h>

#include "config/report.h"
#include "model/settings.h"

typedef struct {
    const char *path;             /* NULL: the user's file, else the system's, else the built-in */
    const char *const *overrides; /* KEY=VALUE, from --set */
    size_t override_count;
    /* On a reload, a file that has been emptied since `started` (by CLOCK_REALTIME) is an error:
     * an editor is in the middle of saving it. */
    bool reloading;
    struct timespec started;
} ConfigRequest;

/* Returns NULL if there was any error; `report` gets all of them. */
Settings *config_load(const ConfigRequest *request, Report *report);

/* The built-in configuration and sound. It needs no file, and fails only without memory. */
Settings *config_builtin(void);

/* A configuration from memory. It reads no file, so its only patches are "init" and the default. */
Settings *config_parse(const char *name, const void *bytes, size_t size, Report *report);

/* The file that config_load would read, for the caller to free; NULL for the built-in one. */
char *config_path(const ConfigRequest *request);

/* Whether this names a file by its path, rather than a patch in the patch folders. */
bool config_is_path(const char *name);

/* By name or by path; a relative path starts beside the configuration file. */
bool config_load_patch(const ConfigRequest *request, const char *name, Patch *patch,
                       Report *report);
