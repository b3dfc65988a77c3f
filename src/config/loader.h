/* One loading of a configuration: what its steps share, and the steps that have their own files. */
#pragma once

#include "config/library.h"
#include "config/outline.h"

typedef struct {
    const ConfigRequest *request;
    Library library; /* without roots, no file is read at all */
    Outline outline;
} Loader;

/* A patch or controller file that a setting names. */
typedef struct {
    char name[TEXT_SIZE]; /* as its file spells it, or a path as it was written */
    char path[PATH_MAX];  /* empty for "init" and the built-in patch */
} Located;

/* Where a setting's path leads from `folder`. On the command line it may also start from the
 * working folder, and `text` is then made absolute. Fails if there is no such file. */
bool loader_resolve(Loader *loader, const Entry *entry, const char *folder, char text[TEXT_SIZE],
                    char path[PATH_MAX]);

/* The same for a name or a path. Both report a failure at the entry's place. */
bool loader_locate(Loader *loader, const Entry *entry, const char *folder, const char *shelf,
                   const char *text, Located *found);

/* Reads a file, which on a reload must not have been emptied. */
bool loader_read(Loader *loader, const char *path, TextFile *file);

/* Reads a patch into `outline`, beneath what that says about `part`, and then builds the sound. */
void loader_build_patch(Loader *loader, Outline *outline, int part, const Located *found,
                        Patch *patch);

/* A patch as its file has it. False if there was an error. */
bool loader_load_patch(Loader *loader, const Located *found, Patch *patch);

/* Reads the files that midi.controllers names into the outline. */
void controllers_include(Loader *loader);

/* Loads the listed programs, or else every patch. */
void programs_load(Loader *loader);

/* Warns about settings that are legal but cannot be heard. `file` is the configuration's name. */
void silence_check(Outline *outline, const char *file);
