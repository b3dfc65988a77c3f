#include <config.h>

#include "daemon/status.h"

#include <cJSON.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "config/escape.h"
#include "config/path.h"
#include "daemon/clock.h"
#include "daemon/describe.h"
#include "midi/message.h"

typedef enum { WAITING, RUNNING, FROZEN, UNUSABLE } ServerState;

enum { ANSWER_MS = 2000 }; /* for a server to take a new client on */

static const char *const STATE_NAMES[] = {"waiting", "running", "frozen", "unusable"};

/* What only the baton's holder can read. */
typedef struct {
    int part_count;
    EngineStats stats;
    LastMidi last;
    uint64_t longest_ns;
    Value max_voices, volume;
    bool is_unplayed; /* the last message is a note that no part takes */
    const char *muted_by[MAX_PARTS];
    char patches[MAX_PARTS][TEXT_SIZE];
} Snapshot;

/* The key that silences this part, or NULL. */
static const char *muted_by(const Engine *engine, int part)
{
    static const struct {
        ParamId id;
        const char *name;
    } LEVELS[] = {{P_PART_VOLUME, "part.volume (CC 7)"},
                  {P_PART_EXPRESSION, "part.expression (CC 11)"},
                  {P_AMP_VOLUME, "amp.volume"}};
    for (size_t i = 0; i < sizeof LEVELS / sizeof *LEVELS; i++) {
        Value level;
        engine_get(engine, part, LEVELS[i].id, &level);
        if (level.number == 0)
            return LEVELS[i].name;
    }
    return NULL;
}

/* `note` is a note on or off. In an MPE zone, any channel may be the part's. */
static bool takes_note(const Engine *engine, int part, const uint8_t *note)
{
    Value mpe, channels, keys, velocities;
    engine_get(engine, part, P_MIDI_MPE, &mpe);
    engine_get(engine, part, P_PART_CHANNEL, &channels);
    engine_get(engine, part, P_PART_KEYS, &keys);
    engine_get(engine, part, P_PART_VELOCITIES, &velocities);
    bool is_on = note[0] >= MIDI_NOTE_ON && note[2];
    return (mpe.number != MPE_OFF || (int)channels.number >> (note[0] & 15) & 1) &&
           note[1] >= keys.range.low && note[1] <= keys.range.high &&
           (!is_on || (note[2] >= velocities.range.low && note[2] <= velocities.range.high));
}

static void snapshot_job(Rig *rig, void *data)
{
    Snapshot *snapshot = data;
    const Engine *engine = rig->engine;
    engine_stats(rig->engine, &snapshot->stats);
    snapshot->last = rig->last;
    snapshot->is_unplayed = rig->last.size == 3 && (rig->last.bytes[0] & 0xe0) == MIDI_NOTE_OFF;
    snapshot->longest_ns = rig->longest_ns;
    engine_get(engine, 0, P_ENGINE_VOICES, &snapshot->max_voices);
    engine_get(engine, 0, P_AUDIO_VOLUME, &snapshot->volume);
    for (int part = 0; part < snapshot->part_count; part++) {
        const char *name = engine_patch_name(engine, part);
        memcpy(snapshot->patches[part], name, strnlen(name, TEXT_SIZE - 1));
        snapshot->muted_by[part] = muted_by(engine, part);
        snapshot->is_unplayed = snapshot->is_unplayed && !takes_note(engine, part, rig->last.bytes);
    }
}

/* This and the next two need the board's lock. */
static ServerState server_state(const Instrument *instrument)
{
    const Rig *rig = instrument->rig;
    uint64_t calling_since_ms = instrument->board->calling_since_ms;
    if (!instrument->board->jack || !rig->live)
        return calling_since_ms && clock_ms() - calling_since_ms > ANSWER_MS ? FROZEN : WAITING;
    if (rig->server_rate < MIN_RATE || rig->server_rate > MAX_RATE)
        return UNUSABLE;
    return rig_is_frozen(rig) ? FROZEN : RUNNING;
}

/* The `index`th link of this kind, or NULL. */
static const Link *nth_link(const Board *board, LinkKind kind, int index)
{
    for (Via via = 0; via < VIA_COUNT; via++)
        for (int i = 0; i < board->links[via].count; i++)
            if (board->links[via].items[i].kind == kind && index-- == 0)
                return &board->links[via].items[i];
    return NULL;
}

static const char *server_trouble(const Instrument *instrument)
{
    static const char *const TROUBLES[] = {
        [WAITING] = "waiting for a JACK server; start PipeWire or jackd, or under PipeWire use "
                    "pw-jack ('ogee doctor' checks)",
        [FROZEN] = "the JACK server has stopped answering; restart it",
        [UNUSABLE] = "the JACK server's sample rate is out of range; use 8000 to 192000 Hz",
    };
    ServerState state = server_state(instrument);
    if (state == RUNNING && !nth_link(instrument->board, LINK_AUDIO, 0))
        return "the outputs are linked to nothing; see audio.connect";
    return TROUBLES[state];
}

