"""The benchmark's inputs. A name reads rows x columns - bits, or names a family and its size."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import gcd

Rows = list[list[int]]


@dataclass(frozen=True)
class Input:
    """The rows for `command`, and the other libraries that are worth trying, best guess first."""

    command: str
    rows: Rows
    peers: tuple[str, ...]
    modulus: int = 0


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


def hidden_subset_sums(rng: random.Random, count: int, secrets: int, bits: int) -> Input:
    modulus = 2**bits - 1 - 2 * rng.getrandbits(bits - 2)
    weights = residues(rng, 1, secrets, modulus)[0]
    sums = [sum(w * rng.getrandbits(1) for w in weights) % modulus for _ in range(count)]
    sums.sort(key=lambda x: gcd(x, modulus) != 1)
    return Input("kernel", [sums], ("flint", "pari", "fplll"), modulus)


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


def equations(height: int, width: int, bits: int, *peers: str) -> Callable[[random.Random], Input]:
    return lambda rng: Input("kernel", signed(rng, height, width, bits), peers)


LONG = ("pari", "flint", "fplll")
SHORT = ("blaster", "flint", "pari")

INPUTS: dict[str, Callable[[random.Random], Input]] = {
    "1x100-2000": equations(1, 100, 2000, "flint", "fplll", "pari"),
    "1x32-100000": equations(1, 32, 100_000, "flint", "pari"),
    "1x256-2048": equations(1, 256, 2048, *LONG),
    "10x160-200": equations(10, 160, 200, *LONG),
    "64x128-32": equations(64, 128, 32, *LONG),
    "30x45-4000": equations(30, 45, 4000, "pari", "flint"),
    "199x200-64": equations(199, 200, 64, "flint nullspace", "pari"),
    "5x800-20": equations(5, 800, 20, *SHORT),
    "margins-9": lambda rng: Input("kernel", margins(rng, 9), SHORT),
    "hidden-180": lambda rng: hidden_subset_sums(rng, 180, 60, 1200),
    "mod-96x192": lambda rng: Input("kernel", residues(rng, 96, 192, 2**20 - 3), SHORT, 2**20 - 3),
    "knapsack-128": lambda rng: Input(
        "lll", beside(signed(rng, 128, 1, 10_000), diagonal(128)), ("pari", "flint")
    ),
    "qary-256": lambda rng: Input(
        "lll", q_ary_basis(residues(rng, 128, 128, 829_561), 829_561), SHORT
    ),
    "qary-128-wide": lambda rng: Input(
        "lll", q_ary_basis(residues(rng, 64, 64, 2**255 - 19), 2**255 - 19), ("pari", "flint")
    ),
    "roots-40": lambda rng: Input("lll", coppersmith(rng, 40, 2048, 490), ("pari", "flint")),
    "uniform-300": lambda rng: Input(
        "lll", signed(rng, 300, 300, 30), ("flint", "blaster", "fplll")
    ),
}

LARGE: dict[str, Callable[[random.Random], Input]] = {
    "1x32-100000": INPUTS["1x32-100000"],
    "1x32-1000000": equations(1, 32, 1_000_000),
    "1x512-10000": equations(1, 512, 10_000),
    "1x1024-20000": equations(1, 1024, 20_000),
    "200x400-32": equations(200, 400, 32),
    "5x4000-20": equations(5, 4000, 20),
    "margins-16": lambda rng: Input("kernel", margins(rng, 16), ()),
    "mod-256x512": lambda rng: Input("kernel", residues(rng, 256, 512, 7_968_811), (), 7_968_811),
}
