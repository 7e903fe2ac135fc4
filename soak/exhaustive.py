"""A search in exact fractions, for lattices of a few dimensions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count

from families import Rows

Point = Sequence[Fraction | int]


def inner(a: Point, b: Point) -> Fraction:
    return Fraction(sum(x * y for x, y in zip(a, b, strict=True)))


def minus(a: Point, factor: Fraction | int, b: Point) -> list[Fraction | int]:
    return [x - factor * y for x, y in zip(a, b, strict=True)]


def distance(a: Point, b: Point) -> Fraction:
    return inner(minus(a, 1, b), minus(a, 1, b))


def within(basis: Rows, target: Point, bound: Fraction) -> Iterator[Point]:
    """The vectors at a squared distance of at most `bound`, for a reduced basis."""
    stars: list[Point] = []

    def outside(vector: Point) -> Point:
        for star in stars:
            vector = minus(vector, inner(vector, star) / inner(star, star), star)
        return vector

    def below(k: int, rest: Point, spare: Fraction) -> Iterator[Point]:
        if spare < 0:
            return
        if k < 0:
            yield minus(target, 1, rest)
            return
        norm = inner(stars[k], stars[k])
        centre = inner(rest, stars[k]) / norm
        nearest = round(centre)
        side = 1 if centre >= nearest else -1
        for step in count():
            x = nearest + side * ((step + 1) // 2 if step % 2 else -step // 2)
            if (x - centre) ** 2 * norm > spare:
                return
            yield from below(k - 1, minus(rest, x, basis[k]), spare - (x - centre) ** 2 * norm)

    for row in basis:
        stars.append(outside(row))
    return below(len(basis) - 1, target, bound - inner(outside(target), outside(target)))
