"""Keyboards and outputs that come and go on JACK. test_guest_alsa.py does the same on ALSA."""
import json

import pytest

from harness import (SINE, Daemon, Hardware, Probe, cc, note_hz, on, partial_db, wait_for)

SYSTEM = ("out_l", "system:playback_1"), ("out_r", "system:playback_2")


def keyboard(home, daemon, name):
    probe = Probe(home, synth=None, name=name, physical=True)
    daemon.wait(lambda status: probe.out in status["devices"], f"the keyboard {name}")
    probe.record(0.02)
    return probe


def hold(daemon, probe, events, keys):
    """PipeWire drops periods on a busy machine, so it may take several tries."""
    wait_for(lambda: probe.play(events) is not None and daemon.status()["keys"] == keys, "the keys")


@pytest.mark.threads
@pytest.mark.parametrize("kind", ["jack", "pipewire"])
def test_unplugging_a_keyboard_releases_its_keys_and_pedal_and_no_others(home, request, kind):
    request.getfixturevalue(kind).start()
    daemon = Daemon(home, SINE + "[audio]\nconnect = stays\n").wait_for_server()
    stays, goes = keyboard(home, daemon, "stays"), keyboard(home, daemon, "goes")
    hold(daemon, stays, [on(0, 69)], keys=1)
    hold(daemon, goes, [cc(0, 64, 127, channel=2), on(0, 76, channel=2), on(0, 60, channel=2),
                        on(0.01, 60, 0, channel=2)], keys=3)
    goes.close()
    daemon.wait(lambda status: status["voices"] == 1, "one voice")
    wait_for(lambda: abs(partial_db(sound := stays.record(0.2), 440) + 20) < 0.1
             and partial_db(sound, note_hz(76)) < -80, "one note alone")

    again = keyboard(home, daemon, "goes")
    hold(daemon, again, [on(0, 76)], keys=2)
    wait_for(lambda: partial_db(stays.record(0.2), note_hz(76)) > -21, "the second note")


def test_cutting_a_link_by_hand_releases_its_keys_and_it_stays_cut(home, jack):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    keys = keyboard(home, daemon, "keys")
    keys.play([on(0, 69)])
    keys.disconnect(keys.out, "ogee:midi_in")
    daemon.wait(lambda status: status["keys"] == 0, "the release")
    other = keyboard(home, daemon, "other")
    assert daemon.status()["devices"] == [other.out]


def test_a_map_hears_only_its_own_device(home, jack):
    jack.start()
    daemon = Daemon(home, SINE + "[map a]\nsource = cc 20\ntarget = filter.cutoff\n"
                    "device = knobs\n").wait_for_server()
    keys, knobs = keyboard(home, daemon, "keys"), keyboard(home, daemon, "knobs")
    keys.play([cc(0, 20, 0)])
    assert daemon.ask("get filter.cutoff") == "8000 Hz"
    knobs.play([cc(0, 20, 0)])
    assert daemon.ask("get filter.cutoff") == "20 Hz"
    assert daemon.status()["last_midi"]["device"] == "knobs:out"


def test_a_keyboard_that_is_also_linked_by_hand_is_heard_once(home, jack):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    first, second = keyboard(home, daemon, "first"), keyboard(home, daemon, "second")
    second.connect(second.out, "ogee:midi_in")
    daemon.wait_for_links("midi", ("midi_in", first.out), ("midi_in", second.out))


def test_patterns_pick_and_exclude_and_apply_when_the_file_is_saved(home, jack):
    jack.start()
    daemon = Daemon(home, SINE + "[midi]\nconnect = !drum\n").wait_for_server()
    Hardware(home, "usb", "midi_capture_1=Drum Pads", "midi_capture_2=Stage Piano",
             *(f"playback_{n}" for n in range(1, 5)))
    Probe(home, synth=None, name="sequencer")
    daemon.wait_for_links("midi", ("midi_in", "usb:midi_capture_2"))
    assert daemon.links("audio") == list(SYSTEM)

    home.write(home.config, SINE + "[midi]\nconnect = sequencer\n"
               "[audio]\nconnect = auto, playback_3, playback_4\n")
    daemon.wait_for_links("midi", ("midi_in", "sequencer:out"))
    daemon.wait_for_links("audio", *SYSTEM, ("out_l", "usb:playback_3"),
                          ("out_r", "usb:playback_4"))

    daemon.ask("set midi.connect none")
    daemon.wait_for_links("midi")
    wait_for(lambda: not jack.links()["ogee:midi_in"], "the server to agree")


def test_the_output_follows_a_card_that_comes_and_goes(home, jack):
    jack.start()
    daemon = Daemon(home, SINE + "[audio]\nconnect = !system\n").wait_for_server()
    assert "the outputs are linked to nothing; see audio.connect" in daemon.status()["hints"]
    card = Hardware(home, "stereo", "playback_1", "playback_2")
    daemon.wait_for_links("audio", ("out_l", "stereo:playback_1"), ("out_r", "stereo:playback_2"))
    Hardware(home, "mono", "playback_1")
    card.unplug()
    daemon.wait_for_links("audio", ("out_l", "mono:playback_1"), ("out_r", "mono:playback_1"))


def test_feedback_is_linked_back_to_its_device_and_carries_values(home, jack):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    Hardware(home, "faders", "midi_capture_1", "midi_playback_1", "midi_playback_2")
    daemon.wait_for_links("midi", ("midi_in", "faders:midi_capture_1"))
    Hardware(home, "piano", "midi_capture_1", "midi_playback_1")
    daemon.wait(lambda status: len(status["devices"]) == 2, "both devices")
    assert not daemon.links("feedback")
    home.write(home.config, SINE + "[map a]\nsource = cc 20\ntarget = filter.resonance\n"
               "feedback = on\ndevice = faders\n")
    daemon.wait_for_links("feedback", ("midi_out", "faders:midi_playback_1"))
    probe = Probe(home, synth=None)
    probe.connect("ogee:midi_out", probe.midi_in)
    daemon.ask("set filter.resonance 1")
    wait_for(lambda: bytes([0xb0, 20, 127]) in probe.heard(), "the new value")


def test_a_name_with_quotes_and_control_characters_stays_text(home, jack):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    Hardware(home, "odd", 'midi_capture "a\\b"\n<3>\x1b[2J%n\udcff')
    daemon.wait(lambda status: status["devices"], "the device")
    shown = 'odd:midi_capture "a\\b"\\x0a<3>\\x1b[2J%n\\xff'
    assert [name.lower() for name in json.loads(home.ogee("status", "--json").stdout)["devices"]] \
        == [shown.lower()]
    for text in daemon.log(), home.ogee("status").stdout:
        assert shown.lower() in text.lower() and "\x1b" not in text
