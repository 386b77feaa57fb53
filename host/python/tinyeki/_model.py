"""Trained models."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _command, _native, _tables
from ._errors import Error
from ._estimator import Estimator

if TYPE_CHECKING:
    import pandas as pd


class Model(Estimator):
    """A trained model: the same bytes that a microcontroller holds."""

    def __init__(self, data: bytes) -> None:
        """Check the bytes of a model file. `bytes(model)` gives them back."""
        if not isinstance(data, bytes | bytearray | memoryview):
            raise Error("`Model` takes bytes\nhelp: `Model.open` takes a path", "model")
        self._file = _command.File("model.eki", bytes(data))
        self._json, self._text = _native.describe_model(self._file.data)
        facts = self.to_dict()
        self.name: str = facts["name"]
        self.parameters: list[str] = [each["name"] for each in facts["parameters"]]
        self.sensors: list[str] = facts["sensors"]
        self.validation_error: float = facts["validation_error"]
        """The model's relative error against the solver."""

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Model:
        """Read and check a model file."""
        return cls(_native.open_model(path))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file, whole or not at all."""
        _native.save(path, bytes(self))

    def predict(self, at: Mapping[str, float] | None = None, **options: object) -> pd.DataFrame:
        """Compute the readings at these parameters, with the options of `tinyeki predict`."""
        run = self._readings("predict", {"at": at, **options})
        run.warn()
        return _tables.read_frame(run.text)

    def export(self, **options: object) -> None:
        """Write the model as source code: `c=FOLDER` or `rust=FILE`."""
        _command.run("export", [[self._file]], _command.flags(options)).warn()

    def flash(self, device: str, **options: object) -> None:
        """Send the model to a running board, such as "/dev/ttyACM0"."""
        _command.run("flash", [[self._file]], _command.flags({"device": device, **options})).warn()

    def to_dict(self) -> dict[str, Any]:
        """Return what `tinyeki inspect --json` writes."""
        facts: dict[str, Any] = json.loads(self._json)
        return facts

    def __bytes__(self) -> bytes:
        return self._file.data

    def __repr__(self) -> str:
        return self._text.rstrip()
