/* Decoding users' files, and showing their text safely. */
#include <stdlib.h>
#include <string.h>

#include "config/escape.h"
#include "config/textfile.h"
#include "config_support.h"

#define BYTES(text) text, sizeof(text) - 1

static void every_encoding_gives_the_same_text_and_is_written_back(void **state)
{
    (void)state;
    static const struct {
        const char *bytes;
        size_t size;
        const char *text;
    } CASES[] = {
        {BYTES("x\xc3\xa9\ny"), "xé\ny"},
        {BYTES("\xef\xbb\xbfx\r\ny\r\n"), "x\ny\n"},
        {BYTES("x\ry\r\r"), "x\ny\n\n"},
        {BYTES("\x93T\xc9\x94\x96\x80\r\n"), "“TÉ”–€\n"},
        {BYTES("\xe9\n\xe2\x88\x92"), "é\n−"},
        {BYTES("\xff\xfex\0\x3c\xd8\xb9\xdf\r\0\n\0"), "x🎹\n"},
        {BYTES("\xfe\xff\0x\x22\x12"), "x−"},
        {BYTES("x\0y\0"), "xy"},
        {BYTES("\0x\0y"), "xy"},
        {BYTES("\xff\xfe\0\0\xb9\xf3\1\0"), "🎹"},
        {BYTES("\0\0\xfe\xff\0\0\0x"), "x"},
        {BYTES(""), ""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        TextFile file;
        Report report = {0};
        assert_true(textfile_decode(&file, "f", CASES[i].bytes, CASES[i].size, &report));
        assert_string_equal(file.text, CASES[i].text);
        size_t size;
        char *bytes = textfile_encode(file.text, file.style, &size);
        assert_int_equal(size, CASES[i].size);
        assert_memory_equal(bytes, CASES[i].bytes, size);
        free(bytes);
        textfile_close(&file);
    }
}

static void lines_are_counted_whatever_ends_them(void **state)
{
    (void)state;
    TextFile file;
    Report report = {0};
    assert_true(textfile_decode(&file, "f", BYTES("a\r\r\n\nb\rc\x1a"), &report));
    static const char *const LINES[] = {"a", "", "b", "c"};
    for (int i = 0; i < 4; i++) {
        assert_string_equal(textfile_line(&file), LINES[i]);
        assert_int_equal(file.line, i + 1);
    }
    assert_null(textfile_line(&file));
    textfile_close(&file);
}

static void what_is_not_text_is_refused(void **state)
{
    (void)state;
    TextFile file;
    Report report = {0};
    assert_false(textfile_decode(&file, "f", BYTES("ab\ncd\0\0\0"), &report));
    assert_false(textfile_decode(&file, "g", BYTES("\xff\xfex\0y"), &report));
    assert_contains(report.messages[0].text, "f:2: error: a zero byte");
    assert_contains(report.messages[1].text, "g: error: this is not text, or is cut short");
    report_clear(&report);
}

static void escaped_text_cannot_steer_a_terminal_or_forge_a_line(void **state)
{
    (void)state;
    char *text = escape_text("é\033[2J\n\xc2\x9b\xff\xc0\x80\xed\xa0\x80\xe2\x80\xa8\\");
    assert_string_equal(text, "é\\x1b[2J\\x0a\\u009b\\xff\\xc0\\x80\\xed\\xa0\\x80\\u2028\\");
    char again[100];
    assert_string_equal(escape_into(again, sizeof again, text), text);
    assert_string_equal(escape_into(again, 4, "éé"), "é");
    free(text);
}

static void a_report_is_in_line_order_without_repeats_and_bounded(void **state)
{
    (void)state;
    Report report = {0};
    report_add(&report, SEVERITY_ERROR, "a\n", 9, "late");
    report_add(&report, SEVERITY_WARNING, "a\n", 2, "early");
    report_add(&report, SEVERITY_ERROR, "a\n", 9, "late");
    assert_int_equal(report.message_count, 2);
    assert_string_equal(report.messages[0].text, "a\\x0a:2: warning: early");
    for (int line = 1; line < 5000; line++)
        report_add(&report, SEVERITY_ERROR, "b", line, "wrong");
    assert_true(report_is_full(&report));
    assert_int_equal(report.message_count, 1 + 100 + 1);
    assert_contains(report.messages[101].text, "there are more");
    report_clear(&report);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text_and_is_written_back),
        cmocka_unit_test(lines_are_counted_whatever_ends_them),
        cmocka_unit_test(what_is_not_text_is_refused),
        cmocka_unit_test(escaped_text_cannot_steer_a_terminal_or_forge_a_line),
        cmocka_unit_test(a_report_is_in_line_order_without_repeats_and_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
