"""Estimates from each form of log, against the command's."""

import json
import pickle
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import tinyeki
from tinyeki import Model, Problem

Estimated = Callable[[str], list[dict[str, Any]]]


def test_a_file_gives_the_commands_json(
    model: Model, log: pd.DataFrame, estimated: Estimated
) -> None:
    model.save("slab.eki")
    log.rename(columns={"near": "Ch1"}).to_csv("log.csv", index=False)
    result = Model.open("slab.eki").estimate(
        Path("log.csv"), noise_sd=0.01, members=16, seed=np.int64(3), column={"near": "Ch1"}
    )
    flags = "--noise-sd 0.01 --members 16 --seed 3 --column near=Ch1"
    assert [result.to_dict()] == estimated(f"slab.eki log.csv {flags}")
    assert result.parameters["k"].mean == pytest.approx(4e-5, rel=0.01)
    assert "above-noise" in [warning.kind for warning in result.warnings]
    assert not any("--" in warning for warning in result.warnings)


def test_each_form_of_table_gives_the_files_bits(model: Model, log: pd.DataFrame) -> None:
    log.loc[5, "far"] = np.nan
    log.to_csv("log.csv", index=False)
    expected = model.estimate("log.csv")
    assert (expected.status, expected.readings) == ("converged", 2 * len(log) - 1)

    values, elapsed = log[["near", "far"]], pd.to_timedelta(log["time"], unit="s").rename(None)
    # The clocks go forward in the middle of this hour.
    zoned = pd.Timestamp("2024-03-31 01:30", tz="Europe/Berlin") + elapsed
    dated = pd.Timestamp("2024-03-01 23:30") + elapsed
    arrays = {str(name): column.to_numpy() for name, column in log.items()}
    forms: dict[str, Any] = {
        "frame": log,
        "arrays": arrays,
        "lists": log.to_dict("list"),
        "records": log.to_records(index=False),
        "masked": arrays | {"far": np.ma.masked_equal(np.nan_to_num(arrays["far"], nan=-9), -9)},
        "nullable": log.convert_dtypes(),
        "named index": log.set_index("time"),
        "row numbers": log.set_axis(range(500, 500 + 2 * len(log), 2)),
        "minutes": {"time [min]": log["time"] / 60, "near": log["near"], "far": log["far"]},
        "durations": values.set_index(elapsed),
        "dates": values.set_index(dated),
        "datetime64": arrays | {"time": dated.to_numpy()},
        "zoned dates": values.set_index(zoned),
    }
    for name, table in forms.items():
        assert model.estimate(table).parameters == expected.parameters, name
    numbered = model.estimate(log.to_numpy(), time_column=1, column={"near": 2, "far": 3})
    assert numbered.parameters == expected.parameters
    late = model.estimate(forms["zoned dates"].iloc[9:], start=zoned[0])
    assert late.parameters == model.estimate(log.iloc[9:]).parameters


def test_sensors_may_have_their_own_times(
    model: Model, log: pd.DataFrame, estimated: Estimated
) -> None:
    timed = log.set_index("time")
    series = {"near": timed["near"].iloc[::2], "far": timed["far"].iloc[1::3]}
    for name, own in series.items():
        own.to_csv(f"{name}.csv")
    model.save("slab.eki")
    [expected] = estimated("slab.eki near=near.csv far=far.csv")
    assert model.estimate({"near": "near.csv", "far": "far.csv"}).to_dict() == expected
    assert model.estimate(series).to_dict()["parameters"] == expected["parameters"]


def test_threads_and_pickles_keep_their_own_results(model: Model, log: pd.DataFrame) -> None:
    logs = [log.iloc[first:] for first in range(8)]
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(pickle.loads(pickle.dumps(model)).estimate, logs))
    results = pickle.loads(pickle.dumps(results))
    frame = tinyeki.to_frame(model.estimates([*logs]))
    assert frame["readings"].tolist() == [2 * len(each) for each in logs]
    assert frame["k_upper"].tolist() == [result.parameters["k"].upper for result in results]


def test_a_notebook_shows_the_report(model: Model, log: pd.DataFrame) -> None:
    shown = model.estimate(log)._repr_html_()
    assert shown.startswith("<iframe") and "<svg" in shown and "tinyeki-" not in shown

    log.to_csv("<b>.csv", index=False)
    result = model.estimate("<b>.csv")
    log.iloc[3:].to_csv("<b>.csv", index=False)
    shown = result._repr_html_()
    assert "has changed" in shown and "<b>" not in shown


def test_readings_are_the_commands(
    problem: Problem, model: Model, project: Path, command: Callable[[str], str]
) -> None:
    at, words = {"k": 4e-5, "peak": 50}, "--at k=4e-5,peak=50 --times 60,600 -o out.csv"
    model.save("slab.eki")
    for found, file in [
        (problem.solve(at, times=np.array([60, 600])), f"solve {project}/tests/data/slab.toml"),
        (model.predict(at, times=[60, 600]), "predict slab.eki"),
    ]:
        command(f"{file} {words}")
        assert np.array_equal(found, np.loadtxt("out.csv", delimiter=",", skiprows=1))
        assert found["near"][1] == pytest.approx(50 * np.exp(-4e-5 * np.pi**2 * 600), rel=0.01)
    model.export(c="generated")
    assert len(list(Path("generated").iterdir())) == 2


def test_plans_comparisons_and_fits_are_the_commands(
    problem: Problem, model: Model, log: pd.DataFrame, command: Callable[[str], str]
) -> None:
    text = problem.text.replace("[0.2]", "[0.3]") + '[derived]\nlife = { value = "1 / k" }'
    other = Problem.parse(text).train(solves=128, tolerance=3e-3)
    model.save("right.eki")
    other.save("wrong.eki")
    log.to_csv("log.csv", index=False)

    plan = model.plan({"k": 4e-5, "peak": 50}, times=[600, 1200, 3600], noise_sd=0.05)
    words = "--at k=4e-5,peak=50 --times 600,1200,3600 --noise-sd 0.05 --json"
    assert (
        plan.parameters["k"].sd
        == json.loads(command(f"plan right.eki {words}"))["parameters"][0]["sd"]
    )

    ranking = tinyeki.compare(
        {"wrong": other, "right": model}, log.rename(columns={"time": "s"}), time_column="s"
    )
    lines = command("compare wrong.eki right.eki --readings log.csv --json").splitlines()
    assert ranking["model"].tolist() == ["right", "wrong"]
    assert ranking["probability"].tolist() == [json.loads(it)["probability"] for it in lines]

    result = other.estimate("log.csv", fitted="ours.csv")
    command("estimate wrong.eki log.csv --fitted theirs.csv")
    assert Path("ours.csv").read_text() == Path("theirs.csv").read_text()
    assert result.derived["life"].best == pytest.approx(1 / result.parameters["k"].best)
    assert "life_upper" in tinyeki.to_frame([result])
    with pytest.raises(tinyeki.Error):
        model.decode("01 02")
