"""Whatever happens to a sounding voice, nothing of a low sine reaches 5 kHz."""
import numpy as np
import pytest
from bare import FULL, SINE
from harness import cc, click_db, level_db, note, on, span


def hammering(keys):
    events = [on(0, 45)]
    for i in range(40):
        events += note(1 + i * 0.0937, 0.07, keys[i % len(keys)], 100 if i % 2 else 60)
    return events


@pytest.mark.parametrize("keys, settings", [
    ([45], []),
    ([45], ["amp_env.retrigger=restart"]),
    ([45], ["amp_env.retrigger=restart", "osc1.phase=free"]),
    ([40, 43, 47, 50, 52], ["engine.voices=2"]),
    ([40, 43, 47, 50, 52], ["engine.voices=1"]),
])
def test_striking_again_and_stealing_make_no_click(home, keys, settings):
    sound = home.render(hammering(keys), SINE, settings=settings)
    assert click_db(sound, np.abs(span(sound, 0.5, 1)).max()) <= -80


@pytest.mark.parametrize("target, low, high, settings", [
    ("amp.volume", "off", "0 dB", []),
    ("amp.pan", "-100 %", "100 %", []),
    ("amp.velocity", "0", "1", []),
    ("amp_env.sustain", "0.1", "1", []),
    ("amp_env.decay", "100 ms", "9 s", ["amp_env.sustain=0.2", "amp_env.decay=9 s"]),
    ("part.expression", "off", "0 dB", []),
    ("osc1.level", "off", "0 dB", []),
    ("osc1.pitch", "0 st", "7 st", []),
    ("osc1.pm", "0", "1", []),
    ("osc2.level", "off", "0 dB", ["osc2.wave=sine"]),
    ("sub.level", "off", "0 dB", ["sub.wave=sine"]),
    ("ring.level", "off", "0 dB", ["osc2.wave=sine"]),
    ("osc2.level", "-20 dB", "0 dB", ["osc2.wave=sine", "osc2.sync=on"]),
    ("unison.count", "1", "5", []),
    ("unison.spread", "0", "1", ["unison.count=3"]),
    ("filter.type", "off", "ladder", ["filter.cutoff=300 Hz"]),
    ("filter.type", "lowpass", "highpass", ["filter.cutoff=300 Hz"]),
    ("filter.slope", "12", "24", ["filter.type=lowpass", "filter.cutoff=150 Hz"]),
    ("filter.cutoff", "100 Hz", "2 kHz", ["filter.type=lowpass"]),
    ("filter.resonance", "0", "0.8", ["filter.type=notch", "filter.cutoff=200 Hz"]),
    ("filter.drive", "0", "20 %", []),
    ("osc1.wave", "sine", "saw", ["filter.type=lowpass", "filter.cutoff=200 Hz"]),
])
def test_a_parameter_thrown_under_a_held_note_makes_no_click(home, target, low, high, settings):
    knob = f"[map knob]\nsource = cc 20\ntarget = {target}\nfrom = {low}\nto = {high}\n"
    throws = [cc(0.3 + i * 0.0713, 20, 127 * (i % 2)) for i in range(14)]
    moved, still = (home.render([on(0, 45, 64), *events], SINE + knob, settings=[*FULL, *settings],
                                seconds=1.5) for events in (throws, []))
    assert level_db(span(moved, 0, 1.5) - span(still, 0, 1.5)) > -40
    assert click_db(moved, 1) <= -63


def test_a_wave_changed_under_a_held_note_leaves_no_gap(home):
    knob = "[map knob]\nsource = cc 20\ntarget = osc1.wave\nfrom = sine\nto = triangle\n"
    sound = home.render([on(0, 93), cc(0.3, 20, 127)], SINE + knob, settings=FULL, seconds=0.5)
    cycles = span(sound, 0.2, 0.5)[:, 0].reshape(-1, 30)
    assert np.abs(cycles).max(axis=1).min() > 0.85
