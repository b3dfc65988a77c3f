/* The arpeggiator, and the clocks that it follows. */
#include "stage.h"

#include <stdio.h>

/* At 120 bpm a step lasts 125 ms, of which the note takes half. */
static const double STEP = 0.125;

static void arpeggiate(Stage *s, ArpMode mode)
{
    sound_of(s)[P_ARP_MODE] = mode;
    sound_of(s)[P_AMP_ENV_ATTACK] = 0;
    sound_of(s)[P_OSC1_PHASE] = 0.25f;
}

/* Plays the next steps, and checks their notes; 0 is a rest. */
static void expect_steps(Stage *s, int count, const char *expected)
{
    char text[100] = "";
    int length = 0;
    for (int i = 0; i < count; i++) {
        run(s, STEP);
        double heard = pitch_between(s, 0.03, 0.06);
        length += snprintf(text + length, sizeof text - length, i ? " %.0f" : "%.0f",
                           isnan(heard) ? 0 : heard);
    }
    assert_string_equal(text, expected);
}

/* The times at which notes were played in the recording; returns how many. */
static int onsets(const Stage *s, double *seconds, int most)
{
    int count = 0, quiet = 10;
    for (int i = 0; i < s->frames && count < most; i++) {
        if (s->left[i] != 0 && quiet >= 10)
            seconds[count++] = (double)(i - ENGINE_LATENCY_FRAMES) / s->rate;
        quiet = s->left[i] == 0 ? quiet + 1 : 0;
    }
    return count;
}

/* Checks that the recording holds evenly spaced notes, from `first` to its end. */
static void expect_pulse(Stage *s, double first, double interval, double within)
{
    double seconds[64];
    int count = onsets(s, seconds, 64);
    assert_int_equal(count, (int)ceil(((double)s->frames / s->rate - first) / interval - 0.01));
    for (int i = 0; i < count; i++)
        assert_near(seconds[i], first + i * interval, within);
}

static void each_mode_plays_its_order(void **state)
{
    Stage *s = *state;
    const char *const orders[] = {[ARP_UP] = "60 64 67 72 76 79 60 64",
                                  [ARP_DOWN] = "79 76 72 67 64 60 79 76",
                                  [ARP_BOTH] = "60 64 67 72 76 79 76 72",
                                  [ARP_PLAYED] = "64 60 67 76 72 79 64 60"};
    sound_of(s)[P_ARP_OCTAVES] = 2;
    for (ArpMode mode = ARP_UP; mode <= ARP_PLAYED; mode++) {
        set(s, P_ARP_MODE, mode);
        on(s, 64);
        on(s, 60);
        on(s, 67);
        expect_steps(s, 8, orders[mode]);
        cc(s, 123, 0);
        assert_hears(s, "");
        assert_true(engine_is_silent(s->engine));
    }
}

static void the_pattern_follows_the_keys_as_they_change(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_BOTH);
    on(s, 60);
    expect_steps(s, 2, "60 60");
    on(s, 67);
    on(s, 72);
    expect_steps(s, 4, "67 72 67 60");
    off(s, 67);
    expect_steps(s, 3, "72 60 72");
}

static void random_plays_every_held_note_and_no_other(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_RANDOM);
    sound_of(s)[P_ARP_OCTAVES] = 2;
    on(s, 60);
    on(s, 64);
    int counts[128] = {0};
    for (int i = 0; i < 40; i++) {
        run(s, STEP);
        counts[lround(pitch_between(s, 0.01, 0.06)) & 127]++;
    }
    assert_int_equal(counts[60] + counts[64] + counts[72] + counts[76], 40);
    assert_true(counts[60] > 2 && counts[64] > 2 && counts[72] > 2 && counts[76] > 2);
}

static void steps_start_with_the_key_and_keep_time_to_the_frame(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    run(s, 0.0371);
    on(s, 60);
    run(s, 2);
    expect_pulse(s, 0, STEP, 1e-6);
    set(s, P_CLOCK_TEMPO, 150);
    run(s, 1);
    expect_pulse(s, 0, 0.1, 1e-6);
    set(s, P_ARP_BEATS, 0);
    set(s, P_ARP_RATE, 5);
    run(s, 1);
    expect_pulse(s, 0, 0.2, 1e-6);
    s->rate = 96000;
    assert_true(engine_set_rate(s->engine, s->rate));
    run(s, 1);
    expect_pulse(s, 0, 0.2, 1e-6);
}

static void the_gate_sets_the_length_and_no_pedal_stretches_it(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    sound_of(s)[P_ARP_GATE] = 0.2f;
    sound_of(s)[P_AMP_ENV_RELEASE] = 0;
    cc(s, 64, 127);
    on(s, 60);
    off(s, 60);
    run(s, STEP);
    run(s, STEP);
    int last = s->frames - 1;
    while (last > 0 && s->left[last] == 0)
        last--;
    assert_near(last - ENGINE_LATENCY_FRAMES, 0.2 * STEP * s->rate, 1);
    cc(s, 64, 0);
    expect_steps(s, 1, "0");
}

