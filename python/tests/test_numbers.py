"""`relation` and `minpoly` take each kind of number at its own precision."""

import cmath
import decimal
import math
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy
import pytest
import sympy

import ortholat

# Of 2^(1/3) + 3^(1/4). A double is far too short to show it.
ALGEBRAIC = sympy.root(2, 3) + sympy.root(3, 4)
POLYNOMIAL = [
    int(c) for c in reversed(sympy.minimal_polynomial(ALGEBRAIC, polys=True).all_coeffs())
]
DIGITS = str(ALGEBRAIC.evalf(90))


def mpf(text, digits):
    with mpmath.workdps(digits):
        return mpmath.mpf(text)


@pytest.mark.parametrize(
    "number",
    [
        DIGITS,
        decimal.Decimal(DIGITS),
        mpf(DIGITS, 80),
        gmpy2.mpfr(DIGITS, 270),
        ALGEBRAIC.evalf(80),
    ],
)
def test_long_numbers_keep_their_digits(number):
    assert ortholat.minpoly(number).coefficients == POLYNOMIAL
    assert not ortholat.minpoly(number, digits=15)
    assert not ortholat.minpoly(number, degree=11)


@pytest.mark.parametrize(
    "root",
    [
        math.sqrt(2),
        -math.sqrt(2),
        numpy.sqrt(numpy.longdouble(2)),
        gmpy2.sqrt(2),
        mpmath.sqrt(2),
        sympy.sqrt(2).evalf(12),
        complex(math.sqrt(2)),
    ],
)
def test_short_numbers_gain_no_digits(root):
    with mpmath.workdps(100), gmpy2.context(precision=400):
        assert ortholat.minpoly(root, 2).coefficients == [-2, 0, 1]
        assert ortholat.minpoly(root, 1, max_coeff=2**70).status == "undecided"


def test_numpy_floats_have_their_types_precision():
    single = numpy.float32(math.pi)
    assert ortholat.minpoly(single, 1, max_coeff=10**5).status == "undecided"
    assert ortholat.minpoly(float(single), 1, max_coeff=10**5).status == "none"


def test_a_short_mantissa_has_the_working_precision():
    with mpmath.workdps(60):
        numbers = [mpmath.mpf(1), +mpmath.pi, 1234567 * mpmath.pi + 7654321]
        assert ortholat.relation(numbers).coefficients == [7654321, 1234567, -1]


@pytest.mark.parametrize(
    "kind", [complex, "{:.12f}".format, numpy.complex128, mpmath.mpc, gmpy2.mpc]
)
def test_complex_numbers(kind):
    root = kind(cmath.exp(2j * math.pi / 3))
    assert ortholat.minpoly(root).coefficients == [1, 1, 1]


def test_a_complex_part_is_as_uncertain_as_the_other():
    assert ortholat.minpoly(cmath.exp(0.5j * math.pi)).coefficients == [1, 0, 1]


def test_exact_numbers():
    answer = ortholat.relation([Fraction(1, 3), 5**3000])
    assert (answer.coefficients, answer.spare_digits) == ([3 * 5**3000, -1], None)
    assert ortholat.minpoly(gmpy2.mpq(22, 7)).coefficients == [-22, 7]
    assert ortholat.relation([math.pi, 0.0]).coefficients == [0, 1]


def test_more_digits_than_python_will_print():
    with mpmath.workdps(6000):
        assert ortholat.minpoly(mpmath.sqrt(2)).spare_digits > 5000


def test_doubles_give_no_false_relation():
    numbers = numpy.array([math.pi, math.e, math.log(2)])
    answer = ortholat.relation(numbers)
    assert answer.status == "none" and 1000 < answer.norm_bound < 10**6
    undecided = ortholat.relation(numbers, max_coeff=10**9)
    assert undecided.status == "undecided" and undecided.digits_needed > 17


@pytest.mark.parametrize(
    ("number", "error"),
    [
        ("1.5x", ValueError),
        ("\ud800", ValueError),
        (math.nan, ValueError),
        (complex(1, math.inf), ValueError),
        (decimal.Decimal("NaN"), ValueError),
        (decimal.Decimal("1e999999999"), ValueError),
        (mpmath.inf, ValueError),
        (mpmath.mpf(2) ** 10**12, ValueError),
        (gmpy2.nan(), ValueError),
        (None, TypeError),
        (b"1.5", TypeError),
        ([1.5], TypeError),
        (numpy.ones(2), TypeError),
        (sympy.sqrt(2), TypeError),
        (flint.arb(1.5, 0.25), TypeError),
    ],
)
def test_a_bad_number_is_named(number, error):
    with pytest.raises(error, match="^number 2"):
        ortholat.relation([1, number])
    with pytest.raises(error, match="^the number"):
        ortholat.minpoly(number)
