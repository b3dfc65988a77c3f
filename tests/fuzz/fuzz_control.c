/* Any bytes as requests: an OSC packet if they start like one, else lines for the control socket.
 * Every reply is clean text that ends in "ok" or "error", and the sound stays finite. The requests
 * count as coming from the network, so that they can name no file on the machine that fuzzes. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "config/escape.h"
#include "daemon/clock.h"
#include "daemon/osc.h"
#include "daemon/request.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

enum { FRAMES = 64, MOST_REQUESTS = 32 };

static const char CONFIG[] = "[engine]\nvoices = 4\n[programs]\n1 = init\n"
                             "[part keys]\npatch = init\n[part left hand]\npatch = init\n";

static Instrument *start(void)
{
    static char path[32];
    FILE *file = tmpfile();
    assert(file);
    fputs(CONFIG, file);
    fflush(file);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(file));
    Instrument *instrument =
        instrument_create(&(InstrumentOptions){.name = "fuzz", .request.path = path});
    assert(instrument);
    watch_destroy(instrument->watch); /* the file has no folder */
    instrument->watch = NULL;
    return instrument;
}

static void check_reply(char *reply, bool done)
{
    for (char *rest = reply; *rest;) {
        char *line = strsep(&rest, "\n"), *escaped = escape_text(line);
        assert(rest && strcmp(line, escaped) == 0);
        free(escaped);
        const char *word = strsep(&line, " ");
        if (*rest)
            assert(strcmp(word, "note") == 0 || strcmp(word, "data") == 0);
        else
            assert(strcmp(word, done ? "ok" : "error") == 0);
    }
}

static void ask(Instrument *instrument, const char *line, size_t size)
{
    char *reply;
    size_t reply_size;
    Asker asker = {instrument, open_memstream(&reply, &reply_size), true, MONITOR_OFF};
    bool done = request_answer(&asker, line, size);
    fclose(asker.out);
    assert(reply_size > 0);
    check_reply(reply, done);
    free(reply);
}

static void check_packet(void *data, const void *packet, size_t size)
{
    (void)data;
    assert(size % 4 == 0 && (strcmp(packet, "/reply") == 0 || strcmp(packet, "/error") == 0));
}

static void play(Engine *engine)
{
    static const uint8_t NOTE[] = {0x90, 60, 100};
    float left[FRAMES], right[FRAMES];
    engine_process(engine, &(Event){.size = sizeof NOTE, .bytes = NOTE}, 1, left, right, FRAMES);
    for (int i = 0; i < FRAMES; i++)
        assert(isfinite(left[i]) && isfinite(right[i]));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static Instrument *instrument; /* making one for each input would take most of the time */
    if (!instrument)
        instrument = start();
    if (size > 0 && (bytes[0] == '/' || bytes[0] == '#')) {
        uint8_t *packet = memcpy(malloc(size), bytes, size);
        osc_take(&(Osc){.instrument = instrument, .complained_ms = clock_ms()}, packet, size,
                 check_packet, NULL);
        free(packet);
    } else {
        const char *line = (const char *)bytes, *end = line + size;
        for (int count = 0; line < end && count < MOST_REQUESTS; count++) {
            const char *newline = memchr(line, '\n', end - line);
            ask(instrument, line, (newline ? newline : end) - line);
            line = newline ? newline + 1 : end;
        }
    }
    rig_run(instrument->rig, NULL, NULL);
    play(instrument->rig->engine);
    return 0;
}
