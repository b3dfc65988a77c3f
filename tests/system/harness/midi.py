"""Timed MIDI messages, and Standard MIDI Files made of them.

An event is (seconds, byte, ...). Channels count from 1.
"""
import struct
from typing import Any, Iterable

RATE = 48000
Event = tuple[Any, ...]
END_OF_TRACK = b"\xff\x2f\x00"


def on(time: float, key: int, velocity: int = 100, channel: int = 1) -> Event:
    return (time, 0x8f + channel, key, velocity)


def off(time: float, key: int, channel: int = 1) -> Event:
    return (time, 0x7f + channel, key, 64)


def note(time: float, length: float, key: int, velocity: int = 100,
         channel: int = 1) -> list[Event]:
    return [on(time, key, velocity, channel), off(time + length, key, channel)]


def cc(time: float, number: int, value: int, channel: int = 1) -> Event:
    return (time, 0xaf + channel, number, value)


def program(time: float, number: int, channel: int = 1) -> Event:
    """`number` is the byte sent, from 0."""
    return (time, 0xbf + channel, number)


def bend(time: float, amount: int, channel: int = 1) -> Event:
    """`amount` runs from -8192 to 8191."""
    return (time, 0xdf + channel, (amount + 8192) & 127, (amount + 8192) >> 7)


def in_order(events: Iterable[Event]) -> list[Event]:
    return sorted(events, key=lambda event: float(event[0]))


def varint(number: int) -> bytes:
    groups = [number & 127]
    while number := number >> 7:
        groups.append(128 | number & 127)
    return bytes(reversed(groups))


def chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack(">I", len(body)) + body


def header(file_format: int, tracks: int, division: int) -> bytes:
    return chunk(b"MThd", struct.pack(">HHH", file_format, tracks, division))


def track(messages: Iterable[tuple[int, bytes]]) -> bytes:
    """From (ticks since the last message, bytes as the file spells them)."""
    return chunk(b"MTrk", b"".join(varint(delta) + data for delta, data in messages))


def midi_file(events: Iterable[Event], seconds: float = 0) -> bytes:
    """A file at 120 beats a minute whose tick is a frame at RATE, lasting at least `seconds`."""
    messages, now = [], 0
    for time, *data in in_order(events):
        spelt = bytes(data)
        if data[0] == 0xf0:
            spelt = b"\xf0" + varint(len(data) - 1) + spelt[1:]
        elif not 0x80 <= data[0] < 0xf0:
            spelt = b"\xf7" + varint(len(data)) + spelt
        messages.append((round(time * RATE) - now, spelt))
        now = round(time * RATE)
    messages.append((max(0, round(seconds * RATE) - now), END_OF_TRACK))
    return header(0, 1, RATE // 2) + track(messages)
