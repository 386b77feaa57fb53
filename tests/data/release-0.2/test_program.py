"""A program for release 0.2. It uses each public name, and each keyword in the forms that worked."""

import datetime
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tinyeki

DATA = Path(__file__).parents[1]
TRUTH = {"k": 200, "h": 10}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def rod():
    return tinyeki.Model.open(DATA / "v1/rod.eki")


def test_a_result(rod):
    rod.predict(TRUTH, noise=0.01).to_csv("log.csv", index=False)
    result = pickle.loads(pickle.dumps(rod.estimate(Path("log.csv"), noise_sd=0.01)))
    k = result.parameters["k"]
    assert isinstance(result, tinyeki.Estimate) and isinstance(k, tinyeki.Parameter)
    assert k.lower < k.mean < k.upper and k.sd > 0 and k.name == "k" and k.unit
    assert tinyeki.Parameter("k", "m", 1.0, 0.1, 0.8, 1.2).upper == 1.2
    assert result.status == "poor-fit" and result.noise_sd < result.rms_residual
    assert (result.from_, result.to, result.rejected) == (None, None, 0)
    assert result.readings > 0 and result.widening >= 1 and result.correlation[0][0] == 1
    [warning] = [it for it in result.warnings if it.kind == "above-noise"]
    assert isinstance(warning, tinyeki.Remark) and "`noise_sd`" in warning
    assert any("--noise-sd" in it for it in result.to_dict()["warnings"])
    assert "<svg" in result.report() and "poor-fit" in repr(result)
    columns = {"status", "k", "k_sd", "k_lower", "k_upper", "file", "readings", "warnings"}
    assert columns <= set(tinyeki.to_frame([result]).columns)


def test_the_keywords_of_estimate(rod):
    log = rod.predict(TRUTH, noise=0.001, seed=1)
    first = rod.sensors[0]
    expected = rod.estimate(log, members=16, seed=3, max_evaluations=5000, method="default")
    dates = pd.Timestamp("2024-02-01") + pd.to_timedelta(log["time"], unit="s")
    odd = log.rename(columns={first: "Ch 1"}).assign(kind=1, time=dates.dt.strftime("%d/%m/%Y %T"))
    odd = pd.concat([odd, odd.assign(kind=2)]).rename(columns={"time": "stamp"})
    odd.to_csv("odd.csv", index=False, sep=";", decimal=",")
    shared = {"time_column": "stamp", "date_order": "dmy", "decimal_mark": "comma"}
    for options in [
        {"column": {first: "Ch 1"}, "where": {"kind": 1}, "missing": [85, "ovf"], "members": 16},
        {"column": f"{first}=Ch 1", "where": ["kind=1"], "missing": "85,ovf", "members": "16"},
    ]:
        start = datetime.datetime(2024, 2, 1)
        found = rod.estimate("odd.csv", start=start, seed=np.int64(3), **shared, **options)
        assert found.parameters == expected.parameters

    minutes = log.assign(time=log["time"] / 60)
    part = rod.estimate(minutes, time_unit="min", **{"from": "4min"}, to=np.timedelta64(20, "m"))
    assert (part.from_, part.to) == (240, 1200)
    windows = rod.estimate(log, from_=0, window=datetime.timedelta(minutes=20), every="10min")
    assert windows["from"].tolist() == [0, 600, 1200]
    assert len(rod.estimate(pd.concat([log, log]), each_run=True)) == 2
    assert rod.estimate([log, log], together=True).readings == 2 * expected.readings
    noted = rod.estimates([log.assign(volts=3.3), log], report="page.html", noise_sd=None)
    assert [it.to_dict()["file"] for it in noted] == ["log 1", "log 2"]
    assert noted[0].notes[0].startswith("log 1: ") and Path("page.html").exists()
    with pytest.raises(tinyeki.Error, match="did you mean `noise_sd`") as raised:
        rod.estimate(log, noise=1)
    assert raised.value.kind == "option"


def test_a_model(rod):
    assert rod.name == "rod" and rod.parameters[:2] == ["k", "h"] and rod.validation_error < 0.01
    assert rod.to_dict()["bytes"] == len(bytes(rod)) and "flash" in repr(rod)
    tinyeki.Model(bytes(rod)).save("copy.eki")
    assert Path("copy.eki").read_bytes() == bytes(pickle.loads(pickle.dumps(rod)))
    rod.export(c="generated", rust=Path("model.rs"))
    assert Path("model.rs").exists() and len(list(Path("generated").iterdir())) == 2
    assert rod.predict("k=200,h=10", times="60,600").equals(rod.predict(TRUTH, times=[60, 600]))
    with pytest.raises(tinyeki.Error) as raised:
        rod.flash("qemu:microbit", firmware="absent.elf")
    assert raised.value.kind == "device"


def test_a_problem():
    slab = pickle.loads(pickle.dumps(tinyeki.Problem.open(DATA / "slab.toml")))
    assert (slab.name, slab.parameters, slab.sensors) == ("slab", ["k", "peak"], ["near", "far"])
    assert tinyeki.Problem.parse(tinyeki.Problem.built_in("rod").text).name == "rod"
    log = slab.solve({"k": 4e-5, "peak": 50}, noise=0.001)
    random = np.random.default_rng(0)
    points = {"k": 10 ** random.uniform(-5, -4, 128), "peak": random.uniform(20, 80, 128)}
    snapshots = slab.solve(points=points)
    assert list(snapshots.columns) == ["k", "peak", "time", "near", "far"]
    quick = {"tolerance": 0.01, "seed": 1, "progress": False}
    for model in [
        slab.train(solves=64, flash="16KiB", kernel="multiquadric", field=True, **quick),
        slab.train(snapshots=[snapshots], flash=16384, method="default", **quick),
        slab,
    ]:
        assert model.estimate(log).parameters["k"].mean == pytest.approx(4e-5, rel=0.1)
    with pytest.raises(tinyeki.Error, match="belong to the paper's method"):
        slab.train(shapes="constant", shape=1.0, modes=2, time_modes=2)
    assert issubclass(tinyeki.Warning, UserWarning) and tinyeki.__version__
