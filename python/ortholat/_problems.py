"""`gcd`, `solve`, `hnf` and `saturate`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, SupportsFloat, SupportsIndex

from . import _native, _options
from ._matrices import Matrix, matrix, vector
from ._options import Progress
from ._results import Reported, Rows, built
from ._scalars import Rational, integer, rational


@dataclass(frozen=True, kw_only=True, repr=False)
class Gcd(Reported):
    """The answer of `gcd`.

    Attributes:
        gcd: Never negative; 0 if there is no number but 0.
        multipliers: One for each number, so that the products add up to the gcd. They are short,
            but not always the shortest.
        kernel: A reduced basis of the vectors that can be added to the multipliers.
    """

    gcd: int
    multipliers: list[int]
    kernel: list[list[int]]


def gcd(
    numbers: object,
    *,
    block: SupportsIndex | None = None,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Gcd:
    """The gcd of a sequence of integers, as a short combination of them.

    Args:
        block: Reduce the kernel as `bkz` does with blocks of this size.

    >>> answer = gcd([6, 10, -15])
    >>> answer.gcd, answer.multipliers
    (1, [1, 1, 1])
    """
    common = _options.common(delta, eta, threads, memory, progress)
    integers = vector(numbers, integer, "number")
    return built(Gcd, _native.gcd(integers, _options.count("block", block), common))


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(Reported):
    """The answer of `solve`. It is true if there is a solution.

    Attributes:
        status: "solved" or "none".
        solution: If solved, a short solution, but not always the shortest.
        kernel: A reduced basis of the solutions for b = 0.
        witness: If not solved, the proof: a y with y·M (with `left`, M·y) integral and y·b not.
            Modulo N, N·y is integral too.
    """

    status: Literal["solved", "none"]
    solution: list[int] | None
    kernel: list[list[int]]
    witness: list[int | Fraction] | None

    def __bool__(self) -> bool:
        return self.status == "solved"


def solve(
    rows: object,
    rhs: object = None,
    modulus: SupportsIndex | None = None,
    *,
    left: bool = False,
    block: SupportsIndex | None = None,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Solution:
    """All integer solutions x of M·x = b, as a short one and a reduced basis of the kernel.

    Args:
        rows: The matrix M, of any shape and rank.
        rhs: The vector b. By default it is the last column of `rows` (with `left`, the last row).
        modulus: Solve modulo this number, which may be composite. M and b must then be integral.
        left: Solve x·M = b instead.
        block: Reduce the kernel as `bkz` does with blocks of this size.

    >>> solve([[6, 10]], [16]).solution
    [1, 1]
    >>> solve([[6, 10]], [7]).witness
    [Fraction(1, 2)]
    """
    system = matrix(rows)
    if rhs is not None:
        target = vector(rhs, rational, "rhs, entry")
    else:
        system, target = _split_last_row(system) if left else _split_last_column(system)
    answer = _native.solve(
        system,
        target,
        _options.optional_integer("modulus", modulus),
        bool(left),
        _options.count("block", block),
        _options.common(delta, eta, threads, memory, progress),
    )
    return built(Solution, answer)


def _split_last_row(system: Matrix) -> tuple[Matrix, list[Rational]]:
    width, rows = system
    if not rows:
        raise ValueError("the matrix has no last row to be b; give rhs")
    last = rows.pop()
    return (width, rows), last if isinstance(last, list) else [last.get(j, 0) for j in range(width)]


def _split_last_column(system: Matrix) -> tuple[Matrix, list[Rational]]:
    width, rows = system
    if not width:
        raise ValueError("the matrix has no last column to be b; give rhs")
    last = [row.pop() if isinstance(row, list) else row.pop(width - 1, 0) for row in rows]
    return (width - 1, rows), last


@dataclass(frozen=True, kw_only=True, repr=False)
class Hnf(Reported):
    """The answer of `hnf`.

    Attributes:
        hnf: As many rows as the input has, the zero rows last. Each other row starts with a
            positive pivot, and the entries above a pivot are in [0, pivot).
        rank: The number of non-zero rows.
        transform: If asked for, a short unimodular U with U·input = hnf. Its rows from `rank` on
            are a reduced basis of the left kernel.
    """

    hnf: Rows
    rank: int
    transform: list[list[int]] | None


def hnf(
    rows: object,
    *,
    transform: bool = False,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Hnf:
    """The row Hermite form of a matrix of any shape and rank, and if asked a short transform.

    >>> hnf([[5, 8, 12], [0, 0, 1]], transform=True)
    Hnf(hnf=[[5, 8, 0], [0, 0, 1]], rank=2, transform=[[1, -12], [0, 1]])
    """
    common = _options.common(delta, eta, threads, memory, progress)
    return built(Hnf, _native.hnf(matrix(rows), bool(transform), common))


@dataclass(frozen=True, kw_only=True, repr=False)
class Saturation(Reported):
    """The answer of `saturate`.

    Attributes:
        basis: A reduced basis of all integer points in the span of the rows.
        index: The index in it of the lattice that the rows generate. A row of fractions counts
            as that row times its least common denominator.
    """

    basis: list[list[int]]
    index: int


def saturate(
    rows: object,
    *,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Saturation:
    """A reduced basis of all integer points in the span of the rows, which may be dependent.

    >>> saturate([[1, 1, 2], [1, -1, 0]]).index
    2
    """
    common = _options.common(delta, eta, threads, memory, progress)
    return built(Saturation, _native.saturate(matrix(rows), common))
