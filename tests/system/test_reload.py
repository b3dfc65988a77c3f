"""Save and hear: the daemon follows its files, however they are saved."""
import os
import signal
import time

import numpy as np
import pytest

from harness import (SINE, Daemon, Probe, cc, cents, click_db, on, peak_db, pitch_hz, span,
                     wait_for)
from harness.saving import STYLES, in_place

CUTOFF = "[filter]\ncutoff = {} Hz\n"
BROKEN = "[filter]\ncutoff = bright\n"


def sine(turn):
    """Its first half alone is a valid file too, of a loud saw."""
    return "[part]\npatch = init\n;" + "-" * 200 + f"""
[osc1]
wave = sine
detune = {turn % 50} cents
[filter]
type = off
[amp]
volume = {-20 - turn % 7} dB
velocity = 0 %
"""


def wait_for_errors(daemon, wanted=True):
    return daemon.wait(lambda status: bool(status["config"]["errors"]) == wanted,
                       "errors" if wanted else "no errors")["config"]["errors"]


@pytest.mark.parametrize("style", [
    pytest.param(style, id=style.__name__,
                 marks=[pytest.mark.threads if style is in_place else pytest.mark.unsanitized])
    for style in STYLES])
def test_a_held_note_lives_through_200_saves_without_a_click(home, jack, style):
    jack.start(period=128)
    style(home.config, sine(0))
    daemon = Daemon(home, None, "--set", "programs.1=init").wait_for_server()
    probe = Probe(home)
    probe.play([on(0, 57)], 0.05)
    turn = good = 0
    while turn < 200:
        # The server is never faster than the clock, so these saves all fall within the recording.
        end = time.monotonic() + 0.95
        probe.start([], 1)
        time.sleep(0.05)
        while time.monotonic() < end:
            turn += 1
            if turn % 10 == 5:
                style(home.config, sine(turn) + BROKEN)
                assert "ogee.ini:13: error:" in wait_for_errors(daemon)[0]
            else:
                style(home.config, sine(good := turn))
            daemon.wait_for_value("osc1.detune", f"{good % 50} cents")
        sound = probe.finish()
        assert click_db(sound, 0.1) < -60
        assert np.abs(sound[:, 0]).reshape(-1, 240).max(axis=1).min() > 0.049
    sound = span(probe.record(0.3), 0.05, 0.3)
    assert cents(pitch_hz(sound), 220) == pytest.approx(good % 50, abs=0.1)
    assert peak_db(sound) == pytest.approx(-20 - good % 7, abs=0.05)


def test_a_file_that_is_still_being_written_is_not_read(home):
    daemon = Daemon(home, CUTOFF.format(500))
    with open(home.config, "w") as file:
        print(CUTOFF.format(600), file=file, flush=True)
        assert "being saved" in home.ogee("reload", status=1).stderr
        time.sleep(0.1)
        assert daemon.ask("get filter.cutoff") == "500 Hz"
        print("resonance = 0.5", file=file)
    daemon.wait_for_value("filter.resonance", "0.5")


def test_a_broken_file_changes_nothing_and_its_errors_are_everywhere(home):
    daemon = Daemon(home, CUTOFF.format(500))
    home.write(home.config, "[amp]\npan = 50 %\n" + BROKEN)
    error, = wait_for_errors(daemon)
    assert error.startswith(f"{home.config}:4: error:")
    assert error in home.ogee("reload", status=1).stderr
    assert error in daemon.log() and error in home.ogee("status").stdout
    assert (daemon.ask("get filter.cutoff"), daemon.ask("get amp.pan")) == ("500 Hz", "0 %")
    home.write(home.config, CUTOFF.format(700))
    wait_for_errors(daemon, False)


def test_a_file_is_noticed_when_it_and_its_folders_first_appear_and_when_it_goes(home):
    daemon = Daemon(home, None)
    built_in = daemon.ask("get filter.cutoff")
    home.write(home.config, CUTOFF.format(123))
    daemon.wait_for_value("filter.cutoff", "123 Hz")
    home.config.unlink()
    daemon.wait_for_value("filter.cutoff", built_in)


def test_a_folder_that_is_swapped_for_another_is_followed(home):
    daemon = Daemon(home, CUTOFF.format(123))
    home.write("new/ogee.ini", CUTOFF.format(234))
    home.config.parent.rename(home.path / "old")
    (home.path / "new").rename(home.config.parent)
    daemon.wait_for_value("filter.cutoff", "234 Hz")
    home.write(home.config, CUTOFF.format(345))
    daemon.wait_for_value("filter.cutoff", "345 Hz")


