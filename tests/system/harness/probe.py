"""A keyboard and a recorder on a JACK server."""
import atexit
import functools
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterable, Optional

import numpy as np

from .home import Home
from .midi import Event, in_order
from .waiting import wait_for
from .wav import Samples


@functools.cache
def jackprobe() -> Path:
    """Built here rather than by make, so that it never has ogee's sanitizers."""
    folder = Path(tempfile.mkdtemp(prefix="ogee-probe-"))
    atexit.register(shutil.rmtree, folder)
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "jack"], text=True)
    subprocess.run(["cc", "-O1", Path(__file__).with_name("jackprobe.c"), "-o",
                    folder / "jackprobe", *flags.split()], check=True)
    return folder / "jackprobe"


class Probe:
    """It stays plugged in, so a key that one call presses is still down in the next.

    It is linked to the client `synth`, unless that is None. With `physical`, its ports pass for
    hardware. It does not outlive its server: after a restart, make another.
    """

    def __init__(self, home: Home, synth: Optional[str] = "ogee", name: str = "probe",
                 physical: bool = False) -> None:
        self.home = home
        self.out, self.midi_in = f"{name}:out", f"{name}-ear:midi"
        self.left, self.right = f"{name}-ear:l", f"{name}-ear:r"
        # JACK2 names a new client's socket after the client alone, so two of one name that open at
        # the same moment collide, even on different servers.
        for tries_left in 2, 1, 0:
            self.process = home.spawn(jackprobe(), name, *["physical"] * physical, log="probe.log",
                                      stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            if self._reply() is not None:
                break
            assert tries_left, home.log("probe.log")
        self._file = home.path / f"probe-{self.process.pid}"
        home.callback(self.close)
        if synth:
            self.connect(self.out, f"{synth}:midi_in")
            self.listen(synth)

    def _reply(self) -> Optional[list[str]]:
        assert self.process.stdout
        words = self.process.stdout.readline().split()
        return words[:-1] if words[-1:] == ["ok"] else None

    def _try(self, *words: object) -> Optional[list[str]]:
        print(*words, sep="\t", file=self.process.stdin, flush=True)
        return self._reply()

    def _ask(self, *words: object) -> list[str]:
        reply = self._try(*words)
        assert reply is not None, f"the probe failed to {words}:\n{self.home.log('probe.log')}"
        return reply

    def connect(self, source: str, sink: str) -> None:
        """Waits for both ports."""
        wait_for(lambda: self._try("connect", source, sink) is not None, f"{source} -> {sink}")

    def disconnect(self, source: str, sink: str) -> None:
        self._ask("disconnect", source, sink)

    def listen(self, synth: str = "ogee") -> None:
        self.connect(f"{synth}:out_l", self.left)
        self.connect(f"{synth}:out_r", self.right)

    def freewheel(self, on: bool = True) -> None:
        self._ask("freewheel", "on" if on else "off")

    @property
    def rate(self) -> int:
        return int(self._ask("rate")[0])

    def start(self, events: Iterable[Event], seconds: float) -> None:
        """Returns once playing and recording have begun, both at the same frame."""
        rate = self.rate
        self._file.write_bytes(b"".join(
            struct.pack("=qB23s", round(time * rate), len(data), bytes(data))
            for time, *data in in_order(events)))
        self._ask("start", round(seconds * rate), self._file)

    def finish(self) -> Samples:
        """Waits for the end of what `start` began. Stereo samples, one row a frame."""
        self._ask("finish", self._file)
        return np.fromfile(self._file, np.float32).reshape(-1, 2).astype(np.float64)

    def play(self, events: Iterable[Event], seconds: float = 0) -> Samples:
        self.start(events, seconds)
        return self.finish()

    def record(self, seconds: float) -> Samples:
        return self.play([], seconds)

    def heard(self) -> list[bytes]:
        """The MIDI messages that reached `midi_in` since the last call."""
        return [bytes.fromhex(word) for word in self._ask("heard")]

    def close(self) -> None:
        """Unplugs it."""
        if self.process.returncode is None:
            try:
                self.process.communicate(timeout=10)
            except subprocess.TimeoutExpired:
                self.process.kill()
                self.process.wait()


class Hardware:
    """Ports that pass for a card's or a keyboard's, and carry nothing. See jackports.py."""

    def __init__(self, home: Home, client: str, *ports: str) -> None:
        self.process = home.spawn(sys.executable, Path(__file__).with_name("jackports.py"), client,
                                  *ports, log="probe.log", stdin=subprocess.PIPE,
                                  stdout=subprocess.PIPE)
        assert self.process.stdout and self.process.stdout.readline(), home.log("probe.log")
        home.callback(self.unplug)

    def unplug(self) -> int:
        """The first time, returns how many xruns the server has had since it was plugged in."""
        if self.process.returncode is not None:
            return 0
        return int(self.process.communicate(timeout=30)[0] or 0)
