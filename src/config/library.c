#include "config/library.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/nearest.h"
#include "config/spelling.h"

#include "built_in.inc"

enum { LONGEST_NAME = 100, BUILT_IN_ROOT = MOST_ROOTS };

static bool ends_with_ini(const char *name)
{
    size_t length = strlen(name);
    return length >= 4 && spelling_compare(name + length - 4, ".ini") == 0;
}

bool config_is_path(const char *name)
{
    return strchr(name, '/') || ends_with_ini(name);
}

bool library_user_folder(char folder[PATH_MAX])
{
    const char *base = getenv("XDG_CONFIG_HOME"), *home;
    if (base && *base == '/')
        path_format(folder, "%s/ogee/", base);
    else if ((home = path_home()))
        path_format(folder, "%s/.config/ogee/", home);
    else
        return false;
    return true;
}

/* The build puts a link to conf/ beside the programs that it makes. An installed program has no
 * such link, and looks within the prefix where it now lies, and then where it was meant to. */
static void find_factory(char folder[PATH_MAX])
{
    static const char *const NEARBY[] = {FACTORY_LINK "/", "../share/ogee/"};
    char program[PATH_MAX] = "", guess[PATH_MAX];
    bool known = readlink("/proc/self/exe", program, sizeof program - 1) > 0;
    for (size_t i = 0; known && i < sizeof NEARBY / sizeof *NEARBY; i++) {
        path_format(guess, "%.*s%s", path_folder_length(program), program, NEARBY[i]);
        if (realpath(guess, folder)) {
            path_format(guess, "%s/", folder);
            memcpy(folder, guess, PATH_MAX);
            return;
        }
    }
    path_format(folder, "%s/", INSTALLED_DATA_FOLDER);
}

static bool try_config(Library *library, const char *folder, Report *report)
{
    char path[PATH_MAX];
    path_format(path, "%sogee.ini", folder);
    if (report)
        report_file(report, path);
    /* A home that we may not enter holds no configuration of ours. */
    if (access(folder, X_OK) != 0 || !path_exists(path))
        return false;
    path_format(library->config, "%s", path);
    path_format(library->folder, "%s", folder);
    return true;
}

void library_open(Library *library, const ConfigRequest *request, Report *report)
{
    char(*root)[PATH_MAX] = library->roots;
    library->config[0] = library->folder[0] = '\0';
    if (request->path) {
        path_format(library->config, "%s", *request->path ? request->path : "''");
        path_format(library->folder, "%.*s", path_folder_length(request->path), request->path);
        path_format(*root++, "%s", library->folder);
    } else {
        if (library_user_folder(library->folder))
            path_format(*root++, "%s", library->folder);
        if (!(*library->folder && try_config(library, library->roots[0], report)) &&
            try_config(library, SYSTEM_CONFIG_FOLDER "/", report))
            path_format(*root++, "%s", library->folder);
    }
    find_factory(*root++);
    library->root_count = (int)(root - library->roots);
}

char *config_path(const ConfigRequest *request)
{
    Library library;
    library_open(&library, request, NULL);
    return *library.config ? strdup(library.config) : NULL;
}

bool library_check_name(const char *name, Problem *problem)
{
    size_t length = strlen(name);
    if (length > 0 && length <= LONGEST_NAME && *name != '.' && *name != ' ' &&
        name[length - 1] != ' ' && !config_is_path(name) && spelling_is_printable(name))
        return true;
    return problem_set(problem,
                       "cannot use the name '%.120s'; write up to %d letters, digits, - and _",
                       name, LONGEST_NAME);
}

static int by_name(const void *one, const void *other)
{
    const LibraryItem *a = one, *b = other;
    int order = spelling_compare(a->name, b->name);
    return order ? order : a->root != b->root ? a->root - b->root : strcmp(b->name, a->name);
}

