"""Test that the package works as installed, on machines that lack things or have them broken."""

import os
import subprocess
import sys
from pathlib import Path

import pulp
import pytest

from toytree_msc.order.engines import ilp_worker

ORDERING_SCRIPT = """
from tests.cases import *
order = MSCTree(*simulated(0, 5, 14, 2)).order(time_limit=200)  # With a time limit, nothing runs as plain Python.
print(order.crossings, order.optimal)
"""
"""A script that needs compiled code to find an order, and prints its crossings."""


def run(script, **environment):
    """Run Python code in a new process with these environment variables, and return what it prints."""
    process = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | environment,
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert process.returncode == 0, process.stderr
    return process.stdout


def test_a_damaged_compiler_cache_and_no_compiler(tmp_path):
    expected = run(ORDERING_SCRIPT, NUMBA_CACHE_DIR=str(tmp_path))
    files = sorted(path for path in tmp_path.rglob("*") if path.is_file())
    assert expected.split()[0] != "0"
    assert files
    for path in files[0::2]:
        path.write_bytes(b"")
    for path in files[1::2]:
        path.write_bytes(path.read_bytes()[:40])
    assert run(ORDERING_SCRIPT, NUMBA_CACHE_DIR=str(tmp_path)) == expected
    assert run(ORDERING_SCRIPT, NUMBA_DISABLE_JIT="1") == expected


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
    foreign = write("cbc", b"\xcf\xfa\xed\xfe\x07\x00\x00\x01")  # how a program for macOS on x86 begins
    foreign.chmod(0o755)
    monkeypatch.setattr(ilp_worker, "_cbc_solver", lambda path: pulp.COIN_CMD(msg=False, path=str(foreign)))
    assert isinstance(ilp_worker.choose_solver(None), pulp.HiGHS)
