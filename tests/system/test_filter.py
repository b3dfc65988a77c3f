"""The filters against their analogue prototypes under the bilinear transform."""
import numpy as np
import pytest
from bare import SAW, held, route
from harness import (alias_db, cc, cents, db, level_db, note, note_hz, on, partial_db, pitch_hz,
                     span)


def response(home, *settings, key=33, rate=48000, config=SAW):
    """The filter's gain at each harmonic of a saw, up to a third of the rate."""
    sounds = [held(home, key, "amp.volume=-40 dB", *own, seconds=1, rate=rate, config=config)
              for own in (settings, [])]
    wet, dry = (np.abs(np.fft.rfft(sound[:, 0] * np.kaiser(rate, 20))) for sound in sounds)
    hz = np.arange(1, rate / 3 // note_hz(key)) * note_hz(key)
    bins = np.round(hz).astype(int)
    return hz, wet[bins] / dry[bins]


def theory(kind, slope, cutoff, resonance, hz, rate=48000):
    s = 1j * np.tan(np.pi * hz / rate) / np.tan(np.pi * cutoff / rate)
    dampings = [2 ** 0.5] if slope == 12 else [2 * np.cos(np.pi / 8), 2 * np.cos(3 * np.pi / 8)]
    dampings[-1] *= (0.05 / dampings[-1]) ** resonance
    gain = 1
    for k in dampings:
        top = {"lowpass": 1, "highpass": s * s, "bandpass": k * s, "notch": s * s + 1}[kind]
        gain = gain * abs(top / (s * s + k * s + 1))
    return gain


def assert_near(gains, wanted, error_db=0.05):
    heard = wanted > 1e-3
    assert heard.sum() >= 5
    assert np.abs(20 * np.log10(gains[heard] / wanted[heard])).max() < error_db
    assert (gains[~heard] < 1.1e-3).all()


@pytest.mark.parametrize("kind", ["lowpass", "highpass", "bandpass", "notch"])
@pytest.mark.parametrize("slope", [12, 24])
@pytest.mark.parametrize("cutoff, resonance, rate", [(1000, 0, 48000), (300, 0.5, 96000),
                                                     (9000, 1, 44100)])
def test_linear_responses_match_theory(home, kind, slope, cutoff, resonance, rate):
    hz, gains = response(home, f"filter.type={kind}", f"filter.slope={slope}", rate=rate,
                         *[f"filter.cutoff={cutoff} Hz", f"filter.resonance={resonance}"])
    assert_near(gains, theory(kind, slope, cutoff, resonance, hz, rate))


@pytest.mark.parametrize("settings, octaves", [
    (["filter.keytrack=50 %"], (33 - 60) / 24),
    (["filter.envelope=2 oct", "filter_env.decay=0", "filter_env.sustain=0.75"], 1.5),
    (["filter.velocity=3 oct"], 3 * (100 / 127 - 1)),
    (["part.brightness=-1 oct"], -1),
])
def test_the_cutoff_moves_by_octaves(home, settings, octaves):
    hz, gains = response(home, "filter.type=lowpass", "filter.cutoff=2 kHz", *settings)
    assert_near(gains, theory("lowpass", 24, 2000 * 2 ** octaves, 0, hz), 0.1)


@pytest.mark.parametrize("slope", [12, 24])
def test_a_quiet_ladder_matches_the_linear_one(home, slope):
    quiet = SAW.replace("level = 0 dB", "level = -30 dB")
    hz, gains = response(home, "filter.type=ladder", f"filter.slope={slope}", "filter.cutoff=1 kHz",
                         "filter.resonance=0.45", config=quiet)
    pole = 1 / (1 + 1j * np.tan(np.pi * hz / 96000) / np.tan(np.pi * 1000 / 96000))
    assert_near(gains, abs(2 * pole ** (slope // 6) / (1 + 2 * pole ** 4)), 0.2)


@pytest.mark.parametrize("rate", [44100, 96000])
def test_the_ladder_sings_in_tune_over_six_octaves(home, rate):
    keys = range(36, 109, 12)
    sound = home.render([event for i, key in enumerate(keys) for event in note(2 * i, 1.5, key)],
                        SAW, rate=rate,
                        settings=["osc1.level=off", "filter.type=ladder", "filter.resonance=1",
                                  "filter.keytrack=100 %", "filter.cutoff=261.6256 Hz"])
    for i, key in enumerate(keys):
        singing = span(sound, 2 * i + 1, 2 * i + 1.5, rate)
        assert abs(cents(pitch_hz(singing, rate), note_hz(key))) < 1
        assert level_db(singing) > -35


def test_the_ladder_does_not_sing_below_nine_tenths(home):
    assert level_db(held(home, 60, "osc1.level=off", "filter.type=ladder",
                         "filter.resonance=0.89")) < -200


@pytest.mark.parametrize("kind", ["lowpass", "ladder"])
def test_drive_adds_harmonics_and_keeps_the_level(home, kind):
    clean, driven = (held(home, 57, "osc1.wave=sine", f"filter.type={kind}",
                          f"filter.drive={drive} %")[:, 0] for drive in (0, 100))
    assert level_db(driven) == pytest.approx(level_db(clean), abs=2)
    assert partial_db(clean, 660) - partial_db(clean, 220) < -50
    assert -14 < partial_db(driven, 660) - partial_db(driven, 220) < db(1 / 3)


@pytest.mark.parametrize("kind", ["lowpass", "ladder"])
def test_moderate_drive_aliases_little(home, kind):
    sound = held(home, 84, f"filter.type={kind}", "filter.cutoff=4 kHz", "filter.drive=30 %")
    assert alias_db(sound, note_hz(84)) < -70


@pytest.mark.parametrize("kind", ["lowpass", "highpass", "bandpass", "notch", "ladder"])
@pytest.mark.parametrize("rate", [8000, 192000])
def test_a_filter_thrown_from_end_to_end_stays_bounded(home, kind, rate):
    thrown = SAW + route("lfo1", "filter.cutoff", "8 oct")
    events = [on(0, 40)] + [cc(i / 100, 71, 127 * (i % 2)) for i in range(300)]
    sound = home.render(events, thrown, rate=rate, settings=[
        f"filter.type={kind}", "filter.cutoff=600 Hz", "filter.resonance=1", "lfo1.wave=square",
        "lfo1.rate=100 Hz", "amp.volume=-40 dB"])
    first, last = (np.abs(span(sound, start, start + 1, rate)).max() for start in (0, 2))
    assert 1e-6 < last < 2 * first < 0.5
