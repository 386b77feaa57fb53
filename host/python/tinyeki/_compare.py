"""Which of several models explains a log best."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from . import _native, _progress, _tables
from ._errors import Error, warn
from ._estimator import Estimator, FileOptions
from ._keywords import Number, Time, given, with_keywords_of
from ._model import Model
from ._problem import Problem

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack


@with_keywords_of(Estimator.estimate, FileOptions)
def compare(
    models: Mapping[str, Model | Problem] | Sequence[Model | Problem],
    readings: _tables.Table,
    *,
    set: Mapping[str, Number] | None = None,
    noise_sd: Number | None = None,
    from_: Time | None = None,
    to: Time | None = None,
    progress: _progress.Progress = None,
    **files: Unpack[FileOptions],
) -> pd.DataFrame:
    """Rank models by their probability, given the same readings.

    The frame has a row for each, the most probable first, with its `model`, its `probability`, the
    `verdict` and its estimate. A warning says when the readings cannot tell, or no model fits.

    Args:
        models: Two or more models, or problems to train first. A dict gives them other names.
        readings: The log.
        set: Values for constants that have a `range`. Each goes to the models that have it.
        noise_sd: The noise's standard deviation, in the readings' unit. Else it is estimated.
        from_: Count no reading before this.
        to: Count no reading after this.
        progress: True, False, or a function of the stage, the work done and the total.
    """
    options = given({**locals(), **files}, "models", "readings", "progress", "files")
    import pandas as pd

    each = list(models.values() if isinstance(models, Mapping) else models)
    if not all(isinstance(it, Estimator) for it in each):
        raise Error("`models` must be of `tinyeki.Model` or `tinyeki.Problem`", "option")
    names = list(map(str, models)) if isinstance(models, Mapping) else [it.name for it in each]
    if len({*names}) < len(names):
        raise Error("two models have one name\nhelp: give a dict of names and models", "option")
    options["readings"] = [_tables.as_log(readings, "readings")]
    with _progress.shown(progress) as show:
        lines, _, warnings = _native.compare(names, [it._handle for it in each], options, show)
    warn(warnings)
    frame = pd.DataFrame([json.loads(_native.record(line)) for line in lines.splitlines()])
    first = ["model", "probability", "verdict"]
    return frame[first + [name for name in frame.columns if name not in first]]
