"""`ogee doctor` on machines that are well and unwell. The guest tests cover ALSA and systemd."""
import re
import signal

import pytest

pytestmark = pytest.mark.unsanitized


def finding(report, topic):
    """Its line and those indented under it."""
    return re.search(rf"^\S+ +{topic} .*\n(?: .*\n)*", report.stdout, re.MULTILINE).group()


def test_with_no_server_it_fails_and_says_how_to_start_one(home):
    report = home.ogee("doctor", status=1)
    assert re.match(r"FAIL .*no JACK server.*\$ systemctl --user enable --now ogee-jackd\n",
                    finding(report, "server"), re.DOTALL)
    assert report.stderr == ""
    for command in re.findall(r"^ +\$ (.*)", report.stdout, re.MULTILINE):
        home.run("sh", "-n", "-c", command)


def test_with_a_server_it_passes_until_that_freezes(home, jack):
    jack.start(rate=44100, period=441)
    assert "JACK at 44100 Hz, period 441 (10.0 ms), 2 playback ports" in home.ogee("doctor").stdout
    jack.process.send_signal(signal.SIGSTOP)
    assert finding(home.ogee("doctor", status=1), "server").startswith("FAIL")


def test_pipewire_is_found_with_or_without_its_jack_library(home, pipewire):
    assert "PipeWire, which is not running" in home.ogee("doctor", status=1).stdout
    pipewire.start()
    assert finding(home.ogee("doctor"), "server").startswith("ok    server      PipeWire at")
    plain = home.ogee("doctor", env={"LD_LIBRARY_PATH": ""}, status=1)
    assert "pw-jack" in finding(plain, "server")


def test_a_broken_configuration_is_quoted_by_line(home):
    path = home.write("odd\033name.ini", "[filter]\ncutof = 1 kHz\n")
    said = finding(home.ogee("doctor", "-c", path, status=1), "config")
    assert said.startswith("FAIL") and "name.ini:2: error: " in said and "\033" not in said
