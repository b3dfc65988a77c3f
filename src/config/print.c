#include "config/print.h"

#include <string.h>

#include "config/escape.h"
#include "config/library.h"
#include "config/section.h"
#include "config/spelling.h"

typedef struct {
    FILE *out;
    const Settings *settings;
    const Library *library; /* NULL: names stay as written */
    const char *part;       /* the name that goes before a sound's sections, or empty */
    bool everything;        /* defaults too */
    bool started;
} Printer;

void print_line(FILE *out, const char *key, const char *value)
{
    bool roomy = strlen(key) + 3 + strlen(value) <= MAX_SETTING_BYTES;
    fprintf(out, roomy ? "%s = %s\n" : "%s=%s\n", key, value);
}

bool print_value(const Settings *settings, const void *owner, ParamId id,
                 char text[VALUE_TEXT_SIZE])
{
    Value value;
    param_get(owner, id, &value);
    if (PARAMS[id].type == TYPE_TARGET) {
        target_format(settings, value.target, text);
    } else if (PARAMS[id].type == TYPE_AMOUNT) {
        amount_format(((const Route *)owner)->target.param, value.number, text);
    } else if (PARAMS[id].type == TYPE_TARGET_VALUE) {
        const Target *target = &((const Map *)owner)->target;
        if (target->action != ACTION_SET)
            return false;
        value_format(target->param, &value, text);
    } else {
        value_format(id, &value, text);
    }
    return true;
}

/* A line that names a file, by its full path if it is the user's own. Where that is too long for a
 * setting, the line is only a comment, and is followed by one with `otherwise`, if given. */
static void print_file_line(const Printer *printer, const char *key, const char *name,
                            bool is_patch, const char *otherwise)
{
    char path[PATH_MAX] = "", absolute[PATH_MAX], text[VALUE_TEXT_SIZE];
    const Library *library = printer->library;
    LibraryItem item;
    Problem unused;
    if (library && *name && (!is_patch || config_is_path(name)))
        path_resolve(path, library->folder, name);
    else if (library && *name && library_find(library, SHELF_PATCHES, name, &item, NULL, &unused) &&
             !library_is_factory(library, &item))
        library_path(library, SHELF_PATCHES, &item, path);
    path_absolute(absolute, path);
    spelling_quote(text, sizeof text, *path ? absolute : name);
    if (*path &&
        (strlen(key) + 1 + strlen(text) > MAX_SETTING_BYTES || !spelling_is_printable(text))) {
        fputs("; The full path does not fit in a setting: ", printer->out);
        escape_print(printer->out, absolute);
        fputc('\n', printer->out);
        if (!otherwise)
            return;
        spelling_quote(text, sizeof text, otherwise);
    }
    print_line(printer->out, key, text);
}

static void print_programs(const Printer *printer)
{
    for (int i = 0; i < printer->settings->program_count; i++) {
        const Program *program = &printer->settings->programs[i];
        int bank = program->number / 128, number = program->number % 128 + 1;
        char key[40];
        if (bank)
            snprintf(key, sizeof key, "%d/%d/%d", bank / 128, bank % 128, number);
        else
            snprintf(key, sizeof key, "%d", number);
        print_file_line(printer, key, program->patch.name, true, NULL);
    }
}

static void print_header(Printer *printer, ParamId id, const char *name)
{
    Scope scope = PARAMS[id].scope;
    const char *part = scope == SCOPE_SOUND || scope == SCOPE_ROUTE ? printer->part : "";
    fprintf(printer->out, "%s[%s%s%.*s%s%s]\n", printer->started ? "\n" : "", part,
            *part ? "/" : "", section_length(id), PARAMS[id].name, *name ? " " : "", name);
    printer->started = true;
}

bool print_needs(const void *owner, ParamId id)
{
    if ((id >= P_MAP_SOURCE && id <= P_MAP_TAPER) || (id >= P_MOD_SOURCE && id <= P_MOD_AMOUNT))
        return true;
    Value usual;
    char text[VALUE_TEXT_SIZE], usual_text[VALUE_TEXT_SIZE];
    param_default(id, &usual);
    if (id == P_MAP_TRAVEL)
        usual.range.high = control_max(((const Map *)owner)->source);
    value_format(id, &usual, usual_text);
    return print_value(NULL, owner, id, text) && strcmp(text, usual_text) != 0;
}

/* Every section of a scope that has something to say. */
static void print_owner(Printer *printer, Scope scope, const char *name, const void *owner)
{
    ParamId last = PARAM_NONE;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        char text[VALUE_TEXT_SIZE];
        if (PARAMS[id].scope != scope || !(printer->everything || print_needs(owner, id)) ||
            !print_value(printer->settings, owner, id, text))
            continue;
        if (last == PARAM_NONE || !key_same_section(id, last))
            print_header(printer, id, name);
        last = id;
        const char *file = (const char *)owner + PARAMS[id].offset;
        if (id == P_PART_PATCH) /* every value of its sound follows, so init can stand in */
            print_file_line(printer, key_of(id), file, true, "init");
        else if (id == P_TUNING_SCALE || id == P_TUNING_KEYBOARD)
            print_file_line(printer, key_of(id), file, false, file);
        else /* included maps are printed themselves, and must not come twice */
            print_line(printer->out, key_of(id), id == P_MIDI_CONTROLLERS ? "\"\"" : text);
        if (id == P_PROGRAMS_CHANGE)
            print_programs(printer);
    }
}

static void print_sound(Printer *printer, const Patch *patch)
{
    print_owner(printer, SCOPE_SOUND, "", patch);
    for (int i = 0; i < patch->route_count; i++)
        print_owner(printer, SCOPE_ROUTE, patch->routes[i].name, &patch->routes[i]);
}

void print_patch(FILE *out, const Patch *patch)
{
    Printer printer = {.out = out, .part = ""};
    print_sound(&printer, patch);
    if (!printer.started) /* an empty file would pass for a half-written one */
        fputs("; Every parameter is at its default.\n", out);
}

void print_map(FILE *out, const Settings *settings, const Map *map)
{
    print_owner(&(Printer){.out = out, .settings = settings, .part = ""}, SCOPE_MAP, map->name,
                map);
}

void print_settings(FILE *out, const Settings *settings, const ConfigRequest *request)
{
    Library library;
    if (request)
        library_open(&library, request, NULL);
    Printer printer = {out, settings, request ? &library : NULL, "", .everything = true};
    print_owner(&printer, SCOPE_GLOBAL, "", settings);
    for (int i = 0; i < settings->part_count; i++) {
        const Part *part = &settings->parts[i];
        printer.part = i ? part->name : "";
        print_owner(&printer, SCOPE_PART, part->name, part);
        print_sound(&printer, &settings->patches[i]);
    }
    for (int i = 0; i < settings->map_count; i++)
        print_owner(&printer, SCOPE_MAP, settings->maps[i].name, &settings->maps[i]);
}
