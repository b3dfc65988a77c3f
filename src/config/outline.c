#include "config/outline.h"

#include <stdlib.h>
#include <string.h>

#include "config/midi_text.h"
#include "config/spelling.h"

struct FileName {
    struct FileName *next;
    char text[];
};

/* One pass over a file's items. */
typedef struct {
    Outline *outline;
    enum { OF_CONFIG, OF_OVERRIDE, OF_PATCH, OF_CONTROLLER } kind;
    Place place;
    int part;           /* of a patch */
    const char *prefix; /* of a controller file */
    Entry *includes;    /* likewise */
    bool under_header;
    Section section;
    Group *group; /* NULL under a header that was refused */
} Reading;

static const char *keep_name(Outline *outline, const char *before, const char *name)
{
    size_t size = strlen(before) + strlen(name) + 1;
    struct FileName *kept = malloc(sizeof *kept + size);
    if (!kept)
        return "ogee";
    snprintf(kept->text, size, "%s%s", before, name);
    kept->next = outline->file_names;
    outline->file_names = kept;
    return kept->text;
}

/* The link that holds this group, or the empty one at the end of the list. */
static Group **find_group(Group **link, int scope, int part, const char *name)
{
    while (*link &&
           ((*link)->scope != scope || (*link)->part != part || strcmp((*link)->name, name) != 0))
        link = &(*link)->next;
    return link;
}

const Group *outline_group(const Outline *outline, int scope, int part)
{
    Group *groups = outline->groups;
    return *find_group(&groups, scope, part, "");
}

const Entry *outline_entry(const Group *group, int id)
{
    for (int i = 0; group && i < group->count; i++)
        if (group->entries[i].id == id)
            return &group->entries[i];
    return NULL;
}

static Group *open_group(Reading *reading, int scope, int part, const char *name, Problem *problem)
{
    Outline *outline = reading->outline;
    Group **link = find_group(&outline->groups, scope, part, name);
    if (*link)
        return *link;
    if (scope == SCOPE_MAP && ++outline->map_count > MAX_MAPS)
        problem_set(problem, "there are too many maps; the limit is %d", MAX_MAPS);
    else if (scope == SCOPE_ROUTE && ++outline->route_counts[part] > MAX_ROUTES)
        problem_set(problem, "there are too many routes; a patch may have %d", MAX_ROUTES);
    else if (!(*link = malloc(sizeof **link)))
        problem_set(problem, "out of memory");
    if (!*link)
        return NULL;
    **link = (Group){.scope = scope, .part = part, .place = reading->place};
    snprintf((*link)->name, NAME_SIZE, "%s", name);
    return *link;
}

static bool add_entry(Reading *reading, Group *group, int id, const char *key, const char *value,
                      Problem *problem)
{
    Entry *entry = (Entry *)outline_entry(group, id);
    if (entry && entry->place.file == reading->place.file)
        OUTLINE_WARNING(reading->outline, reading->place,
                        "'%s' is set on line %d and again on line %d; the later one counts", key,
                        entry->place.line, reading->place.line);
    else if (entry && reading->kind != OF_OVERRIDE)
        return true;
    if (!entry && group->count == MAX_PROGRAMS)
        return problem_set(problem, "there are too many programs; the limit is %d", MAX_PROGRAMS);

    char *kept = strdup(value);
    Entry *entries = group->entries;
    if (kept && !entry)
        entries = realloc(entries, (group->count + 1) * sizeof *entries);
    if (!kept || !entries) {
        free(kept);
        return problem_set(problem, "out of memory");
    }
    group->entries = entries;
    if (entry)
        free(entry->value);
    else
        entry = &entries[group->count++];
    *entry = (Entry){id, kept, reading->place, reading->kind == OF_OVERRIDE};
    return true;
}

