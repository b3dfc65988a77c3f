"""`ogee learn` and `ogee save`: from the instrument back into its files."""
import subprocess

import pytest

from harness import OGEE, SINE, Daemon, Probe, bend, cc, on, wait_for


def learn(home, probe, events, *arguments):
    log = f"learn-{len(list(home.path.glob('learn-*')))}.log"
    process = home.spawn(OGEE, "learn", *arguments, log=log, stdout=subprocess.PIPE, text=True)
    wait_for(lambda: "Ctrl-C" in home.log(log), "the prompt")
    probe.play(events)
    printed = process.stdout.read()
    assert process.wait(30) == 0, home.log(log)
    return printed


def test_learn_tells_the_kinds_of_control_apart(home, jack):
    jack.start()
    Daemon(home).wait_for_server()
    probe = Probe(home)
    rpn = [cc(0, 101, 0), cc(0, 100, 0), cc(0, 6, 2)]
    for key, events, lines in [
            ("filter.cutoff", [on(0, 60), cc(0, 64, 0), *rpn, cc(0, 21, 5), cc(0, 22, 5)],
             ["source = cc 21"]),
            ("filter.cutoff", [cc(0, 16, 5), cc(0, 48, 9)], ["source = cc14 16"]),
            ("filter.cutoff", [cc(0, 48, 9), cc(0, 16, 5)], ["byte_order = low_first"]),
            ("amp.pan", [cc(0, 99, 2), cc(0, 98, 44), cc(0, 6, 1), cc(0, 38, 1)],
             ["source = nrpn 300", "target = amp.pan"]),
            ("osc1.pitch", [bend(0, 100)], ["source = bend"]),
            ("arp.latch", [on(0, 36)], ["button = toggle"]),
            ("next_patch", [cc(0, 80, 127)], ["source = cc 80", "target = next_patch"])]:
        printed = learn(home, probe, events, key)
        assert set(lines) <= set(printed.splitlines())
        home.ogee("check", "-c", home.write("learnt.ini", printed))
    assert home.config.read_text() == SINE


def test_learn_write_appends_to_the_daemons_own_file_and_the_knob_works_at_once(home, jack):
    jack.start()
    file = home.write("odd %41 \udce9/stage.ini", "; my comment\n" + SINE)
    daemon = Daemon(home, None, "-c", file.name, cwd=file.parent).wait_for_server()
    probe = Probe(home)
    learn(home, probe, [cc(0, 21, 5)], "filter.cutoff", "--write")
    assert file.read_text().startswith("; my comment\n" + SINE)
    daemon.wait(lambda status: status["config"]["loads"] > 1, "the reload")
    probe.play([cc(0, 21, 127)])
    assert daemon.ask("get filter.cutoff") == "20000 Hz"


def test_learning_a_knob_again_doubles_no_map_and_tells_of_its_other_jobs(home, jack):
    jack.start()
    text = SINE + "[map filter-cutoff]\nsource = cc 21\ntarget = filter.cutoff\n"
    Daemon(home, text).wait_for_server()
    probe = Probe(home)
    learn(home, probe, [cc(0, 21, 5)], "filter.cutoff", "--write")
    assert home.config.read_text() == text
    printed = learn(home, probe, [cc(0, 22, 5)], "filter.cutoff", "--write")
    assert printed.startswith("[map filter-cutoff-2]") and printed in home.config.read_text()
    assert learn(home, probe, [cc(0, 21, 5)], "amp.pan", "--write") in home.config.read_text()
    assert "[map filter-cutoff] has this source already" in home.log("learn-2.log")


def test_saving_under_a_factory_name_says_what_it_hides(home):
    Daemon(home)
    assert "in place of the factory's 'warm-pad'" in home.ogee("save", "warm-pad").stderr
    assert not home.ogee("save", "warm-pad", "--force").stderr
    assert not home.ogee("save", "mine").stderr


def test_learn_refuses_what_no_knob_can_move_before_it_waits(home):
    Daemon(home)
    assert "a knob cannot move" in home.ogee("learn", "osc.port", status=1).stderr


def test_a_saved_sound_loads_back_and_replaces_nothing_unasked(home):
    daemon = Daemon(home, SINE + "[mod wobble]\nsource = lfo1\ntarget = amp.pan\namount = 50 %\n")
    daemon.ask("set amp_env.release_curve exp 2.5")
    with daemon.call() as caller:
        before = caller.ask("dump")
    file = home.config.parent / "patches/mine.ini"
    assert home.ogee("save", "mine").stdout == f"{file}\n"
    daemon.ask("patch init")
    daemon.ask("patch mine")
    with daemon.call() as caller:
        assert caller.ask("dump") == before and "data [mod wobble]" in before

    file.write_text(text := "; my comment\n" + file.read_text())
    daemon.ask("set filter.cutoff 123 Hz")
    assert "add --force" in home.ogee("save", "mine", status=1).stderr
    assert file.read_text() == text
    home.ogee("save", "mine", "--force")
    assert file.read_text().startswith("; my comment\n") and "123 Hz" in file.read_text()


@pytest.mark.parametrize("name, cutoff", [
    (".config/ogee/patches/mine.ini", "2000 Hz"), ("mine", "2000 Hz"), ("other", "1000 Hz")])
def test_saving_does_not_change_the_sound_now_playing(home, name, cutoff):
    home.write(".config/ogee/patches/mine.ini", "[filter]\ncutoff = 1 kHz\n")
    daemon = Daemon(home, "[part]\npatch = mine\n")
    daemon.ask("set part.brightness 1 oct")
    home.ogee("save", name, "--force")
    daemon.ask("reload")
    assert daemon.ask("get filter.cutoff") == cutoff
    with daemon.call() as caller:
        assert "data cutoff = 2000 Hz" in caller.ask("dump")
