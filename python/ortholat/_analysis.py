"""`analyze`. Theorem numbers are those of Chen, Stehlé and Villard, "Computing an LLL-reduced
basis of the orthogonal lattice"."""

from dataclasses import dataclass, field
from typing import SupportsFloat, SupportsIndex

from . import _native, _options
from ._matrices import matrix
from ._options import Progress
from ._results import Reported, Rows, built


@dataclass(frozen=True, kw_only=True)
class SwapBounds:
    """Upper bounds on the number of swaps.

    Attributes:
        classical: From the fall of the classical potential.
        potential: From the best of the potentials that were monotone (Theorem 3.3).
        theorem: From the matrix's size (Theorem 4.3); None unless its hypotheses hold.
    """

    classical: float
    potential: float
    theorem: float | None


@dataclass(frozen=True, kw_only=True)
class Potential:
    """The k-th potential over a run.

    Attributes:
        k: The number of Gram–Schmidt norms that it counts as large.
        start: Its value on the input.
        end: Its value on the output.
        monotone: Whether it fell by at least log₂(1/√δ) at every swap.
        shortfalls: The number of swaps at which it did not.
        first_shortfall: The first of them, counted from 1.
        bound: If it was monotone, the bound on the swaps that it gives.
    """

    k: int
    start: float
    end: float
    monotone: bool
    shortfalls: int
    first_shortfall: int | None
    bound: float | None


@dataclass(frozen=True, kw_only=True)
class Profile:
    """The Gram–Schmidt norms of a basis.

    Attributes:
        log_norms: Their base-2 logarithms.
        large: The indices in `log_norms` of the `Analysis.split` largest.
        separated: Whether those come last and are strictly above all the others.
    """

    log_norms: list[float]
    large: list[int]
    separated: bool


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    """One run of a sweep.

    Attributes:
        scale_bits: The scale is 2 to this power.
        swaps: The swaps made.
        found_kernel: Whether the reduced basis contains a basis of the kernel.
    """

    scale_bits: int
    swaps: int
    found_kernel: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis(Reported):
    """The answer of `analyze`. A notebook shows it as its picture.

    Attributes:
        swaps: The swaps made.
        scale: The factor K; None for a lattice.
        found_kernel: Whether `basis` shows the whole kernel; None for a lattice.
        bounds: Upper bounds on `swaps`.
        unmet: Why `bounds.theorem` is None, a sentence for each hypothesis.
        potentials: One for each k from 1. The last is the classical potential.
        split: How many norms the profiles count as large.
        before: The profile of the input.
        after: The profile of the output.
        sweep: If asked for, the runs at other scales, in ascending order.
        first_found_bits: The first scale of the sweep that found the kernel.
        settled_bits: The scale of the sweep from which on the count no longer moves.
        basis: The reduced basis. For an embedding its rows are (K·x·Mᵀ | x).
        svg: A picture of the profile, the potentials and the sweep.
        trace_csv: If asked for, CSV text with a row for each swap.
    """

    swaps: int
    scale: int | None
    found_kernel: bool | None
    bounds: SwapBounds
    unmet: list[str] = field(repr=False)
    potentials: list[Potential] = field(repr=False)
    split: int = field(repr=False)
    before: Profile = field(repr=False)
    after: Profile = field(repr=False)
    sweep: list[SweepPoint] = field(repr=False)
    first_found_bits: int | None = field(repr=False)
    settled_bits: int | None = field(repr=False)
    basis: Rows = field(repr=False)
    svg: str = field(repr=False)
    trace_csv: str | None = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


def analyze(
    rows: object,
    *,
    scale: SupportsIndex | str | None = None,
    lattice: bool = False,
    sweep: bool = False,
    trace: bool = False,
    delta: SupportsFloat = 0.75,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Count the swaps of the exact LLL on the rows of (K·Mᵀ | I), beside their bounds.

    Args:
        rows: The matrix M.
        scale: The factor K: an integer, "provable" (the default), "heuristic" or "doubling".
        lattice: Reduce the matrix's own rows, which must be independent, instead.
        sweep: Also count the swaps for K from 1 to ten times the provable length.
        trace: Also keep a record of each swap, in `trace_csv`.

    >>> analysis = analyze([[1009, 2003, 3001, 4001]])
    >>> analysis.swaps <= analysis.bounds.potential < analysis.bounds.classical
    True
    """
    if lattice and scale is not None:
        raise ValueError("a lattice has no scale")
    answer = _native.analyze(
        matrix(rows),
        _options.scale(scale),
        bool(lattice),
        bool(sweep),
        bool(trace),
        _options.common(delta, 0.5, threads, memory, progress),
    )
    answer.update(
        bounds=SwapBounds(**answer["bounds"]),
        potentials=[Potential(**potential) for potential in answer["potentials"]],
        before=Profile(**answer["before"]),
        after=Profile(**answer["after"]),
        sweep=[SweepPoint(**point) for point in answer["sweep"]],
    )
    return built(Analysis, answer)
