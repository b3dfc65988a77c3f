/* The byte-stream parser. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#include "midi/parser.h"

#include <cmocka.h>

/* Each message that the bytes give is written as status, data and SysEx size, in brackets. */
static void expect(const char *bytes, const char *messages, int dropped)
{
    MidiParser parser = {0};
    MidiMessage message;
    uint64_t malformed = 0;
    char text[200] = "";
    int length = 0;
    for (char *end; *bytes; bytes = end)
        if (midi_parse(&parser, strtol(bytes, &end, 16), &message, &malformed))
            length += snprintf(text + length, sizeof text - length, "[%x %x %x %d]", message.status,
                               message.data[0], message.data[1], message.sysex_size);
    assert_string_equal(text, messages);
    assert_int_equal(malformed, dropped);
}

static void running_status_repeats_channel_messages_only(void **state)
{
    (void)state;
    expect("91 1 2 3 4 c2 5 6", "[91 1 2 0][91 3 4 0][c2 5 0 0][c2 6 0 0]", 0);
    expect("91 1 2 f3 3 4 5", "[91 1 2 0][f3 3 0 0]", 1);
    expect("91 1 2 f0 f7 4 5", "[91 1 2 0][f0 0 0 0]", 1);
}

static void system_messages_have_their_own_lengths(void **state)
{
    (void)state;
    expect("f1 1 f2 2 3 f6 f0 1 2 3 f7", "[f1 1 0 0][f2 2 3 0][f6 0 0 0][f0 0 0 3]", 0);
}

static void real_time_bytes_pass_through_anything(void **state)
{
    (void)state;
    expect("e0 f8 1 fe 2 f0 1 fa 2 f7", "[f8 0 0 0][fe 0 0 0][e0 1 2 0][fa 0 0 0][f0 0 0 2]", 0);
}

static void each_broken_message_is_counted_once(void **state)
{
    (void)state;
    expect("1 2 3 90 1 80 1 2", "[80 1 2 0]", 2);
    expect("f0 1 2 90 1 2 f7 f5 1 2", "[90 1 2 0]", 3);
}

static void a_sysex_too_long_to_be_ours_is_skipped(void **state)
{
    (void)state;
    MidiParser parser = {0};
    MidiMessage message;
    uint64_t malformed = 0;
    for (int size = MIDI_SYSEX_CAPACITY + 2; size >= MIDI_SYSEX_CAPACITY; size--) {
        for (int i = 0; i <= size; i++)
            assert_false(midi_parse(&parser, i ? 1 : MIDI_SYSEX, &message, &malformed));
        assert_int_equal(midi_parse(&parser, MIDI_SYSEX_END, &message, &malformed),
                         size == MIDI_SYSEX_CAPACITY);
    }
    assert_int_equal(malformed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_status_repeats_channel_messages_only),
        cmocka_unit_test(system_messages_have_their_own_lengths),
        cmocka_unit_test(real_time_bytes_pass_through_anything),
        cmocka_unit_test(each_broken_message_is_counted_once),
        cmocka_unit_test(a_sysex_too_long_to_be_ours_is_skipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
