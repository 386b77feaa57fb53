"""Snapshots from a solver in Python, computed here or by an executor."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from typing import TYPE_CHECKING, TypeAlias

from . import _command, _tables
from ._command import File
from ._errors import Error
from ._progress import Callback

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt

Forward: TypeAlias = "Callable[[dict[str, float], npt.NDArray[np.float64]], npt.ArrayLike]"

# The design's first points spread over the whole prior. If so many all fail, the rest will too.
_HOPELESS = 16


class Solves:
    """The points and times that `tinyeki sample` writes, and the solves at them."""

    def __init__(
        self, problem: File, parameters: list[str], sensors: list[str], design: Mapping[str, object]
    ) -> None:
        run = _command.run("sample", [[problem]], _command.flags(design), writes=["times-to"])
        self.parameters, self.sensors = parameters, sensors
        _, points = _tables.read_numbers(run.text)
        _, times = _tables.read_numbers(run.written["times-to"])
        self.points = [dict(zip(parameters, point, strict=True)) for point in points]
        self.times = [time for (time,) in times]

    def run(
        self, forward: Forward, executor: Executor | None, show: Callback
    ) -> tuple[File, list[str]]:
        """Return the snapshots file, and a warning if some solves raised."""
        import numpy as np

        futures: list[Future[npt.ArrayLike]] = []
        failures: list[tuple[dict[str, float], Exception]] = []
        try:
            # Each solve gets its own copies, which it may change.
            calls = [(dict(point), np.array(self.times)) for point in self.points]
            results: list[Callable[[], npt.ArrayLike]]
            if executor is None:
                results = [functools.partial(forward, *call) for call in calls]
            else:
                futures.extend(executor.submit(forward, *call) for call in calls)
                results = [future.result for future in futures]
            header = [*self.parameters, "time", *self.sensors]
            file = _tables.csv_file("snapshots", header, self._rows(results, failures, show))
        finally:
            for future in futures:
                future.cancel()
        if not failures:
            return file, []
        point, cause = failures[0]
        counted = f"dropped {len(failures)} of {len(self.points)} solves that raised"
        return file, [f"{counted}, such as the one at {point}: {cause!r}"]

    def _rows(
        self,
        results: list[Callable[[], npt.ArrayLike]],
        failures: list[tuple[dict[str, float], Exception]],
        show: Callback,
    ) -> Iterator[list[float]]:
        for done, (point, result) in enumerate(zip(self.points, results, strict=True)):
            show("solving", done, len(results))
            try:
                readings = result()
            except (BrokenExecutor, CancelledError):
                raise
            except Exception as cause:
                failures.append((point, cause))
                if len(failures) == done + 1 == min(_HOPELESS, len(results)):
                    message = f"the first {done + 1} solves all raised, such as {cause!r}"
                    raise Error(message, "solver") from cause
                continue
            for time, row in zip(self.times, self._checked(readings), strict=True):
                yield [*point.values(), time, *row]

    def _checked(self, readings: npt.ArrayLike) -> list[list[float]]:
        import numpy as np

        wanted = (len(self.times), len(self.sensors))
        try:
            if np.iscomplexobj(readings):
                raise TypeError("they are complex")
            array = np.asarray(readings, dtype=np.float64)
        except (TypeError, ValueError) as cause:
            raise Error(f"`forward` must return real numbers: {cause}", "solver") from None
        if array.shape != wanted and (*array.shape, 1) != wanted:
            raise Error(
                f"`forward` returned the shape {array.shape}, not {wanted}\n"
                f"help: give a row for each time, and a column for each of {self.sensors}",
                "solver",
            )
        rows: list[list[float]] = array.reshape(wanted).tolist()
        return rows
