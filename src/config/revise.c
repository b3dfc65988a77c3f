#include "config/revise.h"

#include <string.h>

#include "config/ini.h"
#include "config/print.h"
#include "config/section.h"

/* Owners are the patch's routes by index, and then the patch itself. */
enum { NO_OWNER = -1, THE_PATCH = MAX_ROUTES };

typedef struct {
    FILE *out;
    const Patch *patch;
    int owner; /* of the section that the walk is in */
    Section section;
    bool stated[THE_PATCH + 1][PARAM_COUNT];
    int last_line[THE_PATCH + 1][PARAM_COUNT]; /* of each section, by its first row; or 0 */
} Revision;

static const void *owner_at(const Revision *revision, int owner)
{
    return owner == THE_PATCH ? (const void *)revision->patch : &revision->patch->routes[owner];
}

static int find_owner(const Patch *patch, const Section *section)
{
    Scope scope = PARAMS[section->first].scope;
    if (scope == SCOPE_SOUND && !*section->part)
        return THE_PATCH;
    for (int i = 0; scope == SCOPE_ROUTE && !*section->part && i < patch->route_count; i++)
        if (strcmp(patch->routes[i].name, section->name) == 0)
            return i;
    return NO_OWNER;
}

/* Whether the line may stay. `id` gets its parameter, if it sets one. */
static bool walk(Revision *revision, const char *line, IniLine *pieces, ParamId *id)
{
    Problem unused;
    char name[TEXT_SIZE];
    bool good = ini_split(line, pieces, &unused);
    *id = PARAM_NONE;
    if (pieces->kind == INI_BLANK)
        return true;
    good =
        snprintf(name, sizeof name, "%.*s", pieces->name_length, pieces->name) < TEXT_SIZE && good;
    if (pieces->kind == INI_SETTING)
        return good && revision->owner != NO_OWNER &&
               section_find_key(&revision->section, name, id, &unused);
    good = good && section_parse(name, &revision->section, &unused);
    revision->owner = good ? find_owner(revision->patch, &revision->section) : NO_OWNER;
    return revision->owner != NO_OWNER;
}

static bool means(const void *owner, ParamId id, const IniLine *pieces, const char *wanted)
{
    char written[TEXT_SIZE], meant[VALUE_TEXT_SIZE] = "";
    Problem unused;
    Value value;
    snprintf(written, sizeof written, "%.*s", pieces->value_length, pieces->value);
    if (id == P_MOD_AMOUNT) {
        const Route *route = owner;
        return amount_parse(route->target.param, written, &value.number, &unused) &&
               value.number == route->amount;
    }
    if (id == P_MOD_TARGET ? target_parse(NULL, id, written, &value.target, &unused)
                           : value_parse(id, written, &value, &unused))
        value_format(id, &value, meant);
    return strcmp(meant, wanted) == 0;
}

static void revise_setting(const Revision *revision, const char *line, const IniLine *pieces,
                           ParamId id)
{
    const void *owner = owner_at(revision, revision->owner);
    char wanted[VALUE_TEXT_SIZE];
    print_value(NULL, owner, id, wanted);
    if (means(owner, id, pieces, wanted)) {
        fprintf(revision->out, "%s\n", line);
        return;
    }
    /* A comment that was lined up with others stays in its column if there is room. */
    const char *rest = pieces->value + pieces->value_length;
    int gap = (int)strspn(rest, " "), length = (int)strlen(wanted);
    rest += gap;
    if (gap > 1)
        gap = gap + pieces->value_length > length ? gap + pieces->value_length - length : 1;
    if (strlen(key_of(id)) + 3 + length > MAX_SETTING_BYTES)
        fprintf(revision->out, "%s=", key_of(id));
    else
        fprintf(revision->out, "%.*s", (int)(pieces->value - line), line);
    fprintf(revision->out, "%s%*s%s\n", wanted, *rest ? gap : 0, "", rest);
}

/* The keys of one section that the file lacks, under a header if it lacks that too. */
static void add_missing(Revision *revision, int owner, ParamId first)
{
    bool has_header = revision->last_line[owner][first] > 0;
    for (ParamId id = first; id < PARAM_COUNT && key_same_section(first, id); id++) {
        char text[VALUE_TEXT_SIZE];
        if (revision->stated[owner][id] || !print_needs(owner_at(revision, owner), id))
            continue;
        const char *name = owner == THE_PATCH ? "" : revision->patch->routes[owner].name;
        if (!has_header)
            fprintf(revision->out, "\n[%.*s%s%s]\n", section_length(id), PARAMS[id].name,
                    *name ? " " : "", name);
        has_header = true;
        print_value(NULL, owner_at(revision, owner), id, text);
        print_line(revision->out, key_of(id), text);
    }
}

void revise_patch(FILE *out, TextFile *old, const Patch *patch)
{
    Revision revision = {.out = out, .patch = patch, .owner = NO_OWNER};
    IniLine pieces;
    ParamId id;
    for (const char *line; (line = textfile_line(old));) {
        if (!walk(&revision, line, &pieces, &id) || pieces.kind == INI_BLANK)
            continue;
        revision.last_line[revision.owner][revision.section.first] = old->line;
        if (id != PARAM_NONE)
            revision.stated[revision.owner][id] = true;
    }

    revision.owner = NO_OWNER;
    const char *line = old->text;
    for (int number = 1; number <= old->line; number++, line += strlen(line) + 1) {
        if (!walk(&revision, line, &pieces, &id))
            fprintf(out, "; %s\n", line);
        else if (id == PARAM_NONE)
            fprintf(out, "%s\n", line);
        else
            revise_setting(&revision, line, &pieces, id);
        if (revision.owner != NO_OWNER &&
            revision.last_line[revision.owner][revision.section.first] == number)
            add_missing(&revision, revision.owner, revision.section.first);
    }

    for (id = 0; id < SOUND_PARAM_COUNT; id++)
        if ((id == 0 || !key_same_section(id, id - 1)) && !revision.last_line[THE_PATCH][id])
            add_missing(&revision, THE_PATCH, id);
    for (int route = 0; route < patch->route_count; route++)
        if (!revision.last_line[route][P_MOD_SOURCE])
            add_missing(&revision, route, P_MOD_SOURCE);
}
