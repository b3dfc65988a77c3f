"""Envelopes, LFOs and [mod] routes, read from the level of a high sine."""
import numpy as np
import pytest
from bare import FULL, SINE, route
from harness import RATE, cc, cents, note, off, on, pitch_hz, span
from scipy import signal

KEY, LATENCY = 105, 32 / RATE
PROMPT = ["amp_env.attack=0", "osc1.level=50 %"]


def levels(home, config, *settings, events=(on(0, KEY),), seconds=2):
    """A function from seconds since the first event to the sine's amplitude."""
    sound = home.render(events, SINE + config, settings=[*FULL, *settings], seconds=seconds + 0.3)
    envelope = np.abs(signal.hilbert(sound[:, 0]))
    return lambda time: np.interp(time, np.arange(len(sound)) / RATE - LATENCY, envelope)


def source(home, name, *settings, more=(), **options):
    """A function from time to the value of a source."""
    level = levels(home, route(name, "osc1.level", "40 %", *more), *PROMPT, *settings, **options)
    return lambda time: (level(time) - 0.5) / 0.4


TIMES = np.arange(0.03, 2, 0.0625)


@pytest.mark.parametrize("wave, shape", [
    ("sine", lambda p: np.sin(2 * np.pi * p)),
    ("triangle", lambda p: 1 - abs(4 * ((p + 0.25) % 1) - 2)),
    ("saw_up", lambda p: 2 * (p % 1) - 1),
    ("saw_down", lambda p: 1 - 2 * (p % 1)),
    ("square", lambda p: np.where(p % 1 < 0.5, 1, -1)),
])
@pytest.mark.parametrize("rate", [["lfo2.rate=2 Hz"], ["lfo2.beats=1"],
                                  ["lfo2.beats=1/2", "clock.source=internal", "clock.tempo=60"]])
def test_an_lfo_has_its_shape_rate_and_phase(home, wave, shape, rate):
    lfo = source(home, "lfo2", f"lfo2.wave={wave}", "lfo2.phase=0.25", *rate)
    assert lfo(TIMES) == pytest.approx(shape(2 * TIMES + 0.25), abs=0.015)


def test_sample_and_hold_steps_and_wander_joins_the_same_values(home):
    steps, wander = (source(home, "lfo1", f"lfo1.wave={wave}", "lfo1.rate=10 Hz")
                     for wave in ("sample_hold", "wander"))
    starts = np.arange(1, 19) / 10
    assert steps(starts + 0.02) == pytest.approx(steps(starts + 0.08), abs=0.01)
    assert np.ptp(steps(starts + 0.05)) > 1.2
    assert wander(starts) == pytest.approx(steps(starts + 0.05), abs=0.01)


def test_an_lfo_fades_in(home):
    lfo = source(home, "lfo1", "lfo1.rate=2 Hz", "lfo1.fade=1 s")
    assert lfo(TIMES) == pytest.approx(np.minimum(TIMES, 1) * np.sin(4 * np.pi * TIMES), abs=0.015)


@pytest.mark.parametrize("mode, start", [("voice", 0.8), ("shared", 0)])
@pytest.mark.parametrize("rate", ["lfo1.rate=2 Hz", "lfo1.beats=1"])
def test_a_shared_lfo_does_not_restart_with_a_note(home, mode, start, rate):
    events = [on(0, KEY), off(0.75, KEY), on(0.8, KEY + 1)]
    lfo = source(home, "lfo1", f"lfo1.mode={mode}", rate, events=events)
    late = TIMES[TIMES > 1]
    assert lfo(late) == pytest.approx(np.sin(4 * np.pi * (late - start)), abs=0.03)


@pytest.mark.parametrize("name", ["filter_env", "mod_env"])
def test_an_envelope_is_a_source(home, name):
    settings = [f"{name}.{setting}" for setting in (
        "delay=200 ms", "attack=400 ms", "attack_curve=linear", "hold=200 ms", "decay=1 s",
        "decay_curve=linear", "sustain=0.25")]
    assert source(home, name, *settings)(TIMES) == pytest.approx(
        np.interp(TIMES, [0.2, 0.6, 0.8, 1.8], [0, 1, 1, 0.25]), abs=0.005)


