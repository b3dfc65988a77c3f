"""ogee beside the synths that are installed, all measured from outside, over JACK.

Debian's packages: amsynth, fluidsynth with timgm6mb-soundfont, and synthv1-lv2 with jalv. Each is
set as near as it allows to load.ini, saw.ini and sine.ini.
"""
import contextlib
import shutil
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple

import numpy as np
from engine import kernel_names
from harness import (OGEE, RATE, SOURCE, Event, Home, Jack, Probe, alias_db, click_db, level_db,
                     note, note_hz, on, onset, span, wait_for)
from tables import table

SOUNDFONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
# From a home, the name of a patch and a number of voices, to a command.
Synth = Callable[[Home, str, int], list[object]]


def amsynth(home: Home, patch: str, voices: int) -> list[object]:
    values = dict(
        amp_attack=0, amp_decay=0, amp_sustain=1, amp_release=0.6, filter_attack=0, filter_decay=2,
        filter_sustain=0.5, filter_release=0.6, filter_resonance=0.3, filter_env_amount=4,
        filter_cutoff=0.5, osc1_waveform=2, osc2_waveform=2, osc1_pulsewidth=1, osc2_pulsewidth=1,
        osc2_detune=0.1, osc_mix=0, master_vol=0.2, reverb_wet=0, distortion_crunch=0,
        freq_mod_amount=0, filter_mod_amount=-1, amp_mod_amount=-1, filter_type=0, filter_slope=1)
    if patch != "load":
        values.update(osc_mix=-1, filter_type=4, osc2_detune=0)
    if patch == "sine":
        values.update(osc1_waveform=0, amp_attack=0.464)
    (home.path / ".local/share").mkdir(parents=True)
    (home.path / ".config").mkdir()
    lines = "".join(f"<parameter> {name} {value}\n" for name, value in values.items())
    bank = home.write("test.bank", f"amSynth\n<preset> <name> test\n{lines}EOF\n")
    return ["amsynth", "-x", "-a", "jack", "-m", "jack", "-p", voices, "-b", bank, "-P", 0]


def fluidsynth(home: Home, patch: str, voices: int) -> list[object]:
    """A sampler: it plays its saw lead, with effects off."""
    return ["fluidsynth", "-a", "jack", "-m", "jack", "-r", RATE, "-R", 0, "-C", 0, "-f",
            home.write("fluid.rc", "prog 0 81\n"), "-o", f"synth.polyphony={voices}", SOUNDFONT]


def synthv1(home: Home, patch: str, voices: int) -> list[object]:
    """As a plug-in, with its second layer off. It has no setting for the number of voices."""
    values = dict(DCO1_BANDL1=1, DCO1_BANDL2=1, DCF1_SLOPE=1, LFO1_ENABLED=0, DCA1_VOLUME=0.1,
                  DCA1_RELEASE=0.2, DCA1_ATTACK=0.141 if patch == "sine" else 0, DEF2_CHANNEL=16,
                  DYN1_LIMITER=0, OUT1_FXSEND=0)
    if patch != "load":
        shape = 2 if patch == "sine" else 1
        values.update(DCF1_ENABLED=0, DCO1_DETUNE=0, DCO1_SHAPE1=shape, DCO1_SHAPE2=shape)
    home.env["QT_QPA_PLATFORM"] = "offscreen"
    controls = [word for name, value in values.items() for word in ("-c", f"{name}={value}")]
    return ["jalv", "-i", *controls, "http://synthv1.sourceforge.net/lv2"]


def ogee(kernel: str) -> Synth:
    def command(home: Home, patch: str, voices: int) -> list[object]:
        home.env["OGEE_KERNEL"] = kernel
        return [OGEE, "run", "-c", SOURCE / f"bench/{patch}.ini", "--set",
                f"engine.voices={voices}"]
    return command


def cpu_ns(pid: int) -> int:
    return time.clock_gettime_ns(~pid << 3 | 2)  # as clock_getcpuclockid names that process's clock


class Stage(NamedTuple):
    probe: Probe
    process: "subprocess.Popen[Any]"

    def cpu_ns(self, events: list[Event], seconds: float) -> int:
        self.probe.start(events, seconds)
        before = cpu_ns(self.process.pid)
        sound = self.probe.finish()
        assert not events or level_db(sound[-RATE:]) > -80, "the notes did not sound"
        return cpu_ns(self.process.pid) - before


