/* The order of loading: the file and --set, the files that they name, and then what it all means.
 */
#include "config/config.h"

#include <string.h>

#include "config/assemble.h"
#include "config/loader.h"
#include "config/scala.h"

#define BUILT_IN_NAME "built-in configuration"

/* FNV-1a of each entry, added up so that their order does not matter. */
static uint32_t digest_adjustments(const Outline *outline, int part)
{
    uint32_t sum = 0;
    for (const Group *group = outline->groups; group; group = group->next) {
        if (group->part != part || (group->scope != SCOPE_SOUND && group->scope != SCOPE_ROUTE))
            continue;
        for (int i = 0; i < group->count; i++) {
            const Entry *entry = &group->entries[i];
            uint32_t hash = (2166136261u ^ (uint32_t)entry->id) * 16777619u;
            for (const char *c = entry->value; *c; c++)
                hash = (hash ^ (uint8_t)*c) * 16777619u;
            sum += hash;
        }
    }
    return sum;
}

static void load_part(Loader *loader, int index, const char *file)
{
    Outline *outline = &loader->outline;
    Part *part = &outline->settings->parts[index];
    const Group *group = outline_group(outline, SCOPE_PART, index);
    assemble_group(outline, group, part);
    part->adjustments = digest_adjustments(outline, index);

    const Entry unwritten = {.place = {file, 0}}, *entry = outline_entry(group, P_PART_PATCH);
    Located found;
    if (!loader_locate(loader, entry ? entry : &unwritten, loader->library.folder, SHELF_PATCHES,
                       part->patch_name, &found))
        found = (Located){"init", ""}; /* to find the errors in its adjustments too */
    loader_build_patch(loader, outline, index, &found, &outline->settings->patches[index]);
    memcpy(part->patch_name, outline->settings->patches[index].name, TEXT_SIZE);
}

static void load_tuning(Loader *loader, const Group *globals)
{
    Settings *settings = loader->outline.settings;
    const char *folder = loader->library.folder;
    char scale[PATH_MAX] = "", keyboard[PATH_MAX] = "";
    bool found = !*settings->scale || loader_resolve(loader, outline_entry(globals, P_TUNING_SCALE),
                                                     folder, settings->scale, scale);
    if (*settings->keyboard && !loader_resolve(loader, outline_entry(globals, P_TUNING_KEYBOARD),
                                               folder, settings->keyboard, keyboard))
        found = false;
    if (found && (*scale || *keyboard))
        scala_load(*scale ? scale : NULL, *keyboard ? keyboard : NULL, settings->key_pitch,
                   loader->outline.report);
}

static Settings *load(Loader *loader, TextFile *file, const char *name)
{
    Outline *outline = &loader->outline;
    size_t errors = outline->report->error_count;
    Settings *settings = outline->settings = settings_create();
    if (settings)
        outline_read_config(outline, file, name, loader->request->overrides,
                            loader->request->override_count);
    textfile_close(file);
    if (!settings) {
        report_add(outline->report, SEVERITY_ERROR, name, 0, "out of memory");
        return NULL;
    }
    controllers_include(loader);
    const Group *globals = outline_group(outline, SCOPE_GLOBAL, 0);
    assemble_group(outline, globals, settings);
    for (int part = 0; part < settings->part_count; part++)
        load_part(loader, part, name);
    assemble_maps(outline);
    load_tuning(loader, globals);
    programs_load(loader);
    if (outline->report->error_count == errors)
        silence_check(outline, name);
    outline_clear(outline);
    if (outline->report->error_count == errors)
        return settings;
    settings_destroy(settings);
    return NULL;
}

Settings *config_load(const ConfigRequest *request, Report *report)
{
    Loader loader = {.request = request, .outline.report = report};
    library_open(&loader.library, request, report);
    const char *path = loader.library.config;
    TextFile file;
    if (*path ? !loader_read(&loader, path, &file)
              : !textfile_decode(&file, BUILT_IN_NAME, BUILT_IN_CONFIG, strlen(BUILT_IN_CONFIG),
                                 report))
        return NULL;
    return load(&loader, &file, *path ? path : BUILT_IN_NAME);
}

Settings *config_parse(const char *name, const void *bytes, size_t size, Report *report)
{
    Loader loader = {.request = &(ConfigRequest){0}, .outline.report = report};
    TextFile file;
    return textfile_decode(&file, name, bytes, size, report) ? load(&loader, &file, name) : NULL;
}

Settings *config_builtin(void)
{
    Report report = {0};
    Settings *settings =
        config_parse(BUILT_IN_NAME, BUILT_IN_CONFIG, strlen(BUILT_IN_CONFIG), &report);
    report_clear(&report);
    return settings;
}

bool config_load_patch(const ConfigRequest *request, const char *name, Patch *patch, Report *report)
{
    Loader loader = {.request = request, .outline.report = report};
    library_open(&loader.library, request, NULL);
    Located found;
    return loader_locate(&loader, &(Entry){.place = {name, 0}}, loader.library.folder,
                         SHELF_PATCHES, name, &found) &&
           loader_load_patch(&loader, &found, patch);
}

bool config_load_item(const Library *library, const LibraryItem *item, Patch *patch, Report *report)
{
    Loader loader = {.request = &(ConfigRequest){0}, .outline.report = report};
    Located found;
    snprintf(found.name, sizeof found.name, "%s", item->name);
    library_path(library, SHELF_PATCHES, item, found.path);
    return loader_load_patch(&loader, &found, patch);
}
