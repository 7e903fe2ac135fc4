"""Each function's defining identity, and that each option arrives."""

import math
import pickle
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from flint import fmpz_mat
from judges import (
    any_rows,
    dot,
    fplll_accepts,
    fplll_reduce,
    integers,
    is_reduced,
    kernel_lattice,
    lattice,
    product,
    random_rows,
    transpose,
)

import ortholat

seeded = pytest.mark.parametrize("seed", range(12))


@seeded
@pytest.mark.parametrize("modulus", [None, 360, 2**64])
def test_kernel_is_whole_and_reduced(seed, modulus):
    rows = any_rows(seed)
    basis = ortholat.kernel(rows, modulus)
    assert type(basis) is list and all(type(row) is list for row in basis)
    assert all(type(x) is int for row in basis for x in row)
    assert lattice(basis) == kernel_lattice(rows, modulus)
    assert is_reduced(basis)
    assert ortholat.kernel(transpose(rows), modulus, left=True) == basis


@pytest.mark.parametrize(
    "options",
    [
        {"method": "feed"},
        {"method": "modular"},
        {"method": "embedding"},
        {"scale": "doubling"},
        {"scale": 2**300},
        {"threads": 1},
    ],
)
def test_every_route_gives_the_kernel(options):
    rows = random_rows(1, 3, 20, 80)
    basis, image = ortholat.kernel(rows, image=True, **options)
    assert lattice(basis) == kernel_lattice(rows)
    assert fplll_accepts(basis)
    assert lattice(image) == lattice(transpose(rows))


@seeded
def test_lll_keeps_the_lattice(seed):
    rows = any_rows(seed)
    basis, transform = ortholat.lll(rows, transform=True)
    zeros = len(rows) - fmpz_mat(rows).rank()
    assert not any(map(any, basis[:zeros])) and is_reduced(basis[zeros:])
    assert product(transform, rows) == basis and abs(fmpz_mat(transform).det()) == 1
    assert lattice(ortholat.lll(rows)) == lattice(rows)


def test_lll_of_a_gram_matrix():
    rows = random_rows(2, 5, 5, 40)
    gram, transform = ortholat.lll(product(rows, transpose(rows)), gram=True, transform=True)
    basis = product(transform, rows)
    assert is_reduced(basis) and gram == product(basis, transpose(basis))


def test_fractions_come_back_as_fractions():
    form = ortholat.hnf([[Fraction(1, 2), 0], [Fraction(1, 3), 0], [0, 2]]).hnf
    assert form == [[Fraction(1, 6), 0], [0, 2], [0, 0]]
    assert type(form[0][0]) is Fraction and type(form[1][1]) is int


def test_check_agrees_with_fplll():
    rows = [[*unit, x] for unit, [x] in zip(identity(12), random_rows(3, 12, 1, 90), strict=True)]
    assert not fplll_accepts(rows) and not ortholat.check(rows)
    assert ortholat.check(fplll_reduce(rows), same_as=rows)
    assert not ortholat.check(fplll_reduce(rows), same_as=rows[1:])


def identity(n):
    return [[int(i == j) for j in range(n)] for i in range(n)]


def test_check_reads_the_side_and_the_modulus():
    assert ortholat.check([[1, -1]], kernel_of=[[1], [1]], left=True)
    assert ortholat.check([[4]], kernel_of=[[2]], modulus=8)
    assert "not in the kernel" in ortholat.check([[4]], kernel_of=[[2]]).reason


def test_a_float_quality_is_the_decimal_written():
    # The squared norms are 100 and 90, and the double nearest 0.9 is above 9/10.
    basis = [[10, 0, 0], [0, 9, 3]]
    assert ortholat.check(basis, delta=0.9)
    assert not ortholat.check(basis, delta=Fraction(0.9))
    assert ortholat.check([[10, 0], [6, 10]], eta=0.6) and not ortholat.check([[10, 0], [6, 10]])


@seeded
def test_gcd(seed):
    numbers = any_rows(seed)[0]
    answer = ortholat.gcd(numbers)
    assert answer.gcd == math.gcd(*numbers) == dot(answer.multipliers, numbers)
    assert lattice(answer.kernel) == kernel_lattice([numbers])


@seeded
def test_solve(seed):
    rows = any_rows(seed)
    [x] = random_rows(seed, 1, len(rows[0]), 20)
    rhs = [dot(row, x) for row in rows]
    augmented = [[*row, b] for row, b in zip(rows, rhs, strict=True)]
    answer = ortholat.solve(rows, rhs)
    assert answer and [dot(row, answer.solution) for row in rows] == rhs
    assert lattice(answer.kernel) == kernel_lattice(rows)
    assert ortholat.solve(augmented) == answer == ortholat.solve(transpose(augmented), left=True)


def test_no_solution_has_a_witness():
    answer = ortholat.solve([[1], [2], [3]], [1, 1, 1])
    assert not answer and (answer.status, answer.solution) == ("none", None)
    assert dot(answer.witness, [1, 2, 3]) % 1 == 0 and sum(answer.witness) % 1 != 0
    assert ortholat.solve([[3]], [1], modulus=8).solution == [3]


@seeded
def test_hnf_is_flints(seed):
    rows = any_rows(seed)
    answer = ortholat.hnf(rows, transform=True)
    assert answer.hnf == integers(fmpz_mat(rows).hnf()) == product(answer.transform, rows)
    assert answer.rank == fmpz_mat(rows).rank()
    assert ortholat.hnf(rows).transform is None


@seeded
def test_saturation_is_the_kernel_of_the_kernel(seed):
    rows = product(random_rows(seed, 3, 3, 5), random_rows(seed + 1, 3, 6, 30))
    answer = ortholat.saturate(rows)
    assert lattice(answer.basis) == kernel_lattice(kernel_lattice(rows))
    old, new = (fmpz_mat(product(x, transpose(x))).det() for x in (rows, answer.basis))
    assert old == answer.index**2 * new


def test_analysis_has_its_fields_and_draws_itself():
    analysis = ortholat.analyze([[100003, 314159, 271828]], sweep=True, trace=True)
    assert analysis.found_kernel and 0 < analysis.swaps <= analysis.bounds.potential
    assert [potential.k for potential in analysis.potentials] == [1, 2, 3]
    found = [point.scale_bits for point in analysis.sweep if point.found_kernel]
    assert found[0] == analysis.first_found_bits
    assert len(analysis.trace_csv.splitlines()) == 1 + analysis.swaps
    assert ElementTree.fromstring(analysis._repr_svg_()).tag.endswith("svg")
    assert ortholat.analyze([[100003, 314159, 271828]], scale=2).found_kernel is False


def test_analysis_of_a_lattice():
    analysis = ortholat.analyze([[1024, 0, 0], [32, 1, 0], [0, 0, 512]], lattice=True)
    assert (analysis.swaps, analysis.scale, analysis.potentials[0].monotone) == (1, None, False)


@pytest.mark.parametrize(
    "job",
    [
        lambda: ortholat.check([[1, 0]]),
        lambda: ortholat.gcd([4, 6]),
        lambda: ortholat.solve([[2]], [1]),
        lambda: ortholat.hnf([[4, 6]], transform=True),
        lambda: ortholat.saturate([[4, 6]]),
        lambda: ortholat.minpoly(2**0.5),
        lambda: ortholat.analyze([[6, 10, 15]], sweep=True),
    ],
)
def test_results_pickle(job):
    result = job()
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy.report == result.report and repr(copy) == repr(result)
