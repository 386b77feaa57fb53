"""A cooling slab whose readings have a closed form, and the command that cargo built."""

import json
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import tinyeki

PROJECT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def project() -> Path:
    return PROJECT


@pytest.fixture(scope="session")
def command() -> Callable[[str], str]:
    """Run the command with these words, and return its standard output."""

    def run(words: str) -> str:
        arguments = [os.environ["TINYEKI_COMMAND"], *words.split()]
        done = subprocess.run(arguments, capture_output=True, text=True, check=False)
        assert done.returncode < 2, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def estimated(command: Callable[[str], str]) -> Callable[[str], list[dict[str, Any]]]:
    """Return the JSON of `tinyeki estimate` with these words."""
    return lambda words: [json.loads(it) for it in command(f"estimate {words} --json").splitlines()]


@pytest.fixture(scope="session")
def problem() -> tinyeki.Problem:
    return tinyeki.Problem.open(PROJECT / "tests/data/slab.toml")


@pytest.fixture(scope="session")
def model(problem: tinyeki.Problem) -> tinyeki.Model:
    return problem.train(solves=256)


@pytest.fixture
def log() -> pd.DataFrame:
    """An hour's readings for k = 4e-5, peak = 50 and an offset of 6, with noise."""
    time = np.arange(0.0, 3601.0, 60.0)
    middle = 50 * np.exp(-4e-5 * np.pi**2 * time)
    near, far = np.random.default_rng(1).normal(0, 0.05, (2, time.size))
    return pd.DataFrame(
        {"time": time, "near": middle + near, "far": middle * np.sin(0.2 * np.pi) + 6 + far}
    )
