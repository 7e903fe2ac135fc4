"""Seeded inputs of every structure, raced against other libraries."""

import random
from collections.abc import Iterable

import ours
import rivals
from inputs import HERMITE, REDUCERS, Input, system
from structures import SHAPED, STRUCTURED, disguised, spread

# No other library is followed beyond this many times our own time.
ENOUGH = 3.0
# Size squared times entry length, at most.
VOLUME = 3e6


def draw(seed: int) -> tuple[str, Input]:
    """An input, and what it is."""
    rng = random.Random(seed)
    command = rng.choices(("lll", "kernel", "hnf", "solve"), (10, 4, 4, 1))[0]
    size = spread(rng, 3, 160)
    bits = spread(rng, VOLUME / 300 / size**2 + 2, VOLUME / size**2)
    if command == "solve":
        return "square", system(rng, size, bits, rng.choice((8, spread(rng, 8, size * bits))))
    if command == "kernel":
        make, height = rng.choice(SHAPED), rng.choice((size - 1, size - 2, rng.randrange(1, size)))
        peers = ("pari kernel", "flint nullspace" if height == size - 1 else "flint")
        return make.__name__, Input(command, make(rng, height, size, bits), peers)
    if rng.random() < 0.45:
        make = rng.choice(SHAPED)
        shape = rng.choice(
            ((size, size), (size, size), (3 * size, size), (size, size * spread(rng, 1, 30)))
        )
        name, rows = make.__name__, make(rng, *shape, max(2, bits * size // max(shape)))
    else:
        name = rng.choice(list(STRUCTURED))
        rows = STRUCTURED[name](rng, size, bits)
    disguise, rows = disguised(rng, rows)
    return f"{name} {disguise}".strip(), Input(
        command, rows, REDUCERS if command == "lll" else HERMITE
    )


def race(seeds: Iterable[int]) -> None:
    """Prints the inputs on which another library comes close. Starting a process is not counted."""
    start = ours.seconds(Input("lll", [[1]], ()), [[]], 9)[0]
    print(
        "| Seed | Command | Input | Shape | Bits | ortholat | Fastest | Ratio |\n"
        + "|---" * 8
        + "|"
    )
    counts = [0, 0, 0]
    for seed in seeds:
        name, job = draw(seed)
        own = max(ours.seconds(job, [[]], 1)[0] - start, 1e-4)
        best, winner = rivals.fastest(job, ENOUGH * own)
        counts[(best >= own) + (not winner)] += 1
        if winner:
            shape, bits = (
                f"{len(job.rows)}x{len(job.rows[0])}",
                max(x.bit_length() for row in job.rows for x in row),
            )
            times = f"{own:.3f} s | {winner}, {best:.3f} s | {best / own:.2f}×"
            print(f"| {seed} | `{job.command}` | {name} | {shape} | {bits} | {times} |", flush=True)
    behind, ahead, far = counts
    print(f"\nBehind on {behind}, ahead on {ahead}, at least {ENOUGH:g} times ahead on {far}.")
