"""Exact numbers of any library, as Python's integers. Libraries are known by their attributes."""

import numbers
import operator
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

# An integer, or a numerator and a denominator.
Rational: TypeAlias = int | tuple[int, int]

_T = TypeVar("_T")


def named(name: str, convert: Callable[[Any], _T], value: object) -> _T:
    """Convert `value`, and start any complaint about it with `name`."""
    try:
        return convert(value)
    except (TypeError, ValueError) as error:
        raise located(name, error) from None


def located(place: str, error: Exception) -> Exception:
    """The same complaint, starting with `place`."""
    kind = TypeError if isinstance(error, TypeError) else ValueError
    return kind(f"{place}: {error}")


def unexpected(wanted: str, value: object) -> TypeError:
    return TypeError(f"expected {wanted}, not {type(value).__name__}")


def attribute(value: object, name: str) -> Any:
    """An attribute or None. What is a property in most libraries is a method in Sage."""
    found = getattr(value, name, None)
    return found() if callable(found) else found


def exact(value: Any) -> Rational | None:
    """The value of an integer or a fraction, and None for anything else."""
    try:
        return int(operator.index(value))
    except TypeError:
        pass
    try:
        numerator = int(operator.index(attribute(value, "numerator")))
        denominator = int(operator.index(attribute(value, "denominator")))
    except TypeError:
        return None
    return numerator if denominator == 1 else (numerator, denominator)


def rational(value: Any) -> Rational:
    """An integer, a fraction, or a float that cannot have been rounded from another integer."""
    known = exact(value)
    if known is not None:
        return known
    is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    if is_complex or hasattr(value, "__len__") or not hasattr(value, "__float__"):
        raise unexpected("an integer or a fraction", value)
    rounded = float(value)
    # The subtraction sees digits that are beyond a double's.
    if not (abs(rounded) < 2**53 and rounded.is_integer()) or value - int(rounded):
        raise ValueError(
            f"the {type(value).__name__} near {rounded} is not an integer below 2**53; "
            "give an int or a Fraction"
        )
    return int(rounded)


def integer(value: object) -> int:
    known = rational(value)
    if isinstance(known, tuple):
        raise ValueError("expected an integer, not a fraction")
    return known
