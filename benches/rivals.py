"""The other libraries. Only their own call is timed, on an input prepared as an expert would."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Mapping
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod_mat

from families import Rows, beside, diagonal, q_ary_basis, transposed
from inputs import Input

# It gives the call to time.
Preparation = Callable[[], Callable[[], object]]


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


def in_pari(rows: Rows) -> tuple[Any, Any]:
    from cypari2 import Pari

    pari = Pari(size=2**31, sizemax=2**33)
    pari.default("threadsizemax", 2**31)
    return pari, pari.matrix(len(rows), len(rows[0]), [x for row in rows for x in row])


def is_installed(peer: str) -> bool:
    return peer != "flatter" or shutil.which("flatter") is not None


def prepare(peer: str, job: Input) -> Callable[[], object]:
    """The call to time."""
    if peer == "flint nullspace":
        return partial(fmpz_mat(job.rows).nullspace)
    if peer == "flint solve":
        matrix, side = [row[:-1] for row in job.rows], [row[-1:] for row in job.rows]
        return partial(fmpz_mat(matrix).solve, fmpz_mat(side))
    if peer == "flint hnf":
        return partial(fmpz_mat(job.rows).hnf)
    if peer == "pari hnf":
        # PARI's form is ours for the transpose, turned by half a circle.
        pari, columns = in_pari(transposed([row[::-1] for row in reversed(job.rows)]))
        return partial(pari.mathnf, columns)
    if peer == "pari kernel":
        pari, equations = in_pari(job.rows)
        return partial(pari.matkerint, equations)
    rows = lattice(job)
    if peer == "flint":
        return partial(fmpz_mat(rows).lll)
    if peer == "flatter":
        text = "[" + "\n".join(f"[{' '.join(map(str, row))}]" for row in rows) + "]\n"
        return partial(
            subprocess.check_output, "flatter", input=text.encode(), stderr=subprocess.DEVNULL
        )
    if peer == "fplll":
        from fpylll import LLL, IntegerMatrix

        return partial(LLL.reduction, IntegerMatrix.from_matrix(rows))
    if peer == "pari":
        pari, columns = in_pari(transposed(rows))
        return partial(pari.qflll, columns, 3)
    import blaster
    import numpy

    array = numpy.array(rows, dtype=numpy.int64).T.copy()
    return partial(blaster.reduce, array, cores=multiprocessing.cpu_count(), use_seysen=True)


def _child(preparation: Preparation, pipe: Connection) -> None:
    os.setpgrp()
    call = preparation()
    pipe.send(0.0)
    start = time.perf_counter()
    try:
        call()
    except subprocess.CalledProcessError:
        # flatter refuses dependent rows.
        pipe.send(float("inf"))
    else:
        pipe.send(time.perf_counter() - start)


def seconds(preparation: Preparation, limit: float) -> float | None:
    """The peer's time, or None if it needs more than `limit`. Raises if it fails."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_child, args=(preparation, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        spent = float(ours.recv()) if ours.poll(limit) else limit
        return spent if spent < limit else None
    finally:
        if process.pid:
            os.killpg(process.pid, signal.SIGKILL)
        process.join()


def fastest(job: Input, limit: float) -> tuple[float, str]:
    peers = filter(is_installed, job.peers)
    return fastest_of({peer: partial(prepare, peer, job) for peer in peers}, limit)


def fastest_of(peers: Mapping[str, Preparation], limit: float) -> tuple[float, str]:
    """The best time and its peer, or `limit` and no name. Each is stopped once it is behind."""
    best, winner = limit, ""
    for peer, preparation in peers.items():
        if (spent := seconds(preparation, best)) is not None:
            best, winner = spent, peer
    return best, winner
