"""The other libraries. Only their own call is timed, on an input prepared as an expert would."""

import multiprocessing
import time
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection

from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod_mat

from inputs import Input, Rows, beside, diagonal, q_ary_basis


def lattice(job: Input) -> Rows:
    """The basis whose reduction answers `job`."""
    if job.command == "lll":
        return job.rows
    height, width = len(job.rows), len(job.rows[0])
    if job.modulus:
        ring = fmpz_mod_ctx(job.modulus)
        if height == 1:
            solved = fmpz_mod_mat(job.rows, ring) * pow(job.rows[0][0], -1, job.modulus)
        else:
            solved = fmpz_mod_mat(job.rows, ring).rref()[0]
        block = [[int(-solved[i, j]) for i in range(height)] for j in range(height, width)]
        return q_ary_basis(block, job.modulus)
    # A scale just above the kernel's vectors: its mean Gram-Schmidt norm and half of LLL's slope.
    volume = sum(sum(x * x for x in row).bit_length() for row in job.rows) / 2
    dimension = width - nmod_mat(job.rows, 2**31 - 1).rank()
    scale = round(volume / dimension + min(width / 20, volume**0.5 / 2.5)) + 8
    columns = [[x << scale for x in column] for column in zip(*job.rows, strict=True)]
    return beside(columns, diagonal(width))


def prepare(peer: str, job: Input) -> Callable[[], object]:
    """The call to time."""
    if peer == "flint nullspace":
        return partial(fmpz_mat(job.rows).nullspace)
    rows = lattice(job)
    if peer == "flint":
        return partial(fmpz_mat(rows).lll)
    if peer == "fplll":
        from fpylll import LLL, IntegerMatrix

        return partial(LLL.reduction, IntegerMatrix.from_matrix(rows))
    if peer == "pari":
        from cypari2 import Pari

        pari = Pari(size=2**31, sizemax=2**33)
        pari.default("threadsizemax", 2**31)
        columns = pari.matrix(len(rows), len(rows[0]), sum(rows, [])).mattranspose()
        return partial(pari.qflll, columns, 3)
    import blaster
    import numpy

    array = numpy.array(rows, dtype=numpy.int64).T.copy()
    return partial(blaster.reduce, array, cores=multiprocessing.cpu_count(), use_seysen=True)


def _child(peer: str, job: Input, pipe: Connection) -> None:
    call = prepare(peer, job)
    pipe.send(0.0)
    start = time.perf_counter()
    call()
    pipe.send(time.perf_counter() - start)


def seconds(peer: str, job: Input, limit: float) -> float | None:
    """The peer's time, or None if it needs more than `limit`. Raises if it fails."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_child, args=(peer, job, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return float(ours.recv()) if ours.poll(limit) else None
    finally:
        process.kill()
        process.join()
