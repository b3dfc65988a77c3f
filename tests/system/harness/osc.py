"""Open Sound Control 1.0 packets, and a client on loopback."""
import socket
import struct
from typing import Union

from .home import Home

Argument = Union[str, int, float]


def free_port() -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def padded(text: str) -> bytes:
    return text.encode() + bytes(4 - len(text.encode()) % 4)


def message(address: str, *arguments: Argument) -> bytes:
    tags = "".join({str: "s", int: "i", float: "f"}[type(value)] for value in arguments)
    return padded(address) + padded("," + tags) + b"".join(
        padded(value) if isinstance(value, str) else struct.pack(">" + tag, value)
        for tag, value in zip(tags, arguments))


def bundle(*elements: bytes) -> bytes:
    return b"#bundle\0" + struct.pack(">Q", 1) + b"".join(
        struct.pack(">I", len(element)) + element for element in elements)


class OscClient:
    def __init__(self, home: Home, port: int) -> None:
        self._socket = home.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        self._socket.settimeout(30)
        self._socket.connect(("127.0.0.1", port))

    def send(self, packet: bytes) -> None:
        self._socket.send(packet)

    def receive(self) -> list[str]:
        """The address and arguments of a message of strings."""
        packet, words = self._socket.recv(65536), []
        while packet:
            words.append(packet[:packet.index(0)].decode())
            packet = packet[len(padded(words[-1])):]
        assert words[1] == "," + "s" * (len(words) - 2)
        return [words[0], *words[2:]]

    def ask(self, address: str, *arguments: Argument) -> list[str]:
        self.send(message(address, *arguments))
        return self.receive()
