"""Estimate the parameters of a diffusion process from its sensors' readings.

    model = tinyeki.Problem.built_in("rod").train()
    result = model.estimate(log)  # a path, a pandas DataFrame, or a dict of arrays with "time"
    result.status, result.parameters["k"].mean, result.warnings

Options are keyword arguments, which `help(model.estimate)` lists. Bad input raises `tinyeki.Error`.
"""

from ._compare import compare
from ._errors import Error, Warning
from ._model import Model
from ._native import VERSION as __version__
from ._problem import Problem
from ._results import Estimate, Parameter, Plan, Remark, to_frame

__all__ = [
    "Error",
    "Estimate",
    "Model",
    "Parameter",
    "Plan",
    "Problem",
    "Remark",
    "Warning",
    "__version__",
    "compare",
    "to_frame",
]
