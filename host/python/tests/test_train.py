"""Training on the built-in solver, on a function, and on a cluster."""

import signal
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import numpy.typing as npt
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import tinyeki
from tinyeki import Model, Problem

Array = npt.NDArray[np.float64]
Forward = Callable[[dict[str, float], Array], Array]


def slab(fails_at: dict[str, float] | None = None) -> Forward:
    """The closed form. It is a closure, so that it travels to a worker by value."""

    def forward(parameters: dict[str, float], times: Array) -> Array:
        if parameters == fails_at:
            raise ZeroDivisionError("the mesh folded")
        middle = parameters["peak"] * np.exp(-parameters["k"] * np.pi**2 * times)
        return np.column_stack([middle, middle * np.sin(0.2 * np.pi)])

    return forward


def test_the_model_has_the_commands_bytes(
    model: Model, project: Path, command: Callable[[str], str]
) -> None:
    command(f"train {project}/tests/data/slab.toml --solves 256 -o slab.eki")
    assert bytes(model) == Path("slab.eki").read_bytes()


def test_a_dask_cluster_solves_and_one_solve_raises(problem: Problem, log: pd.DataFrame) -> None:
    points: list[dict[str, float]] = []

    def recorded(parameters: dict[str, float], times: Array) -> Array:
        points.append(parameters)
        return slab(points[2] if len(points) > 2 else None)(parameters, times)

    dropped = "dropped 1 of 128 solves that raised.*the mesh folded"
    with pytest.warns(tinyeki.Warning, match=dropped):
        here = problem.train(forward=recorded, solves=128, tolerance=3e-3)
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster,
        Client(cluster) as client,
        client.get_executor() as executor,
        pytest.warns(tinyeki.Warning, match=dropped),
    ):
        there = problem.train(slab(points[2]), executor=executor, solves=128, tolerance=3e-3)
    assert bytes(there) == bytes(here)
    assert there.estimate(log).parameters["k"].mean == pytest.approx(4e-5, rel=0.02)


def test_a_hopeless_function_ends_training_early(problem: Problem) -> None:
    calls: list[object] = []

    def broken(parameters: dict[str, float], times: Array) -> Array:
        calls.append(parameters)
        raise KeyError("kk")

    with pytest.raises(tinyeki.Error, match="no option `flush`"):
        problem.train(broken, flush="8KiB")  # type: ignore[call-arg]
    assert not calls
    with pytest.raises(tinyeki.Error, match="KeyError") as raised:
        problem.train(broken)
    assert isinstance(raised.value.__cause__, KeyError) and len(calls) == 16
    with ThreadPoolExecutor(2) as threads, pytest.raises(tinyeki.Error, match=r"shape \(2, "):
        problem.train(lambda at, times: slab()(at, times).T, executor=threads, solves=64)


def test_progress_is_shown(problem: Problem, capfd: pytest.CaptureFixture[str]) -> None:
    stages: set[str] = set()
    problem.train(solves=64, tolerance=0.05, progress=lambda stage, *_: stages.add(stage))
    assert {"solving", "fitting"} <= stages
    assert capfd.readouterr() == ("", "")
    problem.train(solves=64, tolerance=0.05, progress=True)
    assert "\rsolving" in capfd.readouterr().err


# Another thread speaks while training runs. After Ctrl-C, no thread of the work is left.
INTERRUPTED = """
import os, signal, threading, time, tinyeki
signal.signal(signal.SIGINT, signal.default_int_handler)
begun = threading.Event()
threading.Thread(target=lambda: begun.wait() and print("running", flush=True)).start()
try:
    tinyeki.Problem.built_in("diffusivity").train(solves=65536, progress=lambda *_: begun.set())
except KeyboardInterrupt:
    # The solves that are left would take minutes.
    for _ in range(3000):
        if len(os.listdir("/proc/self/task")) == 1:
            print("stopped")
            break
        time.sleep(0.01)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it counts the threads in /proc")
def test_ctrl_c_stops_the_work() -> None:
    arguments = [sys.executable, "-c", INTERRUPTED]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout and child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == "stopped\n"
