"""A small model that a solver corrects, and a model for one site."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import numpy.typing as npt
import pandas as pd
import pytest

import tinyeki
from tinyeki import Model, Problem

Array = npt.NDArray[np.float64]

DECAYS = """
[parameters]
fast = { log-uniform = [0.5, 5] }
slow = { log-uniform = [0.02, 0.2] }
share = { uniform = [0.2, 0.8] }
[sensors]
level = {}
[time]
range = [0, 30]
"""
TRUTH = {"fast": 1.7, "slow": 0.06, "share": 0.35}


def decays(at: dict[str, float], times: Array) -> Array:
    fast, slow = np.exp(-at["fast"] * times), np.exp(-at["slow"] * times)
    return np.column_stack([at["share"] * fast + (1 - at["share"]) * slow])


def test_100_solves_and_a_few_more_do_as_well_as_4096() -> None:
    problem, times = Problem.parse(DECAYS), np.linspace(0, 30, 151)
    noise = np.random.default_rng(1).normal(0, 1e-4, len(times))
    log = {"time": times, "level": decays(TRUTH, times)[:, 0] + noise}
    small = problem.train(decays, solves=100, tolerance=2e-2)
    rough, large = small.estimate(log), problem.train(decays, solves=4096).estimate(log)
    with ThreadPoolExecutor(2) as threads:
        refined = small.estimate(log, refine=decays, executor=threads)
    assert refined.status == "converged"
    assert refined.solves is not None
    assert refined.solves <= 30
    for name, truth in TRUTH.items():
        found = refined.parameters[name]
        assert abs(found.mean - truth) < 4 * found.sd
        assert found.sd < min(1.1 * large.parameters[name].sd, rough.parameters[name].sd / 3)
    assert "<html" in refined.report()


def test_a_problem_refines_and_a_function_may_raise(
    model: Model, problem: Problem, log: pd.DataFrame
) -> None:
    def broken(parameters: dict[str, float], times: Array) -> Array:
        raise ZeroDivisionError(sorted(parameters))

    assert model.estimate(log, refine=problem).solves
    with pytest.raises(ZeroDivisionError, match=r"\['k', 'peak'\]"):
        model.estimate(log, refine=broken)
    with ThreadPoolExecutor(1) as threads, pytest.raises(tinyeki.Error, match="needs a function"):
        model.estimate(log, refine=problem, executor=threads)


def test_a_model_for_one_site(model: Model, problem: Problem, log: pd.DataFrame) -> None:
    site = problem.train(around=model.estimate(log), margin=0.1, solves=128)
    assert site.estimate(log).parameters["k"].mean == pytest.approx(4e-5, rel=0.02)
    with pytest.raises(tinyeki.Error, match="outside the model's prior"):
        site.predict({"k": 9e-5, "peak": 50})
