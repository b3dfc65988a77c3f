"""What `ogee render` makes of a MIDI file."""
import hashlib
import struct
import wave

import numpy as np
import pytest

from harness import (OGEE, RATE, bend, cc, cents, level_db, midi_file, note, on, onset, partial_db,
                     peak_db, pitch_hz, read_wav, span)
from harness.midi import END_OF_TRACK, header, track

SINE = """[part]
patch = init
[osc1]
wave = sine
phase = 0
[amp_env]
attack = 1 ms
sustain = 100 %
release = 50 ms
"""
PHRASE = [*note(0.01, 0.3, 57), *note(0.1003, 0.2, 64, 60), cc(0.15, 74, 90), bend(0.2, 3000)]


def render_file(home, content, *flags, output="out.wav", **options):
    return home.ogee("render", home.write("in.mid", content), "-o", output,
                     "-c", home.write("sine.ini", SINE), *flags, **options)


def sound_of(home, content, *flags):
    render_file(home, content, "--format", "float", *flags)
    return read_wav(home.path / "out.wav")[0]


def tempo(microseconds_a_beat):
    return b"\xff\x51\x03" + microseconds_a_beat.to_bytes(3, "big")


@pytest.mark.smoke
def test_with_no_configuration_a_note_becomes_a_plain_24_bit_wav(home):
    done = home.ogee("render", home.write("a.mid", midi_file(note(0, 0.5, 69))), "-o", "a.wav")
    assert (done.stdout, done.stderr) == ("", "")
    with wave.open(str(home.path / "a.wav")) as sound:
        assert sound.getparams()[:3] == (2, 3, 48000)
    assert -40 < partial_db(span(read_wav(home.path / "a.wav")[0], 0.1, 0.4), 440) < 0


@pytest.mark.smoke
def test_a_factory_patch_is_found_by_name(home):
    assert peak_db(home.render(note(0, 1, 57), settings=["part.patch=warm-pad"])) > -40


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
def test_pitch_and_time_hold_at_any_rate(home, rate):
    sound = home.render(note(0.5, 0.5, 69), SINE, rate=rate)
    assert abs(cents(pitch_hz(span(sound, 0.6, 0.9, rate), rate), 440)) < 0.1
    assert 0 <= onset(sound, 0) - rate // 2 <= 34


def test_the_file_is_the_same_at_every_period(home):
    crowd = [cc(0.05, 1, value % 128) for value in range(700)]  # more than are sent at once
    song = home.write("in.mid", midi_file(PHRASE + crowd + [on(0.35, 72)]))
    files = set()
    for period in 1, 37, 256, 8192:
        home.ogee("render", song, "-o", "out.wav", "--format", "float", "--period", period)
        files.add((home.path / "out.wav").read_bytes())
    assert len(files) == 1
    assert peak_db(read_wav(home.path / "out.wav")[0]) > -40


@pytest.mark.parametrize("output", ["out.wav", "out.aiff"])
def test_a_float_file_holds_no_time_of_day(home, output):
    render_file(home, midi_file(PHRASE), "--format", "float", output=output)
    assert b"PEAK" not in (home.path / output).read_bytes()[:200]


@pytest.mark.parametrize("name, bits", [("pcm16", 16), ("pcm24", 24)])
def test_pcm_is_the_float_sound_rounded(home, name, bits):
    exact = sound_of(home, midi_file(PHRASE))
    render_file(home, midi_file(PHRASE), "--format", name)
    assert np.array_equal(read_wav(home.path / "out.wav")[0] * 2 ** (bits - 1),
                          np.rint(exact * 2 ** (bits - 1)))


def test_aiff_and_flac_hold_the_same_samples_as_wav(home):
    for output in "out.wav", "OUT.AIF", "out.flac":
        render_file(home, midi_file(PHRASE), "--format", "pcm16", output=output)
    samples = (read_wav(home.path / "out.wav")[0] * 32768).astype("<i2")
    aiff, flac = (home.path / "OUT.AIF").read_bytes(), (home.path / "out.flac").read_bytes()
    assert aiff[8:12] == b"AIFF" and aiff.endswith(samples.astype(">i2").tobytes())
    assert flac[:4] == b"fLaC" and flac[26:42] == hashlib.md5(samples.tobytes()).digest()


def test_clipping_is_reported_and_never_wraps(home):
    loud = ["--set", "audio.limiter=off", "--set", "amp.velocity=0%", "--set", "audio.volume=6dB"]
    chord = midi_file([on(0, 57, channel=channel) for channel in range(1, 17)], seconds=0.1)
    exact = sound_of(home, chord, *loud)
    done = render_file(home, chord, *loud)
    assert f"{np.sum(abs(exact) > 1)} samples were clipped, by up to {peak_db(exact):.1f} dB" \
        in done.stderr
    assert abs(read_wav(home.path / "out.wav")[0] - exact.clip(-1, 1)).max() <= 2 ** -23


