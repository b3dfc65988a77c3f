/* What all effects promise, and the overdrive, chorus and delay. */
#include "mixer_rig.h"

static const ParamId AMOUNTS[] = {P_OVERDRIVE_DRIVE, P_CHORUS_MIX, P_DELAY_LEVEL, P_REVERB_LEVEL};

static Rig rig_with(int rate, ParamId amount, double number)
{
    Rig rig = rig_open(rate);
    rig_set(&rig, amount, number);
    return rig;
}

static Rig rig_with_everything(int rate)
{
    Rig rig = rig_open(rate);
    for (size_t index = 0; index < COUNT(AMOUNTS); index++)
        rig_set(&rig, AMOUNTS[index], 0.3);
    rig_set(&rig, P_DELAY_BEATS, 0.125);
    rig_set(&rig, P_REVERB_DECAY, 0.5);
    return rig;
}

/* A low sine that swells, so that its own start leaves no click in a tail. */
static void play_swell(Rig *rig, double amplitude)
{
    for (int step = 0; step <= 100; step++)
        rig_play(rig, SINE(rig->rate / 2.0 / BLOCK_FRAMES / 8, amplitude * pow(0.9, 100 - step)),
                 8.0 * BLOCK_FRAMES / rig->rate);
}

#define LOW_SINE SINE(93.75, 0.05)

static void no_knob_clicks_when_thrown_from_end_to_end(void **state)
{
    (void)state;
    size_t effect = 0;
    for (ParamId id = P_OVERDRIVE_DRIVE; id <= P_REVERB_PREDELAY; id++) {
        effect += effect + 1 < COUNT(AMOUNTS) && id == AMOUNTS[effect + 1];
        Rig rig = rig_with(48000, AMOUNTS[effect], id == AMOUNTS[effect] ? 0 : 0.5);
        rig_set(&rig, P_DELAY_BEATS, 0);
        rig_set(&rig, P_DELAY_TIME, 0.05);
        rig_set(&rig, P_REVERB_DECAY, 0.3);
        play_swell(&rig, 0.05);
        rig_play(&rig, LOW_SINE, 0.4);
        double start = rig_now(&rig);
        static const double WAITS[] = {0.21, 0.203, 0.011, 0.002, 0.2, 0.3};
        for (size_t turn = 0; turn < COUNT(WAITS); turn++) {
            mixer_set(rig.mixer, 0, id, turn % 2 ? PARAMS[id].min : PARAMS[id].max, 0);
            rig_play(&rig, LOW_SINE, WAITS[turn]);
        }
        double click_db = rig_click_db(&rig, start, rig_peak(&rig, 0, start, INFINITY));
        if (!(click_db < -90))
            fail_msg("%s clicks at %.1f dB", PARAMS[id].name, click_db);
        rig_close(&rig);
    }
}

static void an_effect_turned_off_leaves_every_bit_alone_again(void **state)
{
    (void)state;
    Rig rig = rig_with_everything(48000), plain = rig_open(48000);
    rig_play(&rig, LOW_SINE, 0.2);
    for (size_t index = 0; index < COUNT(AMOUNTS); index++)
        rig_set(&rig, AMOUNTS[index], 0);
    rig_play(&rig, LOW_SINE, 2);
    rig_play(&plain, LOW_SINE, rig_now(&rig));
    assert_memory_equal(rig.side[0] + 96000, plain.side[0] + 96000, 9600 * sizeof(float));
    rig_play(&rig, SILENCE, 0);
    assert_false(mixer_busy(rig.mixer));
    rig_close(&rig);
    rig_close(&plain);
}

static void tails_die_away_and_the_next_note_is_like_the_first(void **state)
{
    (void)state;
    static const int RATES[] = {8000, 44100, 192000};
    for (size_t index = 0; index < COUNT(RATES); index++) {
        Rig rig = rig_with_everything(RATES[index]);
        rig_play(&rig, IMPULSE, 0);
        while (mixer_busy(rig.mixer) && rig_now(&rig) < 3)
            rig_play(&rig, SILENCE, 0);
        assert_between(rig_now(&rig), 0.5, 2);
        assert_at_most(rig_peak(&rig, 0, rig_now(&rig) - 0.05, INFINITY), 2e-6);
        int first = rig.frames;
        rig_play(&rig, IMPULSE, rig_now(&rig));
        assert_memory_equal(rig.side[0], rig.side[0] + first, first * sizeof(float));
        rig_close(&rig);
    }
}

