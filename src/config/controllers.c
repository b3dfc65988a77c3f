/* Includes the files of maps that midi.controllers names, and those that they name in turn. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/assemble.h"
#include "config/loader.h"

enum { MOST_FILES = 64, LONGEST_PREFIX = 28 };

/* Files are read in the order in which they are named, each once. */
typedef struct {
    int count;
    struct Included {
        char *path;
        char prefix[NAME_SIZE];
        dev_t device;
        ino_t inode;
        uint64_t includes; /* bit N: it names file N, itself or through others */
    } files[MOST_FILES];
} Includes;

/* The file's own name, which goes before its maps' names, made unlike the earlier ones. */
static void choose_prefix(Includes *all, int index)
{
    const char *path = all->files[index].path, *stem = path + path_folder_length(path);
    char *prefix = all->files[index].prefix, cut[NAME_SIZE];
    int length = (int)strcspn(stem, ".");
    Problem unused;
    snprintf(cut, sizeof cut, "%.*s", length < LONGEST_PREFIX ? length : LONGEST_PREFIX, stem);
    if (!section_parse_name(cut, prefix, &unused) || !*prefix)
        snprintf(prefix, NAME_SIZE, "file");
    length = (int)strlen(prefix);
    for (int other = 0, number = 2; other < index; other++) {
        if (strcmp(all->files[other].prefix, prefix) == 0) {
            snprintf(prefix + length, NAME_SIZE - length, "-%d", number++);
            other = -1;
        }
    }
}

/* `parent` is the index of the file that names this one, or -1 for the configuration. */
static bool add_file(Includes *all, int parent, const char *path, Problem *problem)
{
    struct stat status = {0};
    bool known = stat(path, &status) == 0; /* reading it will say why not */
    int index = 0;
    while (index < all->count && !(known && all->files[index].device == status.st_dev &&
                                   all->files[index].inode == status.st_ino))
        index++;
    if (index == MOST_FILES)
        return problem_set(problem, "there are too many controller files; the limit is %d",
                           MOST_FILES);
    if (index == all->count) {
        all->files[index] = (struct Included){strdup(path), "", status.st_dev, status.st_ino, 0};
        if (!all->files[index].path)
            return problem_set(problem, "out of memory");
        choose_prefix(all, all->count++);
    }
    if (parent < 0)
        return true;
    uint64_t reached = all->files[index].includes | UINT64_C(1) << index;
    if (reached >> parent & 1)
        return problem_set(problem, "%.300s includes itself through this line; break the loop",
                           path);
    for (int i = 0; i < all->count; i++)
        if (i == parent || all->files[i].includes >> parent & 1)
            all->files[i].includes |= reached;
    return true;
}

static void add_list(Loader *loader, Includes *all, int parent, const Entry *entry)
{
    char folder[PATH_MAX];
    const char *path = parent < 0 ? loader->library.folder : all->files[parent].path;
    path_format(folder, "%.*s", path_folder_length(path), path);
    Value list;
    if (!assemble_value(&loader->outline, entry, &list) || strcmp(list.text, "none") == 0)
        return;
    for (char *rest = *list.text ? list.text : NULL; rest;) {
        const char *name = strsep(&rest, ",");
        Located found;
        Problem problem;
        if (loader_locate(loader, entry, folder, SHELF_CONTROLLERS, name + (*name == ' '),
                          &found) &&
            !add_file(all, parent, found.path, &problem))
            OUTLINE_ERROR(&loader->outline, entry->place, "%s", problem.text);
    }
}

void controllers_include(Loader *loader)
{
    Outline *outline = &loader->outline;
    const Entry *entry = outline_entry(outline_group(outline, SCOPE_GLOBAL, 0), P_MIDI_CONTROLLERS);
    Includes all = {0};
    if (entry)
        add_list(loader, &all, -1, entry);
    for (int i = 0; i < all.count; i++) {
        TextFile file;
        Entry nested;
        if (!loader_read(loader, all.files[i].path, &file))
            continue;
        outline_read_controller(outline, &file, all.files[i].path, all.files[i].prefix, &nested);
        textfile_close(&file);
        if (nested.value)
            add_list(loader, &all, i, &nested);
        free(nested.value);
    }
    for (int i = 0; i < all.count; i++)
        free(all.files[i].path);
}
