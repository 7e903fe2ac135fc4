"""One seeded job of each command: its input, the call and the judgement."""

import math
import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from flint import ctx, fmpz_mat, fmpz_poly

import families as f
import ortholat
import referee
from exhaustive import distance, within
from families import Rows
from inputs import q_ary
from referee import expect, non_zero
from structures import SHAPED, STRUCTURED, disguised, spread

# A job that runs longer than this has stalled, whatever its size.
PATIENCE_SECONDS = 300
QUALITIES = [("99/100", "51/100")] * 6 + [("3/4", "1/2"), ("999/1000", "501/1000"), ("1/2", "3/5")]
# Lengths at which words, doubles and digits fill up.
EDGES = [1, 2, 23, 24, 26, 31, 32, 51, 52, 53, 62, 63, 64, 65, 127, 128]


@dataclass(frozen=True)
class Tier:
    """Jobs of `least` to `most` vectors, with about `volume` bits in all."""

    name: str
    share: float
    least: int
    most: int
    volume: int


TIERS = [
    Tier("tiny", 0.965, 2, 6, 8000),
    Tier("small", 0.033, 7, 20, 100_000),
    Tier("medium", 0.00189, 21, 70, 300_000),
    Tier("nested", 0.0001, 137, 170, 500_000),
    Tier("peeled", 0.00001, 500, 530, 6_000_000),
]


