"""Bad input raises `tinyeki.Error`, with a kind, and with keywords in the place of flags."""

import pickle
import tempfile
from collections.abc import Callable
from typing import Any

import pandas as pd
import pytest

from tinyeki import Error, Model, Problem


def refuses(call: Callable[[], object], kind: str, words: str) -> None:
    with pytest.raises(Error) as raised:
        call()
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.kind, words in str(error)) == (kind, True), str(error)
    assert " --" not in str(error).replace(" -->", "") and tempfile.gettempdir() not in str(error)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"noise_sd": -1}, "`noise_sd`"),
        ({"noise": 0.1}, "did you mean `noise_sd`?"),
        ({"members": "many"}, "invalid value 'many' for `members`: "),
        ({"members": True}, "`members`"),
        ({"method": "best"}, "default, paper"),
        ({"column": {"nar": 2}}, "no sensor `nar`"),
        ({"firmware": "board.elf"}, "`device`"),
        ({"output": "result.json"}, "no option `output`"),
    ],
)
def test_a_bad_option_is_named(
    model: Model, log: pd.DataFrame, options: dict[str, Any], words: str
) -> None:
    refuses(lambda: model.estimate(log, **options), "option", words)


@pytest.mark.parametrize(
    ("log", "words"),
    [
        ("absent.csv", "absent.csv: cannot read"),
        ({"time": [1, 2], "near": [1]}, "`time` has 2 values, but `near` has 1"),
        ({"time": [1, 2], "near": [1, float("inf")]}, "line 3"),
        ({"time": [1, 2], "near": [[1, 2], [3, 4]]}, "line 2"),
        ({"time": [1, 2], "near": 4}, "`near` is not an array"),
        ({"time": [1, 2], "other": [1, 2]}, "`near`"),
        ({"time": [], "near": []}, "log"),
        (7, "this int"),
    ],
)
def test_a_bad_log_is_explained(model: Model, log: Any, words: str) -> None:  # noqa: ANN401
    refuses(lambda: model.estimate(log), "readings", words)


def test_each_stage_has_its_kind(problem: Problem, model: Model, log: pd.DataFrame) -> None:
    refuses(lambda: Problem.open("absent.toml"), "problem", "absent.toml")
    refuses(lambda: Problem.parse("[parameter]"), "problem", "parameters")
    refuses(lambda: Problem.built_in("rdo"), "problem", "rod")
    refuses(lambda: problem.train(solves=64, flash=200), "training", "`flash`")
    refuses(lambda: Model(bytes(model)[:-1]), "model", "help")
    refuses(lambda: model.predict({"k": 1, "peak": 50}), "model", "outside")
    refuses(lambda: model.save("absent/slab.eki"), "output", "folder")
    refuses(lambda: model.estimate(log, device="qemu", firmware="absent.elf"), "device", "absent")
    refuses(lambda: model.estimate([log, log]), "option", "`together=True`")
