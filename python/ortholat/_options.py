"""The keyword options, checked."""

import math
import os
import sys
from collections.abc import Callable
from decimal import Decimal
from typing import Any, SupportsFloat, SupportsIndex, TypeAlias

from ._scalars import Rational, exact, integer, named, unexpected

Progress: TypeAlias = Callable[[str, float], object]
Common: TypeAlias = tuple[Rational, Rational, int, int | None, Progress | None]
Path: TypeAlias = str | os.PathLike[str]
Search: TypeAlias = tuple[float | None, str | None, int]


def common(
    delta: SupportsFloat,
    eta: SupportsFloat,
    threads: SupportsIndex | None,
    memory: SupportsIndex | None,
    progress: Progress | None,
) -> Common:
    is_usual = type(delta) is type(eta) is float and (delta, eta) == (0.99, 0.51)
    if is_usual and threads is None and memory is None and progress is None:
        return _DEFAULTS[0.99], _DEFAULTS[0.51], 0, None, None
    if progress is not None and not callable(progress):
        raise TypeError("progress: expected a function of the phase and the fraction done")
    quality = named("delta", as_written, delta), named("eta", as_written, eta)
    return *quality, count("threads", threads) or 0, count("memory", memory), progress


def search(
    time_limit: SupportsFloat | None, checkpoint: Path | None, seed: SupportsIndex
) -> Search:
    if time_limit is not None and not hasattr(time_limit, "__float__"):
        raise TypeError("time_limit: expected a number of seconds")
    seconds = None if time_limit is None else float(time_limit)
    if seconds is not None and not seconds >= 0:
        raise ValueError("time_limit: cannot be negative")
    path = None if checkpoint is None else os.fspath(checkpoint)
    return seconds, path, (seed if type(seed) is int else named("seed", integer, seed)) % 2**64


def optional_integer(name: str, value: SupportsIndex | None) -> int | None:
    return None if value is None else named(name, integer, value)


def count(name: str, value: SupportsIndex | None) -> int | None:
    number = optional_integer(name, value)
    if number is not None and not 0 <= number <= sys.maxsize:
        raise ValueError(f"{name}: {'cannot be negative' if number < 0 else 'too large'}")
    return number


def scale(value: SupportsIndex | str | None) -> int | str | None:
    return value if isinstance(value, str) else optional_integer("scale", value)


def as_written(value: Any) -> Rational:
    """A fraction, or the decimal that a float prints as: 0.99 means 99/100."""
    known = None if type(value) is float else exact(value)
    if known is not None:
        return known
    if not hasattr(value, "__float__"):
        raise unexpected("a float or a fraction", value)
    return _DEFAULTS.get(float(value)) or _as_printed(float(value))


def _as_printed(value: float) -> Rational:
    if not math.isfinite(value):
        raise ValueError("expected a finite number")
    return Decimal(repr(value)).as_integer_ratio()


# Converting these at every call would take a tenth of a tiny job's time.
_DEFAULTS = {value: _as_printed(value) for value in (0.99, 0.51)}
