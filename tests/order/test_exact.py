"""Check every exact claim of the strategies against brute force over all valid orders of small random trees."""

import functools
from typing import NamedTuple

import pytest

from tests import oracles
from tests.cases import STYLES, Case, random_case
from toytree_msc import MSCError, MSCTree
from toytree_msc.order.engines.forest import OrderForest
from toytree_msc.order.engines.ilp_worker import IlpJob, choose_solver, solve_job
from toytree_msc.order.engines.proving.prover import Prover
from toytree_msc.order.problem.building import build_problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.input import input_order

both_styles = pytest.mark.parametrize("style", STYLES)
fixed_or_free = pytest.mark.parametrize("fixed", [True, False])
SEEDS = (*range(60), 88, 244)
"""The seeds of the random cases. The last two make CBC 2.10 crash."""


class SolvedCase(NamedTuple):
    """Random trees, in the oracles' form and in the package's, with the fewest crossings of any order."""

    case: Case
    msc: MSCTree
    least: int


@functools.cache
def solved(seed, style, fixed):
    """Return a random case with its fewest crossings, found by brute force."""
    case = random_case(seed)
    return SolvedCase(case, case.msc(), oracles.minimum(case, style, fixed))


@both_styles
@fixed_or_free
def test_every_strategy_counts_truly_and_claims_only_what_holds(style, fixed):
    assert sum(solved(seed, style, fixed).least > 0 for seed in SEEDS) > len(SEEDS) / 3
    for seed in SEEDS:
        case, msc, least = solved(seed, style, fixed)
        for strategy in ("input", "ftt", "vtt", "restarts", "search", "auto"):
            options = {"effort": 0.05} if strategy == "search" else {}
            order = msc.order(strategy, fixed, style, **options)
            assert order.species in ([tuple(case.species.tips())] if fixed else oracles.rotations(case.species))
            assert list(order.genes) in oracles.leaf_orders(case, order.species, range(len(case.genes)))
            assert order.crossings == oracles.crossings(case, style, order.species, order.genes), (seed, strategy)
            assert order.lower_bound <= least <= order.crossings, (seed, strategy)
            assert order.optimal == (order.lower_bound == order.crossings)
        # The last order is that of auto, which must reach the minimum and prove it.
        assert order.crossings == least, seed
        assert order.optimal, seed


@both_styles
@fixed_or_free
def test_planar_finds_a_drawing_exactly_if_there_is_one(style, fixed):
    for seed in SEEDS:
        case, msc, least = solved(seed, style, fixed)
        if least:
            with pytest.raises(MSCError, match="no planar"):
                msc.order("planar", fixed, style)
        else:
            order = msc.order("planar", fixed, style)
            assert order.optimal
            assert list(order.genes) in oracles.leaf_orders(case, order.species, range(len(case.genes)))
            assert oracles.crossings(case, style, order.species, order.genes) == 0


def test_planar_respects_the_species_tree():
    msc = MSCTree("((A:1,C:1):1,(B:1,D:1):1);", "((A_1:3,B_1:3):1,(C_1:3.5,D_1:3.5):0.5);")
    with pytest.raises(MSCError, match="no planar"):
        msc.order("planar")


@both_styles
@fixed_or_free
def test_the_prover_alone_gets_from_the_input_order_to_the_minimum(style, fixed):
    for seed in SEEDS:
        _, msc, least = solved(seed, style, fixed)
        problem = build_problem(msc._embedding, style, fixed)
        prover = Prover(OrderForest(problem, Budget()), max_constraints=1e5)
        solution = prover.minimise(input_order(problem, Budget()), work=1e8, fewer_than=1000)
        assert (solution.crossings, solution.lower_bound) == (least, least), seed


@both_styles
@fixed_or_free
@pytest.mark.parametrize("solver", [None, "highs"])
def test_the_ilp_alone_gets_from_the_input_order_to_the_minimum(style, fixed, solver):
    for seed in SEEDS:
        _, msc, least = solved(seed, style, fixed)
        problem = build_problem(msc._embedding, style, fixed)
        start = input_order(problem, Budget())
        answer = solve_job(IlpJob(problem, choose_solver(solver), known_crossings=start.crossings, seconds=60))
        solution = Solution.counted(problem, answer.arrangement) if answer.arrangement else start
        assert (min(solution.crossings, start.crossings), answer.lower_bound) == (least, least), seed


@both_styles
def test_auto_keeps_the_input_order_when_it_is_as_good(style):
    for seed in SEEDS:
        case, msc, least = solved(seed, style, fixed=False)
        order = msc.order(style=style)
        as_input = msc.order("input", style=style)
        assert (order.species == tuple(case.species.tips())) == (solved(seed, style, fixed=True).least == least), seed
        assert order.genes == as_input.genes or as_input.crossings > least


@both_styles
def test_panels_share_the_species_order_with_the_least_sum(style):
    for seed in range(25):
        case = random_case(seed, leaves=16, loci=(3, 4))
        order = case.msc().order(style=style, panels=True)
        panels = [[] for _ in case.genes]
        for locus, name in order.genes:
            panels[locus].append((locus, name))
        assert order.crossings == sum(oracles.crossings(case, style, order.species, leaves) for leaves in panels)
        assert order.crossings == oracles.minimum(case, style, panels=True), seed
        assert order.optimal
