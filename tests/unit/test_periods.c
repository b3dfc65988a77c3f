/* The sound does not depend on how time is cut up, nor on how much of it has passed. */
#include "stage.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "dice.h"

enum { EVENTS = 900, FRAMES = 120000 };

typedef struct {
    Event events[EVENTS];
    uint8_t bytes[EVENTS][3];
    float sound[2][2][FRAMES];
} Piece;

static void furnish(Settings *settings)
{
    float *sound = settings->patches[0].value;
    sound[P_OSC1_WAVE] = WAVE_SAW;
    sound[P_OSC1_PHASE] = PHASE_FREE;
    sound[P_FILTER_TYPE] = FILTER_LADDER;
    sound[P_ARP_MODE] = ARP_RANDOM;
    sound[P_ARP_BEATS] = 0.0625f;
    sound[P_LFO1_BEATS] = 1;
    sound[P_LFO2_MODE] = LFO_SHARED;
    sound[P_CHORUS_MIX] = sound[P_DELAY_LEVEL] = sound[P_REVERB_LEVEL] = 0.3f;
    add_route(&settings->patches[0], SOURCE_LFO1, P_FILTER_CUTOFF, 1200);
    add_route(&settings->patches[0], SOURCE_LFO2, P_AMP_PAN, 0.5f);
    add_part(settings, "lead")->channels = 2;
    settings->patches[1].value[P_VOICE_MODE] = MODE_LEGATO;
    settings->patches[1].value[P_VOICE_GLIDE] = 0.05f;
    *add_program(settings, 0, "", 0) = settings->patches[0];
    add_program(settings, 1, "b", 7)->value[P_ARP_MODE] = ARP_BOTH;
    add_map(settings, CONTROL_CC, 20, P_FILTER_CUTOFF);
    add_map(settings, CONTROL_CC, 21, P_CLOCK_TEMPO);
    settings->voices = 3;
}

/* Two bursts of playing. The first ends by active sensing and All Sound Off, in true silence. */
static void compose(Piece *piece)
{
    const uint8_t kinds[][2] = {{0x90, 0}, {0x90, 0},  {0x80, 0},  {0x80, 0},  {0xb0, 1},
                                {0xb0, 7}, {0xb0, 20}, {0xb0, 21}, {0xb0, 64}, {0xb0, 74},
                                {0xe0, 0}, {0xf8, 0},  {0xf8, 0}};
    uint64_t dice = 1;
    uint32_t frame = 0;
    for (int i = 0; i < EVENTS; i++) {
        const uint8_t *kind = kinds[roll(&dice, sizeof kinds / sizeof *kinds)];
        uint8_t *bytes = piece->bytes[i];
        bytes[0] = kind[0] == 0xf8 ? 0xf8 : kind[0] | roll(&dice, 2);
        bytes[1] = kind[1] ? kind[1] : 60 + roll(&dice, 8);
        bytes[2] = roll(&dice, 128);
        if (i % 100 == 50)
            memcpy(bytes, (uint8_t[]){0xc0, i / 100 % 2, 0xfe}, 3);
        if (i == 400 || i == 401)
            memcpy(bytes, (uint8_t[]){0xb0 + i % 2, 120, 0}, 3);
        frame += i == 400 ? 17000 : i == 402 ? 20011 : roll(&dice, 150);
        piece->events[i] =
            (Event){.frame = frame, .size = bytes[0] == 0xf8 ? 1 : 3, .bytes = bytes};
        if (i % 200 == 199)
            piece->events[i] = (Event){.frame = frame, .kind = EVENT_TEMPO, .tempo = {i, 1.7}};
    }
}

static void perform(Stage *s, Piece *piece, uint32_t period, float sound[2][FRAMES])
{
    start_over(s);
    Event events[EVENTS];
    int next = 0;
    for (uint32_t start = 0; start < FRAMES; start += period) {
        uint32_t frames = FRAMES - start < period ? FRAMES - start : period;
        size_t count = 0;
        for (; next < EVENTS && piece->events[next].frame < start + frames; next++) {
            events[count] = piece->events[next];
            events[count++].frame -= start;
        }
        engine_process(engine_of(s), events, count, sound[0] + start, sound[1] + start, frames);
    }
}

static void the_output_is_the_same_at_any_period(void **state)
{
    Stage *s = *state;
    Piece *piece = test_malloc(sizeof *piece);
    furnish(s->settings);
    compose(piece);
    perform(s, piece, 1, piece->sound[0]);
    EngineStats counts = stats(s);
    assert_true(counts.peak > 0.05);
    assert_true(counts.steals > 0 && counts.patch_changes > 0);
    const uint32_t periods[] = {37, 256, 8192};
    for (int i = 0; i < 3; i++) {
        perform(s, piece, periods[i], piece->sound[1]);
        assert_true(memcmp((const void *)piece->sound[0], (const void *)piece->sound[1],
                           sizeof piece->sound[0]) == 0);
    }
    test_free(piece);
}

static void timers_run_across_the_end_of_32_bits(void **state)
{
    Stage *s = *state;
    enum { CHUNK = 4096 };
    float silence[CHUNK];
    sound_of(s)[P_ARP_MODE] = ARP_UP;
    Engine *engine = engine_of(s);
    for (uint32_t i = 0; i < (1ull << 32) / CHUNK - 2; i++)
        engine_process(engine, NULL, 0, silence, silence, CHUNK);
    send_hex(s, "fe");
    on(s, 60);
    on(s, 67);
    run(s, 0.5);
    assert_near(pitch_between(s, 0.01, 0.06), 60, 0.001);
    assert_near(pitch_between(s, 0.135, 0.185), 67, 0.001);
    assert_near(pitch_between(s, 0.26, 0.31), 60, 0.001);
    assert_int_equal(stats(s).notes, 3);
    assert_true(engine_is_silent(engine));
}

static void an_event_past_the_end_acts_at_the_end(void **state)
{
    Stage *s = *state;
    float left[64], right[64];
    Event late = {.frame = 1000, .size = 3, .bytes = (const uint8_t[]){0x90, 60, 127}};
    engine_process(engine_of(s), &late, 1, left, right, 64);
    assert_true(left[63] == 0);
    assert_hears(s, "60");
}

static void denormals_are_flushed_inside_and_left_alone_outside(void **state)
{
    Stage *s = *state;
    set(s, P_AUDIO_VOLUME, FLT_MIN);
    on(s, 60);
    run(s, 0.01);
#if defined(__x86_64__) || defined(__aarch64__)
    assert_true(peak(s) == 0);
#endif
    volatile float tiny = FLT_MIN;
    tiny /= 4;
    assert_true(tiny * 4 == FLT_MIN);
}

static void the_peak_is_reported_once(void **state)
{
    Stage *s = *state;
    on(s, 60);
    run(s, 0.1);
    assert_near(stats(s).peak, peak(s), 1e-4);
    assert_near(stats(s).peak, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(the_output_is_the_same_at_any_period),
        STAGE_TEST(timers_run_across_the_end_of_32_bits),
        STAGE_TEST(an_event_past_the_end_acts_at_the_end),
        STAGE_TEST(denormals_are_flushed_inside_and_left_alone_outside),
        STAGE_TEST(the_peak_is_reported_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
