"""The benchmarks: make bench [BENCH='SECTION...']. They print Markdown, for docs/performance.md.

Every figure is CPU time, so run them on a machine that is doing nothing else.
"""
import re
import sys
from pathlib import Path
from typing import Callable

import engine
import peers
import program

SECTIONS: dict[str, Callable[[], None]] = {
    "peers": peers.compare,
    "kernels": engine.kernels,
    "states": engine.states,
    "features": engine.features,
    "patches": engine.patches,
    "callbacks": engine.callbacks,
    "daemon": program.daemon,
    "render": program.render,
    "aliases": program.aliases,
}


def main(names: list[str]) -> int:
    if not set(names) <= set(SECTIONS):
        print("the sections are:", *SECTIONS, file=sys.stderr)
        return 2
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print("Processor:", model.group(1) if model else "unknown")
    for name in names or SECTIONS:
        print(f"\n### {name}")
        SECTIONS[name]()
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
