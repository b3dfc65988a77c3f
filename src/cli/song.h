/* A MIDI file from the disk, read through once to learn its length and its flaws. */
#pragma once

#include "config/report.h"
#include "midi/smf.h"

typedef struct {
    uint8_t *bytes;
    Smf *smf; /* at its start */
    double seconds;
} Song;

/* `report` gets an error or the warnings. After a failure there is nothing to close. */
bool song_open(Song *song, const char *path, Report *report);
void song_close(Song *song);
