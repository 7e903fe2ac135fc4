"""What the results have in common."""

import dataclasses
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

# Rows of int, with a Fraction wherever the input's fractions lead to one.
Rows: TypeAlias = list[list[Any]]

# Python may refuse to print an integer of more than 640 digits.
_PRINTED_BITS = 2000


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """Plain data that prints without its bulky fields, and with long integers abbreviated."""

    def __repr__(self) -> str:
        names = [field.name for field in dataclasses.fields(self) if field.repr]
        shown = ", ".join(f"{name}={_show(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({shown})"


def _show(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_show, value))}]"
    if isinstance(value, Fraction):
        return f"Fraction({_show(value.numerator)}, {_show(value.denominator)})"
    if isinstance(value, int) and value.bit_length() > _PRINTED_BITS:
        return f"{'-' if value < 0 else ''}<{value.bit_length()} bits>"
    return repr(value)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Report:
    """How an answer was reached. It is for people: the wording and the figures may change.

    Attributes:
        route: The methods that ran, in order of first use.
        precision: The highest working precision, in bits.
        swaps: The swaps made.
        phases: The name and the seconds of each phase.
        proof: How the basis was proved reduced; empty if there was nothing to prove.
        profile: The base-2 logarithms of the basis's Gram–Schmidt norms, approximately.
        root_hermite_factor: That of the basis; None if it has no vectors.
        slope: The fall of the profile from one vector to the next; None with fewer than two.
    """

    route: list[str]
    precision: int
    swaps: int
    phases: list[tuple[str, float]]
    proof: str
    profile: list[float]
    root_hermite_factor: float | None
    slope: float | None = None


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Reported(Result):
    """A result with a `report`, which printing and comparing pass over."""

    report: Report = dataclasses.field(repr=False, compare=False)


_Reported = TypeVar("_Reported", bound=Reported)


def built(kind: type[_Reported], fields: dict[str, Any]) -> _Reported:
    """A result with its report. The frozen constructors would take a fifth of a tiny job's time."""
    result, report = object.__new__(kind), object.__new__(Report)
    report.__dict__.update(fields["report"])
    result.__dict__.update(fields, report=report)
    return result