static void a_tail_rings_on_unchanged_into_a_dry_patch(void **state)
{
    (void)state;
    Patch dry;
    patch_init(&dry);
    for (int reverb = 0; reverb < 2; reverb++) {
        Rig rigs[2];
        for (int changed = 0; changed < 2; changed++) {
            Rig *rig = &rigs[changed];
            *rig = rig_with(48000, reverb ? P_REVERB_LEVEL : P_DELAY_LEVEL, 0.5);
            rig_set(rig, P_DELAY_BEATS, 0.25);
            rig_set(rig, P_REVERB_DECAY, 9);
            rig_play(rig, IMPULSE, 0.1);
            if (changed)
                mixer_set_patch(rig->mixer, 0, &dry);
            rig_play(rig, SILENCE, 0.5);
        }
        assert_at_least(rig_peak(&rigs[1], 0, 0.4, 0.6), 1e-4);
        assert_memory_equal(rigs[0].side[0], rigs[1].side[0], rigs[0].frames * sizeof(float));
        rig_close(&rigs[0]);
        rig_close(&rigs[1]);
    }
}

static void an_effect_turned_on_later_has_its_patchs_settings(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    Patch patch;
    patch_init(&patch);
    patch.value[P_DELAY_BEATS] = 0.25f;
    mixer_set_patch(rig.mixer, 0, &patch);
    rig_set(&rig, P_DELAY_LEVEL, 1);
    rig_play(&rig, IMPULSE, 0.2);
    assert_at_least(rig_peak(&rig, 0, 0.125, 0.126), 0.1);
    rig_close(&rig);
}

static void hush_ends_tails_in_eight_milliseconds_for_good(void **state)
{
    (void)state;
    static const int RATES[] = {8000, 22050, 48000, 192000};
    for (size_t index = 0; index < COUNT(RATES); index++) {
        Rig rig = rig_with_everything(RATES[index]);
        rig_play(&rig, LOW_SINE, 0.2);
        double hushed = rig_now(&rig);
        mixer_hush(rig.mixer, 0, true);
        rig_play(&rig, SINE(93.75, 1e-30), 0.004);
        rig_play(&rig, SILENCE, 0.2);
        assert_at_least(rig_peak(&rig, 0, hushed, hushed + 0.002), 1e-4);
        assert_exactly(rig_peak(&rig, 0, hushed + 0.008, INFINITY), 0);
        assert_false(mixer_busy(rig.mixer));
        rig_close(&rig);
    }
}

/* Keyboards often send All Sound Off and a program change together. */
static void voices_that_fade_under_a_hush_start_no_tail_in_a_new_effect(void **state)
{
    (void)state;
    for (int blocks = 0; blocks < 4; blocks++) {
        Rig rig = rig_open(48000);
        rig_play(&rig, LOW_SINE, 0.1);
        double hushed = rig_now(&rig);
        mixer_hush(rig.mixer, 0, true);
        rig_play(&rig, LOW_SINE, blocks / 1500.0);
        rig_set(&rig, P_REVERB_LEVEL, 1);
        rig_play(&rig, LOW_SINE, 0.004);
        rig_play(&rig, SILENCE, 0.2);
        assert_exactly(rig_peak(&rig, 0, hushed + 0.01, INFINITY), 0);
        assert_false(mixer_busy(rig.mixer));
        rig_close(&rig);
    }
}

static void hush_under_a_new_note_is_no_click(void **state)
{
    (void)state;
    Rig rig = rig_with_everything(48000);
    play_swell(&rig, 0.05);
    rig_play(&rig, LOW_SINE, 0.7);
    mixer_hush(rig.mixer, 0, true);
    rig_play(&rig, LOW_SINE, 0.5);
    assert_at_most(rig_click_db(&rig, 1.2, 0.05), -75);
    assert_at_least(rig_peak(&rig, 0, 1.6, INFINITY), 0.01);
    rig_close(&rig);
}

static double random_unit(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return (double)(*seed >> 8) / (1 << 24);
}

/* The rig itself fails if the guard has to act. */
static void any_handling_of_the_knobs_stays_bounded_and_ends_in_silence(void **state)
{
    (void)state;
    uint32_t seed = 3;
    for (int round = 0; round < 24; round++) {
        Rig rig = rig_open(round ? (int)(MAX_RATE / pow(24, random_unit(&seed))) : MIN_RATE);
        rig_set(&rig, P_AUDIO_LIMITER, 0);
        for (int step = 0; step < 200; step++) {
            ParamId id = P_OVERDRIVE_DRIVE +
                         (int)(random_unit(&seed) * (P_REVERB_PREDELAY + 1 - P_OVERDRIVE_DRIVE));
            double share = fmin(1, fmax(0, 2 * random_unit(&seed) - 0.5));
            rig_set(&rig, id, PARAMS[id].min + share * (PARAMS[id].max - PARAMS[id].min));
            rig.tempo.beats_per_second = 0.3 + 6 * random_unit(&seed);
            if (random_unit(&seed) < 0.02)
                mixer_hush(rig.mixer, 0, true);
            rig_play(&rig, SINE(220, random_unit(&seed) < 0.3 ? 0 : 0.1),
                     0.02 * random_unit(&seed));
        }
        assert_between(rig.report.peak, 0.05, 10);
        mixer_hush(rig.mixer, 0, true);
        rig_play(&rig, SILENCE, 0.02);
        assert_false(mixer_busy(rig.mixer));
        rig_close(&rig);
    }
}

