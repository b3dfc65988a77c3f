"""What tests and benchmarks use to run ogee and listen to it. See docs/testing.md."""
from .daemon import SINE, Caller, Daemon
from .home import BUILD, OGEE, SOURCE, Home, stop
from .measure import (alias_db, click_db, cents, db, level_db, note_hz, onset, partial_db,
                      peak_db, pitch_hz, span, spectrum)
from .midi import RATE, Event, bend, cc, midi_file, note, off, on, program
from .probe import Hardware, Probe
from .servers import Jack, PipeWire, Server
from .waiting import need, need_programs, wait_for
from .wav import read_wav

__all__ = [
    "SINE", "Caller", "Daemon", "Hardware",
    "BUILD", "OGEE", "SOURCE", "Home", "stop",
    "alias_db", "click_db", "cents", "db", "level_db", "note_hz", "onset", "partial_db",
    "peak_db", "pitch_hz", "span", "spectrum",
    "RATE", "Event", "bend", "cc", "midi_file", "note", "off", "on", "program",
    "Probe", "Jack", "PipeWire", "Server", "need", "need_programs", "wait_for", "read_wav",
]
