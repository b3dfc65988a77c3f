/* What reading a configuration found: its errors and warnings, and the files it looked at. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef enum { SEVERITY_WARNING, SEVERITY_ERROR } Severity;

/* Starts as {0}. */
typedef struct {
    size_t error_count;
    size_t warning_count;
    size_t message_count;
    struct ReportMessage {
        Severity severity;
        char *text; /* "FILE:LINE: error: ...": valid UTF-8 with no control characters */
    } * messages;
    size_t file_count;
    char **files; /* every file or folder that was read, or looked for and not found */
} Report;

/* `line` 0 stands for the whole file. A message that is there already is not repeated, and beyond
 * a hundred of one severity they are only counted. */
void report_add(Report *report, Severity severity, const char *file, int line, const char *format,
                ...) __attribute__((format(printf, 5, 6)));
void report_file(Report *report, const char *path);
void report_print(const Report *report, FILE *out);

/* Frees what it holds, and leaves it as {0}. */
void report_clear(Report *report);
