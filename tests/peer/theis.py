"""The benchmark's other peer on the host: SciPy's `least_squares` on Theis's formula.

Usage: theis.py FILE...

Each file has a time and the heads in the three wells of the built-in `pumping-test`. Standard output
gets the CPU time of reading and fitting them all, and each file's `k` and `Ss` with their sd.
"""

import json
import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import exp1

Array = NDArray[np.float64]

RATE = 6605.754
THICKNESS = 15.24
DISTANCES = np.array([30.48, 60.96, 121.92])
# The middle of the problem's priors.
START = 0.5 * np.log([50 * 1000, 3e-4 * 3e-2])


def read(file: str) -> Array:
    """A row for each time."""
    return np.loadtxt(file, delimiter=",", skiprows=1)


def fit(table: Array) -> dict[str, list[float]]:
    """The least-squares parameters from a file's rows."""
    times, heads = table[:, :1], table[:, 1:]

    def residuals(logarithms: Array) -> Array:
        k, storage = np.exp(logarithms)
        well_function = exp1(DISTANCES**2 * storage / (4 * k * times))
        differences: Array = -RATE / (4 * np.pi * k * THICKNESS) * well_function - heads
        return differences.ravel()

    found = least_squares(residuals, START, method="lm")
    slopes = np.asarray(found.jac, np.float64)
    covariance = np.linalg.inv(slopes.T @ slopes) * 2 * found.cost / (heads.size - 2)
    means = np.exp(found.x)
    return {"means": means.tolist(), "sds": (means * np.sqrt(np.diag(covariance))).tolist()}


def main(files: list[str]) -> None:
    """Fits each file."""
    # The first fit pays for late imports, which belong to Python's start.
    fit(read(files[0]))
    start = time.process_time()
    fits = [fit(read(file)) for file in files]
    print(json.dumps({"cpu_seconds": time.process_time() - start, "fits": fits}))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1:])
