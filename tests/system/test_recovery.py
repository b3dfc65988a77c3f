"""ogee is never mute: it outlives its server, on JACK2 and on PipeWire alike."""
import signal
import time

import pytest

from harness import (SINE, Daemon, Hardware, Probe, cc, cents, level_db, on, pitch_hz, span,
                     wait_for)

KNOB = "[map pitch]\nsource = cc 20\ntarget = osc1.pitch\nfrom = 0 st\nto = 12 st\n"
LINK_GRACE_SECONDS = 1


def assert_sounds(probe, hz):
    """PipeWire drops periods on a busy machine, so it may take several recordings."""
    def is_right():
        rate = probe.rate
        sound = span(probe.record(0.12), 0.02, 0.12, rate)
        return abs(level_db(sound) + 23.01) < 0.1 and abs(cents(pitch_hz(sound, rate), hz)) < 0.5
    wait_for(is_right, f"a steady {hz} Hz")


def assert_plays(home, hz=440):
    probe = Probe(home)
    press(probe, 69)
    assert_sounds(probe, hz)
    probe.close()


def press(probe, key):
    """The period that PipeWire drops may be the one with the note."""
    wait_for(lambda: probe.play([on(0, key)], 0.03).any(), f"key {key} to sound")


@pytest.fixture(params=["jack", "pipewire"])
def server(request):
    return request.getfixturevalue(request.param)


def test_it_waits_for_a_server_and_links_to_its_outputs(home, server):
    daemon = Daemon(home)
    assert daemon.status()["server"]["state"] == "waiting"
    daemon.ask("set osc1.pitch 12 st")
    server.start()
    daemon.wait_for_server()
    wait_for(lambda: len(daemon.links("audio")) == 2, "the links")
    links = server.links()
    assert (links["ogee:out_l"], links["ogee:out_r"]) in [
        (["system:playback_1"], ["system:playback_2"]),
        (["system:playback_FL"], ["system:playback_FR"])]
    assert_plays(home, 880)
    assert "capture latency = [ 32 32 ]" in server.tool("jack_lsp", "-l", "ogee:out_l")


@pytest.mark.threads
@pytest.mark.parametrize("end", ["stop", "kill"])
def test_it_comes_back_with_its_patch_knobs_and_links_made_by_hand(home, server, end):
    server.start()
    home.write(".config/ogee/patches/mine.ini", SINE.split("\n", 2)[2])
    daemon = Daemon(home, KNOB).wait_for_server()
    daemon.ask("patch mine")
    probe = Probe(home)
    wait_for(lambda: probe.play([cc(0, 20, 127), cc(0, 64, 127), on(0, 50)], 0.03).any(), "sound")
    wait_for(lambda: len(daemon.links("audio")) == 4 and daemon.links("midi"), "the links")
    links = daemon.links("audio"), daemon.links("midi")
    getattr(server, end)()
    daemon.wait_for_server(state="waiting")
    probe.close()
    server.start()
    daemon.wait_for_server(connections=2)
    probe = Probe(home, synth=None)
    wait_for(lambda: (daemon.links("audio"), daemon.links("midi")) == links, "the same links")
    assert not probe.record(0.1).any()
    press(probe, 69)
    assert_sounds(probe, 880)
    assert daemon.ask("patch") == "mine"


@pytest.mark.unsanitized
def test_twenty_restarts_leave_no_descriptor_or_thread_behind(home, jack):
    daemon, counts = Daemon(home), []
    for turn in range(21):
        rate, period = (48000, 44100)[turn % 2], (256, 64, 1000)[turn % 3]
        jack.start(rate, period)
        daemon.wait_for_server(connections=turn + 1, rate=rate, period=period)
        assert_plays(home)
        counts.append((daemon.count("fd"), daemon.count("task")))
        if turn % 4 == 3:
            jack.kill()
        else:
            jack.stop()
    # A connection that has just been closed may still be counted, so the least of a few is taken.
    for series in zip(*counts):
        assert min(series[-3:]) <= max(series[:3]), series


@pytest.mark.threads
def test_a_held_note_stays_in_tune_through_changes_of_period(home, server):
    server.start()
    daemon = Daemon(home).wait_for_server()
    probe = Probe(home)
    press(probe, 69)
    for period in 64, 2048, 512:
        server.set_period(period)
        daemon.wait_for_server(period=period)
        assert_sounds(probe, 440)


@pytest.mark.threads
def test_a_held_note_stays_in_tune_and_in_time_when_pipewire_changes_rate(home, pipewire):
    pipewire.start()
    daemon = Daemon(home, SINE, "--set", "amp_env.release=200ms", "--set",
                    "amp_env.release_curve=linear").wait_for_server()
    probe = Probe(home)
    press(probe, 69)
    for rate in 44100, 96000:
        pipewire.set_rate(rate)
        daemon.wait_for_server(rate=rate)
        wait_for(lambda: probe.rate == rate, "the probe's rate")
        assert_sounds(probe, 440)

    def release_is_on_time():
        press(probe, 69)
        sound = probe.play([on(0, 69, 0)], 0.3)
        return abs(max(sound[:, 0].nonzero()[0], default=0) / 96000 - 0.2) < 0.002

    wait_for(release_is_on_time, "a release of 200 ms")


@pytest.mark.threads
def test_a_frozen_server_holds_up_no_command(home, server):
    server.start()
    daemon = Daemon(home).wait_for_server()
    server.process.send_signal(signal.SIGSTOP)
    daemon.wait_for_server(state="frozen")
    assert "stopped answering" in home.ogee("status").stdout
    home.ogee("set", "osc1.pitch", "12", "st")
    assert home.ogee("get", "osc1.pitch").stdout == "12 st\n"
    home.write(home.config, SINE + "[audio]\nconnect = none\n")
    home.ogee("reload")
    home.ogee("panic")
    server.process.send_signal(signal.SIGCONT)
    daemon.wait_for_server().wait_for_links("audio")
    assert_plays(home, 880)

    server.process.send_signal(signal.SIGSTOP)
    daemon.process.terminate()
    assert daemon.process.wait(30) == 0
    server.kill()


def test_a_server_that_is_frozen_from_the_start_holds_up_nothing(home, jack):
    jack.start().process.send_signal(signal.SIGSTOP)
    daemon = Daemon(home)
    daemon.wait_for_server(state="frozen", rate=None)
    daemon.process.terminate()
    assert daemon.process.wait(30) == 0


def test_a_link_that_was_cut_by_hand_is_not_brought_back(home, jack):
    jack.start()
    daemon = Daemon(home, SINE + "[audio]\nconnect = none\n").wait_for_server()
    card = Hardware(home, "card", "playback_1")
    for peer in "card:playback_1", "system:playback_1":
        home.run("jack_connect", "ogee:out_l", peer)
    daemon.wait_for_links("audio", ("out_l", "card:playback_1"), ("out_l", "system:playback_1"))
    card.unplug()
    home.run("jack_disconnect", "ogee:out_l", "system:playback_1")
    daemon.wait_for_links("audio")
    time.sleep(LINK_GRACE_SECONDS + 0.1)
    jack.stop()
    jack.start()
    Hardware(home, "card", "playback_1")
    daemon.wait_for_links("audio", ("out_l", "card:playback_1"))
