"""Runs the command in this process, with keywords for its options and data for its files."""

from __future__ import annotations

import datetime
import os
import re
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import _native
from ._errors import Error, Warning
from ._progress import Callback

# The package sets these itself.
_RESERVED = {"output", "json", "help"}


@dataclass(frozen=True)
class File:
    """Data in memory, which the command gets as a temporary file. Messages call it `name`."""

    name: str
    data: bytes


# The parts of one argument, which are joined once each file has its path.
Argument = Sequence[str | File]


@dataclass
class Run:
    """What the command showed, and the files that it was asked to write."""

    show: Callback | None = None
    text: bytearray = field(default_factory=bytearray)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    written: dict[str, bytes] = field(default_factory=dict)
    folder: str = ""

    def output(self, data: bytes) -> None:
        self.text += data

    def note(self, text: str) -> None:
        self.notes.append(_native.without_flags(self.plain(text)))

    def warning(self, text: str) -> None:
        self.warnings.append(_native.without_flags(self.plain(text)))

    def progress(self, stage: str, done: int, total: int) -> None:
        if self.show:
            self.show(stage, done, total)

    def plain(self, text: str) -> str:
        """Return the text with each temporary file called by its name alone."""
        return re.sub(re.escape(self.folder) + r"[/\\]\d+[/\\]", "", text)

    def warn(self) -> None:
        """Pass the warnings on to Python, as coming from the caller of the public function."""
        for text in self.warnings:
            warnings.warn(text, Warning, stacklevel=3)


def run(
    command: str,
    inputs: Iterable[Argument],
    options: Iterable[Argument],
    *,
    writes: Iterable[str] = (),
    show: Callback | None = None,
) -> Run:
    """Run `tinyeki COMMAND`. For each flag in `writes`, keep the file that it writes."""
    with tempfile.TemporaryDirectory(prefix="tinyeki-", ignore_cleanup_errors=True) as folder:
        result = Run(show, folder=folder)
        paths: list[Path] = []

        def placed(part: str | File) -> str:
            if isinstance(part, str):
                return part
            # A problem without a name takes its file's, so each file has a folder of its own.
            paths.append(Path(folder, str(len(paths)), part.name))
            paths[-1].parent.mkdir()
            paths[-1].write_bytes(part.data)
            return str(paths[-1])

        targets = {flag: Path(folder, flag) for flag in writes}
        flags = [*options, *([f"--{flag}={path}"] for flag, path in targets.items())]
        arguments = ["".join(map(placed, parts)) for parts in [*flags, ["--"], *inputs]]
        try:
            _native.run(["tinyeki", command, *arguments], result)
        except Error as error:
            raise Error(result.plain(str(error)), error.kind) from None
        result.written = {flag: at.read_bytes() for flag, at in targets.items() if at.exists()}
        return result


def flags(options: Mapping[str, object]) -> list[Argument]:
    """Turn keywords into flags: `noise_sd=0.1` is `--noise-sd=0.1`, and `from_` is `--from`."""
    arguments: list[Argument] = []
    for keyword, value in options.items():
        name = keyword.rstrip("_").replace("_", "-")
        if name in _RESERVED:
            raise Error(f"there is no option `{keyword}`", "option")
        if value is True:
            arguments.append([f"--{name}"])
        elif value is not None and value is not False:
            arguments += [[f"--{name}=", each] for each in _values(value)]
    return arguments


def _values(value: object) -> Iterator[str | File]:
    """Yield one value for each time that the flag is given."""
    import numpy as np

    if isinstance(value, np.generic | np.ndarray):
        # Times in nanoseconds would come out as plain numbers.
        kind = value.dtype.kind
        value = (value.astype(f"{kind}8[us]") if kind in "mM" else value).tolist()
    match value:
        case str() | File():
            yield value
        case os.PathLike():
            yield os.fsdecode(value)
        case datetime.timedelta():
            yield f"{value.total_seconds()}s"
        case Mapping():
            yield from (f"{key}={each}" for key, item in value.items() for each in _values(item))
        case Iterable():
            yield from (each for item in value for each in _values(item))
        case _:
            yield str(value)
