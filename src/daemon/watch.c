#include "daemon/watch.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/clock.h"
#include "daemon/log.h"

enum {
    QUIET_MS = 10,     /* between the last change and reading */
    GAP_MS = 500,      /* for a file that was moved aside or deleted to be replaced */
    WRITING_MS = 5000, /* for a writer that has fallen silent to close its file */
    MAX_SAVES = 32,
    MAX_SYMLINKS = 40,
    ARRIVALS = IN_CREATE | IN_MOVED_TO | IN_DELETE_SELF | IN_MOVE_SELF | IN_ONLYDIR,
    ENTRIES = ARRIVALS | IN_DELETE | IN_MOVED_FROM | IN_CLOSE_WRITE,
    CONTENT = IN_MODIFY | IN_CLOSE_WRITE | IN_ATTRIB,
};

typedef struct {
    int wd;
    char *path;       /* of what inotify watches */
    const char *name; /* the entry that matters, kept after `path`; empty for every *.ini */
} Spot;

typedef struct {
    size_t count;
    Spot *items;
} Spots;

/* A save that has begun. */
typedef struct {
    int wd;
    char name[NAME_MAX + 1];
    ino_t inode;
    uint64_t until_ms; /* 0: this one is free */
} Save;

struct Watch {
    int fd;
    Spots spots;
    Save saves[MAX_SAVES];
    uint64_t changed_ms;
    bool has_warned;
};

Watch *watch_create(void)
{
    int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    Watch *watch = fd < 0 ? NULL : calloc(1, sizeof *watch);
    if (watch)
        watch->fd = fd;
    else if (fd >= 0)
        close(fd);
    return watch;
}

static void free_spots(Spots *spots)
{
    for (size_t i = 0; i < spots->count; i++)
        free(spots->items[i].path);
    free(spots->items);
}

void watch_destroy(Watch *watch)
{
    if (!watch)
        return;
    close(watch->fd);
    free_spots(&watch->spots);
    free(watch);
}

int watch_fd(const Watch *watch)
{
    return watch ? watch->fd : -1;
}

/* A `name` of NULL stands for any. */
static const Spot *find_spot(const Spots *spots, int wd, const char *name)
{
    for (size_t i = 0; i < spots->count; i++)
        if (spots->items[i].wd == wd && (!name || strcmp(spots->items[i].name, name) == 0))
            return &spots->items[i];
    return NULL;
}

static void add_spot(Watch *watch, const char *path, const char *name, uint32_t mask)
{
    Spots *spots = &watch->spots;
    int wd = inotify_add_watch(watch->fd, *path ? path : "/", mask | IN_MASK_ADD);
    if (wd < 0 && errno == ENOSPC && !watch->has_warned) {
        log_line(LOG_WARNING,
                 "cannot watch %s for changes; raise fs.inotify.max_user_watches, "
                 "or use 'ogee reload'",
                 path);
        watch->has_warned = true;
    }
    if (wd < 0 || find_spot(spots, wd, name))
        return;
    Spot *items = realloc(spots->items, (spots->count + 1) * sizeof *items);
    if (!items)
        return;
    spots->items = items;
    char *both;
    if (asprintf(&both, "%s%c%s", path, 0, name) >= 0)
        items[spots->count++] = (Spot){wd, both, both + strlen(path) + 1};
}

/* Walks an absolute path as far as it goes. If it meets a symbolic link, it puts the path that
 * this leads to in `path`, and returns true. */
static bool walk(Watch *watch, char path[PATH_MAX])
{
    char folder[PATH_MAX] = "", here[PATH_MAX], name[PATH_MAX], target[PATH_MAX];
    for (const char *rest = path; *(rest += strspn(rest, "/"));) {
        size_t length = strcspn(rest, "/");
        snprintf(name, sizeof name, "%.*s", (int)length, rest);
        rest += length;
        bool is_last = !rest[strspn(rest, "/")];
        struct stat status;
        if (snprintf(here, sizeof here, "%s/%s", folder, name) >= PATH_MAX)
            return false;
        bool exists = lstat(here, &status) == 0;
        if (exists && S_ISDIR(status.st_mode)) {
            memcpy(folder, here, sizeof folder);
            continue;
        }
        add_spot(watch, folder, name,
                 is_last && (exists || strchr(name, '.')) ? ENTRIES : ARRIVALS);
        if (exists && S_ISREG(status.st_mode))
            add_spot(watch, here, "", CONTENT);
        ssize_t size = exists ? readlink(here, target, sizeof target - 1) : -1;
        if (size <= 0 || snprintf(here, sizeof here, "%s/%.*s%s", *target == '/' ? "" : folder,
                                  (int)size, target, rest) >= PATH_MAX)
            return false;
        memcpy(path, here, PATH_MAX);
        return true;
    }
    add_spot(watch, folder, "", ENTRIES);
    return false;
}

