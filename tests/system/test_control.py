"""The control socket, and the commands that use it."""
import os
import random
import select
import socket
import stat
import subprocess
import sys

import pytest

from harness import (OGEE, SINE, Daemon, Probe, cc, cents, click_db, need, on, peak_db, pitch_hz,
                     span, wait_for)

pytestmark = pytest.mark.threads

PARTS = "[part keys]\npatch = init\n[part left hand]\npatch = init\n"


def test_set_is_heard_and_get_spells_it_as_a_file_would(home, jack):
    jack.start()
    Daemon(home).wait_for_server()
    probe = Probe(home)
    probe.play([on(0, 69)])
    home.ogee("set", "osc1.pitch", "-1", "oct")
    assert home.ogee("get", "osc1.pitch").stdout == "-12 st\n"
    assert abs(cents(pitch_hz(span(probe.record(0.3), 0.1, 0.3)), 220)) < 0.1
    home.ogee("panic")
    assert not span(probe.record(0.1), 0.02, 0.1).any()


def test_set_takes_an_equals_sign_after_the_key(home):
    daemon = Daemon(home, PARTS)
    for hz, words in enumerate([["left hand/filter.cutoff=100Hz"],
                                ["left hand/filter.cutoff", "=", "101", "Hz"],
                                ["left hand/filter.cutoff=102", "Hz"]], 100):
        home.ogee("set", *words)
        assert daemon.ask("get left hand/filter.cutoff") == f"{hz} Hz"
    home.ogee("set", "midi.connect", "a=b")
    assert daemon.ask("get midi.connect") == "a=b"


def test_a_patch_in_the_working_folder_is_sought_nowhere_else(home):
    home.write(".config/ogee/sketch.ini", "[filter]\ncutoff = 1 kHz\n")
    Daemon(home)
    assert f"no file {home.path}/" in home.ogee("patch", "./sketch.ini", status=1).stderr


def test_a_key_means_the_first_part_unless_it_names_another(home):
    daemon = Daemon(home, PARTS)
    home.ogee("set", "filter.cutoff", "1.2 kHz")
    home.ogee("set", "left hand/filter.cutoff", "300 Hz")
    assert daemon.ask("get keys/filter.cutoff") == "1200 Hz"
    assert daemon.ask("get left hand/filter.cutoff") == "300 Hz"
    home.ogee("patch", "ogee", "--part", "left hand")
    assert home.ogee("patch", "--part", "left hand").stdout == "ogee\n"
    assert home.ogee("patch").stdout == "init\n"


@pytest.mark.parametrize("command, complaint", [
    (["get", "filter.cutof"], "did you mean 'filter.cutoff'"),
    (["set", "filter.cutoff", "1 MHz"], "filter.cutoff:"),
    (["set", "drums/filter.cutoff", "1 kHz"], "unknown part 'drums'"),
    (["set", "filter.cutoff", "1 kHz\npanic"], "line break"),
    (["set", "tuning.scale", "missing.scl"], "missing.scl"),
    (["get", "volume"], "did you mean 'amp.volume' or 'part.volume' or 'audio.volume'?"),
    (["patch", "ogeee"], "did you mean 'ogee'"),
])
def test_a_bad_command_says_why_and_changes_nothing(home, command, complaint):
    daemon = Daemon(home)
    done = home.ogee(*command, status=1)
    assert complaint in done.stderr and not done.stdout
    assert (daemon.ask("get filter.cutoff"), daemon.ask("patch")) == ("8000 Hz", "init")
    assert not daemon.status()["config"]["errors"]
    home.ogee("reload")


def test_instances_are_told_apart_by_name_and_a_dead_ones_socket_is_no_obstacle(home):
    first, second = Daemon(home, name="one"), Daemon(home, None, name="the other")
    home.ogee("set", "--name", "the other", "engine.voices", "3")
    assert (first.status()["max_voices"], second.status()["max_voices"]) == (64, 3)
    assert "already running" in home.ogee("run", "--name", "one", status=1).stderr
    assert "cannot name an instance" in home.ogee("run", "--name", "../one", status=2).stderr
    assert first.status()["name"] == "one"
    first.process.kill()
    first.process.wait()
    assert first.socket_path.exists()
    assert "no instance" in home.ogee("status", "--name", "one", status=1,
                                      env={"TMPDIR": str(home.path)}).stderr
    Daemon(home, None, name="one")


@pytest.mark.parametrize("runtime", ["", "deep/" * 30])
def test_the_socket_is_found_with_no_runtime_folder_or_a_very_long_one(home, runtime):
    (home.path / runtime).mkdir(parents=True, exist_ok=True)
    home.env.update(XDG_RUNTIME_DIR=runtime and str(home.path / runtime), TMPDIR=str(home.path))
    name = f"test-{os.getpid()}"
    home.spawn(OGEE, "run", "--name", name)
    wait_for(lambda: home.ogee("status", "--name", name, status=None).returncode == 0, "the daemon")


