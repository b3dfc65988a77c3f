#include "daemon/instrument.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/memory.h"

enum { READ_TRIES = 4 };

#define SAVING_MESSAGE "a file is in the middle of being saved; it will be loaded when that is over"

/* One reading of all the files. */
typedef struct {
    Settings *settings;
    Report report;
    Chosen *chosen[MAX_PARTS];
} Reading;

static void free_chosen(Chosen **chosen)
{
    if (*chosen)
        report_clear(&(*chosen)->report);
    free(*chosen);
    *chosen = NULL;
}

static void clear_reading(Reading *reading)
{
    settings_destroy(reading->settings);
    reading->settings = NULL;
    report_clear(&reading->report);
    for (int i = 0; i < MAX_PARTS; i++)
        free_chosen(&reading->chosen[i]);
}

static void add_files(Report *to, const Report *from)
{
    for (size_t i = 0; i < from->file_count; i++)
        report_file(to, from->files[i]);
}

/* A patch that has errors now stays as it was. */
static Chosen *reread_chosen(const ConfigRequest *request, const Chosen *old)
{
    Chosen *chosen = old ? malloc(sizeof *chosen) : NULL;
    if (!chosen)
        return NULL;
    *chosen = *old;
    chosen->report = (Report){0};
    if (!config_load_patch(request, chosen->name, &chosen->patch, &chosen->report))
        chosen->patch = old->patch;
    return chosen;
}

/* Returns whether a file is watched now that was not while it was read. After errors the last
 * good files stay watched too, since the reading may not have got as far as them. */
static bool read_once(Instrument *instrument, Reading *reading)
{
    Report files = {0};
    reading->settings = config_load(&instrument->request, &reading->report);
    add_files(&files, &reading->report);
    for (int i = 0; i < MAX_PARTS; i++)
        if ((reading->chosen[i] = reread_chosen(&instrument->request, instrument->chosen[i])))
            add_files(&files, &reading->chosen[i]->report);
    if (!reading->settings)
        add_files(&files, &instrument->watched);
    report_clear(&instrument->watched);
    instrument->watched = files;
    return watch_files(instrument->watch, &files);
}

/* False if the files would not hold still. The watch then has a change on record. */
static bool read_files(Instrument *instrument, Reading *reading)
{
    Watch *watch = instrument->watch;
    watch_poll(watch);
    for (int tries = 1; tries <= READ_TRIES && !watch_is_saving(watch); tries++) {
        watch_forget(watch);
        watch_files(watch, &instrument->watched);
        bool gained = read_once(instrument, reading);
        if (!watch_poll(watch) && (!gained || tries == READ_TRIES))
            return true;
        clear_reading(reading);
    }
    return false;
}

static void take_effect(Instrument *instrument)
{
    instrument->loads++;
    board_post_wishes(instrument->board, instrument->settings);
    instrument->board->memory_locked = memory_lock();
    if (instrument->adopted)
        instrument->adopted(instrument, instrument->adopted_data);
}

static bool keep_overrides(Instrument *instrument, const ConfigRequest *request)
{
    /* With room for one more of each parameter. */
    instrument->overrides = calloc(request->override_count + PARAM_COUNT, sizeof(char *));
    instrument->request.path = request->path;
    instrument->request.overrides = (const char *const *)instrument->overrides;
    for (size_t i = 0; instrument->overrides && i < request->override_count; i++)
        if ((instrument->overrides[i] = strdup(request->overrides[i])))
            instrument->request.override_count++;
    return instrument->overrides && instrument->request.override_count == request->override_count;
}

static Settings *first_settings(Instrument *instrument, bool fallback)
{
    Reading reading = {0};
    clock_gettime(CLOCK_REALTIME_COARSE, &instrument->request.started);
    if (!read_files(instrument, &reading))
        read_once(instrument, &reading);
    instrument->request.reloading = true;
    instrument->report = reading.report;
    log_report(&reading.report);
    if (reading.settings || !fallback)
        return reading.settings;
    log_line(LOG_WARNING, "playing the built-in sound until the configuration is mended");
    instrument->is_fallback = true;
    return config_builtin();
}

