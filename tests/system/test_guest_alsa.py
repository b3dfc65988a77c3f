"""Keyboards on the real ALSA sequencer, in a guest."""
import pytest

from harness import Home, PipeWire, cc, midi_file, on, wait_for
from harness.guest import KEYBOARD, TESTER, Guest

pytestmark = pytest.mark.guest

CONFIG = """[engine]
voices = 4
[part]
patch = init
[osc1]
wave = sine
[amp_env]
sustain = 100 %
release = 20 ms
[map loudness]
source = cc 20
target = amp.volume
from = -24 dB
to = -6 dB
feedback = on
"""


def start(guest, unit, command):
    guest.run(f"systemd-run -q --collect -u {unit} -p LimitRTPRIO=95 -p LimitMEMLOCK=infinity "
              f"{TESTER} JACK_NO_AUDIO_RESERVATION=1 {command}")


@pytest.fixture(scope="module")
def machine():
    with Home() as home:
        guest = Guest(home)
        guest.run("install -d -o tester -m 700 /run/user/1000")
        guest.configure(CONFIG)
        yield guest


@pytest.fixture
def guest(machine):
    """With ogee started, but no server or keyboard."""
    start(machine, "synth", "ogee run")
    yield machine
    print(machine.status(), machine.run("journalctl -b -n 200 -o cat | grep -vi xrun"))
    machine.attempt("systemctl stop synth bridge player server")
    if machine.attempt(f"test -e {KEYBOARD}")[0] == 0:
        machine.unplug_keyboard()


def start_jackd(guest, driver="dummy"):
    start(guest, "server", f"jackd -r -S -t 4000 -p 32 -d {driver} -p 2048")
    wait_for(lambda: (status := guest.status()) and status["server"]["state"] == "running",
             "ogee to play", 120, 0.3)


def plug_in(guest):
    guest.plug_keyboard()
    guest.wait_for_keyboard()


def test_aplaymidi_plays_notes_and_a_mapped_controller(guest):
    start_jackd(guest)
    levels = []
    for key, knob in (69, 127), (60, 0):
        guest.home.write("song.mid", midi_file([cc(0, 20, knob), on(0, key)], seconds=600))
        guest.run("install -m 644 song.mid /tmp")
        start(guest, "player", "aplaymidi -p ogee /tmp/song.mid")
        levels.append(guest.wait_for_note(key))
        guest.run("systemctl kill -s KILL player")  # so that it sends no note-off
        guest.wait_for_silence()
    assert levels[0] - levels[1] == pytest.approx(18, abs=0.1)


def test_a_keyboard_is_plugged_in_pulled_out_and_plugged_in_again(guest):
    start_jackd(guest)
    plug_in(guest)
    guest.press(0xb0, 64, 127, 0x90, 69, 100)
    guest.wait_for_note(69)
    guest.unplug_keyboard()
    guest.wait_for_silence()
    plug_in(guest)
    guest.press(0x90, 57, 100, 0xe0, 0, 0)
    guest.wait_for_note(55)
    guest.press(0x80, 57, 0)
    guest.wait_for_silence()


@pytest.mark.parametrize("stalled", [False, True])
def test_a_burst_of_controllers_hangs_no_note(guest, stalled):
    start_jackd(guest)
    plug_in(guest)
    guest.press(0x90, 69, 100)
    guest.wait_for_note(69)
    burst = [byte for step in range(5000) for byte in (0xb0, 3, step % 128)]
    if stalled:
        guest.run("systemctl kill -s STOP synth")
    guest.press(*burst, 0x80, 69, 0, *burst)
    guest.run("systemctl kill -s CONT synth")
    guest.wait_for_silence()
    assert guest.status()["counts"]["overruns"] >= stalled
    guest.press(0x90, 64, 100)
    guest.wait_for_note(64)


def assert_heard_once(guest, mirror, prefix=""):
    guest.wait_until(f"{TESTER} {prefix} jack_lsp -A | grep -q '{mirror}'")
    guest.wait_for_keyboard()
    assert guest.record(prefix=prefix) is not None  # by now a second link would have been made
    guest.press(0x90, 69, 100)
    guest.wait_for_note(69, prefix)
    assert guest.status()["counts"]["notes"] == 1


def test_a_keyboard_is_not_heard_twice_through_a2jmidid(guest):
    guest.plug_keyboard()
    start_jackd(guest)
    start(guest, "bridge", "a2jmidid -e")
    assert_heard_once(guest, "a2j:Virtual")


def test_a_keyboard_is_not_heard_twice_through_jackds_own_bridge(guest):
    guest.plug_keyboard()
    guest.run("modprobe snd-dummy index=0; chown :audio /dev/snd/*; chmod 660 /dev/snd/*")
    start_jackd(guest, "alsa -P hw:0 -X seq")
    assert_heard_once(guest, "alsa_pcm:Virtual")


def test_a_keyboard_is_not_heard_twice_through_pipewire(guest):
    guest.plug_keyboard()
    guest.run("systemctl stop synth")
    start(guest, "server", "pipewire")
    guest.wait_until(f"{TESTER} pw-metadata -n settings 0 clock.force-quantum 4096 | grep -q set")
    guest.run(f"""{TESTER} pw-cli create-node adapter '{PipeWire.SINK}'
        {TESTER} pw-cli create-node spa-node-factory '{{ factory.name=api.alsa.seq.bridge
            node.name=Midi-Bridge media.class=Midi/Bridge object.linger=true }}'""")
    start(guest, "synth", "pw-jack ogee run")
    assert_heard_once(guest, "Midi-Bridge:Virtual", "pw-jack")


def test_a_value_set_elsewhere_is_sent_back_to_the_knob(guest):
    start_jackd(guest)
    plug_in(guest)
    guest.run(f"systemd-run -q --collect -u bridge sh -c 'exec cat {KEYBOARD} >/tmp/knob'")
    guest.press(0xb0, 20, 64, 0x90, 69, 100)
    guest.wait_for_note(69)
    guest.run(f"{TESTER} ogee set amp.volume '-6 dB'")
    heard = wait_for(lambda: (data := guest.run("od -An -tu1 /tmp/knob").split())[-2:] ==
                     ["20", "127"] and data, "feedback", 60, 0.3)
    assert heard[0] == str(0xb0) and "64" not in heard
