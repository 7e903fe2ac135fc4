"""LLL-reduced bases of integer kernels and other lattices, with every basis proved.

>>> import ortholat
>>> ortholat.kernel([[2, 4, 6], [0, 2, 4]])
[[1, -2, 1]]

Vectors are rows. A matrix is a sequence of rows, or a matrix of numpy, scipy.sparse, SymPy,
python-flint, fpylll or Sage. Its entries are integers or fractions; a float must be an integer
below 2**53. Inputs are never changed, and results are plain lists and objects that pickle.

The functions share these keyword options:

delta, eta
    The quality of the reduction, with 1/4 < delta < 1 and 1/2 <= eta < sqrt(delta). A float
    stands for the decimal that it prints as.
threads
    The most threads to use; by default, one a core. The answer does not depend on it.
memory
    The most bytes that the job may take; by default, what the machine and the process's limits
    leave. A job that needs more raises MemoryError.
progress
    Called as progress(phase, fraction) on the caller's thread, about 20 times a second; a job
    that ends sooner does not call it. If it raises, the job stops and the exception is passed on.

The searches `bkz`, `svp`, `cvp` and `enumerate` also take:

time_limit
    The seconds after which they stop with the best so far, and say so.
checkpoint
    A file that keeps their work. The same call resumes from it.
seed
    For other random choices. The same seed gives the same answer.

Bad input raises ValueError or TypeError, with rows and columns counted from 1. RuntimeError means
that an answer failed its final check, which is a bug. Jobs release the GIL, and Ctrl-C raises
KeyboardInterrupt.
"""

from . import _native
from ._analysis import Analysis, Potential, Profile, SwapBounds, SweepPoint, analyze
from ._lattices import Verdict, check, kernel, lll
from ._problems import Gcd, Hnf, Saturation, Solution, gcd, hnf, saturate, solve
from ._relations import Relation, minpoly, relation
from ._results import Report
from ._short import Bkz, Cvp, Enumeration, Svp, bkz, cvp, svp
from ._short import enumerate as enumerate

__version__: str = _native.VERSION

# `enumerate` is left out, so that `import *` does not hide the built-in function.
__all__ = [
    "Analysis",
    "Bkz",
    "Cvp",
    "Enumeration",
    "Gcd",
    "Hnf",
    "Potential",
    "Profile",
    "Relation",
    "Report",
    "Saturation",
    "Solution",
    "Svp",
    "SwapBounds",
    "SweepPoint",
    "Verdict",
    "analyze",
    "bkz",
    "check",
    "cvp",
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
