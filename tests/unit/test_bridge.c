/* A keyboard that a bridge shows on both JACK and ALSA is heard once. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <cmocka.h>

#include "daemon/bridge.h"
#include "daemon/choice.h"

/* The names and aliases that a2jmidid, PipeWire and `jackd -X seq` give one ALSA port. */
static const char *const MIRRORS[][2] = {
    {"a2j:Key Step_37 [24] (capture): Key Step_37 MIDI 1", ""},
    {"Midi-Bridge:Key Step/37:(capture_0) Key Step/37 MIDI 1", ""},
    {"system:midi_capture_2", " alsa_pcm:Key-Step/37/midi_playback_1"},
};
enum { MIRROR_COUNT = sizeof MIRRORS / sizeof *MIRRORS };

static const Peer KEYBOARD = {.name = "Key Step/37:Key Step/37 MIDI 1",
                              .label = "Key Step/37",
                              .kinds = 1 << LINK_MIDI,
                              .automatic = true};

static Peer jack_port(const char *name, const char *aliases)
{
    Peer peer = {.kinds = 1 << LINK_MIDI, .physical = true};
    snprintf(peer.name, sizeof peer.name, "%s", name);
    snprintf(peer.label, sizeof peer.label, "%s%s", name, aliases);
    return peer;
}

static int is_chosen(Board *board, Via via, Peer peer, const char *patterns)
{
    Survey survey = {.peers = &peer, .peer_count = 1};
    Wires wanted = {0};
    if (via == VIA_JACK)
        choose_jack_keyboards(&survey, patterns, board, "ogee", &wanted);
    else
        choose_alsa_keyboards(&survey, patterns, board, &wanted);
    return wanted.count;
}

static void post(Board *board, Via via, const Peer *peer, bool by_hand)
{
    LinkList list = {.count = 1,
                     .items[0] = {.kind = LINK_MIDI, .by_hand = by_hand, .peer = *peer}};
    board_post_links(board, via, &list);
}

static void auto_takes_a_mirror_only_where_there_is_no_sequencer(void **state)
{
    Board *board = *state;
    for (int i = 0; i < MIRROR_COUNT; i++) {
        board->has_sequencer = false;
        assert_true(is_chosen(board, VIA_JACK, jack_port(MIRRORS[i][0], MIRRORS[i][1]), "auto"));
        board->has_sequencer = true;
        assert_false(is_chosen(board, VIA_JACK, jack_port(MIRRORS[i][0], MIRRORS[i][1]), "auto"));
    }
    assert_true(is_chosen(board, VIA_JACK, jack_port("firewire_pcm:midi_in", ""), "auto"));
}

static void a_pattern_that_matches_both_ways_takes_alsa(void **state)
{
    Board *board = *state;
    board->has_sequencer = true;
    assert_true(is_chosen(board, VIA_JACK, jack_port(MIRRORS[0][0], ""), "step"));
    post(board, VIA_ALSA, &KEYBOARD, false);
    for (int i = 0; i < MIRROR_COUNT; i++)
        assert_false(is_chosen(board, VIA_JACK, jack_port(MIRRORS[i][0], MIRRORS[i][1]), "step"));
    assert_true(is_chosen(board, VIA_JACK,
                          jack_port("a2j:Key Step_37 [24] (capture): Key Step_37 MIDI 2", ""),
                          "step"));
}

static void a_mirror_that_is_linked_by_hand_wins(void **state)
{
    for (int i = 0; i < MIRROR_COUNT; i++) {
        Peer mirror = jack_port(MIRRORS[i][0], MIRRORS[i][1]);
        post(*state, VIA_JACK, &mirror, false);
        assert_true(is_chosen(*state, VIA_ALSA, KEYBOARD, "auto"));
        post(*state, VIA_JACK, &mirror, true);
        assert_false(is_chosen(*state, VIA_ALSA, KEYBOARD, "auto"));
    }
}

static void our_own_output_and_midi_through_do_not_come_back(void **state)
{
    assert_false(
        is_chosen(*state, VIA_JACK, jack_port("Midi-Bridge:ogee:(capture_1) midi_out", ""), "*"));
    assert_false(is_chosen(*state, VIA_JACK,
                           jack_port("a2j:Midi Through [14] (capture): Midi Through Port-0", ""),
                           "auto"));
}

static void jackds_numbered_ports_are_paired_by_their_aliases(void **state)
{
    (void)state;
    Peer from = jack_port("system:midi_capture_2", " in-hw-2-0-0-Faders");
    Peer to = jack_port("system:midi_playback_1", " out-hw-2-0-0-Faders");
    Peer other = jack_port("system:midi_playback_2", " out-hw-3-0-0-Piano");
    assert_true(bridge_is_counterpart(&from, &to));
    assert_false(bridge_is_counterpart(&from, &other));
}

static int set_up(void **state)
{
    return !(*state = board_create());
}

static int tear_down(void **state)
{
    board_destroy(*state);
    return 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(auto_takes_a_mirror_only_where_there_is_no_sequencer),
        TEST(a_pattern_that_matches_both_ways_takes_alsa),
        TEST(a_mirror_that_is_linked_by_hand_wins),
        TEST(our_own_output_and_midi_through_do_not_come_back),
        TEST(jackds_numbered_ports_are_paired_by_their_aliases),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
