"""The Python package against `theis.py`, in one process and on the same arrays.

Usage: arrays.py MODEL FILE...

Standard output gets each side's least CPU time of three runs, taken by turns.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import tinyeki

import theis


def timed(work: Callable[[], list[float]]) -> tuple[float, list[float]]:
    """The CPU time of the work, and each log's `k`."""
    start = time.process_time()
    found = work()
    return time.process_time() - start, found


def main(path: str, files: list[str]) -> None:
    """Fits each file's arrays in both ways."""
    model = tinyeki.Model.open(path)
    tables = [theis.read(file) for file in files]
    logs = [dict(zip(["time", *model.sensors], table.T, strict=True)) for table in tables]
    ours, theirs = [], []
    for _ in range(3):
        ours.append(timed(lambda: [model.estimate(log).parameters["k"].mean for log in logs]))
        theirs.append(timed(lambda: [theis.fit(table)["means"][0] for table in tables]))
    np.testing.assert_allclose(ours[0][1], theirs[0][1], rtol=0.005)
    print(json.dumps({"our_seconds": min(ours)[0], "peer_seconds": min(theirs)[0]}))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
