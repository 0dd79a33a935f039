"""Test the strategies as users meet them: their options, time limits, outside solvers and registry."""

import csv
import os
import signal
import subprocess
import sys
import time
from importlib.metadata import EntryPoint

import numpy as np
import psutil
import pulp
import pytest

import toytree_msc
from tests.cases import CROSSED, S, caterpillar, simulated
from toytree_msc import MSCError, MSCTree, Posterior, register_strategy
from toytree_msc.order.strategies import registry


@pytest.fixture(autouse=True)
def empty_registry(monkeypatch):
    """Keep the strategies that a test registers from reaching other tests."""
    monkeypatch.setattr(registry, "_registered", {})


@pytest.fixture(scope="module")
def tangled():
    """Return trees with so many crossings that no strategy proves their minimum."""
    return MSCTree(*simulated(1, 20, 300, size=3))


def test_one_crossing_when_fixed_and_none_when_free():
    msc = MSCTree(S, CROSSED)
    fixed = msc.order(fixed_species=True)
    free = msc.order()
    assert (fixed.species, fixed.crossings, fixed.optimal) == (("A", "B", "C"), 1, True)
    assert (free.species, free.crossings, free.strategy) == (("B", "A", "C"), 0, "auto")
    assert msc.order(fixed_order=["C", "B", "A"]).genes == ((0, "C_1"), (0, "B_1"), (0, "A_1"))


def test_a_horizontal_within_one_species_can_be_crossed_too():
    msc = MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):1.5,(B_1:3,B_2:3):1);")
    assert msc.order(fixed_species=True).crossings == 3  # B_1, B_2, and then their horizontal


def test_auto_beats_restarts_and_repeats_itself(tangled):
    order = tangled.order(seed=3, effort=0.1)
    assert order.crossings < tangled.order("restarts", seed=3).crossings
    assert order == tangled.order(seed=3, effort=0.1)
    assert 0 < order.lower_bound < order.crossings


@pytest.mark.parametrize("strategy", ["auto", "search", "ilp"])
def test_without_time_the_heuristics_answer(tangled, strategy):
    order = tangled.order(strategy, time_limit=0)
    assert order.crossings == tangled.order("ftt").crossings
    assert not order.optimal


@pytest.mark.parametrize("solver", [None, "highs"])
def test_a_stopped_ilp_claims_nothing_and_leaves_nothing(tangled, solver):
    before = set(psutil.Process().children(recursive=True))
    order = tangled.order("ilp", time_limit=2, solver=solver)
    assert not order.optimal
    assert order.crossings <= tangled.order("restarts").crossings
    assert set(psutil.Process().children(recursive=True)) <= before


def test_ilp_takes_any_solver_object_and_a_space_in_the_temporary_folder(tmp_path, monkeypatch, capfd):
    class Counting(pulp.HiGHS):
        """A solver class of the user's own, which counts its calls in this process."""

        calls = 0

        def actualSolve(self, lp):
            Counting.calls += 1
            return super().actualSolve(lp)

    (tmp_path / "a b").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "a b"))
    monkeypatch.setattr("tempfile.tempdir", None)
    msc = MSCTree(*simulated(2, 6, 14, size=1))
    best = msc.order()
    for solver in (None, pulp.HiGHS(msg=False), Counting(msg=False)):
        order = msc.order("ilp", solver=solver)
        assert (order.crossings, order.optimal) == (best.crossings, True)
    assert Counting.calls == 1
    assert capfd.readouterr() == ("", "")
    with pytest.raises(MSCError, match="cbc, highs"):
        msc.order("ilp", solver="gurobi")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_an_interrupt_leaves_no_solver_running(how):
    script = "from tests.cases import *; MSCTree(*simulated(1, 12, 90, size=3)).order('ilp')"
    process = psutil.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL)
    solvers = []
    while not any(child.is_running() for child in solvers):  # short-lived children are no solvers
        assert process.poll() is None
        solvers = process.children(recursive=True)
        time.sleep(1.5 if solvers else 0.1)
    solvers = process.children(recursive=True)
    process.send_signal(getattr(signal, how))
    assert process.wait(30) != 0
    _, alive = psutil.wait_procs(solvers, timeout=3)
    assert solvers
    assert not [solver for solver in alive if solver.status() != psutil.STATUS_ZOMBIE]


