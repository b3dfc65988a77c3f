"""How soon the daemon plays again after a server restart, and how soon a saved file is heard."""
import argparse
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Callable

from harness import RATE, SINE, Daemon, Home, Jack, PipeWire, Probe, on, onset
from harness.saving import STYLES


def show(what: str, seconds: list[float]) -> None:
    print(f"{what:<46} median {1000 * statistics.median(seconds):4.0f} ms, "
          f"worst {1000 * max(seconds):4.0f} ms", flush=True)


def linked_at(daemon: Daemon) -> float:
    while len(daemon.links("audio")) < 2:
        time.sleep(0.002)
    return time.monotonic()


def recovery(name: str, kind: Callable[[Home], Jack | PipeWire], runs: int) -> None:
    """Until both outputs are linked. A server is back when jack_lsp, run over and over, lists its
    ports; a time below 0 means that ogee was there first."""
    since_launch, since_back = [], []
    with Home() as home, ThreadPoolExecutor(1) as watcher:
        server = kind(home).start()
        daemon = Daemon(home, None).wait_for_server()
        for run in range(runs):
            server.kill() if run % 2 else server.stop()
            daemon.wait_for_server(state="waiting")
            linked, began = watcher.submit(linked_at, daemon), time.monotonic()
            server.start()
            back = time.monotonic()
            since_launch.append(linked.result() - began)
            since_back.append(linked.result() - back)
    show(f"from launching {name} again to playing", since_launch)
    show(f"from {name} being back to playing", since_back)


def save_to_sound(runs: int) -> None:
    """From the end of a save to the first sample that it changes, factory patches and all."""
    silent = SINE.replace("volume = -20 dB", "volume = off")
    for style in STYLES:
        with Home() as home:
            Jack(home).start(period=128)
            style(home.config, silent)
            daemon, times = Daemon(home, None).wait_for_server(), []
            probe = Probe(home)
            probe.play([on(0, 69)])
            for _ in range(runs):
                probe.start([], 0.4)
                began = time.monotonic()
                style(home.config, SINE)
                saved = time.monotonic() - began
                times.append(onset(probe.finish()) / RATE - saved)
                style(home.config, silent)
                daemon.wait_for_value("amp.volume", "off")
                probe.record(0.1)
        show(f"save to sound, {style.__name__.replace('_', ' ')}", times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10)
    runs = parser.parse_args().runs
    recovery("jackd", Jack, runs)
    recovery("PipeWire", PipeWire, runs)
    save_to_sound(runs)


if __name__ == "__main__":
    main()
