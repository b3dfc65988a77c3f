"""A configuration means the same however it was typed and saved."""
import re

import pytest

from harness import BUILD, need, need_programs

CLEAN = """\
[engine]
voices = 32

[midi]
connect = none

[part]
patch = init
keys = C2..G8

[osc2]
level = -3.5 dB
detune = -7 cents

[filter]
cutoff = 1.25 kHz
resonance = 0.5
keytrack = 50 %

[amp_env]
attack = 20 ms
attack_curve = exp -3.5
release = 1.5 s
release_curve = overshoot 1.001
retrigger = restart

[map loudness]
source = cc 20
target = amp.volume
from = off
to = -0.5 dB
taper = power-db -60 dB 0.2

[mod wobble]
source = lfo1
target = filter.cutoff
amount = 0.5 oct
"""
ACCENTS = "; réglé à l'oreille\n" + CLEAN.replace(" dB", "\u00a0dB")


def each_line(pattern, replacement):
    return re.sub(pattern, replacement, CLEAN, flags=re.M)


SPELLINGS = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": ACCENTS.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian": ("\ufeff" + ACCENTS).encode("utf-16-be"),
    "UTF-16 unmarked": ACCENTS.encode("utf-16-le"),
    "Latin-1": ACCENTS.encode("latin-1"),
    "Windows-1252": ACCENTS.replace(" -", " \u2013").encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "indented": each_line(r"^(?=\w)", "\t  "),
    "lined up": CLEAN.replace(" = ", " " * 200 + "=\t\t"),
    "tight": CLEAN.replace(" = ", "="),
    "colons": CLEAN.replace(" = ", ": "),
    "spaced headers": CLEAN.replace("[", " [ ").replace("]", " ] "),
    "upper case": CLEAN.upper(),
    "title case": CLEAN.title(),
    "comments after ;": CLEAN.replace("\n", " ; it's \"so\" = [x]\n"),
    "comments after #": CLEAN.replace("\n", "\t# x\n"),
    "long comments": CLEAN + "".join(f"#{' ' * n}amount = 9 oct\n" for n in range(190, 210))
    + ";" * 100000,
    "long comments after values": CLEAN.replace("\n", " ;" + "voices = 1 " * 40 + "\n"),
    "double quotes": each_line(r"= (.*)", r'= "\1" ; x'),
    "single quotes": each_line(r"= (.*)", r"= '\1'"),
    "curly quotes": each_line(r"= (.*)", r"= “\1”"),
    "no space before a unit": each_line(r"(\d) (?=[a-zA-Z%])", r"\1"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0"),
    "narrow no-break spaces": CLEAN.replace(" ", "\u202f"),
    "typographic minus": CLEAN.replace(" -", " \u2212"),
    "full-width forms": each_line(r"[\dk%.]", lambda match: chr(ord(match[0]) + 0xfee0)),
    "decimal commas": each_line(r"(\d)\.(\d)", r"\1,\2"),
    "other units": CLEAN.replace("1.25 kHz", "1250 Hz").replace("20 ms", "0.02 s")
    .replace("50 %", "0.5").replace("0.5 oct", "6 st").replace("C2..G8", "36..115"),
    "keys backwards": "\n".join("\n".join([lines[0], *lines[:0:-1]]) for lines in
                                (section.splitlines() for section in CLEAN.split("\n\n")[::-1])),
}


def printed(home, content, **options):
    done = home.ogee("check", "--print", "-c", home.write("a.ini", content), **options)
    assert done.stderr == ""
    return done.stdout


def test_the_clean_file_is_understood(home):
    lines = printed(home, CLEAN).splitlines()
    for line in CLEAN.replace("1.25 kHz", "1250 Hz").splitlines():
        assert line in lines


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_means_the_same(home, name):
    assert SPELLINGS[name] != CLEAN
    assert printed(home, SPELLINGS[name]) == printed(home, CLEAN)


def test_a_decimal_comma_locale_changes_nothing(home):
    need_programs("localedef")
    built = home.run("localedef", "-i", "de_DE", "-f", "ISO-8859-1", home.path / "de", status=None)
    need(built.returncode == 0, "the sources of the de_DE locale")
    german = {"LOCPATH": str(home.path), "LC_ALL": "de"}
    assert home.run("locale", "decimal_point", env=german).stdout == ",\n"
    clean = printed(home, CLEAN)
    for name, content in SPELLINGS.items():
        assert printed(home, content, env=german) == clean, name
    # ogee never adopts the locale; this program does, and then uses the same parser.
    adopter = BUILD / "tests/unit/test_value"
    need(adopter.exists(), "the unit tests")
    assert "one half is 0,5 here" in home.run(adopter, env=german).stdout


@pytest.mark.parametrize("clean, unclear, cause", [
    ("1.25 kHz", "1,200 Hz", "ambiguous: the comma could mark thousands or decimals"),
    ("20 ms", "5", "ambiguous without a unit"),
    ("0.5 oct", "0.5", "ambiguous without a unit"),
    ("cc 20", "cc14", "ambiguous"),
    ("1.5 s", "1 500 ms", "without grouping its digits"),
])
def test_what_is_ambiguous_names_its_line_and_cause(home, clean, unclear, cause):
    line = CLEAN[:CLEAN.index(clean)].count("\n") + 1
    home.write("a.ini", CLEAN.replace(clean, unclear).replace("\n", "\r\n").encode("utf-16"))
    done = home.ogee("check", "-c", "a.ini", status=1)
    assert re.fullmatch(f"a.ini:{line}: error: .*{cause}.*\n", done.stderr)


def test_text_keeps_what_looks_like_syntax(home):
    text = printed(home, '[patch]\nabout = "A ; b # c = ""d""" ; gone\n'
                         '[midi]\nconnect = "Keys #1", \'B ;\' # gone\n'
                         '[audio]\nconnect = a:b;c#d\n')
    assert 'about = "A ; b # c = ""d"""\n' in text
    assert 'connect = "Keys #1, B ;"\n' in text
    assert "connect = a:b;c#d\n" in text
    assert printed(home, text) == text