static void add_item(LibraryItem **items, size_t *count, const char *name, int root)
{
    LibraryItem *larger = *items;
    if (!(*count & (*count - 1)))
        larger = realloc(*items, (*count ? 2 * *count : 1) * sizeof *larger);
    if (!larger)
        return;
    *items = larger;
    snprintf(larger[*count].name, TEXT_SIZE, "%.*s", LONGEST_NAME, name);
    larger[(*count)++].root = root;
}

static void list_folder(const char *path, int root, LibraryItem **items, size_t *count)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        char name[NAME_MAX + 1];
        Problem unused;
        int length = (int)strlen(entry->d_name) - 4;
        if (length < 1 || strcmp(entry->d_name + length, ".ini") != 0)
            continue;
        snprintf(name, sizeof name, "%.*s", length, entry->d_name);
        if (library_check_name(name, &unused) && spelling_compare(name, "init") != 0)
            add_item(items, count, name, root);
    }
    closedir(folder);
}

size_t library_list(const Library *library, const char *shelf, LibraryItem **items, Report *report)
{
    size_t count = 0, kept = 0;
    *items = NULL;
    for (int root = 0; root < library->root_count; root++) {
        char path[PATH_MAX];
        path_format(path, "%s%s", library->roots[root], shelf);
        if (report)
            report_file(report, path);
        list_folder(path, root, items, &count);
    }
    if (strcmp(shelf, SHELF_PATCHES) == 0)
        add_item(items, &count, DEFAULT_PATCH, BUILT_IN_ROOT);
    if (!*items)
        return 0;
    qsort(*items, count, sizeof **items, by_name);
    for (size_t i = 0; i < count; i++) {
        const LibraryItem *item = &(*items)[i], *last = kept ? &(*items)[kept - 1] : NULL;
        if (!last || last->root == item->root || spelling_compare(last->name, item->name) != 0)
            (*items)[kept++] = *item;
    }
    return kept;
}

static bool not_found(const char *shelf, const char *name, const char *nearest, Problem *problem)
{
    bool patch = strcmp(shelf, SHELF_PATCHES) == 0;
    problem_set(problem, "unknown %s '%s'; ", patch ? "patch" : "controller file", name);
    if (nearest)
        return problem_add(problem, "did you mean '%s'?", nearest);
    return problem_add(problem, patch ? "'ogee patches' lists them"
                                      : "put it in controllers/ beside the configuration file");
}

bool library_find(const Library *library, const char *shelf, const char *name, LibraryItem *item,
                  Report *report, Problem *problem)
{
    if (!library_check_name(name, problem))
        return false;
    LibraryItem *items;
    const LibraryItem *found = NULL;
    size_t count = library_list(library, shelf, &items, report);
    for (size_t i = 0; i < count; i++)
        if (found ? !strcmp(items[i].name, name) : !spelling_compare(items[i].name, name))
            found = &items[i];
    char tidy[TEXT_SIZE];
    spelling_tidy(tidy, sizeof tidy, name);
    Nearest nearest = {.wanted = tidy};
    for (size_t i = 0; !found && i < count; i++)
        nearest_offer(&nearest, items[i].name);
    if (found)
        *item = *found;
    bool done = found || not_found(shelf, name, nearest.name, problem);

    /* A file that appears in one of these places will hide the one that was found. */
    for (int root = 0; report && root < library->root_count && (!done || root < item->root);
         root++) {
        char path[PATH_MAX];
        path_format(path, "%s%s/%s.ini", library->roots[root], shelf, done ? item->name : name);
        report_file(report, path);
    }
    free(items);
    return done;
}

void library_path(const Library *library, const char *shelf, const LibraryItem *item,
                  char path[PATH_MAX])
{
    *path = '\0';
    if (item->root != BUILT_IN_ROOT)
        path_format(path, "%s%s/%s.ini", library->roots[item->root], shelf, item->name);
}

bool library_is_factory(const Library *library, const LibraryItem *item)
{
    return item->root >= library->root_count - 1;
}
