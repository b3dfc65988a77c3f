"""A private home folder, and the programs that run in it."""
import contextlib
import os
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterable, Optional, Sequence, Union

from .midi import RATE, Event, midi_file
from .wav import Samples, read_wav

SOURCE = Path(__file__).resolve().parents[3]
OGEE = Path(os.environ.get("OGEE", SOURCE / "build/ogee")).resolve()
BUILD = OGEE.parent
# A sanitizer's finding must not pass for one of ogee's own exit statuses.
SANITIZER_STATUS = 86
NOT_INHERITED = ("XDG_", "JACK_", "PIPEWIRE_", "OGEE_", "NOTIFY_SOCKET", "JOURNAL_STREAM",
                 "WATCHDOG_", "NO_COLOR")


def stop(process: "subprocess.Popen[Any]") -> int:
    """Ends a process, even a frozen one, and returns its exit status."""
    process.terminate()
    process.send_signal(signal.SIGCONT)
    try:
        return process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        return process.wait()


class Home(contextlib.ExitStack):
    """Nothing run here sees the user's files or servers. Leaving it ends all that it started."""

    def __init__(self) -> None:
        super().__init__()
        self.path = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="ogee-")))
        self.config = self.path / ".config/ogee/ogee.ini"
        (self.path / "run").mkdir(mode=0o700)
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(NOT_INHERITED)}
        self.env.update(HOME=str(self.path), XDG_RUNTIME_DIR=str(self.path / "run"),
                        JACK_DEFAULT_SERVER="ogee-absent", JACK_NO_START_SERVER="1",
                        JACK_NO_AUDIO_RESERVATION="1", DBUS_SESSION_BUS_ADDRESS="disabled:",
                        DBUS_SYSTEM_BUS_ADDRESS="disabled:")
        for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS"):
            self.env[name] = f"{self.env.get(name, '')}:exitcode={SANITIZER_STATUS}"
        self.env["TSAN_OPTIONS"] += f":suppressions={Path(__file__).with_name('tsan.supp')}"
        self.env["LSAN_OPTIONS"] = \
            f"print_suppressions=0:suppressions={Path(__file__).with_name('lsan.supp')}"

    def write(self, name: Union[str, Path], content: Union[str, bytes]) -> Path:
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(self, *argv: object, status: Optional[int] = 0,
            env: Optional[dict[str, str]] = None, timeout: float = 120,
            **options: Any) -> "subprocess.CompletedProcess[str]":
        """Runs any program to its end, which must be with `status`, unless that is None."""
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        options = {"cwd": self.path, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
                   **options}
        done = subprocess.run([str(word) for word in argv], env={**self.env, **(env or {})},
                              errors="surrogateescape", timeout=timeout, **options)
        assert done.returncode != SANITIZER_STATUS and status in (None, done.returncode), \
            f"{done.args} ended with {done.returncode}:\n{done.stderr}"
        return done

    def ogee(self, *arguments: object, **options: Any) -> "subprocess.CompletedProcess[str]":
        return self.run(OGEE, *arguments, **options)

    def spawn(self, *argv: object, log: str = "log", env: Optional[dict[str, str]] = None,
              **options: Any) -> "subprocess.Popen[Any]":
        """Starts any program, with its output appended to the file `log`."""
        with open(self.path / log, "ab") as out:
            options = {"cwd": self.path, "stdin": subprocess.DEVNULL, "stdout": out,
                       "stderr": out, **options}
            process = subprocess.Popen([str(word) for word in argv],
                                       env={**self.env, **(env or {})}, **options)
        self.callback(self._end, process, log)
        return process

    def _end(self, process: "subprocess.Popen[Any]", log: str) -> None:
        with process:
            assert stop(process) != SANITIZER_STATUS, self.log(log)

    def log(self, name: str = "log") -> str:
        return (self.path / name).read_text(errors="replace")

    def render(self, events: Iterable[Event], config: Optional[str] = None, *,
               settings: Sequence[str] = (), seconds: float = 0, rate: int = RATE,
               flags: Sequence[object] = (), env: Optional[dict[str, str]] = None) -> Samples:
        """Stereo samples, one row a frame. Keys still down are let go at the last event, or at
        `seconds` if that is later. `config` is a file's text and `settings` are for --set."""
        arguments = [*flags, *(word for setting in settings for word in ("--set", setting))]
        if config is not None:
            arguments += ["-c", self.write("render.ini", config)]
        self.ogee("render", self.write("render.mid", midi_file(events, seconds)), "-o",
                  "render.wav", "--format", "float", "--rate", rate, *arguments, env=env)
        return read_wav(self.path / "render.wav")[0]
