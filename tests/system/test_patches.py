"""The factory patches: level with each other, clean, and alive under the hands."""
import configparser
import re

import numpy as np
import pytest
from scipy import signal

from harness import SOURCE, cc, db, note, note_hz, peak_db, span
from harness.measure import spectrum

pytestmark = pytest.mark.unsanitized

FOLDER = SOURCE / "conf/patches"
NAMES = sorted(path.stem for path in FOLDER.glob("*.ini"))
TEXTS = {name: (FOLDER / f"{name}.ini").read_text() for name in NAMES}
every_patch = pytest.mark.parametrize("name", NAMES)

# The phrase of docs/patches.md, as (start, length, key).
PHRASE = [event for played in [(0, 0.45, 48), (0.5, 0.45, 55), (1, 0.45, 64), (1.5, 0.45, 67),
                               (2, 1.5, 60)] for event in note(*played)]
CHORDS = [(36, 43, 52, 60), (48, 52, 55, 59), (60, 64, 67, 72), (72, 75, 79, 82)]
TARGET_LUFS = -24
LIMITER_DB = -1
ALL_SOUND_OFF = 120
# The K-weighting of ITU-R BS.1770 at 48 kHz.
K_WEIGHTING = [[1.53512485958697, -2.69169618940638, 1.19839281085285,
                1, -1.69065929318241, 0.73248077421585],
               [1, -2, 1, 1, -1.99004745483398, 0.99007225036621]]


