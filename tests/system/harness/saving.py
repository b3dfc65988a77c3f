"""The ways in which editors and tools save a file."""
import os
import time
import zlib
from pathlib import Path


def dawdle(text: str) -> None:
    """For one text in eight, pauses for longer than the daemon waits after a change."""
    if zlib.crc32(text.encode()) % 8 == 0:
        time.sleep(0.02)


def in_place(path: Path, text: str) -> None:
    """As nano and VS Code do."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "w") as file:
        print(text[:len(text) // 2], end="", file=file, flush=True)
        dawdle(text)
        print(text[len(text) // 2:], end="", file=file)


def by_rename(path: Path, text: str) -> None:
    """As gedit and sed -i do."""
    in_place(path.with_name(".new"), text)
    path.with_name(".new").rename(path)


def moving_aside(path: Path, text: str) -> None:
    """As Vim and Emacs do: for a moment there is no file."""
    if path.exists():
        path.rename(path.with_name(path.name + "~"))
    dawdle(text)
    in_place(path, text)


def through_a_symlink(path: Path, text: str) -> None:
    """The file lies in a folder of dotfiles, and is replaced there."""
    target = path.parent.parent / "dotfiles/synth.ini"
    by_rename(target, text)
    if not path.is_symlink():
        path.parent.mkdir(exist_ok=True)
        path.symlink_to(os.path.relpath(target, path.parent))


def by_a_new_symlink(path: Path, text: str) -> None:
    """As Nix does: each version is a file of its own."""
    target = path.parent.parent / f"store/{time.monotonic_ns()}.ini"
    in_place(target, text)
    path.parent.mkdir(exist_ok=True)
    path.with_name(".link").symlink_to(target)
    path.with_name(".link").rename(path)


STYLES = in_place, by_rename, moving_aside, through_a_symlink, by_a_new_symlink
