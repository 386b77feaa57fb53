"""Snapshots from a solver in Python, computed here or by an executor."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import Error
from ._progress import Callback
from ._tables import Frame

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt

Array: TypeAlias = "npt.NDArray[np.float64]"
Readings: TypeAlias = "npt.ArrayLike | Mapping[str, npt.ArrayLike]"
Forward: TypeAlias = "Callable[[dict[str, float], Array], Readings]"

# The design's first points spread over the whole prior. If so many all fail, the rest will too.
_HOPELESS = 16


class Solves:
    """The points and times that training wants, and the solves at them."""

    def __init__(
        self,
        sensors: list[str],
        parameters: list[str],
        points: list[list[float]],
        times: list[float],
    ) -> None:
        self.parameters, self.sensors, self.times = parameters, sensors, times
        self.points = [dict(zip(parameters, point, strict=True)) for point in points]

    def run(
        self, forward: Forward, executor: Executor | None, show: Callback
    ) -> tuple[Frame, list[str]]:
        """Return the snapshots, and a warning if some solves raised."""
        import numpy as np

        failures: list[tuple[dict[str, float], Exception]] = []
        with self._started(forward, executor) as results:
            table = np.vstack(list(self._rows(results, failures, show)))
        columns = zip([*self.parameters, "time", *self.sensors], table.T, strict=True)
        frame = Frame("snapshots", [(name, "f64", it.tobytes()) for name, it in columns], None)
        if not failures:
            return frame, []
        point, cause = failures[0]
        counted = f"dropped {len(failures)} of {len(self.points)} solves that raised"
        return frame, [f"{counted}, such as the one at {point}: {cause!r}"]

    def readings(self, forward: Forward, executor: Executor | None) -> list[list[float]]:
        """Return each point's readings in one list, time after time. No solve may raise."""
        with self._started(forward, executor) as results:
            return [self._checked(result()).ravel().tolist() for result in results]

    @contextlib.contextmanager
    def _started(
        self, forward: Forward, executor: Executor | None
    ) -> Iterator[list[Callable[[], Readings]]]:
        """Hand all solves to the executor, and yield a function for the result of each."""
        import numpy as np

        futures: list[Future[Readings]] = []
        # Each solve gets its own copies, which it may change.
        calls = [(dict(point), np.array(self.times)) for point in self.points]
        try:
            if executor is None:
                yield [functools.partial(forward, *call) for call in calls]
            else:
                futures.extend(executor.submit(forward, *call) for call in calls)
                yield [future.result for future in futures]
        finally:
            for future in futures:
                future.cancel()

    def _rows(
        self,
        results: list[Callable[[], Readings]],
        failures: list[tuple[dict[str, float], Exception]],
        show: Callback,
    ) -> Iterator[Array]:
        import numpy as np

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
            values = np.tile(list(point.values()), (len(self.times), 1))
            yield np.column_stack([values, self.times, self._checked(readings)])

    def _checked(self, readings: Readings) -> Array:
        import numpy as np

        wanted = (len(self.times), len(self.sensors))
        try:
            ordered = self._in_order(readings)
            if np.iscomplexobj(ordered):
                raise TypeError("they are complex")
            # A value that is masked has failed, as NaN has.
            array: Array = np.ma.array(ordered, dtype=np.float64).filled(np.nan)
        except (TypeError, ValueError) as cause:
            raise Error(f"`forward` must return real numbers: {cause}", "solver") from None
        if array.shape != wanted and (*array.shape, 1) != wanted:
            raise Error(
                f"`forward` returned the shape {array.shape}, not {wanted}\n"
                f"help: give a row for each time, and a column for each of {self.sensors}",
                "solver",
            )
        return array.reshape(wanted)

    def _in_order(self, readings: Any) -> Any:  # noqa: ANN401
        """Put columns that have the sensors' names, and rows that have the times, in their order."""
        import numpy as np
        import pandas as pd

        if isinstance(readings, np.ndarray) and readings.dtype.names:
            readings = {name: readings[name] for name in readings.dtype.names}
        if isinstance(readings, Mapping | pd.Series):
            readings = pd.DataFrame(readings)
        if not isinstance(readings, pd.DataFrame):
            return readings
        # Names are matched as in a file, whatever their case.
        exact = {str(name): name for name in readings.columns}
        loose = {name.strip().lower(): column for name, column in exact.items()}
        times = readings[loose["time"]] if "time" in loose else readings.index
        if times.dtype.kind in "fiu" and np.array_equal(np.sort(times), self.times):
            readings = readings.iloc[np.argsort(np.asarray(times))]
        found = {it: exact.get(it, loose.get(it.lower())) for it in self.sensors}
        absent = [sensor for sensor, column in found.items() if column is None]
        if 0 < len(absent) < len(found):
            raise Error(
                f"`forward` returned columns by name, but none for {absent}\n"
                "help: name each column as its sensor",
                "solver",
            )
        return (readings if absent else readings[list(found.values())]).to_numpy(na_value=np.nan)
