#include "daemon/request.h"

#include <stdlib.h>
#include <string.h>

#include "config/escape.h"
#include "config/nearest.h"
#include "config/path.h"
#include "config/print.h"
#include "config/value.h"
#include "daemon/status.h"

#define BLANKS " \t"

typedef struct {
    Asker *asker;
    Instrument *instrument;
    char *operands;
    char *result; /* what follows "ok", to be freed; or NULL */
    Problem problem;
} Request;

static void say(const Request *request, const char *kind, const char *text)
{
    FILE *out = request->asker->out;
    fputs(kind, out);
    if (text && *text) {
        fputc(' ', out);
        escape_print(out, text);
    }
    fputc('\n', out);
}

/* Passes a report's messages on, and clears it. */
static void say_report(const Request *request, Report *report)
{
    for (size_t i = 0; i < report->message_count; i++)
        say(request, "note", report->messages[i].text);
    report_clear(report);
}

static bool give(Request *request, char *result)
{
    request->result = result;
    return result || problem_set(&request->problem, "out of memory");
}

static bool run(Request *request, Job *job, void *data)
{
    return rig_run(request->instrument->rig, job, data) ||
           problem_set(&request->problem, STUCK_MESSAGE);
}

/* Takes the first word off `*text`. A part's name may hold blanks, so with `is_key` the word runs
 * on to the first blank after a dot. */
static char *take_word(char **text, bool is_key)
{
    char *word = *text, *from = is_key ? strchr(word, '.') : NULL;
    char *end = (from ? from : word) + strcspn(from ? from : word, BLANKS);
    *text = end + strspn(end, BLANKS);
    *end = 0;
    return word;
}

static bool read_key(Request *request, const char *key, int *part, ParamId *id)
{
    if (!key_parse(request->instrument->settings, key, part, id, &request->problem))
        return false;
    *part = *part == EVERY_PART ? 0 : *part;
    return true;
}

typedef struct {
    int part;
    ParamId id;
    Value value;
    Patch patch;
} Query;

static void patch_job(Rig *rig, void *data)
{
    Query *query = data;
    engine_copy_patch(rig->engine, query->part, &query->patch);
}

static void get_job(Rig *rig, void *data)
{
    Query *query = data;
    if (query->id == P_PART_PATCH) {
        const char *name = engine_patch_name(rig->engine, query->part);
        memcpy(query->value.text, name, strnlen(name, TEXT_SIZE - 1));
    } else if (query->id == P_ABOUT) {
        patch_job(rig, query);
        param_get(&query->patch, P_ABOUT, &query->value);
    } else {
        engine_get(rig->engine, query->part, query->id, &query->value);
    }
}

/* Those that name files, devices or addresses take effect by a reload, not through the engine. */
static bool needs_reload(ParamId id)
{
    return PARAMS[id].scope == SCOPE_GLOBAL && (PARAMS[id].type == TYPE_TEXT || id == P_OSC_PORT);
}

static bool get_value(Request *request, int part, ParamId id)
{
    Query query = {.part = part, .id = id};
    char text[VALUE_TEXT_SIZE];
    if (needs_reload(id))
        param_get(request->instrument->settings, id, &query.value);
    else if (!run(request, get_job, &query))
        return false;
    value_format(id, &query.value, text);
    return give(request, strdup(text));
}

static bool do_get(Request *request)
{
    int part;
    ParamId id;
    return read_key(request, request->operands, &part, &id) && get_value(request, part, id);
}

static bool choose_patch(Request *request, int part, const char *name)
{
    if (request->asker->from_network && config_is_path(name))
        return problem_set(&request->problem, "OSC can name a patch, but not a path");
    Report report = {0};
    bool chosen =
        instrument_choose_patch(request->instrument, part, name, &report, &request->problem);
    say_report(request, &report);
    return chosen;
}

static bool set_by_reload(Request *request, ParamId id, const char *text)
{
    Instrument *instrument = request->instrument;
    if (request->asker->from_network)
        return problem_set(&request->problem, "OSC cannot set %s; use 'ogee set' or the file",
                           PARAMS[id].name);
    Report report = {0};
    bool done = instrument_override(instrument, id, text, &report, &request->problem);
    say_report(request, &report);
    for (size_t i = 0; done && i < instrument->report.message_count; i++)
        say(request, "note", instrument->report.messages[i].text);
    return done;
}

static bool do_set(Request *request)
{
    int part;
    ParamId id;
    Value value;
    Problem problem;
    if (!read_key(request, take_word(&request->operands, true), &part, &id))
        return false;
    if (id == P_ABOUT)
        return problem_set(&request->problem, "patch.about is not a sound; edit the patch's file");
    if (!value_parse(id, request->operands, &value, &problem))
        return problem_set(&request->problem, "%s: %.440s", PARAMS[id].name, problem.text);
    if (id == P_PART_PATCH)
        return choose_patch(request, part, value.text);
    if (needs_reload(id))
        return set_by_reload(request, id, request->operands);
    return rig_set(request->instrument->rig, part, id, &value) ||
           problem_set(&request->problem, STUCK_MESSAGE);
}

