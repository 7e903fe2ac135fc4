"""Matrices and vectors of any library, as checked copies. Libraries are known by attributes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import chain
from typing import Any, TypeAlias, TypeVar

from ._scalars import Rational, attribute, located, named, rational, unexpected

# A sparse row maps columns to entries.
Row: TypeAlias = list[Rational] | dict[int, Rational]
# The width and the rows.
Matrix: TypeAlias = tuple[int, list[Row]]

_T = TypeVar("_T")

_FEW_ROWS = 100
_MOST_LINES = 10**6
_MOST_ENTRIES = 2**27


def matrix(value: Any) -> Matrix:
    """Copy a matrix. A complaint about an entry names its row and column."""
    if type(value) is list and _is_small_and_plain(value):
        return len(value[0]), [row[:] for row in value]
    shape = _shape(value)
    if shape is None:
        return _from_rows(items(value, "a matrix or a sequence of rows"), 0)
    if len(shape) != 2:
        raise ValueError(f"a matrix has 2 dimensions, not {len(shape)}")
    height, width = shape
    if max(shape) > _MOST_LINES or height * width > _MOST_ENTRIES:
        raise ValueError(
            f"a {height}×{width} matrix is past the limit of 10^6 rows or columns and 2^27 entries"
        )
    if hasattr(value, "tocoo"):
        return _from_sparse(value, height, width)
    return _from_rows(_rows(value, height, width) if width else [[]] * height, width)


def rows_of(value: Any) -> Iterable[Any]:
    """The rows of a matrix, or the entries of a vector, as they are."""
    shape = _shape(value)
    if shape is None or len(shape) != 2:
        return items(value, "a vector or a matrix")
    return _rows(value, *shape)


def vector(value: Any, convert: Callable[[Any], _T], noun: str) -> list[_T]:
    """Convert a sequence, or a matrix of one row or column. Complaints count in `noun`s."""
    shape = _shape(value)
    if shape is not None and len(shape) == 2:
        if 1 not in shape:
            raise ValueError(f"expected one row or one column, not a {shape[0]}×{shape[1]} matrix")
        value = [value[i, j] for i in range(shape[0]) for j in range(shape[1])]
    entries = items(value, "a sequence of numbers")
    return [named(f"{noun} {at}", convert, entry) for at, entry in enumerate(entries, 1)]


def items(value: Any, wanted: str) -> Iterator[Any]:
    """Iterate over a sequence. Text, sets and mappings iterate too, but not as anyone means."""
    if type(value) is list or not isinstance(value, str | bytes | bytearray | Set | Mapping):
        try:
            return iter(value)
        except TypeError:
            pass
    raise unexpected(wanted, value)


def _is_small_and_plain(rows: list[Any]) -> bool:
    """Whether these are a few equally long lists of int, which need no look at each row."""
    if len(rows) > _FEW_ROWS or set(map(type, rows)) != {list} or len(set(map(len, rows))) > 1:
        return False
    return len(rows[0]) <= _MOST_LINES and set(map(type, chain.from_iterable(rows))) == {int}


def _shape(value: Any) -> tuple[int, ...] | None:
    """The dimensions that a library's matrix states, and None for a plain sequence."""
    if type(value) is list or isinstance(value, type):
        return None
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple):
        return tuple(map(int, shape))
    if hasattr(value, "nrows") and hasattr(value, "ncols"):
        return int(attribute(value, "nrows")), int(attribute(value, "ncols"))
    if hasattr(value, "rows") and hasattr(value, "cols"):
        return int(value.rows), int(value.cols)
    return None


def _rows(value: Any, height: int, width: int) -> Iterable[Any]:
    """The rows of a library's matrix. Iterating over it may give entries, columns or labels."""
    rows: Iterable[Any]
    if hasattr(value, "tolist"):
        rows = value.tolist()
    elif hasattr(value, "to_Matrix"):
        rows = value.to_Matrix().tolist()
    elif hasattr(value, "iloc"):
        rows = value.to_numpy(dtype=object).tolist()
    else:
        rows = ([value[i, j] for j in range(width)] for i in range(height))
    return rows


def _from_rows(rows: Iterable[Any], width: int) -> Matrix:
    """Copy `rows`. The width is that of the first, and `width` if there is none."""
    copy: list[Row] = []
    for i, row in enumerate(rows):
        try:
            entries = list(items(row, "a sequence of entries"))
        except TypeError as error:
            raise located(f"row {i + 1}", error) from None
        if i > 0 and len(entries) != width:
            raise ValueError(f"row {i + 1} has {len(entries)} entries, but row 1 has {width}")
        width = len(entries)
        if set(map(type, entries)) != {int}:
            entries = [_entry(x, i, j) for j, x in enumerate(entries)]
        copy.append(entries)
        if len(copy) > _MOST_LINES or len(copy) * width > _MOST_ENTRIES:
            raise ValueError("the matrix is past the limit of 10^6 rows and 2^27 entries")
    return width, copy


def _from_sparse(value: Any, height: int, width: int) -> Matrix:
    triples = value.tocoo(copy=True)
    triples.sum_duplicates()
    rows: list[dict[int, Rational]] = [{} for _ in range(height)]
    places = zip(triples.row.tolist(), triples.col.tolist(), strict=True)
    for (i, j), x in zip(places, triples.data.tolist(), strict=True):
        rows[i][j] = _entry(x, i, j)
    return width, [*rows]


def _entry(value: object, i: int, j: int) -> Rational:
    try:
        return rational(value)
    except (TypeError, ValueError) as error:
        raise located(f"row {i + 1}, column {j + 1}", error) from None
