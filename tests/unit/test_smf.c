/* The MIDI file reader, on files spelt out here. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "midi/smf.h"

#define END " 00ff2f00"

typedef struct {
    uint8_t bytes[1 << 20];
    size_t size;
    char heard[4096];
} File;

static void add_hex(File *file, const char *hex)
{
    for (; *hex; hex++) {
        if (*hex == ' ')
            continue;
        char pair[] = {hex[0], hex[1], 0};
        file->bytes[file->size++] = strtol(pair, NULL, 16);
        hex++;
    }
}

static void end_chunk(File *file, size_t body)
{
    for (int i = 0; i < 4; i++)
        file->bytes[body - 1 - i] = (file->size - body) >> 8 * i;
}

static size_t add_chunk(File *file, const char *name, const char *hex)
{
    memcpy(file->bytes + file->size, name, 4);
    size_t body = file->size += 8;
    add_hex(file, hex);
    end_chunk(file, body);
    return body;
}

/* The header is format, track count and division. Most have 100 ticks a beat: 5 ms a tick. */
static File *begin(void **state, const char *header)
{
    File *file = *state;
    file->size = 0;
    add_chunk(file, "MThd", header);
    return file;
}

/* As "MILLISECONDS:BYTES", with "!" for a flaw and "/PORT" after a message on another port. */
static const char *hear(File *file)
{
    const char *why;
    uint8_t *exact = malloc(file->size + !file->size); /* so that a sanitizer sees its end */
    memcpy(exact, file->bytes, file->size);
    Smf *smf = smf_open(exact, file->size, &why);
    file->heard[0] = '\0';
    FILE *out = fmemopen(file->heard, sizeof file->heard, "w");
    for (SmfEvent event; smf && smf_next(smf, &event);) {
        if (event.kind == SMF_FLAW)
            fputs(" !", out);
        if (event.kind != SMF_MESSAGE && event.kind != SMF_DATA)
            continue;
        fprintf(out, " %g:", 1000 * event.seconds);
        for (uint32_t i = 0; i < event.size; i++)
            fprintf(out, "%02x", event.kind == SMF_DATA ? event.data[i] : event.bytes[i]);
        if (event.port)
            fprintf(out, "/%d", event.port);
    }
    fclose(out);
    smf_close(smf);
    free(exact);
    return why ? why : file->heard + (file->heard[0] == ' ');
}

static const char *hear_track(void **state, const char *hex)
{
    File *file = begin(state, "0000 0001 0064");
    add_chunk(file, "MTrk", hex);
    return hear(file);
}

static void running_status_outlives_meta_and_sysex_events(void **state)
{
    assert_string_equal(hear_track(state, "00903c40 01ff010141 003e40 00f0027ef7 013c00 00c005"
                                          " 0006" END),
                        "0:903c40 5:903e40 5:f0 5:7ef7 10:903c00 10:c005 10:c006");
}

static void tracks_merge_by_time_and_then_by_number(void **state)
{
    File *file = begin(state, "0001 0003 0064");
    add_chunk(file, "MTrk", "03c001 01c002" END);
    add_chunk(file, "XFIH", "4d54726b 00000000");
    add_chunk(file, "MTrk", "00ff210102 02c003 01c004" END);
    add_chunk(file, "MTrk", "01c005 8100c006" END);
    assert_string_equal(hear(file), "5:c005 10:c003/2 15:c001 15:c004/2 20:c002 645:c006");
}

static void a_tempo_in_any_track_moves_all(void **state)
{
    File *file = begin(state, "0001 0002 0064");
    add_chunk(file, "MTrk", "64c001 64c002" END);
    add_chunk(file, "MTrk", "64ff5103 0f4240" END);
    assert_string_equal(hear(file), "500:c001 1500:c002");
}

static void format_2_plays_its_tracks_in_turn_each_from_scratch(void **state)
{
    File *file = begin(state, "0002 0002 0064");
    add_chunk(file, "MTrk", "00ff5103 0f4240 00903c40 64ff2f00");
    add_chunk(file, "MTrk", "64c001" END);
    assert_string_equal(hear(file), "0:903c40 1000:803c40 1500:c001");
}

static void smpte_time_ignores_tempo(void **state)
{
    File *file = begin(state, "0000 0001 e728");
    add_chunk(file, "MTrk", "00ff5103 0f4240 64c001" END);
    assert_string_equal(hear(file), "100:c001");
    begin(state, "0000 0001 e304"); /* 29.97 frames of 4 ticks */
    add_chunk(file, "MTrk", "78c001" END);
    assert_string_equal(hear(file), "1001:c001");
}

