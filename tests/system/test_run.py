"""`ogee run` on a real JACK server: playing, starting and stopping."""
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from harness import (RATE, SINE, Daemon, Probe, cc, cents, click_db, need_programs, note, note_hz,
                     on, onset, peak_db, pitch_hz, span, wait_for)
from harness.notify import Notices

LOUDNESS = "[map a]\nsource = cc 20\ntarget = amp.volume\nfrom = 0\nto = 0.5\ntaper = linear\n"


def test_notes_and_a_mapped_knob_are_heard_at_their_pitch_and_level(home, jack):
    jack.start()
    Daemon(home, SINE + LOUDNESS).wait_for_server()
    sound = Probe(home).play([*note(0, 0.3, 57), cc(0.35, 20, 32), *note(0.4, 0.3, 76)], 0.9)
    first, second = span(sound, 0.05, 0.3), span(sound, 0.45, 0.7)
    assert abs(cents(pitch_hz(first), 220)) < 0.1
    assert abs(cents(pitch_hz(second), note_hz(76))) < 0.1
    assert peak_db(first) == pytest.approx(-20, abs=0.05)
    assert peak_db(second) == pytest.approx(20 * np.log10(0.5 * 32 / 127), abs=0.05)
    assert not span(sound, 0.8, 0.9).any()


def test_a_note_sounds_as_late_as_the_server_is_told(home, jack):
    jack.start()
    Daemon(home, SINE, "--set", "osc1.phase=0.25", "--set", "amp_env.attack=0").wait_for_server()
    probe = Probe(home)
    ports = jack.tool("jack_lsp", "-l", "out_l")
    latency = re.search(r"capture latency = \[ (\d+) \1 ", ports)
    for frame in 1000, 1013, 1279:
        sound = probe.play(note(frame / RATE, 0.02, 69), 0.1)
        assert 0 <= onset(sound) - frame - int(latency[1]) <= 1


def test_a_flood_of_events_in_one_period_is_played_in_full(home, jack):
    jack.start()
    daemon = Daemon(home, SINE + LOUDNESS).wait_for_server()
    Probe(home).play([on(0, 69), *(cc(0, 20, n % 100) for n in range(2000)), cc(0, 20, 127),
                      on(0, 69, 0)])
    assert daemon.ask("get amp.volume").startswith("-6.02")
    assert daemon.status()["keys"] == 0


@pytest.mark.threads
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_fades_the_sound_out(home, jack, stop):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    probe = Probe(home)
    probe.start([on(0, 57)], 1)
    daemon.wait(lambda status: status["peak"] > 0.09, "the note")
    time.sleep(0.1)  # the click filter needs some steady sound first
    daemon.process.send_signal(stop)
    sound = probe.finish()
    assert daemon.process.wait(30) == 0
    assert not daemon.socket_path.exists()
    assert peak_db(sound) > -21 and click_db(sound, 0.1) < -80


def test_with_no_file_the_built_in_sound_plays(home, jack):
    jack.start()
    daemon = Daemon(home, None).wait_for_server()
    assert peak_db(Probe(home).play([on(0, 60)], 0.3)) > -40
    assert daemon.status()["config"]["path"] is None


def test_a_broken_file_stops_it_from_starting(home):
    home.write(home.config, "[filter]\ncutof = 1 kHz\n")
    assert "ogee.ini:2: error:" in home.ogee("run", status=1).stderr


def test_with_fallback_a_broken_file_plays_the_built_in_sound_until_mended(home, jack):
    jack.start()
    daemon = Daemon(home, "[filter]\ncutof = 1 kHz\n", "--fallback").wait_for_server()
    assert peak_db(Probe(home).play([on(0, 60)], 0.3)) > -40
    assert "ogee.ini:2: error:" in home.ogee("status").stdout
    assert daemon.status()["config"]["fallback"]
    home.write(home.config, SINE)
    mended = daemon.wait(lambda status: not status["config"]["fallback"], "the mended file")
    assert not mended["config"]["errors"] and daemon.ask("patch") == "init"


def test_the_environment_picks_a_kernel_or_is_told_the_choices(home):
    refusal = home.ogee("run", status=1, env={"OGEE_KERNEL": "abacus"}).stderr
    last = refusal.split()[-1]
    assert "abacus" in refusal
    assert Daemon(home, env={"OGEE_KERNEL": last}).status()["kernel"] == last


