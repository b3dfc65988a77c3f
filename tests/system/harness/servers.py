"""Private JACK and PipeWire servers, which need no sound card."""
import contextlib
import ctypes
import fcntl
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Optional

from .home import OGEE, SOURCE, Home, stop
from .midi import RATE
from .waiting import need_programs, wait_for


class Server:
    """Whatever then runs in `home` is a client of this server."""

    def __init__(self, home: Home) -> None:
        self.home = home
        self.process: "subprocess.Popen[Any]"

    def stop(self) -> None:
        stop(self.process)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def tool(self, *argv: object, status: Optional[int] = 0) -> str:
        """Runs one of JACK's own programs, which must be safe to repeat: now and then one hangs,
        as libjack can when a client closes."""
        for _ in range(3):
            with contextlib.suppress(subprocess.TimeoutExpired):
                return self.home.run(*argv, status=status, timeout=10).stdout
        return self.home.run(*argv, status=status).stdout

    def links(self) -> dict[str, list[str]]:
        """Every port, with those that it is linked to."""
        links: dict[str, list[str]] = {}
        peers: list[str] = []
        for line in self.tool("jack_lsp", "-c", status=None).splitlines():
            if line.startswith("   "):
                peers.append(line[3:])
            else:
                peers = links.setdefault(line, [])
        return links

    def wait_for_ports(self, *ports: str) -> None:
        wait_for(lambda: set(ports) <= set(self.links()), f"the ports {ports}")


def use_private_shm() -> bool:
    """Gives this thread and what it starts a /dev/shm of their own, if it has the right to.

    JACK2 names a client's socket there after the client alone, so clients of one name that open at
    the same moment collide, even on different servers."""
    needed = (SOURCE, OGEE, Path(tempfile.gettempdir()))
    if any(place.is_relative_to("/dev/shm") for place in needed):
        return False
    libc = ctypes.CDLL(None)
    new_mounts, private_below = 0x20000, 0x44000  # CLONE_NEWNS; MS_PRIVATE | MS_REC
    return bool(libc.unshare(new_mounts) == 0
                and libc.mount(None, b"/", None, ctypes.c_ulong(private_below), None) == 0
                and libc.mount(b"shm", b"/dev/shm", b"tmpfs", ctypes.c_ulong(0), None) == 0)


def claim_name(home: Home) -> Optional[str]:
    """JACK has eight server slots, and a killed server keeps its own until its name is used
    again. So tests that run side by side share a few names, each under a lock."""
    chosen = os.environ.get("OGEE_TEST_SERVER")
    for name in [chosen] if chosen else [f"ogee-test-{number}" for number in range(4)]:
        lock = open(Path(tempfile.gettempdir()) / f"{name}.{os.getuid()}.lock", "w")
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            home.enter_context(lock)
            return name
        lock.close()
    return None


class Jack(Server):
    """jackd's dummy driver. It waits for slow clients, so a busy machine drops no sound."""

    def __init__(self, home: Home) -> None:
        super().__init__(home)
        need_programs("jackd", "jack_lsp", "jack_bufsize")
        self.name = wait_for(lambda: claim_name(home), "a free server name", timeout=600)
        self._servers = home.enter_context(Home())
        self._servers.env["JACK_DEFAULT_SERVER"] = home.env["JACK_DEFAULT_SERVER"] = self.name
        home.callback(self._free_slot)

    def start(self, rate: int = RATE, period: int = 256, synchronous: bool = True) -> "Jack":
        mode = ["-S", "-t", "2000"] if synchronous else []
        self.process = self._servers.spawn("jackd", "-n", self.name, "-r", *mode, "-d", "dummy",
                                           "-r", rate, "-p", period)
        wait_for(lambda: self.process.poll() is not None or "system:playback_1" in self.links(),
                 "jackd")
        assert self.process.poll() is None, self._servers.log()
        return self

    def set_period(self, frames: int) -> None:
        self.tool("jack_bufsize", frames)

    def _free_slot(self) -> None:
        if hasattr(self, "process") and stop(self.process) != 0:
            self.start().stop()


class PipeWire(Server):
    """With one stereo sink, system:playback_FL and system:playback_FR."""

    SINK = """{ factory.name=support.null-audio-sink node.name=system media.class=Audio/Sink
        object.linger=true audio.position=[FL FR] adapter.auto-port-config={ mode=dsp } }"""

    def __init__(self, home: Home) -> None:
        super().__init__(home)
        need_programs("pipewire", "pw-jack", "pw-cli", "pw-metadata", "jack_lsp")
        libraries = home.run("pw-jack", "printenv", "LD_LIBRARY_PATH").stdout
        home.env["LD_LIBRARY_PATH"] = libraries.strip()
        del home.env["JACK_DEFAULT_SERVER"]
        self._servers = home.enter_context(Home())
        self._servers.env["XDG_RUNTIME_DIR"] = home.env["XDG_RUNTIME_DIR"]

    def start(self, rate: int = RATE, period: int = 1024) -> "PipeWire":
        self.process = self._servers.spawn("pipewire")
        wait_for(lambda: self.home.run("pw-cli", "info", "0", status=None).stdout, "pipewire")
        self.home.run("pw-cli", "create-node", "adapter", self.SINK)
        self.set_rate(rate)
        self.set_period(period)
        self.wait_for_ports("system:playback_FL")
        return self

    def set_rate(self, rate: int) -> None:
        self.home.run("pw-metadata", "-n", "settings", 0, "clock.force-rate", rate)

    def set_period(self, frames: int) -> None:
        self.home.run("pw-metadata", "-n", "settings", 0, "clock.force-quantum", frames)
