"""The measures and the probe are right, on sounds whose properties are known."""
import numpy as np
import pytest

from harness import (RATE, Probe, alias_db, cc, cents, click_db, level_db, on, partial_db,
                     pitch_hz, span)

pytestmark = pytest.mark.unsanitized


def sine(hz, amplitude=1.0):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(RATE) / RATE)


def test_pitch_and_level_of_a_sine():
    sound = span(sine(261.63, 0.5), 0, 0.2)
    assert abs(cents(pitch_hz(sound), 261.63)) < 0.01
    assert level_db(sound) == pytest.approx(-9.03, abs=0.02)
    assert partial_db(sound, 261.63) == pytest.approx(-6.02, abs=0.02)


def test_an_alias_is_told_from_a_harmonic():
    sound = sine(1000) + sine(3000, 0.3) + sine(4321, 1e-5)
    assert alias_db(sound, 1000) == pytest.approx(-100, abs=0.1)


def test_a_step_is_a_click():
    assert click_db(sine(100), 1) < -150
    assert -50 < click_db(sine(100) + 0.01 * (np.arange(RATE) > 9000), 1) < -40


@pytest.mark.parametrize("kind", ["jack", "pipewire"])
def test_the_probe_hears_itself_across_a_restart(home, kind, request):
    server = request.getfixturevalue(kind)
    server.start().kill()
    server.start(rate=44100)
    probe = Probe(home, synth=None)
    probe.connect(probe.out, probe.midi_in)
    assert probe.play([on(0, 60), cc(0.05, 1, 2)], 0.1).shape == (4410, 2)
    assert probe.heard() == [b"\x90\x3c\x64", b"\xb0\x01\x02"]
    assert server.links()[probe.out] == [probe.midi_in]
