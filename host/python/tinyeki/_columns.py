"""One column of a table, with its type and every bit of every value."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import Error

if TYPE_CHECKING:
    import pandas as pd

# The heading, the kind and the values, as `src/sources.rs` reads them.
Column: TypeAlias = tuple[str, str, object]

_NUMBERS = ("floating", "integer", "mixed-integer-float", "decimal", "empty")
_MISSING_BOOLEAN = 2


def typed(heading: str, values: Any) -> tuple[Column, datetime.tzinfo | None]:  # noqa: ANN401
    """Return the column, and its time zone if it has one."""
    import numpy as np
    import pandas as pd

    series = _series(heading, values)
    kind, zone = str(series.dtype.kind), getattr(series.dtype, "tz", None)
    if kind == "O":
        kind = _kind_of_objects(series)
    data: object
    if kind in "fiu":
        is_single = series.dtype.kind == "f" and getattr(series.dtype, "itemsize", 8) < 8
        name, dtype = ("f32", np.float32) if is_single else ("f64", np.float64)
        data = series.to_numpy(dtype, na_value=np.nan).tobytes()
    elif kind == "b":
        name = "booleans"
        data = series.astype("boolean").to_numpy(np.uint8, na_value=_MISSING_BOOLEAN).tobytes()
    elif kind == "m":
        name = "durations"
        data = (pd.to_timedelta(series).to_numpy() / np.timedelta64(1, "s")).tobytes()
    elif kind == "M":
        name, data = _dates(series)
    else:
        name = "labels"
        cells = zip(series.tolist(), series.isna().tolist(), strict=True)
        data = ["" if is_missing else str(cell) for cell, is_missing in cells]
    return (heading, name, data), zone


def _series(heading: str, values: Any) -> pd.Series[Any]:  # noqa: ANN401
    import pandas as pd

    try:
        if not pd.api.types.is_list_like(values) or isinstance(values, Mapping):
            raise ValueError(f"it is of type {type(values).__name__}")
        series = values if isinstance(values, pd.Series) else pd.Series(values)
    except (TypeError, ValueError) as cause:
        raise Error(f"`{heading}` is not an array of one dimension: {cause}", "readings") from None
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = pd.Series(series.to_numpy())
    if isinstance(series.dtype, pd.PeriodDtype):
        series = pd.Series(pd.PeriodIndex(series).to_timestamp())
    return series


def _kind_of_objects(series: pd.Series[Any]) -> str:
    """Return the letter of the type that all of a column's objects have, or else `O`."""
    import pandas as pd

    present = series.dropna()
    found = pd.api.types.infer_dtype(present)
    if found == "datetime" and len({it.tzinfo is None for it in present}) > 1:
        return "O"
    kinds = {"boolean": "b", "timedelta": "m", "datetime": "M", "date": "M"}
    return "f" if found in _NUMBERS else kinds.get(found, "O")


def _dates(series: pd.Series[Any]) -> tuple[str, object]:
    """Return microseconds from 1970 and, for dates with a zone, each one's offset from UTC."""
    import numpy as np
    import pandas as pd

    utc = pd.to_datetime(series, utc=True).dt.tz_localize(None).to_numpy("datetime64[us]")
    if series.dtype.kind == "O":
        # Each object may have an offset of its own.
        ahead = [
            it.utcoffset() if hasattr(it, "utcoffset") and it is not pd.NaT else None
            for it in series
        ]
        if all(it is None for it in ahead):
            return "dates", utc.tobytes()
        seconds = np.array([it.total_seconds() if it else 0 for it in ahead])
    elif series.dt.tz is None:
        return "dates", utc.tobytes()
    else:
        local = series.dt.tz_localize(None).to_numpy("datetime64[us]")
        seconds = np.nan_to_num((local - utc) / np.timedelta64(1, "s"))
    return "zoned", (utc.tobytes(), seconds.astype(np.int32).tobytes())