/* The part that the section is about, or -1. */
static int choose_part(const Reading *reading, Problem *problem)
{
    const Section *section = &reading->section;
    Scope scope = PARAMS[section->first].scope;
    bool of_sound = (scope == SCOPE_SOUND || scope == SCOPE_ROUTE) && !*section->part;
    bool of_maps = scope == SCOPE_MAP || key_same_section(section->first, P_MIDI_CONTROLLERS);
    if ((reading->kind == OF_PATCH && !of_sound) || (reading->kind == OF_CONTROLLER && !of_maps)) {
        problem_set(problem, "a %s; move this section to the configuration file",
                    reading->kind == OF_PATCH ? "patch holds only a sound"
                                              : "controller file holds only maps");
        return -1;
    }
    const char *name = scope == SCOPE_PART && *section->name ? section->name : section->part;
    if (!*name)
        return reading->part;
    const Settings *settings = reading->outline->settings;
    int part = key_find_part(settings, name, problem);
    if (part < 0 && name == section->name && settings->part_count == MAX_PARTS)
        problem_set(problem, "there are too many parts; the limit is %d", MAX_PARTS);
    return part;
}

static bool take_header(Reading *reading, const char *header, Problem *problem)
{
    Section *section = &reading->section;
    if (!section_parse(header, section, problem))
        return false;
    int part = choose_part(reading, problem);
    if (part < 0)
        return false;
    Scope scope = PARAMS[section->first].scope;
    char name[2 * NAME_SIZE];
    const char *prefix = scope == SCOPE_MAP ? reading->prefix : NULL;
    if (snprintf(name, sizeof name, "%s%s%s", prefix ? prefix : "", prefix ? "." : "",
                 scope >= SCOPE_MAP ? section->name : "") >= NAME_SIZE)
        return problem_set(problem, "the name '%s' is too long; it may have %d bytes", name,
                           NAME_SIZE - 1);
    reading->group = open_group(reading, scope, part, name, problem);
    return reading->group != NULL;
}

/* "N", or "CC0/CC32/N" for another bank. */
static bool take_program(Reading *reading, const char *key, const char *value, Problem *problem)
{
    int numbers[3] = {0}, count = 0;
    const char *at = key;
    while (count < 3 && (at = midi_text_read_integer(at, &numbers[count++])) && *at == '/')
        at += count < 3 ? 1 + (at[1] == ' ') : 0;
    int program = numbers[count - 1], high = count == 3 ? numbers[0] : 0, low = numbers[1];
    if (!at || *at || count == 2 || program < 1 || program > 128 || high > 127 || low > 127)
        return problem_set(problem,
                           "cannot use '%s' as a program; write a number from 1 to 128, or "
                           "CC0/CC32/NUMBER for another bank, such as 0/1/5",
                           key);
    Group *group = open_group(reading, SCOPE_PROGRAMS, 0, "", problem);
    return group &&
           add_entry(reading, group, (high * 128 + low) * 128 + program - 1, key, value, problem);
}

static bool take_setting(Reading *reading, const char *key, const char *value, Problem *problem)
{
    const Section *section = reading->under_header ? &reading->section : NULL;
    ParamId id;
    if (!reading->group) /* a header that was refused has its error already */
        return section || section_find_key(NULL, key, &id, problem);
    if (reading->section.first == P_PROGRAMS_CHANGE && *key >= '0' && *key <= '9')
        return take_program(reading, key, value, problem);
    if (!section_find_key(section, key, &id, problem))
        return false;
    if (reading->kind != OF_CONTROLLER || PARAMS[id].scope == SCOPE_MAP)
        return add_entry(reading, reading->group, id, key_of(id), value, problem);
    if (id != P_MIDI_CONTROLLERS || reading->includes->value)
        return problem_set(problem,
                           "a controller file may set only controllers under [midi], once; "
                           "move this line to the configuration file");
    *reading->includes = (Entry){id, strdup(value), reading->place, false};
    return reading->includes->value || problem_set(problem, "out of memory");
}

