/* Any bytes as MIDI from two keyboards: the sound stays finite and within full scale, and a panic
 * always ends in silence. The input is a run of packets: one byte for the source, the wait before
 * it and its size, and then its bytes. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "config/config.h"
#include "engine/engine.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

enum { RATE = 8000, MOST_FRAMES = 128 };

static const char CONFIG[] = "[engine]\nvoices = 6\n"
                             "[midi]\nhalf_pedal = on\n"
                             "[part keys]\npatch = init\n"
                             "[part bass]\npatch = init\nchannel = 2\n"
                             "[map a]\nsource = cc 20\ntarget = bass/voice.mode\n"
                             "[map b]\nsource = cc 21\ntarget = keys/arp.mode\n"
                             "[map c]\nsource = cc14 2\ntarget = filter.cutoff\ntakeover = pickup\n"
                             "[map d]\nsource = nrpn 1\ntarget = filter.resonance\nfeedback = on\n"
                             "[map e]\nsource = cc 22\ntarget = osc1.pitch\nencoder = twos\n";

static void play(Engine *engine, const Event *event, uint32_t frames)
{
    float left[MOST_FRAMES], right[MOST_FRAMES];
    engine_process(engine, event, event != NULL, left, right, frames);
    for (uint32_t i = 0; i < frames; i++)
        assert(fabsf(left[i]) <= 1 && fabsf(right[i]) <= 1);
    for (Feedback feedback; engine_take_feedback(engine, &feedback);)
        assert(feedback.size <= 3);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Report report = {0};
    Settings *settings = config_parse("fuzz.ini", CONFIG, strlen(CONFIG), &report);
    report_print(&report, stderr);
    report_clear(&report);
    assert(settings);
    Engine *engine = engine_create(settings, RATE, NULL);

    for (const uint8_t *end = bytes + size; bytes < end;) {
        uint8_t head = *bytes++;
        uint32_t frames = (head >> 4 & 7) * 13, count = head & 15;
        Event event = {.frame = frames / 2, .source = head >> 7, .bytes = bytes};
        event.kind = count ? EVENT_MIDI : EVENT_RESET;
        event.size = count < end - bytes ? count : end - bytes;
        bytes += event.size;
        play(engine, &event, frames);
    }
    engine_panic(engine);
    play(engine, NULL, MOST_FRAMES);
    play(engine, NULL, MOST_FRAMES);
    EngineStats stats;
    engine_stats(engine, &stats);
    assert(engine_is_silent(engine) && !stats.keys && !stats.voices && !stats.non_finite);
    engine_destroy(engine);
    settings_destroy(settings);
    return 0;
}
