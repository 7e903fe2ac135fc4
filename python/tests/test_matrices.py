"""Every accepted kind of matrix, and every refusal."""

import copy
import itertools
from decimal import Decimal
from fractions import Fraction

import flint
import fpylll
import gmpy2
import mpmath
import numpy
import pytest
import scipy.sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import ortholat

ROWS = [[3, 0, 100, 7], [0, 5, 1, 0]]
BASIS = ortholat.kernel(ROWS)
INTEGER_TYPES = [f"{order}{sign}{size}" for order in "<>" for sign in "iu" for size in (1, 2, 4, 8)]
SPARSE_FORMATS = ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"]


class SageRational:
    """As in Sage: `__index__` refuses a proper fraction, and the parts are methods."""

    def __init__(self, value):
        self.value = Fraction(value)

    def __index__(self):
        if self.value.denominator != 1:
            raise TypeError("not an integer")
        return self.value.numerator

    def numerator(self):
        return SageRational(self.value.numerator)

    def denominator(self):
        return SageRational(self.value.denominator)


class SageMatrix:
    def __init__(self, rows):
        self.entries = rows

    def nrows(self):
        return len(self.entries)

    def ncols(self):
        return len(self.entries[0])

    def __getitem__(self, place):
        return SageRational(self.entries[place[0]][place[1]])


def entrywise(kind):
    return lambda rows: [[kind(x) for x in row] for row in rows]


EXACT_KINDS = [
    lambda rows: tuple(map(tuple, rows)),
    lambda rows: (iter(row) for row in rows),
    lambda rows: numpy.array(rows, dtype=object),
    *map(entrywise, [Fraction, gmpy2.mpz, gmpy2.mpq, flint.fmpz, flint.fmpq, sympy.Integer]),
    sympy.Matrix,
    sympy.ImmutableSparseMatrix,
    lambda rows: DomainMatrix.from_list(rows, sympy.ZZ),
    flint.fmpz_mat,
    flint.fmpq_mat,
    fpylll.IntegerMatrix.from_matrix,
    SageMatrix,
]


@pytest.mark.parametrize("kind", EXACT_KINDS)
def test_exact_kinds_keep_every_bit(kind):
    rows = [[1, 0, 3**200, -(2**63)], [0, 1, -(2**64) - 1, 2**63]]
    assert ortholat.hnf(kind(rows)).hnf == rows


@pytest.mark.parametrize("dtype", [*INTEGER_TYPES, "f2", "f4", "f8", "g"])
def test_numpy_types_and_layouts(dtype):
    array = numpy.array(ROWS, dtype=dtype)
    array.flags.writeable = False
    strided = numpy.repeat(array[::-1], 2, axis=1)[::-1, ::2]
    for layout in (array, numpy.asfortranarray(array), strided, list(array)):
        assert ortholat.kernel(layout) == BASIS


def test_numpy_extremes():
    assert ortholat.hnf(numpy.array([[1, 2**64 - 1]], dtype="u8")).hnf == [[1, 2**64 - 1]]
    assert ortholat.hnf(numpy.array([[-(2**63)]])).hnf == [[2**63]]
    assert ortholat.hnf(numpy.array([[True, False]])).hnf == [[1, 0]]


@pytest.mark.parametrize("name", SPARSE_FORMATS)
@pytest.mark.parametrize("kind", ["array", "matrix"])
def test_scipy_formats(name, kind):
    sparse = getattr(scipy.sparse, f"{name}_{kind}")(ROWS)
    assert ortholat.kernel(sparse) == BASIS
    assert ortholat.solve(sparse) == ortholat.solve(ROWS)
    assert ortholat.solve(sparse, left=True) == ortholat.solve(ROWS, left=True)


def test_sparse_duplicates_add_up_in_a_copy():
    sparse = scipy.sparse.coo_array(([5, 1, 2], ([0, 0, 0], [1, 0, 1])), shape=(1, 3))
    assert ortholat.hnf(sparse).hnf == [[1, 7, 0]]
    assert sparse.data.tolist() == [5, 1, 2]


@pytest.mark.parametrize(
    "half", [Fraction(1, 2), gmpy2.mpq(1, 2), flint.fmpq(1, 2), sympy.S.Half, SageRational(0.5)]
)
def test_fractions(half):
    assert ortholat.hnf([[half, 3]]).hnf == [[Fraction(1, 2), 3]]


@pytest.mark.parametrize("kind", [float, Decimal, mpmath.mpf, gmpy2.mpfr, sympy.Float])
def test_floats_only_where_they_are_short_integers(kind):
    assert ortholat.hnf([[1, kind(1 - 2**53)]]).hnf == [[1, 1 - 2**53]]
    for inexact in (0.5, 2**53, -1e300, float("inf"), float("nan")):
        with pytest.raises(ValueError, match="row 1, column 2"):
            ortholat.kernel([[1, kind(inexact)]])


def test_digits_beyond_a_double_are_seen():
    with pytest.raises(ValueError, match="row 1, column 1"):
        ortholat.kernel([[Decimal("1.00000000000000000000001")]])


def test_mpmath_matrices():
    assert ortholat.kernel(mpmath.matrix(ROWS)) == BASIS