static void a_full_gate_ties_a_legato_line(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    sound_of(s)[P_ARP_GATE] = 1;
    sound_of(s)[P_VOICE_MODE] = MODE_LEGATO;
    sound_of(s)[P_VOICE_PRIORITY] = PRIORITY_LOW;
    sound_of(s)[P_AMP_ENV_DECAY] = 0.05f;
    sound_of(s)[P_AMP_ENV_SUSTAIN] = 0.25f;
    on(s, 72);
    on(s, 79);
    run(s, STEP);
    double attack = peak(s);
    expect_steps(s, 3, "79 72 79");
    assert_near(peak(s) / attack, 0.25, 0.02);
}

static void a_latch_keeps_a_chord_until_the_next(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    sound_of(s)[P_ARP_LATCH] = 1;
    on(s, 60);
    on(s, 64);
    off(s, 60);
    off(s, 64);
    cc(s, 123, 0);
    expect_steps(s, 3, "60 64 60");
    on(s, 55);
    on(s, 72);
    off(s, 72);
    on(s, 76);
    off(s, 76);
    off(s, 55);
    expect_steps(s, 4, "55 72 76 55");
    set(s, P_ARP_LATCH, 0);
    expect_steps(s, 1, "0");
    assert_int_equal(stats(s).keys, 0);
    on(s, 60);
    set(s, P_ARP_LATCH, 1);
    off(s, 60);
    expect_steps(s, 2, "60 60");
    unplug(s);
    expect_steps(s, 1, "0");
}

static void a_latch_does_not_hold_another_layer(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    sound_of(s)[P_ARP_LATCH] = 1;
    add_part(s->settings, "pad")->transpose = -12;
    on(s, 72);
    off(s, 72);
    expect_steps(s, 2, "72 72");
}

static void switching_the_arpeggiator_hands_over_a_held_chord(void **state)
{
    Stage *s = *state;
    on(s, 60);
    on(s, 67);
    run(s, 0.05);
    set(s, P_ARP_MODE, ARP_UP);
    expect_steps(s, 3, "60 67 60");
    set(s, P_ARP_MODE, ARP_OFF);
    assert_hears(s, "60 67");
}

static void a_program_change_carries_the_pattern_on_or_ends_it(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    add_program(s->settings, 1, "arp", 12)->value[P_ARP_MODE] = ARP_UP;
    add_program(s->settings, 2, "pad", 0);
    on(s, 60);
    on(s, 67);
    expect_steps(s, 1, "60");
    program(s, 1);
    expect_steps(s, 2, "79 72");
    program(s, 2);
    assert_hears(s, "");
}

static void transport(Stage *s, double beats, double bpm)
{
    send_event(s, (Event){.kind = EVENT_TEMPO, .tempo = {beats, bpm / 60}});
}

static void steps_fall_on_the_transports_grid(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    transport(s, 16.125, 60);
    on(s, 60);
    run(s, 1.1);
    expect_pulse(s, 0.125, 0.25, 1e-6);
    run(s, 0.2);
    cc(s, 120, 0);
    run(s, 0.02);
    transport(s, 4, 150);
    on(s, 60);
    run(s, 1);
    expect_pulse(s, 0, 0.1, 1e-6);
    off(s, 60);
    transport(s, 0, 0);
    run(s, 0.03);
    on(s, 60);
    run(s, 1);
    expect_pulse(s, 0, STEP, 1e-6);
}

static void a_transport_that_wobbles_back_repeats_no_step(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    transport(s, 0, 120);
    on(s, 60);
    run(s, STEP + 0.0002);
    transport(s, 0.2495, 120);
    run(s, 0.01);
    assert_int_equal(stats(s).notes, 2);
    transport(s, 0, 120);
    run(s, 0.01);
    assert_int_equal(stats(s).notes, 3);
}

/* Sends MIDI clock for this many beats, each tick up to `jitter` seconds late or early. */
static void tick(Stage *s, double beats, double bpm, double jitter)
{
    s->frames = 0;
    for (int i = 1; i <= beats * 24; i++) {
        send_hex(s, "f8");
        run_on(s, i * 2.5 / bpm + (i < beats * 24 ? jitter * sin(i * i) : 0) -
                      (double)s->frames / s->rate);
    }
}

/* How far the recording's notes stray from an even pulse; the first may have been cut in two. */
static double unevenness(Stage *s, double interval)
{
    double seconds[64], early = INFINITY, late = -INFINITY;
    int count = onsets(s, seconds, 64);
    assert_true(count > 8);
    for (int i = 1; i < count; i++) {
        early = fmin(early, seconds[i] - i * interval);
        late = fmax(late, seconds[i] - i * interval);
    }
    return (late - early) / 2;
}

