/* Values as text. It runs in the environment's locale; test_config_spelling.py gives it one with a
 * decimal comma. */
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "config/number.h"
#include "config/value.h"
#include "config_support.h"

static Value parsed(ParamId id, const char *text)
{
    Value value;
    Problem problem;
    if (!value_parse(id, text, &value, &problem))
        fail_msg("%s = %s: %s", PARAMS[id].name, text, problem.text);
    return value;
}

static void numbers_are_read_as_the_compiler_reads_them(void **state)
{
    (void)state;
    static const struct {
        const char *text, *rest;
        double number;
    } CASES[] = {
        {"0.1", "", 0.1},
        {"-.5x", "x", -.5},
        {"+3.", "", 3},
        {"1e-3s", "s", 1e-3},
        {"2e", "e", 2},
        {"1,5", ",5", 1},
        {"0x10", "x10", 0},
        {"1.2.3", ".3", 1.2},
        {"000.000123E+2", "", 0.0123},
        {"1e-99999999999", "", 0},
        {"123456789012345678901234567890123456789012345678901234567890123456789.5", "",
         123456789012345678901234567890123456789012345678901234567890123456789.5},
    };
    double number;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_string_equal(number_read(CASES[i].text, &number), CASES[i].rest);
        assert_true(number == CASES[i].number);
    }
    static const char *const NONE[] = {"", "-", ".", " 1", "inf", "nan", "1e999", "e5"};
    for (size_t i = 0; i < COUNT_OF(NONE); i++)
        assert_null(number_read(NONE[i], &number));
}

static void numbers_are_written_plainly(void **state)
{
    (void)state;
    char text[NUMBER_TEXT_SIZE];
    assert_string_equal(number_write(text, 1200, 2), "1200");
    assert_string_equal(number_write(text, -0.00125, 6), "-0.00125");
    assert_string_equal(number_write(text, 9.996, 3), "10");
    assert_string_equal(number_write(text, -0.0, 3), "0");
    assert_string_equal(number_write(text, 1.5e-9, 5), "1.5e-9");
    assert_string_equal(number_write(text, 0.1, 17), "0.10000000000000001");
}

