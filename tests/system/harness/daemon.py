"""A running `ogee run`, and its control socket."""
import json
import os
import socket
from typing import Any, Callable, Optional

from .home import OGEE, Home
from .waiting import wait_for

# One voice of it is a sine of amplitude 0.1, whatever the velocity.
SINE = """[part]
patch = init
[osc1]
wave = sine
[filter]
type = off
[amp]
volume = -20 dB
velocity = 0 %
[amp_env]
release = 10 ms
"""


class Caller:
    """One connection to a control socket."""

    def __init__(self, path: "os.PathLike[str]") -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(30)
        try:
            self.socket.connect(os.fspath(path))
        except OSError:
            self.socket.close()
            raise
        self._reader = self.socket.makefile("rb")

    def __enter__(self) -> "Caller":
        return self

    def __exit__(self, *_: object) -> None:
        self._reader.close()
        self.socket.close()

    def line(self) -> str:
        """Empty once the daemon has hung up."""
        return self._reader.readline().decode().removesuffix("\n")

    def reply(self) -> list[str]:
        lines = [self.line()]
        while lines[-1] and lines[-1].split(" ")[0] not in ("ok", "error"):
            lines.append(self.line())
        return lines

    def ask(self, request: str) -> list[str]:
        self.socket.sendall(request.encode() + b"\n")
        return self.reply()


class Daemon:
    """It answers requests once it is made. `config` is written as the user's file, unless None."""

    def __init__(self, home: Home, config: Optional[str] = SINE, *flags: object,
                 name: str = "ogee", **options: Any) -> None:
        self.home, self.name = home, name
        self.socket_path = home.path / f"run/ogee/{name}.sock"
        if config is not None:
            home.write(home.config, config)
        self.process = home.spawn(OGEE, "run", "--name", name, *flags, log=f"{name}.log", **options)
        wait_for(self._answers, "the control socket", interval=0.005)

    def _answers(self) -> bool:
        assert self.process.poll() is None, self.log()
        try:
            return bool(self.status())
        except (FileNotFoundError, ConnectionError):
            return False

    def call(self) -> Caller:
        return Caller(self.socket_path)

    def ask(self, request: str) -> str:
        """What follows "ok"."""
        with self.call() as caller:
            reply = caller.ask(request)
        assert reply[-1].split(" ")[0] == "ok", f"{request}: {reply}"
        return reply[-1][3:]

    def status(self) -> Any:
        return json.loads(self.ask("status"))

    def wait(self, condition: Callable[[Any], object], what: str) -> Any:
        """Polls the status until it meets the condition, and returns it."""
        def met() -> Optional[dict[str, Any]]:
            status: dict[str, Any] = self.status()
            return status if condition(status) else None
        return wait_for(met, what)

    def wait_for_server(self, **fields: object) -> "Daemon":
        """Until the status's "server" has these fields, and by default is running."""
        wanted: dict[str, object] = {"state": "running", **fields}
        self.wait(lambda status: wanted.items() <= status["server"].items(), f"server {wanted}")
        return self

    def links(self, kind: str) -> list[tuple[str, str]]:
        return sorted((link["port"], link["peer"]) for link in self.status()["links"]
                      if link["kind"] == kind)

    def wait_for_links(self, kind: str, *links: tuple[str, str]) -> None:
        wait_for(lambda: self.links(kind) == sorted(links), f"{kind} links {links}")

    def wait_for_value(self, key: str, value: str) -> None:
        wait_for(lambda: self.ask(f"get {key}") == value, f"{key} = {value}", interval=0.005)

    def log(self) -> str:
        return self.home.log(f"{self.name}.log")

    def count(self, what: str) -> int:
        """Its open descriptors ("fd") or threads ("task")."""
        return len(os.listdir(f"/proc/{self.process.pid}/{what}"))
