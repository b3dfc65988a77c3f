/* Notices when files change, however they are saved, and knows when a save is over.
 *
 * A file is watched by its inode and by its name in its folder, and so is each symbolic link on
 * the way to it. For a file that is missing, the nearest folder that exists is watched. */
#pragma once

#include <stdint.h>

#include "config/report.h"

typedef struct Watch Watch;

/* NULL without inotify, and errno says why. The other functions accept NULL, and see no change. */
Watch *watch_create(void);
void watch_destroy(Watch *watch);

/* Readable when watch_poll has something to take. */
int watch_fd(const Watch *watch);

/* Watches `report->files` and no others. In a folder among them, any *.ini counts. Returns whether
 * it now watches something new, which may have changed unseen since it was read. */
bool watch_files(Watch *watch, const Report *report);

/* Takes what has happened. Returns whether anything has changed since watch_forget. */
bool watch_poll(Watch *watch);
void watch_forget(Watch *watch);

/* Whether a file is open and partly written, or has just been moved aside. */
bool watch_is_saving(const Watch *watch);

/* When, by clock_ms, the files will be worth reading; 0 if nothing has changed. */
uint64_t watch_due_ms(const Watch *watch);
