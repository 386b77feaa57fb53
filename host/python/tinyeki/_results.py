"""Estimates: the command's JSON with names for its fields, a frame of many, and the report."""

from __future__ import annotations

import copy
import html
import json
import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Error

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Parameter:
    """What the readings say about one parameter. Its 95% interval is `lower` to `upper`."""

    name: str
    unit: str
    mean: float
    sd: float
    lower: float
    upper: float
    best: float = math.nan
    """Its value in the best fit: the posterior's peak, before any widening."""
    repeatability: float = math.nan
    """The sd without the uncertain constants, which are the same in every window."""
    budget: dict[str, float] = field(default_factory=dict, hash=False)
    """The sd that each source adds: `noise`, `model` and each uncertain constant."""


_FIGURES = operator.itemgetter(*(it.name for it in fields(Parameter)))


def _by_name(quantities: list[dict[str, Any]]) -> dict[str, Parameter]:
    return {each["name"]: Parameter(*_FIGURES(each)) for each in quantities}


class Plan:
    """A forecast: what a typical estimate will say."""

    def __init__(self, found: dict[str, Any], text: str) -> None:
        self._found, self._text = found, text
        self.parameters: dict[str, Parameter] = _by_name(found["parameters"])
        self.derived: dict[str, Parameter] = _by_name(found["derived"])
        self.constants: dict[str, float] = {it["name"]: it["value"] for it in found["constants"]}
        """The constants that have a `range`. Those that were varied have their best values."""
        self.warnings: list[str] = found["warnings"]
        """The warnings that most such estimates will have."""

    def to_dict(self) -> dict[str, Any]:
        """Return what `tinyeki plan --json` writes."""
        return copy.deepcopy(self._found)

    def __repr__(self) -> str:
        return self._text.rstrip()


class Remark(str):
    """A warning's sentence. Its `kind` is `log`, or a name such as `at-upper-bound`."""

    kind: str


class Estimate:
    """One estimate. Read its `status` and its `warnings` before its `parameters`."""

    def __init__(
        self,
        found: dict[str, Any],
        warnings: list[str],
        notes: list[str],
        draw: Callable[[], str],
        zone: tzinfo | None,
    ) -> None:
        self._found, self._draw, self._zone = found, draw, zone
        self.status: str = found["status"]
        """`converged`, `poor-fit` or `not-converged`."""
        self.parameters: dict[str, Parameter] = _by_name(found["parameters"])
        """The parameters by name, in the model's order."""
        self.derived: dict[str, Parameter] = _by_name(found["derived"])
        """The quantities of the problem's `[derived]`."""
        self.warnings: list[Remark] = []
        """Reasons for care."""
        for sentence, kind in zip(warnings, found["warning_kinds"], strict=True):
            self.warnings.append(Remark(sentence))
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
        self.solves: int | None = found.get("solves")
        """The runs of the solver, if the estimate was refined."""
        self.noise_sd: float = found["noise_sd"]
        """The noise's standard deviation, as stated or as estimated."""
        self.rms_residual: float = found["rms_residual"]
        """The root mean square of the readings less the fit."""
        self.scatter: float = found["scatter"]
        """The part of that which changes from one reading to the next: the sensors' own noise."""
        self.slow_residual: float = found["slow_residual"]
        """The rest of it, which is slow and is mostly what the model lacks."""
        self.swing: float = found["swing"]
        """The root mean square of the readings about their mean."""
        self.provenance: dict[str, Any] = found["provenance"]
        """The version, the model's checksum, the seed, the constants set, and each input's hash."""

    def to_dict(self) -> dict[str, Any]:
        """Return what `tinyeki estimate --json` writes."""
        return copy.deepcopy(self._found)

    def report(self) -> str:
        """Return the HTML page with the fit and the posteriors. It reads the log again."""
        return self._draw()

    def __repr__(self) -> str:
        quantities = self.parameters | self.derived
        width = max(map(len, quantities), default=0)
        rows = [
            f"  {it.name:{width}}  {it.best:.5g} ({it.lower:.5g} to {it.upper:.5g}) {it.unit}"
            for it in quantities.values()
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

    rows, starts, zones = [], [], set()
    for estimate in estimates:
        row = json.loads(_native.record(json.dumps(estimate._found)))
        if "dates" in estimate._found:
            starts.append(row.pop("start"))
        rows.append(row | {"warnings": estimate.warnings})
        zones.add(estimate._zone)
    if not rows or len(starts) < len(rows):
        return pd.DataFrame(rows)
    offsets = {datetime.fromisoformat(start).utcoffset() for start in starts}
    index = pd.to_datetime(starts, format="ISO8601", utc=len(offsets) > 1)
    if len(zones) == 1 and (zone := zones.pop()) and index.tz:
        index = index.tz_convert(zone)
    return pd.DataFrame(rows, index=index.rename("start"))
