"""It works as installed, on machines that lack things or have them broken."""

import os
import subprocess
import sys
from pathlib import Path

import pulp
import pytest

from toytree_msc.order.engines import ilp_worker

ORDER = "from tests.cases import *; o = MSCTree(*simulated(0, 5, 14, 2)).order(); print(o.crossings, o.optimal)"


def run(script, **environment):
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | environment,
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_damaged_compiler_cache_and_no_compiler(tmp_path):
    expected = run(ORDER, NUMBA_CACHE_DIR=str(tmp_path))
    files = sorted(path for path in tmp_path.rglob("*") if path.is_file())
    assert expected.split()[0] != "0"
    assert files
    for i, path in enumerate(files):
        path.write_bytes(path.read_bytes()[: 40 * (i % 2)])
    assert run(ORDER, NUMBA_CACHE_DIR=str(tmp_path)) == expected
    assert run(ORDER, NUMBA_DISABLE_JIT="1") == expected


def test_jobs_end_without_psutil_and_pgrep():
    script = """
import sys; sys.modules["psutil"] = None
from tests.cases import *
from toytree_msc import MSCError, Posterior
print(len(Posterior(nexus([S] * 6), nexus([G] * 6)).summary(jobs=2)))
try:
    Posterior(nexus([S] * 600), nexus(["(A_1:0.1,B_1:0.1);"] + [G] * 599)).orders(jobs=2)
except MSCError:
    print("stopped")
"""
    assert run(script, PATH="") == "5\nstopped\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a file mode")
def test_a_cbc_for_another_processor_is_passed_over(write, monkeypatch):
    foreign = write("cbc", b"\xcf\xfa\xed\xfe\x07\x00\x00\x01")
    foreign.chmod(0o755)
    monkeypatch.setattr(ilp_worker, "_cbc", lambda _: pulp.COIN_CMD(msg=False, path=str(foreign)))
    assert isinstance(ilp_worker.choose_solver(None), pulp.HiGHS)
