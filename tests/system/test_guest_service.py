"""The packaged units under systemd, in a guest whose sound card is snd-dummy."""
import pytest

from harness import Home, wait_for
from harness.guest import TESTER, Guest

pytestmark = pytest.mark.guest

CONFIG = """[engine]
voices = 4
[part]
patch = init
[osc1]
wave = sine
[amp_env]
sustain = 100 %
"""


@pytest.fixture(scope="module")
def guest():
    with Home() as home:
        guest = Guest(home)
        guest.run("""modprobe snd-dummy index=0; chown :audio /dev/snd/*; chmod 660 /dev/snd/*
            rm -f /etc/security/limits.d/*
            mkdir -p /etc/ogee
            echo 'JACKD_ARGS=-p 32 -d alsa -P hw:0 -p 4096 -n 3' >/etc/ogee/jackd.env""")
        guest.plug_keyboard()
        yield guest


class Unit:
    def __init__(self, guest, systemctl, name):
        self.guest, self.systemctl, self.name = guest, systemctl, name

    def order(self, verb):
        return self.guest.attempt(f"{self.systemctl} {verb} {self.name}")[0]

    def show(self, field):
        return self.guest.attempt(f"{self.systemctl} show -P {field} {self.name}")[1].strip()

    def wait_until_started(self, restarts):
        wait_for(lambda: self.show("NRestarts") == str(restarts) and
                 self.show("ActiveState") == "active", f"start {restarts + 1}", 180, 0.5)
        self.guest.wait_for_keyboard()

    def play(self, key, sounding):
        self.guest.press(0x90, key, 100)
        self.guest.wait_for_note(sounding)
        self.guest.press(0x80, key, 0)


@pytest.fixture(scope="module", params=["user", "system"])
def started(request, guest):
    """As docs/service.md says. Nobody logs in: lingering alone starts the user's units."""
    guest.configure(CONFIG)
    if request.param == "user":
        unit = Unit(guest, f"{TESTER} systemctl --user", "ogee")
        both = "ogee ogee-jackd"
        guest.run(f"""{TESTER} SYSTEMD_OFFLINE=1 systemctl --user enable {both}
            printf '@audio - rtprio 95\\n@audio - memlock unlimited\\n' \\
                >/etc/security/limits.d/ogee.conf
            loginctl enable-linger tester""")
    else:
        unit = Unit(guest, "systemctl", "ogee@tester")
        both = "ogee@tester ogee-jackd@tester"
        guest.run(f"systemctl enable --now {both}")
    unit.wait_until_started(restarts=0)
    yield unit
    guest.run(f"{unit.systemctl} disable --now {both}")
    assert unit.show("Result") == "success"


@pytest.fixture
def unit(started):
    yield started
    print(started.guest.status(), started.guest.run("journalctl -b -n 40 -o cat"))


def test_it_becomes_ready_and_plays_in_real_time(unit):
    unit.play(69, sounding=69)
    assert "48000" in unit.show("StatusText")
    assert unit.guest.status()["server"]["realtime"]
    report = unit.guest.run(f"prlimit --rtprio=95 --memlock=65536 {TESTER} ogee doctor")
    for line in ("ok    keyboard    Virtual Raw MIDI", "ok    group       tester is in audio",
                 "ok    service ", "ok    real time", "warn  memory      only 64 KiB"):
        assert line in report


def test_a_reload_is_heard_and_a_bad_one_is_reported(unit):
    unit.guest.configure(CONFIG + "[osc1]\npitch = 12 st\n")
    assert unit.order("reload") == 0
    unit.play(60, sounding=72)
    unit.guest.configure(CONFIG + "[osc1]\npich = 0 st\n")
    assert unit.order("reload") != 0
    unit.guest.wait_until("journalctl -b -p err -o cat | grep -q 'ogee.ini:10: error'")
    unit.play(57, sounding=69)
    unit.guest.configure(CONFIG)


def test_it_comes_back_after_a_hang(unit):
    restarts = int(unit.show("NRestarts"))
    unit.order("kill --kill-whom=main -s STOP")
    unit.wait_until_started(restarts + 1)
    unit.guest.wait_until(f"journalctl -b -o cat | grep -q '{unit.name}.service: Watchdog timeout'")
    unit.play(64, sounding=64)


def test_it_comes_back_after_a_kill_even_with_a_broken_configuration(unit):
    restarts = int(unit.show("NRestarts"))
    unit.guest.configure("[filter]\ncutoff = high\n")
    unit.order("kill --kill-whom=main -s KILL")
    unit.wait_until_started(restarts + 1)
    assert unit.guest.status()["config"]["fallback"]
    assert "ogee.ini:2" in unit.show("StatusText")
    unit.guest.press(0x90, 67, 100)
    wait_for(lambda: (sound := unit.guest.record()) is not None and abs(sound).max() > 0.01,
             "the built-in sound", 90)
    unit.guest.press(0x80, 67, 0)