static double worst_alias_db(double drive, int hz, double amplitude)
{
    Rig rig = rig_with(48000, P_OVERDRIVE_DRIVE, drive);
    rig_set(&rig, P_OVERDRIVE_TONE, 20000);
    rig_play(&rig, SINE(hz, amplitude), 0.3);
    double worst = 0;
    for (int harmonic = 3; harmonic * hz < 9 * 48000; harmonic += 2) {
        double folded = fabs(remainder(harmonic * hz, 48000));
        if (harmonic * hz > 24000 && folded < 20000)
            worst = fmax(worst, rig_amplitude(&rig, folded, 0.2, 0.3));
    }
    worst /= rig_amplitude(&rig, hz, 0.2, 0.3);
    rig_close(&rig);
    print_message("overdrive %.0f %%, %d Hz: worst alias %.1f dB\n", 100 * drive, hz,
                  decibels(worst));
    return decibels(worst);
}

static void overdrive_hardly_aliases_up_to_c8(void **state)
{
    (void)state;
    assert_at_most(worst_alias_db(0.5, 4190, 0.25), -100);
    assert_at_most(worst_alias_db(1, 2090, 0.25), -90);
    assert_at_most(worst_alias_db(1, 4190, 0.25), -70);
}

static void drive_adds_harmonics_and_not_height(void **state)
{
    (void)state;
    static const double THIRD_DB[][3] = {{0.01, -50, -35}, {0.5, -25, -15}, {1, -11, -9.5}};
    for (size_t index = 0; index < COUNT(THIRD_DB); index++) {
        Rig rig = rig_with(48000, P_OVERDRIVE_DRIVE, THIRD_DB[index][0]);
        rig_play(&rig, SINE(500, 0.15), 0.3);
        double third = rig_amplitude(&rig, 1500, 0.2, 0.3) / rig_amplitude(&rig, 500, 0.2, 0.3);
        assert_between(decibels(third), THIRD_DB[index][1], THIRD_DB[index][2]);
        assert_within(decibels(rig_peak(&rig, 0, 0.2, 0.3) / 0.15), 0, 0.5);
        rig_close(&rig);
    }
}

/* A copy swept by d seconds at r Hz is phase-modulated, and keeps J0(2 pi f d) of its carrier. */
static void chorus_sweeps_as_far_and_as_fast_as_set(void **state)
{
    (void)state;
    double hz = 2.404826 / (2 * M_PI * 0.0015); /* the first zero of J0, at half depth */
    Rig rig = rig_with(48000, P_CHORUS_MIX, 1);
    rig_set(&rig, P_CHORUS_RATE, 5);
    rig_play(&rig, SINE(hz, 0.25), 2.1);
    assert_at_most(rig_amplitude(&rig, hz, 0.1, 2.1), 0.001);
    assert_at_most(rig_amplitude(&rig, hz + 2.5, 0.1, 2.1), 0.001);
    assert_at_least(rig_amplitude(&rig, hz + 5, 0.1, 2.1) + rig_amplitude(&rig, hz - 5, 0.1, 2.1),
                    0.15);
    assert_at_most(rig_click_db(&rig, 0.1, 0.25), -100);
    rig_close(&rig);
}

static void chorus_widens_and_keeps_the_loudness(void **state)
{
    (void)state;
    Rig rig = rig_with(48000, P_CHORUS_MIX, 0.5);
    rig_play(&rig, (Input){.hz = {523, 880, 1319, 2093}, .amplitude = 0.1}, 1.7);
    double power = 4 * 0.1 * 0.1 / 2, apart = 0;
    for (int frame = 0; frame < rig.frames; frame++)
        apart += pow(rig.side[0][frame] - rig.side[1][frame], 2) / rig.frames;
    assert_within(10 * log10(rig_energy(&rig, 0, 0, 2) / rig.frames / power), 0, 1.5);
    assert_between(apart / power, 0.5, 1.5);
    rig_close(&rig);
}

static double echo_area(const Rig *rig, int side, double seconds)
{
    double area = 0;
    int first = (int)lround(seconds * rig->rate);
    for (int frame = first; frame < first + 100; frame++)
        area += rig->side[side][frame];
    return area / 0.5;
}

