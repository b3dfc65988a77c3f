"""A virtual machine with a real ALSA sequencer and systemd, and ogee's Debian package installed.

Emulation is slow and uneven: use long periods and few voices, and poll for everything.
"""
import json
import os
import select
import shutil
import subprocess
from pathlib import Path
from typing import Any, Optional

import numpy as np

from .home import Home
from .measure import cents, level_db, note_hz, pitch_hz
from .midi import RATE
from .probe import jackprobe
from .waiting import need, need_programs, wait_for
from .wav import Samples

# Goes before a command that is to run as the guest's ordinary user.
TESTER = ("setpriv --reuid tester --regid tester --init-groups "
          "env HOME=/home/tester XDG_RUNTIME_DIR=/run/user/1000")
KEYBOARD = "/dev/snd/midiC3D0"


class Guest:
    """`home.path` is the guest's working folder."""

    def __init__(self, home: Home) -> None:
        package = os.environ.get("OGEE_DEB", "")
        need(package, "a package in OGEE_DEB; scripts/test-guest builds one")
        need_programs("qemu-system-x86_64", "cpio", "xz", "systemctl", "aplaymidi", "jackd")
        self.home = home
        shutil.copy(package, home.path / "ogee.deb")
        shutil.copy(jackprobe(), home.path)
        home.path.chmod(0o755)
        cache = os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache")
        self.process = home.spawn(Path(__file__).with_name("boot-guest"), home.path, text=True,
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                  env={"XDG_CACHE_HOME": cache})
        assert self._read_line(600) == "ready"
        # What the package depends on is in /usr already, though dpkg has no record of it.
        self.run("""mkdir -p /var/lib/dpkg && touch /var/lib/dpkg/status
            dpkg --force-depends -i ogee.deb
            install jackprobe /usr/bin
            install -d -o tester -m 777 /tmp/takes""")

    def _read_line(self, timeout: float) -> str:
        out = self.process.stdout
        line = out.readline() if out and select.select([out], [], [], timeout)[0] else ""
        assert line, "the guest does not answer:\n" + "".join(
            self.home.log(name)[-3000:] for name in ("log", "console.txt", "request.sh")
            if (self.home.path / name).exists())
        return str(line).strip()

    def attempt(self, script: str) -> tuple[int, str]:
        """Runs it under `bash -e` as root, and returns its status and output."""
        self.home.write("request.sh", script + "\n")
        print(file=self.process.stdin, flush=True)
        return int(self._read_line(180)), self.home.log("reply.txt")

    def run(self, script: str) -> str:
        status, output = self.attempt(script)
        assert status == 0, f"{script}\nended with {status}:\n{output}"
        return output

    def wait_until(self, script: str) -> None:
        wait_for(lambda: self.attempt(script)[0] == 0, script, timeout=120, interval=0.3)

    def status(self) -> Optional[Any]:
        failed, output = self.attempt(f"{TESTER} ogee status --json")
        return None if failed else json.loads(output)

    def configure(self, text: str) -> None:
        self.home.write("ogee.ini", text)
        self.run(f"""{TESTER} mkdir -p /home/tester/.config/ogee
            {TESTER} tee /home/tester/.config/ogee/ogee.ini <ogee.ini""")

    def plug_keyboard(self) -> None:
        self.run("modprobe snd-virmidi index=3 midi_devs=1")

    def unplug_keyboard(self) -> None:
        """Unbinding removes the card while it is in use, as pulling a USB cable does."""
        self.run("echo snd_virmidi.0 >/sys/bus/platform/drivers/snd_virmidi/unbind")
        self.wait_until("rmmod snd-virmidi")

    def press(self, *data: int) -> None:
        """Sends bytes from the keyboard."""
        self.home.write("keys", bytes(data))
        self.run(f"cat keys >{KEYBOARD}")

    def record(self, seconds: float = 0.25, prefix: str = "") -> Optional[Samples]:
        """What ogee plays now, or None if it cannot be reached."""
        self.home.write("orders", "connect\togee:out_l\tprobe-ear:l\n"
                        "connect\togee:out_r\tprobe-ear:r\n"
                        f"start\t{round(seconds * RATE)}\t/dev/null\nfinish\t/tmp/takes/take\n")
        failed, output = self.attempt(f"{TESTER} {prefix} jackprobe probe <orders 2>/dev/null\n"
                                      "cat /tmp/takes/take >take")
        if failed or output.split() != ["ok"] * 5:
            return None
        return np.fromfile(self.home.path / "take", np.float32).reshape(-1, 2).astype(np.float64)

    def wait_for_note(self, key: float, prefix: str = "") -> float:
        """Until a steady note sounds at that pitch. Returns its level in dB."""
        def level() -> Optional[list[float]]:
            sound = self.record(prefix=prefix)
            if sound is None:
                return None
            levels = [level_db(part) for part in np.array_split(sound, 4)]
            steady = min(levels) > -70 and max(levels) - min(levels) < 0.3
            in_tune = steady and abs(cents(pitch_hz(sound), note_hz(key))) < 1
            return [level_db(sound)] if in_tune else None
        return wait_for(level, f"key {key} to sound", timeout=90)[0]

    def wait_for_silence(self) -> None:
        wait_for(lambda: (sound := self.record()) is not None and not sound.any(), "silence", 90)

    def wait_for_keyboard(self, name: str = "Virtual Raw MIDI") -> None:
        """Until ogee plays, and listens to the keyboard."""
        wait_for(lambda: (status := self.status()) and status["server"]["state"] == "running"
                 and any(name in device for device in status["devices"]), name, 120, 0.3)
