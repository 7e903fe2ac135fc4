"""Times bkz, svp, cvp and enumerate beside fplll, BLASter, PARI and, if it imports, G6K."""

import importlib.util
import json
import math
import random
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy

import rivals
from families import Rows, diagonal, signed, times, transposed
from inputs import one_modulus, q_ary
from ours import ROOT

Call = Callable[[], object]


@dataclass(frozen=True)
class Search:
    """Each peer prepares its call from the rows and ortholat's answer."""

    rows: Rows
    arguments: list[str]
    peers: dict[str, Callable[[Rows, Any], Call]]
    targets: Rows | None = None


def slope(basis: Any) -> float:
    rows = numpy.array([list(row) for row in basis], dtype=float)
    triangle: Any = numpy.linalg.qr(rows.T, mode="r")
    profile = numpy.log2(abs(triangle.diagonal()))
    return -float(numpy.polyfit(numpy.arange(len(profile)), profile, 1)[0])


def fplll_tour(basis: Any, block: int) -> None:
    """With the strategies of Debian's fplll-tools, as the wheel has none."""
    from fpylll import BKZ, FPLLL

    FPLLL.set_threads(2 if block > 50 else 1)
    strategies = str(next(Path("/usr/share").glob("libfplll*/strategies/default.json")))
    options = BKZ.Param(block, strategies, max_loops=1, flags=BKZ.MAX_LOOPS | BKZ.GH_BND)
    BKZ.reduction(basis, options, float_type="double" if basis.nrows <= 160 else "long double")


def fplll_basis(rows: Rows, blocks: range) -> Any:
    from fpylll import LLL, IntegerMatrix

    basis = LLL.reduction(IntegerMatrix.from_matrix(rows))
    for block in blocks:
        fplll_tour(basis, block)
    return basis


def fplll_bkz(rows: Rows, answer: Any) -> Call:
    """Ever larger blocks, until the slope is within half a percent of ortholat's."""
    goal = 1.005 * slope(answer["basis"])

    def climb() -> None:
        basis, block = fplll_basis(rows, range(0)), 10
        while slope(basis) > goal:
            fplll_tour(basis, block := block + 2)

    return climb


def blaster_bkz(rows: Rows, answer: Any) -> Call:
    import blaster

    goal, start = 1.005 * slope(answer["basis"]), numpy.array(rows, dtype=numpy.int64).T.copy()

    def climb() -> None:
        reduce = partial(blaster.reduce, cores=2, use_seysen=True)
        columns, block = reduce(reduce(start)[1], depth=4)[1], 40
        while slope(columns.T) > goal:
            columns = reduce(columns, beta=block, bkz_size=max(64, block + 4))[1]
            block += 2

    return climb


def fplll_svp(rows: Rows, _: Any) -> Call:
    from fpylll import FPLLL, GSO, Enumeration

    def search() -> None:
        gso = GSO.Mat(fplll_basis(rows, range(10, 34, 2)), update=True)
        FPLLL.set_threads(2)
        Enumeration(gso).enumerate(0, len(rows), gso.get_r(0, 0) + 0.5, 0)

    return search


def fplll_cvp(targets: Rows, rows: Rows, _: Any) -> Call:
    from fpylll import CVP

    def search() -> object:
        basis = fplll_basis(rows, range(10, 34, 2))
        return [CVP.closest_vector(basis, tuple(target)) for target in targets]

    return search


def pari_count(norm: int, rows: Rows, _: Any) -> Call:
    pari, gram = rivals.in_pari(times(rows, transposed(rows)))
    return partial(pari.qfminim, gram, norm, 0)


def g6k_goal(goal: int, rows: Rows, _: Any) -> Call:
    from g6k import Siever, SieverParams
    from g6k.algorithms.workout import workout
    from g6k.utils.stats import dummy_tracer

    def search() -> None:
        sieve = Siever(fplll_basis(rows, range(0)), SieverParams(threads=2))
        options = {"dim4free_dec": 3, "goal_r0": goal, "pump_params": {"down_sieve": True}}
        workout(sieve, dummy_tracer, 0, len(rows), **options)

    return search


def bkz(n: int, q: int, block: int, rng: random.Random) -> Search:
    peers = {"BLASter": blaster_bkz, "fplll": fplll_bkz}
    return Search(q_ary(rng, n // 2, q), ["bkz", "-b", str(block)], dict(peers))


def svp(n: int, rng: random.Random) -> Search:
    return Search(one_modulus(rng, n, 10 * n), ["svp"], {"fplll": fplll_svp})


def cvp(n: int, count: int, rng: random.Random) -> Search:
    targets = signed(rng, count, n, 20)
    rows = q_ary(rng, n // 2, 65_537)
    return Search(rows, ["cvp"], {"fplll": partial(fplll_cvp, targets)}, targets)


def count(n: int, norm: int, _: random.Random) -> Search:
    """In the lattice of the vectors with an even sum."""
    rows = [[row[0] + 1, *row[1:]] for row in diagonal(n)]
    arguments = ["enumerate", "--norm", str(norm), "--count"]
    return Search(rows, arguments, {"PARI": partial(pari_count, norm)})


def challenge(n: int, rng: random.Random) -> Search:
    """Within 1.05 times the Gaussian heuristic."""
    rows = one_modulus(rng, n, 10 * n)
    volume = math.lgamma(n / 2 + 1) + math.log(rows[0][0])
    goal = int(1.05**2 * math.exp(2 * volume / n) / math.pi)
    peers = {"G6K": partial(g6k_goal, goal)} if importlib.util.find_spec("g6k") else {}
    return Search(rows, ["svp", "--goal", str(goal)], dict(peers))


SEARCHES: dict[str, Callable[[random.Random], Search]] = {
    "bkz20-180": partial(bkz, 180, 12_289, 20),
    "bkz40-150": partial(bkz, 150, 7681, 40),
    "bkz56-110": partial(bkz, 110, 1021, 56),
    "svp-52": partial(svp, 52),
    "cvp-24x1000": partial(cvp, 24, 1000),
    "cvp-44x10": partial(cvp, 44, 10),
    "count-d28": partial(count, 28, 6),
    "challenge-80": partial(challenge, 80),
}


def run_ortholat(job: Search) -> tuple[float, Any]:
    with tempfile.NamedTemporaryFile("w") as targets:
        command = [str(ROOT / "target/release/ortholat"), *job.arguments, "--json", "-q"]
        if job.targets:
            print(job.targets, file=targets, flush=True)
            command += ["--target", f"@{targets.name}"]
        start = time.perf_counter()
        text = subprocess.check_output(command, input=str(job.rows), text=True)
    return time.perf_counter() - start, json.loads(text)


def compare(names: list[str], seed: int, limit: float) -> None:
    print("| Input | Command | ortholat | Fastest other library | Ratio |\n|---|---|--:|---|--:|")
    for name in names or SEARCHES:
        job = SEARCHES[name](random.Random(f"{seed}:{name}"))
        own, answer = run_ortholat(job)
        calls = {peer: partial(how, job.rows, answer) for peer, how in job.peers.items()}
        best, winner = rivals.fastest_of(calls, limit)
        other = f"{winner}, {best:.2f} s" if winner else f"{', '.join(calls)}: over {best:g} s"
        ratio = f"{'' if winner else 'over '}{best / own:.1f}×"
        cells = f"{other} | {ratio}" if calls else "none installed |"
        print(f"| {name} | `{job.arguments[0]}` | {own:.2f} s | {cells} |", flush=True)