static void echoes_fall_by_the_feedback_and_may_swap_sides(void **state)
{
    (void)state;
    for (int pingpong = 0; pingpong < 2; pingpong++) {
        Rig rig = rig_with(48000, P_DELAY_LEVEL, 0.5);
        rig_set(&rig, P_DELAY_FEEDBACK, 0.6);
        rig_set(&rig, P_DELAY_PINGPONG, pingpong);
        rig_play(&rig, IMPULSE, 1.6);
        for (int echo = 0; echo < 4; echo++)
            for (int side = 0; side < 2; side++)
                assert_within(echo_area(&rig, side, 0.375 * (echo + 1)),
                              pingpong && side != echo % 2 ? 0 : 0.5 * pow(0.6, echo), 1e-5);
        rig_close(&rig);
    }
}

static void the_first_echo_is_on_time_to_the_frame(void **state)
{
    (void)state;
    static const struct {
        int rate;
        double beats, bpm, time, wanted;
    } CASES[] = {
        {48000, 0.75, 100, 1, 0.45},
        {44100, 0, 120, 0.3, 0.3},
        {8000, 0, 120, 0.001, 0.001},
        {8000, 4, 60, 1, 4},
        {8000, 4, 50, 1, 2.4},
        {8000, 4, 20, 1, 3},
        {192000, 0.125, 400, 1, 0.01875},
    };
    for (size_t index = 0; index < COUNT(CASES); index++) {
        Rig rig = rig_with(CASES[index].rate, P_DELAY_LEVEL, 1);
        rig.tempo.beats_per_second = CASES[index].bpm / 60;
        rig_set(&rig, P_DELAY_BEATS, CASES[index].beats);
        rig_set(&rig, P_DELAY_TIME, CASES[index].time);
        rig_play(&rig, IMPULSE, CASES[index].wanted + 0.01);
        int frame = 1;
        while (frame < rig.frames && rig.side[0][frame] == 0)
            frame++;
        assert_int_equal(frame, lround(CASES[index].wanted * rig.rate));
        rig_close(&rig);
    }
}

static void echoes_follow_a_moving_tempo_without_a_click(void **state)
{
    (void)state;
    Rig rig = rig_with(48000, P_DELAY_LEVEL, 1);
    rig_set(&rig, P_DELAY_FEEDBACK, 0);
    play_swell(&rig, 0.05);
    rig_play(&rig, LOW_SINE, 1);
    for (int bpm = 120; bpm <= 180; bpm++) {
        rig.tempo.beats_per_second = bpm / 60.0;
        rig_play(&rig, LOW_SINE, 0.013);
    }
    assert_at_most(rig_click_db(&rig, 1.5, 0.05), -90);
    rig_play(&rig, SILENCE, 0.2);
    double struck = rig_now(&rig);
    rig_play(&rig, IMPULSE, 0.3);
    assert_within(echo_area(&rig, 0, struck + 0.25), 1, 1e-4);
    rig_close(&rig);
}

static void a_wavering_clock_leaves_the_echoes_alone(void **state)
{
    (void)state;
    Rig steady = rig_with(48000, P_DELAY_LEVEL, 1), wavering = rig_with(48000, P_DELAY_LEVEL, 1);
    for (int tick = 0; tick < 30; tick++) {
        wavering.tempo.beats_per_second = 2 + 0.002 * sin(tick);
        rig_play(&steady, LOW_SINE, 0.02);
        rig_play(&wavering, LOW_SINE, 0.02);
    }
    assert_memory_equal(steady.side[0], wavering.side[0], steady.frames * sizeof(float));
    rig_close(&steady);
    rig_close(&wavering);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_knob_clicks_when_thrown_from_end_to_end),
        cmocka_unit_test(an_effect_turned_off_leaves_every_bit_alone_again),
        cmocka_unit_test(tails_die_away_and_the_next_note_is_like_the_first),
        cmocka_unit_test(a_tail_rings_on_unchanged_into_a_dry_patch),
        cmocka_unit_test(an_effect_turned_on_later_has_its_patchs_settings),
        cmocka_unit_test(hush_ends_tails_in_eight_milliseconds_for_good),
        cmocka_unit_test(voices_that_fade_under_a_hush_start_no_tail_in_a_new_effect),
        cmocka_unit_test(hush_under_a_new_note_is_no_click),
        cmocka_unit_test(any_handling_of_the_knobs_stays_bounded_and_ends_in_silence),
        cmocka_unit_test(overdrive_hardly_aliases_up_to_c8),
        cmocka_unit_test(drive_adds_harmonics_and_not_height),
        cmocka_unit_test(chorus_sweeps_as_far_and_as_fast_as_set),
        cmocka_unit_test(chorus_widens_and_keeps_the_loudness),
        cmocka_unit_test(echoes_fall_by_the_feedback_and_may_swap_sides),
        cmocka_unit_test(the_first_echo_is_on_time_to_the_frame),
        cmocka_unit_test(echoes_follow_a_moving_tempo_without_a_click),
        cmocka_unit_test(a_wavering_clock_leaves_the_echoes_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
