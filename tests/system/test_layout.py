"""The source tree keeps its layers apart."""
import re

import pytest

from harness import SOURCE

pytestmark = pytest.mark.unsanitized

LAYERS = ["curve", "model", "midi", "dsp", "engine", "config", "daemon", "cli"]
CORE = LAYERS[:LAYERS.index("engine") + 1]
# Those of the C library and the compiler.
PLAIN_HEADERS = set("""arm_neon assert complex cpuid ctype errno fenv float fnmatch immintrin
    inttypes limits math pmmintrin stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib
    string strings sys/auxv sys/mman unistd xmmintrin""".split())


def trespasses(layer, text):
    found = []
    for mark, name in re.findall(r'^\s*#\s*include\s*([<"])(.+?)[>"]', text, re.MULTILINE):
        folder = name.partition("/")[0]
        if folder in LAYERS or (mark == '"' and layer in CORE) or ".." in name:
            allowed = folder in LAYERS[:LAYERS.index(layer) + 1] and ".." not in name
        else:
            allowed = layer not in CORE or name.removesuffix(".h") in PLAIN_HEADERS
        found += [] if allowed else [name]
    return found


def test_every_folder_has_a_place_in_the_order():
    assert {path.name for path in (SOURCE / "src").iterdir() if path.is_dir()} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_includes_only_those_before_it(layer):
    found = {path.name: trespasses(layer, path.read_text())
             for path in (SOURCE / "src" / layer).rglob("*")
             if path.suffix in (".c", ".h", ".def", ".inc")}
    assert {name: headers for name, headers in found.items() if headers} == {}


@pytest.mark.parametrize("line", ['#include "engine/engine.h"', "#include <jack/jack.h>",
                                  '# include "dsp/../cli/command.h"', "#include <config/value.h>"])
def test_a_trespass_would_be_noticed(line):
    assert trespasses("dsp", line)
