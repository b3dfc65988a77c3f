"""The exchanges and fields in tests/compat keep their meaning."""
import json
import re

from harness import SOURCE, Daemon, Probe, on
from harness.osc import OscClient, free_port, message

FIXTURES = SOURCE / "tests/compat"
CONFIG = (FIXTURES / "control.ini").read_text()


def lines(name):
    return [(line[0], line[2:]) for line in (FIXTURES / name).read_text().splitlines()
            if line[0] != "#"]


def assert_matches(found, kept, place="."):
    """More fields and items may be added. A kept 0 stands for any number, and a kept truth for
    either; the longest callback is unknown on some machines."""
    if isinstance(kept, (dict, list)):
        assert type(found) is type(kept), place
        for key in kept if isinstance(kept, dict) else range(len(kept)):
            assert_matches(found[key], kept[key], f"{place}/{key}")
    elif isinstance(kept, str):
        assert re.fullmatch(".*".join(map(re.escape, kept.split("..."))), found), place
    elif isinstance(kept, bool):
        assert isinstance(found, bool), place
    elif found is not None or place != "./longest_callback_us":
        assert found == kept if kept else found >= 0, place


def test_socket_exchanges(home):
    with Daemon(home, CONFIG).call() as caller:
        for direction, text in lines("control.txt"):
            if direction == ">":
                caller.socket.sendall(text.encode() + b"\n")
            else:
                assert_matches(caller.line(), text, text)


def test_osc_exchanges(home):
    port = free_port()
    Daemon(home, CONFIG, "--set", f"osc.port={port}")
    client = OscClient(home, port)
    for direction, text in lines("osc.txt"):
        if direction == ">":
            client.send(message(*json.loads(text)))
        else:
            assert_matches(client.receive(), json.loads(text), text)


def test_status_fields_and_monitor_lines(home, jack):
    jack.start()
    daemon = Daemon(home, CONFIG, "--set", f"osc.port={free_port()}").wait_for_server()
    probe = Probe(home)
    daemon.wait(lambda status: status["devices"], "the link")
    with daemon.call() as monitor:
        assert monitor.ask("monitor") == ["ok"]
        probe.play([on(0, 60)])
        assert monitor.line() == "midi 903c64 probe:out"
    assert_matches(json.loads(home.ogee("status", "--json").stdout),
                   json.loads((FIXTURES / "status.json").read_text()))
