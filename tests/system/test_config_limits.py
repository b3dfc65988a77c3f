"""Each limit on text files is reached, and what lies beyond is refused under a cap on memory and
processor time."""
import os
import resource
import socket

import pytest

MIB = 1 << 20
pytestmark = pytest.mark.unsanitized


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (64 * MIB, 64 * MIB))
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))


def check(home, text, status):
    home.write("a.ini", text)
    return home.ogee("check", "-c", "a.ini", status=status, preexec_fn=cap).stderr


def many(pattern, count):
    return "".join(pattern.format(n=n, high=n // 128, low=n % 128 + 1) for n in range(count))


@pytest.mark.parametrize("make, limit, complaint", [
    (lambda n: ";" * n, MIB, "a.ini: error: the file is too large; the limit is 1 MiB"),
    (lambda n: "[patch]\nabout = " + "x" * (n - 8) + " ; " + "y" * 999, 190,
     "a.ini:2: error: this setting has 191 bytes; the limit is 190"),
    (lambda n: f"[engine]\nvoices = {n}", 1024, "from 1 to 1024"),
    (lambda n: many("[part p{n}]\n", n), 16, "a.ini:17: error: there are too many parts"),
    (lambda n: many("[map m{n}]\nsource = cc 9\ntarget = panic\n", n), 1024,
     "a.ini:3073: error: there are too many maps"),
    (lambda n: "[part]\npatch = init\n"
     + many("[mod m{n}]\nsource = key\ntarget = amp.pan\namount = 1\n", n), 24,
     "a.ini:99: error: there are too many routes"),
    (lambda n: "[programs]\n" + many("0/{high}/{low} = ogee\n", n), 1024,
     "a.ini:1026: error: there are too many programs"),
], ids=["file", "setting", "voices", "parts", "maps", "routes", "programs"])
def test_a_limit_can_be_reached_but_not_passed(home, make, limit, complaint):
    assert check(home, make(limit), 0) == ""
    [message] = check(home, make(limit + 1), 1).splitlines()
    assert complaint in message


@pytest.mark.parametrize("key", [None, "part.patch", "midi.controllers", "tuning.scale",
                                 "tuning.keyboard", "programs.1"])
def test_folders_pipes_devices_and_huge_files_are_refused(home, key):
    (home.path / "folder").mkdir()
    os.mkfifo(home.path / "pipe")
    os.truncate(home.write("huge", ""), 1 << 36)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(home.path / "socket"))
    for path, cause in [("./folder", "a folder"), ("./pipe", "pipe"), ("./socket", "socket"),
                        ("/dev/zero", "device"), ("./huge", "1 MiB")]:
        flags = ["--set", f"{key}={path}"] if key else ["-c", path]
        [message] = home.ogee("check", *flags, status=1, preexec_fn=cap).stderr.splitlines()
        place, text = message.split(": error: ")
        assert place.endswith(path[1:]) and cause in text


@pytest.mark.parametrize("head, unit", [
    ("", "x\n"), ("", "[]\n"), ("", "[part x\n"), ("", "[part a=]\n"), ("", "[partt]\n"),
    ("[filter]\n", "cutof=1\n"), ("[amp]\npan=x\n", "pan=x\n"), ("[patch]\nabout=", ",'"),
    ("[patch]\nabout=", "''"), ("[patch]\nabout=", "x" + " " * 5000), ("[", " x"), ("x", "\r"),
])
def test_a_mebibyte_of_nonsense_gets_a_short_answer(home, head, unit):
    text = head + unit * ((MIB - len(head)) // len(unit))
    assert len(check(home, text, 1)) < 50000


def test_an_include_loop_is_refused_at_the_line_that_closes_it(home):
    home.write("controllers/a.ini", "[midi]\ncontrollers = b\n")
    home.write("controllers/b.ini", "[midi]\ncontrollers = c\n")
    home.write("controllers/c.ini", "\n[midi]\ncontrollers = ../link.ini\n")
    (home.path / "link.ini").symlink_to("controllers/a.ini")
    [message] = check(home, "[midi]\ncontrollers = c, a\n", 1).splitlines()
    assert message.startswith("controllers/b.ini:2: error: ") and "loop" in message
    assert "loop" in check(home, "[midi]\ncontrollers = a.ini\n", 1)


def test_a_chain_of_includes_ends(home):
    for n in range(70):
        home.write(f"controllers/c{n}.ini", f"[midi]\ncontrollers = c{n + 1}, c{n + 1}\n")
    assert "c63.ini:2: error: there are too many" in check(home, "[midi]\ncontrollers = c0\n", 1)


@pytest.mark.parametrize("name", ["../outside", "..", "..\\outside", "sub/../../outside"])
def test_a_name_does_not_climb_out_of_the_patch_folder(home, name):
    home.write("set/outside.ini", "; one step above patches/\n")
    (home.path / "set/patches/sub").mkdir(parents=True)
    home.write("set/a.ini", f"[part]\npatch = {name}\n")
    assert home.ogee("check", "-c", "set/a.ini", status=1).stderr.startswith("set/a.ini:2: error:")


def test_patches_beyond_the_last_program_get_a_warning(home):
    for n in range(1025):
        home.write(f"patches/0{n:04}.ini", ";\n")
    assert check(home, "", 0).startswith("patches/01024.ini: warning: only the first 1024")
