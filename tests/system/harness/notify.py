"""The socket on which a service manager hears from a daemon."""
import socket
import threading

from .home import Home
from .waiting import wait_for


class Notices:
    """Give `env` to the daemon."""

    def __init__(self, home: Home, watchdog_seconds: float = 0) -> None:
        self._socket = home.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        self._socket.bind(str(home.path / "notify"))
        self._lines: list[str] = []
        self.env = {"NOTIFY_SOCKET": str(home.path / "notify")}
        if watchdog_seconds:
            self.env["WATCHDOG_USEC"] = str(round(watchdog_seconds * 1e6))
        # A sender waits once a few messages are unread.
        reader = threading.Thread(target=self._read)
        reader.start()
        home.callback(reader.join)
        home.callback(self._socket.shutdown, socket.SHUT_RD)

    def _read(self) -> None:
        while message := self._socket.recv(4096):
            self._lines += message.decode().splitlines()

    def take(self) -> list[str]:
        """The lines that have come since the last call."""
        lines = self._lines[:]
        del self._lines[:len(lines)]
        return lines

    def wait_for(self, start: str) -> str:
        """Takes lines up to the first that starts so, and returns that."""
        def find() -> str:
            while self._lines:
                if (line := self._lines.pop(0)).startswith(start):
                    return line
            return ""
        return wait_for(find, start)
