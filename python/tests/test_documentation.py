"""The examples in the docstrings and the manual, Dask's on a local cluster among them."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import ortholat

DOCS = Path(__file__).parents[2] / "docs"


def test_docstrings():
    names = [module.name for module in pkgutil.iter_modules(ortholat.__path__, "ortholat.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["ortholat", *names]]
    assert sum(result.failed for result in results) == 0
    functions = [name for name in ortholat.__all__ if name.islower()]
    assert all(">>>" in getattr(ortholat, name).__doc__ for name in functions)
    assert sum(result.attempted for result in results) >= len(functions)


@pytest.mark.parametrize("page", ["python.md", "migrating.md"])
def test_manual(page):
    sessions = re.findall(r"```pycon\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(sessions), {}, page, page, 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted > 0 and result.failed == 0
