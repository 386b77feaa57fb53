"""The solver that corrects a model near each answer, as the native half takes it."""

from __future__ import annotations

import json
import os
import threading
from concurrent.futures import Executor
from typing import Any

from . import _native
from ._errors import Error
from ._forward import Forward, Solves


class Rounds:
    """Calls a solver in Python for all the points of one round."""

    def __init__(self, facts: dict[str, Any], forward: Forward, executor: Executor | None) -> None:
        self._sensors: list[str] = facts["sensors"]
        offsets = {f"{sensor}.offset" for sensor in self._sensors}
        inputs = facts["parameters"] + facts["constants"]
        self._names = [each["name"] for each in inputs if each["name"] not in offsets]
        self._forward, self._executor = forward, executor
        # Several logs are refined on several threads, which the solver need not be fit for.
        self._lock = threading.Lock()
        # A report estimates again, perhaps once the executor has been shut down.
        self._solved: dict[str, list[list[float]]] = {}
        self.failure: BaseException | None = None
        """What the solver raised. The native half passes on only its text."""

    def __call__(self, points: list[list[float]], times: list[float]) -> list[list[float]]:
        key = repr(points)
        with self._lock:
            if self.failure is not None:
                raise self.failure
            if key not in self._solved:
                solves = Solves(self._sensors, self._names, points, times)
                try:
                    self._solved[key] = solves.readings(self._forward, self._executor)
                except BaseException as cause:
                    self.failure = cause
                    raise
            return self._solved[key]


def solver(
    subject: _native.Model | _native.Problem, refine: object, executor: Executor | None
) -> list[object]:
    """Return the values of the option `refine`: a path, a text with its name, or `Rounds`."""
    if executor is not None and not callable(refine):
        raise Error("`executor` needs a function as `refine`", "option")
    if refine is None:
        return []
    if not isinstance(subject, _native.Model):
        raise Error("`refine` needs a model: a problem estimates with the solver itself", "option")
    if callable(refine):
        return [Rounds(json.loads(subject.facts()[0]), refine, executor)]
    if isinstance(refine, str | os.PathLike):
        return [refine]
    if isinstance(handle := getattr(refine, "_handle", None), _native.Problem):
        return [handle.__getnewargs__()]
    raise Error("`refine` must be a `Problem`, its file, or a function as for `train`", "option")
