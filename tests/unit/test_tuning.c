/* The reference pitch, scales and tuning messages. */
#include "stage.h"

#include <stdio.h>

static const double TENTH_OF_A_CENT = 0.001;

static void every_piano_key_is_within_a_tenth_of_a_cent(void **state)
{
    Stage *s = *state;
    const int rates[] = {44100, 48000, 96000};
    s->settings->reference_hz = 442;
    for (int key = 0; key < KEY_COUNT; key++)
        s->settings->key_pitch[key] = key + 0.3 * sin(key);
    double worst = 0;
    for (int i = 0; i < 3; i++) {
        start_over(s);
        s->rate = rates[i];
        for (int key = 21; key <= 108; key++) {
            on(s, key);
            worst = fmax(worst, fabs(pitch(s) - (key + 0.3 * sin(key) + 12 * log2(442.0 / 440))));
            assert_true(peak(s) > 0.01);
            off(s, key);
        }
    }
    print_message("worst error: %.5f cents\n", 100 * worst);
    assert_near(worst, 0, TENTH_OF_A_CENT);
}

static void the_reference_and_the_scale_move_sounding_notes(void **state)
{
    Stage *s = *state;
    on(s, 69);
    set(s, P_TUNING_REFERENCE, 415);
    double flat = 12 * log2(415.0 / 440);
    assert_near(pitch(s), 69 + flat, TENTH_OF_A_CENT);
    Settings *next = edit(s);
    next->key_pitch[69] = 69.25;
    reload(s, next);
    assert_near(pitch(s), 69.25 + flat, TENTH_OF_A_CENT);
}

static void an_unmapped_key_is_silent_and_takes_no_line(void **state)
{
    Stage *s = *state;
    s->settings->key_pitch[61] = NAN;
    on(s, 61);
    assert_hears(s, "");
    set(s, P_VOICE_MODE, MODE_MONO);
    on(s, 60);
    on(s, 61);
    assert_hears(s, "60");
}

static void master_tuning_moves_every_channel(void **state)
{
    Stage *s = *state;
    s->channel = 7;
    send_hex(s, "f0 7f 7f 04 04 00 43 f7");
    on(s, 69);
    assert_near(pitch(s), 72, TENTH_OF_A_CENT);
    send_hex(s, "f0 7f 7f 04 03 00 20 f7");
    assert_near(pitch(s), 71.5, TENTH_OF_A_CENT);
}

static void a_single_note_change_is_heard_at_once_only_if_real_time(void **state)
{
    Stage *s = *state;
    on(s, 69);
    send_hex(s, "f0 7f 7f 08 02 00 02 45 46 40 00 45 7f 7f 7f f7");
    assert_near(pitch(s), 70.5, TENTH_OF_A_CENT);
    send_hex(s, "f0 7e 7f 08 07 00 00 01 45 40 20 00 f7");
    assert_near(pitch(s), 70.5, TENTH_OF_A_CENT);
    on(s, 69);
    assert_near(pitch(s), 64.25, TENTH_OF_A_CENT);
    reload(s, edit(s));
    on(s, 69);
    assert_near(pitch(s), 64.25, TENTH_OF_A_CENT);
}

static void send_repeated(Stage *s, const char *bytes, int count)
{
    for (int i = 0; i < count; i++)
        send_hex(s, bytes);
}

static void a_bulk_dump_tunes_every_key(void **state)
{
    Stage *s = *state;
    const char *const heads[] = {"f0 7e 7f 08 01 00", "f0 7e 7f 08 04 00 00"};
    for (int form = 0; form < 2; form++) {
        send_hex(s, heads[form]);
        send_repeated(s, "20", 16);
        for (int key = 0; key < KEY_COUNT; key++) {
            char bytes[16];
            snprintf(bytes, sizeof bytes, "%x %x 0", 127 - key, 16 << form);
            send_hex(s, bytes);
        }
        send_hex(s, "00 f7");
        on(s, 50);
        assert_near(pitch(s), 77 + 0.125 * (1 + form), TENTH_OF_A_CENT);
    }
}

static void octave_tuning_moves_a_pitch_class_on_the_chosen_channels(void **state)
{
    Stage *s = *state;
    send_hex(s, "f0 7f 7f 08 08 02 00 00 40 40 4a 40 40 40 40 40 40 40 40 40 f7");
    on(s, 62);
    assert_near(pitch(s), 62, TENTH_OF_A_CENT);
    off(s, 62);
    s->channel = 16;
    on(s, 74);
    assert_near(pitch(s), 74.1, TENTH_OF_A_CENT);
    send_hex(s, "f0 7f 7f 08 09 03 7f 7f");
    send_repeated(s, "20 00", 12);
    send_hex(s, "f7");
    assert_near(pitch(s), 73.5, TENTH_OF_A_CENT);
}

static void an_octave_dump_tunes_new_notes(void **state)
{
    Stage *s = *state;
    send_hex(s, "f0 7e 7f 08 05 00 00");
    send_repeated(s, "20", 16);
    send_repeated(s, "54", 12);
    send_hex(s, "00 f7");
    on(s, 60);
    assert_near(pitch(s), 60.2, TENTH_OF_A_CENT);
    send_hex(s, "f0 7e 7f 08 06 00 00");
    send_repeated(s, "20", 16);
    send_repeated(s, "60 00", 12);
    send_hex(s, "00 f7");
    on(s, 60);
    assert_near(pitch(s), 60.5, TENTH_OF_A_CENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STAGE_TEST(every_piano_key_is_within_a_tenth_of_a_cent),
        STAGE_TEST(the_reference_and_the_scale_move_sounding_notes),
        STAGE_TEST(an_unmapped_key_is_silent_and_takes_no_line),
        STAGE_TEST(master_tuning_moves_every_channel),
        STAGE_TEST(a_single_note_change_is_heard_at_once_only_if_real_time),
        STAGE_TEST(a_bulk_dump_tunes_every_key),
        STAGE_TEST(octave_tuning_moves_a_pitch_class_on_the_chosen_channels),
        STAGE_TEST(an_octave_dump_tunes_new_notes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
