/* What reading a configuration found: its errors and warnings, and the files it looked at. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef enum { SEVERITY_WARNING, SEVERITY_ERROR } Severity;

/* Starts as {0}. */
typedef struct {
    size_t error_count; /* repeats included */
    size_t kept[2];     /* messages of each severity */
    bool lenient;       /* while set, errors are counted but worded and kept as warnings */
    size_t message_count;
    struct ReportMessage {
        Severity severity;
        char *text; /* "FILE:LINE: error: ...": valid UTF-8 with no control characters */
        int file_length, line;
    } * messages;
    size_t file_count;
    char **files; /* every file or folder that was read, or looked for and not found */
} Report;

/* `line` 0 stands for the whole file. A file's messages are kept in the order of their lines, each
 * once, and no more than a hundred of one severity. */
void report_add(Report *report, Severity severity, const char *file, int line, const char *format,
                ...) __attribute__((format(printf, 5, 6)));

/* Whether further errors would not be kept, so that reading on is of no use. */
bool report_is_full(const Report *report);

/* Keeps the path in its absolute form. */
void report_file(Report *report, const char *path);
void report_print(const Report *report, FILE *out);

/* Frees what it holds, and leaves it as {0}. */
void report_clear(Report *report);
