"""Real and complex numbers of any library, each with the error that its precision implies."""

import math
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from ._scalars import Rational, attribute, exact, unexpected

# Text, or the centre and the radius of the real part and then of the imaginary part.
Number: TypeAlias = str | tuple[Rational, Rational, Rational, Rational]

_WANTED = "a string, an integer, a fraction or a floating-point number"
_LARGEST_EXPONENT = 2**25

# The precision and the exponent of the least unit of IEEE 754's formats, by their bytes.
_FORMATS = {2: (11, -24), 4: (24, -149), 8: (53, -1074)}

# An mpmath number with no more bits than this, like mpf(3), says nothing about its precision.
_SHORT_MANTISSA = 32

# Floats are mostly computed, and a few operations lose this much: exp(2πi/3) is two units off.
_DOUBTED_BITS = 2


class _Binary(NamedTuple):
    """mantissa * 2**exponent, with a last place of 2**unit."""

    mantissa: int
    exponent: int
    unit: int


def approximation(value: Any) -> Number:
    """A float is right to four units in its last place; a complex one, in its larger part's."""
    if isinstance(value, str | Decimal):
        return str(value)
    known = exact(value)
    if known is not None:
        return known, 0, 0, 0
    real, imaginary = attribute(value, "real"), attribute(value, "imag")
    parts = [_binary(value if real is None else real), _binary(imaginary or 0.0)]
    units = [part.unit for part in parts if part.mantissa]
    radius = _scaled(1, max(units) + _DOUBTED_BITS) if units else 0
    x, y = (_scaled(part.mantissa, part.exponent) for part in parts)
    return x, radius, y, radius if y else 0


def _binary(value: Any) -> _Binary:
    if not (hasattr(value, "_mpf_") or hasattr(value, "as_integer_ratio")):
        raise unexpected(_WANTED, value)
    if value != value or abs(value) == math.inf:
        raise ValueError("expected a finite number")
    if hasattr(value, "_mpf_"):
        negative, mantissa, exponent, _ = map(int, value._mpf_)
        mantissa = -mantissa if negative else mantissa
    else:
        mantissa, denominator = map(int, value.as_integer_ratio())
        exponent = 1 - denominator.bit_length()
    return _Binary(mantissa, exponent, _unit(value, mantissa.bit_length(), exponent))


def _unit(value: Any, length: int, exponent: int) -> int:
    """The exponent of the last place of `value`, whose mantissa has `length` bits."""
    top = length + exponent
    if isinstance(value, float) or hasattr(value, "itemsize"):
        bits, least = _FORMATS.get(getattr(value, "itemsize", 8), _FORMATS[8])
        return max(top - bits, least)
    own = attribute(value, "precision") or attribute(value, "prec") or getattr(value, "_prec", None)
    if own is not None:
        return top - int(own)
    if not hasattr(value, "context"):
        raise unexpected("a number that states its precision", value)
    # An mpmath number stores none, and the working precision may have changed since it was made.
    return top - (length if length > _SHORT_MANTISSA else max(length, int(value.context.prec)))


def _scaled(mantissa: int, exponent: int) -> Rational:
    if not mantissa:
        return 0
    if abs(exponent) > _LARGEST_EXPONENT:
        raise ValueError("the binary exponent is past the limit of ±2^25")
    return mantissa << exponent if exponent >= 0 else (mantissa, 1 << -exponent)
