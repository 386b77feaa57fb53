"""What the package raises, and what it warns with."""

import warnings


class Error(Exception):
    """Bad input, or a failed solver or board.

    `kind` is `option`, `problem`, `solver`, `training`, `model`, `readings`, `device`, `output`
    or `other`.
    """

    __module__ = "tinyeki"

    def __init__(self, message: str, kind: str = "other") -> None:
        super().__init__(message)
        self.kind = kind


class Warning(UserWarning):
    """A warning from solving or training. Those on an estimate are in its `warnings`."""

    __module__ = "tinyeki"


def warn(sentences: list[str], depth: int = 1) -> None:
    """Warn as from the user's call, which is `depth` functions and their check of keywords away."""
    for sentence in sentences:
        warnings.warn(sentence, Warning, stacklevel=depth + 3)