def test_another_user_is_kept_out_by_the_folder_and_failing_that_by_the_daemon(home):
    need(os.geteuid() == 0, "root, to act as another user")
    daemon = Daemon(home)
    assert stat.S_IMODE(daemon.socket_path.parent.stat().st_mode) == 0o700

    def ask_as_nobody():
        script = ("import socket, sys; s = socket.socket(socket.AF_UNIX); s.connect(sys.argv[1]); "
                  "print(s.makefile().readline())")
        return home.run(sys.executable, "-c", script, daemon.socket_path, user=65534, status=None)

    for folder in home.path, home.path / "run":
        folder.chmod(0o755)
    assert "PermissionError" in ask_as_nobody().stderr
    daemon.socket_path.parent.chmod(0o755)
    daemon.socket_path.chmod(0o777)
    assert ask_as_nobody().stdout.startswith("error this socket is for the user")


def test_a_request_may_have_4096_bytes_and_no_more(home):
    daemon = Daemon(home)
    with daemon.call() as caller:
        assert caller.ask("get engine.voices".ljust(4096) + "\r") == ["ok 64"]
        assert caller.ask("get engine.voices".ljust(4097)) == [
            "error a request can have at most 4096 bytes"]
    with daemon.call() as caller:
        caller.socket.sendall(b"x" * 20000)
        assert caller.line() == "error a request can have at most 4096 bytes"
        assert caller.line() == ""


def test_requests_sent_together_are_all_done_even_if_nobody_waits(home):
    daemon = Daemon(home)
    with daemon.call() as caller:
        caller.socket.sendall(b"".join(b"set engine.voices %d\n" % n for n in range(1, 1001)))
    daemon.wait_for_value("engine.voices", "1000")
    with daemon.call() as caller:
        caller.socket.sendall(b"get engine.voices\nset engine.voices 10")
        caller.socket.shutdown(socket.SHUT_WR)
        assert [caller.line(), caller.line()] == ["ok 1000",
                                                  "error a request must end with a newline"]


def test_stalled_garbled_and_surplus_clients_disturb_neither_sound_nor_others(home, jack):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    probe, dice = Probe(home), random.Random(3)
    probe.play([on(0, 57)], 0.05)
    probe.start([], 2)
    good, stalled, deaf, garbled = (home.enter_context(daemon.call()) for _ in range(4))
    stalled.socket.sendall(b"set amp.vol")
    deaf.socket.sendall(b"status\n" * 1000)
    for _ in range(200):
        garbled.socket.sendall(dice.randbytes(dice.randrange(200)).replace(b"\n", b"") + b"\n")
        assert garbled.line().startswith("error ")
    idle = [home.enter_context(daemon.call()) for _ in range(28)]
    assert all(caller.ask("patch") == ["ok init"] for caller in idle)
    assert "the limit is 32" in home.ogee("status", status=1).stderr
    assert good.ask("get amp.volume") == ["ok -20 dB"]
    sound = probe.finish()
    assert click_db(sound, 0.1) < -100 and peak_db(span(sound, 1.9, 2)) > -20.1

    assert stalled.line() == "error the rest of the request did not come within 5 s"
    assert stalled.line() == ""
    wait_for(lambda: home.enter_context(daemon.call()) and
             select.select([garbled.socket], [], [], 0.05)[0], "an idle client to give way")
    assert garbled.line() == "error this idle connection has given way to a new one"


def test_monitor_shows_each_message_and_its_device(home, jack):
    jack.start()
    daemon = Daemon(home).wait_for_server()
    probe = Probe(home)
    daemon.wait(lambda status: status["devices"], "the link")
    monitor = home.spawn(OGEE, "monitor", stdout=subprocess.PIPE, text=True)
    wait_for(lambda: "Listening" in home.log(), "the monitor")
    probe.play([on(0, 61, 99, channel=2), (0, 0xf8), cc(0.01, 74, 3), (0.02, 0xe0, 0, 0)])
    assert [monitor.stdout.readline().split() for _ in range(3)] == [line.split() for line in (
        "channel 2 note on C#4 (61) velocity 99  913d63  probe:out",
        "channel 1 cc 74 = 3  b04a03  probe:out", "channel 1 bend -8192  e00000  probe:out")]
    daemon.process.terminate()
    assert monitor.wait(30) == 1 and "the daemon has gone" in home.log()


def test_status_says_why_it_is_silent(home, jack):
    daemon = Daemon(home, SINE.replace("[part]", "[part]\nchannel = 5"))
    assert "start PipeWire or jackd" in home.ogee("status").stdout
    jack.start()
    daemon.wait_for_server()
    assert "no keyboard is linked" in home.ogee("status").stdout
    probe = Probe(home)
    probe.play([cc(0, 7, 0, channel=5), on(0, 60)])
    shown = home.ogee("status").stdout
    assert "no part plays them" in shown and "part.volume (CC 7) is off" in shown
    probe.play([cc(0, 7, 127, channel=5), on(0, 60, 0), on(0.05, 60, channel=5)], 0.2)
    status = daemon.status()
    assert not status["hints"] and (status["voices"], status["keys"]) == (1, 1)
    assert status["peak"] == pytest.approx(0.1, abs=0.001)
    probe.play([on(0, 62, channel=6)])
    daemon.ask("set amp.volume off")
    assert daemon.status()["hints"] == [
        "notes arrive, but no part plays them; see part.channel and part.keys", "amp.volume is off"]
