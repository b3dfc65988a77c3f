#include "config/save.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/atomic_write.h"
#include "config/ini.h"
#include "config/library.h"
#include "config/print.h"
#include "config/revise.h"
#include "config/section.h"
#include "config/spelling.h"

/* What is being printed for a file. */
typedef struct {
    FILE *out;
    char *text;
    size_t size;
} Draft;

static bool make_folders(const char *path, Problem *problem)
{
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        char folder[PATH_MAX];
        path_format(folder, "%.*s", (int)(slash - path), path);
        if (!path_exists(folder) && mkdir(folder, 0777) != 0 && errno != EEXIST)
            return problem_set(problem, "cannot make the folder %.400s: %s", folder,
                               strerror(errno));
    }
    return true;
}

static char *write_file(const char *path, const char *bytes, size_t size, bool replace,
                        Problem *problem)
{
    char *kept = strdup(path);
    if (!kept || !bytes)
        problem_set(problem, "out of memory");
    else if (size > MAX_TEXT_FILE_BYTES)
        problem_set(problem, "%.400s would pass the limit of 1 MiB; shorten it first", path);
    else if ((!*path || make_folders(path, problem)) &&
             atomic_write(path, bytes, size, replace, problem))
        return kept;
    free(kept);
    return NULL;
}

/* Writes `head` as it is and then the draft in `style`, and frees the draft. */
static char *write_draft(const char *path, const char *head, size_t head_size, Draft *draft,
                         TextStyle style, bool replace, Problem *problem)
{
    size_t size = 0;
    bool printed = draft->out && fclose(draft->out) == 0;
    char *tail = printed ? textfile_encode(draft->text, style, &size) : NULL;
    char *whole = tail ? malloc(head_size + size + 1) : NULL;
    if (whole)
        memcpy(mempcpy(whole, head, head_size), tail, size);
    char *written = write_file(path, whole, head_size + size, replace, problem);
    free(whole);
    free(tail);
    free(draft->text);
    return written;
}

static bool read_old(TextFile *file, const char *path, Problem *problem)
{
    Report report = {0};
    bool done = textfile_read(file, path, &report);
    if (!done)
        problem_set(problem, "%s",
                    report.message_count ? report.messages[0].text : "out of memory");
    report_clear(&report);
    return done;
}

static bool homeless(Problem *problem)
{
    return problem_set(problem, "there is no folder to write to; set HOME, or name a file with -c");
}

static bool choose_patch_file(const Library *library, const char *name, char path[PATH_MAX],
                              Problem *problem)
{
    LibraryItem item;
    if (config_is_path(name)) {
        path_resolve(path, library->folder, name);
        return true;
    }
    if (spelling_compare(name, "init") == 0)
        return problem_set(problem, "init is built in; choose another name");
    if (!library_check_name(name, problem))
        return false;
    if (library->root_count < 2)
        return homeless(problem);
    if (library_find(library, SHELF_PATCHES, name, &item, NULL, problem) && item.root == 0)
        name = item.name;
    path_format(path, "%s" SHELF_PATCHES "/%s.ini", library->roots[0], name);
    return true;
}

static bool is_same_file(const char *one, const char *other)
{
    struct stat a, b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

char *save_patch(const ConfigRequest *request, const char *name, const Patch *patch, bool replace,
                 Problem *problem)
{
    Library library;
    char path[PATH_MAX] = "";
    library_open(&library, request, NULL);
    if (!choose_patch_file(&library, name, path, problem))
        return NULL;
    if (is_same_file(path, library.config)) {
        problem_set(problem, "%.400s is the configuration, not a patch; choose another name", path);
        return NULL;
    }
    bool exists = is_same_file(path, path);
    if (exists && !replace) {
        problem_set(problem, "%.400s exists already; choose another name, or add --force", path);
        return NULL;
    }
    TextFile old = {0};
    if (exists && !read_old(&old, path, problem))
        return NULL;
    Draft draft = {0};
    draft.out = open_memstream(&draft.text, &draft.size);
    if (draft.out && old.text && *old.text)
        revise_patch(draft.out, &old, patch);
    else if (draft.out)
        print_patch(draft.out, patch);
    textfile_close(&old);
    return write_draft(path, "", 0, &draft, old.style, replace, problem);
}

bool save_has_map(const Settings *settings, const char *name)
{
    for (int i = 0; i < settings->map_count; i++)
        if (strcmp(settings->maps[i].name, name) == 0)
            return true;
    return false;
}

/* The file may have gained maps since `settings` were loaded. Its lines have been walked. */
static bool name_is_taken(const Settings *settings, const TextFile *file, const char *name)
{
    if (save_has_map(settings, name))
        return true;
    const char *line = file->text;
    for (int number = 0; number < file->line; number++, line += strlen(line) + 1) {
        IniLine pieces;
        Section section;
        Problem unused;
        char header[TEXT_SIZE];
        if (!ini_split(line, &pieces, &unused) || pieces.kind != INI_HEADER)
            continue;
        snprintf(header, sizeof header, "%.*s", pieces.name_length, pieces.name);
        if (section_parse(header, &section, &unused) && section.first == P_MAP_SOURCE &&
            strcmp(section.name, name) == 0)
            return true;
    }
    return false;
}

static void name_map(Map *map, const Settings *settings, TextFile *file)
{
    char wanted[NAME_SIZE - 12];
    Problem unused;
    snprintf(wanted, sizeof wanted, "%.*s", (int)sizeof wanted - 1, map->name);
    for (char *slash = wanted; (slash = strchr(slash, '/'));)
        *slash = '.';
    if (!section_parse_name(wanted, map->name, &unused) || !*map->name)
        snprintf(map->name, NAME_SIZE, "knob");
    while (textfile_line(file))
        continue;
    size_t length = strlen(map->name);
    for (int number = 2; name_is_taken(settings, file, map->name); number++)
        snprintf(map->name + length, NAME_SIZE - length, "-%d", number);
}

static bool user_config_path(char path[PATH_MAX], Problem *problem)
{
    char folder[PATH_MAX];
    if (!library_user_folder(folder))
        return homeless(problem);
    path_format(path, "%sogee.ini", folder);
    return true;
}

char *save_map(const ConfigRequest *request, const Settings *settings, const Map *map,
               Problem *problem)
{
    if (settings->map_count >= MAX_MAPS) {
        problem_set(problem, "there are %d maps already, which is the limit", MAX_MAPS);
        return NULL;
    }
    Library library;
    library_open(&library, request, NULL);
    char *path = library.config;
    bool exists = *path;
    TextFile old = {0};
    if (exists ? !read_old(&old, path, problem) : !user_config_path(path, problem))
        return NULL;

    Draft draft = {0};
    draft.out = open_memstream(&draft.text, &draft.size);
    if (draft.out) {
        const char *text = exists ? old.text : BUILT_IN_CONFIG;
        bool ends_line = !*text || text[strlen(text) - 1] == '\n';
        fprintf(draft.out, "%s%s\n", exists ? "" : text, ends_line ? "" : "\n");
        Map named = *map;
        name_map(&named, settings, &old);
        print_map(draft.out, settings, &named);
    }
    old.style.marked = false;
    char *written =
        write_draft(path, exists ? old.bytes : "", old.size, &draft, old.style, exists, problem);
    textfile_close(&old);
    return written;
}

char *save_default_config(const ConfigRequest *request, Problem *problem)
{
    char path[PATH_MAX] = "";
    if (!request->path && !user_config_path(path, problem))
        return NULL;
    return write_file(request->path ? request->path : path, BUILT_IN_CONFIG,
                      strlen(BUILT_IN_CONFIG), false, problem);
}
