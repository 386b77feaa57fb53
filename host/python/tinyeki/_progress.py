"""Progress of long work: one line that rewrites itself, in a terminal or a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

# Takes the stage's name, the work done, and all of the stage's work.
Callback: TypeAlias = Callable[[str, int, int], object]
Progress: TypeAlias = Callback | bool | None

_BAR = 30
_SECONDS_BETWEEN_LINES = 0.2


@contextmanager
def shown(progress: Progress) -> Iterator[Callback]:
    """Yield the function to report to. With None, the line shows if a person is watching."""
    if callable(progress):
        yield progress
        return
    if progress is None:
        progress = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    line, due = "", 0.0

    def show(stage: str, done: int, total: int) -> None:
        nonlocal line, due
        if progress and time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            bar = "=" * (_BAR * done // max(total, done, 1))
            line = f"{stage:12} [{bar:{_BAR}}] {done}/{total}".ljust(len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if line:
            print(f"\r{'':{len(line)}}\r", end="", file=sys.stderr, flush=True)
