#include "config/loader.h"

#include <string.h>
#include <sys/stat.h>

#include "config/assemble.h"
#include "config/spelling.h"

bool loader_resolve(Loader *loader, const Entry *entry, const char *folder, char text[TEXT_SIZE],
                    char path[PATH_MAX])
{
    bool may_read = loader->library.root_count > 0;
    path_resolve(path, folder, text);
    if (may_read && entry->overrides && path_exists(text)) {
        path_absolute(path, text);
        if (strlen(path) < TEXT_SIZE)
            memcpy(text, path, strlen(path) + 1);
    }
    if (may_read && path_exists(path))
        return true;
    report_file(loader->outline.report, path);
    OUTLINE_ERROR(&loader->outline, entry->place, "there is no file %s%s", path,
                  *text == '/' ? "" : "; a relative path starts beside the file that gives it");
    return false;
}

bool loader_locate(Loader *loader, const Entry *entry, const char *folder, const char *shelf,
                   const char *text, Located *found)
{
    *found = (Located){"init", ""};
    if (strcmp(shelf, SHELF_PATCHES) == 0 && spelling_compare(text, "init") == 0)
        return true;
    Problem problem;
    LibraryItem item;
    if (strlen(text) >= TEXT_SIZE) {
        problem_set(&problem, "the path is too long; it may have %d bytes", TEXT_SIZE - 1);
    } else if (config_is_path(text)) {
        snprintf(found->name, TEXT_SIZE, "%s", text);
        return loader_resolve(loader, entry, folder, found->name, found->path);
    } else if (library_find(&loader->library, shelf, text, &item, loader->outline.report,
                            &problem)) {
        snprintf(found->name, TEXT_SIZE, "%s", item.name);
        library_path(&loader->library, shelf, &item, found->path);
        return true;
    }
    OUTLINE_ERROR(&loader->outline, entry->place, "%s", problem.text);
    return false;
}

static bool changed_since(const char *path, struct timespec then)
{
    struct stat status;
    return stat(path, &status) != 0 || status.st_ctim.tv_sec > then.tv_sec ||
           (status.st_ctim.tv_sec == then.tv_sec && status.st_ctim.tv_nsec >= then.tv_nsec);
}

bool loader_read(Loader *loader, const char *path, TextFile *file)
{
    Report *report = loader->outline.report;
    if (!textfile_read(file, path, report))
        return false;
    if (*file->text || !loader->request->reloading ||
        !changed_since(path, loader->request->started))
        return true;
    textfile_close(file);
    report_add(
        report, SEVERITY_ERROR, path, 0,
        "the file is empty, as in the middle of a save; to mean that, leave a comment in it");
    return false;
}

void loader_build_patch(Loader *loader, Outline *outline, int part, const Located *found,
                        Patch *patch)
{
    const char *name = *found->path ? found->path : "built-in patch";
    TextFile file;
    if (*found->path ? loader_read(loader, found->path, &file)
                     : strcmp(found->name, DEFAULT_PATCH) == 0 &&
                           textfile_decode(&file, name, BUILT_IN_PATCH, strlen(BUILT_IN_PATCH),
                                           outline->report)) {
        outline_read_patch(outline, &file, name, part);
        textfile_close(&file);
    }
    patch_init(patch);
    memset(patch->name, 0, TEXT_SIZE);
    memcpy(patch->name, found->name, strlen(found->name));
    assemble_patch(outline, part, patch);
}

bool loader_load_patch(Loader *loader, const Located *found, Patch *patch)
{
    Outline outline = {.report = loader->outline.report};
    size_t errors = outline.report->error_count;
    loader_build_patch(loader, &outline, 0, found, patch);
    outline_clear(&outline);
    return outline.report->error_count == errors;
}
