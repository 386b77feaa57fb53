"""Problems: the unknowns, the equation, the sensors and the times."""

from __future__ import annotations

import json
from concurrent.futures import Executor
from pathlib import Path
from typing import Literal

from . import _forward, _native, _progress, _tables
from ._errors import Error, warn
from ._estimator import Estimator
from ._keywords import File, Method, Number, Whole, checked, given
from ._model import Model
from ._results import Estimate
from ._tables import Table

Kernel = Literal["inverse-quadratic", "multiquadric", "inverse-multiquadric", "gaussian"]


class Problem(Estimator):
    """A checked problem file. Its `estimate` uses the solver, which is slow; a `Model` is fast."""

    _handle: _native.Problem

    def __init__(self, handle: _native.Problem) -> None:
        """Use `Problem.open`, `Problem.parse` or `Problem.built_in`."""
        self._handle = handle
        text, name, parameters, sensors = handle.facts()
        self.text: str = text
        self.name: str = name
        self.parameters: list[str] = parameters
        self.sensors: list[str] = sensors

    @classmethod
    def open(cls, path: File) -> Problem:
        """Read and check a problem file."""
        text, *_ = _native.Problem.open(path).facts()
        # Later messages are on the text that was read, so they give only the file's name.
        return cls(_native.Problem(text, Path(path).name))

    @classmethod
    def parse(cls, text: str) -> Problem:
        """Check the text of a problem file."""
        return cls(_native.Problem(text, "problem.toml"))

    @classmethod
    def built_in(cls, name: str) -> Problem:
        """Return a problem that `tinyeki init` lists. Its `text` is a file to start from."""
        return cls(_native.Problem.built_in(name))

    solve = Estimator._readings

    @checked
    def train(
        self,
        forward: _forward.Forward | None = None,
        *,
        executor: Executor | None = None,
        progress: _progress.Progress = None,
        flash: Whole | str | None = None,
        solves: Whole | None = None,
        seed: Whole | None = None,
        snapshots: Table | list[Table] | None = None,
        around: Estimate | list[Estimate] | File | None = None,
        margin: Number | None = None,
        field: bool = False,
        kernel: Kernel | None = None,
        tolerance: Number | None = None,
        method: Method | None = None,
        shapes: Literal["stochastic", "constant"] | None = None,
        shape: Number | None = None,
        modes: Whole | None = None,
        time_modes: Whole | None = None,
    ) -> Model:
        """Train a model.

        Args:
            forward: A function in the built-in solver's place. It gets a dict of the parameters and
                of the constants with an `sd` or a `range`, and an array of times. It returns a row
                for each time and a column for each sensor, in the problem's order or by name. A
                solve that raises is dropped with a warning.
            executor: What calls `forward`, such as a pool of processes or a cluster.
            progress: True, False, or a function of the stage, the work done and the total.
            flash: The most that the model may take, such as "16KiB". The default is the problem's.
            solves: The number of solves.
            seed: The seed of the design and of the kernels' shapes.
            snapshots: Tables of another solver's results, to train on.
            around: Narrow the priors to one site, from estimates there or a file of their JSON.
            margin: The share of each prior's width to keep on each side of those; by default 0.05.
            field: Keep what a report needs to draw the whole field.
            kernel: The radial function.
            tolerance: The relative error to aim for. A larger one gives a smaller model.
            method: The kind of training. "paper" is the paper's literal method, for comparison.
            shapes: For the paper's method: how the kernels get their shapes.
            shape: For the paper's method: the shape, or the mean of the shapes.
            modes: For the paper's method: the number of POD modes.
            time_modes: For the paper's method: the time and parameter modes of each POD mode.
        """
        options = given(locals(), "forward", "executor", "progress", "snapshots", "around")
        if around is not None:
            options["around"] = [_as_json(around)]
        if forward is not None and not callable(forward):
            raise Error("`forward` must be a function of the parameters and the times", "option")
        if executor is not None and forward is None:
            raise Error("`executor` needs `forward`: the built-in solver uses all cores", "option")
        if snapshots is not None:
            if forward is not None:
                raise Error("give `forward` or `snapshots`, not both", "option")
            tables = snapshots if isinstance(snapshots, list | tuple) else [snapshots]
            options["snapshots"] = [_tables.as_table(table, "snapshots") for table in tables]
        failures: list[str] = []
        with _progress.shown(progress) as show:
            if forward is not None:
                design = _forward.Solves(self.sensors, *self._handle.design(options))
                solved, failures = design.run(forward, executor, show)
                options["snapshots"], options["solves"] = [solved], []
            try:
                model, _, warnings = self._handle.train(options, show)
            except Error as error:
                raise Error("\n".join([str(error), *failures]), error.kind) from None
        warn(failures + warnings)
        return Model(model.data())

    def __repr__(self) -> str:
        parameters, sensors = ", ".join(self.parameters), ", ".join(self.sensors)
        return f"<tinyeki.Problem {self.name}: {parameters} from {sensors}>"


def _as_json(estimates: Estimate | list[Estimate] | File) -> str:
    if isinstance(estimates, Estimate):
        estimates = [estimates]
    if isinstance(estimates, list):
        return "\n".join(json.dumps(estimate.to_dict()) for estimate in estimates)
    try:
        return Path(estimates).read_text(encoding="utf-8")
    except (OSError, UnicodeError, TypeError) as cause:
        raise Error(f"`around` must be estimates, or a file of them: {cause}", "option") from None
