/* Writes into the user's files, atomically, keeping comments, encoding and line ends. Each
 * function returns the path that it wrote, for the caller to free, or NULL. */
#pragma once

#include "config/config.h"
#include "config/problem.h"

/* Stores a patch under a name in the user's patches/ folder, or at a path. With `replace`, an
 * existing file keeps its layout, and only the lines whose values differ are touched. */
char *save_patch(const ConfigRequest *request, const char *name, const Patch *patch, bool replace,
                 Problem *problem);

/* Appends a map to the configuration file, with a number after its name if that is taken. Where
 * the built-in configuration is in use, that becomes the user's file first. */
char *save_map(const ConfigRequest *request, const Settings *settings, const Map *map,
               Problem *problem);

/* Writes the commented default to request->path, or else as the user's file. Never replaces. */
char *save_default_config(const ConfigRequest *request, Problem *problem);

/* Whether a map has this name, so that a new one needs another. */
bool save_has_map(const Settings *settings, const char *name);
