"""Verdicts from python-flint, which owe nothing to ortholat."""

import random
from fractions import Fraction
from math import gcd, prod
from typing import Any

from flint import arb, arb_mat, ctx, fmpq, fmpz, fmpz_mat, nmod_mat

from families import Rows, diagonal, signed, transposed

# Up to this many vectors, exact elimination is quicker than long floats.
FEW = 40
PRIME = 2**62 - 57


class Wrong(Exception):
    """An answer that breaks its promise."""


def expect(holds: object, claim: str) -> None:
    if not holds:
        raise Wrong(f"it is not true that {claim}")


def non_zero(rows: Rows) -> Rows:
    return [row for row in rows if any(row)]


def index(rows: Rows) -> int:
    """That of the rows' lattice among all integer vectors; 0 if it is infinite."""
    width = len(rows[0])
    if len(rows) <= width:
        return abs(int(fmpz_mat(rows).det())) if len(rows) == width else 0
    matrix = fmpz_mat(rows)
    if width > FEW // 4 and _is_onto(matrix):
        return 1
    form = matrix.hnf()
    return prod(int(form[j, j]) for j in range(width))


def _is_onto(matrix: Any) -> bool:
    """True only for an index of 1, and as a rule then. It is far quicker than a Hermite form."""
    rng, width, multiple = random.Random(0), matrix.ncols(), 0
    for _ in range(4):
        mix = fmpz_mat(signed(rng, width, matrix.nrows(), 6))
        multiple = gcd(multiple, int((mix * matrix).det()))
        if 0 < multiple < 1 << 60:
            return all(nmod_mat(matrix, int(p)).rank() == width for p, _ in fmpz(multiple).factor())
    return False


def gram(rows: Rows) -> Any:
    return fmpz_mat(rows) * fmpz_mat(rows).transpose()


def is_reduced(products: Any, delta: Fraction, eta: Fraction) -> bool:
    """Whether the vectors with this Gram matrix are independent and reduced."""
    n = products.nrows()
    lengths = [products[i, i].bit_length() for i in range(n)]
    if n > FEW:
        # A reduced basis loses under a bit a vector, so a clear margin settles it.
        with ctx.workprec(200 + n + 2 * (max(lengths) - min(lengths))):
            if _is_clearly_reduced(arb_mat(products), delta, eta):
                return True
    if products.rank() < n:
        return False
    # Entry (j, i) is the j + 1-st minor times the coefficient of vector i along vector j.
    upper = products.fflu()[3].tolist() if n else []
    minors = [1, *(upper[i][i] for i in range(n))]
    return all(
        eta.denominator * max(map(abs, upper[j][j + 1 :])) <= eta.numerator * minors[j + 1]
        and delta.denominator * (minors[j] * minors[j + 2] + upper[j][j + 1] ** 2)
        >= delta.numerator * minors[j + 1] ** 2
        for j in range(n - 1)
    )


def _is_clearly_reduced(products: Any, delta: Fraction, eta: Fraction) -> bool:
    mu, _, norms = _factor(products.tolist())
    least, most = (arb(fmpq(x.numerator, x.denominator)) for x in (delta, eta))
    margins = [*norms, *(most - abs(x) for i, row in enumerate(mu) for x in row[:i])]
    margins += [norms[i] / norms[i - 1] + mu[i][i - 1] ** 2 - least for i in range(1, len(mu))]
    return all(x > 1e-12 for x in margins)


def _factor(products: list[list[Any]]) -> tuple[list[list[Any]], list[list[Any]], list[Any]]:
    """The Gram-Schmidt coefficients, their inverse and the squared norms, by halves.

    Radii are dropped, as they would grow far faster than the errors do.
    """
    n, half = len(products), len(products) // 2
    if n == 1:
        return [[arb(1)]], [[arb(1)]], products[0]
    mu, inverse, norms = _factor([row[:half] for row in products[:half]])
    along = arb_mat([row[:half] for row in products[half:]]) * arb_mat(inverse).transpose()
    below = arb_mat([[x / y for x, y in zip(row, norms, strict=True)] for row in along.tolist()])
    rest = arb_mat([row[half:] for row in products[half:]]) - below * along.transpose()
    later_mu, later_inverse, later_norms = _factor(rest.mid().tolist())
    corner = -arb_mat(later_inverse) * below * arb_mat(inverse)

    def joined(first: list[list[Any]], left: Any, last: list[list[Any]]) -> list[list[Any]]:
        lower = [a + b for a, b in zip(left.mid().tolist(), last, strict=True)]
        return [row + [arb(0)] * (n - half) for row in first] + lower

    return joined(mu, below, later_mu), joined(inverse, corner, later_inverse), norms + later_norms


def are_short(targets: Rows, basis: Rows, eta: Fraction) -> bool:
    """Whether no Gram-Schmidt coefficient of the targets along the basis is above eta."""
    if not (targets and basis):
        return True
    upper = (fmpz_mat(basis) * fmpz_mat(basis + targets).transpose()).fflu()[3].tolist()
    return all(
        eta.denominator * max(map(abs, row[len(basis) :])) <= eta.numerator * row[j]
        for j, row in enumerate(upper)
    )


def index_in(basis: Rows, generators: Rows) -> int:
    """That of the generators' lattice in the independent basis's; 0 if it is no sublattice."""
    if not basis:
        return int(not non_zero(generators))
    own, others = fmpz_mat(basis), fmpz_mat(generators)
    # The rows of this pick columns in which the basis is nonsingular.
    echelon, rank = nmod_mat(own, PRIME).rref()
    pivots = [next(j for j, x in enumerate(row) if x) for row in echelon.tolist()[:rank]]
    pick = fmpz_mat([[int(j == k) for k in range(own.ncols())] for j in pivots])
    pick = pick if rank == len(basis) else own
    found, denominator = (pick * own.transpose()).solve(pick * others.transpose()).numer_denom()
    coordinates = found.transpose()
    return index(coordinates.tolist()) if denominator == 1 and coordinates * own == others else 0


def is_kernel(basis: Rows, equations: Rows, modulus: int | None) -> bool:
    """Whether the independent basis spans all solutions."""
    k, n = len(equations), len(equations[0])
    values = (fmpz_mat(equations) * fmpz_mat(basis).transpose()).entries() if basis else []
    if modulus:
        image = index(transposed(equations) + diagonal(k, modulus))
        return not any(x % modulus for x in values) and index(basis) * image == modulus**k
    rank = fmpz_mat(equations).rank()
    if any(values) or len(basis) + rank != n:
        return False
    if rank == k < len(basis):
        volume = gram(basis).det() * index(transposed(equations)) ** 2
        return bool(volume == gram(equations).det())
    return not basis or index(transposed(basis)) == 1
