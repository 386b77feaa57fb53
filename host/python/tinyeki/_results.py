"""Estimates: the command's JSON with names for its fields, a frame of many, and the report."""

from __future__ import annotations

import copy
import html
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from datetime import datetime
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Error

if TYPE_CHECKING:
    import pandas as pd

_FIRST_COLUMNS = ("from", "to", "status")


@dataclass(frozen=True)
class Parameter:
    """What the readings say about one parameter. Its 95% interval is `lower` to `upper`."""

    name: str
    unit: str
    mean: float
    sd: float
    lower: float
    upper: float


class Remark(str):
    """A warning's sentence. Its `kind` is `log`, or a name such as `at-upper-bound`."""

    kind: str


class Estimate:
    """One estimate. Read its `status` and its `warnings` before its `parameters`."""

    def __init__(self, found: dict[str, Any], notes: list[str], draw: Callable[[], str]) -> None:
        self._found, self._draw = found, draw
        self.status: str = found["status"]
        """`converged`, `poor-fit` or `not-converged`."""
        self.parameters: dict[str, Parameter] = {
            each["name"]: Parameter(*(each[field.name] for field in fields(Parameter)))
            for each in found["parameters"]
        }
        """The parameters by name, in the model's order."""
        self.warnings: list[Remark] = []
        """Reasons for care."""
        for sentence, kind in zip(found["warnings"], found["warning_kinds"], strict=True):
            self.warnings.append(Remark(_native.without_flags(sentence)))
            self.warnings[-1].kind = kind
        self.notes: list[str] = notes
        """How the log was understood."""
        self.correlation: list[list[float]] = found["correlation"]
        """The parameters' correlation matrix, as a list of rows."""
        self.readings: int = found["readings"]
        """How many readings were taken, with the rejected ones."""
        self.rejected: int = found["rejected"]
        """How many readings were left out as faulty."""
        self.widening: float = found["widening"]
        """How many times wider the intervals are than white noise would make them."""
        self.from_: float | None = found.get("from")
        """The start of its window, in the model's unit of time."""
        self.to: float | None = found.get("to")
        """The end of its window."""
        self.noise_sd: float = found["noise_sd"]
        """The noise's standard deviation, as stated or as estimated."""
        self.rms_residual: float = found["rms_residual"]
        """The root mean square of the readings less the fit."""

    def to_dict(self) -> dict[str, Any]:
        """Return what `tinyeki estimate --json` writes."""
        return copy.deepcopy(self._found)

    def report(self) -> str:
        """Return the HTML page with the fit and the posteriors. It reads the log again."""
        return self._draw()

    def __repr__(self) -> str:
        width = max(map(len, self.parameters), default=0)
        rows = [
            f"  {it.name:{width}}  {it.mean:.5g} ({it.lower:.5g} to {it.upper:.5g}) {it.unit}"
            for it in self.parameters.values()
        ]
        warnings = [f"  warning: {sentence}" for sentence in self.warnings]
        start, end = self._found.get("dates") or (self.from_, self.to)
        window = "" if start is None else f", {start} to {end}"
        return "\n".join([f"{self._found['file']}{window}: {self.status}", *rows, *warnings])

    def _repr_html_(self) -> str:
        try:
            page = self.report()
        except Error as error:
            return f"<pre>{html.escape(f'{self!r}{chr(10)}No report: {error}')}</pre>"
        # A frame of its own keeps the page's style out of the notebook.
        page = page.replace("&", "&amp;").replace('"', "&quot;")
        style = "width: 100%; height: 40em; border: 0; resize: vertical"
        return f'<iframe title="tinyeki report" sandbox style="{style}" srcdoc="{page}"></iframe>'


def to_frame(estimates: Iterable[Estimate]) -> pd.DataFrame:
    """Return a row for each estimate.

    A parameter `k` has the columns `k`, `k_sd`, `k_lower` and `k_upper`. The other columns are the
    plain fields of the JSON, and `warnings`. If the estimates are windows of a log with dates, the
    index is the date at which each starts.
    """
    import pandas as pd

    rows, starts = [], []
    for estimate in estimates:
        found = estimate.to_dict()
        others = {key: it for key, it in found.items() if not isinstance(it, list | dict)}
        others["warnings"] = estimate.warnings
        row: dict[str, object] = {key: found[key] for key in _FIRST_COLUMNS if key in found}
        for name, it in estimate.parameters.items():
            # A parameter may be called `status` or `readings` too.
            row[f"{name}_mean" if name in found else name] = it.mean
            row |= {f"{name}_sd": it.sd, f"{name}_lower": it.lower, f"{name}_upper": it.upper}
        rows.append(row | {key: it for key, it in others.items() if key not in row})
        starts += found.get("dates", [])[:1]
    if not rows or len(starts) < len(rows):
        return pd.DataFrame(rows)
    zones = {datetime.fromisoformat(start).utcoffset() for start in starts}
    index = pd.to_datetime(starts, format="ISO8601", utc=len(zones) > 1)
    return pd.DataFrame(rows, index=index.rename("start"))
