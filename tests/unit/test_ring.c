/* The queues between threads, and the hand-over of the engine, with real threads. */
#include <sched.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "daemon/clock.h"
#include "daemon/feed.h"
#include "engine/state.h"

enum { RECORDS = 100000, KEYS = 16 };

static void a_push_is_whole_or_nothing(void **state)
{
    (void)state;
    Ring ring;
    char out[17] = "";
    assert_true(ring_init(&ring, 16));
    assert_true(ring_push(&ring, "abcd", 4, "efghij", 6));
    assert_false(ring_push(&ring, "klmn", 4, "opq", 3));
    assert_false(ring_pop(&ring, out, 11));
    assert_true(ring_pop(&ring, out, 4));
    assert_true(ring_push(&ring, "klmn", 4, "opqrst", 6));
    assert_int_equal(ring_room(&ring), 0);
    assert_true(ring_pop(&ring, out, 16));
    assert_string_equal(out, "efghijklmnopqrst");
    ring_free(&ring);
}

static void *send_records(void *data)
{
    for (uint32_t number = 0; number < RECORDS; number++) {
        uint8_t body[23];
        memset(body, (int)number, sizeof body);
        while (!ring_push(data, &number, sizeof number, body, number % sizeof body))
            sched_yield();
    }
    return NULL;
}

static void records_cross_between_threads_in_order_while_the_counts_wrap(void **state)
{
    (void)state;
    Ring ring;
    pthread_t thread;
    assert_true(ring_init(&ring, 1 << 14));
    ring.written = ring.read = UINT32_MAX - 1000;
    assert_true(thread_start(&thread, "producer", send_records, &ring));
    for (uint32_t expected = 0; expected < RECORDS; expected++) {
        uint32_t number;
        uint8_t body[23];
        while (!ring_pop(&ring, &number, sizeof number))
            sched_yield();
        assert_int_equal(number, expected);
        assert_true(ring_pop(&ring, body, number % sizeof body));
        for (uint32_t i = 0; i < number % sizeof body; i++)
            assert_int_equal(body[i], number & 255);
    }
    pthread_join(thread, NULL);
    ring_free(&ring);
}

static void *send_numbered(void *data)
{
    for (uint64_t number = 1; number <= RECORDS; number++)
        inlet_push(data, (Label){.time_us = number}, "abc", 3);
    while (!inlet_push(data, (Label){.kind = PACKET_RESET, .time_us = RECORDS + 1}, NULL, 0))
        sched_yield();
    return NULL;
}

static void every_gap_in_an_inlet_is_marked_where_it_is(void **state)
{
    (void)state;
    Inlet inlet = {0};
    pthread_t thread;
    assert_true(ring_init(&inlet.ring, 512));
    assert_true(thread_start(&thread, "producer", send_numbered, &inlet));
    while (!inlet.overruns)
        sched_yield();
    Packet packet = {0};
    uint64_t last = 0;
    uint32_t marks = 0;
    for (bool marked = false; packet.label.kind != PACKET_RESET;) {
        while (!inlet_pop(&inlet, &packet))
            sched_yield();
        if (packet.label.kind != PACKET_LOST) {
            assert_true(marked ? packet.label.time_us > last : packet.label.time_us == last + 1);
            last = packet.label.time_us;
        }
        marked = packet.label.kind == PACKET_LOST;
        marks += marked;
    }
    pthread_join(thread, NULL);
    assert_int_equal(marks, inlet.overruns);
    ring_free(&inlet.ring);
}

static void a_long_message_goes_in_pieces(void **state)
{
    (void)state;
    Inlet inlet = {0};
    Packet packet;
    uint8_t message[PACKET_BYTES + 9] = {[PACKET_BYTES] = 7};
    assert_true(ring_init(&inlet.ring, 1024));
    assert_true(inlet_push(&inlet, (Label){0}, message, sizeof message));
    assert_true(inlet_pop(&inlet, &packet) && packet.label.size == PACKET_BYTES);
    assert_true(inlet_pop(&inlet, &packet) && packet.label.size == 9 && packet.bytes[0] == 7);
    assert_false(inlet_pop(&inlet, &packet));
    ring_free(&inlet.ring);
}

