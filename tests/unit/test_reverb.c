/* The reverb, measured from its impulse response as a hall would be. */
#include "mixer_rig.h"

#include <stdlib.h>

/* The wet sound alone. */
static Rig response(int rate, double decay, double damping_hz, double seconds)
{
    Rig rig = rig_open(rate);
    rig_set(&rig, P_REVERB_LEVEL, 1);
    rig_set(&rig, P_REVERB_DECAY, decay);
    rig_set(&rig, P_REVERB_DAMPING, damping_hz);
    rig_play(&rig, IMPULSE, seconds);
    rig.side[0][0] = rig.side[1][0] = 0;
    return rig;
}

/* T30 of ISO 3382: a line fitted to the backward integral of the energy, from -5 to -35 dB. */
static double decay_seconds(const Rig *rig, double low_hz, double high_hz)
{
    double *left = rig_band(rig, low_hz, high_hz), total = 0;
    for (int frame = rig->frames - 1; frame >= 0; frame--)
        left[frame] = total += left[frame] * left[frame];
    double count = 0, sum_t = 0, sum_db = 0, sum_tt = 0, sum_tdb = 0;
    for (int frame = 0; frame < rig->frames; frame += 8) {
        double t = (double)frame / rig->rate, db = 10 * log10(left[frame] / total);
        if (db <= -5 && db >= -35)
            count++, sum_t += t, sum_db += db, sum_tt += t * t, sum_tdb += t * db;
    }
    free(left);
    return -60 * (count * sum_tt - sum_t * sum_t) / (count * sum_tdb - sum_t * sum_db);
}

static void the_decay_is_as_set_at_every_rate(void **state)
{
    (void)state;
    static const int RATES[] = {8000, 22050, 44100, 48000, 96000, 192000};
    static const double DECAYS[] = {0.2, 0.5, 2, 8, 30};
    for (size_t rate = 0; rate < COUNT(RATES); rate++) {
        for (size_t index = 0; index < COUNT(DECAYS); index++) {
            double decay = DECAYS[index];
            if (decay > 10 && RATES[rate] != 8000 && RATES[rate] != 192000)
                continue;
            Rig rig = response(RATES[rate], decay, 6000, 0.8 * decay + 0.1);
            double measured = decay_seconds(&rig, 354, 1414);
            print_message("%d Hz, %g s: %+.1f %%\n", rig.rate, decay, 100 * (measured / decay - 1));
            assert_within(measured / decay, 1, 0.15);
            rig_close(&rig);
        }
    }
}

static void the_damping_frequency_dies_twice_as_fast(void **state)
{
    (void)state;
    static const double DAMPING_HZ[] = {1000, 6000, 16000};
    for (size_t index = 0; index < COUNT(DAMPING_HZ); index++) {
        double hz = DAMPING_HZ[index];
        Rig rig = response(48000, 3, hz, 2.5);
        assert_within(decay_seconds(&rig, hz / 1.1, hz * 1.1), 1.5, 0.15);
        assert_within(decay_seconds(&rig, hz / 10, hz / 5), 3, 0.3);
        rig_close(&rig);
    }
}

static void the_level_does_not_depend_on_the_decay(void **state)
{
    (void)state;
    static const double DECAYS[] = {0.5, 2, 10};
    for (size_t index = 0; index < COUNT(DECAYS); index++) {
        Rig rig = response(16000, DECAYS[index], 20000, DECAYS[index] / 2);
        for (int side = 0; side < 2; side++)
            assert_within(10 * log10(rig_energy(&rig, side, 0, INFINITY) / 0.25), 0, 2);
        rig_close(&rig);
    }
}

static void nothing_comes_before_the_predelay(void **state)
{
    (void)state;
    Rig rig = rig_open(48000);
    rig_set(&rig, P_REVERB_LEVEL, 1);
    rig_set(&rig, P_REVERB_PREDELAY, 0.2);
    rig_play(&rig, IMPULSE, 0.3);
    assert_exactly(rig_peak(&rig, 0, 1.0 / 48000, 0.2), 0);
    assert_true(rig.side[0][9600] != 0);
    rig_close(&rig);
}

/* The echo density of Abel and Huang: 1 for noise, near 0 for separate echoes. */
static void the_tail_is_as_dense_as_noise_after_a_tenth_of_a_second(void **state)
{
    (void)state;
    Rig rig = response(48000, 2, 20000, 1);
    for (int start = 4800 + 720; start < 40000; start += 960) {
        double rms = sqrt(rig_energy(&rig, 0, start / 48000.0, (start + 960) / 48000.0) / 960);
        int outside = 0;
        for (int frame = start; frame < start + 960; frame++)
            outside += fabsf(rig.side[0][frame]) > rms;
        assert_at_least(outside / 960.0 / erfc(M_SQRT1_2), 0.8);
    }
    rig_close(&rig);
}

/* Ringing is a tail that resembles itself, or its other side, at some lag. A comb comes near 1.
 * Sixteen lines, turned in pairs, can do no better than sqrt(2) / 16; chance adds 0.04 here. */
static void the_tail_neither_rings_nor_flutters(void **state)
{
    (void)state;
    enum { RATE = 8000, LENGTH = RATE };
    Rig rig = response(RATE, 20, 20000, 3.2);
    for (int side = 0; side < 2; side++) {
        double energy = sqrt(rig_energy(&rig, 0, 2, 3) * rig_energy(&rig, side, 2, 3));
        for (int lag = side ? 0 : RATE / 500; lag < RATE / 8; lag++) {
            double likeness = 0;
            for (int frame = 2 * RATE; frame < 2 * RATE + LENGTH; frame++)
                likeness += rig.side[0][frame] * rig.side[side][frame + lag];
            assert_within(likeness / energy, 0, M_SQRT2 / 16 + 0.04);
        }
    }
    rig_close(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_decay_is_as_set_at_every_rate),
        cmocka_unit_test(the_damping_frequency_dies_twice_as_fast),
        cmocka_unit_test(the_level_does_not_depend_on_the_decay),
        cmocka_unit_test(nothing_comes_before_the_predelay),
        cmocka_unit_test(the_tail_is_as_dense_as_noise_after_a_tenth_of_a_second),
        cmocka_unit_test(the_tail_neither_rings_nor_flutters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
