"""Problems: the unknowns, the equation, the sensors and the times."""

from __future__ import annotations

import os
from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import TYPE_CHECKING

from . import _command, _forward, _native, _progress, _tables
from ._errors import Error
from ._estimator import Estimator
from ._model import Model

if TYPE_CHECKING:
    import pandas as pd


class Problem(Estimator):
    """A checked problem file. Its `estimate` uses the solver, which is slow; a `Model` is fast."""

    def __init__(self, described: tuple[str, str, list[str], list[str]], origin: str) -> None:
        """Use `Problem.open`, `Problem.parse` or `Problem.built_in`."""
        self.text: str = described[0]
        self.name: str = described[1]
        self.parameters: list[str] = described[2]
        self.sensors: list[str] = described[3]
        self._file = _command.File(Path(origin).name, self.text.encode())

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Problem:
        """Read and check a problem file."""
        return cls(_native.open_problem(path), os.fspath(path))

    @classmethod
    def parse(cls, text: str) -> Problem:
        """Check the text of a problem file."""
        return cls(_native.parse_problem(text, "problem.toml"), "problem.toml")

    @classmethod
    def built_in(cls, name: str) -> Problem:
        """Return a problem that `tinyeki init` lists. Its `text` is a file to start from."""
        return cls(_native.built_in_problem(name), f"{name}.toml")

    def solve(self, at: Mapping[str, float] | None = None, **options: object) -> pd.DataFrame:
        """Compute the readings at these parameters, with the options of `tinyeki solve`."""
        run = self._readings("solve", {"at": at, **options})
        run.warn()
        return _tables.read_frame(run.text)

    def train(
        self,
        forward: _forward.Forward | None = None,
        *,
        executor: Executor | None = None,
        progress: _progress.Progress = None,
        **options: object,
    ) -> Model:
        """Train a model, with the options of `tinyeki train`, such as `flash="16KiB"`.

        `forward(parameters, times)` takes the built-in solver's place. It gets a dict and an
        array, and returns an array with a row for each time and a column for each sensor. It is
        called `solves` times, through `executor` if there is one. A solve that raises is dropped
        with a warning.

        `progress` is True, False, or a function of the stage, the work done and the total.
        """
        if forward is not None and not callable(forward):
            raise Error("`forward` must be a function of the parameters and the times", "option")
        if executor is not None and forward is None:
            raise Error("`executor` needs `forward`: the built-in solver uses all cores", "option")
        if (given := options.get("snapshots")) is not None:
            if forward is not None:
                raise Error("give `forward` or `snapshots`, not both", "option")
            tables = given if isinstance(given, list | tuple) else [given]
            options["snapshots"] = [_tables.as_file(table, "snapshots") for table in tables]
        failures: list[str] = []
        with _progress.shown(progress) as show:
            if forward is not None:
                # A misspelt option should show before hours of solves, not after them.
                words = ["".join(map(str, flag)) for flag in _command.flags(options)]
                _native.check(["tinyeki", "train", "problem", "--output=model", *words])
                design = {"count": options.pop("solves", None), "seed": options.get("seed")}
                solves = _forward.Solves(self._file, self.parameters, self.sensors, design)
                options["snapshots"], failures = solves.run(forward, executor, show)
            flags = _command.flags(options)
            try:
                run = _command.run("train", [[self._file]], flags, writes=["output"], show=show)
            except Error as error:
                raise Error("\n".join([str(error), *failures]), error.kind) from None
        run.warnings[:0] = failures
        run.warn()
        return Model(run.written["output"])

    def __repr__(self) -> str:
        parameters, sensors = ", ".join(self.parameters), ", ".join(self.sensors)
        return f"<tinyeki.Problem {self.name}: {parameters} from {sensors}>"