def lufs(sound):
    """Gated loudness by BS.1770."""
    power = (signal.sosfilt(K_WEIGHTING, sound + 1e-20, axis=0) ** 2).sum(axis=1)
    tenths = power[:len(power) // 4800 * 4800].reshape(-1, 4800).mean(axis=1)
    blocks = np.convolve(tenths, np.full(4, 0.25), "valid")
    blocks = blocks[blocks > 10 ** ((-70 + 0.691) / 10)]
    return -0.691 + 10 * np.log10(blocks[blocks > blocks.mean() / 10].mean())


def play(home, name, events, *settings, **options):
    return home.render(events, settings=[f"part.patch={name}", "programs.change=off", *settings],
                       **options)


def chords():
    return [event for index, keys in enumerate(CHORDS) for key in keys
            for event in note(2.5 * index, 2, key)] + [cc(10, ALL_SOUND_OFF, 0)]


def spectrogram(home, name, velocity=100, gesture=()):
    sound = play(home, name, [*gesture, *note(0, 1, 57, velocity), cc(1, ALL_SOUND_OFF, 0)])
    return np.abs(signal.stft(sound[:48000].T, nperseg=2048)[2])


def sections(name):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(TEXTS[name])
    return parser


def distorts(name):
    """The snare is mostly noise, in which no alias can be told."""
    marks = r"ladder$|^drive|^\[ring]|ring.level|\bpm\b"
    return name != "snare-drum" and re.search(marks, TEXTS[name], re.MULTILINE)


def frozen(name):
    """Settings that hold a patch at its brightest, with every partial a harmonic of half the key.
    """
    patch = sections(name)
    pitch, unit = patch.get("osc2", "pitch", fallback="0 st").split()
    halves = round(2 * 2 ** (float(pitch) / (12 if unit == "st" else 1200)))
    settings = [f"osc2.pitch={1200 * np.log2(halves / 2):.4f} cents", "unison.count=1",
                *(f"{envelope}_env.sustain=1" for envelope in ("amp", "filter", "mod")),
                *(f"{key}=0" for key in ("osc1.detune", "osc2.detune", "voice.drift", "chorus.mix",
                                         "voice.glide", "filter_env.attack", "mod_env.attack",
                                         "mod_env.delay", "amp_env.attack")),
                *(f"{key}=off" for key in ("noise.level", "delay.level", "reverb.level",
                                           "arp.mode"))]
    for section in patch.sections():
        route = patch[section]
        if re.match("lfo|random", route.get("source", "")) or \
                re.match("voice.pitch|noise", route.get("target", "")):
            settings.append(f"mod.{section.split()[1]}.amount=0")
    return settings


def aliases_db(home, name, keys):
    """For each key, the strongest audible stray partial beside the strongest of all."""
    events = [event for index, key in enumerate(keys)
              for event in [*note(index, 0.9, key, 127), cc(index + 0.95, ALL_SOUND_OFF, 0)]]
    sound, found = play(home, name, events, *frozen(name)), []
    for index, key in enumerate(keys):
        hz, amplitudes = spectrum(span(sound, index + 0.4, index + 0.9))
        spacing = note_hz(key) / 2
        stray = (np.abs(hz - np.round(hz / spacing) * spacing) > 20) & (hz < 20000)
        found.append(db(amplitudes[stray].max() / amplitudes.max()))
    return found


def test_the_loudness_meter_reads_the_standards_own_tone():
    tone = np.sin(2 * np.pi * 997 * np.arange(96000) / 48000)
    assert lufs(np.stack([tone, 0 * tone], axis=1)) == pytest.approx(-3.01, abs=0.01)


@every_patch
def test_the_phrase_is_as_loud_as_the_others_has_no_dc_and_ends_in_silence(home, name):
    sound = play(home, name, PHRASE, seconds=16)
    assert lufs(sound) == pytest.approx(TARGET_LUFS, abs=1.5)
    held = sound[2 * 48000:round(3.5 * 48000)]
    assert peak_db(np.average(held, axis=0, weights=np.hanning(len(held)))) < -66
    assert len(sound) < 16.1 * 48000 and not sound[-4800:].any()


@every_patch
def test_four_note_chords_stay_clear_of_the_limiter(home, name):
    assert peak_db(play(home, name, chords(), "audio.limiter=off")) < LIMITER_DB


@every_patch
def test_velocity_wheel_and_pressure_each_change_the_sound(home, name):
    plain = spectrogram(home, name)
    changed = {"velocity": spectrogram(home, name, velocity=40),
               "wheel": spectrogram(home, name, gesture=[cc(0, 1, 127)]),
               "pressure": spectrogram(home, name, gesture=[(0.01, 0xd0, 127)])}
    for gesture, other in changed.items():
        assert db(np.linalg.norm(other - plain) / np.linalg.norm(plain)) > -24, gesture


@pytest.mark.parametrize("name", filter(distorts, NAMES))
def test_distortion_hardly_aliases_to_the_top_of_the_patchs_range(home, name):
    top = 84 if name.endswith(("-bass", "-gong")) else 96
    found = aliases_db(home, name, [top - 5, top - 1, top])
    print(f"{name}: worst alias {max(found):.0f} dB")
    assert max(found) < -70


def test_every_patch_loads_without_a_warning_and_is_described(home):
    listed = home.ogee("patches", "--tsv")
    about = {row.split("\t")[0]: row.split("\t")[2] for row in listed.stdout.splitlines()}
    assert listed.stderr == "" and len(NAMES) >= 32
    page = (SOURCE / "docs/patches.md").read_text()
    installed = (SOURCE / "conf/local.mk").read_text()
    for name in NAMES:
        assert re.search(r"^; ", TEXTS[name], re.MULTILINE), name
        assert f"| `{name}` | {about[name].partition(': ')[2]} |" in page
        assert f"conf/patches/{name}.ini" in installed


@pytest.mark.parametrize("setting", [
    *(f"_curve = {curve}" for curve in
      ["linear", "exp", "overshoot", "rc", "power", "segmented", "points"]),
    "sync = on", "[ring]", "pm = ", "[unison]", "type = ladder", "[lfo2]", "[arp]", "[overdrive]",
    "[chorus]", "[delay]", "[reverb]"])
def test_some_patch_shows_off(setting):
    assert any(setting in text for text in TEXTS.values())
