"""The benchmark's bare saw and sine, which tests of the voice build on."""
from harness import RATE, SOURCE, on, span

SAW = (SOURCE / "bench/saw.ini").read_text()
SINE = (SOURCE / "bench/sine.ini").read_text()
FULL = ["amp.volume=0 dB", "amp.velocity=0"]


def held(home, key, *settings, seconds=0.5, config=SAW, rate=RATE):
    """A note at full level, once it has settled."""
    sound = home.render([on(0, key)], config, settings=[*FULL, *settings], seconds=seconds + 0.1,
                        rate=rate)
    return span(sound, 0.1, seconds + 0.1, rate)


def route(source, target, amount, *more):
    lines = [f"[mod {source} to {target}]", f"source = {source}", f"target = {target}",
             f"amount = {amount}", *more]
    return "\n".join(lines) + "\n"
