/* The main thread's side of the synthesizer: the settings in force, the files that they came from,
 * and reloading them. A reload that finds any error in the configuration changes nothing. */
#pragma once

#include "config/config.h"
#include "config/problem.h"
#include "daemon/board.h"
#include "daemon/rig.h"
#include "daemon/watch.h"

#define STUCK_MESSAGE "the audio thread is stuck; restart ogee"

/* A patch that `ogee patch` gave to a part. Its file is followed while the part plays it. */
typedef struct {
    char part[NAME_SIZE];
    char name[TEXT_SIZE]; /* as it was asked for */
    Patch patch;
    Report report;
} Chosen;

typedef struct Instrument {
    const char *name;
    Board *board;
    Rig *rig;
    Settings *settings;
    Watch *watch;

    ConfigRequest request;
    char **overrides; /* those of `request`, which we own */
    Report report;    /* of the latest load */
    Report watched;   /* files alone */
    Chosen *chosen[MAX_PARTS];
    bool is_fallback;
    unsigned loads; /* that took effect */

    /* Called when settings take effect. It may add warnings to `report`. */
    void (*adopted)(struct Instrument *instrument, void *data);
    void *adopted_data;
    char osc_endpoint[TEXT_SIZE + 16]; /* empty while OSC is off */
} Instrument;

typedef struct {
    const char *name;   /* these, and the request's path, must outlive the instrument */
    const char *kernel; /* or NULL for the best */
    ConfigRequest request;
    bool fallback; /* start on the built-in configuration if the real one has errors */
} InstrumentOptions;

/* Logs what it finds in the files, and why it returns NULL. */
Instrument *instrument_create(const InstrumentOptions *options);
void instrument_destroy(Instrument *instrument);

/* On failure `report` holds the details, if there are any. */
bool instrument_reload(Instrument *instrument, Problem *problem);

/* Reloads with one more --set, or with a new value for it. For a global parameter.
 * On failure the value is not kept, and `report` gets the details. */
bool instrument_override(Instrument *instrument, ParamId id, const char *value, Report *report,
                         Problem *problem);

bool instrument_choose_patch(Instrument *instrument, int part, const char *name, Report *report,
                             Problem *problem);

/* The messages of `report` and of the chosen patches, one after another; NULL past the last. */
const struct ReportMessage *instrument_message(const Instrument *instrument, size_t index);

/* Forgets the chosen patches that their parts have left, and their errors with them. */
void instrument_tidy(Instrument *instrument);
