#include "daemon/log.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/escape.h"

enum { LINE_SIZE = 4096 };

/* The variable is inherited even where stderr has been sent elsewhere. */
static bool is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char ours[48];
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(stream, ours) == 0;
}

static void emit(int priority, const char *program, const char *kind, const char *text)
{
    char escaped[LINE_SIZE];
    escape_into(escaped, sizeof escaped, text);
    if (is_journal())
        dprintf(STDERR_FILENO, "<%d>%s\n", priority, escaped);
    else
        dprintf(STDERR_FILENO, "%s%s%s\n", program, kind, escaped);
}

void log_line(int priority, const char *format, ...)
{
    char text[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    emit(priority, "ogee: ", priority == LOG_WARNING ? "warning: " : "", text);
}

void log_report(const Report *report)
{
    for (size_t i = 0; i < report->message_count; i++) {
        const struct ReportMessage *message = &report->messages[i];
        emit(message->severity == SEVERITY_ERROR ? LOG_ERR : LOG_WARNING, "", "", message->text);
    }
}
