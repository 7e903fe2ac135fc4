"""Seeded inputs, and verdicts from python-flint and fpylll that owe nothing to ortholat."""

import random
from fractions import Fraction

import fpylll
from flint import fmpz_mat


def random_rows(seed, height, width, bits):
    source = random.Random(seed)
    return [[source.randrange(-(2**bits), 2**bits) for _ in range(width)] for _ in range(height)]


def any_rows(seed):
    """A small matrix of any shape and rank, with entries on either side of the word sizes."""
    source = random.Random(seed)
    height, inner, width = (source.randint(1, 7) for _ in range(3))
    bits = source.choice([1, 4, 30, 62, 63, 64, 126, 300])
    return product(random_rows(seed, height, inner, 1), random_rows(seed + 1, inner, width, bits))


def transpose(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def dot(x, y):
    return sum(a * b for a, b in zip(x, y, strict=True))


def product(left, right):
    return [[dot(row, column) for column in transpose(right)] for row in left]


def integers(matrix):
    return [[int(x) for x in row] for row in matrix.tolist()]


def lattice(rows):
    """The Hermite form without its zero rows, which identifies the lattice."""
    return [row for row in integers(fmpz_mat(rows).hnf()) if any(row)] if rows else []


def kernel_lattice(rows, modulus=None):
    height, width = len(rows), len(rows[0])
    generators = [x + [int(i == j) for j in range(width)] for i, x in enumerate(transpose(rows))]
    if modulus:
        generators += [[modulus * (i == j) for j in range(height + width)] for i in range(height)]
    return [row[height:] for row in lattice(generators) if not any(row[:height])]


def is_reduced(basis):
    """At the default quality, by exact Gram–Schmidt."""
    stars = []
    for vector in basis:
        mu = [Fraction(dot(vector, star), dot(star, star)) for star in stars]
        star = [x - dot(mu, [s[j] for s in stars]) for j, x in enumerate(vector)]
        if not any(star) or any(abs(m) > Fraction(51, 100) for m in mu):
            return False
        if stars and dot(star, star) < (Fraction(99, 100) - mu[-1] ** 2) * dot(
            stars[-1], stars[-1]
        ):
            return False
        stars.append(star)
    return True


def fplll_reduce(rows):
    reduced = fpylll.LLL.reduction(fpylll.IntegerMatrix.from_matrix(rows))
    return [list(row) for row in reduced]


def fplll_accepts(basis):
    return fpylll.LLL.is_reduced(fpylll.IntegerMatrix.from_matrix(basis))