/* JSON must be UTF-8, and a device's name need not be. */
static cJSON *text(const char *raw)
{
    char *escaped = escape_text(raw);
    cJSON *item = escaped ? cJSON_CreateString(escaped) : NULL;
    free(escaped);
    return item;
}

/* To an array, if `key` is NULL. Returns the item. */
static cJSON *add(cJSON *parent, const char *key, cJSON *item)
{
    if (key ? cJSON_AddItemToObjectCS(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

static void add_number(cJSON *parent, const char *key, bool known, double number)
{
    add(parent, key, known ? cJSON_CreateNumber(number) : cJSON_CreateNull());
}

static void add_server(cJSON *root, const Instrument *instrument)
{
    const Board *board = instrument->board;
    ServerState state = server_state(instrument);
    bool there = state != WAITING && board->jack;
    cJSON *server = add(root, "server", cJSON_CreateObject());
    add(server, "state", text(STATE_NAMES[state]));
    add_number(server, "rate", there, instrument->rig->server_rate);
    add_number(server, "period", there, instrument->rig->server_period);
    add(server, "realtime", cJSON_CreateBool(there && board_is_realtime(board)));
    add_number(server, "dsp_load", there,
               there ? round(jack_cpu_load(board->jack) * 10.0) / 10 : 0);
    add_number(server, "xruns", true, board->xruns);
    add_number(server, "connections", true, board->connections);
}

static void add_links(cJSON *root, const Board *board)
{
    static const char *const KINDS[] = {"audio", "midi", "feedback"}, *const VIAS[] = {"jack",
                                                                                       "alsa"};
    cJSON *links = add(root, "links", cJSON_CreateArray());
    cJSON *devices = add(root, "devices", cJSON_CreateArray());
    for (Via via = 0; via < VIA_COUNT; via++) {
        for (int i = 0; i < board->links[via].count; i++) {
            const Link *link = &board->links[via].items[i];
            char port[PORT_NAME_SIZE];
            cJSON *item = add(links, NULL, cJSON_CreateObject());
            add(item, "kind", text(KINDS[link->kind]));
            add(item, "via", text(VIAS[via]));
            add(item, "port", text(link_port_name(port, link->kind, link->slot)));
            add(item, "peer", text(link->peer.name));
            add(item, "by_hand", cJSON_CreateBool(link->by_hand));
            if (link->kind == LINK_MIDI)
                add(devices, NULL, text(link->peer.device));
        }
    }
}

static void add_last_midi(cJSON *root, const LastMidi *last)
{
    char hex[2 * LAST_MIDI_BYTES + 1], words[DESCRIPTION_SIZE];
    cJSON *item = add(root, "last_midi", last->size ? cJSON_CreateObject() : cJSON_CreateNull());
    if (!last->size)
        return;
    add(item, "device", text(last->device));
    add(item, "bytes", text(describe_hex(hex, last->bytes, last->size)));
    add(item, "text", text(describe_midi(words, last->bytes, last->size)));
    add_number(item, "seconds_ago", last->at_ms, (clock_coarse_ms() - last->at_ms) / 1000.0);
}

static void add_sound(cJSON *root, const Instrument *instrument, const Snapshot *snapshot)
{
    const Rig *rig = instrument->rig;
    const EngineStats *stats = &snapshot->stats;
    cJSON *parts = add(root, "parts", cJSON_CreateArray());
    for (int i = 0; i < snapshot->part_count; i++) {
        cJSON *part = add(parts, NULL, cJSON_CreateObject());
        add(part, "name", text(instrument->settings->parts[i].name));
        add(part, "patch", text(snapshot->patches[i]));
    }
    add_number(root, "voices", true, stats->voices);
    add_number(root, "max_voices", true, snapshot->max_voices.number);
    add_number(root, "keys", true, stats->keys);
    add_number(root, "peak", true, round(stats->peak * 1e6) / 1e6);
    add_number(root, "longest_callback_us", rig->has_clock,
               round((double)snapshot->longest_ns / 100) / 10);
    cJSON *counts = add(root, "counts", cJSON_CreateObject());
    add_number(counts, "notes", true, (double)stats->notes);
    add_number(counts, "steals", true, (double)stats->steals);
    add_number(counts, "malformed", true, (double)stats->malformed);
    add_number(counts, "non_finite", true, (double)stats->non_finite);
    add_number(counts, "overruns", true, rig_overruns(rig));
}

static void add_config(cJSON *root, const Instrument *instrument)
{
    char *path = config_path(&instrument->request), absolute[PATH_MAX];
    if (path)
        path_absolute(absolute, path);
    cJSON *config = add(root, "config", cJSON_CreateObject());
    add(config, "path", path ? text(absolute) : cJSON_CreateNull());
    free(path);
    add(config, "fallback", cJSON_CreateBool(instrument->is_fallback));
    add_number(config, "loads", true, instrument->loads);
    cJSON *errors = add(config, "errors", cJSON_CreateArray());
    cJSON *warnings = add(config, "warnings", cJSON_CreateArray());
    const struct ReportMessage *message;
    for (size_t i = 0; (message = instrument_message(instrument, i)); i++)
        add(message->severity == SEVERITY_ERROR ? errors : warnings, NULL, text(message->text));
}

static void add_sound_hints(cJSON *hints, const Settings *settings, const Snapshot *snapshot)
{
    if (snapshot->is_unplayed)
        add(hints, NULL,
            text("notes arrive, but no part plays them; see part.channel and part.keys"));
    if (snapshot->volume.number == 0)
        add(hints, NULL, text("audio.volume is off"));
    for (int part = 0; part < snapshot->part_count; part++) {
        const char *name = settings->parts[part].name, *slash = *name ? "/" : "";
        char hint[NAME_SIZE + 64];
        if (!snapshot->muted_by[part])
            continue;
        snprintf(hint, sizeof hint, "%s%s%s is off", name, slash, snapshot->muted_by[part]);
        add(hints, NULL, text(hint));
    }
}

char *status_json(Instrument *instrument)
{
    Board *board = instrument->board;
    Snapshot snapshot = {.part_count = instrument->settings->part_count};
    instrument_tidy(instrument);
    bool answered = rig_run(instrument->rig, snapshot_job, &snapshot);

    cJSON *root = cJSON_CreateObject();
    add(root, "name", text(instrument->name));
    add(root, "version", text(PACKAGE_VERSION));
    add_number(root, "pid", true, getpid());
    add(root, "kernel", text(engine_kernel(instrument->rig->engine)));
    add(root, "memory_locked", cJSON_CreateBool(board->memory_locked));
    add(root, "sequencer", cJSON_CreateBool(board->has_sequencer));
    add(root, "osc",
        *instrument->osc_endpoint ? text(instrument->osc_endpoint) : cJSON_CreateNull());
    pthread_mutex_lock(&board->lock);
    add_server(root, instrument);
    add_links(root, board);
    const char *trouble = answered ? server_trouble(instrument) : STUCK_MESSAGE;
    bool has_keyboard = nth_link(board, LINK_MIDI, 0);
    pthread_mutex_unlock(&board->lock);
    add_last_midi(root, &snapshot.last);
    add_sound(root, instrument, &snapshot);
    add_config(root, instrument);

    cJSON *hints = add(root, "hints", cJSON_CreateArray());
    if (trouble)
        add(hints, NULL, text(trouble));
    if (!has_keyboard)
        add(hints, NULL, text("no keyboard is linked; plug one in, or see midi.connect"));
    if (answered)
        add_sound_hints(hints, instrument->settings, &snapshot);
    char *json = cJSON_PrintUnformatted(root);
    cJSON_Delete(root);
    return json;
}

static const char *first_error(const Instrument *instrument)
{
    const struct ReportMessage *message;
    for (size_t i = 0; (message = instrument_message(instrument, i)); i++)
        if (message->severity == SEVERITY_ERROR)
            return message->text;
    return NULL;
}

void status_line(const Instrument *instrument, char line[STATUS_LINE_SIZE])
{
    Board *board = instrument->board;
    char raw[STATUS_LINE_SIZE] = "";
    FILE *out = fmemopen(raw, sizeof raw - 1, "w");
    if (out) {
        pthread_mutex_lock(&board->lock);
        const char *trouble = server_trouble(instrument);
        if (trouble)
            fprintf(out, "Silent: %s.", trouble);
        else
            fprintf(out, "Playing at %u Hz, period %u.", instrument->rig->server_rate,
                    instrument->rig->server_period);
        const Link *link;
        int count = 0;
        for (; count < 4 && (link = nth_link(board, LINK_MIDI, count)); count++)
            fprintf(out, "%s%s", count ? ", " : " Keyboards: ", link->peer.device);
        fputs(count ? "." : " No keyboard.", out);
        pthread_mutex_unlock(&board->lock);
        const char *error = first_error(instrument);
        if (error)
            fprintf(out, " Using the %s: %s",
                    instrument->is_fallback ? "built-in sound" : "last good settings", error);
        fclose(out);
    }
    escape_into(line, STATUS_LINE_SIZE, raw);
}