static void take_item(Reading *reading, const IniItem *item)
{
    Problem problem;
    reading->place.line = item->line;
    if (!item->value) {
        reading->under_header = true;
        reading->group = NULL;
    }
    if (!item->name || report_is_full(reading->outline->report))
        return;
    if (item->value ? !take_setting(reading, item->name, item->value, &problem)
                    : !take_header(reading, item->name, &problem))
        OUTLINE_ERROR(reading->outline, reading->place, "%s", problem.text);
}

/* Parts are known before anything refers to them. The one without a name always comes first. */
static void declare_parts(Outline *outline, const IniItems *items, bool named)
{
    for (size_t i = 0; i < items->count; i++) {
        const IniItem *item = &items->items[i];
        char start[6];
        Section section;
        Problem unused;
        if (item->value || !item->name)
            continue;
        spelling_tidy(start, sizeof start, item->name);
        if (strncmp(start, "part", 4) == 0 && strchr(" .", start[4]) && !strchr(item->name, '/') &&
            section_parse(item->name, &section, &unused) && named == (*section.name != '\0') &&
            settings_find_part(outline->settings, section.name) < 0)
            settings_add_part(outline->settings, section.name);
    }
}

static void read_file(Reading *reading, TextFile *file, const char *name)
{
    Outline *outline = reading->outline;
    IniItems items = {0};
    reading->place.file = keep_name(outline, "", name);
    ini_read(file, name, &items, outline->report);
    if (reading->kind == OF_CONFIG) {
        outline->settings->part_count = 0;
        declare_parts(outline, &items, false);
        declare_parts(outline, &items, true);
        if (outline->settings->part_count == 0)
            settings_add_part(outline->settings, "");
    }
    for (size_t i = 0; i < items.count; i++)
        take_item(reading, &items.items[i]);
    free(items.items);
}

/* SECTION.KEY=VALUE, where SECTION is what a file would have between brackets. */
static void read_override(Outline *outline, const char *text)
{
    char key[TEXT_SIZE];
    size_t length = strcspn(text, "=");
    snprintf(key, sizeof key, "%.*s", (int)length, text);
    Reading reading = {outline, OF_OVERRIDE, {keep_name(outline, "--set ", key), 0}, .part = 0};
    char *dot = strrchr(key, '.');
    if (dot && text[length]) {
        *dot = '\0';
        take_item(&reading, &(IniItem){0, key, NULL});
        take_item(&reading, &(IniItem){0, dot + 1, text + length + 1});
        return;
    }
    int part;
    ParamId id;
    Problem problem = {"the value is missing; write KEY=VALUE"};
    key_parse(outline->settings, key, &part, &id, &problem);
    OUTLINE_ERROR(outline, reading.place, "%s", problem.text);
}

void outline_read_config(Outline *outline, TextFile *file, const char *name,
                         const char *const *overrides, size_t override_count)
{
    read_file(&(Reading){.outline = outline, .kind = OF_CONFIG}, file, name);
    for (size_t i = 0; i < override_count; i++)
        read_override(outline, overrides[i]);
}

void outline_read_patch(Outline *outline, TextFile *file, const char *name, int part)
{
    read_file(&(Reading){.outline = outline, .kind = OF_PATCH, .part = part}, file, name);
}

void outline_read_controller(Outline *outline, TextFile *file, const char *name, const char *prefix,
                             Entry *includes)
{
    *includes = (Entry){0};
    read_file(&(Reading){outline, OF_CONTROLLER, .prefix = prefix, .includes = includes}, file,
              name);
}

void outline_clear(Outline *outline)
{
    for (Group *group; (group = outline->groups); free(group)) {
        outline->groups = group->next;
        for (int i = 0; i < group->count; i++)
            free(group->entries[i].value);
        free(group->entries);
    }
    for (struct FileName *name; (name = outline->file_names); free(name))
        outline->file_names = name->next;
}
