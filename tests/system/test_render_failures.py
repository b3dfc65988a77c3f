"""A render that cannot be done says why, and leaves the folder as it was."""
import os
import pty
import resource
import signal

import pytest

from harness import OGEE, midi_file, note, wait_for
from harness.midi import END_OF_TRACK, chunk, header, track

SHORT = midi_file(note(0, 0.5, 60))


def lasting(seconds):
    return header(0, 1, 1) + track([(0, b"\x90\x3c\x64"), (2 * seconds, END_OF_TRACK)])


@pytest.fixture
def folder(home):
    """With an earlier render in it, which must be all that is there afterwards."""
    earlier = home.write("out/take.wav", "an earlier take")
    yield earlier.parent
    assert {path.name: path.read_text() for path in earlier.parent.iterdir()} == \
        {"take.wav": "an earlier take"}


def limit(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


@pytest.mark.parametrize("flags, words", [
    ([], "add -o"),
    (["-o", "out/take.mp3"], ".wav, .aiff or .flac"),
    (["-o", "-"], ".wav, .aiff or .flac"),
    (["-o", "in.mid"], "would replace the MIDI file"),
    (["-o", "out/take.flac", "--format", "float"], "FLAC cannot hold float"),
    (["-o", "out/take.wav", "--format", "pcm8"], "float, pcm24 or pcm16"),
    *((["-o", "out/take.wav", "--rate", rate], "8000 to 192000")
      for rate in ("7999", "192001", "44.1", "48000x", "nan", "")),
    *((["-o", "out/take.wav", "--period", period], "1 to 8192") for period in ("0", "8193")),
    *((["-o", "out/take.wav", "--max-length", time], "90min") for time in ("0", "5 days", "1e30")),
])
def test_wrong_usage(home, folder, flags, words):
    home.write("in.mid", SHORT)
    assert words in home.ogee("render", "in.mid", *flags, status=2).stderr


@pytest.mark.parametrize("name, words", [
    ("absent.mid", "No such file"), ("run", "this is a folder"), ("/dev/zero", "this is a device"),
    ("pipe", "the file is empty"), ("text.mid", "not a MIDI file"), ("huge.mid", "64 MiB"),
])
def test_what_is_no_midi_file_is_refused(home, folder, name, words):
    os.mkfifo(home.path / "pipe")
    home.write("text.mid", "do re mi")
    os.truncate(home.write("huge.mid", SHORT), (64 << 20) + 1)
    said = home.ogee("render", name, "-o", "out/take.wav", status=1).stderr
    assert said.startswith(f"{name}: error: ") and words in said


def test_an_endless_pipe_is_refused(home, folder):
    said = home.run("sh", "-c", 'yes | "$0" render /dev/stdin -o out/take.wav', OGEE, status=1)
    assert "64 MiB" in said.stderr


@pytest.mark.parametrize("content, flags, env, words", [
    (lasting(4 * 3600 + 1), [], {}, "lasts 4:00:01, which is over the limit of 4:00:00"),
    (lasting(100), ["--max-length", "1.5min"], {}, "lasts 1:40, which is over the limit of 1:30"),
    (SHORT, ["--set", "filter.cutoff=high"], {}, "error: "),
    (SHORT, [], {"OGEE_KERNEL": "mmx"}, "OGEE_KERNEL cannot be 'mmx'; this machine can run "),
    (lasting(3 * 3600), ["-o", "out/take.aiff", "--rate", 96000], {}, "the limit for AIFF"),
    (SHORT, ["-o", "absent/take.wav"], {}, "No such file"),
    (SHORT, ["-o", "/dev/full"], {}, "No space left"),
    (SHORT, ["-o", "/dev/stdout"], {}, "name a file"),
], ids=lambda value: "" if isinstance(value, bytes) else None)
def test_a_refusal(home, folder, content, flags, env, words):
    done = home.ogee("render", home.write("in.mid", content), "-o", "out/take.wav", *flags,
                     env=env, status=1)
    assert words in done.stderr and not done.stdout


@pytest.mark.unsanitized
def test_max_length_raises_the_limit(home):
    song = header(0, 1, 1) + track([(2 * 4 * 3600 + 2, END_OF_TRACK)])
    home.ogee("render", home.write("in.mid", song), "-o", "/dev/null", "--rate", 8000,
              "--format", "float", "--max-length", "5h",
              preexec_fn=limit(resource.RLIMIT_AS, 1 << 28))


@pytest.mark.unsanitized
def test_the_largest_midi_file_needs_little_more_memory_than_itself(home):
    body = b"\x00\x80\x3c\x00" + b"\x00\x3c\x00" * ((64 << 20) // 3 - 12) + b"\x00" + END_OF_TRACK
    home.ogee("render", home.write("in.mid", header(0, 1, 96) + chunk(b"MTrk", body)),
              "-o", "/dev/null", preexec_fn=limit(resource.RLIMIT_AS, 1 << 28))


@pytest.mark.parametrize("ending", ["wav", "aiff", "flac"])
def test_a_disk_that_fills_at_the_last_byte_fails_the_render(home, folder, ending):
    home.ogee("render", home.write("in.mid", SHORT), "-o", f"whole.{ending}")
    size = (home.path / f"whole.{ending}").stat().st_size
    for room in size // 2, size - 1:
        done = home.ogee("render", "in.mid", "-o", f"out/take.{ending}", status=1,
                         preexec_fn=limit(resource.RLIMIT_FSIZE, room))
        assert "File too large" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_terminal_shows_progress_and_an_interruption_leaves_nothing(home, folder, number):
    screen, terminal = pty.openpty()
    home.callback(os.close, screen)
    render = home.spawn(OGEE, "render", home.write("in.mid", lasting(3600)), "-o", "out/take.wav",
                        stderr=terminal, env={"TERM": "xterm"},
                        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    os.close(terminal)
    shown = bytearray()
    wait_for(lambda: shown.extend(os.read(screen, 999)) or b"/ 1:00:00" in shown, "the bar")
    render.send_signal(number)
    assert render.wait(60) == -number
