"""`bkz`, `svp`, `cvp` and `enumerate`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, SupportsFloat, SupportsIndex

from . import _native, _options
from ._matrices import items, matrix, rows_of, vector
from ._options import Path, Progress, as_written
from ._results import Reported, Rows, built
from ._scalars import Rational, exact, integer, named


@dataclass(frozen=True, kw_only=True, repr=False)
class _Searched(Reported):
    status: Literal["found", "none", "undecided"]

    def __bool__(self) -> bool:
        return self.status == "found"


@dataclass(frozen=True, kw_only=True, repr=False)
class Bkz(_Searched):
    """The answer of `bkz`. It is true if the status is "found".

    Attributes:
        status: "undecided" if the time ran out or the goal was not reached, and else "found".
        basis: As many rows as the input has: zero rows, then the basis.
        rank: The number of non-zero rows.
        transform: If asked for, a unimodular U with U·input = basis (for Gram matrices,
            U·input·Uᵀ = basis).
    """

    basis: Rows
    rank: int
    transform: list[list[int]] | None


def bkz(
    rows: object,
    block: SupportsIndex,
    *,
    tours: SupportsIndex | None = None,
    goal: SupportsFloat | None = None,
    gram: bool = False,
    transform: bool = False,
    time_limit: SupportsFloat | None = None,
    checkpoint: Path | None = None,
    seed: SupportsIndex = 0,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Bkz:
    """A basis as good as BKZ gives, proved LLL-reduced, for anything that `lll` takes.

    `help(ortholat)` has the input types and the shared options.

    Args:
        rows: The generators, which may be dependent.
        block: The block size, at least 2.
        tours: The tours with that size. By default they go on while they gain.
        goal: Stop once the first vector's squared norm is at most this.
        gram: The input is the Gram matrix of the generators, and the result that of the basis.
        transform: Also find the transform.

    >>> [abs(x) for x in bkz([[101, 0, 0], [37, 1, 0], [62, 0, 1]], 3).basis[0]]
    [2, 1, 1]
    """
    answer = _native.bkz(
        matrix(rows),
        (
            _options.count("block", named("block", integer, block)) or 0,
            _options.count("tours", tours),
        ),
        _goal(goal),
        bool(gram),
        bool(transform),
        _options.search(time_limit, checkpoint, seed),
        _options.common(delta, eta, threads, memory, progress),
    )
    return built(Bkz, answer)


@dataclass(frozen=True, kw_only=True, repr=False)
class Svp(_Searched):
    """The answer of `svp`. It is true if the status is "found".

    Attributes:
        status: "none" if there is no vector but zero, or none within the goal; "undecided" if the
            search stopped at the time limit or short of the goal, with the best so far.
        vector: Its first non-zero entry is positive.
        coefficients: They combine the input's rows to the vector.
        norm_squared: The vector's squared norm.
        proved: Whether it is proved that no vector is shorter, or that there is none.
    """

    vector: list[Any] | None
    coefficients: list[int] | None
    norm_squared: int | Fraction | None
    proved: bool


def svp(
    rows: object,
    *,
    gram: bool = False,
    likely: bool = False,
    goal: SupportsFloat | None = None,
    time_limit: SupportsFloat | None = None,
    checkpoint: Path | None = None,
    seed: SupportsIndex = 0,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Svp:
    """A shortest non-zero vector of the lattice that the rows generate, with proof.

    A proof that may take more than a minute is announced by a RuntimeWarning.

    Args:
        rows: The generators, which may be dependent.
        gram: The input is their Gram matrix. The vector is then its coefficients.
        likely: Stop at a vector that is most likely shortest, which is far sooner.
        goal: Stop at the first vector of at most this squared norm.

    >>> answer = svp([[101, 0, 0], [37, 1, 0], [62, 0, 1]])
    >>> answer.vector, answer.norm_squared, answer.proved
    ([2, -1, -1], 6, True)
    """
    answer = _native.svp(
        matrix(rows),
        _goal(goal),
        bool(gram),
        bool(likely),
        _options.search(time_limit, checkpoint, seed),
        _options.common(0.99, 0.51, threads, memory, progress),
    )
    return built(Svp, answer)


@dataclass(frozen=True, kw_only=True, repr=False)
class Cvp(_Searched):
    """The answer of `cvp`. It is true if the status is "found".

    Attributes:
        status: "none" if some target has no vector within the goal; "undecided" if the search
            stopped at the time limit or short of the goal.
        vectors: The best that was found for each target, even if there is only one.
        coefficients: They combine the input's rows to the vectors.
        distances_squared: That of each vector from its target.
        proved: Whether it is proved that no vectors are closer, or that the status is "none".
    """

    vectors: Rows
    coefficients: list[list[int]]
    distances_squared: list[int | Fraction]
    proved: bool


def cvp(
    rows: object,
    target: object,
    *,
    gram: bool = False,
    likely: bool = False,
    goal: SupportsFloat | None = None,
    time_limit: SupportsFloat | None = None,
    checkpoint: Path | None = None,
    seed: SupportsIndex = 0,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Cvp:
    """A closest vector of the lattice that the rows generate to each target, with proof.

    A proof that may take more than a minute is announced by a RuntimeWarning.

    Args:
        rows: The generators, which may be dependent.
        target: A vector, or a matrix with one in each row. It need not lie in the span. A float
            stands for the decimal that it prints as.
        gram: The input is a Gram matrix. Targets and vectors are then coefficients.
        likely: Stop at vectors that are most likely closest, which is far sooner.
        goal: For each target, stop at the first vector within this squared distance.

    >>> answer = cvp([[5, 0], [2, 3]], [7.5, 4])
    >>> answer.vectors, answer.distances_squared
    ([[7, 3]], [Fraction(5, 4)])
    """
    generators = matrix(rows)
    answer = _native.cvp(
        generators,
        named("target", _points, (target, generators[0])),
        _goal(goal),
        bool(gram),
        bool(likely),
        _options.search(time_limit, checkpoint, seed),
        _options.common(0.99, 0.51, threads, memory, progress),
    )
    return built(Cvp, answer)


@dataclass(frozen=True, kw_only=True, repr=False)
class Enumeration(Reported):
    """The answer of `enumerate`.

    Attributes:
        count: The number of vectors.
        vectors: In no particular order; None if they were only counted, or handed on.
        complete: False if the time ran out, so that there may be more.
    """

    count: int
    vectors: Rows | None
    complete: bool


def enumerate(
    rows: object,
    norm: SupportsFloat,
    *,
    target: object = None,
    gram: bool = False,
    count: bool = False,
    receive: Callable[[Rows], object] | None = None,
    time_limit: SupportsFloat | None = None,
    checkpoint: Path | None = None,
    seed: SupportsIndex = 0,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Enumeration:
    """Every non-zero vector up to a squared norm, with both signs. Provably none is missing.

    Args:
        rows: The generators, which may be dependent.
        norm: The largest squared norm, or squared distance.
        target: List the vectors near this point instead, zero too if it is.
        gram: The input is a Gram matrix. The target and the vectors are then coefficients.
        count: Only count them.
        receive: Called with lists of vectors as they are found, which takes constant memory. If it
            raises, the job stops and the exception is passed on.

    >>> enumerate([[2, 1], [1, 2]], 2, gram=True).count
    6
    """
    if receive is not None and not callable(receive):
        raise TypeError("receive: expected a function of a list of vectors")
    answer = _native.enumerate(
        matrix(rows),
        named("norm", _real, norm),
        None if target is None else vector(target, _real, "target, entry"),
        (bool(gram), bool(count)),
        receive,
        _options.search(time_limit, checkpoint, seed),
        _options.common(0.99, 0.51, threads, memory, progress),
    )
    return built(Enumeration, answer)


def _real(value: Any) -> Rational:
    """An exact number, or the decimal that a float prints as. No digit is dropped."""
    known = exact(value)
    if known is not None:
        return known
    printed = as_written(value)
    if hasattr(value, "dtype") or isinstance(value, float):
        return printed
    if hasattr(value, "as_integer_ratio"):
        numerator, denominator = map(int, value.as_integer_ratio())
        return numerator, denominator
    if value - float(value):
        raise ValueError(
            f"the {type(value).__name__} has more digits than a float; give a Fraction"
        )
    return printed


def _goal(goal: SupportsFloat | None) -> Rational | None:
    return None if goal is None else named("goal", _real, goal)


def _points(given: tuple[Any, int]) -> tuple[int, list[list[Rational]]]:
    """The targets in a vector or a matrix. One column of the lattice's width is a vector too."""
    value, width = given
    rows = list(rows_of(value))
    if rows and not isinstance(rows[0], Iterable):
        rows = [rows]
    points = [vector(items(row, "a sequence of entries"), _real, "entry") for row in rows]
    if len(points) == width > 1 and all(len(point) == 1 for point in points):
        points = [[point[0] for point in points]]
    for point in points:
        if len(point) != width:
            raise ValueError(f"expected {width} entries, as the rows have, not {len(point)}")
    return width, points
