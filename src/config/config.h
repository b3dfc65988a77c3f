/* From files to Settings and Patches. */
#pragma once

#include "config/report.h"
#include "model/settings.h"

typedef struct {
    const char *path;             /* NULL: the user's file, else the system's, else the built-in */
    const char *const *overrides; /* KEY=VALUE, from --set */
    size_t override_count;
    bool reloading; /* an empty file is then an error: an editor is in the middle of saving it */
} ConfigRequest;

/* Returns NULL if there was any error; `report` gets all of them. */
Settings *config_load(const ConfigRequest *request, Report *report);

/* The built-in configuration and sound. It needs no file, and fails only without memory. */
Settings *config_builtin(void);

/* The file that config_load would read, for the caller to free; NULL for the built-in one. */
char *config_path(const ConfigRequest *request);

/* Whether this names a file by its path, rather than a patch in the patch folders. */
bool config_is_path(const char *name);

/* By name or by path; a relative path starts beside the configuration file. */
bool config_load_patch(const ConfigRequest *request, const char *name, Patch *patch,
                       Report *report);
