"""Measures of a sound. Each takes one channel or several, and then looks at the first."""
import math

import numpy as np

from .midi import RATE
from .wav import Samples


def mono(sound: Samples) -> Samples:
    return sound if sound.ndim == 1 else sound[:, 0]


def span(sound: Samples, start: float, end: float, rate: int = RATE) -> Samples:
    """The part between two times, which must be within the sound."""
    assert round(end * rate) <= len(sound), f"the sound ends at {len(sound) / rate} s"
    return sound[round(start * rate):round(end * rate)]


def db(ratio: float) -> float:
    return 20 * math.log10(max(ratio, 1e-12))


def note_hz(key: float) -> float:
    return 440 * math.pow(2, (key - 69) / 12)


def cents(hz: float, reference_hz: float) -> float:
    return 1200 * math.log2(hz / reference_hz)


def level_db(sound: Samples) -> float:
    """RMS level: a full-scale sine is -3.01 dB, and silence -240."""
    return db(float(np.sqrt(np.mean(mono(sound) ** 2))))


def peak_db(sound: Samples) -> float:
    """The highest sample of any channel."""
    return db(float(np.abs(sound).max()))


def onset(sound: Samples, threshold: float = 1e-6) -> int:
    """The first frame that is louder than `threshold`."""
    loud = np.flatnonzero(np.abs(mono(sound)) > threshold)
    assert len(loud), "the sound is silent"
    return int(loud[0])


def spectrum(sound: Samples, rate: int = RATE) -> tuple[Samples, Samples]:
    """Frequencies, and the amplitude that a steady sine at each would have."""
    window = np.kaiser(len(sound), 20)
    size = 1 << (4 * len(sound)).bit_length()
    amplitudes = np.abs(np.fft.rfft(mono(sound) * window, size)) * 2 / window.sum()
    return np.arange(len(amplitudes)) * (rate / size), amplitudes


def pitch_hz(sound: Samples, rate: int = RATE) -> float:
    """The frequency of the strongest component."""
    hz, amplitudes = spectrum(sound, rate)
    peak = int(np.argmax(amplitudes[1:-1])) + 1
    assert amplitudes[peak] > 1e-7, "the sound is silent"
    below, at, above = np.log(amplitudes[peak - 1:peak + 2])
    return float(hz[peak] + hz[1] * (below - above) / (2 * (below - 2 * at + above)))


def partial_db(sound: Samples, near_hz: float, rate: int = RATE) -> float:
    """The amplitude of the component within 1 % of a frequency: a full-scale sine is 0 dB."""
    hz, amplitudes = spectrum(sound, rate)
    return db(float(amplitudes[np.abs(hz - near_hz) <= max(0.01 * near_hz, hz[1])].max()))


def alias_db(sound: Samples, expected_hz: float, rate: int = RATE) -> float:
    """The strongest audible component that is no harmonic, relative to the fundamental."""
    hz, amplitudes = spectrum(sound, rate)
    peak = int(np.argmax(amplitudes * (np.abs(hz / expected_hz - 1) < 0.03)))
    assert amplitudes[peak] > 1e-7, "the sound is silent"
    below, at, above = np.log(amplitudes[peak - 1:peak + 2])
    fundamental = hz[peak] + hz[1] * (below - above) / (2 * (below - 2 * at + above))
    main_lobe_hz = max(20, 7 * rate / len(sound))
    stray = np.abs(hz - np.round(hz / fundamental) * fundamental) > main_lobe_hz
    return db(float(amplitudes[stray & (hz > 20) & (hz < 20000)].max() / amplitudes[peak]))


def click_db(sound: Samples, amplitude: float, rate: int = RATE) -> float:
    """The peak above 5 kHz in a sound of low sines, relative to one voice's amplitude.

    The first 2000 frames are left out, while the filter settles.
    """
    from scipy import signal
    highpass = signal.butter(8, 5000, "highpass", fs=rate, output="sos")
    return db(float(np.abs(signal.sosfilt(highpass, mono(sound))[2000:]).max()) / amplitude)
