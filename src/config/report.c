#include "config/report.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "config/escape.h"

enum { MOST_MESSAGES = 100 };

static bool holds(const Report *report, const char *text)
{
    for (size_t i = 0; i < report->message_count; i++)
        if (strcmp(report->messages[i].text, text) == 0)
            return true;
    return false;
}

static char *compose(Severity severity, const char *file, int line, const char *what)
{
    char place[16] = "", *raw;
    if (line > 0)
        snprintf(place, sizeof place, ":%d", line);
    const char *label = severity == SEVERITY_ERROR ? "error" : "warning";
    if (asprintf(&raw, "%s%s: %s: %s", file, place, label, what) < 0)
        return NULL;
    char *text = escape_text(raw);
    free(raw);
    return text;
}

void report_add(Report *report, Severity severity, const char *file, int line, const char *format,
                ...)
{
    size_t *count = severity == SEVERITY_ERROR ? &report->error_count : &report->warning_count;
    if (++*count > MOST_MESSAGES + 1)
        return;

    char what[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    char *text = *count <= MOST_MESSAGES
                     ? compose(severity, file, line, what)
                     : compose(severity, file, 0, "there are more; mend the ones above first");
    if (!text)
        return;
    if (holds(report, text)) {
        --*count;
        free(text);
        return;
    }
    struct ReportMessage *messages =
        realloc(report->messages, (report->message_count + 1) * sizeof *messages);
    if (!messages) {
        free(text);
        return;
    }
    report->messages = messages;
    messages[report->message_count++] = (struct ReportMessage){severity, text};
}

void report_file(Report *report, const char *path)
{
    for (size_t i = 0; i < report->file_count; i++)
        if (strcmp(report->files[i], path) == 0)
            return;
    char **files = realloc(report->files, (report->file_count + 1) * sizeof *files);
    if (!files)
        return;
    report->files = files;
    files[report->file_count] = strdup(path);
    if (files[report->file_count])
        report->file_count++;
}

void report_print(const Report *report, FILE *out)
{
    for (size_t i = 0; i < report->message_count; i++)
        fprintf(out, "%s\n", report->messages[i].text);
}

void report_clear(Report *report)
{
    for (size_t i = 0; i < report->message_count; i++)
        free(report->messages[i].text);
    for (size_t i = 0; i < report->file_count; i++)
        free(report->files[i]);
    free(report->messages);
    free(report->files);
    *report = (Report){0};
}
