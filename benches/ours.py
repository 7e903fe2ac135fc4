"""Running ortholat as a whole process, with reading, proof and printing."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from inputs import Input

ROOT = Path(__file__).resolve().parent.parent

# A child's peak memory starts at its parent's, so the parent must be a small process.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@contextmanager
def _command_for(job: Input) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "input.txt")
        source.write_text(str(job.rows))
        modulus = ["--mod", str(job.modulus)] if job.modulus else []
        yield [str(ROOT / "target/release/ortholat"), job.command, str(source), *modulus]


def _seconds_of(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def seconds(job: Input, variants: Sequence[list[str]], runs: int) -> list[float]:
    """The median with each list of flags. They take turns, so that all see the same noise."""
    with _command_for(job) as command:
        turns = [[_seconds_of(command + flags) for flags in variants] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def seconds_and_megabytes(job: Input) -> tuple[float, float]:
    with _command_for(job) as command:
        spent, peak = subprocess.check_output([sys.executable, "-c", _MEASURE, *command]).split()
    return float(spent), int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6
