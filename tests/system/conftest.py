"""Fixtures for tests of the whole program. See docs/testing.md."""
import pytest

from harness import Home, Jack, PipeWire
from harness.servers import use_private_shm


def pytest_configure(config):
    for marker in ("threads: also run under ThreadSanitizer",
                   "guest: boots a virtual machine; run by scripts/test-guest",
                   "large: needs gigabytes of disk, so runs only when asked for",
                   "checkout: runs scripts/play, which builds in the checkout",
                   "smoke: a quick check that also passes on an installed ogee",
                   "unsanitized: cannot run, or shows nothing new, under a sanitizer"):
        config.addinivalue_line("markers", marker)


@pytest.fixture
def home():
    with Home() as private:
        yield private
        for log in sorted(private.path.glob("*log")):
            if log.is_file():
                print(f"--- {log.name}\n{private.log(log.name)[-4000:]}")


@pytest.fixture
def jack(home):
    """Not started yet."""
    return Jack(home)


@pytest.fixture
def pipewire(home):
    """Not started yet."""
    return PipeWire(home)


@pytest.fixture(scope="session", autouse=True)
def private_shm():
    use_private_shm()