Instrument *instrument_create(const InstrumentOptions *options)
{
    Instrument *instrument = calloc(1, sizeof *instrument);
    if (!instrument || !keep_overrides(instrument, &options->request) ||
        !(instrument->board = board_create())) {
        log_line(LOG_ERR, "cannot start: %s", strerror(errno));
        instrument_destroy(instrument);
        return NULL;
    }
    instrument->name = options->name;
    if (!(instrument->watch = watch_create()))
        log_line(LOG_WARNING, "cannot watch files for changes (%s); use 'ogee reload'",
                 strerror(errno));
    instrument->settings = first_settings(instrument, options->fallback);
    if (instrument->settings &&
        !(instrument->rig = rig_create(instrument->settings, options->kernel)))
        log_line(LOG_ERR, "cannot start: out of memory");
    if (!instrument->rig) {
        instrument_destroy(instrument);
        return NULL;
    }
    take_effect(instrument);
    return instrument;
}

void instrument_destroy(Instrument *instrument)
{
    if (!instrument)
        return;
    rig_destroy(instrument->rig);
    board_destroy(instrument->board);
    settings_destroy(instrument->settings);
    watch_destroy(instrument->watch);
    for (size_t i = 0; instrument->overrides && i < instrument->request.override_count; i++)
        free(instrument->overrides[i]);
    free(instrument->overrides);
    report_clear(&instrument->report);
    report_clear(&instrument->watched);
    for (int i = 0; i < MAX_PARTS; i++)
        free_chosen(&instrument->chosen[i]);
    free(instrument);
}

static void adopt_job(Rig *rig, void *data)
{
    const Reading *reading = data;
    engine_adopt(rig->engine, reading->settings);
    for (int i = 0; i < MAX_PARTS; i++) {
        const Chosen *chosen = reading->chosen[i];
        int part = chosen ? settings_find_part(reading->settings, chosen->part) : -1;
        if (part >= 0)
            engine_revise_patch(rig->engine, part, &chosen->patch);
    }
}

/* Leaves in `reading` what it has replaced. */
static bool adopt(Instrument *instrument, Reading *reading, Problem *problem)
{
    if (!engine_reserve(instrument->rig->engine, reading->settings))
        return problem_set(problem, "out of memory; nothing has changed");
    if (!rig_run(instrument->rig, adopt_job, reading))
        return problem_set(problem, STUCK_MESSAGE);
    Reading old = {.settings = instrument->settings, .report = instrument->report};
    memcpy(old.chosen, instrument->chosen, sizeof old.chosen);
    memcpy(instrument->chosen, reading->chosen, sizeof old.chosen);
    instrument->settings = reading->settings;
    instrument->report = reading->report;
    instrument->is_fallback = false;
    *reading = old;
    take_effect(instrument);
    return true;
}

/* Errors in the configuration go to `errors`. */
static bool reload(Instrument *instrument, Report *errors, Problem *problem)
{
    Reading reading = {0};
    instrument_tidy(instrument);
    if (!read_files(instrument, &reading))
        return problem_set(problem, SAVING_MESSAGE);
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRIu64, clock_ns() / 1000);
    bool adopted = reading.settings && adopt(instrument, &reading, problem);
    if (!reading.settings) {
        report_clear(errors);
        *errors = reading.report;
        reading.report = (Report){0};
        problem_set(problem, "the configuration has errors; nothing has changed");
    }
    clear_reading(&reading);
    sd_notify(0, "READY=1");
    return adopted;
}

bool instrument_reload(Instrument *instrument, Problem *problem)
{
    bool reloaded = reload(instrument, &instrument->report, problem);
    if (!reloaded && strcmp(problem->text, SAVING_MESSAGE) == 0)
        return false;
    log_report(&instrument->report);
    for (int i = 0; i < MAX_PARTS; i++) {
        const Chosen *chosen = instrument->chosen[i];
        if (!chosen)
            continue;
        log_report(&chosen->report);
        if (reloaded && chosen->report.error_count)
            reloaded = problem_set(problem, "the patch '%s' has errors, and stays as it was",
                                   chosen->name);
    }
    log_line(reloaded ? LOG_INFO : LOG_ERR, "%s", reloaded ? "reloaded" : problem->text);
    return reloaded;
}

