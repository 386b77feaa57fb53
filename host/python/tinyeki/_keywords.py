"""Keyword arguments: their types, their check, and their values as the native half takes them."""

from __future__ import annotations

import datetime
import functools
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar, cast

from ._errors import Error

if TYPE_CHECKING:
    import numpy as np

File: TypeAlias = "str | os.PathLike[str]"
Whole: TypeAlias = "int | np.integer[Any]"
Number: TypeAlias = "float | np.floating[Any] | np.integer[Any]"
Duration: TypeAlias = "str | Number | datetime.timedelta | np.timedelta64"
Time: TypeAlias = "Duration | datetime.date | datetime.time | np.datetime64"
Method: TypeAlias = Literal["default", "paper"]
DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]
DecimalMark: TypeAlias = Literal["point", "comma"]
# The values of each option that is given: texts, pairs of texts, or logs.
Given: TypeAlias = dict[str, list[Any]]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def checked(function: _Function) -> _Function:
    """Make an unknown keyword a `tinyeki.Error`, and let `from` stand for `from_`."""
    known = frozenset(inspect.signature(function).parameters)

    @functools.wraps(function)
    def call(*arguments: object, **options: object) -> object:
        if not known.issuperset(options):
            options = {_known(keyword, known): value for keyword, value in options.items()}
        return function(*arguments, **options)

    return cast(_Function, call)


def with_keywords_of(other: Callable[..., Any], names: type) -> Callable[[_Function], _Function]:
    """Turn `**options: Unpack[names]` into those keywords of `other`, for `help` and `checked`."""

    def decorate(function: _Function) -> _Function:
        own = inspect.signature(function)
        first = [it for it in own.parameters.values() if it.kind is not it.VAR_KEYWORD]
        rest = [
            it
            for it in inspect.signature(other).parameters.values()
            if it.name in names.__annotations__
        ]
        vars(function)["__signature__"] = own.replace(parameters=first + rest)
        listed = textwrap.fill(f"As for `{other.__name__}`: {', '.join(it.name for it in rest)}.")
        function.__doc__ = f"{inspect.getdoc(function)}\n\n{listed}"
        return checked(function)

    return decorate


def _known(keyword: str, known: frozenset[str]) -> str:
    import difflib

    name = keyword.rstrip("_").replace("-", "_")
    if found := known & {name, f"{name}_"}:
        return min(found)
    similar = difflib.get_close_matches(name, known - {"self"}, 1)
    remedy = "".join(f"\nhelp: did you mean `{it}`?" for it in similar)
    raise Error(f"there is no option `{keyword}`{remedy}", "option")


def given(options: Mapping[str, object], *others: str) -> Given:
    """Return the options that are set, without `self` and the `others`."""
    return {
        keyword.rstrip("_"): list(_values(value))
        for keyword, value in options.items()
        if value is not None and value is not False and keyword != "self" and keyword not in others
    }


def _values(value: object) -> Iterator[str | tuple[str, str]]:
    """Yield each value as a user would write it. A float gets the digits that give it back."""
    import numpy as np

    if isinstance(value, np.datetime64 | np.timedelta64):
        # Times in nanoseconds would come out as plain numbers.
        value = value.astype(f"{value.dtype.kind}8[us]").tolist()
    match value:
        case str():
            yield value
        case os.PathLike():
            yield os.fsdecode(value)
        case datetime.timedelta():
            yield f"{value.total_seconds()}s"
        case np.ndarray():
            yield from (each for item in value.flat for each in _values(item))
        case Mapping():
            yield from ((str(key), str(it)) for key, item in value.items() for it in _values(item))
        case Iterable():
            yield from (each for item in value for each in _values(item))
        case _:
            yield str(value)
