"""The controller files that ship, played through `ogee render`."""
import math
from pathlib import Path

import pytest
from harness import cc, level_db, note, span

FILES = sorted((Path(__file__).resolve().parents[2] / "conf/controllers").glob("*.ini"))
SINE = "[part]\npatch = init\n[osc1]\nwave = sine\n[filter]\ntype = off\n"


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_each_loads_by_name_with_all_its_maps(home, file):
    result = home.ogee("check", "--print", "--set", f"midi.controllers={file.stem}")
    assert result.stderr == ""
    assert result.stdout.count("\n[map ") == file.read_text().count("\n[map ") > 0


def test_breath_sets_the_loudness(home):
    events = [cc(0, 2, 127), *note(0, 1, 69), cc(0.5, 2, 64)]
    sound = home.render(events, SINE + "[midi]\ncontrollers = breath\n")
    drop = level_db(span(sound, 0.6, 0.9)) - level_db(span(sound, 0.1, 0.4))
    assert drop == pytest.approx(40 * math.log10(64 / 127), abs=0.01)