@pytest.mark.parametrize("name, events, value", [
    ("velocity", [on(0, KEY, 32)], 32 / 127),
    ("key", [on(0, KEY)], (KEY - 60) / 60),
    ("pressure", [on(0, KEY), (0.1, 0xd0, 100)], 100 / 127),
    ("pressure", [on(0, KEY), (0.1, 0xa0, KEY, 50)], 50 / 127),
    ("wheel", [on(0, KEY), cc(0.1, 1, 90)], 90 / 127),
    ("slide", [on(0, KEY, channel=2), cc(0.1, 74, 30, channel=2)], 30 / 127),
])
def test_playing_is_a_source_through_any_taper(home, name, events, value):
    for taper, wanted in (("linear", value), ("power 3", value ** 3)):
        played = source(home, name, "midi.mpe=lower", more=[f"taper = {taper}"], events=events)
        assert played(0.5) == pytest.approx(wanted, abs=0.003)


def test_a_taper_is_alike_on_both_sides_and_a_second_source_scales(home):
    lfo = source(home, "lfo1", "lfo1.rate=2 Hz", more=["taper = power 2", "via = velocity"],
                 events=[on(0, KEY, 64)])
    sine = np.sin(4 * np.pi * TIMES)
    assert lfo(TIMES) == pytest.approx(sine * abs(sine) * 64 / 127, abs=0.01)


def test_random_differs_between_notes_and_holds_within_one(home):
    events = [event for i in range(12) for event in note(i / 2, 0.25, KEY)]
    value = source(home, "random", events=events, seconds=6)
    starts = np.arange(12) / 2
    assert value(starts + 0.05) == pytest.approx(value(starts + 0.2), abs=0.005)
    assert value(starts + 0.1).min() < -0.3 and value(starts + 0.1).max() > 0.3


def test_24_routes_add_up(home):
    routes = "".join(route("velocity", "amp.volume", "-0.5 dB").replace("]", f" {i}]", 1)
                     for i in range(24))
    level = levels(home, routes, events=[on(0, KEY, 127)])
    assert level(1) == pytest.approx(10 ** (-12 / 20), rel=0.001)


def test_routes_reach_envelope_times_and_levels(home):
    routes = (route("velocity", "amp_env.attack", "2 oct")
              + route("wheel", "amp_env.sustain", "-0.6")
              + route("release_velocity", "amp_env.release", "1 oct"))
    level = levels(home, routes, "vibrato.wheel=0 cents", seconds=2.5,
                   events=[on(0, KEY, 127), cc(1, 1, 127), (2, 0x80, KEY, 127)])
    assert level([0.1, 0.3, 0.9, 1.1, 2.2]) == pytest.approx([0.25, 0.75, 1, 0.4, 0.2], abs=0.003)


def test_a_route_bends_pitch_in_cents(home):
    sound = home.render([on(0, 69, 127)], SINE + route("velocity", "voice.pitch", "-130 cents"),
                        seconds=1)
    assert cents(pitch_hz(span(sound, 0.2, 1)), 440) == pytest.approx(-130, abs=0.01)


def test_the_wheel_gives_vibrato_on_any_patch(home):
    sound = home.render([cc(0, 1, 127), on(0, 81)], SINE, seconds=1.5)[:, 0]
    phase = np.unwrap(np.angle(signal.hilbert(sound)))
    hz = span(np.diff(phase), 0.25, 1.25) * RATE / (2 * np.pi)
    swing = 1200 * np.log2(hz / 880)
    assert (swing.min(), swing.max()) == pytest.approx((-50, 50), abs=0.5)
    assert pitch_hz(swing) == pytest.approx(5.5, abs=0.05)


@pytest.mark.parametrize("name", ["amp_env", "mod_env"])
@pytest.mark.parametrize("mode, overlapped, wanted", [
    ("continue", True, 0.75), ("restart", True, 0.5), ("legato", True, 0.5),
    ("legato", False, 0.75)])
def test_retrigger_modes(home, name, mode, overlapped, wanted):
    """The envelope rests at 0.5; the second note comes at 1 s and its attack takes 0.2 s."""
    settings = ["voice.mode=mono", "amp_env.release=60 s", *(f"{name}.{setting}" for setting in (
        "attack=200 ms", "attack_curve=linear", "decay=100 ms", "sustain=0.5", "release=60 s",
        "release_curve=linear", f"retrigger={mode}"))]
    events = [on(0, KEY), on(1, KEY + 2), *[off(0.99, KEY)] * (not overlapped), cc(2, 120, 0)]
    level = (levels(home, "", *settings, events=events) if name == "amp_env"
             else source(home, name, *settings, events=events))
    assert level(1.1) == pytest.approx(wanted, abs=0.005)
    assert level(1.19) == pytest.approx(0.5 if mode == "legato" and overlapped else 0.96, abs=0.025)