def test_what_is_lacking_is_said_once(home, jack):
    daemon = Daemon(home)
    wait_for(lambda: "waiting" in daemon.log(), "the waiting")
    for _ in range(2):
        jack.start()
        daemon.wait_for_server()
        wait_for(lambda: "real-time" in daemon.log(), "the warning")
        jack.stop()
        daemon.wait_for_server(state="waiting")
    log = daemon.log()
    assert log.count("waiting for a JACK server") == 1
    assert log.count("no real-time priority") == 1 and "usermod -aG audio" in log
    assert log.count("no ALSA sequencer") == (0 if daemon.status()["sequencer"] else 1)


@pytest.mark.unsanitized
def test_playing_does_not_wake_the_main_thread_and_memory_is_small_and_locked(home, jack):
    jack.start()
    daemon = Daemon(home, None).wait_for_server()
    probe = Probe(home)

    def figures():
        text = Path(f"/proc/{daemon.process.pid}/status").read_text()
        return {key: int(value) for key, value in re.findall(r"(\w+):\s+(\d+)", text)}

    def sleeps_through_playing():
        before = figures()["voluntary_ctxt_switches"]
        probe.play([*note(0, 0.2, 60), cc(0.1, 74, 3)], 0.5)
        return figures()["voluntary_ctxt_switches"] == before

    wait_for(sleeps_through_playing, "a quiet main thread", timeout=5)
    assert figures()["RssAnon"] < 16 * 1024
    if daemon.status()["memory_locked"]:
        smaps = Path(f"/proc/{daemon.process.pid}/smaps").read_text()
        assert " lo " in re.search(r"\[heap\].*?(VmFlags:.*?)\n", smaps, re.S)[1]


def test_systemd_is_told_of_readiness_state_and_reloads(home, jack):
    notices = Notices(home, watchdog_seconds=0.2)
    daemon = Daemon(home, env=notices.env)
    notices.wait_for("READY=1")
    assert "waiting for a JACK server" in notices.wait_for("STATUS=")
    notices.wait_for("WATCHDOG=1")
    jack.start()
    notices.wait_for("STATUS=Playing at 48000 Hz")
    home.write(home.config, "[filter]\ncutof = 1 kHz\n")
    notices.wait_for("RELOADING=1")
    notices.wait_for("READY=1")
    assert "ogee.ini:2: error:" in notices.wait_for("STATUS=")
    jack.process.send_signal(signal.SIGSTOP)
    notices.wait_for("STATUS=Silent: the JACK server has stopped")
    notices.wait_for("WATCHDOG=1")
    jack.process.send_signal(signal.SIGCONT)
    daemon.process.terminate()
    notices.wait_for("STOPPING=1")


def test_the_journal_gets_priorities(home):
    home.write(home.config, "[filter]\ncutof = 1 kHz\n")
    with socket.socket(socket.AF_UNIX) as unrelated, open(home.path / "journal", "w") as journal:
        for stream, start in (journal, "<3>/"), (unrelated, "/"):
            status = Path(f"/proc/self/fd/{stream.fileno()}").stat()
            home.ogee("run", status=1, stderr=journal,
                      env={"JOURNAL_STREAM": f"{status.st_dev}:{status.st_ino}"})
            assert home.log("journal").splitlines()[-1].startswith(start)


def test_an_arpeggio_follows_the_transport(home, jack):
    need_programs("jack_transport")
    jack.start(period=300)  # a whole number of ticks, since jack_transport drops the fraction
    Daemon(home, SINE + "[arp]\nmode = up\nbeats = 1/4\n").wait_for_server()
    master = home.spawn("jack_transport", stdin=subprocess.PIPE, text=True)
    print("master\ntempo 150\nplay", file=master.stdin, flush=True)
    probe = Probe(home)
    probe.play([on(0, 81)])

    def steps_are_a_tenth_of_a_second():
        loud = np.flatnonzero(np.abs(probe.record(0.6)[:, 0]) > 1e-3)
        starts = loud[1:][np.diff(loud) > 480]
        return len(starts) > 3 and np.allclose(np.diff(starts), 4800, atol=40)

    wait_for(steps_are_a_tenth_of_a_second, "150 beats a minute", timeout=10)