def ports_of_synth(home: Home) -> list[str]:
    """The MIDI input and both outputs of the only client, once it has them."""
    rows = home.run("jack_lsp", "-p", "-t").stdout.splitlines()
    ports = [row for row in zip(rows[::3], rows[1::3], rows[2::3]) if row[0][:7] != "system:"]
    midi = [name for name, flags, kind in ports if "midi" in kind and "input" in flags]
    audio = [name for name, flags, kind in ports if "audio" in kind and "output" in flags]
    return [max(midi, key=lambda name: "midi" in name), *audio[:2]] if midi and audio[1:] else []


@contextlib.contextmanager
def stage(synth: Synth, patch: str, voices: int) -> Iterator[Stage]:
    with Home() as home:
        Jack(home).start(period=128)
        process = home.spawn(*synth(home, patch, voices), stdin=subprocess.PIPE)
        midi, left, right = wait_for(lambda: ports_of_synth(home), "the synth's ports")
        probe = Probe(home, None)
        for source, sink in ((probe.out, midi), (left, probe.left), (right, probe.right)):
            probe.connect(source, sink)
        probe.record(0.5)
        probe.freewheel()
        yield Stage(probe, process)


def ns_a_voice_sample(synth: Synth, voices: int = 64, seconds: int = 20) -> float:
    """The process's CPU time while it plays, less that while it is silent. The median of three."""
    def trial() -> float:
        with stage(synth, "load", voices) as own:
            idle = own.cpu_ns([], seconds)
            busy = own.cpu_ns([on(0.002 * i, 32 + i) for i in range(voices)], seconds)
        return (busy - idle) / (voices * seconds * RATE)
    return statistics.median(trial() for _ in range(3))


def worst_alias_db(synth: Synth) -> float:
    keys = (60, 84, 96, 107)
    with stage(synth, "saw", 16) as own:
        sound = own.probe.play([e for i, key in enumerate(keys) for e in note(6 * i, 2, key)], 24)
    return max(alias_db(span(sound, 6 * i + 1, 6 * i + 2), note_hz(key))
               for i, key in enumerate(keys))


def hammer_click_db(synth: Synth, voices: int, keys: list[int]) -> float:
    events = [on(0, 45)]
    for i in range(40):
        events += note(1 + i * 0.0937, 0.07, keys[i % len(keys)], 100 if i % 2 else 60)
    with stage(synth, "sine", voices) as own:
        sound = own.probe.play(events, 5)[RATE // 2:]
    return click_db(sound, float(np.abs(span(sound, 0, 0.5)).max()))


def onset_frames(synth: Synth) -> str:
    starts = [(3 * i + 1) * RATE + 37 * i for i in range(12)]
    with stage(synth, "saw", 16) as own:
        sound = own.probe.play([e for start in starts for e in note(start / RATE, 0.1, 69)], 38)
    delays = [onset(sound[start - 500:start + 2000]) - 500 for start in starts]
    return f"{min(delays)} to {max(delays)}"


def installed() -> dict[str, Synth]:
    synths: dict[str, Synth] = {f"ogee, {kernel}": ogee(kernel) for kernel in kernel_names()[:-1]}
    if shutil.which("amsynth"):
        synths["amsynth"] = amsynth
    if shutil.which("jalv") and Path("/usr/lib/lv2/synthv1.lv2").exists():
        synths["synthv1"] = synthv1
    if shutil.which("fluidsynth") and SOUNDFONT.exists():
        synths["FluidSynth"] = fluidsynth
    return synths


def compare() -> None:
    synths = installed()
    costs = {name: ns_a_voice_sample(synth) for name, synth in synths.items()}

    def row(name: str, synth: Synth) -> list[object]:
        speeds = [costs[peer] / costs[name] if peer in costs else ""
                  for peer in ("amsynth", "FluidSynth")]
        sampler = synth is fluidsynth
        return [name, costs[name], *speeds, "" if sampler else worst_alias_db(synth),
                "" if sampler else hammer_click_db(synth, 16, [45]),
                "" if sampler or synth is synthv1
                else hammer_click_db(synth, 2, [40, 43, 47, 50, 52]), onset_frames(synth)]
    table(["synth", "ns a voice-sample", "times amsynth's speed", "times FluidSynth's",
           "worst alias dB", "re-strike click dB", "steal click dB", "onset delay, frames"],
          (row(*item) for item in synths.items()))
