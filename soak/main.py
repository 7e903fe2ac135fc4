"""Runs seeded awkward jobs of every command, and has python-flint judge each answer.

It fails on a wrong answer, an error, a crash, or a job far slower than others of its size. Start it
with soak/run.
"""

import argparse
import os
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

from jobs import TIERS, Job, Tier

# A seed's place modulo 3 picks the widest vectors that its job may use.
VECTOR_BITS = (128, 256, 512)
# A job is far slower if, for its weight, it takes this many times what nine in ten of its command
# and tier keep to.
FAR = 100
NOTICEABLE_SECONDS = 1.0


class Outcome(NamedTuple):
    seed: int
    tier: str
    command: str
    seconds: float
    weight: int
    fault: str | None


def run_job(seed: int, tier: Tier | None) -> Outcome:
    job, fault = Job(seed, tier), None
    try:
        job.command(job)
    except KeyboardInterrupt:
        raise
    # A panic in Rust is no Exception.
    except BaseException as error:
        fault = f"{type(error).__name__}: {error}"
        print(f"seed {seed}, {job.tier.name} {job.command.__name__}: {fault}", flush=True)
    return Outcome(seed, job.tier.name, job.command.__name__, job.seconds, job.weight, fault)


def run_all(seeds: list[int], tier: Tier | None, workers: int | None) -> list[Outcome]:
    """A crash of a worker ends this with an exception."""
    outcomes: list[Outcome] = []
    for place, bits in enumerate(VECTOR_BITS):
        own = [seed for seed in seeds if seed % len(VECTOR_BITS) == place]
        os.environ.update(ORTHOLAT_VECTOR_BITS=str(bits), PYTHONINTMAXSTRDIGITS="0")
        with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
            batch = min(1000, 1 + len(own) // 50)
            outcomes += pool.map(partial(run_job, tier=tier), own, chunksize=batch)
    return outcomes


def rate_limits(outcomes: list[Outcome]) -> dict[tuple[str, str], float]:
    rates = defaultdict(list)
    for outcome in outcomes:
        rates[outcome.tier, outcome.command].append(outcome.seconds / outcome.weight)
    return {kind: FAR * sorted(own)[(len(own) - 1) * 9 // 10] for kind, own in rates.items()}


def main() -> int:
    tiers = {tier.name: tier for tier in TIERS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0, help="that of the first job")
    parser.add_argument("--tier", choices=tiers, help="jobs of this size only")
    parser.add_argument("--workers", type=int, help="processes; by default one a core")
    args = parser.parse_args()
    tier = tiers.get(args.tier)
    outcomes = run_all(list(range(args.seed, args.seed + args.jobs)), tier, args.workers)

    limits = rate_limits(outcomes)

    def too_slow(tried: list[Outcome]) -> list[Outcome]:
        noticed = (one for one in tried if one.seconds > NOTICEABLE_SECONDS)
        return [one for one in noticed if one.seconds > one.weight * limits[one.tier, one.command]]

    # A busy machine can slow any job once, so those are timed again, alone.
    slow = too_slow(run_all([one.seed for one in too_slow(outcomes)], tier, 1))
    for one in slow:
        print(f"seed {one.seed}, {one.tier} {one.command}: slow, {one.seconds:.1f} s")
    print("| Tier | Vectors | Jobs | Slowest |\n|---|--:|--:|--:|")
    for each in TIERS:
        if own := [one for one in outcomes if one.tier == each.name]:
            worst = max(own, key=lambda one: one.seconds)
            slowest = f"{worst.seconds:.2f} s, `{worst.command}`, seed {worst.seed}"
            print(f"| {each.name} | {each.least} to {each.most} | {len(own)} | {slowest} |")
    faults = sum(one.fault is not None for one in outcomes)
    print(f"\n{len(outcomes)} jobs: {faults} failed, {len(slow)} far too slow.")
    return 1 if faults or slow else 0


if __name__ == "__main__":
    sys.exit(main())
