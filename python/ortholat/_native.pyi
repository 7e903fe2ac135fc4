from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

__all__ = [
    "VERSION",
    "analyze",
    "bkz",
    "check",
    "command",
    "cvp",
    "enumerate",
    "gcd",
    "hnf",
    "kernel",
    "lll",
    "minpoly",
    "relation",
    "saturate",
    "solve",
    "svp",
]

# An integer, or a numerator and a denominator.
_Rational: TypeAlias = int | tuple[int, int]
# The width and the rows. A sparse row maps columns to entries.
_Matrix: TypeAlias = tuple[int, Sequence[list[_Rational] | dict[int, _Rational]]]
# Text, or the centre and the radius of the real part and then of the imaginary part.
_Number: TypeAlias = str | tuple[_Rational, _Rational, _Rational, _Rational]
# Delta, eta, the threads, the memory and the progress callback.
_Common: TypeAlias = tuple[
    _Rational, _Rational, int, int | None, Callable[[str, float], object] | None
]
# The time limit in seconds, the checkpoint and the seed.
_Search: TypeAlias = tuple[float | None, str | None, int]
_Fields: TypeAlias = dict[str, Any]

VERSION: str

def command(arguments: list[str]) -> int: ...
def kernel(
    rows: _Matrix,
    modulus: int | None,
    left_and_image: tuple[bool, bool],
    block: int | None,
    method: str,
    scale: int | str | None,
    common: _Common,
) -> _Fields: ...
def lll(rows: _Matrix, gram: bool, transform: bool, common: _Common) -> _Fields: ...
def check(
    basis: _Matrix,
    kernel_of: _Matrix | None,
    modulus: int | None,
    left: bool,
    same_as: _Matrix | None,
    common: _Common,
) -> _Fields: ...
def analyze(
    rows: _Matrix, scale: int | str | None, lattice: bool, sweep: bool, trace: bool, common: _Common
) -> _Fields: ...
def gcd(numbers: list[int], block: int | None, common: _Common) -> _Fields: ...
def solve(
    rows: _Matrix,
    rhs: list[_Rational],
    modulus: int | None,
    left: bool,
    block: int | None,
    common: _Common,
) -> _Fields: ...
def hnf(rows: _Matrix, transform: bool, common: _Common) -> _Fields: ...
def saturate(rows: _Matrix, common: _Common) -> _Fields: ...
def relation(
    numbers: list[_Number], max_coeff: int | None, digits: int | None, common: _Common
) -> _Fields: ...
def minpoly(
    number: _Number, degree: int | None, max_coeff: int | None, digits: int | None, common: _Common
) -> _Fields: ...
def bkz(
    rows: _Matrix,
    block_and_tours: tuple[int, int | None],
    goal: _Rational | None,
    gram: bool,
    transform: bool,
    search: _Search,
    common: _Common,
) -> _Fields: ...
def svp(
    rows: _Matrix,
    goal: _Rational | None,
    gram: bool,
    likely: bool,
    search: _Search,
    common: _Common,
) -> _Fields: ...
def cvp(
    rows: _Matrix,
    targets: _Matrix,
    goal: _Rational | None,
    gram: bool,
    likely: bool,
    search: _Search,
    common: _Common,
) -> _Fields: ...
def enumerate(
    rows: _Matrix,
    norm: _Rational,
    target: list[_Rational] | None,
    gram_and_count: tuple[bool, bool],
    receive: Callable[[list[list[Any]]], object] | None,
    search: _Search,
    common: _Common,
) -> _Fields: ...
