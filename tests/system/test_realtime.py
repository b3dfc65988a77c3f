"""The audio callback never allocates, locks or calls the kernel; and if it hangs, that is seen."""
import platform
import random
import struct
import subprocess

import pytest

from harness import (SINE, SOURCE, Daemon, Probe, bend, cc, need, note, on, peak_db, program,
                     wait_for)
from harness.notify import Notices

pytestmark = pytest.mark.unsanitized

FIELDS = "callbacks", "events", "allocations", "locks", "system_calls", "unguarded"
BUSY = """[engine]
voices = {voices}
[part keys]
channel = 1
[filter]
cutoff = {cutoff} Hz
[reverb]
level = -12 dB
[delay]
level = -12 dB
[map tone]
source = cc 20
target = filter.cutoff
feedback = on
"""
SECOND_PART = "[part bass]\npatch = init\nchannel = 2\n"


@pytest.fixture(scope="module")
def guard_library(tmp_path_factory):
    need(platform.machine() == "x86_64", "an x86-64 processor")
    library = tmp_path_factory.mktemp("guard") / "guard.so"
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-fno-builtin", "-Wl,-z,now", "-o",
                    library, SOURCE / "tests/system/realtime_guard.c", "-ldl"], check=True)
    return library


@pytest.fixture
def guarded(home, guard_library):
    """Starts a daemon under the guard; its `counts()` says what the callback has done."""
    def start(config, plant="", **env):
        file = home.write("counts", bytes(8 * len(FIELDS)))
        daemon = Daemon(home, config, env={"LD_PRELOAD": str(guard_library), "GUARD_PLANT": plant,
                                           "GUARD_COUNTS": str(file), **env}).wait_for_server()
        daemon.counts = lambda: dict(zip(FIELDS, struct.unpack("6q", file.read_bytes())))
        wait_for(lambda: daemon.counts()["callbacks"], "a callback")
        need(not daemon.counts()["unguarded"], "a kernel with syscall user dispatch")
        return daemon
    return start


def storm(dice, seconds):
    events = []
    for _ in range(round(500 * seconds)):
        time, channel = dice.uniform(0, seconds), dice.randint(1, 2)
        events += note(time, dice.uniform(0, 0.2), dice.randint(24, 100), 100, channel)
        events.append(cc(time, dice.choice([1, 20, 64, 66, 71, 74]), dice.randrange(128), channel))
        events.append(dice.choice([bend(time, dice.randint(-8192, 8191), channel), (time, 0xf8),
                                   (time, 0xf0, 0x7f, 0x7f, 4, 3, 0, 0x41, 0xf7)]))
    return events + [program(dice.uniform(0, seconds), dice.randrange(32)) for _ in range(20)]


@pytest.mark.parametrize("kind", ["jack", "pipewire"])
def test_heavy_playing_makes_no_allocation_lock_or_system_call(home, guarded, request, kind):
    server = request.getfixturevalue(kind).start()
    daemon = guarded(BUSY.format(voices=32, cutoff=900))
    probe, dice = Probe(home), random.Random(1)
    probe.connect("ogee:midi_out", probe.midi_in)
    patches = [path.stem for path in sorted((SOURCE / "conf/patches").glob("*.ini"))]
    with daemon.call() as monitor:
        assert monitor.ask("monitor all") == ["ok"]
        for period in 128, 512:
            server.set_period(period)
            probe.start(storm(dice, 1.5), 1.5)
            for turn in range(10):
                home.write(home.config, BUSY.format(voices=dice.choice([8, 32, 256]),
                                                    cutoff=500 + turn) + SECOND_PART * (turn % 2))
                for line in ("reload", f"patch {dice.choice(patches)}", "set filter.type ladder",
                             "set amp_env.release_curve exp 2", "get filter.cutoff", "dump",
                             "status", "panic" if turn == 5 else "set unison.count 3"):
                    daemon.ask(line)
            assert peak_db(probe.finish()) > -40
        assert monitor.line().startswith("midi ")
    counts, status = daemon.counts(), daemon.status()
    assert status["counts"]["notes"] > 300 and probe.heard()
    assert counts["callbacks"] > 200 and counts["events"] > 1000
    assert (counts["allocations"], counts["locks"], counts["system_calls"]) == (0, 0, 0)


@pytest.mark.parametrize("plant, field", [("malloc", "allocations"), ("lock", "locks"),
                                          ("syscall", "system_calls")])
def test_the_guard_catches_a_planted_fault(home, jack, guarded, plant, field):
    jack.start()
    daemon = guarded(SINE, plant)
    probe = Probe(home)
    assert daemon.counts()[field] == 0
    probe.play([on(0, 69)])
    assert daemon.counts()[field] > 0


def test_a_stuck_audio_thread_starves_the_watchdog(home, jack, guarded):
    jack.start(synchronous=False)
    notices = Notices(home, watchdog_seconds=0.2)
    daemon = guarded(SINE, "hang", **notices.env)
    notices.wait_for("WATCHDOG=1")
    Probe(home).start([on(0.05, 69)], 0)
    wait_for(lambda: "the audio thread is stuck" in daemon.log(), "the complaint")
    notices.take()
    assert daemon.status()["server"]["state"] == "frozen"  # which takes longer than 0.2 s
    assert "WATCHDOG=1" not in notices.take()
    daemon.process.kill()
