"""The user is told once if compiled code cannot be kept, and only when something is compiled."""

import pytest
from numba.core import caching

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
