"""Arrays and data frames as the CSV that the command reads, with every bit of every number."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from ._command import Argument, File
from ._errors import Error

# NumPy and pandas are imported where they are used, so that the command starts quickly.
if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd

Table: TypeAlias = (
    "str | os.PathLike[str] | pd.DataFrame | pd.Series[Any] | Mapping[str, Any] | npt.NDArray[Any]"
)


def log_arguments(log: object, name: str) -> list[Argument]:
    """Return the arguments for one log. Sensors with files of their own are `SENSOR=FILE`."""
    if isinstance(log, Mapping) and log and all(map(_has_own_times, log.values())):
        return [[f"{sensor}=", as_file(own, _safe(sensor))] for sensor, own in log.items()]
    return [[as_file(log, name)]]


def as_file(table: object, name: str) -> str | File:
    """Return a path as it is, and any other table as a file."""
    if isinstance(table, str | os.PathLike):
        return os.fsdecode(table)
    columns = [_column(str(heading), values) for heading, values in _columns(table)]
    for heading, cells in columns:
        if len(cells) != len(columns[0][1]):
            first, count = columns[0][0], len(columns[0][1])
            raise Error(
                f"`{first}` has {count} values, but `{heading}` has {len(cells)}\n"
                "help: give all arrays one length, with NaN for a missing reading",
                "readings",
            )
    rows = zip(*(cells for _, cells in columns), strict=True)
    return csv_file(name, [heading for heading, _ in columns], rows)


def csv_file(name: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> File:
    """Return a file of these rows. Python writes a float with the digits that give it back."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerow(header)
    csv.writer(text).writerows(rows)
    return File(name, text.getvalue().encode())


def read_numbers(data: bytes | bytearray) -> tuple[list[str], list[list[float]]]:
    """Return the header and the rows of a file that the command wrote."""
    header, *rows = csv.reader(io.StringIO(data.decode()))
    return header, [[float(cell or "nan") for cell in row] for row in rows]


def read_frame(data: bytes | bytearray) -> pd.DataFrame:
    """Return a file that the command wrote as a frame."""
    import pandas as pd

    header, rows = read_numbers(data)
    return pd.DataFrame(rows, columns=header)


def _safe(name: object) -> str:
    return "".join(letter if letter.isalnum() else "_" for letter in str(name))[:64] or "_"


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
        return list(table.items())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return [(name, table[name]) for name in table.dtype.names]
    if isinstance(table, np.ndarray) and table.ndim == 2:
        return [(f"column {number}", values) for number, values in enumerate(table.T, 1)]
    raise Error(
        f"a table cannot be made of this {type(table).__name__}\n"
        'help: give a path, a pandas DataFrame, or a dict of arrays with "time"',
        "readings",
    )


def _column(heading: str, values: Any) -> tuple[str, list[object]]:  # noqa: ANN401
    """Return the heading and the cells, with None for a missing one."""
    import pandas as pd

    try:
        if not pd.api.types.is_list_like(values) or isinstance(values, Mapping):
            raise ValueError(f"it is of type {type(values).__name__}")
        series = pd.Series(values)
    except (TypeError, ValueError) as cause:
        raise Error(f"`{heading}` is not an array of one dimension: {cause}", "readings") from None
    is_missing = series.isna()
    match series.dtype.kind:
        case "m":
            heading, series = f"{heading} [s]", series.dt.total_seconds()
        case "M":
            series = series.astype(str)
        case "b":
            series = series.astype("Int8")
    cells = zip(series.tolist(), is_missing.tolist(), strict=True)
    return heading, [None if missing else cell for cell, missing in cells]
