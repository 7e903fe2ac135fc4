"""Seeded matrices of every shape, length, sparsity and structure."""

import math
import random
from collections.abc import Callable

import families as f
from families import Rows
from inputs import one_modulus, q_ary


def spread(rng: random.Random, low: float, high: float) -> int:
    """Uniform on a logarithmic scale."""
    return round(math.exp(rng.uniform(math.log(low), math.log(max(low, high)))))


def uneven(rng: random.Random, height: int, width: int, bits: int) -> Rows:
    """Rows, columns or single entries differ in length."""
    kind = rng.choice(("rows", "columns", "entries", "few"))
    of_row, of_column = ([spread(rng, 2, bits) for _ in range(count)] for count in (height, width))

    def length(i: int, j: int) -> int:
        if kind == "few":
            return bits if rng.random() * width < 0.5 else 4
        return {"rows": of_row[i], "columns": of_column[j]}.get(kind) or spread(rng, 2, bits)

    return [[f.signed(rng, 1, 1, length(i, j))[0][0] for j in range(width)] for i in range(height)]


def sparse(rng: random.Random, height: int, width: int, bits: int) -> Rows:
    density = rng.uniform(2, 6) / min(height, width)
    return [
        [x * (rng.random() < density) for x in row] for row in f.signed(rng, height, width, bits)
    ]


def low_rank(rng: random.Random, height: int, width: int, bits: int) -> Rows:
    rank = rng.randint(1, min(height, width))
    return f.times(
        f.signed(rng, height, rank, rng.choice((2, bits))), f.signed(rng, rank, width, bits)
    )


def scaled(rng: random.Random, height: int, width: int, bits: int) -> Rows:
    """Columns with long factors."""
    factors = [rng.choice((1, 2 ** rng.randrange(bits), f.odd(rng, bits))) for _ in range(width)]
    return [
        [x * y for x, y in zip(row, factors, strict=True)]
        for row in f.signed(rng, height, width, 8)
    ]


def sloped(rng: random.Random, size: int, bits: int) -> Rows:
    sizes = [rng.randint(1, bits) for _ in range(size)]
    rows = f.triangle(rng, rng.choice((sizes, sorted(sizes), sorted(sizes)[::-1])), bits)
    return rng.choice((rows, f.transposed(rows)))


def generated(rng: random.Random, size: int, bits: int) -> Rows:
    """A q-ary lattice from dependent generators."""
    q = f.odd(rng, bits)
    return f.residues(rng, rng.randint(1, size), size, q) + f.diagonal(size, q)


SHAPED: list[Callable[[random.Random, int, int, int], Rows]] = [
    f.signed,
    uneven,
    sparse,
    low_rank,
    scaled,
]
STRUCTURED: dict[str, Callable[[random.Random, int, int], Rows]] = {
    "sloped": sloped,
    "generated": generated,
    "identity": lambda rng, size, bits: f.diagonal(size),
    "q-ary": lambda rng, size, bits: q_ary(rng, size // 2, f.odd(rng, bits)),
    "modulus": one_modulus,
    "knapsack": lambda rng, size, bits: f.beside(
        f.signed(rng, size, rng.randint(1, 3), bits), f.diagonal(size)
    ),
    "divisor": lambda rng, size, bits: f.common_divisor(rng, size, 100 + bits, 20),
    "nonces": lambda rng, size, bits: f.leaked_nonces(rng, size, bits + 8, 6),
    "roots": lambda rng, size, bits: f.coppersmith(
        rng, size, 64 + bits // size, 12 + bits // size // 5
    ),
    "modular root": lambda rng, size, bits: f.modular_root(rng, 2, size // 2, 64 + bits // size),
    "exponent": lambda rng, size, bits: f.small_exponent(rng, math.isqrt(size), 128 + bits // size),
    "powers": lambda rng, size, bits: rng.choice((list, f.transposed))(f.powers(min(size, 120))),
}


def disguised(rng: random.Random, rows: Rows) -> tuple[str, Rows]:
    """Other generators of the same lattice, or the same ones, and the name of the disguise."""
    disguise = rng.choice(("", "", "", "shuffled", "walked", "LU", "UL", "L"))
    if disguise == "shuffled":
        rng.shuffle(rows)
    elif disguise == "walked":
        rows = f.after_walk(rng, rows, spread(rng, 1, 50) * len(rows))
    elif disguise:
        rows = f.behind_triangles(rng, rows, spread(rng, 2, 100), disguise)
    return disguise, rows
