"""A stand-in for another solver: a tracer carried through a soil column.

    dc/dt = D d2c/dx2 - v dc/dx,    D = dispersivity * v,    c = 1 at x = 0 from t = 0

It reads a points file and writes a snapshots file, from Ogata and Banks's closed form.

Usage: python3 column.py TIMES_FILE < POINTS_FILE > SNAPSHOTS_FILE
"""

import csv
import math
import sys
from pathlib import Path

# The sensors of column.toml, and their distances from the inlet in cm.
DEPTHS = {"upper": 10.0, "lower": 30.0}


def concentration(velocity: float, dispersivity: float, depth: float, time: float) -> float:
    """Return the concentration as a share of the inlet's."""
    front = velocity * time
    width = 2 * math.sqrt(dispersivity * front)
    carried = math.erfc((depth - front) / width)
    mirrored = math.exp(depth / dispersivity) * math.erfc((depth + front) / width)
    return (carried + mirrored) / 2


def main(times_file: Path) -> None:
    """Write one row for each point and time."""
    times = [float(row["time"]) for row in csv.DictReader(times_file.read_text().splitlines())]
    snapshots = csv.writer(sys.stdout)
    snapshots.writerow(["velocity", "dispersivity", "time", *DEPTHS])
    for point in csv.DictReader(sys.stdin):
        velocity, dispersivity = float(point["velocity"]), float(point["dispersivity"])
        for time in times:
            readings = [concentration(velocity, dispersivity, at, time) for at in DEPTHS.values()]
            snapshots.writerow([velocity, dispersivity, time, *readings])


if __name__ == "__main__":
    match sys.argv:
        case [_, path]:
            main(Path(path))
        case _:
            sys.exit(__doc__)
