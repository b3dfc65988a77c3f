"""The manual agrees with the program: its tables are current and its examples load."""
import re
import sys

import pytest

from harness import OGEE, SOURCE, need_programs

MAN_PAGES = sorted((SOURCE / "docs/man").iterdir())


def examples():
    for page in sorted([*SOURCE.glob("README.md"), *SOURCE.glob("docs/*.md")]):
        for number, text in enumerate(re.findall(r"```ini\n(.*?)```", page.read_text(), re.S), 1):
            yield pytest.param(text, id=f"{page.name}-{number}")
    for page in MAN_PAGES:
        for number, text in enumerate(re.findall(r"\.EX\n(\[.*?)\.EE", page.read_text(), re.S), 1):
            yield pytest.param(text.replace("\\-", "-"), id=f"{page.name}-{number}")
    default = (SOURCE / "conf/ogee.ini").read_text()
    yield pytest.param(re.sub(r"^;(?=\S)", "", default, flags=re.M), id="ogee.ini uncommented")


@pytest.mark.parametrize("text", examples())
def test_each_example_loads_without_a_warning(home, text):
    """The files that an example would have a user supply are supplied."""
    supplied = {"scl": "a scale\n2\n3/2\n2/1\n", "kbm": "0\n0\n127\n60\n69\n440\n0\n", "ini": ";\n"}
    for name, kind in re.findall(r"^\w+ *= *(?:~/)?(\w[\w/-]*\.(scl|kbm|ini))\b", text, re.M):
        home.write(name, supplied[kind])
    assert home.ogee("check", "-c", home.write("example.ini", text)).stderr == ""


def test_no_example_escapes_the_test_by_its_fence():
    for page in [*SOURCE.glob("README.md"), *SOURCE.glob("docs/*.md")]:
        for kind, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.S | re.M):
            assert kind or not re.search(r"^\[[a-z].*\].*\n\w+ = ", text, re.M), page.name


def test_the_generated_parts_are_current(home):
    home.run(sys.executable, SOURCE / "scripts/update-reference", "--check", OGEE)


def test_the_reference_has_every_parameter_in_order(home):
    names = re.findall(r"^[^\t]+", home.ogee("params", "--tsv").stdout, re.M)
    for page, header, row in [("parameters.md", r"^## \[(\w+)", r"^\| `(\w+)`"),
                              ("man/ogee.ini.5", r"^\.SS \[(\w+)", r"^\\fB(\w+)\\fP")]:
        pieces = re.split(header, (SOURCE / "docs" / page).read_text(), flags=re.M)
        assert [f"{section}.{key}" for section, text in zip(pieces[1::2], pieces[2::2])
                for key in re.findall(row, text, re.M)] == names


def test_the_manual_has_every_command_and_flag(home):
    manual = (SOURCE / "docs/man/ogee.1").read_text().replace("\\-", "-")
    pieces = re.split(r'^\.SS "ogee (\w+)', manual, flags=re.M)
    described = dict(zip(pieces[1::2], pieces[2::2]))
    assert set(described) == set(re.findall(r"^  (\w+) ", home.ogee("--help").stdout, re.M))
    for command, text in described.items():
        flags = re.findall(r"^ +(?:-., )?(--[\w-]+)", home.ogee(command, "--help").stdout, re.M)
        assert re.findall(r"^\\fB(?:-., )?(--[\w-]+)", text, re.M) + ["--help"] == flags


@pytest.mark.parametrize("page", MAN_PAGES, ids=lambda page: page.name)
def test_each_man_page_formats_without_a_warning(home, page):
    need_programs("groff")
    assert home.run("groff", "-man", "-ww", "-z", "-Tutf8", page).stderr == ""
