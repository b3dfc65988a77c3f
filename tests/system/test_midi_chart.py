"""The MIDI implementation chart names a test in every row, and that test runs."""
import re
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


def test_every_row_names_a_test_that_runs():
    listed = (TOP / "tests/unit/engine.mk").read_text()
    programs = re.findall(r"UNIT_TESTS \+= (\S+)", listed)
    code = "".join((TOP / f"{program}.c").read_text() for program in programs)
    tests = set(re.findall(r"STAGE_TEST\((\w+)\)", code))
    lines = (TOP / "docs/midi-chart.md").read_text().splitlines()
    named = [line.split("|")[-2].strip(" `") for line in lines if line.startswith("| ")]
    assert len(named) > 40
    assert set(named) - tests == {"test"}  # the column's heading