/* The starts lie either side of where a count of 32 bits, of microseconds or frames, would wrap. */
static void an_event_plays_one_period_after_its_stamp(void **state)
{
    (void)state;
    const uint64_t starts[] = {50000, (1ull << 32) + 100, (1ull << 32) * 1000000 / 48000 + 100};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        uint64_t start = starts[i];
        Cycle cycle = {.start_us = start, .length_us = 10000, .frames = 480};
        assert_int_equal(cycle_frame(&cycle, start - 7490), 120);
        assert_int_equal(cycle_frame(&cycle, start - 1), 479);
        assert_int_equal(cycle_frame(&cycle, start + 5000), 480);   /* the next cycle's */
        assert_int_equal(cycle_frame(&cycle, start - 30000), 0);    /* late */
        assert_int_equal(cycle_frame(&cycle, start + 60000000), 0); /* absurd */
        assert_int_equal(cycle_frame(&cycle, 0), 0);
    }
    assert_int_equal(cycle_frame(&(Cycle){.frames = 480}, 1234), 0);
}

typedef struct {
    Settings *settings;
    Rig *rig;
    _Atomic bool done;
} Bench;

static int set_up(void **state)
{
    Bench *bench = *state = test_calloc(1, sizeof *bench);
    bench->settings = settings_create();
    bench->rig = rig_create(bench->settings, NULL);
    return !bench->rig;
}

static int tear_down(void **state)
{
    Bench *bench = *state;
    rig_destroy(bench->rig);
    settings_destroy(bench->settings);
    test_free(bench);
    return 0;
}

static int keys_held(Rig *rig)
{
    EngineStats stats;
    feed_catch_up(rig);
    engine_stats(rig->engine, &stats);
    return stats.keys;
}

static void press(Inlet *inlet, int source, int key, int velocity, uint32_t arrived_ms)
{
    inlet_push(inlet, (Label){.source = source, .arrived_ms = arrived_ms},
               (uint8_t[]){0x90, key, velocity}, 3);
}

static void an_overrun_that_swallows_note_offs_hangs_no_note(void **state)
{
    Rig *rig = ((Bench *)*state)->rig;
    rig->live = true;
    press(&rig->backlog, 0, 100, 100, 0);
    for (int key = 0; key < KEYS; key++)
        press(&rig->alsa, JACK_SOURCES + key, 40 + key, 100, 0);
    assert_int_equal(keys_held(rig), KEYS + 1);
    while (inlet_push(&rig->alsa, (Label){.source = JACK_SOURCES}, (uint8_t[]){0xb0, 1, 5}, 3))
        continue;
    for (int key = 0; key < KEYS; key++)
        press(&rig->alsa, JACK_SOURCES + key, 40 + key, 0, 0);
    assert_int_equal(keys_held(rig), 1);
    assert_int_equal(rig_overruns(rig), 1);
}

static void notes_that_nobody_could_hear_are_not_played_later_but_knobs_are(void **state)
{
    Rig *rig = ((Bench *)*state)->rig;
    Value volume;
    press(&rig->alsa, JACK_SOURCES, 60, 100, 0);
    inlet_push(&rig->alsa, (Label){.source = JACK_SOURCES}, (uint8_t[]){0xb0, 7, 0}, 3);
    assert_int_equal(keys_held(rig), 0);
    engine_get(rig->engine, 0, P_PART_VOLUME, &volume);
    assert_true(volume.number == 0);

    rig->live = rig->has_coarse_clock = true;
    press(&rig->alsa, JACK_SOURCES, 61, 100, clock_coarse_ms() - 10000);
    press(&rig->alsa, JACK_SOURCES, 62, 100, clock_coarse_ms() + 60000);
    assert_int_equal(keys_held(rig), 1);
}

