"""The benchmark's inputs. A name reads rows x columns - bits, or names a family and its size."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from math import gcd

import families as f
from families import Rows, beside, coppersmith, diagonal, margins, q_ary_basis, residues, signed


@dataclass(frozen=True)
class Input:
    """The rows for `command`, and the other libraries that are worth trying, best guess first."""

    command: str
    rows: Rows
    peers: tuple[str, ...]
    modulus: int = 0


def hidden_subset_sums(rng: random.Random, count: int, secrets: int, bits: int) -> Input:
    modulus = f.odd(rng, bits)
    weights = residues(rng, 1, secrets, modulus)[0]
    sums = [sum(w * rng.getrandbits(1) for w in weights) % modulus for _ in range(count)]
    sums.sort(key=lambda x: gcd(x, modulus) != 1)
    return Input("kernel", [sums], ("flint", "pari", "fplll"), modulus)


def equations(height: int, width: int, bits: int, *peers: str) -> Callable[[random.Random], Input]:
    return lambda rng: Input("kernel", signed(rng, height, width, bits), peers)


def lattice(make: Callable[[random.Random], Rows], *peers: str) -> Callable[[random.Random], Input]:
    return lambda rng: Input("lll", make(rng), peers or REDUCERS)


def hermite(make: Callable[[random.Random], Rows]) -> Callable[[random.Random], Input]:
    return lambda rng: Input("hnf", make(rng), HERMITE)


def system(rng: random.Random, size: int, bits: int, solution_bits: int) -> Input:
    rows = signed(rng, size, size, bits)
    side = f.times(rows, signed(rng, size, 1, solution_bits))
    return Input("solve", beside(rows, side), ("flint solve",))


def q_ary(rng: random.Random, half: int, q: int) -> Rows:
    return q_ary_basis(residues(rng, half, half, q), q)


def one_modulus(rng: random.Random, size: int, bits: int) -> Rows:
    q = f.odd(rng, bits)
    return q_ary_basis(residues(rng, size - 1, 1, q), q)


REDUCERS = ("flatter", "flint", "fplll", "pari")
HERMITE = ("flint hnf", "pari hnf")
LONG = ("flatter", "flint", "pari")
SHORT = ("blaster", "flint", "pari")

INPUTS: dict[str, Callable[[random.Random], Input]] = {
    "1x100-2000": equations(1, 100, 2000, "flint", "flatter"),
    "1x32-100000": equations(1, 32, 100_000, "flint", "flatter"),
    "1x256-2048": equations(1, 256, 2048, *LONG),
    "10x160-200": equations(10, 160, 200, *LONG),
    "64x128-32": equations(64, 128, 32, *LONG),
    "30x45-4000": equations(30, 45, 4000, "flatter", "pari"),
    "199x200-64": equations(199, 200, 64, "flint nullspace", "pari"),
    "5x800-20": equations(5, 800, 20, *SHORT),
    "margins-9": lambda rng: Input("kernel", margins(rng, 9), SHORT),
    "hidden-180": lambda rng: hidden_subset_sums(rng, 180, 60, 1200),
    "mod-96x192": lambda rng: Input("kernel", residues(rng, 96, 192, 2**20 - 3), SHORT, 2**20 - 3),
    "knapsack-128": lambda rng: Input(
        "lll", beside(signed(rng, 128, 1, 10_000), diagonal(128)), ("flatter", "pari")
    ),
    "qary-256": lambda rng: Input(
        "lll", q_ary_basis(residues(rng, 128, 128, 829_561), 829_561), SHORT
    ),
    "qary-128-wide": lambda rng: Input(
        "lll", q_ary_basis(residues(rng, 64, 64, 2**255 - 19), 2**255 - 19), ("flatter", "pari")
    ),
    "roots-40": lambda rng: Input("lll", coppersmith(rng, 40, 2048, 490), ("flatter", "pari")),
    "uniform-300": lambda rng: Input(
        "lll", signed(rng, 300, 300, 30), ("flint", "blaster", "fplll")
    ),
    "roots-16": lattice(lambda rng: coppersmith(rng, 16, 2048, 470)),
    "cubic-18": lattice(lambda rng: f.modular_root(rng, 3, 5, 2048)),
    "cubic-42": lattice(lambda rng: f.modular_root(rng, 3, 13, 2048)),
    "boneh-25": lattice(lambda rng: f.small_exponent(rng, 4, 1024)),
    "boneh-60": lattice(lambda rng: f.small_exponent(rng, 7, 1024)),
    "divisor-50": lattice(lambda rng: f.common_divisor(rng, 50, 15_000)),
    "nonces-180": lattice(lambda rng: f.leaked_nonces(rng, 180, 521, 3)),
    "modulus-4": lattice(lambda rng: one_modulus(rng, 4, 400_000)),
    "mixed-cube-140": lattice(lambda rng: f.behind_triangles(rng, diagonal(140), 30)),
    "mixed-qary-120": lattice(lambda rng: f.behind_triangles(rng, q_ary(rng, 60, 12_289), 30)),
    "walked-cube-150": lattice(lambda rng: f.after_walk(rng, diagonal(150), 9000)),
    "mixed-30x8000": lattice(lambda rng: f.behind_triangles(rng, signed(rng, 30, 8000, 10), 30)),
    "vandermonde-100": lattice(lambda rng: f.powers(100)),
    "18x19-22000": equations(18, 19, 22_000, "flint nullspace", "pari kernel"),
    "800x801-8": equations(800, 801, 8, "flint nullspace"),
    "solution-80": lambda rng: system(rng, 80, 8, 10_000),
    "250x250-12": hermite(lambda rng: signed(rng, 250, 250, 12)),
    "30x30-3300": hermite(lambda rng: signed(rng, 30, 30, 3300)),
    "480x120-16": hermite(lambda rng: signed(rng, 480, 120, 16)),
    "walked-qary-400": hermite(lambda rng: f.after_walk(rng, q_ary(rng, 200, 3329), 200)),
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
