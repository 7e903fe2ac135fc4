"""Times ortholat beside other libraries, and its methods and thread counts beside each other.

Prints Markdown and draws the charts of docs/performance.md. Start it with benches/run.
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib import pyplot

import hunt
import ours
import rivals
import searches
from families import signed
from inputs import INPUTS, LARGE, Input
from ours import ROOT

METHODS = ("embedding", "feed", "modular", "auto")


def compare_libraries(names: list[str], seed: int, limit: float) -> None:
    print("| Input | Command | ortholat | Fastest other library | Ratio |\n|---|---|--:|---|--:|")
    ratios, labels = [], []
    for name in names:
        job = INPUTS[name](random.Random(f"{seed}:{name}"))
        own = ours.seconds(job, [[]], 5)[0]
        best, winner = rivals.fastest(job, limit)
        tried = ", ".join(filter(rivals.is_installed, job.peers))
        other = f"{winner}, {best:.3f} s" if winner else f"{tried}: over {best:g} s"
        ratios.append(best / own)
        labels.append(f"{'' if winner else 'over '}{ratios[-1]:.{int(ratios[-1] < 10)}f}×")
        print(f"| {name} | `{job.command}` | {own:.3f} s | {other} | {labels[-1]} |", flush=True)
    print(f"\nThe geometric mean is at least {statistics.geometric_mean(ratios):.0f}×.")

    figure, axes = pyplot.subplots(figsize=(7, 1 + len(names) / 4), layout="constrained")
    axes.bar_label(axes.barh(names, ratios, log=True), labels, padding=3)
    axes.set(xlabel="times faster than the fastest other library", xlim=(0.5, 3 * max(ratios)))
    axes.invert_yaxis()
    figure.savefig(ROOT / "docs/img/libraries.svg", metadata={"Date": None})


def compare_methods(seed: int) -> None:
    figure, panels = pyplot.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    print("| Columns | Bits | `auto` over the best method, at worst |\n|--:|--:|--:|")
    for axes, (width, bits) in zip(panels, [(128, 32), (40, 1000)], strict=True):
        heights = [round(width * share / 100) for share in (3, 10, 20, 35, 50, 65, 80, 90)]
        rng = random.Random(seed)
        jobs = [Input("kernel", signed(rng, height, width, bits), ()) for height in heights]
        flags = [["--method", m] + ["--scale", "heuristic"] * (m == "embedding") for m in METHODS]
        by_job = [ours.seconds(job, flags, 7) for job in jobs]
        for method, times in zip(METHODS, zip(*by_job, strict=True), strict=True):
            style = "k:" if method == "auto" else "o-"
            axes.semilogy([k / width for k in heights], times, style, label=method)
        axes.set(xlabel="k / n", ylabel="seconds", title=f"n = {width}, {bits}-bit entries")
        axes.legend()
        worst = max(all_[-1] / min(all_[:-1]) for all_ in by_job)
        print(f"| {width} | {bits} | {worst:.2f}× |", flush=True)
    figure.savefig(ROOT / "docs/img/methods.svg", metadata={"Date": None})


def measure_large(names: list[str], seed: int) -> None:
    print("| Input | Seconds | Memory |\n|---|--:|--:|")
    for name in names:
        spent, peak = ours.seconds_and_megabytes(LARGE[name](random.Random(f"{seed}:{name}")))
        print(f"| {name} | {spent:.2f} | {peak:.0f} MB |", flush=True)


def compare_threads(names: list[str], seed: int) -> None:
    print("| Input | One thread | Two threads | Ratio |\n|---|--:|--:|--:|")
    for name in names:
        job = INPUTS[name](random.Random(f"{seed}:{name}"))
        one, two = ours.seconds(job, [["--threads", "1"], ["--threads", "2"]], 41)
        print(f"| {name} | {one:.3f} s | {two:.3f} s | {one / two:.2f}× |", flush=True)


def compare_tiny(seed: int) -> None:
    """Medians of 15 batches. PARI's matrices are converted beforehand, and ortholat's are not."""
    from cypari2 import Pari

    import ortholat

    def microseconds(kernel: Callable[[Any], object], batch: Sequence[object]) -> float:
        start = time.perf_counter()
        for matrix in batch:
            kernel(matrix)
        return 1e6 * (time.perf_counter() - start) / len(batch)

    rng, pari = random.Random(seed), Pari(size=2**28)
    batch = [signed(rng, 3, 12, 16) for _ in range(1000)]
    converted = [pari.matrix(3, 12, sum(rows, [])) for rows in batch]
    calls: list[tuple[Callable[[Any], object], Sequence[object]]]
    calls = [(ortholat.kernel, batch), (pari.matkerint, converted)]
    runs = [[microseconds(*call) for call in calls] for _ in range(15)]
    own, theirs = map(statistics.median, zip(*runs, strict=True))
    print(f"ortholat {own:.0f} µs, matkerint {theirs:.0f} µs: {theirs / own:.1f}×\n")

    def from_lists(rows: list[list[int]]) -> Any:
        matrix = pari.matrix(len(rows), len(rows), sum(rows, []))
        return matrix * matrix.mattranspose()

    def shortest(gram: Any) -> object:
        return pari.qfminim(gram, None, 1)

    print("| Dimension | `svp` | `qfminim` | With its conversion |\n|--:|--:|--:|--:|")
    for n in (4, 6, 8, 12, 20):
        batch = [signed(rng, n, n, 8) for _ in range(100)]
        calls = [(ortholat.svp, batch), (shortest, [*map(from_lists, batch)])]
        calls.append((lambda rows: shortest(from_lists(rows)), batch))
        runs = [[microseconds(*call) for call in calls] for _ in range(15)]
        cells = (f"{statistics.median(times):.0f} µs" for times in zip(*runs, strict=True))
        print(f"| {n} | {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "table", choices=["libraries", "searches", "hunt", "methods", "large", "threads", "tiny"]
    )
    parser.add_argument("names", nargs="*", metavar="INPUT", help=f"of {', '.join(INPUTS | LARGE)}")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each other library")
    parser.add_argument("--count", type=int, default=100, help="inputs to hunt through")
    args = parser.parse_args()
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "ortholat"})
    if args.table == "libraries":
        compare_libraries(args.names or list(INPUTS), args.seed, args.limit)
    elif args.table == "searches":
        searches.compare(args.names, args.seed, args.limit)
    elif args.table == "hunt":
        hunt.race(range(args.seed, args.seed + args.count))
    elif args.table == "methods":
        compare_methods(args.seed)
    elif args.table == "large":
        measure_large(args.names or list(LARGE), args.seed)
    elif args.table == "threads":
        compare_threads(args.names or ["1x256-2048", "qary-256", "1x32-100000"], args.seed)
    else:
        compare_tiny(args.seed)


if __name__ == "__main__":
    main()