def test_keys_and_pedal_down_at_the_end_are_released(home):
    sound = home.render([cc(0, 64, 127), on(0, 60)], SINE, seconds=0.5)
    assert level_db(span(sound, 0.45, 0.5)) > -40
    assert 0.55 <= len(sound) / RATE < 0.6
    assert peak_db(sound[-32:]) < -80


def test_silence_at_the_end_of_a_track_is_kept(home):
    assert len(home.render([], SINE, seconds=2)) / RATE == pytest.approx(2, abs=0.01)


@pytest.mark.unsanitized
def test_a_tail_that_will_not_end_is_faded_out(home):
    echo = ["delay.level=0dB", "delay.beats=off", "delay.time=2s", "delay.feedback=95%"]
    done = render_file(home, midi_file(note(0, 1.9, 57)), "--rate", 8000,
                       *(word for setting in echo for word in ("--set", setting)))
    sound = read_wav(home.path / "out.wav")[0]
    assert "was faded out" in done.stderr
    assert len(sound) / 8000 == pytest.approx(121.9, abs=0.2) and not sound[-8:].any()


def test_the_files_tempo_moves_notes_and_sets_the_clock(home):
    song = header(1, 2, 96) + track([(0, tempo(250000)), (96, tempo(800000)), (0, END_OF_TRACK)]) \
        + track([(192, b"\x90\x45\x64"), (12, b"\x45\x00"), (0, END_OF_TRACK)])
    sound = sound_of(home, song, "--set", "delay.level=-6dB", "--set", "delay.beats=1",
                     "--set", "delay.feedback=0%")
    assert 0 <= onset(sound, 0) - 1.05 * RATE <= 34
    after = abs(sound[round(1.5 * RATE):]).max(axis=1)
    assert 1.5 + onset(after, 1e-3) / RATE == pytest.approx(1.05 + 0.8, abs=0.005)


def test_a_key_on_one_port_is_not_ended_from_another(home):
    def part(port, length):
        return track([(0, b"\xff\x21\x01" + bytes([port])), (0, b"\x90\x45\x64"),
                      (length, b"\x80\x45\x40"), (0, END_OF_TRACK)])
    sound = sound_of(home, header(1, 2, 96) + part(0, 10) + part(1, 192))
    assert level_db(span(sound, 0.8, 1)) > -40


def test_a_file_cut_short_plays_with_a_warning(home):
    cut = midi_file(note(0, 0.3, 69) + note(0.4, 0.3, 72))[:-6]
    assert render_file(home, cut).stderr == (
        f"{home.path}/in.mid: warning: track 1, byte {len(cut)}: the track is cut short; "
        "what comes before this is played\n")
    sound = read_wav(home.path / "out.wav")[0]
    assert abs(cents(pitch_hz(span(sound, 0.05, 0.25)), 440)) < 1


def test_a_flood_of_flaws_is_summed_up(home):
    done = render_file(home, header(0, 1, 96) + track([(0, b"\xf8")] * 500 + [(0, END_OF_TRACK)]))
    assert len(done.stderr.splitlines()) == 11 and "and 490 more" in done.stderr


def test_a_midi_file_may_come_through_a_pipe(home):
    home.write("in.mid", midi_file(PHRASE))
    home.run("sh", "-c", 'cat in.mid | "$0" render /dev/stdin -o piped.wav', OGEE)
    home.ogee("render", "in.mid", "-o", "out.wav")
    assert (home.path / "piped.wav").read_bytes() == (home.path / "out.wav").read_bytes()


@pytest.mark.large
@pytest.mark.unsanitized
def test_a_wav_past_4_gib_has_64_bit_sizes(home):
    frames = 2800 * 192000
    render_file(home, midi_file([*note(2799, 0.5, 69)], 2800), "--rate", 192000,
                "--format", "float", "--period", 8192, timeout=600)
    with open(home.path / "out.wav", "rb") as out:
        head = out.read(200)
        start = head.index(b"data") + 8
        out.seek(start + 8 * round(2799.1 * 192000))
        sound = np.fromfile(out, "<f4", 2 * 48000)[::2].astype(float)
    size, counted = struct.unpack("<QQ", head[28:44])
    assert head[:4] == b"RF64" and b"PEAK" not in head
    assert size == 8 * counted == (home.path / "out.wav").stat().st_size - start > 2 ** 32
    assert frames <= counted < frames + 1000
    assert abs(cents(pitch_hz(sound, 192000), 440)) < 0.1


def test_a_scala_tuning_is_heard(home):
    home.write("just.scl", "Just\n7\n9/8\n5/4\n4/3\n3/2\n5/3\n15/8\n2/1\n")
    home.write("white.kbm", "12\n0\n127\n60\n60\n256\n7\n" + "\n".join("0x1x23x4x5x6"))
    sound = home.render(note(0, 0.4, 64) + note(0.5, 0.4, 61),
                        SINE + "[tuning]\nscale = just.scl\nkeyboard = white.kbm\n")
    assert abs(cents(pitch_hz(span(sound, 0.1, 0.4)), 320)) < 0.01
    assert peak_db(span(sound, 0.5, 0.9)) == -240