@pytest.mark.parametrize(
    "zeros",
    [
        lambda *shape: numpy.zeros(shape, dtype=int),
        lambda *shape: scipy.sparse.coo_array(shape),
        sympy.zeros,
        flint.fmpz_mat,
        fpylll.IntegerMatrix,
    ],
)
def test_empty_matrices_keep_their_shape(zeros):
    assert len(ortholat.kernel(zeros(0, 2))) == len(ortholat.kernel(zeros(2, 0), left=True)) == 2
    assert ortholat.kernel(zeros(2, 0)) == ortholat.lll(zeros(0, 2)) == ortholat.lll([]) == []


def test_integers_cross_at_every_byte_boundary():
    row = [1] + [s * 2**n + d for n in range(200) for s in (1, -1) for d in (-1, 0, 1)]
    assert ortholat.hnf([row]).hnf == [row]


def test_a_million_bits_never_meet_the_decimal_limit():
    huge = 3**631000
    assert ortholat.kernel([[1, huge]]) in ([[huge, -1]], [[-huge, 1]])
    assert f"gcd=<{huge.bit_length()} bits>" in repr(ortholat.gcd([huge]))


@pytest.mark.parametrize(
    "vector", [(6, 10), range(6, 11, 4), numpy.array([[6], [10]]), flint.fmpz_mat([[6, 10]])]
)
def test_vectors(vector):
    assert ortholat.gcd(vector) == ortholat.gcd([6, 10])
    assert ortholat.solve([[1, 0], [0, 2]], vector).solution == [6, 5]


@pytest.mark.parametrize("name", ["kernel", "lll", "check", "analyze", "solve", "hnf", "saturate"])
@pytest.mark.parametrize("kind", [list, flint.fmpz_mat, fpylll.IntegerMatrix.from_matrix])
def test_the_input_is_never_changed(name, kind):
    matrix = kind(copy.deepcopy(ROWS))
    getattr(ortholat, name)(matrix)
    assert str(matrix) == str(kind(ROWS))


@pytest.mark.parametrize(
    "entry",
    ["1", b"1", None, 1j, numpy.complex64(1), [1], numpy.ones(1), sympy.Symbol("x"), object(), int],
)
def test_a_bad_entry_is_named(entry):
    with pytest.raises(TypeError, match="^row 2, column 3: "):
        ortholat.kernel([[1, 2, 3], [4, 5, entry]])


@pytest.mark.parametrize(
    ("matrix", "error", "message"),
    [
        (None, TypeError, "expected a matrix"),
        ("[[1 2]]", TypeError, "not str"),
        ({(1, 2)}, TypeError, "not set"),
        ([1, 2], TypeError, "row 1: expected a sequence"),
        ([[1], b"1"], TypeError, "row 2"),
        ([{0: 5}], TypeError, "row 1"),
        ([[1, 2], [3]], ValueError, "row 2 has 1 entries, but row 1 has 2"),
        (numpy.arange(3), ValueError, "2 dimensions, not 1"),
        (numpy.ma.array([[1, 2]], mask=[[0, 1]]), TypeError, "row 1, column 2"),
        (scipy.sparse.csr_array([[0, 0], [0.5, 0]]), ValueError, "row 2, column 1"),
        (scipy.sparse.coo_array((10**5, 10**5)), ValueError, "limit"),
        (numpy.zeros((0, 10**12)), ValueError, "limit"),
        (numpy.zeros((0, 10**5)), ValueError, "limit"),
        (itertools.repeat([1]), ValueError, "limit"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, error, message):
    with pytest.raises(error, match=message):
        ortholat.kernel(matrix)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"modulus": 0}, ValueError, "modulus"),
        ({"modulus": Fraction(1, 2)}, ValueError, "modulus"),
        ({"modulus": "8"}, TypeError, "modulus"),
        ({"delta": 1}, ValueError, "delta"),
        ({"delta": float("nan")}, ValueError, "delta"),
        ({"eta": 0.4}, ValueError, "eta"),
        ({"eta": None}, TypeError, "eta"),
        ({"threads": -1}, ValueError, "threads"),
        ({"threads": 2**64}, ValueError, "threads"),
        ({"method": "fast"}, ValueError, "method"),
        ({"method": 1}, TypeError, "str"),
        ({"method": "feed", "scale": 2}, ValueError, "scale"),
        ({"scale": "big"}, ValueError, "scale"),
        ({"scale": 0}, ValueError, "scale"),
        ({"progress": True}, TypeError, "progress"),
    ],
)
def test_a_bad_option_is_named(options, error, message):
    with pytest.raises(error, match=message):
        ortholat.kernel(ROWS, **options)


def test_other_arguments_are_named():
    with pytest.raises(ValueError, match="same_as: row 1, column 1"):
        ortholat.check([[1]], same_as=[[0.5]])
    with pytest.raises(ValueError, match="number 2"):
        ortholat.gcd([1, Fraction(1, 2)])
    with pytest.raises(TypeError, match="rhs, entry 2"):
        ortholat.solve(ROWS, [1, None])
    with pytest.raises(ValueError, match="give rhs"):
        ortholat.solve([])
