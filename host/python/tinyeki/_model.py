"""Trained models."""

from __future__ import annotations

import json
from typing import Any

from . import _native, _progress
from ._errors import Error
from ._estimator import Estimator
from ._keywords import File, checked, given


class Model(Estimator):
    """A trained model: the same bytes that a microcontroller holds."""

    _handle: _native.Model

    def __init__(self, data: bytes) -> None:
        """Check the bytes of a model file. `bytes(model)` gives them back."""
        if not isinstance(data, bytes | bytearray | memoryview):
            raise Error("`Model` takes bytes\nhelp: `Model.open` takes a path", "model")
        self._handle = _native.Model(bytes(data))
        self._json, self._text = self._handle.facts()
        facts = self.to_dict()
        self.name: str = facts["name"]
        self.parameters: list[str] = [each["name"] for each in facts["parameters"]]
        self.sensors: list[str] = facts["sensors"]
        self.constants: list[str] = [each["name"] for each in facts["constants"]]
        """The constants that have an `sd` or a `range`."""
        self.validation_error: float = facts["validation_error"]
        """The model's relative error against the solver."""

    @classmethod
    def open(cls, path: File) -> Model:
        """Read and check a model file."""
        return cls(_native.Model.open(path).data())

    def save(self, path: File) -> None:
        """Write the model file, whole or not at all."""
        self._handle.save(path)

    predict = Estimator._readings

    @checked
    def export(
        self, *, c: File | None = None, rust: File | None = None, decoder: File | None = None
    ) -> None:
        """Write the model as source code, with the exact buffer sizes.

        Args:
            c: The folder for a C header and source file.
            rust: The file for a Rust module.
            decoder: The file for a JavaScript decoder of the model's radio messages.
        """
        self._handle.export(given(locals()))

    @checked
    def flash(self, device: str, *, firmware: File | None = None) -> None:
        """Send the model to a running board, which keeps its old one until the new one is whole.

        Args:
            device: The board, such as "/dev/ttyACM0".
            firmware: The ELF file that an emulated board runs.
        """
        options = given(locals())
        with _progress.shown(False) as show:
            self._handle.flash(options, show)

    def decode(self, message: bytes | str) -> dict[str, Any]:
        """Read a node's radio message, as bytes or in hexadecimal, as `tinyeki decode --json` does."""
        try:
            data = bytes.fromhex(message) if isinstance(message, str) else bytes(message)
        except ValueError as cause:
            raise Error(f"the message is not in hexadecimal: {cause}", "readings") from None
        found: dict[str, Any] = json.loads(self._handle.decode(data))
        return found

    def to_dict(self) -> dict[str, Any]:
        """Return what `tinyeki inspect --json` writes."""
        facts: dict[str, Any] = json.loads(self._json)
        return facts

    def __bytes__(self) -> bytes:
        return self._handle.data()

    def __repr__(self) -> str:
        return self._text.rstrip()
