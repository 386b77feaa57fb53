"""What a model and a problem can both do: estimate from a log, and compute readings."""

from __future__ import annotations

import datetime
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

from . import _command, _tables
from ._command import Argument, File
from ._errors import Error
from ._results import Estimate, to_frame
from ._tables import Table

if TYPE_CHECKING:
    import pandas as pd

Duration: TypeAlias = str | float | datetime.timedelta


class Estimator:
    """The base of `Model` and `Problem`."""

    _file: File

    @overload
    def estimate(self, log: Table, *, window: Duration, **options: object) -> pd.DataFrame: ...
    @overload
    def estimate(
        self, log: Table, *, each_run: Literal[True], **options: object
    ) -> pd.DataFrame: ...
    @overload
    def estimate(self, log: Table | list[Table], **options: object) -> Estimate: ...

    def estimate(self, log: Table | list[Table], **options: object) -> Estimate | pd.DataFrame:
        """Estimate the parameters from a log.

        The log is a path, a DataFrame, or a dict of arrays with "time". Its columns are named as
        the sensors and the measured series. A dict may also give each of them a file or a Series
        of its own. A list of logs makes one estimate, and needs `together=True`.

        The options are those of `tinyeki estimate`, such as `noise_sd=0.1`, `from_="36h"` or
        `column={"near": "Ch 1"}`. With `window` or `each_run`, the result is a frame with a row
        for each estimate.
        """
        if isinstance(log, list | tuple) and len(log) > 1 and not options.get("together"):
            raise Error(
                "a list of logs makes one estimate only with `together=True`\n"
                "help: `estimates` makes one for each",
                "option",
            )
        found = self.estimates(log, **options)
        is_split = options.get("each_run") and not options.get("together")
        return to_frame(found) if is_split or options.get("window") is not None else found[0]

    def estimates(self, logs: Table | list[Table], **options: object) -> list[Estimate]:
        """As `estimate`, but return a list: an estimate for each log, window or run."""
        inputs: list[Argument] = [[self._file]]
        if not isinstance(logs, list | tuple):
            inputs += _tables.log_arguments(logs, "log")
        elif logs:
            inputs += [[_tables.as_file(log, f"log {at}")] for at, log in enumerate(logs, 1)]
        else:
            raise Error("the list of logs is empty", "readings")
        report = _command.flags({"report": options.pop("report", None)})
        flags = [["--json"], *_command.flags(options)]
        run = _command.run("estimate", inputs, [*flags, *report])
        found = _parsed(run)
        draw = _Report(inputs, flags, found)
        results = [Estimate(each, run.notes, draw) for each in found]
        # What is left comes from the solver, where that takes a model's place.
        said = tuple({sentence for result in results for sentence in result.warnings})
        run.warnings = [text for text in run.warnings if not text.endswith(said)]
        run.warn()
        return results

    def _readings(self, command: str, options: Mapping[str, object]) -> _command.Run:
        options = dict(options)
        if (points := options.get("points")) is not None:
            options["points"] = _tables.as_file(points, "points")
        measured = options.pop("measured", None)
        logs = [] if measured is None else _tables.log_arguments(measured, "measured")
        flags = [*_command.flags(options), *(["--measured=", *log] for log in logs)]
        return _command.run(command, [[self._file]], flags)


@dataclass
class _Report:
    """Draws the report when it is first wanted, which takes longer than the estimate."""

    inputs: list[Argument]
    flags: list[Argument]
    found: list[dict[str, Any]]
    page: str | None = None

    def __call__(self) -> str:
        if self.page is None:
            run = _command.run("estimate", self.inputs, self.flags, writes=["report"])
            if [it["parameters"] for it in _parsed(run)] != [it["parameters"] for it in self.found]:
                raise Error("the log has changed since this estimate", "readings")
            self.page = run.plain(run.written["report"].decode())
        return self.page


def _parsed(run: _command.Run) -> list[dict[str, Any]]:
    found = [json.loads(line) for line in run.text.splitlines()]
    for each in found:
        each["file"] = run.plain(each["file"])
        each["warnings"] = [run.plain(sentence) for sentence in each["warnings"]]
    return found
