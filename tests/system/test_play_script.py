"""scripts/play ends in sound, whatever server it finds, and stops only what it started."""
import signal
from pathlib import Path

import pytest

from harness import SOURCE, Probe, level_db, need, note_hz, on, partial_db, read_wav, span, wait_for

pytestmark = [pytest.mark.checkout, pytest.mark.unsanitized]

PLAY = SOURCE / "scripts/play"


@pytest.mark.parametrize("kind", ["jack", "pipewire"])
def test_it_plays_through_a_running_server_and_leaves_that_running(home, kind, request):
    server = request.getfixturevalue(kind).start()
    probe = Probe(home, synth=None)
    play = home.spawn(PLAY, "--stay",
                      env={"LD_LIBRARY_PATH": "", "JACK_DEFAULT_SERVER":
                           home.env.get("JACK_DEFAULT_SERVER", "pipewire-0")})
    wait_for(lambda: "ogee:out_r" in server.links(), "ogee", timeout=600)
    probe.listen()
    wait_for(lambda: level_db(probe.record(0.2)) > -40, "the phrase")
    wait_for(lambda: "plug in a keyboard" in home.log(), "the phrase to end", timeout=60)
    probe.connect(probe.out, "ogee:midi_in")
    assert partial_db(probe.play([on(0, 90)], 0.4), note_hz(90)) > -40
    play.send_signal(signal.SIGTERM)
    assert play.wait(30) == 0
    assert "using the running" in home.log() and server.process.poll() is None
    wait_for(lambda: "ogee:out_l" not in server.links(), "ogee to go")


def test_with_no_card_it_says_so_and_writes_the_phrase_to_a_file(home, jack):
    need(not list(Path("/dev/snd").glob("pcm*p")), "a machine with no sound card")
    (SOURCE / "build/phrase.wav").unlink(missing_ok=True)
    assert "dummy driver" in home.run(PLAY, timeout=600).stderr
    assert partial_db(span(read_wav(SOURCE / "build/phrase.wav")[0], 0, 0.15), note_hz(50)) > -40
    assert jack.links() == {}
