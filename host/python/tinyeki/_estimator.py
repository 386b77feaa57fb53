"""What a model and a problem can both do: estimate from a log, and compute readings."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypedDict, overload

from . import _native, _progress, _refine, _tables
from ._errors import Error, warn
from ._forward import Forward
from ._keywords import (
    DateOrder,
    DecimalMark,
    Duration,
    File,
    Given,
    Method,
    Number,
    Time,
    Whole,
    checked,
    given,
    with_keywords_of,
)
from ._progress import Progress
from ._results import Estimate, Plan, to_frame
from ._tables import Table

if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd
    from typing_extensions import Unpack

    from ._problem import Problem

_RUNS = frozenset(["each_run", "run_every", "run_column"])
# With none of these, a model's estimate from one log is too brief to show progress or to be stopped.
_SLOW = frozenset(["window", "every", *_RUNS, "device", "report", "fitted", "refine"])


class FileOptions(TypedDict, total=False):
    """For type checkers: the keywords that say how a log is read."""

    column: Mapping[str, str | int] | None
    time_column: str | int | None
    time_unit: str | None
    row_spacing: Duration | None
    start: Time | None
    date_order: DateOrder | None
    decimal_mark: DecimalMark | None
    missing: Number | str | Iterable[Number | str] | None
    where: Mapping[str, object] | None


class Options(FileOptions, total=False):
    """For type checkers: the keywords of `estimate` that leave the type of its result alone."""

    set: Mapping[str, Number] | None
    noise_sd: Number | None
    members: Whole | None
    max_evaluations: Whole | None
    seed: Whole | None
    method: Method | None
    from_: Time | None
    to: Time | None
    together: bool
    report: File | None
    fitted: File | None
    device: str | None
    firmware: File | None
    refine: Problem | File | Forward | None
    executor: Executor | None
    progress: Progress


class AllOptions(Options, total=False):
    """For type checkers: all keywords of `estimate`."""

    window: Duration | None
    every: Duration | None
    each_run: bool
    run_every: Duration | None
    run_column: str | int | None


class Estimator:
    """The base of `Model` and `Problem`."""

    _handle: _native.Model | _native.Problem

    @overload
    def estimate(
        self,
        log: Table | list[Table],
        *,
        window: Duration,
        every: Duration | None = None,
        **options: Unpack[Options],
    ) -> pd.DataFrame: ...
    @overload
    def estimate(
        self, log: Table | list[Table], *, every: Duration, **options: Unpack[Options]
    ) -> pd.DataFrame: ...
    @overload
    def estimate(
        self, log: Table, *, each_run: Literal[True], **options: Unpack[Options]
    ) -> pd.DataFrame: ...
    @overload
    def estimate(
        self, log: Table, *, run_every: Duration, **options: Unpack[Options]
    ) -> pd.DataFrame: ...
    @overload
    def estimate(
        self, log: Table, *, run_column: str | int, **options: Unpack[Options]
    ) -> pd.DataFrame: ...
    @overload
    def estimate(self, log: Table | list[Table], **options: Unpack[AllOptions]) -> Estimate: ...

    @checked
    def estimate(
        self,
        log: Table | list[Table],
        *,
        set: Mapping[str, Number] | None = None,
        noise_sd: Number | None = None,
        members: Whole | None = None,
        max_evaluations: Whole | None = None,
        seed: Whole | None = None,
        method: Method | None = None,
        from_: Time | None = None,
        to: Time | None = None,
        window: Duration | None = None,
        every: Duration | None = None,
        each_run: bool = False,
        run_every: Duration | None = None,
        run_column: str | int | None = None,
        together: bool = False,
        column: Mapping[str, str | int] | None = None,
        time_column: str | int | None = None,
        time_unit: str | None = None,
        row_spacing: Duration | None = None,
        start: Time | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        missing: Number | str | Iterable[Number | str] | None = None,
        where: Mapping[str, object] | None = None,
        report: File | None = None,
        fitted: File | None = None,
        device: str | None = None,
        firmware: File | None = None,
        refine: Problem | File | Forward | None = None,
        executor: Executor | None = None,
        progress: Progress = None,
    ) -> Estimate | pd.DataFrame:
        """Estimate the parameters from a log.

        With windows, runs or `every`, the result is a frame with a row for each estimate.

        Args:
            log: A path, a DataFrame, or a dict of arrays with "time". Its columns are named as the
                sensors and the measured series. A dict may also give each of them a file or a
                Series of its own. A list of logs needs `together`.
            set: Values for constants that have a `range`, such as {"z2": 0.207}.
            noise_sd: The noise's standard deviation, in the readings' unit. Else it is estimated.
            members: The least size of the ensemble, from 2 to 1024.
            max_evaluations: The most evaluations of the model in one estimate.
            seed: The seed that places the members.
            method: The kind of inversion.
            from_: Count no reading before this: a number in the model's unit, "36h", or a date.
            to: Count no reading after this.
            window: Make one estimate for each whole window of this length, such as "3d" or "1mo".
            every: Start a window this often. Alone, it follows a model's `drift` in such steps.
            each_run: Make one estimate each time that the elapsed time starts again.
            run_every: The same for runs on one clock, which start this often from time zero.
            run_column: The same for runs that this column counts.
            together: Make one estimate from all logs: repeated runs, or a station's downloads.
            column: The column of a sensor or a measured series, by name or by number from 1.
            time_column: The column that holds the time, by name or by number from 1.
            time_unit: The unit of time where the heading names none. The default is the model's.
            row_spacing: The time from one row to the next in a log with no times, such as "0.25s".
            start: Time zero: a date, a clock time or a number. Else it is 0, or the earliest date.
            date_order: The order in dates such as 01/02/2024.
            decimal_mark: The decimal mark in numbers such as 1,234.
            missing: More values that stand for a missing reading, such as [85, -127, "ovf"].
            where: Read only the rows that have these values in these columns.
            report: Also write a page with the fit and the posteriors to this file.
            fitted: Also write the fitted curves and their bands to this CSV file.
            device: Estimate on a board, such as "/dev/ttyACM0" or "qemu".
            firmware: The ELF file that an emulated board runs.
            refine: Correct the model near each answer with a few solves of this problem, or of a
                function as for `Problem.train`.
            executor: What calls that function. It gets all the solves of a round together.
            progress: True, False, or a function of the stage, the work done and the total.
        """
        options = given(locals(), "log", "progress", "refine", "executor")
        self._add_solver(options, refine, executor)
        if isinstance(log, list | tuple) and len(log) > 1 and not together:
            raise Error(
                "a list of logs makes one estimate only with `together=True`\n"
                "help: `estimates` makes one for each",
                "option",
            )
        found = self._estimates(log, options, progress)
        is_divided = "window" in options or "every" in options
        has_runs = not together and not _RUNS.isdisjoint(options)
        return to_frame(found) if is_divided or has_runs else found[0]

    @with_keywords_of(estimate, AllOptions)
    def estimates(self, logs: Table | list[Table], **options: Unpack[AllOptions]) -> list[Estimate]:
        """As `estimate`, but return a list: an estimate for each log, window or run."""
        values = given(options, "progress", "refine", "executor")
        self._add_solver(values, options.get("refine"), options.get("executor"))
        return self._estimates(logs, values, options.get("progress"))

    def _add_solver(self, options: Given, refine: object, executor: Executor | None) -> None:
        if solver := _refine.solver(self._handle, refine, executor):
            options["refine"] = solver

    def _estimates(
        self, logs: Table | list[Table], options: Given, progress: Progress
    ) -> list[Estimate]:
        if not isinstance(logs, list | tuple):
            options["log"] = [_tables.as_log(logs, "log")]
        elif logs:
            options["log"] = [_tables.as_log(log, f"log {at}") for at, log in enumerate(logs, 1)]
        else:
            raise Error("the list of logs is empty", "readings")
        native = self._handle
        is_brief = len(options["log"]) == 1 and _SLOW.isdisjoint(options)
        if isinstance(rounds := options.get("refine", [None])[0], _refine.Rounds):
            # On this thread, where Ctrl-C reaches the user's solver.
            try:
                (found, _), notes, warnings = _native.estimate(native, options, None, False)
            except Error as error:
                raise rounds.failure or error from None
        elif is_brief and type(native) is _native.Model:
            (found, _), notes, warnings = _native.estimate(native, options, None, False)
        else:
            with _progress.shown(progress) as show:
                (found, _), notes, warnings = _native.estimate(native, options, show, False)
        warn(warnings, depth=2)
        draw, zone = _Report(native, options, found), _tables.zone_of(options["log"][0])
        results, said = [], set()
        for text, sentences, own in found:
            results.append(Estimate(fields := json.loads(text), sentences, notes, draw, zone))
            # A thousand files from one logger get one note on its columns.
            notes += [f"{fields['file']}: {note}" for note in own if note not in said]
            said.update(own)
        return results

    @with_keywords_of(estimate, FileOptions)
    def plan(
        self,
        at: Mapping[str, Number] | None = None,
        *,
        times: npt.ArrayLike | None = None,
        measured: Table | None = None,
        noise_sd: Number | None = None,
        set: Mapping[str, Number] | None = None,
        vary: str | Iterable[str] | None = None,
        progress: Progress = None,
        **files: Unpack[FileOptions],
    ) -> Plan:
        """Forecast the intervals before there are readings. A problem is trained first.

        Args:
            at: The parameters' true values. The default is their priors' medians.
            times: The times of the readings. The default is as for `predict`.
            measured: A log of the measured series, whose times the readings get.
            noise_sd: The noise's standard deviation, unless the problem states it.
            set: Values for constants that have a `range`.
            vary: Find the values of these constants that narrow the intervals most.
            progress: True, False, or a function of the stage, the work done and the total.
        """
        options = given({**locals(), **files}, "measured", "progress", "files")
        if measured is not None:
            options["measured"] = [_tables.as_log(measured, "measured")]
        with _progress.shown(progress) as show:
            (found, text), _, warnings = _native.plan(self._handle, options, show)
        warn(warnings)
        return Plan(json.loads(found), text)

    @with_keywords_of(estimate, FileOptions)
    def _readings(
        self,
        at: Mapping[str, Number] | None = None,
        *,
        set: Mapping[str, Number] | None = None,
        points: Table | None = None,
        times: npt.ArrayLike | None = None,
        measured: Table | None = None,
        noise: Number | None = None,
        noise_sd: Number | None = None,
        seed: Whole | None = None,
        **files: Unpack[FileOptions],
    ) -> pd.DataFrame:
        """Compute the readings at these parameters.

        Args:
            at: Each parameter's value. An unknown `SENSOR.offset` takes its prior's median.
            set: Values for constants that have a `range`.
            points: A table of many points, in place of `at`. The result is then their snapshots.
            times: The times. The default is the problem's list, or a spread over its range.
            measured: A log of the measured series, whose times the readings get.
            noise: Add Gaussian noise, whose sd is this share of the largest reading.
            noise_sd: Add Gaussian noise with this sd, in the readings' unit.
            seed: The noise's seed.
        """
        options = given({**locals(), **files}, "points", "measured", "files")
        import numpy as np
        import pandas as pd

        if points is not None:
            options["points"] = [_tables.as_table(points, "points")]
        if measured is not None:
            options["measured"] = [_tables.as_log(measured, "measured")]
        with _progress.shown(False) as show:
            (headings, rows), _, warnings = _native.simulate(self._handle, options, show)
        warn(warnings)
        return pd.DataFrame(np.frombuffer(rows).reshape(-1, len(headings)).copy(), columns=headings)


@dataclass
class _Report:
    """Draws the report when it is first wanted, which takes longer than the estimate."""

    native: _native.Model | _native.Problem
    options: Given
    found: list[tuple[str, list[str], list[str]]]
    page: str | None = None

    def __call__(self) -> str:
        if self.page is None:
            # The files that the estimate wrote stay as they are.
            options: Given = {**self.options, "fitted": []}
            with _progress.shown(False) as show:
                (again, page), _, _ = _native.estimate(self.native, options, show, True)
            if page is None or _inputs(again) != _inputs(self.found):
                raise Error("the log has changed since this estimate", "readings")
            self.page = page
        return self.page


def _inputs(found: list[tuple[str, list[str], list[str]]]) -> list[Any]:
    return [json.loads(text)["provenance"]["inputs"] for text, _, _ in found]
