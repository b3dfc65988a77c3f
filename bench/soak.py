"""Hours of random playing, reloads, control requests and server restarts, under a freewheeling
jackd. It fails on a stuck note, a non-finite sample, a crash, or growth of any resource."""
import argparse
import random
import re
import sys
import time
from pathlib import Path

import numpy as np

from harness import SOURCE, Daemon, Event, Home, Jack, Probe, bend, cc, note, program
from harness.saving import STYLES

PHRASE_SECONDS = 30
PHRASES_A_SERVER = 40
GROWTH_KIB = 1024
PATCHES = sorted(path.stem for path in (SOURCE / "conf/patches").glob("*.ini"))


def configuration(dice: random.Random) -> str:
    text = f"[engine]\nvoices = {dice.choice([4, 32, 128])}\n"
    for name in dice.sample(["keys", "bass", "pad"], dice.randint(1, 3)):
        text += f"[part {name}]\npatch = {dice.choice(PATCHES)}\nchannel = {dice.randint(1, 2)}\n"
    return text + "[map tone]\nsource = cc 20\ntarget = filter.cutoff\nfeedback = on\n"


def phrase(dice: random.Random) -> list[Event]:
    """It ends with every key and pedal up."""
    events = []
    for _ in range(6 * PHRASE_SECONDS):
        at, channel = dice.uniform(0, PHRASE_SECONDS - 3), dice.randint(1, 2)
        events += note(at, dice.uniform(0, 2), dice.randint(21, 108), dice.randint(1, 127), channel)
        events.append(dice.choice([
            cc(at, dice.choice([1, 20, 64, 66, 67, 71, 74]), dice.randrange(128), channel),
            bend(at, dice.randint(-8192, 8191), channel),
            (at, 0xcf + channel, dice.randrange(128))]))
    events += [program(dice.uniform(0, PHRASE_SECONDS - 3), dice.randrange(len(PATCHES)))
               for _ in range(3)]
    return events + [cc(PHRASE_SECONDS - 1, pedal, 0, channel)
                     for pedal in (64, 66, 67) for channel in (1, 2)]


def meddle(daemon: Daemon, dice: random.Random) -> None:
    broken = "[filter]\ncutoff = bright\n" * (dice.random() < 0.2)
    dice.choice(STYLES[:3])(daemon.home.config, configuration(dice) + broken)
    with daemon.call() as monitor, daemon.call() as caller:
        monitor.ask("monitor all")
        for request in dice.sample(["reload", "status", "dump", "nonsense", "get filter.cutoff",
                                    f"patch {dice.choice(PATCHES)}", "set voice.mode legato",
                                    f"set filter.resonance {dice.random():.2f}"], 4):
            assert caller.ask(request)[-1], f"no reply to {request}"


def come_to_rest(daemon: Daemon, probe: Probe) -> float:
    """Returns the seconds of sound that it took. A latched arpeggio is meant to play on."""
    with daemon.call() as caller:
        for part in daemon.status()["parts"]:
            caller.ask(f"set {part['name']}/arp.latch off")
    for seconds in range(0, 120, 2):
        status = daemon.status()
        assert not status["keys"], f"a key is stuck: {status}"
        assert not status["counts"]["non_finite"], f"the non-finite guard has acted: {status}"
        if not status["voices"]:
            return seconds
        probe.record(2)
    raise AssertionError(f"a voice is stuck: {daemon.status()}")


def resources(daemon: Daemon) -> tuple[int, ...]:
    """Own memory in KiB, descriptors and threads."""
    found = re.search(r"RssAnon:\s+(\d+)", Path(f"/proc/{daemon.process.pid}/status").read_text())
    assert found
    return int(found[1]), daemon.count("fd"), daemon.count("task")


def soak(home: Home, hours: float, dice: random.Random) -> list[tuple[int, ...]]:
    """Returns the resources in use after each phrase."""
    jack, daemon = Jack(home), Daemon(home, configuration(dice))
    samples: list[tuple[int, ...]] = []
    seconds, servers, began = 0.0, 0, time.monotonic()
    while seconds < 3600 * hours:
        servers += 1
        jack.start(dice.choice([44100, 48000]), dice.choice([512, 1000, 2048]))
        daemon.wait_for_server(connections=servers)
        probe = Probe(home)
        probe.freewheel()
        for _ in range(PHRASES_A_SERVER):
            probe.start(phrase(dice), PHRASE_SECONDS)
            meddle(daemon, dice)
            sound = probe.finish()
            assert np.isfinite(sound).all() and np.abs(sound).max() <= 1, "a sample is out of range"
            seconds += PHRASE_SECONDS + come_to_rest(daemon, probe)
            samples.append(resources(daemon))
        probe.freewheel(False)
        probe.close()
        jack.kill() if dice.random() < 0.5 else jack.stop()
        print(f"{seconds / 3600:.2f} hours in {time.monotonic() - began:.0f} s, {servers} servers, "
              f"{daemon.status()['counts']['notes']} notes; KiB, descriptors and threads: "
              f"{samples[-1]}", flush=True)
    assert daemon.status()["counts"]["notes"], "nothing was played"
    return samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=1, help="of recorded sound")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with Home() as home:
        samples = np.array(soak(home, options.hours, random.Random(options.seed)))
    # The first quarter warms up: memory grows until the most parts have been in use.
    # A client that has just left may still be counted, so only a rise of the floor is growth.
    quarters = np.array_split(samples, 4)
    early, late = quarters[1].max(axis=0), quarters[3].min(axis=0)
    print(f"KiB, descriptors and threads: at most {early} in the second quarter, "
          f"at least {late} in the last")
    if (late - early > [GROWTH_KIB, 0, 0]).any():
        sys.exit("a resource has grown")


if __name__ == "__main__":
    main()
