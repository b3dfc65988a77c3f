"""Tab, pressed in real shells on a real terminal."""
import os
import pty
import select

import pytest

from harness import BUILD, SOURCE, Home, need_programs, wait_for

FOLDER = SOURCE / "docs/completion"
SHELLS = {
    "bash": (["bash", "--norc", "--noprofile", "-i"], f"source '{FOLDER}/ogee.bash'"),
    "zsh": (["zsh", "-f", "-i"],
            f"bindkey -e; fpath=('{FOLDER}' $fpath); autoload compinit; compinit -u -D"),
}


@pytest.fixture(scope="module", params=SHELLS)
def type_line(request):
    """Types a line, and gives the words that a command would get from what the shell made of it."""
    need_programs(request.param)
    command, setup = SHELLS[request.param]
    with Home() as home:
        home.write(".config/ogee/patches/zither 1.ini", ";\n")
        home.write(".config/ogee/patches/zq$(touch ran)`touch ran`: it's.ini", ";\n")
        home.write("stage/patches/zurna.ini", ";\n")
        home.write("stage/set.ini", ";\n")
        home.write("song.mid", "")
        screen, terminal = pty.openpty()
        home.callback(os.close, screen)
        shell = home.spawn(*command, stdin=terminal, stdout=terminal, stderr=terminal,
                           start_new_session=True,
                           env={"PATH": f"{BUILD}:{os.environ['PATH']}", "TERM": "xterm"})
        home.callback(shell.kill)
        os.close(terminal)
        answer = home.path / "words"

        def answered():
            while select.select([screen], [], [], 0)[0]:
                print(os.read(screen, 65536))
            return answer.exists()

        def press(keys):
            answer.unlink(missing_ok=True)
            os.write(screen, f"{keys}\x01show \n".encode())
            wait_for(answered, keys)
            assert not (home.path / "ran").exists()
            return answer.read_text().splitlines()[1:]

        os.write(screen, f"{setup}; show() {{ printf '%s\\n' \"$@\" >w; mv w words; }}; show\n"
                 .encode())
        wait_for(answered, "the shell")
        yield press


@pytest.mark.parametrize("keys, words", [
    ("ogee che\t--pr\t", ["check", "--print"]),
    ("ogee --ver\t", ["--version"]),
    ("ogee params filter.cu\t", ["params", "filter.cutoff"]),
    ("ogee check --set osc1.wa\tpu\t", ["check", "--set", "osc1.wave=pulse"]),
    ("ogee check --set=bass/filter.ty\tla\t", ["check", "--set=bass/filter.type=ladder"]),
    ("ogee check --set part.patch=zi\t", ["check", "--set", "part.patch=zither 1"]),
    ("ogee check --set 'part.patch=zi\t", ["check", "--set", "part.patch=zither 1"]),
    ("ogee patches zq\t", ["patches", "zq$(touch ran)`touch ran`: it's"]),
    ("ogee patches -c stage/se\tzu\t", ["patches", "-c", "stage/set.ini", "zurna"]),
    ("ogee set --name b filter.ty\tno\t", ["set", "--name", "b", "filter.type", "notch"]),
    ("ogee learn next\t--w\t", ["learn", "next_patch", "--write"]),
    ("ogee patch ./stage/se\t", ["patch", "./stage/set.ini"]),
    ("ogee plot pa\tzi\t", ["plot", "patch", "zither 1"]),
    ("ogee render so\t--format fl\t", ["render", "song.mid", "--format", "float"]),
])
def test_tab_completes(type_line, keys, words):
    assert type_line(keys) == words
