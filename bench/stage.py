"""In real time at period 128: the xruns of a jackd on which ogee holds 128 voices while its file is
saved every second, beside those of another, over the same minutes, whose client does nothing."""
import argparse
import time

from harness import SOURCE, Daemon, Hardware, Home, Jack, Probe, on, wait_for
from harness.saving import by_rename

LOAD = (SOURCE / "bench/load.ini").read_text()


def configuration(second: int) -> str:
    return f"{LOAD}\n[osc1]\nwidth = {30 + second % 40} %\n[voice]\npitch = {second % 2} cents\n"


def start_server(home: Home) -> None:
    """As on stage: with real-time priority if it can be had, and not waiting for late clients."""
    jack = Jack(home)
    jack.process = home.spawn("jackd", "-n", jack.name, "-R", "-d", "dummy", "-p", 128)
    jack.wait_for_ports("system:playback_1")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    seconds = round(60 * parser.parse_args().minutes)
    with Home() as home, Home() as other:
        start_server(home)
        start_server(other)
        probe, _ = Probe(home, synth=None), Probe(other, synth=None, name="other")
        daemon = Daemon(home, configuration(0), "--set", "engine.voices=128").wait_for_server()
        probe.connect(probe.out, "ogee:midi_in")

        def hold_keys() -> bool:
            probe.play([on(0, 36 + n % 64, channel=1 + n // 64) for n in range(128)], 0.1)
            return bool(daemon.status()["voices"] == 128)

        wait_for(hold_keys, "128 voices")
        counter, idle = Hardware(home, "counter"), Hardware(other, "idle")
        for second in range(1, seconds + 1):
            by_rename(home.config, configuration(second))
            time.sleep(1)
        xruns, status = counter.unplug(), daemon.status()
        print(f"a client that does nothing: {idle.unplug()} xruns in {seconds} s")
        assert status["voices"] == 128 and not status["config"]["errors"], status
        print(f"ogee: {xruns} xruns in {seconds} s, with {status['config']['loads'] - 1} reloads; "
              f"longest callback {status['longest_callback_us']} us of 2667; kernel "
              f"{status['kernel']}; "
              f"{'' if status['server']['realtime'] else 'no '}real-time priority")


if __name__ == "__main__":
    main()