static void units_become_the_stored_one(void **state)
{
    (void)state;
    const struct {
        ParamId id;
        const char *text;
        double number;
    } CASES[] = {
        {P_FILTER_CUTOFF, "1.2 kHz", 1200},
        {P_FILTER_CUTOFF, "1,2KHZ", 1200},
        {P_FILTER_CUTOFF, "\"440\"", 440},
        {P_FILTER_CUTOFF, "1200,125 Hz", 1200.125},
        {P_AMP_ENV_ATTACK, "20ms", 0.02},
        {P_AMP_ENV_ATTACK, "0,125\xc2\xa0s", 0.125},
        {P_AMP_ENV_ATTACK, "0", 0},
        {P_AMP_VOLUME, "−6 dB", pow(10, -6.0 / 20)},
        {P_AMP_VOLUME, "50 %", 0.5},
        {P_AMP_VOLUME, "0,5", 0.5},
        {P_AMP_VOLUME, "OFF", 0},
        {P_AMP_VOLUME, "-inf dB", 0},
        {P_AMP_ENV_SUSTAIN, "-20 dB", 0.1},
        {P_CHORUS_MIX, "off", 0},
        {P_OSC1_PITCH, "-1 oct", -1200},
        {P_OSC1_PITCH, "+7", 700},
        {P_OSC1_DETUNE, "0.07 st", 7},
        {P_OSC1_PHASE, "Free", PHASE_FREE},
        {P_PART_TRANSPOSE, "-2 oct", -24},
        {P_PART_TRANSPOSE, "5", 5},
        {P_DELAY_BEATS, "3 / 4", 0.75},
        {P_ARP_BEATS, "1/3 beat", 1.0 / 3},
        {P_CLOCK_TEMPO, "96 BPM", 96},
        {P_OSC_PORT, "off", 0},
        {P_FILTER_TYPE, "High-Pass", FILTER_HIGHPASS},
        {P_FILTER_SLOPE, "12 dB/oct", SLOPE_12},
        {P_AUDIO_LIMITER, "yes", 1},
        {P_AUDIO_LIMITER, "false", 0},
        {P_PART_CHANNEL, "1,3..5, 16", 0x801d},
        {P_PART_CHANNEL, "2–3 10", 0x206},
        {P_PART_CHANNEL, "ALL", 0xffff},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        if (parsed(CASES[i].id, CASES[i].text).number != (float)CASES[i].number)
            fail_msg("'%s' was misread", CASES[i].text);
}

static void keys_have_names_with_middle_c_as_c4(void **state)
{
    (void)state;
    Range range = parsed(P_PART_KEYS, "C4..F#5").range;
    assert_true(range.low == 60 && range.high == 78);
    range = parsed(P_PART_KEYS, "db-1 - B♭2").range;
    assert_true(range.low == 1 && range.high == 46);
    range = parsed(P_PART_KEYS, "36").range;
    assert_true(range.low == 36 && range.high == 36);
    Control control = parsed(P_MAP_SOURCE, "note A4").control;
    assert_true(control.kind == CONTROL_NOTE && control.number == 69);
}

static void curves_and_tapers_keep_their_numbers(void **state)
{
    (void)state;
    Curve curve = parsed(P_AMP_ENV_DECAY_CURVE, "Overshoot 1,001").curve;
    assert_true(curve.kind == CURVE_OVERSHOOT && curve.number == 1.001);
    Taper taper = parsed(P_MAP_TAPER, "power-db −60dB 0,2").taper;
    assert_true(taper.kind == TAPER_POWER_DB && taper.first == -60 && taper.second == 0.2);
    taper = parsed(P_MAP_TAPER, "power mid -12 dB").taper;
    assert_float_equal(taper_apply(&taper, 0.5), pow(10, -12.0 / 20), 1e-6);
    taper = parsed(P_MAP_TAPER, "linear-db -60 slope 0.05").taper;
    assert_float_equal(taper_apply(&taper, 0.01), 0.0005, 1e-9);
}

static void values_are_written_as_people_write_them(void **state)
{
    (void)state;
    static const struct {
        ParamId id;
        const char *text, *written;
    } CASES[] = {
        {P_FILTER_CUTOFF, "1.2kHz", "1200 Hz"},
        {P_AMP_ENV_ATTACK, "0.02 s", "20 ms"},
        {P_AMP_ENV_ATTACK, "1500 ms", "1.5 s"},
        {P_AMP_VOLUME, "0.1", "-20 dB"},
        {P_AMP_VOLUME, "0", "off"},
        {P_AMP_PAN, "-0", "0 %"},
        {P_FILTER_ENVELOPE, "18 st", "1.5 oct"},
        {P_LFO1_BEATS, "2/6", "1/3"},
        {P_PART_KEYS, "all", "C-1..G9"},
        {P_PART_CHANNEL, "5,4,3,1", "1, 3..5"},
        {P_MAP_SOURCE, "CC74", "cc 74"},
        {P_MAP_SOURCE, "cc14 7", "cc14 7"},
        {P_MAP_SOURCE, "Bend", "bend"},
        {P_AMP_ENV_DECAY_CURVE, "segmented", "segmented 0.5"},
        {P_AMP_ENV_DECAY_CURVE, "exp-3", "exp -3"},
        {P_AMP_ENV_DECAY_CURVE, "points 0,2:0,5 0,5:0,9", "points 0.2:0.5 0.5:0.9"},
        {P_AMP_ENV_DECAY_CURVE, "points 0:0, .2 : .5,0.5:0.9, 1:1", "points 0.2:0.5 0.5:0.9"},
        {P_MAP_TAPER, "db -60", "db -60 dB"},
        {P_MIDI_CONNECT, "\"Keys #1\",'b' ,, AUTO", "\"Keys #1, b, auto\""},
        {P_ABOUT, "“Fat” and “warm”", "\"“Fat” and “warm”\""},
        {P_ABOUT, "'it''s'", "it's"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        char text[VALUE_TEXT_SIZE];
        Value value = parsed(CASES[i].id, CASES[i].text);
        value_format(CASES[i].id, &value, text);
        assert_string_equal(text, CASES[i].written);
    }
}

static void a_refusal_says_what_would_be_right(void **state)
{
    (void)state;
    static const struct {
        ParamId id;
        const char *text, *advice;
    } CASES[] = {
        {P_FILTER_CUTOFF, "1,200 Hz", "write 1200 or 1.200"},
        {P_FILTER_CUTOFF, "1 200 Hz", "without grouping"},
        {P_FILTER_CUTOFF, "1.200,5 Hz", "without grouping"},
        {P_FILTER_CUTOFF, "30 kHz", "from 20 Hz to 20000 Hz"},
        {P_FILTER_CUTOFF, "1e300", "from 20 Hz to 20000 Hz"},
        {P_FILTER_CUTOFF, "1.2", "did you mean 1.2 kHz?"},
        {P_FILTER_CUTOFF, "nan", "not a number"},
        {P_FILTER_CUTOFF, "off", "not a number"},
        {P_FILTER_CUTOFF, "3 ms", "Hz or kHz"},
        {P_FILTER_CUTOFF, "1 kHz;x", "a comment needs a space"},
        {P_FILTER_CUTOFF, "\"\"", "missing"},
        {P_AMP_ENV_ATTACK, "5", "ms or s"},
        {P_AMP_VOLUME, "-6", "did you mean -6 dB?"},
        {P_AMP_VOLUME, "9999 dB", "out of range"},
        {P_AMP_VELOCITY, "80", "did you mean 80 %?"},
        {P_OSC1_PHASE, "-1", "from 0 to 1, or free"},
        {P_ENGINE_VOICES, "2.5", "whole number"},
        {P_ENGINE_VOICES, "200 %", "plain number"},
        {P_PART_TRANSPOSE, "50 cents", "whole number"},
        {P_ARP_BEATS, "1/0", "not a number"},
        {P_OSC1_WAVE, "sawtooth", "did you mean 'saw'?"},
        {P_OSC1_WAVE, "square", "sine, triangle, saw, pulse or noise"},
        {P_AUDIO_LIMITER, "2", "off or on"},
        {P_PART_CHANNEL, "0", "from 1 to 16"},
        {P_PART_CHANNEL, "5..3", "such as 1, 3..5"},
        {P_PART_KEYS, "C5..C4", "lower end first"},
        {P_PART_KEYS, "C4..A9", "within C-1..G9"},
        {P_PART_KEYS, "H4", "such as C-1..G9"},
        {P_MAP_SOURCE, "cc14", "ambiguous"},
        {P_MAP_SOURCE, "cc 120", "0 to 119"},
        {P_MAP_SOURCE, "cc14 32", "0 to 31"},
        {P_MAP_SOURCE, "bend 3", "bend alone"},
        {P_MAP_SOURCE, "knob 3", "cc N"},
        {P_AMP_ENV_DECAY_CURVE, "power 0", "0.05 to 20"},
        {P_AMP_ENV_DECAY_CURVE, "linear 3", "for example linear"},
        {P_AMP_ENV_DECAY_CURVE, "exponential 3", "did you mean 'exp'?"},
        {P_AMP_ENV_DECAY_CURVE, "points 0.5", "for example points"},
        {P_AMP_ENV_DECAY_CURVE, "points 0.5:1e300", "from 0 to 1"},
        {P_MAP_TAPER, "db 60", "negative"},
        {P_MAP_TAPER, "power 2 dB", "for example power 2"},
        {P_MAP_TAPER, "42", "linear, log"},
        {P_AMP_VELOCITY_TAPER, "log", "db -40 dB"},
        {P_ABOUT, "a\033[2J", "control character"},
        {P_PART_PATCH, "", "such as ogee"},
        {P_MAP_FROM, "1", "within its section"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Value value;
        Problem problem;
        if (value_parse(CASES[i].id, CASES[i].text, &value, &problem))
            fail_msg("'%s' was accepted", CASES[i].text);
        assert_contains(problem.text, CASES[i].advice);
    }
}

static void an_amount_is_in_the_unit_of_its_routing(void **state)
{
    (void)state;
    float amount;
    Problem problem;
    assert_true(amount_parse(P_AMP_ENV_DECAY, "-1.5 oct", &amount, &problem) && amount == -1800);
    assert_true(amount_parse(P_AMP_VOLUME, "-6 dB", &amount, &problem) && amount == -6);
    assert_true(amount_parse(P_OSC2_LEVEL, "-50 %", &amount, &problem) && amount == -0.5f);
    assert_true(amount_parse(P_OSC1_PITCH, "20 cents", &amount, &problem) && amount == 20);
    assert_false(amount_parse(P_FILTER_CUTOFF, "0.5", &amount, &problem));
    assert_contains(problem.text, "ambiguous");
    assert_false(amount_parse(P_AMP_VOLUME, "50 %", &amount, &problem));
    assert_contains(problem.text, "in dB");
    assert_false(amount_parse(P_OSC2_LEVEL, "-6 dB", &amount, &problem));
    assert_contains(problem.text, "in %");
    assert_false(amount_parse(P_AMP_ENV_SUSTAIN, "-6 dB", &amount, &problem));
}

static void a_key_may_name_its_part(void **state)
{
    (void)state;
    Settings *settings = settings_create();
    settings_add_part(settings, "bass");
    int part;
    ParamId id;
    Problem problem;
    assert_true(key_parse(settings, "Bass/Filter.Cutoff", &part, &id, &problem));
    assert_true(part == 1 && id == P_FILTER_CUTOFF);
    assert_true(key_parse(settings, "part.volume", &part, &id, &problem));
    assert_true(part == EVERY_PART && id == P_PART_VOLUME);
    static const char *const REFUSED[][2] = {
        {"bas/amp.volume", "did you mean 'bass'?"},
        {"/amp.volume", "unknown part"},
        {"cutoff", "did you mean 'filter.cutoff'?"},
        {"bass/engine.voices", "leave out the part"},
        {"map.taper", "in that section"},
    };
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++) {
        assert_false(key_parse(settings, REFUSED[i][0], &part, &id, &problem));
        assert_contains(problem.text, REFUSED[i][1]);
    }
    settings_destroy(settings);
}

int main(void)
{
    setlocale(LC_ALL, "");
    printf("one half is %.1f here\n", 0.5);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_as_the_compiler_reads_them),
        cmocka_unit_test(numbers_are_written_plainly),
        cmocka_unit_test(units_become_the_stored_one),
        cmocka_unit_test(keys_have_names_with_middle_c_as_c4),
        cmocka_unit_test(curves_and_tapers_keep_their_numbers),
        cmocka_unit_test(values_are_written_as_people_write_them),
        cmocka_unit_test(a_refusal_says_what_would_be_right),
        cmocka_unit_test(an_amount_is_in_the_unit_of_its_routing),
        cmocka_unit_test(a_key_may_name_its_part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
