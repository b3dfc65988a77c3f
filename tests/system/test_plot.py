"""ogee plot: its numbers, its pictures and its refusals."""
import csv
import io
import os
import pty
import re
import shlex
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from harness import SOURCE, off, on

DOCS = SOURCE / "docs"
PICTURES = re.findall(r"^ogee (plot .* -o \S+\.svg)$", (DOCS / "curves.md").read_text(), re.M)
UTF8 = {"LC_ALL": "C.UTF-8", "TERM": "xterm"}
RAMPS = """[part]\npatch = init\n[amp_env]\nattack = 200 ms\ndecay = 400 ms\nsustain = 0.5
release = 1 s\nattack_curve = linear\ndecay_curve = linear\nrelease_curve = linear\n"""
MAPS = """[map loudness]\nsource = cc 20\ntarget = amp.volume\nfrom = off\nto = 0 dB
taper = power 3
[map pitch]\nsource = cc 21\ntarget = osc2.pitch\nfrom = 1 oct\nto = -1 oct
[map stop]\nsource = cc 22\ntarget = panic\n"""


def table(home, *arguments):
    text = home.ogee("plot", *arguments, "--format", "csv").stdout
    headings, *rows = csv.reader(io.StringIO(text))
    return dict(zip(headings, np.array(rows, float).T))


def svg_texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_curves_follow_their_formulas(home):
    plot = table(home, "curve", "exp 3", "RC", "points 0.2:0.5 0.7:0.6")
    x = plot["time / stage time"]
    within = np.minimum(x, 1)
    assert plot["rising level: exp 3"] == pytest.approx(np.expm1(-3 * within) / np.expm1(-3),
                                                        abs=1e-5)
    assert plot["falling level (dB): rc"] == pytest.approx(-20 * x / np.log(10), abs=1e-3)
    cubic = PchipInterpolator([0, 0.2, 0.7, 1], [0, 0.5, 0.6, 1])
    assert plot["falling level: points 0.2:0.5 0.7:0.6"] == pytest.approx(1 - cubic(within),
                                                                          abs=1e-5)


def test_tapers_come_linear_and_in_decibels(home):
    plot = table(home, "taper", "power 2", "log")
    travel = plot["travel (%)"] / 100
    assert plot["value: power 2"] == pytest.approx(travel ** 2)
    assert plot["value (dB): power 2"][0] == -np.inf
    assert plot["value (dB): log"] == pytest.approx(60 * (travel - 1), abs=1e-6)


def test_a_map_is_drawn_in_its_targets_unit(home):
    home.write(home.config, MAPS)
    loudness, pitch = table(home, "map", "Loudness"), table(home, "map", "pitch")
    travel = loudness["travel (%)"] / 100
    assert loudness["value (dB)"][1:] == pytest.approx(60 * np.log10(travel[1:]), abs=1e-6)
    assert pitch["value (st)"] == pytest.approx(12 - 24 * travel)


@pytest.mark.parametrize("retrigger, corners", [
    ("continue", [(0.4, 0.75), (0.6, 1), (1, 0.5)]),
    ("restart", [(0.4 - 1 / 48000, 0.75), (0.4, 0), (0.6, 1), (1, 0.5)]),
    ("legato", [(0.6, 0.5)])])
def test_a_second_note_does_what_retrigger_says(home, retrigger, corners):
    home.write(home.config, RAMPS)
    plot = table(home, "--hold", "1s", "--retrigger", "400 ms",
                 "--set", f"amp_env.retrigger={retrigger}")
    assert list(plot) == ["time (s)", "amp_env level"]
    times, levels = zip((0, 0), (0.2, 1), *corners, (1.4, 0.5), (2.4, 0))
    assert plot["amp_env level"] == pytest.approx(np.interp(plot["time (s)"], times, levels),
                                                  abs=1e-3)


def test_the_plot_is_the_envelope_that_is_heard(home):
    config = RAMPS.replace("release_curve = linear", "release_curve = power 3") + \
        "[osc1]\nwave = sine\n[filter]\ntype = off\n[amp]\nvolume = -6.0206 dB\nvelocity = 0 %\n"
    plot = table(home, "-c", home.write("a.ini", config), "--hold", "0.5s", "--retrigger", "0.7s")
    sound = home.render([on(0, 117), off(0.5, 117), on(0.7, 117), off(1.2, 117)], config, seconds=3)
    heard = np.sqrt(8 * np.convolve(sound[:, 0] ** 2, np.full(75, 1 / 75), "same"))
    frames = np.round(plot["time (s)"] * 48000).astype(int)
    assert heard[frames] == pytest.approx(plot["amp_env level"], abs=0.01)


def test_the_peak_of_a_short_attack_is_not_missed(home):
    plot = table(home, "patch", "tubular-bell", "--retrigger", "off")
    assert plot["amp_env level"].max() == 1 and "filter_env level" not in plot


