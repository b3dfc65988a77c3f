#include "cli/song.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_WARNINGS = 10 };

/* Returns what is wrong, or NULL. A pipe will do, but nothing that could be endless or mute. */
static const char *read_all(int fd, uint8_t **bytes, size_t *size)
{
    static const char TOO_LARGE[] = "the file is larger than 64 MiB, the limit for a MIDI file";
    struct stat status;
    if (fd < 0 || fstat(fd, &status) != 0 || fcntl(fd, F_SETFL, 0) != 0)
        return strerror(errno);
    if (S_ISDIR(status.st_mode))
        return "this is a folder; name a MIDI file";
    if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode))
        return "this is a device; name a MIDI file";
    if (status.st_size > SMF_MAX_BYTES)
        return TOO_LARGE;
    size_t room = (S_ISREG(status.st_mode) ? status.st_size : SMF_MAX_BYTES) + 1;
    *bytes = malloc(room);
    if (!*bytes)
        return "out of memory";
    for (ssize_t count = 1; count && *size < room; *size += count) {
        count = read(fd, *bytes + *size, room - *size);
        if (count < 0)
            return strerror(errno);
    }
    return *size > SMF_MAX_BYTES ? TOO_LARGE : NULL;
}

static void survey(Song *song, const char *path, Report *report)
{
    size_t flaws = 0;
    for (SmfEvent event; smf_next(song->smf, &event);) {
        song->seconds = event.seconds;
        if (event.kind != SMF_FLAW || ++flaws > MOST_WARNINGS)
            continue;
        if (event.track)
            report_add(report, SEVERITY_WARNING, path, 0, "track %d, byte %zu: %s", event.track,
                       event.offset, event.flaw);
        else
            report_add(report, SEVERITY_WARNING, path, 0, "%s", event.flaw);
    }
    if (flaws > MOST_WARNINGS)
        report_add(report, SEVERITY_WARNING, path, 0, "and %zu more", flaws - MOST_WARNINGS);
    smf_rewind(song->smf);
}

bool song_open(Song *song, const char *path, Report *report)
{
    *song = (Song){0};
    size_t size = 0;
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    const char *why = read_all(fd, &song->bytes, &size);
    if (fd >= 0)
        close(fd);
    if (!why)
        song->smf = smf_open(song->bytes, size, &why);
    if (!song->smf) {
        report_add(report, SEVERITY_ERROR, path, 0, "%s", why);
        song_close(song);
        return false;
    }
    survey(song, path, report);
    return true;
}

void song_close(Song *song)
{
    smf_close(song->smf);
    free(song->bytes);
    *song = (Song){0};
}
