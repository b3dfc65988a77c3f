"""The frame around every subcommand, and the ones that only list or write."""
import os
import pty
import re
import resource

import pytest

from harness import SOURCE


def test_version_and_help_are_results(home):
    assert re.fullmatch(r"ogee \d+\.\d+\.\d+\n", home.ogee("--version").stdout)
    assert home.ogee("help").stdout == home.ogee("-h").stdout == home.ogee(status=2).stderr
    assert home.ogee("help", "check").stdout == home.ogee("check", "--help").stdout


def test_every_command_has_help_with_examples_of_itself(home):
    commands = re.findall(r"^  (\w+) ", home.ogee("--help").stdout, re.M)
    assert "check" in commands
    for command in commands:
        text = home.ogee(command, "--help").stdout
        assert text.startswith(f"Usage: ogee {command}")
        assert f"ogee {command}" in text.split("Examples:\n")[1]


@pytest.mark.parametrize("words, advice", [
    (["chekc"], "did you mean 'check'?"),
    (["\033[2J"], "'\\x1b[2J'; 'ogee --help' lists them"),
    (["-c", "x", "check"], "a command must come before '-c'"),
    (["check", "--pritn"], "did you mean '--print'?"),
    (["check", "-config", "x"], "did you mean '--config'?"),
    (["check", "-z"], "unknown option '-z'"),
    (["check", "--print=yes"], "takes no value"),
    (["check", "-c"], "--config needs FILE"),
    (["check", "--set", "amp.volume"], "needs KEY=VALUE"),
    (["check", "a.ini"], "unexpected 'a.ini'; did you mean '-c a.ini'?"),
    (["render", "a.mid", "b.wav"], "did you mean '-o b.wav'?"),
    (["render", "a.mid", "b.mid"], "unexpected 'b.mid'\n"),
    (["version"], "did you mean '--version'?"),
    (["set", "amp.volume"], "set needs KEY VALUE"),
    (["check", "-6"], "unexpected '-6'"),
    (["check", "--", "--print"], "unexpected '--print'"),
])
def test_wrong_usage_is_status_2_with_advice(home, words, advice):
    done = home.ogee(*words, status=2)
    assert done.stdout == "" and advice in done.stderr


@pytest.mark.parametrize("words", [["-c", "a.ini"], ["-ca.ini"], ["--config=a.ini"],
                                   ["-c", "gone.ini", "--config", "a.ini"]])
def test_a_flag_takes_its_value_in_each_usual_way(home, words):
    home.write("a.ini", "")
    assert home.ogee("check", *words).stdout.startswith("a.ini: ok")


@pytest.mark.parametrize("words", [["--version"], ["params"], ["check", "--print"]])
def test_a_result_that_cannot_be_written_is_a_failure(home, words):
    with open("/dev/full", "w") as full:
        assert "No space left" in home.ogee(*words, stdout=full, status=1).stderr
    home.ogee(*words, preexec_fn=lambda: os.close(1), status=1)


@pytest.mark.parametrize("env, colored", [({}, True), ({"NO_COLOR": "1"}, False),
                                          ({"TERM": "dumb"}, False)])
def test_color_needs_a_terminal_that_wants_it(home, env, colored):
    screen, terminal = pty.openpty()
    home.ogee("params", "amp.pan", stdout=terminal, env={"TERM": "xterm", **env})
    assert (b"\033[" in os.read(screen, 4096)) == colored
    os.close(screen)
    os.close(terminal)
    assert "\033" not in home.ogee("params", "amp.pan", env={"TERM": "xterm"}).stdout


def test_init_writes_the_default_once(home):
    before = home.ogee("check", "--print").stdout
    assert home.ogee("init").stdout == f"{home.config}\n"
    assert home.config.read_text() == (SOURCE / "conf/ogee.ini").read_text()
    assert home.ogee("check", "--print").stdout == before
    home.config.write_text("; mine\n")
    assert "exists already" in home.ogee("init", status=1).stderr
    assert home.config.read_text() == "; mine\n"


@pytest.mark.unsanitized
def test_an_init_that_fails_halfway_leaves_no_file(home):
    done = home.ogee("init", "-c", "new/a.ini", status=1,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert done.stderr == "ogee: cannot write new/a.ini: File too large\n"
    assert not list((home.path / "new").iterdir())


def test_params_gives_default_range_and_help(home):
    assert home.ogee("params", "--tsv", "ENGINE.v*s").stdout.split("\t")[:3] == [
        "engine.voices", "64", "from 1 to 1024"]
    assert "(from 20 Hz to 20000 Hz)  [map, mod]\n" in home.ogee("params", "cutoff").stdout
    assert "audio.volume" in home.ogee("params", "master").stdout
    assert "did you mean 'cutoff'?" in home.ogee("params", "cutfof", status=1).stderr


def test_patches_lists_the_users_beside_the_factorys(home):
    home.write(".config/ogee/patches/zz good.ini", "[patch]\nabout = <Soft> & low\n")
    home.write(".config/ogee/patches/zz-bad.ini", "[filter]\ncutoff = dull\n")
    done = home.ogee("patches", "--tsv")
    assert done.stdout.splitlines()[-3:] == [
        "zz good\tuser\t<Soft> & low", "zz-bad\tuser\t(does not load)",
        "init\tbuilt-in\tEvery parameter at its default"]
    assert "ogee\tfactory\t" in done.stdout and "zz-bad.ini:2: warning:" in done.stderr
    assert home.ogee("patches", "<soft").stdout.startswith("zz good ")
    home.ogee("patches", "no such sound", status=1)
    home.ogee("patches", "-c", "gone.ini", status=1)