@pytest.mark.parametrize("width", [40, 79, 80, 131, 400])
@pytest.mark.parametrize("subject", [
    ["patch", "init", "--hold", "1ms", "--retrigger", "1ms"], ["patch", "ring-gong"],
    ["map", "pitch"], ["taper", *(f"power {n}" for n in range(1, 9))], ["curve", "rc", "linear"]])
def test_a_text_plot_fits_its_width(home, subject, width):
    home.write(home.config, MAPS)
    for height in 3, 100:
        text = home.ogee("plot", *subject, "--width", width, "--height", height, env=UTF8).stdout
        assert width - 3 <= max(map(len, text.splitlines()[2:])) <= width
        assert re.search("[\u2801-\u28ff]", text) and "\033" not in text


def test_without_utf8_the_plot_is_ascii(home):
    text = home.ogee("plot", "taper", "linear", "db -60", env={"LC_ALL": "C"}).stdout
    assert text.isascii() and "a: linear" in text and "travel (%)" in text and "bb" in text


@pytest.mark.parametrize("env, coloured", [({}, True), ({"NO_COLOR": "1"}, False)])
def test_a_terminal_gets_colour_unless_it_is_refused(home, env, coloured):
    near, far = pty.openpty()
    home.callback(os.close, near)
    home.callback(os.close, far)
    home.ogee("plot", "taper", "linear", "--height", 3, stdout=far, env={**UTF8, **env})
    assert (b"\033[" in os.read(near, 4096)) == coloured


def test_markup_in_a_name_stays_text(home):
    name = "<script>&amp;]]>\033[31m\uffff.ini"
    home.write(name, "[amp_env]\nattack = 1 s\n")
    svg = home.ogee("plot", "patch", f"./{name}", "--format", "svg").stdout
    assert "Envelopes of ./<script>&amp;]]>\\x1b[31m\ufffd.ini" in svg_texts(svg)
    assert "\033" not in home.ogee("plot", "patch", f"./{name}").stdout


def test_an_svg_has_axes_units_and_a_legend(home):
    home.ogee("plot", "taper", "power 2", "db -60", "-o", "a.SVG")
    assert {"travel (%)", "value (dB)", "-80", "100", "power 2", "db -60 dB"} <= \
        set(svg_texts((home.path / "a.SVG").read_text()))


@pytest.mark.parametrize("arguments, status, words", [
    (["envelope"], 2, "patch, map, curve or taper"),
    (["curve"], 2, "no curve is given"),
    (["curve", "power 0"], 2, "0.05 to 20"),
    (["curve", "exp", "3"], 2, "quote"),
    (["taper", *["linear"] * 9], 2, "at most 8"),
    (["taper", "linear", "--hold", "1s"], 2, "only for a patch"),
    (["--hold", "5"], 2, "--hold"),
    (["--width", "39"], 2, "40"),
    (["--format", "png"], 2, "text, svg or csv"),
    (["patch", "init", "--set", "amp_env.attack=1s"], 2, "part.patch=NAME"),
    (["patch", "worm-pad"], 1, "warm-pad"),
    (["map"], 1, "loudness, pitch, stop"),
    (["map", "loudnes"], 1, "did you mean 'loudness'"),
    (["map", "stop"], 1, "sets no parameter")])
def test_a_refusal_says_why_and_leaves_the_file(home, arguments, status, words):
    home.write(home.config, MAPS)
    old = home.write("old.svg", "old")
    assert words in home.ogee("plot", *arguments, "-o", old, status=status).stderr
    assert old.read_text() == "old"


def test_a_file_that_cannot_be_written_is_a_failure(home):
    assert "absent/a.svg" in home.ogee("plot", "-o", "absent/a.svg", status=1).stderr
    assert "--format" in home.ogee("plot", "-o", "a.png", status=2).stderr


def test_every_picture_in_the_manual_has_its_command():
    shown = re.findall(r"\]\((\S+\.svg)\)", (DOCS / "curves.md").read_text())
    assert shown and sorted(shown) == sorted(command.split()[-1] for command in PICTURES)


@pytest.mark.parametrize("command", PICTURES)
def test_a_picture_in_the_manual_is_up_to_date(home, command):
    """Another processor may round a coordinate the other way."""
    home.ogee(*shlex.split(command))
    made, kept = (re.split(r"(?<=[ML\d] )(\d+\.\d)(?=[LM\"])|(?<=[ML])(\d+\.\d)",
                           (folder / command.split()[-1]).read_text())
                  for folder in (home.path, DOCS))
    advice = f"in docs/, run: ogee {command}"
    assert made[::3] == kept[::3], advice
    for one, other in zip(made, kept):
        assert one == other or abs(float(one) - float(other)) < 0.15, advice