class Job:
    """The random choices of one seed, and the time that ortholat has taken on them.

    The weight, vectors times input bits, is what that time is measured against.
    """

    def __init__(self, seed: int, tier: Tier | None) -> None:
        self.rng = rng = random.Random(seed)
        drawn = rng.choices(TIERS, [tier.share for tier in TIERS])[0]
        self.tier = tier or drawn
        self.size = rng.randint(self.tier.least, self.tier.most)
        most = max(2, self.tier.volume // self.size**2)
        self.bits = max(2, min(most, rng.choice((rng.choice(EDGES), spread(rng, 2, most)))))
        self.is_large = self.size > 100
        # A tie at eta = 1/2 is settled by the exact LLL, which is slow in high dimensions.
        quality = rng.choice(QUALITIES if self.size <= 20 else QUALITIES[:1])
        self.delta, self.eta = map(Fraction, quality)
        self.threads = rng.choice((1, 1, 2))
        self.command = rng.choice([lll, kernel] if self.size >= 500 else COMMANDS)
        self.seconds = 0.0
        self.weight = 1

    def call(self, function: Callable[..., Any], *arguments: object, **options: object) -> Any:
        self.weight += self.size * weight(arguments[0])
        start = time.perf_counter()

        def watch(phase: str, _: float) -> None:
            expect(time.perf_counter() - start < PATIENCE_SECONDS, f"it gets past {phase}")

        if function not in (ortholat.analyze, ortholat.svp, ortholat.cvp, ortholat.enumerate):
            options |= {"delta": self.delta, "eta": self.eta}
        answer = function(*arguments, threads=self.threads, progress=watch, **options)
        self.seconds += time.perf_counter() - start
        return answer

    def expect_reduced(self, basis: Rows) -> None:
        products = referee.gram(basis)
        expect(referee.is_reduced(products, self.delta, self.eta), "the basis is reduced")

    def expect_kernel(self, basis: Rows, equations: Rows, modulus: int | None = None) -> None:
        self.expect_reduced(basis)
        expect(referee.is_kernel(basis, equations, modulus), "the basis spans the kernel")

    def expect_transform(self, transform: Rows, rows: Rows, result: Rows) -> None:
        expect(f.times(transform, rows) == result, "the transform gives the result")
        expect(referee.index(transform) == 1, "the transform is unimodular")

    def matrix(self, height: int, width: int) -> Rows:
        rng = self.rng
        rows = rng.choice([*SHAPED, extreme])(rng, height, width, self.bits)
        if rng.random() < 0.2:
            factor = rng.choice((0, 1, -1, 2))
            rows[rng.randrange(height)] = [factor * x for x in rng.choice(rows)]
        return rows

    def equations(self) -> Rows:
        rng, n = self.rng, self.size
        heights = [spread(rng, 1, n), max(1, n - rng.randint(1, 3)), n + rng.randint(0, 3)]
        return self.matrix(heights[0] if self.is_large else rng.choice(heights), n)

    def generators(self) -> Rows:
        rng, n = self.rng, self.size
        if n >= 500:
            return q_ary(rng, n // 2, f.odd(rng, rng.randint(20, 26)))
        if rng.random() < 0.5:
            height, width = rng.choice(((n, n), (n + rng.randint(1, n), n), (n, 5 * n)))
            rows = self.matrix(height, width)
        else:
            # The polynomial families have entries that grow with their dimension.
            names = list(STRUCTURED)[: 8 if n > 30 else None]
            rows = STRUCTURED[rng.choice(names)](rng, n, self.bits)
        return disguised(rng, rows)[1] if len(rows) > 1 and not self.is_large else rows

    def modulus(self) -> int | None:
        rng, bits = self.rng, min(self.bits, 30) if self.size > 20 else self.bits
        moduli = [1, 2, 720, 1 << bits, f.odd(rng, bits), 6 * f.odd(rng, bits) ** 2]
        return rng.choice(moduli) if rng.random() < 0.3 else None


def weight(value: object) -> int:
    """About the bits that an input takes."""
    if isinstance(value, list):
        return sum(map(weight, value))
    return 32 + (value.bit_length() if isinstance(value, int) else 3 * len(str(value)))


def extreme(rng: random.Random, height: int, width: int, bits: int) -> Rows:
    """Entries at a power of two, which fill every digit and tie many conditions."""
    sizes = [0, 1, (1 << bits) - 1, 1 << bits, (1 << bits) + 1, 1 << bits - 1]
    return [[rng.choice(sizes) * rng.choice((1, -1)) for _ in range(width)] for _ in range(height)]


def lll(job: Job) -> None:
    reduction(job, ortholat.lll)


def bkz(job: Job) -> None:
    block = job.rng.choice((2, 5, 20, 30))

    def reduce(rows: Rows, **options: Any) -> object:
        answer = ortholat.bkz(rows, block, **options)
        return (answer.basis, answer.transform) if options.get("transform") else answer.basis

    reduction(job, reduce)


def reduction(job: Job, reduce: Callable[..., object]) -> None:
    rows, kind = job.generators(), job.rng.choice(("plain", "plain", "transform", "gram"))
    if kind == "plain" or job.size >= 500:
        result = job.call(reduce, rows)
        job.expect_reduced(non_zero(result))
        expect(referee.index_in(non_zero(result), rows) == 1, "the lattice is the same")
    elif kind == "transform":
        result, transform = job.call(reduce, rows, transform=True)
        job.expect_transform(transform, rows, result)
        job.expect_reduced(non_zero(result))
    else:
        products = f.times(rows, f.transposed(rows))
        reduced, transform = job.call(reduce, products, gram=True, transform=True)
        job.expect_transform(transform, f.times(products, f.transposed(transform)), reduced)
        result = f.times(transform, rows)
        job.expect_reduced(non_zero(result))
    expect(len(result) == len(rows), "no row is lost")
    expect(sorted(result, key=any) == result, "the zero rows come first")


def kernel(job: Job) -> None:
    rows, modulus = job.equations(), job.modulus()
    others = [] if job.is_large else ["feed", "modular", "embedding"][: 3 if job.size <= 20 else 2]
    method = job.rng.choice(["auto"] * 3 + others)
    if job.rng.random() < 0.8:
        basis = job.call(ortholat.kernel, rows, modulus, method=method)
    else:
        columns = f.transposed(rows)
        options = {"left": True, "image": True, "method": method}
        basis, image = job.call(ortholat.kernel, columns, modulus, **options)
        job.expect_reduced(image)
        generators = columns + f.diagonal(len(rows), modulus or 0)
        expect(referee.index_in(image, generators) == 1, "the image is right")
    job.expect_kernel(basis, rows, modulus)


def check(job: Job) -> None:
    rng, rows = job.rng, job.generators()
    basis = non_zero(job.call(ortholat.lll, rows))
    if basis:
        target, source = rng.choice(basis), rng.choice(basis)
        factor = rng.choice((0, 0, 1, -1))
        target[:] = [x + factor * y for x, y in zip(target, source, strict=True)]
        basis = non_zero(basis)
    is_right = referee.is_reduced(referee.gram(basis), job.delta, job.eta)
    is_right = is_right and referee.index_in(basis, rows) == 1
    expect(job.call(ortholat.check, basis, same_as=rows).ok == is_right, "the verdict is right")


def gcd(job: Job) -> None:
    numbers = job.matrix(1, job.size)[0]
    answer = job.call(ortholat.gcd, numbers)
    total = sum(c * x for c, x in zip(answer.multipliers, numbers, strict=True))
    expect(answer.gcd == total == math.gcd(*numbers), "the multipliers give the gcd")
    job.expect_kernel(answer.kernel, [numbers])
    expect(referee.are_short([answer.multipliers], answer.kernel, job.eta), "they are short")


def solve(job: Job) -> None:
    rng, rows, modulus = job.rng, job.equations(), job.modulus()
    hidden = f.signed(rng, job.size, 1, rng.choice((2, job.bits, 2000)))
    sides = [row[0] + (rng.random() < 0.3 / len(rows)) for row in f.times(rows, hidden)]
    answer = job.call(ortholat.solve, rows, sides, modulus)
    job.expect_kernel(answer.kernel, rows, modulus)
    if answer:
        values = f.times([answer.solution], f.transposed(rows))[0]
        errors = [x - b for x, b in zip(values, sides, strict=True)]
        expect(not any(e % modulus if modulus else e for e in errors), "the system is solved")
        expect(referee.are_short([answer.solution], answer.kernel, job.eta), "it is short")
        return
    scale = math.lcm(*(y.denominator for y in answer.witness))
    witness = [int(y * scale) for y in answer.witness]
    *values, last = f.times([witness], f.beside(rows, [[b] for b in sides]))[0]
    values += [y * (modulus or 0) for y in witness]
    expect(last % scale and not any(x % scale for x in values), "the witness refutes the system")


def hnf(job: Job) -> None:
    rows = job.generators()
    answer = job.call(ortholat.hnf, rows, transform=job.rng.random() < 0.4)
    expect(fmpz_mat(answer.hnf).is_hnf() and len(answer.hnf) == len(rows), "the form is Hermite's")
    expect(referee.index_in(non_zero(answer.hnf), rows) == 1, "the lattice is the same")
    expect(answer.rank == len(non_zero(answer.hnf)), "the rank is right")
    if answer.transform:
        job.expect_transform(answer.transform, rows, answer.hnf)
        preimage, relations = answer.transform[: answer.rank], answer.transform[answer.rank :]
        job.expect_reduced(relations)
        expect(referee.are_short(preimage, relations, job.eta), "the transform is short")


def saturate(job: Job) -> None:
    rows = job.equations()
    rows = f.times(f.signed(job.rng, len(rows), len(rows), job.rng.choice((2, 8))), rows)
    answer = job.call(ortholat.saturate, rows)
    job.expect_reduced(answer.basis)
    expect(referee.index_in(answer.basis, rows) == answer.index > 0, "the index is right")
    expect(not answer.basis or referee.index(f.transposed(answer.basis)) == 1, "it is saturated")


def relation(job: Job) -> None:
    """Numbers with a planted relation, at about the digits that it needs."""
    rng, height = job.rng, min(job.bits, 2 + 300 // job.size)
    planted = [*f.signed(rng, 1, job.size - 1, height)[0], 1 + rng.getrandbits(height)]
    places = 1 + round(job.size * height * rng.uniform(0.1, 0.6)) + rng.randrange(20)
    fine = [rng.randrange(10 ** (places + 40)) for _ in planted[1:]]
    fine.append(-sum(c * x for c, x in zip(planted, fine, strict=False)) // planted[-1])
    typed = [(x + 5 * 10**39) // 10**40 for x in fine]
    answer = job.call(ortholat.relation, [f"{x}e-{places}" for x in typed])
    if answer:
        error = abs(sum(c * x for c, x in zip(answer.coefficients, typed, strict=True)))
        expect(any(answer.coefficients), "the relation is not zero")
        expect(error <= sum(map(abs, answer.coefficients)), "the relation fits")
    else:
        expect(answer.norm_bound**2 <= sum(c * c for c in planted), "the bound holds")


def minpoly(job: Job) -> None:
    """A root of a random polynomial, at about the digits that it needs."""
    rng, degree, height = job.rng, min(job.size, 40), min(job.bits, 2 + 60 // job.size)
    product = fmpz_poly([1 + rng.getrandbits(height), *f.signed(rng, 1, degree - 1, height)[0], 3])
    planted = rng.choice(product.factor()[1])[0]
    places = 3 + round(degree * (height + 2) * rng.uniform(0.1, 0.7)) + rng.randrange(20)
    with ctx.workprec(4 * places + 100):
        root = rng.choice(planted.complex_roots())[0]
        parts = [
            (x.mid() * 10**places + 0.5).mid().floor().unique_fmpz() for x in (root.real, root.imag)
        ]
    text = f"{parts[0]}e-{places}" + ("" if root.imag == 0 else f"{int(parts[1]):+}e-{places}i")
    answer = job.call(ortholat.minpoly, text, rng.choice((degree, None)))
    if answer:
        content, factors = fmpz_poly(answer.coefficients).factor()
        expect(content == 1 and [k for _, k in factors] == [1], "the polynomial is irreducible")
        with ctx.workprec(4 * places + 100):
            near = min(abs(x - root).mid() for x, _ in factors[0][0].complex_roots())
            expect(near * 10**places < 3, "it has a root at the number")
    elif answer.degree >= planted.degree():
        expect(answer.norm_bound**2 <= sum(c * c for c in planted.coeffs()), "the bound holds")


def analyze(job: Job) -> None:
    """It runs the exact LLL, and so gets no large input."""
    job.bits, width = min(job.bits, 64), min(job.size, 7)
    rows = job.matrix(job.rng.randrange(1, width), width)
    answer = job.call(ortholat.analyze, rows)
    expect(answer.found_kernel, "the kernel is found")
    expect(answer.swaps <= min(answer.bounds.potential, answer.bounds.classical), "the bounds hold")


def small_lattice(job: Job) -> tuple[Rows, Rows]:
    """Generators that a search in fractions can afford, and a reduced basis."""
    job.size, job.bits, job.is_large = min(job.size, 8), min(job.bits, 1000), False
    rows = job.generators()[:10]
    return rows, non_zero(ortholat.lll(rows))


def expect_list(job: Job, rows: Rows, basis: Rows, bound: Fraction, target: Any) -> None:
    centre = target or [0] * len(rows[0])
    near = list(islice(within(basis, centre, bound), 200))
    if len(near) < 200:
        listed = job.call(ortholat.enumerate, rows, bound, target=target).vectors
        expect(
            sorted(listed) == sorted(list(v) for v in near if target or any(v)), "the list is whole"
        )


def svp(job: Job) -> None:
    rows, basis = small_lattice(job)
    answer = job.call(ortholat.svp, rows)
    expect(answer.proved and bool(answer) == bool(basis), "there is a vector")
    if answer:
        zero, least = [0] * len(rows[0]), answer.norm_squared
        expect(f.times([answer.coefficients], rows) == [answer.vector], "it is in the lattice")
        expect(0 < distance(answer.vector, zero) == least, "it has its norm")
        expect(not any(map(any, within(basis, zero, least - Fraction(1)))), "none is shorter")
        expect_list(job, rows, basis, Fraction(least * job.rng.choice((1, 2, 4))), None)


def cvp(job: Job) -> None:
    rng, (rows, basis) = job.rng, small_lattice(job)
    denominator, noise = rng.choice((1, 2, 2, 1000)), rng.choice((0, 1, job.bits))
    on_lattice = f.times(f.signed(rng, 1, len(rows), 12), rows)[0]
    target = [Fraction(x + rng.getrandbits(noise), denominator) for x in on_lattice]
    answer = job.call(ortholat.cvp, rows, [target])
    least = distance(answer.vectors[0], target)
    expect(f.times(answer.coefficients, rows) == answer.vectors, "it is in the lattice")
    expect(answer.proved and answer.distances_squared == [least], "it has its distance")
    closer = within(basis, target, least - Fraction(1, denominator**2))
    expect(next(closer, None) is None, "none is closer")
    expect_list(job, rows, basis, least + rng.choice((0, 100, least)), target)


COMMANDS = [*[lll, kernel] * 4, *[solve, hnf] * 2, check, gcd, saturate, relation, minpoly, analyze]
COMMANDS += [bkz, svp, cvp]
