"""Columns keep their types, and options are real keywords."""

import inspect
import re
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
import pytest

import tinyeki
from tinyeki import Model, Problem
from tinyeki._estimator import AllOptions

Array = npt.NDArray[np.float64]


def test_types_say_more_than_text_would(model: Model, log: pd.DataFrame) -> None:
    expected = model.estimate(log).parameters
    elapsed = pd.to_timedelta(log["time"], unit="s")
    dates = pd.Timestamp("2024-03-31 01:30", tz="Europe/Berlin") + elapsed
    labels = [f"{'#%'[row % 2]}{row}" for row in range(len(log))]
    shuffled = {name: log[name].sample(frac=1, random_state=len(name)) for name in ["near", "far"]}
    forms: dict[str, Any] = {
        "durations under another unit": log.assign(time=elapsed).rename(
            columns={"time": "time [min]"}
        ),
        "labels like comments": pd.concat([pd.DataFrame({"sample": labels}), log], axis=1),
        "series in other orders": {"time": log["time"], **shuffled},
        "objects": log.astype(object).assign(time=elapsed.astype(object)),
        "dates as objects": log.assign(time=dates.astype(object)),
        "categories": log.astype("category"),
    }
    for name, table in forms.items():
        assert model.estimate(table).parameters == expected, name
    with pytest.raises(tinyeki.Error, match="different indexes"):
        model.estimate({"time": log["time"].to_numpy(), **shuffled})


def test_codes_match_in_the_columns_own_type(model: Model, log: pd.DataFrame) -> None:
    both = pd.concat([log.assign(z=0.1, ok=True), log.assign(z=0.2, ok=False, near=0.0)])
    both = both.astype({"near": np.float32, "z": np.float32}).reset_index(drop=True)
    both.loc[3, "near"] = np.float32(-999.9)
    selections: list[dict[str, object]] = [
        {"z": 0.1},
        {"z": np.float32(0.1)},
        {"ok": True},
        {"ok": np.True_},
    ]
    for where in selections:
        result = model.estimate(both, missing=-999.9, where=where)
        assert (result.readings, result.rejected) == (2 * len(log) - 1, 0)
        assert result.parameters["k"].mean == pytest.approx(4e-5, rel=0.01)


def test_columns_need_no_files(
    model: Model, log: pd.DataFrame, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("TMPDIR", "/absent")
    monkeypatch.setattr(tempfile, "tempdir", "/absent")
    result = model.estimate(log)
    assert "<svg" in result.report()
    other = model.estimate(log.assign(near=log["near"] + 1e-9))
    assert result.provenance["inputs"] == model.estimate(log.copy()).provenance["inputs"]
    assert result.provenance["inputs"] != other.provenance["inputs"]


def slab(parameters: dict[str, float], times: Array) -> Array:
    middle = parameters["peak"] * np.exp(-parameters["k"] * np.pi**2 * times)
    return np.column_stack([middle, middle * np.sin(0.2 * np.pi)])


def test_forward_may_name_its_columns_and_mask_its_failures(problem: Problem) -> None:
    def train(forward: Callable[[dict[str, float], Array], Any]) -> bytes:
        return bytes(problem.train(forward, solves=64, tolerance=0.02))

    def frame(at: dict[str, float], times: Array) -> pd.DataFrame:
        return pd.DataFrame(slab(at, times), times, ["near", "far"]).iloc[::-1, ::-1]

    assert train(frame) == train(lambda *it: dict(frame(*it).items())) == train(slab)
    with pytest.raises(tinyeki.Error, match=r"none for \['far'\]"):
        train(lambda *it: frame(*it).rename(columns={"far": "fra"}))

    def failing(at: dict[str, float], times: Array, code: float) -> Array:
        return (
            np.full((len(times), 2), code) if round(at["peak"] * 1e3) % 16 == 0 else slab(at, times)
        )

    with pytest.warns(tinyeki.Warning, match="that failed"):
        masked = train(lambda at, times: np.ma.masked_equal(failing(at, times, 30), 30))
    with pytest.warns(tinyeki.Warning, match="that failed"):
        assert masked == train(lambda at, times: failing(at, times, np.nan))


@pytest.mark.parametrize(
    "name", ["estimate", "predict", "export", "flash", "solve", "train", "plan"]
)
def test_each_keyword_is_typed_and_described(name: str) -> None:
    method = getattr(Model, name, None) or getattr(Problem, name)
    _, *parameters = inspect.signature(method).parameters.values()
    for it in parameters:
        assert it.kind is not it.VAR_KEYWORD and it.annotation is not it.empty
        assert re.search(rf"\b{it.name}[:,.]", method.__doc__), it.name


def test_type_checkers_and_estimates_know_the_same_keywords() -> None:
    for method in (Model.estimate, Model.estimates):
        _, _, *keywords = inspect.signature(method).parameters
        assert set(keywords) == set(AllOptions.__annotations__)


def test_constants_are_set_by_name(problem: Problem) -> None:
    constants = "[constants]\nz = { value = 0.2, range = [0.15, 0.25], sd = 0.002 }\n[domain]"
    movable = Problem.parse(problem.text.replace("[domain]", constants).replace("[0.2]", '["z"]'))

    def forward(at: dict[str, float], times: Array) -> Array:
        return slab(at, times)[:, :1] * [1, np.sin(at["z"] * np.pi)]

    model = movable.train(forward, solves=256, tolerance=3e-3)
    log = movable.solve({"k": 4e-5, "peak": 50}, set={"z": 0.24}, noise=0.003)
    result = model.estimate(log, set={"z": 0.24})
    k = result.parameters["k"]
    assert result.status == "converged" and k.best == pytest.approx(4e-5, rel=0.02)
    assert list(k.budget) == ["noise", "model", *model.constants] and k.repeatability <= k.sd
    assert result.provenance["constants"] == {"z": pytest.approx(0.24)}
