"""Reading WAV files."""
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]


def read_wav(path: Path) -> tuple[Samples, int]:
    """The samples, one row a frame and with full scale at 1, and the rate."""
    from scipy.io import wavfile
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)
        rate, data = wavfile.read(path)
    scale = 2.0 ** (8 * data.itemsize - 1) if data.dtype.kind == "i" else 1.0
    return data.astype(np.float64) / scale, rate