bool watch_files(Watch *watch, const Report *report)
{
    if (!watch)
        return false;
    Spots old = watch->spots;
    watch->spots = (Spots){0};
    for (size_t i = 0; i < report->file_count; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s", report->files[i]);
        for (int links = 0; links < MAX_SYMLINKS && walk(watch, path);)
            links++;
    }
    bool gained = false;
    for (size_t i = 0; i < watch->spots.count && !gained; i++)
        gained = !find_spot(&old, watch->spots.items[i].wd, watch->spots.items[i].name);
    for (size_t i = 0; i < old.count; i++)
        if (!find_spot(&watch->spots, old.items[i].wd, NULL))
            inotify_rm_watch(watch->fd, old.items[i].wd);
    free_spots(&old);
    return gained;
}

/* Ends the save of this file, and with `patience_ms` begins another. */
static void note_save(Watch *watch, int wd, const char *name, ino_t inode, int patience_ms)
{
    Save *oldest = watch->saves;
    for (Save *save = watch->saves; save < watch->saves + MAX_SAVES; save++) {
        if (save->wd == wd && strcmp(save->name, name) == 0)
            save->until_ms = 0;
        if (save->until_ms < oldest->until_ms)
            oldest = save;
    }
    if (!patience_ms)
        return;
    *oldest = (Save){.wd = wd, .inode = inode, .until_ms = clock_ms() + patience_ms};
    snprintf(oldest->name, sizeof oldest->name, "%s", name);
}

/* A file that was made without a name, and linked later, is closed as "#INODE". */
static void note_unnamed_close(Watch *watch, int wd, const char *name)
{
    for (Save *save = watch->saves; save < watch->saves + MAX_SAVES; save++)
        if (save->wd == wd && save->inode == strtoull(name + 1, NULL, 10))
            save->until_ms = 0;
}

static void note_creation(Watch *watch, const Spot *spot, const char *name)
{
    char path[PATH_MAX];
    struct stat status;
    snprintf(path, sizeof path, "%s/%s", spot->path, name);
    bool exists = lstat(path, &status) == 0;
    bool is_open = exists && S_ISREG(status.st_mode) && status.st_nlink == 1;
    note_save(watch, spot->wd, name, is_open ? status.st_ino : 0, is_open ? WRITING_MS : 0);
}

static bool is_ini(const char *name)
{
    const char *suffix = strrchr(name, '.');
    return name[0] != '.' && suffix && strcasecmp(suffix, ".ini") == 0;
}

static void take_event(Watch *watch, const struct inotify_event *event)
{
    const char *name = event->len ? event->name : "";
    if (event->mask & IN_Q_OVERFLOW) {
        memset(watch->saves, 0, sizeof watch->saves);
        watch->changed_ms = clock_ms();
    }
    if (event->mask & IN_CLOSE_WRITE && name[0] == '#')
        note_unnamed_close(watch, event->wd, name);
    const Spot *spot = find_spot(&watch->spots, event->wd, *name ? name : NULL);
    if (!spot && is_ini(name))
        spot = find_spot(&watch->spots, event->wd, "");
    if (!spot)
        return;
    watch->changed_ms = clock_ms();
    if (event->mask & IN_CREATE)
        note_creation(watch, spot, name);
    else if (event->mask & IN_MODIFY)
        note_save(watch, event->wd, name, 0, WRITING_MS);
    else if (event->mask & (IN_DELETE | IN_MOVED_FROM | IN_MOVE_SELF))
        note_save(watch, event->wd, name, 0, GAP_MS);
    else if (!(event->mask & IN_ATTRIB))
        note_save(watch, event->wd, name, 0, 0);
}

bool watch_poll(Watch *watch)
{
    if (!watch)
        return false;
    _Alignas(struct inotify_event) char buffer[16384];
    ssize_t size;
    for (int reads = 0; reads < 64 && (size = read(watch->fd, buffer, sizeof buffer)) > 0;
         reads++) {
        for (const char *at = buffer; at < buffer + size;) {
            const struct inotify_event *event = (const void *)at;
            take_event(watch, event);
            at += sizeof *event + event->len;
        }
    }
    return watch->changed_ms;
}

void watch_forget(Watch *watch)
{
    if (watch)
        watch->changed_ms = 0;
}

static uint64_t saves_end_ms(const Watch *watch)
{
    uint64_t end = 0;
    for (int i = 0; i < MAX_SAVES; i++)
        end = watch->saves[i].until_ms > end ? watch->saves[i].until_ms : end;
    return end;
}

bool watch_is_saving(const Watch *watch)
{
    return watch && saves_end_ms(watch) > clock_ms();
}

uint64_t watch_due_ms(const Watch *watch)
{
    if (!watch || !watch->changed_ms)
        return 0;
    uint64_t quiet = watch->changed_ms + QUIET_MS, saved = saves_end_ms(watch);
    return quiet > saved ? quiet : saved;
}
