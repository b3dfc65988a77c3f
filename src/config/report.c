#include "config/report.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "config/escape.h"
#include "config/path.h"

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

static bool goes_before(const struct ReportMessage *one, const struct ReportMessage *other)
{
    return one->line > 0 && one->line < other->line && one->file_length == other->file_length &&
           strncmp(one->text, other->text, one->file_length) == 0;
}

static bool keep(Report *report, struct ReportMessage message)
{
    size_t count = report->message_count, at = 0;
    struct ReportMessage *messages = realloc(report->messages, (count + 1) * sizeof *messages);
    if (!messages)
        return false;
    while (at < count && !goes_before(&message, &messages[at]))
        at++;
    memmove(messages + at + 1, messages + at, (count - at) * sizeof *messages);
    messages[at] = message;
    report->messages = messages;
    report->message_count++;
    report->kept[message.severity]++;
    return true;
}

void report_add(Report *report, Severity severity, const char *file, int line, const char *format,
                ...)
{
    report->error_count += severity == SEVERITY_ERROR;
    if (report->lenient)
        severity = SEVERITY_WARNING;
    if (report->kept[severity] > MOST_MESSAGES)
        return;

    char what[1024] = "there are more; mend the ones above first";
    if (report->kept[severity] < MOST_MESSAGES) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(what, sizeof what, format, arguments);
        va_end(arguments);
    } else {
        line = 0;
    }
    char *text = compose(severity, file, line, what);
    if (!text || holds(report, text) ||
        !keep(report, (struct ReportMessage){severity, text, (int)strlen(file), line}))
        free(text);
}

bool report_is_full(const Report *report)
{
    return report->error_count > 0 &&
           report->kept[report->lenient ? SEVERITY_WARNING : SEVERITY_ERROR] > MOST_MESSAGES;
}

void report_file(Report *report, const char *path)
{
    char absolute[PATH_MAX];
    path_absolute(absolute, path);
    for (size_t i = 0; i < report->file_count; i++)
        if (strcmp(report->files[i], absolute) == 0)
            return;
    char **files = realloc(report->files, (report->file_count + 1) * sizeof *files);
    if (!files)
        return;
    report->files = files;
    files[report->file_count] = strdup(absolute);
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