static void an_hour_of_tempo_changes_does_not_drift(void **state)
{
    File *file = begin(state, "0000 0001 0007");
    size_t body = add_chunk(file, "MTrk", "00");
    for (int i = 0; i < 25200; i++) /* a tick each at 333333 and 666667 microseconds a beat */
        add_hex(file, "ff5103051615 01 ff51030a2c2b 01");
    add_hex(file, "ff2f00");
    end_chunk(file, body);
    const char *why;
    Smf *smf = smf_open(file->bytes, file->size, &why);
    for (int pass = 0; pass < 2; pass++, smf_rewind(smf)) {
        SmfEvent last = {0};
        for (SmfEvent event; smf_next(smf, &event);)
            last = event;
        assert_true(last.seconds == 3600);
        assert_true(fabs(last.beats - 7200) < 1e-6);
    }
    smf_close(smf);
}

static void a_riff_wrapper_is_seen_through(void **state)
{
    File *file = *state;
    file->size = 0;
    add_hex(file, "52494646 00000000 524d4944 44495350 01000000 4100 64617461 1d000000");
    add_chunk(file, "MThd", "0000 0001 0064");
    add_chunk(file, "MTrk", "01c001" END);
    add_hex(file, "00 4c495354 04000000 494e464f");
    assert_string_equal(hear(file), "5:c001");
}

static void a_broken_track_lets_go_of_its_keys_and_pedal(void **state)
{
    assert_string_equal(hear_track(state, "00913c40 003e40 003e00 00b1407f 01913d"),
                        "0:913c40 0:913e40 0:913e00 0:b1407f ! 5:813c40 5:b14000");
    assert_string_equal(hear_track(state, "00c001"), "0:c001 !");
    assert_string_equal(hear_track(state, "003c40" END), "!");
    assert_string_equal(hear_track(state, "00c001 00903c90" END), "0:c001 !");
    assert_string_equal(hear_track(state, "8080808000c001" END), "!");
}

static void what_does_not_belong_in_a_track_is_skipped(void **state)
{
    assert_string_equal(hear_track(state, "00f8 00f20102 00ff5103000000 01c001" END),
                        "! ! ! 5:c001");
}

static void a_wrong_track_length_loses_nothing(void **state)
{
    for (int length = 1; length < 256; length += 3) {
        File *file = begin(state, "0001 0002 0064");
        size_t body = add_chunk(file, "MTrk", "01c001" END);
        file->bytes[body - 1] = length == 22 ? 0 : length; /* 22 would be right for one track */
        add_chunk(file, "MTrk", "02c002" END);
        assert_string_equal(hear(file), "5:c001 10:c002");
    }
}

static void a_file_cut_anywhere_is_refused_or_warned_of(void **state)
{
    File *file = begin(state, "0001 0002 0064");
    add_chunk(file, "MTrk", "00ff5103 0f4240 00f0027ef7 8100903c40 003c00" END);
    add_chunk(file, "MTrk", "02c002" END);
    assert_null(strchr(hear(file), '!'));
    while (file->size-- > 0)
        assert_non_null(strstr(hear(file), file->size < 22 ? "file" : "!"));
}

static void a_sysex_in_packets_never_becomes_notes(void **state)
{
    File *file = begin(state, "0001 0002 0064");
    add_chunk(file, "MTrk", "00f0017e 02f7033c40f7 00f701fa" END);
    assert_string_equal(hear(file), "0:f0 0:7e 10:3c40f7 10:fa !");
    add_chunk(file, "MTrk", "01903000" END);
    assert_string_equal(hear(file), "0:f0 0:7e 5:903000 10:fa");
}

static void an_impossible_header_is_refused(void **state)
{
    assert_non_null(strstr(hear(begin(state, "0003 0001 0064")), "format"));
    assert_non_null(strstr(hear(begin(state, "0000 0001 0000")), "tick"));
    assert_non_null(strstr(hear(begin(state, "0000 0001 e700")), "tick"));
    assert_non_null(strstr(hear(begin(state, "0000 0001 0064")), "no tracks"));
    File *file = *state;
    for (int i = 0; i <= SMF_MAX_TRACKS; i++)
        add_chunk(file, "MTrk", "");
    assert_non_null(strstr(hear(file), "65535"));
}

static int set_up(void **state)
{
    *state = calloc(1, sizeof(File));
    return !*state;
}

static int tear_down(void **state)
{
    free(*state);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_status_outlives_meta_and_sysex_events),
        cmocka_unit_test(tracks_merge_by_time_and_then_by_number),
        cmocka_unit_test(a_tempo_in_any_track_moves_all),
        cmocka_unit_test(format_2_plays_its_tracks_in_turn_each_from_scratch),
        cmocka_unit_test(smpte_time_ignores_tempo),
        cmocka_unit_test(an_hour_of_tempo_changes_does_not_drift),
        cmocka_unit_test(a_riff_wrapper_is_seen_through),
        cmocka_unit_test(a_broken_track_lets_go_of_its_keys_and_pedal),
        cmocka_unit_test(what_does_not_belong_in_a_track_is_skipped),
        cmocka_unit_test(a_wrong_track_length_loses_nothing),
        cmocka_unit_test(a_file_cut_anywhere_is_refused_or_warned_of),
        cmocka_unit_test(a_sysex_in_packets_never_becomes_notes),
        cmocka_unit_test(an_impossible_header_is_refused),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
