/* Where the configuration, patches and controller files are, and which ones exist. */
#pragma once

#include "config/config.h"
#include "config/path.h"
#include "config/problem.h"

#define SHELF_PATCHES "patches"
#define SHELF_CONTROLLERS "controllers"

extern const char BUILT_IN_CONFIG[], BUILT_IN_PATCH[];

enum { MOST_ROOTS = 3 };

/* Folders are empty, for the working one, or end with a slash. {0} finds no file by name. */
typedef struct {
    char config[PATH_MAX]; /* empty for the built-in configuration */
    char folder[PATH_MAX]; /* where relative paths start */
    int root_count;
    char roots[MOST_ROOTS][PATH_MAX]; /* each may hold the shelves; the factory's comes last */
} Library;

/* Here and below, `report` may be NULL; it gets the files and folders that were looked at. */
void library_open(Library *library, const ConfigRequest *request, Report *report);

/* The user's own folder for ogee. False if there is no home to put it in. */
bool library_user_folder(char folder[PATH_MAX]);

typedef struct {
    char name[TEXT_SIZE]; /* as its file spells it */
    int root;
} LibraryItem;

/* The *.ini files of a shelf in name order, without those that an earlier root hides. The caller
 * frees `items`. */
size_t library_list(const Library *library, const char *shelf, LibraryItem **items, Report *report);

/* By name, in any letter case. The built-in patch is found even where the factory's is missing. */
bool library_find(const Library *library, const char *shelf, const char *name, LibraryItem *item,
                  Report *report, Problem *problem);

/* Empty for the built-in patch. */
void library_path(const Library *library, const char *shelf, const LibraryItem *item,
                  char path[PATH_MAX]);

bool library_is_factory(const Library *library, const LibraryItem *item);

/* Whether this can be a file's name on a shelf, and so cannot lead out of it. */
bool library_check_name(const char *name, Problem *problem);

/* Loads a patch that library_list gave, without searching for it again. */
bool config_load_item(const Library *library, const LibraryItem *item, Patch *patch,
                      Report *report);
