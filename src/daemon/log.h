/* The daemon's messages: one escaped line each on stderr, with a priority when that is the
 * journal. Any thread but the audio thread may log. */
#pragma once

#include <syslog.h>

#include "config/report.h"

/* `priority` is LOG_ERR, LOG_WARNING or LOG_INFO. */
void log_line(int priority, const char *format, ...) __attribute__((format(printf, 2, 3)));

void log_report(const Report *report);
