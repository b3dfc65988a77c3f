"""Waiting for something to happen, and doing without what a machine lacks."""
import os
import shutil
import time
import unittest
from typing import Callable, Optional, TypeVar

T = TypeVar("T")


def wait_for(condition: Callable[[], Optional[T]], what: str = "", timeout: float = 30,
             interval: float = 0.02) -> T:
    """Polls until `condition` gives something true, and returns that."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout} s for {what or condition}")
        time.sleep(interval)
    return result


def need(present: object, what: str) -> None:
    """Skips the test for lack of `what`. In CI nothing may be lacking, so there it fails."""
    if present:
        return
    if os.environ.get("CI"):
        raise AssertionError(f"needs {what}")
    raise unittest.SkipTest(f"needs {what}")


def need_programs(*names: str) -> None:
    for name in names:
        need(shutil.which(name), name)
