"""What a release promises to keep, as read from the program.

Run as a script, this records it in the folder of a release that has no record yet:

    /usr/bin/python3 tests/system/releases.py tests/compat/VERSION
"""
import configparser
import json
import re
import sys
from pathlib import Path

import numpy as np
from harness import RATE, Home, bend, cc, note, program

PHRASE = [*note(0, 0.9, 43, 90), *note(0.1, 0.5, 60, 60), *note(0.3, 0.4, 67, 120),
          cc(0.4, 1, 100), (0.5, 0xd0, 70), cc(0.6, 20, 100), bend(0.7, 3000),
          *note(0.8, 0.3, 45, 100), program(1, 1), *note(1.1, 0.4, 72)]
BAND_EDGES_HZ = 40 * 2.0 ** np.arange(10)
SLICES, SLICE_FRAMES, FLOOR_DB = 5, RATE * 2 // 5, -75


def fingerprint(home, *flags):
    """The phrase's level in each octave band, for each 0.4 s, both sides together, in dB."""
    sound = home.render(PHRASE, flags=flags, seconds=2, env={"OGEE_KERNEL": "plain"})
    slices = sound[:SLICES * SLICE_FRAMES].reshape(SLICES, SLICE_FRAMES, 2)
    window = np.hanning(SLICE_FRAMES)[:, None]
    power = (np.abs(np.fft.rfft(slices * window, axis=1) / SLICE_FRAMES) ** 2).sum(axis=2)
    bands = np.add.reduceat(power, (BAND_EDGES_HZ * SLICE_FRAMES / RATE).astype(int), axis=1)
    return np.maximum(10 * np.log10(bands[:, :-1] + 1e-20), FLOOR_DB).round(1).ravel().tolist()


def lists_programs(config):
    """The default list is no promise: a new factory patch shifts it."""
    return "\n[programs]" in config.read_text()


def config_flags(config):
    return ["-c", config, *([] if lists_programs(config) else ["--set", "programs.change=off"])]


def settings(home, config):
    """Every setting in effect, by section and key, with the release's own folder taken out."""
    printed = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=";")
    text = home.ogee("check", "--print", "-c", config).stdout
    printed.read_string(text.replace(f"{config.parent}/", ""))
    return {f"{name}.{key}": value for name in printed.sections()
            for key, value in printed[name].items()
            if name != "programs" or key == "change" or lists_programs(config)}


def flags(home):
    commands = re.findall(r"^  (\w+)  ", home.ogee("--help").stdout, re.MULTILINE)
    return {name: re.findall(r"^ +((?:-\w, )?--[\w-]+)", home.ogee(name, "--help").stdout,
                             re.MULTILINE) for name in commands}


def table(home, command):
    return {line.split("\t")[0]: line.split("\t")[1:]
            for line in home.ogee(command, "--tsv").stdout.splitlines()}


def words(home):
    """Each key, with the words that it takes if it is a choice."""
    return {name: re.split(", | or ", values) if re.fullmatch(r"(\w+, )*\w+ or \w+", values) else []
            for name, (_, values, *_) in table(home, "params").items()}


def factory_flags(name):
    return ["--set", f"part.patch={name}", "--set", "programs.change=off"]


def write(path, entries):
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    with open(path, "x") as out:
        out.write("{\n" + ",\n".join(lines) + "\n}\n")


def record(folder):
    with Home() as home:
        write(folder / "flags.json", flags(home))
        write(folder / "keys.json", words(home))
        write(folder / "factory.json", {name: fingerprint(home, *factory_flags(name))
                                        for name in table(home, "patches")})
        for config in folder.glob("*.ini"):
            write(config.with_suffix(".json"),
                  {"sound": fingerprint(home, *config_flags(config)), **settings(home, config)})


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
