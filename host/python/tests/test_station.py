"""A station, driven by a column of its log, and estimates for windows and runs."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pytest

import tinyeki
from tinyeki import Model, Problem

# A thermometer in a housing follows the air with a lag: du/dt = (air - u) / lag.
HOUSING = """
[parameters]
lag = { log-uniform = [0.5, 4], unit = "h" }
[measured]
air = { range = [-20, 40] }
[equation]
capacity = "lag"
loss = 1
source = "air"
[sensors]
inside = {}
[time]
step = 0.25
start = "unknown"
unit = "h"
"""


@pytest.fixture(scope="module")
def housing() -> Model:
    return Problem.parse(HOUSING).train(solves=128)


@pytest.fixture
def week() -> pd.DataFrame:
    """The daily wave, and its closed form behind a lag of two hours."""
    index = pd.date_range("2025-06-01", "2025-06-08", freq="15min", tz="Asia/Tokyo")
    wave = 8 * np.exp(2j * np.pi * np.arange(len(index)) / 96)
    inside = (wave / (1 + 2j * np.pi * 2 / 24)).real
    noise = np.random.default_rng(2).normal(0, 0.05, len(index))
    return pd.DataFrame({"air": 15 + wave.real, "inside": 15 + inside + noise}, index=index)


def test_windows_come_back_as_a_frame(
    housing: Model, week: pd.DataFrame, estimated: Callable[[str], list[dict[str, Any]]]
) -> None:
    frame = housing.estimate(week, window="2d", every=pd.Timedelta(days=1), from_=week.index[96])
    assert frame.index.tolist() == week.index[96:481:96].tolist()
    assert frame["lag"].tolist() == pytest.approx([2] * 5, rel=0.01)

    housing.save("housing.eki")
    week.to_csv("week.csv", index_label="time")
    expected = estimated("housing.eki week.csv --window 2d --every 1d --from 24")
    for key in ["from", "to", "status", "readings"]:
        assert frame[key].tolist() == [each[key] for each in expected]
    assert frame["lag_sd"].tolist() == [each["parameters"][0]["sd"] for each in expected]

    arrays = {"time": np.arange(len(week)) / 4, "air": week["air"].to_numpy()}
    edges: Any = {"from": 24, "to": 72}
    second: Any = housing.estimate(arrays | {"inside": week["inside"].to_numpy()}, **edges)
    assert (second.from_, second.to) == (24, 72)
    assert second.parameters["lag"].mean == pytest.approx(2, rel=0.01)


def test_a_frame_drives_the_solver_and_the_model(housing: Model, week: pd.DataFrame) -> None:
    solved = Problem.parse(HOUSING).solve({"lag": 2}, measured=week[["air"]])
    predicted = housing.predict({"lag": 2}, measured={"air": week["air"]})
    for found in (solved, predicted):
        assert np.std((found["inside"].to_numpy() - week["inside"].to_numpy())[96:]) < 0.06
    assert housing.estimate(solved).parameters["lag"].mean == pytest.approx(2, rel=0.01)


def test_runs_are_split_or_joined(model: Model, log: pd.DataFrame) -> None:
    log.loc[7, "near"], log.loc[20, "far"] = -127, 85
    runs = model.estimate(pd.concat([log, log], ignore_index=True), each_run=True, missing=[-127])
    assert runs["readings"].tolist() == [2 * len(log) - 1] * 2
    assert runs["rejected"].tolist() == [1, 1]
    both = model.estimate([log, log], together=True, missing=[-127, 85])
    assert both.readings == 4 * len(log) - 4
    assert np.diag(both.correlation).tolist() == [1, 1, 1]


def test_dates_follow_summer_time(housing: Model, week: pd.DataFrame) -> None:
    index = pd.date_range("2024-03-28", periods=len(week), freq="15min", tz="Europe/Berlin")
    week = week.set_axis(index)
    frame = housing.estimate(week, from_="2024-04-01", window="1d")
    assert frame.index.equals(pd.date_range("2024-04-01", periods=3, tz=index.tz))
    assert frame["from"].tolist() == [95, 119, 143]
    across = housing.estimates(week, window="2d")
    assert across[1].to_dict()["dates"] == ["2024-03-30 00:00+01:00", "2024-04-01 01:00+02:00"]
    assert tinyeki.to_frame(across).index.tolist() == index[:385:192].tolist()


def test_the_commands_csv_is_the_frame(
    housing: Model, week: pd.DataFrame, command: Callable[[str], str]
) -> None:
    housing.save("housing.eki")
    week.to_csv("week.csv", index_label="time")
    command("estimate housing.eki week.csv --window 2d --csv -o table.csv")
    written = pd.read_csv("table.csv", index_col="start")
    frame = housing.estimate("week.csv", window="2d")
    assert written.columns.tolist() == frame.columns.tolist()
    assert pd.to_datetime(written.index).tolist() == frame.index.tolist()
    assert written.iloc[:, :-1].to_numpy().tolist() == frame.iloc[:, :-1].to_numpy().tolist()
