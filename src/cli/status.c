/* ogee status: shows what the daemon is doing, and why it may be silent. */
#include <cJSON.h>
#include <math.h>
#include <string.h>

#include "cli/remote.h"

static const cJSON *field(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

static const char *text(const cJSON *object, const char *key, const char *otherwise)
{
    const char *value = cJSON_GetStringValue(field(object, key));
    return value && *value ? value : otherwise;
}

/* NAN if it is not known. */
static double number(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(field(object, key));
}

static bool is_set(const cJSON *object, const char *key)
{
    return cJSON_IsTrue(field(object, key));
}

static void heading(const char *name)
{
    printf("%-10s ", name);
}

static void print_server(const cJSON *root)
{
    const cJSON *server = field(root, "server");
    heading("server");
    fputs(text(server, "state", "unknown"), stdout);
    if (isnan(number(server, "rate"))) {
        putchar('\n');
        return;
    }
    printf(", %.0f Hz, period %.0f, %s\n", number(server, "rate"), number(server, "period"),
           is_set(server, "realtime") ? "real-time" : "no real-time priority");
    heading("load");
    printf("%.1f %% DSP, %.0f xruns", number(server, "dsp_load"), number(server, "xruns"));
    if (!isnan(number(root, "longest_callback_us")))
        printf(", longest callback %.0f us", number(root, "longest_callback_us"));
    putchar('\n');
}

static void print_links(const cJSON *root, const char *kind, const char *title, bool always)
{
    int count = 0;
    const cJSON *link;
    cJSON_ArrayForEach(link, field(root, "links"))
    {
        if (strcmp(text(link, "kind", ""), kind) != 0)
            continue;
        bool inward = strcmp(kind, "midi") == 0;
        heading(count++ ? "" : title);
        printf("%s -> %s%s%s\n", text(link, inward ? "peer" : "port", ""),
               text(link, inward ? "port" : "peer", ""),
               strcmp(text(link, "via", ""), "alsa") == 0 ? " (ALSA)" : "",
               is_set(link, "by_hand") ? " (by hand)" : "");
    }
    if (!count && always) {
        heading(title);
        puts("none");
    }
}

static void print_midi(const cJSON *root)
{
    const cJSON *last = field(root, "last_midi");
    if (!is_set(root, "sequencer")) {
        heading("");
        puts("(no ALSA sequencer)");
    }
    print_links(root, "feedback", "feedback", false);
    heading("last MIDI");
    fputs(text(last, "text", "none yet"), stdout);
    if (*text(last, "device", ""))
        printf(", from %s", text(last, "device", ""));
    if (!isnan(number(last, "seconds_ago")))
        printf(", %.1f s ago", number(last, "seconds_ago"));
    putchar('\n');
}

static void print_sound(const cJSON *root)
{
    static const char *const FAULTS[][2] = {{"overruns", "input overruns"},
                                            {"malformed", "malformed messages"},
                                            {"non_finite", "non-finite blocks"}};
    const cJSON *part, *parts = field(root, "parts"), *counts = field(root, "counts");
    cJSON_ArrayForEach(part, parts)
    {
        const char *name = text(part, "name", "");
        heading(part == parts->child ? "patch" : "");
        printf("%s%s%s\n", name, *name ? ": " : "", text(part, "patch", ""));
    }
    heading("voices");
    printf("%.0f of %.0f, %.0f keys held; %.0f notes played, %.0f stolen\n", number(root, "voices"),
           number(root, "max_voices"), number(root, "keys"), number(counts, "notes"),
           number(counts, "steals"));
    heading("peak");
    if (number(root, "peak") > 0)
        printf("%.1f dB since the last status\n", 20 * log10(number(root, "peak")));
    else
        puts("silence since the last status");
    for (size_t i = 0; i < sizeof FAULTS / sizeof *FAULTS; i++) {
        if (number(counts, FAULTS[i][0]) > 0) {
            heading("dropped");
            printf("%.0f %s\n", number(counts, FAULTS[i][0]), FAULTS[i][1]);
        }
    }
}

static void print_list(const cJSON *list, const char *title, const char *color)
{
    bool colored = cli_use_color(stdout);
    const cJSON *item;
    cJSON_ArrayForEach(item, list)
    {
        heading(title);
        printf("%s%s%s\n", colored ? color : "", cJSON_IsString(item) ? item->valuestring : "",
               colored ? "\033[0m" : "");
    }
}

static void print_status(const cJSON *root)
{
    const cJSON *config = field(root, "config");
    heading("instance");
    printf("%s, version %s, process %.0f, kernel %s\n", text(root, "name", ""),
           text(root, "version", ""), number(root, "pid"), text(root, "kernel", ""));
    print_server(root);
    print_links(root, "audio", "outputs", true);
    print_links(root, "midi", "keyboards", true);
    print_midi(root);
    print_sound(root);
    if (*text(root, "osc", "")) {
        heading("OSC");
        puts(text(root, "osc", ""));
    }
    heading("config");
    printf("%s%s\n", text(config, "path", "built-in"),
           is_set(config, "fallback") ? " (not loaded: playing the built-in sound)" : "");
    print_list(field(config, "errors"), "", "\033[31m");
    print_list(field(config, "warnings"), "", "\033[33m");
    print_list(field(root, "hints"), "hint", "\033[33m");
}

static int run(const Arguments *arguments)
{
    if (arguments_has(arguments, "json"))
        return remote_command(arguments, "status");
    Remote remote;
    const char *json = remote_open(&remote, arguments) ? remote_ask(&remote, "status") : NULL;
    cJSON *root = json ? cJSON_Parse(json) : NULL;
    int status = root ? EXIT_DONE : json ? cli_fail("cannot read the daemon's reply") : EXIT_FAILED;
    if (root)
        print_status(root);
    cJSON_Delete(root);
    remote_close(&remote);
    return status;
}

const Command status_command = {
    .name = "status",
    .operands = "",
    .summary = "Show the server, links, keyboards and errors: why it may be silent",
    .examples = "ogee status\n"
                "ogee status --json | jq .server.xruns\n",
    .options = (const Option[]){{"json", 0, NULL, "print one JSON object"}, OPTION_NAME, {0}},
    .run = run,
};
