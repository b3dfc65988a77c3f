/* inih cuts long lines, continues indented ones, knows no quotes and hides empty sections. So it is
 * handed one bare setting at a time, by a reader that counts lines and notes headers itself. */
#include "config/ini.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "config/spelling.h"
#include "model/limits.h"

/* Stands for a ';' that starts no comment while inih has the line. UTF-8 never holds this byte. */
#define SHIELD '\xff'

static bool starts_comment(char c)
{
    return c == ';' || c == '#';
}

/* The end of the text from `start`, less spaces, before a comment or one of the bytes in `stops`.
 * `stop` gets where the search ended. With `quotes`, each item of a list may be a quotation. */
static const char *find_end(const char *start, const char *stops, bool quotes, const char **stop)
{
    const char *at = start, *end = start;
    bool at_item = quotes;
    while (*at && !strchr(stops, *at)) {
        if (spelling_space(at)) {
            at = spelling_skip_spaces(at);
            if (starts_comment(*at))
                break;
            continue;
        }
        const char *after_quotation = at_item ? spelling_quotation(at) : NULL;
        at_item = quotes && *at == ',';
        end = at = after_quotation ? after_quotation : at + 1;
        if (at - start > MAX_SETTING_BYTES)
            quotes = at_item = false; /* it is refused anyway, and should be so quickly */
    }
    *stop = at;
    return end;
}

static bool split_header(const char *line, IniLine *pieces, Problem *problem)
{
    const char *stop;
    pieces->name = spelling_skip_spaces(line + 1);
    pieces->name_length = find_end(pieces->name, "]", false, &stop) - pieces->name;
    if (*stop != ']')
        return problem_set(problem, "the section's name is not closed; end it with ]");
    const char *rest = spelling_skip_spaces(stop + 1);
    if (*rest && !starts_comment(*rest))
        return problem_set(problem, "'%.60s' follows the section's name; give it its own line",
                           rest);
    return true;
}

static bool split_setting(const char *line, IniLine *pieces, Problem *problem)
{
    const char *separator, *stop;
    pieces->name = line;
    pieces->name_length = find_end(line, "=:", false, &separator) - line;
    if (strncmp(line, "//", 2) == 0)
        return problem_set(problem, "// starts no comment; write ; or #");
    if (pieces->name_length == 0 || (*separator != '=' && *separator != ':'))
        return problem_set(problem,
                           "cannot read '%.60s'; write key = value, [section] or ; comment", line);
    const char *end = find_end(separator + 1, "", true, &stop);
    pieces->value = end > separator + 1 ? spelling_skip_spaces(separator + 1) : end;
    pieces->value_length = end - pieces->value;
    /* Spaces that line values up count as one. */
    int length = pieces->name_length + (separator > line + pieces->name_length) + 1 +
                 (pieces->value > separator + 1) + pieces->value_length;
    if (length > MAX_SETTING_BYTES)
        return problem_set(problem, "this setting has %d bytes; the limit is %d, comments excluded",
                           length, MAX_SETTING_BYTES);
    return true;
}

bool ini_split(const char *line, IniLine *pieces, Problem *problem)
{
    line = spelling_skip_spaces(line);
    *pieces = (IniLine){.kind = INI_BLANK};
    if (!*line || starts_comment(*line))
        return true;
    pieces->kind = *line == '[' ? INI_HEADER : INI_SETTING;
    return (*line == '[' ? split_header : split_setting)(line, pieces, problem);
}

typedef struct {
    TextFile *file;
    const char *name;
    IniItems *items;
    Report *report;
    char *line; /* the one that inih has; its text is not needed again */
} Reader;

static void add_item(Reader *reader, const char *name, const char *value)
{
    IniItems *items = reader->items;
    if (items->count == items->room) {
        size_t room = items->room ? 2 * items->room : 128;
        IniItem *larger = realloc(items->items, room * sizeof *larger);
        if (!larger) {
            report_add(reader->report, SEVERITY_ERROR, reader->name, 0, "out of memory");
            return;
        }
        items->items = larger;
        items->room = room;
    }
    items->items[items->count++] = (IniItem){reader->file->line, name, value};
}

static void replace_bytes(char *text, char old, char new)
{
    while ((text = strchr(text, old)))
        *text = new;
}

static char *next_setting(char *buffer, int size, void *data)
{
    Reader *reader = data;
    while (!report_is_full(reader->report) && (reader->line = textfile_line(reader->file))) {
        IniLine pieces;
        Problem problem;
        bool good = ini_split(reader->line, &pieces, &problem);
        if (!good)
            report_add(reader->report, SEVERITY_ERROR, reader->name, reader->file->line, "%s",
                       problem.text);
        if (pieces.kind == INI_HEADER) {
            reader->line[pieces.name - reader->line + pieces.name_length] = '\0';
            add_item(reader, good ? pieces.name : NULL, NULL);
        } else if (good && pieces.kind == INI_SETTING) {
            snprintf(buffer, size, "%.*s=%.*s\n", pieces.name_length, pieces.name,
                     pieces.value_length, pieces.value);
            replace_bytes(buffer, ';', SHIELD);
            return buffer;
        }
    }
    return NULL;
}

static int take_setting(void *data, const char *section, const char *key, const char *value)
{
    (void)section;
    Reader *reader = data;
    char *kept_key = reader->line, *kept_value = kept_key + strlen(key) + 1;
    memcpy(kept_key, key, strlen(key) + 1);
    memcpy(kept_value, value, strlen(value) + 1);
    replace_bytes(kept_key, SHIELD, ';');
    replace_bytes(kept_value, SHIELD, ';');
    add_item(reader, kept_key, kept_value);
    return 1;
}

void ini_read(TextFile *file, const char *name, IniItems *items, Report *report)
{
    Reader reader = {file, name, items, report, NULL};
    if (ini_parse_stream(next_setting, &reader, take_setting, &reader) != 0)
        report_add(report, SEVERITY_ERROR, name, 0, "cannot read it as an INI file");
}
