"""Kernels give the same results as Python and compiled, and the user is told once of a wait or an unusable cache."""

import sys

import pytest
from numba.core import caching

from tests.cases import simulated
from toytree_msc import MSCTree
from toytree_msc.order.engines import compiler
from toytree_msc.support import kernels


def add_one(number):
    return number + 1


@pytest.mark.parametrize("fault", ["no folder", "full disk", None])
def test_a_cache_that_cannot_be_written(fault, monkeypatch, capsys, tmp_path):
    def refuse(*arguments):
        raise OSError("cannot write")

    monkeypatch.setattr(caching.config, "CACHE_DIR", str(tmp_path))
    if fault == "no folder":
        monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    elif fault == "full disk":
        monkeypatch.setattr(caching.IndexDataCacheFile, "save", refuse)
    kernels._tell_of_unwritable_cache.cache_clear()
    first, second = kernels.jit(add_one), kernels.jit(add_one)
    assert capsys.readouterr().err == ""
    assert (first(1), second(2)) == (2, 3)
    assert capsys.readouterr().err.count("NUMBA_CACHE_DIR") == (1 if fault else 0)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_compiling_is_announced_once_on_a_terminal(is_terminal, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(caching.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    kernels._tell_of_compiling.cache_clear()
    assert (kernels.jit(add_one)(1), kernels.jit(add_one)(0.5)) == (2, 1.5)
    assert capsys.readouterr().err.count("is compiling") == (1 if is_terminal else 0)

    kernels._tell_of_compiling.cache_clear()
    assert kernels.jit(add_one)(1) == 2  # from the cache
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("allowance", [compiler.PYTHON_ALLOWANCE, 60_000])
@pytest.mark.parametrize("seed", range(8))
def test_an_order_is_the_same_whether_or_not_it_is_compiled(seed, allowance, monkeypatch):
    species, genes = simulated(seed, species=6, leaves=24, size=1.0)
    monkeypatch.setattr(compiler, "numba_is_loaded", lambda: True)
    compiled = MSCTree(species, genes).order()

    monkeypatch.setattr(compiler, "numba_is_loaded", lambda: False)
    monkeypatch.setattr(compiler, "PYTHON_ALLOWANCE", allowance)  # with the smaller one, the search changes over
    monkeypatch.setattr(compiler, "_python_work_done", 0)
    plain = MSCTree(species, genes).order()
    assert compiler._python_work_done > 0
    assert plain.optimal
    assert (plain.crossings, plain.species, plain.genes) == (compiled.crossings, compiled.species, compiled.genes)
