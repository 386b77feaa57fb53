"""A made-up log of a soil probe, so that the right answer is known.

Four thermometers at depths of 5, 10, 20 and 30 cm are read every half hour for sixty days. The
soil's diffusivity is 5e-7 m2/s while it is dry. Rain on day 20 raises that to 9e-7, and it then
falls back as the soil dries. The layer is solved by explicit finite differences.

The log has the faults of a real one: noise of 0.03 K, two offsets, a thermometer that reads -127
for two hours, and a day with a flat battery.

Usage: python3 probe.py > LOG_FILE
"""

import math
import random
from datetime import UTC, datetime, timedelta

DAY = 86400
ROW = 1800
SUBSTEPS = 60
CELL = 0.01
START = datetime(2025, 5, 1, tzinfo=UTC)


def diffusivity(day: float) -> float:
    """Return the true value on a day, in m2/s."""
    return 5e-7 + (4e-7 * math.exp((20 - day) / 15) if day >= 20 else 0)


def advance(soil: list[float], top: float, bottom: float, day: float) -> list[float]:
    """Return the profile one row later, as its ends move to these temperatures."""
    spread = diffusivity(day) * ROW / SUBSTEPS / CELL**2
    top_rise, bottom_rise = (top - soil[0]) / SUBSTEPS, (bottom - soil[-1]) / SUBSTEPS
    for _ in range(SUBSTEPS):
        nodes = zip(soil, soil[1:], soil[2:], strict=False)
        inside = [here + spread * (above - 2 * here + below) for above, here, below in nodes]
        soil = [soil[0] + top_rise, *inside, soil[-1] + bottom_rise]
    return soil


def main() -> None:
    """Write the log. The weather has run for five days when it begins."""
    generator = random.Random(1)
    soil, front = [13.0] * 26, 0.0
    print("time,T5,T10,T20,T30")
    for time in range(-5 * DAY, 60 * DAY, ROW):
        day = time / DAY
        front = 0.99 * front + generator.gauss(0, 0.2)
        top = 14 + 0.08 * day + front - 4 * math.cos(math.tau * (day - 0.15))
        bottom = 12 + 0.06 * day - 0.4 * math.cos(math.tau * (day - 0.5))
        soil = advance(soil, top, bottom, day)
        exact = [top, soil[5] + 0.2, soil[15] - 0.1, bottom]
        readings = [value + generator.gauss(0, 0.03) for value in exact]
        if 11.5 <= day < 11.58:
            readings[3] = -127
        if day >= 0 and not 43 <= day < 44:
            stamp = START + timedelta(seconds=time)
            print(f"{stamp:%Y-%m-%d %H:%M}", *(f"{value:.2f}" for value in readings), sep=",")


if __name__ == "__main__":
    main()
