"""`relation` and `minpoly`."""

from dataclasses import dataclass
from typing import Literal, SupportsFloat, SupportsIndex

from . import _native, _options
from ._approximations import approximation
from ._matrices import vector
from ._options import Progress
from ._results import Reported, built
from ._scalars import named


@dataclass(frozen=True, kw_only=True, repr=False)
class Relation(Reported):
    """The answer of `relation` and `minpoly`. It is true if something was found.

    Attributes:
        status: "found"; "none", which is proved; or "undecided", if the digits cannot exclude
            coefficients up to `max_coeff`.
        coefficients: If found, the integers. A relation's first non-zero one is positive. A
            polynomial has its constant term first, and its leading coefficient positive.
        norm_bound: If not found, no relation has a Euclidean norm below this. None if there is
            no relation of any size.
        spare_digits: If found, so short a relation fits by chance about once in ten to this
            power. None if the relation is exact.
        digits_needed: If undecided, an estimate of the digits that would decide.
        degree: From `minpoly`, the degree found, or else the highest that the bound covers.
        polynomial: From `minpoly`, the polynomial found, as text.
    """

    status: Literal["found", "none", "undecided"]
    coefficients: list[int] | None
    norm_bound: int | None
    spare_digits: int | None
    digits_needed: int | None
    degree: int | None
    polynomial: str | None

    def __bool__(self) -> bool:
        return self.status == "found"


def relation(
    numbers: object,
    *,
    max_coeff: SupportsIndex | None = None,
    digits: SupportsIndex | None = None,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Relation:
    """Integers c, not all 0, with Σ cᵢ·xᵢ = 0; or a proved bound on the norm of any such c.

    Args:
        numbers: A sequence of real or complex numbers x, each at its own precision. Integers and
            fractions are exact. A decimal string or a Decimal is right to one unit of its last
            digit, and a float (also of numpy, mpmath, gmpy2 or SymPy) to four of its last bit.
        max_coeff: Count only coefficients up to this, and answer "none" only if all of those
            are excluded.
        digits: Trust at most this many significant digits of each inexact number.

    >>> from math import atan, e, log, pi
    >>> relation([pi / 4, atan(1 / 5), atan(1 / 239)]).coefficients
    [1, -4, 1]
    >>> relation([pi, e, log(2)]).status
    'none'
    """
    answer = _native.relation(
        vector(numbers, approximation, "number"),
        _options.optional_integer("max_coeff", max_coeff),
        _options.count("digits", digits),
        _options.common(delta, eta, threads, memory, progress),
    )
    return built(Relation, answer)


def minpoly(
    number: object,
    degree: SupportsIndex | None = None,
    *,
    max_coeff: SupportsIndex | None = None,
    digits: SupportsIndex | None = None,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Relation:
    """The minimal polynomial of a number, proved irreducible; or a proved bound on its norm.

    Args:
        number: A real or complex number, at its own precision as for `relation`.
        degree: The highest degree. The default is as high as the digits allow, up to 500.
        max_coeff: Count only coefficients up to this, and answer "none" only if all of those
            are excluded.
        digits: Trust at most this many significant digits of an inexact number.

    >>> answer = minpoly("3.14626436994197234233")
    >>> answer.polynomial, answer.coefficients
    ('x^4 - 10*x^2 + 1', [1, 0, -10, 0, 1])
    """
    answer = _native.minpoly(
        named("the number", approximation, number),
        _options.count("degree", degree),
        _options.optional_integer("max_coeff", max_coeff),
        _options.count("digits", digits),
        _options.common(delta, eta, threads, memory, progress),
    )
    return built(Relation, answer)