static bool do_patch(Request *request)
{
    return *request->operands ? choose_patch(request, 0, request->operands)
                              : get_value(request, 0, P_PART_PATCH);
}

static bool do_status(Request *request)
{
    return give(request, status_json(request->instrument));
}

static bool do_reload(Request *request)
{
    bool reloaded = instrument_reload(request->instrument, &request->problem);
    const struct ReportMessage *message;
    for (size_t i = 0; (message = instrument_message(request->instrument, i)); i++)
        say(request, "note", message->text);
    return reloaded;
}

static void panic_job(Rig *rig, void *data)
{
    (void)data;
    engine_panic(rig->engine);
}

static bool do_panic(Request *request)
{
    return run(request, panic_job, NULL);
}

static bool do_monitor(Request *request)
{
    if (*request->operands && strcmp(request->operands, "all") != 0)
        return problem_set(&request->problem, "usage: monitor [all]");
    request->asker->monitor = *request->operands ? MONITOR_ALL : MONITOR_PLAYING;
    return true;
}

static bool do_dump(Request *request)
{
    char key[MAX_REQUEST_BYTES + 16], *text = NULL;
    size_t size;
    Query query;
    snprintf(key, sizeof key, "%s%spart.patch", request->operands, *request->operands ? "/" : "");
    if (!read_key(request, key, &query.part, &query.id) || !run(request, patch_job, &query))
        return false;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return give(request, NULL);
    print_patch(out, &query.patch);
    bool printed = fclose(out) == 0;
    for (char *rest = text; printed && rest && *rest;)
        fprintf(request->asker->out, "data %s\n", strsep(&rest, "\n"));
    free(text);
    return printed || give(request, NULL);
}

/* Unlike the one in the status, this can be turned back into the very same bytes. */
static bool do_path(Request *request)
{
    char *path = config_path(&request->instrument->request);
    char absolute[PATH_MAX] = "", encoded[3 * PATH_MAX] = "", *end = encoded;
    if (path)
        path_absolute(absolute, path);
    free(path);
    for (const unsigned char *at = (const unsigned char *)absolute; *at; at++)
        end += snprintf(end, 4, *at <= ' ' || *at > '~' || *at == '%' ? "%%%02X" : "%c", *at);
    return give(request, strdup(encoded));
}

static const struct Verb {
    const char *name, *usage;
    bool (*act)(Request *request);
    bool needs_operands, takes_operands;
} VERBS[] = {
    {"status", "", do_status, false, false},
    {"get", " KEY", do_get, true, true},
    {"set", " KEY VALUE", do_set, true, true},
    {"patch", " [NAME]", do_patch, false, true},
    {"reload", "", do_reload, false, false},
    {"panic", "", do_panic, false, false},
    {"monitor", " [all]", do_monitor, false, true},
    {"dump", " [PART]", do_dump, false, true},
    {"path", "", do_path, false, false},
};

static bool dispatch(Request *request, char *line)
{
    request->operands = line + strspn(line, BLANKS);
    const char *name = take_word(&request->operands, false);
    Nearest nearest = {.wanted = name};
    for (const struct Verb *verb = VERBS; verb < VERBS + sizeof VERBS / sizeof *VERBS; verb++) {
        nearest_offer(&nearest, verb->name);
        if (strcmp(verb->name, name) != 0)
            continue;
        if (*request->operands ? !verb->takes_operands : verb->needs_operands)
            return problem_set(&request->problem, "usage: %s%s", verb->name, verb->usage);
        return verb->act(request);
    }
    if (nearest.name)
        return problem_set(&request->problem, "unknown command '%s'; did you mean '%s'?", name,
                           nearest.name);
    return problem_set(&request->problem,
                       "unknown command '%.100s'; try status, get, set, patch, reload or panic",
                       name);
}

static bool read_and_dispatch(Request *request, const char *line, size_t size)
{
    char copy[MAX_REQUEST_BYTES + 1];
    size -= size > 0 && line[size - 1] == '\r';
    if (size > MAX_REQUEST_BYTES)
        return problem_set(&request->problem, "a request can have at most %d bytes",
                           MAX_REQUEST_BYTES);
    while (size > 0 && (line[size - 1] == ' ' || line[size - 1] == '\t'))
        size--;
    for (size_t i = 0; i < size; i++)
        if ((unsigned char)line[i] < ' ' && line[i] != '\t')
            return problem_set(&request->problem,
                               "a request is one line of text, and this one "
                               "has a control character at byte %zu",
                               i + 1);
    memcpy(copy, line, size);
    copy[size] = 0;
    bool done = dispatch(request, copy);
    request->operands = NULL;
    return done;
}

bool request_answer(Asker *asker, const char *line, size_t size)
{
    Request request = {.asker = asker, .instrument = asker->instrument};
    bool done = read_and_dispatch(&request, line, size);
    say(&request, done ? "ok" : "error", done ? request.result : request.problem.text);
    free(request.result);
    return done;
}
