#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { WIDEST_BAR = 40, LABEL_COLUMNS = 28 };

Progress progress_start(double total_seconds)
{
    const char *terminal = getenv("TERM");
    bool dumb = terminal && strcmp(terminal, "dumb") == 0;
    return (Progress){.shown = isatty(STDERR_FILENO) && !dumb, .total_seconds = total_seconds};
}

const char *progress_clock(char text[CLOCK_TEXT_SIZE], double seconds)
{
    long long whole = llround(fmin(seconds, 1e18));
    if (whole < 3600)
        snprintf(text, CLOCK_TEXT_SIZE, "%lld:%02lld", whole / 60, whole % 60);
    else
        snprintf(text, CLOCK_TEXT_SIZE, "%lld:%02lld:%02lld", whole / 3600, whole / 60 % 60,
                 whole % 60);
    return text;
}

static int bar_columns(void)
{
    struct winsize size;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || !size.ws_col)
        return WIDEST_BAR;
    return (int)fmax(0, fmin(WIDEST_BAR, size.ws_col - LABEL_COLUMNS));
}

void progress_update(Progress *progress, double seconds)
{
    struct timespec clock;
    if (!progress->shown || clock_gettime(CLOCK_MONOTONIC, &clock) != 0)
        return;
    double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    if (now < progress->drawn_at + 0.1)
        return;
    progress->drawn_at = now;

    double share = seconds < progress->total_seconds ? seconds / progress->total_seconds : 1;
    char bar[WIDEST_BAR + 1] = "", done[CLOCK_TEXT_SIZE], total[CLOCK_TEXT_SIZE];
    int columns = bar_columns();
    for (int i = 0; i < columns; i++)
        bar[i] = i < (int)(share * columns) ? '#' : '-';
    fprintf(stderr, "\r[%s] %3d%% %s / %s\033[K", bar, (int)(100 * share),
            progress_clock(done, seconds),
            progress_clock(total, fmax(seconds, progress->total_seconds)));
}

void progress_end(const Progress *progress)
{
    if (progress->shown)
        fputs("\r\033[K", stderr);
}
