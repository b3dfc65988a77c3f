"""The whole program: the daemon's start, idleness and memory, rendering, and aliasing."""
import re
import statistics
import time
from pathlib import Path

from harness import (OGEE, RATE, SOURCE, Home, Jack, Probe, alias_db, midi_file, note, note_hz, on,
                     span, stop)
from peers import cpu_ns
from tables import table

LOAD = SOURCE / "bench/load.ini"


def status_number(path: str, field: str) -> int:
    found = re.search(rf"^{field}:\s*(\d+)", Path(path).read_text(), re.MULTILINE)
    assert found, f"{path} has no {field}"
    return int(found.group(1))


def seconds_to_start(home: Home) -> float:
    """Until its ports are there, with the default sound and every factory patch loaded."""
    start = time.monotonic()
    process = home.spawn(OGEE, "run")
    while not home.run("jack_lsp", "ogee:out_r").stdout:
        assert process.poll() is None, home.log()
    took = time.monotonic() - start
    stop(process)
    return took


def daemon() -> None:
    with Home() as home:
        Jack(home).start(period=128)
        start = statistics.median(seconds_to_start(home) for _ in range(5))
        pid = home.spawn(OGEE, "run").pid
        probe = Probe(home)
        probe.record(2)
        main_thread = f"/proc/{pid}/task/{pid}/status"
        wakes, cpu = status_number(main_thread, "voluntary_ctxt_switches"), cpu_ns(pid)
        probe.record(10)
        wakes = status_number(main_thread, "voluntary_ctxt_switches") - wakes
        cpu = cpu_ns(pid) - cpu
        probe.play([on(0.01 * i, 32 + i) for i in range(64)], 3)
        own, files = (status_number(f"/proc/{pid}/status", field) / 1024
                      for field in ("RssAnon", "RssFile"))
    table(["daemon, default configuration", ""], [
        ["from start to ports, ms", 1000 * start],
        ["CPU while silent at period 128, JACK's wake-ups included, % of a core", cpu / 1e8],
        ["times that the main thread woke in 10 s of silence", wakes],
        ["own memory while 64 notes play, MiB", own],
        ["pages of the program and its shared libraries, MiB", files]])


def render() -> None:
    def row(minutes: int) -> list[object]:
        events = [e for i in range(480 * minutes) for e in note(i / 8, 1.8, 36 + i * 7 % 48)]
        with Home() as home:
            used = home.run("/usr/bin/time", "-f", "%U %S %M", OGEE, "render", "-c", LOAD,
                            home.write("in.mid", midi_file(events)), "-o", "out.wav").stderr
        user, system, kib = map(float, used.split()[-3:])
        return [minutes, len(events), user + system, 60 * minutes / (user + system), kib / 1024]
    table(["render of 16 voices, minutes", "events", "CPU s", "times real time", "peak MiB"],
          map(row, (3, 30)))


SYNC = ["osc1.level=off", "osc2.level=0 dB", "osc2.sync=on", "osc2.pitch=15.6 st"]
RING = ["osc1.level=off", "ring.level=0 dB", "osc2.pitch=19.01955 st"]
SOUNDS = {
    **{wave: [f"osc1.wave={wave}"] for wave in ("saw", "pulse", "triangle")},
    **{f"synced {wave}": [*SYNC, f"osc2.wave={wave}"] for wave in ("saw", "pulse", "sine")},
    **{f"saw, {kind} at 4 kHz, drive {drive} %":
       [f"filter.type={kind}", "filter.cutoff=4 kHz", f"filter.drive={drive} %"]
       for kind, drives in (("lowpass", (30, 100)), ("ladder", (0, 30, 100))) for drive in drives},
    **{f"ring of a sine and a {wave} a twelfth above":
       [*RING, "osc1.wave=sine", f"osc2.wave={wave}", "osc1.level=0 dB"]
       for wave in ("sine", "triangle", "saw")},
    **{f"phase modulation by the octave, depth {depth}":
       ["osc1.wave=sine", "osc2.pitch=12 st", f"osc1.pm={depth}"] for depth in (1, 5)},
}


def aliases() -> None:
    """The worst over every key of an octave, relative to the fundamental."""
    def row(name: str, settings: list[str]) -> list[object]:
        keys = range(49, 109)
        with Home() as home:
            sound = home.render([e for i, key in enumerate(keys) for e in note(i, 0.7, key)],
                                (SOURCE / "bench/saw.ini").read_text(), settings=settings)
        levels = [alias_db(span(sound, i + 0.1, i + 0.7), note_hz(key), RATE)
                  for i, key in enumerate(keys)]
        return [name, *(round(max(levels[i:i + 12])) for i in range(0, 60, 12))]
    table(["worst alias in dB, up to", "C4", "C5", "C6", "C7", "C8"],
          (row(*item) for item in SOUNDS.items()))
