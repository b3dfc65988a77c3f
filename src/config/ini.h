/* INI syntax: from a decoded file to its headers and settings, whatever they mean. */
#pragma once

#include "config/problem.h"
#include "config/textfile.h"

/* The pieces of one line, without spaces around them or the comment; they point into the line. */
typedef struct {
    enum { INI_BLANK, INI_HEADER, INI_SETTING } kind;
    const char *name, *value; /* `name` is a key, or what stands between the brackets */
    int name_length, value_length;
} IniLine;

/* `kind` is set even if the line is malformed. */
bool ini_split(const char *line, IniLine *pieces, Problem *problem);

typedef struct {
    int line;
    const char *name;  /* NULL for a header that could not be read */
    const char *value; /* with its quotes; NULL for a header */
} IniItem;

/* Starts as {0}. The items' text lies in the TextFile. */
typedef struct {
    IniItem *items;
    size_t count, room;
} IniItems;

/* Reports malformed lines and leaves them out. The caller frees items->items. */
void ini_read(TextFile *file, const char *name, IniItems *items, Report *report);