static void midi_clock_is_smoothed_and_followed_through_a_change(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    tick(s, 4, 100, 0.002);
    on(s, 60);
    tick(s, 8, 100, 0.002);
    double stray = unevenness(s, 0.15);
    print_message("ticks within 2 ms give steps within %.2f ms\n", 1000 * stray);
    assert_true(stray < 0.001);
    tick(s, 4, 140, 0);
    tick(s, 4, 140, 0);
    assert_true(unevenness(s, 15.0 / 140) < 0.0005);
}

static void start_and_song_position_set_the_grid(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    sound_of(s)[P_ARP_BEATS] = 1;
    tick(s, 2.5, 100, 0);
    send_hex(s, "fa");
    tick(s, 0.5, 100, 0);
    on(s, 60);
    tick(s, 2.25, 100, 0);
    expect_pulse(s, 0.3, 0.6, 1e-4);
    off(s, 60);
    send_hex(s, "fc");
    tick(s, 0.5, 100, 0);
    send_hex(s, "fb");
    tick(s, 0.125, 100, 0);
    on(s, 60);
    tick(s, 2, 100, 0);
    expect_pulse(s, 0.075, 0.6, 1e-4);
    off(s, 60);
    send_hex(s, "fc f2 05 00");
    run(s, 1);
    send_hex(s, "fb");
    tick(s, 0.25, 100, 0);
    on(s, 60);
    tick(s, 2, 100, 0);
    expect_pulse(s, 0.3, 0.6, 1e-4);
}

static void one_midi_clock_is_followed_at_a_time(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    tick(s, 2, 100, 0);
    on(s, 60);
    s->frames = 0;
    for (int i = 0; i < 48; i++) {
        s->source = 0;
        send_hex(s, "f8");
        run_on(s, 0.01);
        s->source = 1;
        send_hex(s, "f8");
        run_on(s, 0.015);
    }
    expect_pulse(s, 0, 0.15, 1e-4);
}

static void the_clock_source_decides_who_leads(void **state)
{
    Stage *s = *state;
    const double intervals[] = {
        [CLOCK_AUTO] = 0.15, [CLOCK_INTERNAL] = STEP, [CLOCK_MIDI] = 0.15, [CLOCK_TRANSPORT] = 0.2};
    const double after_the_ticks[] = {0.2, STEP, 0.15, 0.2};
    arpeggiate(s, ARP_UP);
    transport(s, 0, 75);
    on(s, 60);
    for (ClockSource source = CLOCK_AUTO; source <= CLOCK_TRANSPORT; source++) {
        set(s, P_CLOCK_SOURCE, source);
        tick(s, 1, 100, 0);
        tick(s, 4, 100, 0);
        assert_true(unevenness(s, intervals[source]) < 1e-4);
        run(s, 1);
        run(s, 2);
        assert_true(unevenness(s, after_the_ticks[source]) < 1e-4);
    }
}

static void a_song_outranks_a_keyboard_that_merely_ticks(void **state)
{
    Stage *s = *state;
    arpeggiate(s, ARP_UP);
    sound_of(s)[P_ARP_BEATS] = 1;
    tick(s, 1, 150, 0);
    s->source = 1;
    send_hex(s, "f2 01 00 fb");
    s->source = 0;
    send_hex(s, "f8 fa");
    s->source = 1;
    tick(s, 0.25, 100, 0);
    on(s, 60);
    tick(s, 2, 100, 0);
    expect_pulse(s, 0.3, 0.6, 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(each_mode_plays_its_order),
        STAGE_TEST(the_pattern_follows_the_keys_as_they_change),
        STAGE_TEST(random_plays_every_held_note_and_no_other),
        STAGE_TEST(steps_start_with_the_key_and_keep_time_to_the_frame),
        STAGE_TEST(the_gate_sets_the_length_and_no_pedal_stretches_it),
        STAGE_TEST(a_full_gate_ties_a_legato_line),
        STAGE_TEST(a_latch_keeps_a_chord_until_the_next),
        STAGE_TEST(a_latch_does_not_hold_another_layer),
        STAGE_TEST(switching_the_arpeggiator_hands_over_a_held_chord),
        STAGE_TEST(a_program_change_carries_the_pattern_on_or_ends_it),
        STAGE_TEST(steps_fall_on_the_transports_grid),
        STAGE_TEST(a_transport_that_wobbles_back_repeats_no_step),
        STAGE_TEST(midi_clock_is_smoothed_and_followed_through_a_change),
        STAGE_TEST(start_and_song_position_set_the_grid),
        STAGE_TEST(one_midi_clock_is_followed_at_a_time),
        STAGE_TEST(the_clock_source_decides_who_leads),
        STAGE_TEST(a_song_outranks_a_keyboard_that_merely_ticks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