enum { WRAP_FRAMES = 24000, WRAP_PERIOD = 1000 };

/* A keyboard that sends active sensing, holds a key and then falls silent. */
static void play_from(const Settings *settings, uint64_t first_frame, float *left)
{
    float right[WRAP_PERIOD];
    Rig *rig = rig_create(settings, NULL);
    rig->engine->now = first_frame;
    for (int done = 0; done < WRAP_FRAMES; done += WRAP_PERIOD) {
        Feed feed = {.rig = rig, .left = left + done, .right = right};
        if (!done)
            feed_midi(&feed, 7, 0, (const uint8_t *)"\xfe\x90\x45\x64", 4);
        feed_finish(&feed, WRAP_PERIOD);
    }
    assert_int_equal(keys_held(rig), 0);
    rig_destroy(rig);
}

/* JACK's own count wraps there, after 24.9 hours at 48 kHz. */
static void a_note_sounds_the_same_across_frame_2_to_the_32(void **state)
{
    float *early = test_calloc(2 * WRAP_FRAMES, sizeof *early), *late = early + WRAP_FRAMES;
    play_from(((Bench *)*state)->settings, 0, early);
    play_from(((Bench *)*state)->settings, (1ull << 32) - 4800, late);
    assert_true(late[4799] != 0 && late[4801] != 0);
    assert_memory_equal(early, late, WRAP_FRAMES * sizeof *early);
    test_free(early);
}

/* A server that comes and goes, and takes no notice of what the main thread is doing. */
static void *call_back(void *data)
{
    Bench *bench = data;
    float left[8], right[8];
    for (unsigned cycle = 0; !bench->done; cycle++) {
        bench->rig->live = cycle % 64 < 48;
        pulse_beat(&bench->rig->pulse);
        if (rig_enter(bench->rig)) {
            engine_process(bench->rig->engine, NULL, 0, left, right, 8);
            rig_leave(bench->rig);
        }
        pulse_beat(&bench->rig->pulse);
        clock_sleep_us(20);
    }
    return NULL;
}

typedef struct {
    int runs;
    Value cutoff;
} Look;

static void look_job(Rig *rig, void *data)
{
    Look *look = data;
    look->runs++;
    engine_get(rig->engine, 0, P_FILTER_CUTOFF, &look->cutoff);
}

static void each_job_runs_once_and_after_the_sets_before_it_whoever_runs_it(void **state)
{
    Bench *bench = *state;
    pthread_t thread;
    Look look = {0};
    assert_true(thread_start(&thread, "audio", call_back, bench));
    for (int turn = 1; turn <= 300; turn++) {
        for (int i = turn % 50 ? 1 : 1000; i >= 0; i--)
            assert_true(rig_set(bench->rig, 0, P_FILTER_CUTOFF, &(Value){100 + turn + i}));
        assert_true(rig_run(bench->rig, look_job, &look));
        assert_int_equal(look.runs, turn);
        assert_int_equal(look.cutoff.number, 100 + turn);
        clock_sleep_us(50);
    }
    bench->done = true;
    pthread_join(thread, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_push_is_whole_or_nothing),
        cmocka_unit_test(records_cross_between_threads_in_order_while_the_counts_wrap),
        cmocka_unit_test(every_gap_in_an_inlet_is_marked_where_it_is),
        cmocka_unit_test(a_long_message_goes_in_pieces),
        cmocka_unit_test(an_event_plays_one_period_after_its_stamp),
        cmocka_unit_test_setup_teardown(a_note_sounds_the_same_across_frame_2_to_the_32, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(an_overrun_that_swallows_note_offs_hangs_no_note, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(
            notes_that_nobody_could_hear_are_not_played_later_but_knobs_are, set_up, tear_down),
        cmocka_unit_test_setup_teardown(
            each_job_runs_once_and_after_the_sets_before_it_whoever_runs_it, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