/* The last override of this key, or the free place after them all. */
static size_t find_override(const Instrument *instrument, const char *key)
{
    for (size_t i = instrument->request.override_count; i-- > 0;)
        if (strncmp(instrument->overrides[i], key, strlen(key)) == 0 &&
            instrument->overrides[i][strlen(key)] == '=')
            return i;
    return instrument->request.override_count;
}

bool instrument_override(Instrument *instrument, ParamId id, const char *value, Report *report,
                         Problem *problem)
{
    size_t count = instrument->request.override_count;
    size_t index = find_override(instrument, PARAMS[id].name);
    char *old = instrument->overrides[index], *new;
    if (asprintf(&new, "%s=%s", PARAMS[id].name, value) < 0)
        return problem_set(problem, "out of memory");
    instrument->overrides[index] = new;
    instrument->request.override_count += index == count;
    if (reload(instrument, report, problem)) {
        free(old);
        return true;
    }
    free(new);
    instrument->overrides[index] = old;
    instrument->request.override_count = count;
    return false;
}

typedef struct {
    const Instrument *instrument;
    bool playing[MAX_PARTS];
} Roll;

static void roll_job(Rig *rig, void *data)
{
    Roll *roll = data;
    for (int i = 0; i < MAX_PARTS; i++) {
        const Chosen *chosen = roll->instrument->chosen[i];
        int part = chosen ? settings_find_part(roll->instrument->settings, chosen->part) : -1;
        roll->playing[i] =
            part >= 0 && strcmp(engine_patch_name(rig->engine, part), chosen->patch.name) == 0;
    }
}

void instrument_tidy(Instrument *instrument)
{
    Roll roll = {.instrument = instrument};
    bool any = false;
    for (int i = 0; i < MAX_PARTS; i++)
        any |= instrument->chosen[i] != NULL;
    if (!any || !rig_run(instrument->rig, roll_job, &roll))
        return;
    for (int i = 0; i < MAX_PARTS; i++)
        if (!roll.playing[i])
            free_chosen(&instrument->chosen[i]);
}

typedef struct {
    int part;
    const Patch *patch;
} Loading;

static void load_job(Rig *rig, void *data)
{
    const Loading *loading = data;
    engine_load_patch(rig->engine, loading->part, loading->patch);
}

/* The part's own place, else one that no part has. There are as many places as parts can be. */
static Chosen **place_for(Instrument *instrument, const char *part)
{
    Chosen **spare = instrument->chosen;
    for (Chosen **place = spare; place < instrument->chosen + MAX_PARTS; place++) {
        if (*place && strcmp((*place)->part, part) == 0)
            return place;
        if (!*place || settings_find_part(instrument->settings, (*place)->part) < 0)
            spare = place;
    }
    return spare;
}

bool instrument_choose_patch(Instrument *instrument, int part, const char *name, Report *report,
                             Problem *problem)
{
    if (strlen(name) > MAX_SETTING_BYTES)
        return problem_set(problem, "a patch's name or path can have at most %d bytes",
                           MAX_SETTING_BYTES);
    Chosen *chosen = calloc(1, sizeof *chosen);
    if (!chosen)
        return problem_set(problem, "out of memory");
    memcpy(chosen->name, name, strlen(name) + 1);
    memcpy(chosen->part, instrument->settings->parts[part].name, NAME_SIZE);
    bool loaded = config_load_patch(&instrument->request, name, &chosen->patch, report);
    if (!loaded || !rig_run(instrument->rig, load_job, &(Loading){part, &chosen->patch})) {
        free(chosen);
        return problem_set(problem, loaded ? STUCK_MESSAGE : "the patch has not changed");
    }
    Chosen **place = place_for(instrument, chosen->part);
    free_chosen(place);
    *place = chosen;
    add_files(&instrument->watched, report);
    watch_files(instrument->watch, &instrument->watched);
    return true;
}

const struct ReportMessage *instrument_message(const Instrument *instrument, size_t index)
{
    for (int i = -1; i < MAX_PARTS; i++) {
        if (i >= 0 && !instrument->chosen[i])
            continue;
        const Report *report = i < 0 ? &instrument->report : &instrument->chosen[i]->report;
        if (index < report->message_count)
            return &report->messages[index];
        index -= report->message_count;
    }
    return NULL;
}