@pytest.mark.threads
def test_patch_controller_and_tuning_files_are_followed_even_before_they_exist(home, jack):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    probe, folder = Probe(home), home.config.parent
    home.write(home.config, "[part]\npatch = mine\n[midi]\ncontrollers = knobs\n"
               "[tuning]\nscale = two.scl\n")
    wait_for_errors(daemon)
    knob = "[map a]\nsource = cc 20\ntarget = osc1.pitch\nfrom = 0 st\nto = {} st\n"
    for name, text in [("patches/mine.ini", SINE.split("\n", 2)[2]), ("two.scl", "a\n1\n2/1\n"),
                       ("controllers/knobs.ini", knob.format(0))]:
        home.write(folder / name, text)
    wait_for_errors(daemon, False)

    def save(name, text):
        loads = daemon.status()["config"]["loads"]
        home.write(folder / name, text)
        daemon.wait(lambda status: status["config"]["loads"] > loads, f"a reload of {name}")

    def pitch(key):
        probe.play([cc(0, 120, 0)], 0.02)
        return pitch_hz(span(probe.play([cc(0, 20, 127), on(0, key)], 0.25), 0.1, 0.25))

    before = pitch(69)
    save("controllers/knobs.ini", knob.format(7))
    assert cents(pitch(69), before) == pytest.approx(700, abs=1)
    save("two.scl", "a\n1\n3/2\n")
    assert pitch(70) / pitch(69) == pytest.approx(1.5, abs=0.001)
    save("patches/mine.ini", CUTOFF.format(321))
    assert daemon.ask("get filter.cutoff") == "321 Hz"


def test_a_knobs_value_stays_until_the_file_changes_that_key_and_set_stays_for_good(home):
    daemon = Daemon(home, CUTOFF.format(500), "--set", "amp.pan=25%")
    daemon.ask("set filter.cutoff 900 Hz")
    home.write(home.config, CUTOFF.format(500) + "resonance = 0.5\n[amp]\npan = -50 %\n")
    daemon.wait_for_value("filter.resonance", "0.5")
    assert (daemon.ask("get filter.cutoff"), daemon.ask("get amp.pan")) == ("900 Hz", "25 %")
    home.write(home.config, CUTOFF.format(501))
    daemon.wait_for_value("filter.cutoff", "501 Hz")


@pytest.mark.threads
def test_a_patch_that_was_chosen_by_command_is_followed_until_another_is(home):
    daemon = Daemon(home)
    sketch = home.write("work/sketch.ini", CUTOFF.format(300))
    home.ogee("patch", "./sketch.ini", cwd=sketch.parent)
    sketch.write_text(CUTOFF.format(400))
    daemon.wait_for_value("filter.cutoff", "400 Hz")
    sketch.write_text(BROKEN)
    assert "sketch.ini:2: error:" in wait_for_errors(daemon)[0]
    home.write(home.config, SINE + "[engine]\nvoices = 5\n")
    daemon.wait_for_value("engine.voices", "5")
    assert daemon.ask("get filter.cutoff") == "400 Hz"
    home.ogee("patch", "init")
    wait_for_errors(daemon, False)


def test_editing_the_start_up_sound_calls_it_back(home):
    daemon = Daemon(home, SINE + CUTOFF.format(300))
    home.ogee("patch", "warm-pad")
    home.write(home.config, CUTOFF.format(300) + SINE + "[engine]\nvoices = 5\n")
    daemon.wait_for_value("engine.voices", "5")
    assert daemon.ask("patch") == "warm-pad"
    home.write(home.config, SINE + CUTOFF.format(400))
    daemon.wait_for_value("filter.cutoff", "400 Hz")
    assert (daemon.ask("patch"), daemon.ask("get osc1.wave")) == ("init", "sine")


def test_sighup_reloads(home):
    daemon = Daemon(home)
    loads = daemon.status()["config"]["loads"]
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait(lambda status: status["config"]["loads"] == loads + 1, "the reload")


def test_an_editors_own_files_cause_no_reload(home):
    home.write(".config/ogee/patches/mine.ini", CUTOFF.format(300))
    daemon = Daemon(home)
    for name in ".ogee.ini.swp", "ogee.ini~", "4913", "patches/.#mine.ini", "patches/mine.ini.bak":
        os.unlink(home.write(home.config.parent / name, "x"))
    time.sleep(0.1)
    assert daemon.status()["config"]["loads"] == 1
    home.write(".config/ogee/patches/new.ini", CUTOFF.format(300))
    wait_for(lambda: daemon.status()["config"]["loads"] > 1, "the new program")
