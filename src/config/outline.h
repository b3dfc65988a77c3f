/* What the files and --set say, sorted by what it is about but still as text. Values are parsed
 * only once everything has been read, so the order of sections and keys never matters. */
#pragma once

#include "config/ini.h"
#include "config/section.h"

typedef struct {
    const char *file; /* one pointer for each reading of a file */
    int line;
} Place;

typedef struct {
    int id; /* a ParamId; among the programs, a Program's number */
    char *value;
    Place place;
    bool overrides; /* it came from --set */
} Entry;

/* The programs have no struct in the parameter table, and so no Scope of their own. */
enum { SCOPE_PROGRAMS = SCOPE_ROUTE + 1 };

/* All that is said about one owner: the globals, a part, its sound, a map or a route. */
typedef struct Group {
    struct Group *next;
    int scope;
    int part;             /* for a part, a sound or a route; else 0 */
    char name[NAME_SIZE]; /* for a map or a route; else empty */
    Place place;          /* of its first header */
    int count;
    Entry *entries;
} Group;

/* Starts as {.report = ...}, and with `settings` if it is to read more than a patch. */
typedef struct {
    Report *report;
    Settings *settings; /* gets the parts' names */
    Group *groups;      /* in the order of their first headers */
    int map_count, route_counts[MAX_PARTS];
    struct FileName *file_names;
} Outline;

/* Reads the configuration, and then each KEY=VALUE over it. */
void outline_read_config(Outline *outline, TextFile *file, const char *name,
                         const char *const *overrides, size_t override_count);

/* These two read a file beneath what is there already, which wins. */
void outline_read_patch(Outline *outline, TextFile *file, const char *name, int part);

/* The maps are named "PREFIX.NAME". The file's own midi.controllers goes to `includes`, whose value
 * is NULL or for the caller to free. */
void outline_read_controller(Outline *outline, TextFile *file, const char *name, const char *prefix,
                             Entry *includes);

/* The group without a name for this scope and part, or NULL. */
const Group *outline_group(const Outline *outline, int scope, int part);

/* NULL if there is none, or if `group` is NULL. */
const Entry *outline_entry(const Group *group, int id);

void outline_clear(Outline *outline);

#define OUTLINE_ERROR(outline, place, ...) \
    report_add((outline)->report, SEVERITY_ERROR, (place).file, (place).line, __VA_ARGS__)
#define OUTLINE_WARNING(outline, place, ...) \
    report_add((outline)->report, SEVERITY_WARNING, (place).file, (place).line, __VA_ARGS__)
