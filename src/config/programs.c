/* Loads the patches that program changes choose from, so that choosing one reads no file. */
#include <stdlib.h>
#include <string.h>

#include "config/loader.h"

static bool add_program(Loader *loader, int number, const Located *found)
{
    Settings *settings = loader->outline.settings;
    Program *program = settings_add_program(settings, number);
    if (!program) {
        report_add(loader->outline.report, SEVERITY_ERROR, found->name, 0, "out of memory");
        return false;
    }
    for (const Program *earlier = settings->programs; earlier < program; earlier++) {
        if (strcmp(earlier->patch.name, found->name) == 0) {
            program->patch = earlier->patch;
            return true;
        }
    }
    return loader_load_patch(loader, found, &program->patch);
}

static int by_number(const void *one, const void *other)
{
    return ((const Program *)one)->number - ((const Program *)other)->number;
}

static void load_listed(Loader *loader, const Group *group)
{
    Settings *settings = loader->outline.settings;
    for (int i = 0; i < group->count && !report_is_full(loader->outline.report); i++) {
        const Entry *entry = &group->entries[i];
        Value name;
        Problem problem;
        Located found;
        if (!value_parse(P_PART_PATCH, entry->value, &name, &problem))
            OUTLINE_ERROR(&loader->outline, entry->place, "%s", problem.text);
        else if (loader_locate(loader, entry, loader->library.folder, SHELF_PATCHES, name.text,
                               &found))
            add_program(loader, entry->id, &found);
    }
    if (settings->program_count)
        qsort(settings->programs, settings->program_count, sizeof(Program), by_number);
}

/* Nobody asked for these, so a broken one costs only its own place, and the others keep theirs. */
static void load_all(Loader *loader)
{
    Report *report = loader->outline.report;
    LibraryItem *items;
    size_t count = library_list(&loader->library, SHELF_PATCHES, &items, report);
    size_t errors = report->error_count;
    report->lenient = true;
    for (size_t i = 0; i < count && i <= MAX_PROGRAMS; i++) {
        Located found;
        snprintf(found.name, sizeof found.name, "%s", items[i].name);
        library_path(&loader->library, SHELF_PATCHES, &items[i], found.path);
        int before = loader->outline.settings->program_count;
        if (i == MAX_PROGRAMS) {
            report_add(report, SEVERITY_WARNING, found.path, 0,
                       "only the first %d patches are programs; choose them under [programs]",
                       MAX_PROGRAMS);
        } else if (!add_program(loader, (int)i, &found)) {
            loader->outline.settings->program_count = before;
            report_add(report, SEVERITY_WARNING, found.path, 0,
                       "program %d stays empty until this patch is mended", (int)i + 1);
        }
        report->error_count = errors;
    }
    report->lenient = false;
    free(items);
}

void programs_load(Loader *loader)
{
    const Group *group = outline_group(&loader->outline, SCOPE_PROGRAMS, 0);
    if (group)
        load_listed(loader, group);
    else if (loader->outline.report->error_count == 0)
        load_all(loader);
}
