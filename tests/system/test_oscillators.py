"""Waveforms against their Fourier series, and what they alias."""
import numpy as np
import pytest
from bare import FULL, SAW, held, route
from harness import (alias_db, cents, db, level_db, note, note_hz, partial_db, pitch_hz, span,
                     spectrum)
from scipy import signal, special

KEYS = (36, 60, 84, 96, 103, 107, 108)


def worst_alias(home, *settings, keys=KEYS, rate=48000):
    events = [event for i, key in enumerate(keys) for event in note(i, 0.7, key)]
    sound = home.render(events, SAW, settings=settings, rate=rate)
    return max(alias_db(span(sound, i + 0.1, i + 0.7, rate), note_hz(key), rate)
               for i, key in enumerate(keys))


def saw(n):
    return 2 / (np.pi * n) * (-1) ** (n + 1)


def triangle(n):
    return 8 / (np.pi * n) ** 2 * np.sin(np.pi * n / 2)


def pulse(width):
    return lambda n: 4 / (np.pi * n) * np.sin(np.pi * n * width)


@pytest.mark.parametrize("settings, harmonic", [
    (["osc1.wave=sine"], lambda n: n == 1),
    (["osc1.wave=saw"], saw),
    (["osc1.wave=triangle"], triangle),
    (["osc1.wave=triangle", "osc1.shape=30 %"], lambda n: 0.7 * triangle(n) + 0.3 * saw(n)),
    (["osc1.wave=pulse"], pulse(0.5)),
    (["osc1.wave=pulse", "osc1.width=13 %"], pulse(0.13)),
    (["osc1.level=off", "osc2.level=-6 dB"], lambda n: 10 ** -0.3 * saw(n)),
])
def test_harmonics_are_those_of_the_fourier_series_up_to_16_khz(home, settings, harmonic):
    sound = held(home, 69, *settings)[:, 0]
    bins = np.abs(np.fft.rfft(sound)) / len(sound) * 2
    assert bins[0] < 1e-5
    for n in range(1, 16000 // 440):
        assert bins[220 * n] == pytest.approx(abs(harmonic(n)), rel=0.003, abs=1e-5)


@pytest.mark.parametrize("wave", ["sine", "triangle", "saw", "pulse"])
@pytest.mark.parametrize("rate", [44100, 48000])
def test_no_alias_is_above_minus_110_db(home, wave, rate):
    assert worst_alias(home, f"osc1.wave={wave}", "osc1.width=30 %", rate=rate) <= -110


@pytest.mark.parametrize("wave", ["sine", "triangle", "saw", "pulse"])
@pytest.mark.parametrize("pitch", ["7.3 st", "15.6 st"])
def test_hard_sync_has_no_alias_above_minus_90_db(home, wave, pitch):
    assert worst_alias(home, "osc1.level=off", "osc2.level=0 dB", "osc2.sync=on",
                       f"osc2.wave={wave}", f"osc2.pitch={pitch}") <= -90


@pytest.mark.parametrize("wave, shape", [
    ("sine", lambda p: np.sin(2 * np.pi * p)),
    ("saw", lambda p: 2 * ((p + 0.5) % 1) - 1),
    ("triangle", lambda p: 1 - abs(4 * ((p + 0.25) % 1) - 2)),
    ("pulse", lambda p: np.where(p % 1 < 0.5, 1.0, -1.0)),
])
def test_hard_sync_has_the_spectrum_of_a_restarted_wave(home, wave, shape):
    sound = held(home, 69, "osc1.level=off", "osc2.level=0 dB", "osc2.sync=on",
                 f"osc2.wave={wave}", "osc2.pitch=17 st")[:, 0]
    cycle = shape((np.arange(1 << 16) + 0.5) / (1 << 16) * 2 ** (17 / 12))
    wanted = np.abs(np.fft.rfft(cycle))[1:30] / len(cycle)
    assert np.abs(np.fft.rfft(sound))[220:6600:220] / len(sound) == pytest.approx(wanted, abs=2e-4)


@pytest.mark.parametrize("wave", ["sine", "triangle", "saw", "pulse"])
def test_phase_0_gives_the_same_note_wherever_in_a_block_it_starts(home, wave):
    starts = [24000 * i + 7 * i for i in range(6)]
    sound = home.render([event for start in starts for event in note(start / 48000, 0.1, 93)], SAW,
                        settings=[*FULL, f"osc1.wave={wave}"])[:, 0]
    first = sound[32:1000]
    assert abs(first[0]) < 1e-4 < first[1]
    for start in starts[1:]:
        assert not sound[start:start + 32].any()
        assert np.abs(sound[start + 32:start + 1000] - first).max() < 1e-4


def test_a_free_phase_differs_from_note_to_note(home):
    sound = home.render(note(0, 0.1, 69) + note(1, 0.1, 69), SAW, settings=["osc1.phase=free"])
    assert np.abs(sound[100:1000] - sound[48100:49000]).max() > 0.01


def test_fast_width_modulation_loses_no_edge(home):
    """A lost or doubled edge would leave the band of a pulse's two levels, or be wideband."""
    swept = SAW + route("lfo1", "osc1.width", "45 %")
    sound = held(home, 57, "osc1.wave=pulse", "lfo1.rate=7 Hz", seconds=1, config=swept)
    hz, amplitudes = spectrum(sound)
    width = 0.5 + 0.45 * np.sin(2 * np.pi * 7 * np.arange(1 << 21) / (1 << 21))
    model = np.where(np.arange(1 << 21) * 220 / (1 << 21) % 1 < width, 1, -1) - (2 * width - 1)
    wanted = np.abs(np.fft.rfft(model)) / (1 << 20)
    for line in (213, 220, 234, 433, 447, 660, 674):
        assert amplitudes[abs(hz - line) < 0.3].max() == pytest.approx(wanted[line], abs=0.005)
    assert db(amplitudes[(hz > 20) & (hz < 100)].max()) < -70


@pytest.mark.parametrize("wave, fundamental", [("sine", 1), ("triangle", triangle(1)),
                                               ("square", 4 / np.pi)])
@pytest.mark.parametrize("octaves", [1, 2])
def test_the_sub_oscillator_lies_octaves_below(home, wave, fundamental, octaves):
    sound = held(home, 69, "osc1.level=off", "sub.level=0 dB", f"sub.wave={wave}",
                 f"sub.octaves={octaves}")
    assert abs(cents(pitch_hz(sound), 440 / 2 ** octaves)) < 0.01
    assert partial_db(sound, 440 / 2 ** octaves) == pytest.approx(db(fundamental), abs=0.02)


@pytest.mark.parametrize("wave, fundamental", [("sine", 1), ("saw", saw(1))])
def test_the_ring_modulator_gives_sum_and_difference(home, wave, fundamental):
    sound = held(home, 69, f"osc1.wave={wave}", "osc1.level=off", "osc2.wave=sine",
                 "osc2.pitch=-27 st", "ring.level=0 dB")
    for hz in (440 - note_hz(42), 440 + note_hz(42)):
        assert partial_db(sound, hz) == pytest.approx(db(fundamental / 2), abs=0.02)
    assert partial_db(sound, 440) < -100


def test_phase_modulation_gives_bessel_sidebands(home):
    sound = held(home, 93, "osc1.wave=sine", "osc2.pitch=-41 st", "osc1.pm=2.5")
    for n in range(-5, 6):
        assert partial_db(sound, 1760 + n * note_hz(52)) == pytest.approx(
            db(abs(special.jv(n, 2.5))), abs=0.05)


@pytest.mark.parametrize("other", [[], ["osc2.level=-120 dB"], ["osc2.sync=on"]])
@pytest.mark.parametrize("key", [57, 81])
def test_the_modulator_starts_in_phase_whatever_oscillator_2_does(home, key, other):
    sound = held(home, key, "osc1.wave=sine", "osc2.phase=0", "osc1.pm=2", *other)
    for n in (1, 2, 3):
        assert partial_db(sound, n * note_hz(key)) == pytest.approx(
            db(abs(special.jv(n - 1, 2) - special.jv(-n - 1, 2))), abs=0.05)


@pytest.mark.parametrize("settings", [
    ["osc2.level=0 dB", "osc2.sync=on", "osc2.pitch=7 st"],
    ["osc1.wave=sine", "osc1.pm=2", "osc2.phase=0.25"],
    ["ring.level=0 dB", "osc2.phase=0"],
    ["osc1.wave=pulse", "osc1.width=20 %", "filter.drive=1"],
    ["osc1.wave=pulse", "osc1.width=20 %", "filter.drive=1", "filter.type=ladder"],
])
def test_no_way_of_making_sound_leaves_dc(home, settings):
    assert abs(held(home, 69, *settings, seconds=1)[24000:].mean()) < 1e-4


def test_phase_modulation_eases_off_before_it_aliases(home):
    assert worst_alias(home, "osc1.wave=sine", "osc2.pitch=12 st", "osc1.pm=20",
                       keys=KEYS[1:]) <= -50


@pytest.mark.parametrize("color, slope", [("white", 0), ("pink", -10 * np.log10(2))])
@pytest.mark.parametrize("rate", [48000, 96000])
def test_noise_has_its_slope_and_the_same_density_at_any_rate(home, color, slope, rate):
    sound = held(home, 60, "osc1.level=off", "noise.level=0 dB", f"noise.color={color}",
                 seconds=20, rate=rate)
    hz, density = signal.welch(sound[:, 0], rate, nperseg=rate // 8)
    centres = 62.5 * 2.0 ** np.arange(9)
    levels = np.array([10 * np.log10(density[abs(hz / centre - 1) < 0.2].mean())
                       for centre in centres])
    assert np.ptp(levels - slope * np.arange(9)) < 1.5
    assert levels[4] == pytest.approx(10 * np.log10(1 / 3 / 24000), abs=4 if slope else 0.3)


def test_the_noise_wave_is_white_noise(home):
    sound = held(home, 60, "osc1.wave=noise")
    assert level_db(sound) == pytest.approx(db(3 ** -0.5), abs=0.2)
    assert abs(np.corrcoef(sound[1:, 0], sound[:-1, 0])[0, 1]) < 0.03


@pytest.mark.parametrize("count", [2, 3, 8])
@pytest.mark.parametrize("wave, fundamental", [("sine", 1), ("saw", saw(1))])
def test_unison_shares_one_copys_power_among_detuned_copies(home, count, wave, fundamental):
    sound = held(home, 93, f"osc1.wave={wave}", f"unison.count={count}", "unison.detune=90 cents",
                 "unison.spread=100 %", seconds=1)
    hz, left = spectrum(sound[:, 0])
    right = spectrum(sound[:, 1])[1]
    both = np.sqrt((left ** 2 + right ** 2) / 2)
    peaks = signal.find_peaks(both * (hz < 2500), height=0.01)[0]
    assert len(peaks) == count
    assert both[peaks] == pytest.approx(fundamental / np.sqrt(count), rel=0.005)
    assert [cents(hz[i], 1760) for i in peaks[[0, -1]]] == pytest.approx([-90, 90], abs=0.2)
    assert right[peaks[0]] < 1e-4 and left[peaks[-1]] < 1e-4
    assert level_db(sound[:, 0]) == pytest.approx(level_db(sound[:, 1]), abs=0.1)


def test_drift_wanders_slowly_within_its_setting(home):
    sound = held(home, 81, "osc1.wave=sine", "voice.drift=10 cents", seconds=20)
    track = np.array([cents(pitch_hz(piece), 880) for piece in np.split(sound, 100)])
    assert 4 < np.ptp(track) and np.abs(track).max() <= 10
    assert np.abs(np.diff(track)).max() < 3.5


def test_a_pitch_above_half_the_rate_is_silent(home):
    for wave in ("sine", "saw"):
        assert level_db(held(home, 110, f"osc1.wave={wave}", rate=8000)) < -120
