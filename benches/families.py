"""Matrices of the kinds that users bring, at any size."""

import random
from itertools import product
from math import gcd

from flint import fmpz_mat

Rows = list[list[int]]
Polynomial = dict[tuple[int, int], int]


def signed(rng: random.Random, height: int, width: int, bits: int) -> Rows:
    return [[rng.getrandbits(bits) - 2 ** (bits - 1) for _ in range(width)] for _ in range(height)]


def diagonal(size: int, value: int = 1) -> Rows:
    return [[value * (i == j) for j in range(size)] for i in range(size)]


def beside(left: Rows, right: Rows) -> Rows:
    return [a + b for a, b in zip(left, right, strict=True)]


def q_ary_basis(block: Rows, q: int) -> Rows:
    """The rows of (q·I 0) above those of (block I)."""
    top = [row + [0] * len(block) for row in diagonal(len(block[0]), q)]
    return top + beside(block, diagonal(len(block)))


def residues(rng: random.Random, height: int, width: int, q: int) -> Rows:
    return [[rng.randrange(q) for _ in range(width)] for _ in range(height)]


def margins(rng: random.Random, side: int) -> Rows:
    """The line sums of a cube, with its cells in random order."""
    cells = rng.sample(list(product(range(side), repeat=3)), side**3)
    lines = [[(axis, cell[:axis] + cell[axis + 1 :]) for axis in range(3)] for cell in cells]
    return [[int(line in own) for own in lines] for line in sorted({*sum(lines, [])})]


def odd(rng: random.Random, bits: int) -> int:
    return (1 << bits) - 1 - 2 * rng.getrandbits(max(bits - 2, 0))


def times(left: Rows, right: Rows) -> Rows:
    return [list(map(int, row)) for row in (fmpz_mat(left) * fmpz_mat(right)).tolist()]


def transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]


def triangle(rng: random.Random, sizes: list[int], bits: int) -> Rows:
    """Lower triangular, with pivots of these lengths and other entries of `bits` bits."""
    below = signed(rng, len(sizes), len(sizes), bits)
    return [
        [*below[i][:i], odd(rng, size)] + [0] * (len(sizes) - i - 1) for i, size in enumerate(sizes)
    ]


def behind_triangles(rng: random.Random, rows: Rows, bits: int, order: str = "LU") -> Rows:
    """The same lattice, times lower and upper triangular unimodular matrices in this order."""
    for kind in reversed(order):
        factor = triangle(rng, [1] * len(rows), bits)
        rows = times(factor if kind == "L" else transposed(factor), rows)
    return rows


def after_walk(rng: random.Random, rows: Rows, steps: int) -> Rows:
    """The same lattice, after so many additions and subtractions of rows."""
    moved = [row[:] for row in rows]
    for _ in range(steps):
        target, source = rng.sample(moved, 2)
        factor = rng.choice((1, -1))
        target[:] = [x + factor * y for x, y in zip(target, source, strict=True)]
    return moved


def coppersmith(rng: random.Random, size: int, bits: int, unknown: int) -> Rows:
    """Howgrave-Graham's lattice for a factor of N that is known but for its last bits."""
    factor, cofactor = (2 ** (bits // 2) - 1 - rng.getrandbits(bits // 2 - 1) for _ in range(2))
    known = factor - factor % 2**unknown
    rows, polynomial = [], [1] + [0] * (size - 1)
    for i in range(size):
        scale = (factor * cofactor) ** max(size // 2 - i, 0)
        rows.append([scale * c << unknown * j for j, c in enumerate(polynomial)])
        constant = known if i < size // 2 else 0
        polynomial = [constant * c + d for c, d in zip(polynomial, [0, *polynomial], strict=False)]
    return rows


def _product(a: Polynomial, b: Polynomial) -> Polynomial:
    result: Polynomial = {}
    for ((i, j), x), ((k, m), y) in product(a.items(), b.items()):
        result[i + k, j + m] = result.get((i + k, j + m), 0) + x * y
    return result


def _shifted_powers(
    f: Polynomial, modulus: int, shifts: list[tuple[int, int, int]], bounds: tuple[int, int]
) -> Rows:
    """The rows x^i·y^j·f^k·modulus^(m - k) for the `shifts` (i, j, k), at roots of these bits."""
    top = max(k for _, _, k in shifts)
    powers: list[Polynomial] = [{(0, 0): 1}]
    while len(powers) <= top:
        powers.append(_product(powers[-1], f))
    rows = [_product(powers[k], {(i, j): modulus ** (top - k)}) for i, j, k in shifts]
    monomials = list(dict.fromkeys(monomial for row in rows for monomial in row))
    return [
        [row.get((i, j), 0) << i * bounds[0] + j * bounds[1] for i, j in monomials] for row in rows
    ]


def modular_root(rng: random.Random, degree: int, power: int, bits: int) -> Rows:
    """Coppersmith's lattice for a small root of a monic polynomial modulo N."""
    modulus, unknown = odd(rng, bits), bits * power // (degree * power + degree - 1) - 3
    root = rng.getrandbits(unknown)
    f = {(i, 0): rng.randrange(modulus) for i in range(1, degree)} | {(degree, 0): 1}
    f[0, 0] = -sum(c * root**i for (i, _), c in f.items()) % modulus
    shifts = [(i, 0, k) for k in range(power + 1) for i in range(degree)]
    return _shifted_powers(f, modulus, shifts, (unknown, 0))


def small_exponent(rng: random.Random, power: int, bits: int) -> Rows:
    """Boneh and Durfee's lattice for an RSA key whose private exponent is about N^0.26."""
    p, q, private = odd(rng, bits // 2), odd(rng, bits // 2), odd(rng, round(0.26 * bits))
    while gcd(private, (p - 1) * (q - 1)) > 1:
        private += 2
    f = {(0, 0): 1, (1, 0): (p * q + 1) // 2, (1, 1): 1}
    shifts = [(degree - k, 0, k) for degree in range(power + 1) for k in range(degree + 1)]
    shifts += [(0, j, k) for j in range(1, power // 2 + 1) for k in range(power + 1)]
    public = pow(private, -1, (p - 1) * (q - 1))
    return _shifted_powers(f, public, shifts, (private.bit_length() + 1, bits // 2))


def common_divisor(rng: random.Random, size: int, bits: int, noise: int = 50) -> Rows:
    """Simultaneous approximation to near multiples of one secret number."""
    secret = odd(rng, noise + 3 * bits // (2 * size))
    first, *rest = (odd(rng, bits) // secret * secret + rng.getrandbits(noise) for _ in range(size))
    return [[2 ** (noise + 1), *rest], *diagonal(size, -first)[1:]]


def leaked_nonces(rng: random.Random, count: int, bits: int, leak: int) -> Rows:
    """The hidden number problem, with Kannan's embedding."""
    q, weight = odd(rng, bits), 2 ** (leak + 1)
    key, *factors = residues(rng, 1, count + 1, q)[0]
    known = [(key * t + rng.getrandbits(bits - leak)) % q for t in factors]
    last = [[weight * x for x in row] + end for row, end in ((factors, [1, 0]), (known, [0, q]))]
    return diagonal(count + 2, q * weight)[:count] + last


def powers(size: int) -> Rows:
    """Vandermonde's matrix."""
    return [[x**i for x in range(1, size + 1)] for i in range(size)]
