"""The engine alone, through bench/timer, at 48 kHz."""
import os
import subprocess
from typing import Optional

from harness import BUILD, RATE, SOURCE
from tables import table

TIMER, LOAD = BUILD / "bench/timer", SOURCE / "bench/load.ini"
COUNTS = (1, 8, 64, 256, 1024)
LONG_RELEASE = ("amp_env.release=3 s", "filter_env.release=3 s")


def timer(mode: str, voices: int, *settings: str, period: int = 128, kernel: Optional[str] = None,
          config: object = LOAD) -> list[float]:
    env = {**os.environ, **({"OGEE_KERNEL": kernel} if kernel else {})}
    words = [TIMER, mode, config, voices, period, *settings]
    return [float(word) for word in subprocess.check_output([*map(str, words)], env=env).split()]


def per_voice(mode: str, voices: int, *settings: str, kernel: Optional[str] = None) -> float:
    per_frame, sounding = timer(mode, voices, *settings, kernel=kernel)
    assert sounding == voices, f"{sounding:.0f} of {voices} voices sounded"
    return per_frame / voices


def kernel_names() -> list[str]:
    return subprocess.check_output([TIMER, "kernels"], text=True).split()


def kernels() -> None:
    def row(kernel: str) -> list[object]:
        costs = {count: per_voice("held", count, kernel=kernel) for count in COUNTS}
        return [kernel, *costs.values(), costs[1024] / costs[64], costs[8] / costs[64] / 8]
    table(["ns a voice-sample at", *COUNTS, "1024 over 64, a voice", "8 over 64, in all"],
          map(row, kernel_names()))


def states() -> None:
    held = per_voice("held", 64)
    rows = {"held": held, "released": per_voice("released", 64, *LONG_RELEASE),
            "silent": timer("silent", 64)[0] / 64}
    table(["64 voices", "ns a frame", "% of held"],
          ([name, 64 * cost, 100 * cost / held] for name, cost in rows.items()))


FEATURES: dict[str, list[str]] = {
    "as it is": [],
    **{f"curves: {curve}": [f"{name}.decay_curve={curve}" for name in ("amp_env", "filter_env")]
       for curve in ("linear", "rc", "power 3", "segmented 0.5", "points 0.1:0.5 0.4:0.9")},
    **{f"two {wave} waves": [f"osc1.wave={wave}", f"osc2.wave={wave}"]
       for wave in ("sine", "triangle", "pulse")},
    "hard sync": ["osc2.sync=on", "osc2.pitch=7 st"],
    "ring modulator": ["ring.level=0 dB"],
    "sub and pink noise": ["sub.level=0 dB", "noise.level=-20 dB", "noise.color=pink"],
    "unison of 8": ["unison.count=8"],
    "drive": ["filter.drive=30 %"],
    "ladder": ["filter.type=ladder"],
    "overdrive": ["overdrive.drive=50 %"],
    "chorus": ["chorus.mix=50 %"],
    "delay": ["delay.level=-10 dB"],
    "reverb": ["reverb.level=-10 dB"],
}


def features() -> None:
    names = kernel_names()[:-1]
    table(["ns a voice-sample, 64 voices", *names],
          ([label, *(per_voice("held", 64, *settings, kernel=name) for name in names)]
           for label, settings in FEATURES.items()))


def patches() -> None:
    """Every patch is made to hold all its keys at once, even a mono or arpeggiated one."""
    def per_frame(name: str, voices: int) -> float:
        return timer("held", voices, f"part.patch={name}", "voice.mode=poly", "arp.mode=off",
                     "amp_env.sustain=0.5", config=SOURCE / "conf/ogee.ini")[0]
    shares = {path.stem: per_frame(path.stem, 32) * RATE / 1e7
              for path in (SOURCE / "conf/patches").glob("*.ini")}
    table(["patch", "32 notes, % of a core", *(f"ns a voice-sample at {n}" for n in COUNTS)],
          ([name, shares[name], *(per_frame(name, count) / count for count in COUNTS)]
           for name in sorted(shares, key=shares.__getitem__, reverse=True)))


def callbacks() -> None:
    def row(mode: str, voices: int, period: int) -> list[object]:
        us = [ns / 1e3 for ns in timer(mode, voices, period=period)]
        return [mode, voices, period, *us[:3], us[1] / us[0], *us[3:], us[4] / us[3]]
    runs = [("calm", 64, 1 << power) for power in range(4, 11)] + [("storm", 256, 64)]
    table(["playing", "voices", "period", "median µs", "99.9 %", "worst", "99.9 % over median",
           "least of 5: median", "99.9 %", "worst", "99.9 % over median"],
          (row(*run) for run in runs))
