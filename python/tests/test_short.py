"""bkz, svp, cvp and enumerate, judged by fpylll."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
from fpylll import CVP, GSO, LLL, Enumeration, IntegerMatrix

import ortholat


def q_ary(seed, n, q=1_048_573):
    rng, k = random.Random(seed), n // 2
    top = [[q * (i == j) for j in range(n)] for i in range(k)]
    unit = [[int(i == j) for j in range(n - k)] for i in range(n - k)]
    return top + [[rng.randrange(q) for _ in range(k)] + row for row in unit]


def distance(a, b):
    return sum((x - y) ** 2 for x, y in zip(a, b, strict=True))


@pytest.mark.parametrize("n", [4, 12, 20, 28, 34])
def test_fpylll_finds_the_same_distances(n):
    rows = q_ary(n, n)
    basis = LLL.reduction(IntegerMatrix.from_matrix(rows))
    gso = GSO.Mat(basis, update=True)
    least = Enumeration(gso).enumerate(0, n, 1.001 * gso.get_r(0, 0), 0)[0][0]
    answer = ortholat.svp(rows)
    assert answer and answer.proved and answer.norm_squared == round(least)
    assert ortholat.enumerate(rows, answer.norm_squared).count == 2

    targets = q_ary(n + 1, n)[-3:]
    theirs = [distance(CVP.closest_vector(basis, tuple(t)), t) for t in targets]
    assert ortholat.cvp(rows, targets).distances_squared == theirs


def test_targets_of_any_kind():
    rows, half = [[5, 0], [2, 3]], Fraction(15, 2)
    vectors = [
        (half, 4),
        [7.5, 4],
        [Decimal("7.5"), 4],
        numpy.array([7.5, 4]),
        [mpmath.mpf(7.5), 4],
    ]
    for target in [*vectors, [[half, 4]], numpy.array([[7.5], [4]])]:
        assert ortholat.cvp(rows, target).distances_squared == [Fraction(5, 4)]
    assert ortholat.cvp([[1]], [Decimal("0.5" + "0" * 30 + "1")]).vectors == [[1]]
    with mpmath.workdps(40), pytest.raises(ValueError, match="more digits"):
        ortholat.cvp(rows, [mpmath.pi + 0, 1])
    with pytest.raises(ValueError, match="target: expected 2 entries"):
        ortholat.cvp(rows, [1, 2, 3])
    with pytest.raises(TypeError, match="target"):
        ortholat.cvp(rows, "12")


def test_a_list_can_be_received_in_parts_and_stopped():
    cube, parts = [[1, 0, 0], [0, 1, 0], [0, 0, 1]], []
    answer = ortholat.enumerate(cube, 900, receive=parts.append)
    assert answer.vectors is None and answer.complete and len(parts) > 1
    assert sum(parts, []) == ortholat.enumerate(cube, 900).vectors

    def stop(_):
        raise StopIteration

    with pytest.raises(StopIteration):
        ortholat.enumerate(cube, 10**10, receive=stop)


def test_long_searches_warn_stop_and_resume(tmp_path):
    rows, work = q_ary(1, 100), tmp_path / "work"
    with pytest.warns(RuntimeWarning, match="a proof may take"):
        answer = ortholat.svp(rows, time_limit=0.5, checkpoint=work)
    assert not answer and answer.status == "undecided" and not answer.proved
    with pytest.raises(ValueError, match="belongs to another input"):
        ortholat.bkz(rows, 20, checkpoint=work)
    assert pickle.loads(pickle.dumps(answer)) == answer


def test_blocks():
    rows = q_ary(2, 60)
    answer = ortholat.bkz(rows, 20, transform=True)
    assert ortholat.check(answer.basis, same_as=rows)
    assert (numpy.array(answer.transform, dtype=object) @ rows).tolist() == answer.basis
    assert answer.report.slope < ortholat.check(ortholat.lll(rows)).report.slope
    equations = [row[:30] for row in rows[-10:]]
    assert ortholat.check(ortholat.kernel(equations, block=20), kernel_of=equations)
    assert ortholat.gcd([6, 10, 15], block=2).gcd == 1 and ortholat.solve([[2, 3]], [1], block=2)
    with pytest.raises(ValueError, match="at least 2"):
        ortholat.bkz(rows, 0)
