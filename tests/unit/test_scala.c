/* Scala scales and keyboard mappings, against frequencies worked out from their ratios. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

#include "config/scala.h"

#define JUST "! just.scl\nMajor\n 7\n!\n9/8\n5/4\n4/3\n3/2\n5/3\n15/8\n2\n"
#define WHITE_KEYS "7\n0\nx\n1\nx\n2\n3\nx\n4\nx\n5\nX\n6\n"

typedef struct {
    bool loaded;
    double pitch[KEY_COUNT];
    char said[2048];
} Tuning;

static Tuning load(const char *scale, const char *keyboard)
{
    const char *texts[] = {scale, keyboard};
    char paths[2][32];
    int files[2];
    for (int i = 0; i < 2; i++) {
        files[i] = memfd_create("tuning", 0);
        dprintf(files[i], "%s", texts[i] ? texts[i] : "");
        snprintf(paths[i], sizeof paths[i], "/proc/self/fd/%d", files[i]);
    }
    Tuning tuning = {0};
    Report report = {0};
    tuning.loaded =
        scala_load(scale ? paths[0] : NULL, keyboard ? paths[1] : NULL, tuning.pitch, &report);
    assert_int_equal(tuning.loaded, report.error_count == 0);
    FILE *out = fmemopen(tuning.said, sizeof tuning.said, "w");
    report_print(&report, out);
    fclose(out);
    report_clear(&report);
    close(files[0]);
    close(files[1]);
    return tuning;
}

static void assert_hz(const Tuning *tuning, int key, double hz)
{
    double actual = 440 * exp2((tuning->pitch[key] - 69) / 12);
    if (!(fabs(actual / hz - 1) < 1e-9))
        fail_msg("key %d is at %.9g Hz, not %.9g; %s", key, actual, hz, tuning->said);
}

static void assert_says(const char *scale, const char *keyboard, const char *words)
{
    Tuning tuning = load(scale, keyboard);
    if (!strstr(tuning.said, words))
        fail_msg("'%s' is not in '%s'", words, tuning.said);
    assert_true(tuning.loaded || tuning.pitch[69] == 0);
}

static void a_scale_alone_starts_at_key_60_and_keeps_key_69_at_440(void **state)
{
    (void)state;
    Tuning tuning = load(JUST, NULL);
    assert_hz(&tuning, 69, 440);
    assert_hz(&tuning, 60, 176);
    assert_hz(&tuning, 64, 264);
    assert_hz(&tuning, 59, 165);
    assert_hz(&tuning, 46, 44);
}

static void a_scale_may_repeat_at_any_interval(void **state)
{
    (void)state;
    Tuning tuning = load("\n2\n-1200.\n3/1\n", "0\n0\n127\n60\n60\n100\n0\n");
    assert_hz(&tuning, 61, 50);
    assert_hz(&tuning, 64, 900);
    assert_hz(&tuning, 59, 50.0 / 3);
    assert_true(isnan(tuning.pitch[127]) && isnan(tuning.pitch[0]));
}

static void a_scale_loads_as_people_save_it(void **state)
{
    (void)state;
    const char *forms[] = {
        "! a\r\n\r\n2\r\n3/2\r\n2/1",
        "\xef\xbb\xbf! a\rQuinte \xc3\xa0 vide\r2 notes\r3 / 2 G\r1200.0cents\r\x1a",
        "Quinte \xe0 vide\n\t2\n\n  ! indented\n3/2!fifth\n2 octave\nthe end\n",
        "\n! a\nfifth\n2\n\u00a0701.955000865387\u00a0G\n4000000000000/2000000000000\n",
    };
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        Tuning tuning = load(forms[i], NULL);
        assert_string_equal(tuning.said, "");
        assert_hz(&tuning, 68, 440 / 1.5);
        assert_hz(&tuning, 71, 880);
    }
}

static void a_pitch_that_could_be_misread_is_an_error(void **state)
{
    (void)state;
    const char *pitches[] = {"701,955", "7\\12", "3/0",  "0",     "-3/2", "3/2.5", "3.0/2",
                             "700c",    "1e3",   "1.2.", "fifth", "3/",   "3:2",   "9e9."};
    for (size_t i = 0; i < sizeof pitches / sizeof *pitches; i++) {
        char scale[64];
        snprintf(scale, sizeof scale, "!\nname\n2\n%s\n2/1\n", pitches[i]);
        assert_says(scale, NULL, ":4: error: ");
    }
    assert_says("name\n1\n99999999.0\n", NULL, ":3: error: '99999999.0' is too far");
}

static void a_wrong_count_is_reported(void **state)
{
    (void)state;
    assert_says("", NULL, "error: the file ends before the number of pitches");
    assert_says("name\n0\n", NULL, ":2: error: '0' is not the number of pitches");
    assert_says("name\n3\n3/2\n2/1\n", NULL, "error: the file ends after 2 of its 3 pitches");
    assert_says("name\n1\n3/2\n2/1\n", NULL, ":4: warning: this line is past the number of");
}

static void unmapped_keys_are_silent(void **state)
{
    (void)state;
    Tuning tuning = load(JUST, "12\n0\n127\n60\n69\n442.0\n" WHITE_KEYS);
    assert_hz(&tuning, 69, 442);
    assert_hz(&tuning, 60, 442 * 0.6);
    assert_hz(&tuning, 43, 442 * 0.6 * 1.5 / 4);
    assert_true(isnan(tuning.pitch[61]) && isnan(tuning.pitch[58]));
    tuning = load(JUST, "3\n0\n127\n60\n60\n100\n7\n0\n4\n");
    assert_hz(&tuning, 64, 300);
    assert_true(isnan(tuning.pitch[62]));
}

static void a_mapping_may_reach_past_its_scale(void **state)
{
    (void)state;
    Tuning tuning = load(JUST, "2\n0\n127\n60\n61\n300\n4\n0\n11\n");
    assert_hz(&tuning, 60, 100);
    assert_hz(&tuning, 62, 150);
    assert_hz(&tuning, 59, 200);
}

static void keys_outside_the_range_keep_equal_temperament(void **state)
{
    (void)state;
    Tuning tuning = load(NULL, "0\n60\n72\n60\n60\n256\n0\n");
    assert_hz(&tuning, 72, 512);
    assert_hz(&tuning, 57, 220);
    assert_hz(&tuning, 81, 880);
}

static void an_unmapped_reference_lies_between_its_neighbours(void **state)
{
    (void)state;
    Tuning tuning = load(JUST, "12\n0\n127\n60\n61\n300\n" WHITE_KEYS);
    assert_non_null(strstr(tuning.said, ":5: warning: the reference key is unmapped"));
    assert_hz(&tuning, 60, 300 / sqrt(9.0 / 8));
}

static void a_bad_mapping_names_its_line(void **state)
{
    (void)state;
    assert_says(NULL, "0\n60\n59\n", ":3: error: '59' is not the last key");
    assert_says(NULL, "0\n0\n127\n60\n69\n0.0\n0\n", ":6: error: '0.0' is not the reference freq");
    assert_says(NULL, "0\n0\n127\n60\n69\n440,5\n0\n", ":6: error: ");
    assert_says(NULL, "0\n0\n127\n60\n69\n440\n", "error: the file ends before the octave's");
    assert_says(NULL, "2\n0\n127\n60\n60\n440\n2\nx\n", "error: no key is mapped");
    assert_says("x\n1\n?\n", "2\n0\n127\n60\n60\n440\n2\n0\n1.5\n", ":9: error: '1.5' is not");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scale_alone_starts_at_key_60_and_keeps_key_69_at_440),
        cmocka_unit_test(a_scale_may_repeat_at_any_interval),
        cmocka_unit_test(a_scale_loads_as_people_save_it),
        cmocka_unit_test(a_pitch_that_could_be_misread_is_an_error),
        cmocka_unit_test(a_wrong_count_is_reported),
        cmocka_unit_test(unmapped_keys_are_silent),
        cmocka_unit_test(a_mapping_may_reach_past_its_scale),
        cmocka_unit_test(keys_outside_the_range_keep_equal_temperament),
        cmocka_unit_test(an_unmapped_reference_lies_between_its_neighbours),
        cmocka_unit_test(a_bad_mapping_names_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
