"""Paths, arrays and data frames as the logs that the library reads."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ._columns import Column, typed
from ._errors import Error

# NumPy and pandas are imported where they are used, so that the command starts quickly.
if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd

Table: TypeAlias = (
    "str | os.PathLike[str] | pd.DataFrame | pd.Series[Any] | Mapping[str, Any] | npt.NDArray[Any]"
)


class Frame(NamedTuple):
    """A copy of a table's columns. Messages call it `name`."""

    name: str
    columns: list[Column]
    zone: datetime.tzinfo | None


# A path, a frame, or one of those for each sensor.
Log: TypeAlias = str | Frame | list[tuple[str, str | Frame]]


def as_log(log: object, name: str) -> Log:
    """Return one log, whose sensors may have times of their own."""
    if plain := _of_plain_arrays(log, name):
        return plain
    if (
        isinstance(log, Mapping)
        and log
        and all(map(_has_own_times, log.values()))
        and "time" not in log
    ):
        return [(str(sensor), as_table(own, str(sensor))) for sensor, own in log.items()]
    return as_table(log, name)


def as_table(table: object, name: str) -> str | Frame:
    """Return a path as it is, and any other table as a frame."""
    if isinstance(table, str | os.PathLike):
        return os.fsdecode(table)
    found = [typed(str(heading), values) for heading, values in _columns(table)]
    zone = next((zone for _, zone in found if zone), None)
    return Frame(name, [column for column, _ in found], zone)


def zone_of(log: Log) -> datetime.tzinfo | None:
    """Return the time zone of a log's dates, if pandas knew it."""
    if isinstance(log, list):
        return next(filter(None, (zone_of(own) for _, own in log)), None)
    return log.zone if isinstance(log, Frame) else None


def _of_plain_arrays(log: object, name: str) -> Frame | None:
    """Return a dict of arrays of floats without pandas, which takes longer than an estimate."""
    import numpy as np

    if type(log) is not dict:
        return None
    columns: list[Column] = []
    for heading, values in log.items():
        if type(values) is not np.ndarray or values.ndim != 1 or values.dtype != np.float64:
            return None
        columns.append((str(heading), "f64", values.tobytes()))
    return Frame(name, columns, None)


def _has_own_times(value: object) -> bool:
    import pandas as pd

    is_timed = isinstance(value, pd.Series) and _is_a_column(value.index, [])
    return is_timed or isinstance(value, str | os.PathLike | pd.DataFrame)


def _is_a_column(index: pd.Index[Any], headings: Iterable[object]) -> bool:
    """Whether an index says something. Unnamed whole numbers or labels only count the rows."""
    if index.name is not None:
        return index.name not in headings
    return index.dtype.kind in "mMf" and "time" not in headings


def _columns(table: object) -> list[tuple[object, object]]:
    import numpy as np
    import pandas as pd

    if isinstance(table, pd.Series):
        table = table.to_frame("value" if table.name is None else table.name)
    if isinstance(table, pd.DataFrame):
        if isinstance(table.index, pd.PeriodIndex):
            table = table.to_timestamp()
        levels = map(table.index.get_level_values, range(table.index.nlevels))
        indexes = [index for index in levels if _is_a_column(index, list(table.columns))]
        return [*((index.name or "time", index) for index in indexes), *table.items()]
    if isinstance(table, Mapping):
        return list(_aligned(table).items())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return [(name, table[name]) for name in table.dtype.names]
    if isinstance(table, np.ndarray) and table.ndim == 2:
        return [(f"column {number}", values) for number, values in enumerate(table.T, 1)]
    raise Error(
        f"a table cannot be made of this {type(table).__name__}\n"
        'help: give a path, a pandas DataFrame, or a dict of arrays with "time"',
        "readings",
    )


def _aligned(table: Mapping[object, object]) -> Mapping[object, object]:
    """Pair the rows of several Series by their index, in the order of the first."""
    import pandas as pd

    series = {name: it for name, it in table.items() if isinstance(it, pd.Series)}
    indexes = [it.index for it in series.values()]
    if all(index.equals(indexes[0]) for index in indexes[1:]):
        return table
    if len(series) < len(table) or not all(index.is_unique for index in indexes):
        raise Error(
            "the Series have different indexes, and their rows cannot be paired\n"
            "help: make each column a Series whose index has no repeats, or give one DataFrame",
            "readings",
        )
    rows = indexes[0].append(indexes[1:]).unique()
    return {name: it.reindex(rows) for name, it in series.items()}