def test_the_search_works_where_no_cache_can_be_written():
    script = (
        "import numba.core.caching as c; c.CacheImpl._locator_classes = []\n"
        "from tests.cases import *; "
        "print(MSCTree(*simulated(2, 6, 14, size=1)).order('search', time_limit=99).crossings)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=os.environ)
    (line,) = result.stderr.splitlines()
    assert "NUMBA_CACHE_DIR" in line
    assert int(result.stdout) == MSCTree(*simulated(2, 6, 14, size=1)).order().crossings


def test_progress_shows_only_when_asked(capsys):
    MSCTree(S, CROSSED).order()
    assert capsys.readouterr().err == ""
    MSCTree(S, CROSSED).order(progress=True)
    assert "crossings=0" in capsys.readouterr().err


@pytest.mark.parametrize("strategy", ["vtt", "planar", "auto"])
def test_deep_trees_do_not_recurse(strategy):
    names = [f"S{i}" for i in range(1500)]
    msc = MSCTree(caterpillar(names), caterpillar([f"{name}_1" for name in names], 0.5))
    assert msc.order(strategy).crossings == 0


def test_a_registered_strategy_is_recounted_and_proves_nothing():
    def boast(task, reverse=False):
        """Return an order with the false claim that it has no crossings."""
        assert task.species_of[0, "B_1"] == "B"
        assert task.count(task.species, task.genes) == 1
        order = task.order("ftt", species=task.species[::-1] if reverse else task.species)
        return toytree_msc.LeafOrder(
            order.species, order.genes, crossings=0, lower_bound=0, optimal=True, strategy="best"
        )

    register_strategy("boast", boast)
    order = MSCTree(S, CROSSED).order("boast", reverse=True)
    assert (order.species, order.crossings, order.optimal, order.strategy) == (("C", "B", "A"), 1, False, "boast")
    assert toytree_msc.strategies()[-1] == "boast"


@pytest.mark.parametrize(
    ("species", "genes", "message"),
    [
        ("ACB", "A_1 A_2 A_3 C_1 B_1", "splits the clade"),
        ("AB", "A_1 A_2 A_3 B_1 C_1", "missing: 'C'"),
        ("ABC", "A_1 A_2 A_3 B_1 C_1 C_1", "repeated"),
        ("ABC", "A_1 A_2 A_3 B_1 X", "unknown"),
        ("ABC", "A_1 A_2 B_1 A_3 C_1", "each species' leaves together"),
        ("ABC", "A_1 A_3 A_2 B_1 C_1", "within one species"),
        ("BAC", "B_1 A_1 A_2 A_3 C_1", "species order is fixed"),
    ],
)
def test_an_invalid_result_is_refused(species, genes, message):
    register_strategy("bad", lambda task: (list(species), [(0, leaf) for leaf in genes.split()]))
    msc = MSCTree(S, "(((A_1:0.5,A_2:0.5):1,B_1:1.5):1.5,(A_3:2.5,C_1:2.5):0.5);")
    with pytest.raises(MSCError, match=f"'bad' returned an invalid order.*{message}"):
        msc.order("bad", fixed_species=True)


def as_given(task):
    """Return the input order: the simplest strategy that a user could write."""
    return task.species, task.genes


def test_other_packages_add_strategies_by_entry_point(monkeypatch):
    entry = EntryPoint("theirs", f"{__name__}:as_given", registry.ENTRY_POINT_GROUP)
    monkeypatch.setattr(registry, "entry_points", lambda group: [entry] if group == "toytree_msc.strategies" else [])
    monkeypatch.setattr(registry, "_installed_entry_points", registry._installed_entry_points.__wrapped__)
    assert MSCTree(S, CROSSED).order("theirs").crossings == 1


def test_wrong_names_list_the_right_ones():
    with pytest.raises(MSCError, match=r"Did you mean 'restarts'.*input, ftt, vtt"):
        MSCTree(S).order("restart")
    with pytest.raises(MSCError, match="Did you mean 'effort'"):
        MSCTree(S).order(efort=2)
    with pytest.raises(MSCError, match="built-in"):
        register_strategy("auto", as_given)


def test_gopher_against_the_reference_counts(data):
    with open(data.parent / "benchmarks" / "gopher.tsv") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["locus"] == "gene29"]
    samples = list(Posterior(data / "gopher/gopher.species.trees", data / "gopher/gopher.gene29.trees"))
    assert [msc.order("input").crossings for msc in samples] == [int(row["input"]) for row in rows]
    for strategy in ("ftt", "vtt", "restarts"):
        mean = np.mean([msc.order(strategy).crossings for msc in samples])
        assert mean <= 1.05 * np.mean([int(row[strategy]) for row in rows])
    orders = [msc.order() for msc in samples[:60]]
    assert [(order.crossings, order.optimal) for order in orders] == [
        (int(row["best_variable"]), True) for row in rows[:60]
    ]
