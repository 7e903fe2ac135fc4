"""`kernel`, `lll` and `check`."""

from dataclasses import dataclass
from typing import Literal, SupportsFloat, SupportsIndex, overload

from . import _native, _options
from ._matrices import matrix
from ._options import Progress
from ._results import Reported, Rows, built
from ._scalars import named


@overload
def kernel(
    rows: object,
    modulus: SupportsIndex | None = ...,
    *,
    left: bool = ...,
    image: Literal[False] = ...,
    method: Literal["auto", "feed", "modular", "embedding"] = ...,
    scale: SupportsIndex | str | None = ...,
    block: SupportsIndex | None = ...,
    delta: SupportsFloat = ...,
    eta: SupportsFloat = ...,
    threads: SupportsIndex | None = ...,
    memory: SupportsIndex | None = ...,
    progress: Progress | None = ...,
) -> Rows: ...
@overload
def kernel(
    rows: object,
    modulus: SupportsIndex | None = ...,
    *,
    left: bool = ...,
    image: Literal[True],
    method: Literal["auto", "feed", "modular", "embedding"] = ...,
    scale: SupportsIndex | str | None = ...,
    block: SupportsIndex | None = ...,
    delta: SupportsFloat = ...,
    eta: SupportsFloat = ...,
    threads: SupportsIndex | None = ...,
    memory: SupportsIndex | None = ...,
    progress: Progress | None = ...,
) -> tuple[Rows, Rows]: ...
@overload
def kernel(
    rows: object,
    modulus: SupportsIndex | None = ...,
    *,
    left: bool = ...,
    image: bool,
    method: Literal["auto", "feed", "modular", "embedding"] = ...,
    scale: SupportsIndex | str | None = ...,
    block: SupportsIndex | None = ...,
    delta: SupportsFloat = ...,
    eta: SupportsFloat = ...,
    threads: SupportsIndex | None = ...,
    memory: SupportsIndex | None = ...,
    progress: Progress | None = ...,
) -> Rows | tuple[Rows, Rows]: ...
def kernel(
    rows: object,
    modulus: SupportsIndex | None = None,
    *,
    left: bool = False,
    image: bool = False,
    method: Literal["auto", "feed", "modular", "embedding"] = "auto",
    scale: SupportsIndex | str | None = None,
    block: SupportsIndex | None = None,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Rows | tuple[Rows, Rows]:
    """An LLL-reduced basis of all integer vectors x with M·x = 0, as a list of rows.

    M may have any shape and rank. The basis has a row for each column of M beyond its rank; with
    a modulus, a row for each column. The first non-zero entry of each row is positive.
    `help(ortholat)` has the input types and the shared options.

    Args:
        rows: The matrix M, an equation a row.
        modulus: Solve modulo this number, which may be composite. M must then be integral.
        left: Solve x·M = 0 instead.
        image: Return the pair of the basis and a reduced basis of the lattice of all M·x.
        method: The route to take. Each gives the same lattice.
        scale: For the embedding, its factor K: an integer, "provable" (the default), "heuristic"
            or "doubling".
        block: Reduce the kernel as `bkz` does with blocks of this size.

    >>> len(kernel([[6, 10, 15]]))
    2
    >>> kernel([[2]], modulus=8)
    [[4]]
    >>> basis, image = kernel([[6, 10]], image=True)
    >>> abs(image[0][0])
    2
    """
    answer = _native.kernel(
        matrix(rows),
        _options.optional_integer("modulus", modulus),
        (bool(left), bool(image)),
        _options.count("block", block),
        method,
        _options.scale(scale),
        _options.common(delta, eta, threads, memory, progress),
    )
    basis: Rows = answer["basis"]
    return (basis, answer["image"]) if image else basis


@overload
def lll(
    rows: object,
    *,
    gram: bool = ...,
    transform: Literal[False] = ...,
    delta: SupportsFloat = ...,
    eta: SupportsFloat = ...,
    threads: SupportsIndex | None = ...,
    memory: SupportsIndex | None = ...,
    progress: Progress | None = ...,
) -> Rows: ...
@overload
def lll(
    rows: object,
    *,
    gram: bool = ...,
    transform: Literal[True],
    delta: SupportsFloat = ...,
    eta: SupportsFloat = ...,
    threads: SupportsIndex | None = ...,
    memory: SupportsIndex | None = ...,
    progress: Progress | None = ...,
) -> tuple[Rows, Rows]: ...
@overload
def lll(
    rows: object,
    *,
    gram: bool = ...,
    transform: bool,
    delta: SupportsFloat = ...,
    eta: SupportsFloat = ...,
    threads: SupportsIndex | None = ...,
    memory: SupportsIndex | None = ...,
    progress: Progress | None = ...,
) -> Rows | tuple[Rows, Rows]: ...
def lll(
    rows: object,
    *,
    gram: bool = False,
    transform: bool = False,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Rows | tuple[Rows, Rows]:
    """An LLL-reduced basis of the lattice that the rows generate, as a list of rows.

    The result has as many rows as the input: zero rows, then the basis. `help(ortholat)` has the
    input types and the shared options.

    Args:
        rows: The generators, which may be dependent.
        gram: The input is the Gram matrix of the generators, and the result that of the basis.
        transform: Return the pair of the basis and a unimodular U with U·input = basis (for Gram
            matrices, U·input·Uᵀ = basis).

    >>> [[abs(x) for x in row] for row in lll([[4, 0], [4, 2], [8, 2]])]
    [[0, 0], [0, 2], [4, 0]]
    """
    common = _options.common(delta, eta, threads, memory, progress)
    answer = _native.lll(matrix(rows), bool(gram), bool(transform), common)
    basis: Rows = answer["basis"]
    return (basis, answer["transform"]) if transform else basis


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict(Reported):
    """The answer of `check`. It is true if `ok` is.

    Attributes:
        ok: Whether every condition holds.
        reason: If not, the first that fails, counting rows from 1. The wording may change.
    """

    ok: bool
    reason: str | None

    def __bool__(self) -> bool:
        return self.ok


def check(
    basis: object,
    *,
    kernel_of: object = None,
    modulus: SupportsIndex | None = None,
    left: bool = False,
    same_as: object = None,
    delta: SupportsFloat = 0.99,
    eta: SupportsFloat = 0.51,
    threads: SupportsIndex | None = None,
    memory: SupportsIndex | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """Whether `basis` is (delta, eta)-reduced, and of the right lattice. Either verdict is proved.

    Args:
        basis: A vector a row. Leading zero rows, as `lll` returns them, are passed over.
        kernel_of: The basis must span all integer x with M·x = 0, for this M.
        modulus: With `kernel_of`, the equation holds modulo this number.
        left: With `kernel_of`, the equation is x·M = 0.
        same_as: The basis must span the same lattice as these rows.

    >>> check([[1, -1]], kernel_of=[[1, 1]])
    Verdict(ok=True, reason=None)
    >>> check([[2, -2]], kernel_of=[[1, 1]]).reason
    'not the whole kernel: a sublattice of index 2'
    """
    answer = _native.check(
        named("basis", matrix, basis),
        None if kernel_of is None else named("kernel_of", matrix, kernel_of),
        _options.optional_integer("modulus", modulus),
        bool(left),
        None if same_as is None else named("same_as", matrix, same_as),
        _options.common(delta, eta, threads, memory, progress),
    )
    return built(Verdict, answer)
