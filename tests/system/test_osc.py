"""Open Sound Control, on loopback."""
import contextlib
import random
import socket
from pathlib import Path

import pytest

from harness import SINE, Daemon, need_programs, wait_for
from harness.osc import OscClient, bundle, free_port, message

OSC = "[osc]\nport = {}\n"


@pytest.fixture
def port():
    return free_port()


def listening(daemon):
    """The local addresses of its UDP sockets, as /proc spells them."""
    sockets = set()
    for fd in Path(f"/proc/{daemon.process.pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            sockets.add(str(fd.readlink()))
    rows = [line.split() for table in Path("/proc/net").glob("udp*")
            for line in table.read_text().splitlines()[1:]]
    return [row[1] for row in rows if f"socket:[{row[9]}]" in sockets]


def test_it_is_off_by_default_and_follows_the_file(home, port):
    daemon = Daemon(home)
    assert listening(daemon) == []
    for text, endpoint, found in [
            (OSC.format(port), f"127.0.0.1:{port}", [f"0100007F:{port:04X}"]),
            (OSC.format(port) + "address = 127.0.0.2\n", f"127.0.0.2:{port}",
             [f"0200007F:{port:04X}"]),
            (SINE, None, [])]:
        home.write(home.config, text)
        daemon.wait(lambda status: status["osc"] == endpoint, f"OSC on {endpoint}")
        assert listening(daemon) == found


@pytest.mark.threads
def test_oscsend_sets_parameters_and_changes_patch(home, port):
    need_programs("oscsend")
    daemon = Daemon(home, SINE + OSC.format(port))
    for arguments, key, value in [(["/filter.cutoff", "f", "1200"], "filter.cutoff", "1200 Hz"),
                                  (["/amp_env.attack", "s", "20 ms"], "amp_env.attack", "20 ms"),
                                  (["/set", "si", "engine.voices", "9"], "engine.voices", "9"),
                                  (["/arp.latch", "T"], "arp.latch", "on"),
                                  (["/patch", "s", "ogee"], "part.patch", "ogee")]:
        home.run("oscsend", "127.0.0.1", port, *arguments)
        daemon.wait_for_value(key, value)


def test_it_can_name_no_path_and_write_no_file(home, port):
    patch = home.write("patch.ini", "[filter]\ncutoff = 99 Hz\n")
    scale = home.write("two.scl", "a\n1\n2/1\n")
    daemon = Daemon(home, SINE + OSC.format(port))
    client = OscClient(home, port)
    for request in [("/patch", str(patch)), ("/patch", "../../../patch"), ("/patch", "~/patch.ini"),
                    ("/part.patch", f'"{patch}"'), ("/set", "part.patch", "patch.ini"),
                    ("/tuning.scale", str(scale)), ("/osc.address", "127.0.0.2"),
                    ("/midi.controllers", str(patch)), ("/save", "mine"), ("/dump",), ("/path",),
                    ("/get", "engine.voices\npanic")]:
        assert client.ask(*request)[:2] == ["/error", request[0]]
    assert daemon.ask("patch") == "init" and daemon.status()["config"]["loads"] == 1
    assert "OSC /patch: OSC can name a patch, but not a path" in daemon.log()


def test_bundles_are_obeyed_and_garbage_is_survived(home, port):
    daemon = Daemon(home, SINE + OSC.format(port))
    client, dice = OscClient(home, port), random.Random(5)
    good = bundle(message("/engine.voices", 7), bundle(message("/amp.pan", -0.5)),
                  message("/filter.type", 5))
    for size in range(len(good)):
        client.send(good[:size] + dice.randbytes(dice.randrange(8)))
        if size % 20 == 0:
            daemon.status()
    client.send(good)
    for key, value in ("engine.voices", "7"), ("amp.pan", "-50 %"), ("filter.type", "ladder"):
        daemon.wait_for_value(key, value)


def test_a_port_that_is_taken_is_reported_and_tried_again_at_a_reload(home, port):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", port))
        daemon = Daemon(home, SINE + OSC.format(port))
        assert "Address already in use" in daemon.status()["config"]["warnings"][0]
    daemon.ask("reload")
    wait_for(lambda: daemon.status()["osc"], "OSC")
