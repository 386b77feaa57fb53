"""The benchmark's peer: ES-MDA on a thin-plate surrogate, as a Python user would write it.

Usage: esmda.py JOB RESULTS

JOB is the JSON file that tests/src/bin/benchmark/race.rs writes. RESULTS gets one JSON line for
each readings file. Standard output gets the CPU time of the estimates alone, and the surrogate's
readings at the job's `predict_at`.
"""

import json
import sys
import time
from pathlib import Path
from typing import Literal, TypedDict

import numpy as np
from iterative_ensemble_smoother import ESMDA
from numpy.typing import NDArray
from scipy.interpolate import RBFInterpolator
from scipy.special import ndtr

STEPS = 5

Array = NDArray[np.float64]


class Parameter(TypedDict):
    """An unknown: `location + scale * x`, with x uniform on [0, 1] or standard normal."""

    name: str
    prior: Literal["uniform", "normal"]
    location: float
    scale: float


class Job(TypedDict):
    """The solves to fit, and the files to estimate from."""

    parameters: list[Parameter]
    points: list[list[float]]
    readings: list[list[float]]
    members: int
    noise_sd: float
    files: list[str]
    predict_at: list[list[float]]


def read(file: str) -> Array:
    """A file's readings, row after row."""
    return np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2)[:, 1:].ravel()


class Smoother:
    """A surrogate that is fitted once, for any number of estimates."""

    def __init__(self, job: Job) -> None:
        parameters = job["parameters"]
        self.names = [parameter["name"] for parameter in parameters]
        self.is_uniform = np.array([parameter["prior"] == "uniform" for parameter in parameters])
        self.location = np.array([parameter["location"] for parameter in parameters])
        self.scale = np.array([parameter["scale"] for parameter in parameters])
        self.members = job["members"]
        self.variances = np.full(len(job["readings"][0]), job["noise_sd"] ** 2)
        self.surrogate = RBFInterpolator(
            np.array(job["points"]), np.array(job["readings"]), kernel="thin_plate_spline"
        )
        self.random = np.random.default_rng(0)

    def points(self, normals: Array) -> Array:
        """A row of parameters for each column of standard normals, so that bounds always hold."""
        shares = np.where(self.is_uniform, ndtr(normals.T), normals.T)
        points: Array = self.location + self.scale * shares
        return points

    def estimate(self, file: str) -> str:
        """The posterior from a readings file, as one line of JSON."""
        readings = read(file)
        smoother = ESMDA(self.variances, readings, alpha=STEPS, seed=self.random)
        normals = self.random.standard_normal((len(self.names), self.members))
        for _ in range(STEPS):
            smoother.prepare_assimilation(Y=self.surrogate(self.points(normals)).T, overwrite=True)
            normals = np.asarray(smoother.assimilate_batch(X=normals, overwrite=True), np.float64)

        points = self.points(normals)
        means, sds = points.mean(axis=0), points.std(axis=0, ddof=1)
        lowers, uppers = np.quantile(points, [0.025, 0.975], axis=0)
        columns = zip(self.names, means, sds, lowers, uppers, strict=True)
        keys = ("name", "mean", "sd", "lower", "upper")
        parameters = [dict(zip(keys, column, strict=True)) for column in columns]
        return json.dumps({"file": file, "parameters": parameters})


def main(job_path: Path, results_path: Path) -> None:
    """Runs a job."""
    job: Job = json.loads(job_path.read_text())
    smoother = Smoother(job)
    # The first estimate pays for late imports, which belong to Python's start.
    smoother.estimate(job["files"][0])

    start = time.process_time()
    with results_path.open("w") as results:
        for file in job["files"]:
            print(smoother.estimate(file), file=results)
    cpu_seconds = time.process_time() - start

    # From arrays, it would be spared the reading of the files.
    start = time.process_time()
    for file in job["files"]:
        read(file)
    arrays_seconds = cpu_seconds - (time.process_time() - start)

    predictions = smoother.surrogate(np.array(job["predict_at"])).tolist()
    print(
        json.dumps(
            {
                "cpu_seconds": cpu_seconds,
                "arrays_seconds": arrays_seconds,
                "predictions": predictions,
            }
        )
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
