"""Times ortholat beside other libraries, and its kernel methods beside each other.

Prints Markdown and draws the charts of docs/performance.md. Start it with benches/run.
"""

import argparse
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from matplotlib import pyplot

import rivals
from inputs import INPUTS, Input, signed

ROOT = Path(__file__).resolve().parent.parent
METHODS = ("embedding", "feed", "modular", "auto")


def our_seconds(job: Input, *flags: str) -> float:
    """The whole process, with reading, proof and printing: the median of three runs."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "input.txt")
        source.write_text(str(job.rows))
        command = [str(ROOT / "target/release/ortholat"), job.command, str(source), *flags]
        command += ["--mod", str(job.modulus)] if job.modulus else []
        runs = []
        for _ in range(3):
            start = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            runs.append(time.perf_counter() - start)
    return statistics.median(runs)


def compare_libraries(names: list[str], seed: int, limit: float) -> None:
    print("| Input | Command | ortholat | Fastest other library | Ratio |\n|---|---|--:|---|--:|")
    ratios, labels = [], []
    for name in names:
        job = INPUTS[name](random.Random(f"{seed}:{name}"))
        ours, best, winner = our_seconds(job), limit, ""
        for peer in job.peers:
            theirs = rivals.seconds(peer, job, best)
            if theirs is not None:
                best, winner = theirs, peer
        other = f"{winner}, {best:.2f} s" if winner else f"{', '.join(job.peers)}: over {best:g} s"
        ratios.append(best / ours)
        labels.append(f"{'' if winner else 'over '}{ratios[-1]:.0f}×")
        print(f"| {name} | `{job.command}` | {ours:.3f} s | {other} | {labels[-1]} |", flush=True)
    print(f"\nThe geometric mean is at least {statistics.geometric_mean(ratios):.0f}×.")

    figure, axes = pyplot.subplots(figsize=(7, 5), layout="constrained")
    axes.bar_label(axes.barh(names, ratios, log=True), labels, padding=3)
    axes.set(xlabel="times faster than the fastest other library", xlim=(1, 3 * max(ratios)))
    axes.invert_yaxis()
    figure.savefig(ROOT / "docs/img/libraries.svg", metadata={"Date": None})


def compare_methods(seed: int) -> None:
    figure, panels = pyplot.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    print("| Columns | Bits | `auto` over the best method, at worst |\n|--:|--:|--:|")
    for axes, (width, bits) in zip(panels, [(128, 32), (40, 1000)], strict=True):
        heights = [round(width * share / 100) for share in (3, 10, 20, 35, 50, 65, 80, 90)]
        rng = random.Random(seed)
        jobs = [Input("kernel", signed(rng, height, width, bits), ()) for height in heights]
        times = {}
        for method in METHODS:
            flags = ["--method", method] + ["--scale", "heuristic"] * (method == "embedding")
            times[method] = [our_seconds(job, *flags) for job in jobs]
            style = "k:" if method == "auto" else "o-"
            axes.semilogy([k / width for k in heights], times[method], style, label=method)
        axes.set(xlabel="k / n", ylabel="seconds", title=f"n = {width}, {bits}-bit entries")
        axes.legend()
        worst = max(all_[-1] / min(all_[:-1]) for all_ in zip(*times.values(), strict=True))
        print(f"| {width} | {bits} | {worst:.2f}× |", flush=True)
    figure.savefig(ROOT / "docs/img/methods.svg", metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["libraries", "methods"])
    parser.add_argument("names", nargs="*", metavar="INPUT", help=f"of {', '.join(INPUTS)}")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each other library")
    args = parser.parse_args()
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "ortholat"})
    if args.table == "libraries":
        compare_libraries(args.names or list(INPUTS), args.seed, args.limit)
    else:
        compare_methods(args.seed)


if __name__ == "__main__":
    main()
