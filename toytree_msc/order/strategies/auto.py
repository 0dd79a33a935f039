"""The strategy `auto`: quick heuristics, then annealing and an exact search, each only as far as needed.

1. `restarts` gives a first order.
2. Simulated annealing, a search by small random changes, improves it. The prover, an exact search, then tries to show
   that no order is better, or finds one that is. Both run briefly at first, and again for longer if that gave no proof.
3. If it is still open whether crossings can be avoided altogether, the planarity test settles that.
4. If the best order has moved the species, the preferred species order gets a chance to match it.

A cloud of many loci with one leaf a species takes the shorter way of `cloud_search`, unless a proof may be in reach.

Every allowance is a count of work, not a time, so the result does not depend on the machine.
"""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import check_number
from toytree_msc.options.ordering import StrategyOptions
from toytree_msc.order.engines.annealing.annealer import Annealer
from toytree_msc.order.engines.forest import OrderForest, TooLargeError
from toytree_msc.order.engines.proving.prover import Prover
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.cloud_search import search_cloud
from toytree_msc.order.strategies.event_distance import solve_with_short_events
from toytree_msc.order.strategies.planar import crossing_free_solution
from toytree_msc.order.strategies.restarts import restarts


class SearchStage(NamedTuple):
    """What one run of annealing and the prover may spend, before the user's `effort` multiplies it."""

    annealing_effort: float
    """The share of a full search by annealing."""
    prover_work: float
    """The prover's allowance, in its own units of work, which are roughly entries of arrays visited."""


QUICK_STAGE = SearchStage(annealing_effort=0.02, prover_work=5e6)
"""The first stage, which is enough for the easy majority of trees."""
THOROUGH_STAGE = SearchStage(annealing_effort=0.6, prover_work=4e7)
"""The second stage, for the rest."""

SHARE_WITH_TRANSFERS = 0.15
"""The share of the thorough stage that is run with transfers, which send trees there that would not need it without."""
MANY_LEAVES = 200
"""From this many leaves on, all trees need the thorough stage."""
SHARE_WITH_TRANSFERS_AND_MANY_LEAVES = 0.6
"""The share of the thorough stage that is run with transfers from MANY_LEAVES on."""

SMALL_LEAVES = 40
"""The most leaves of a small problem, for which a proof nearly always comes."""
SMALL_CROSSINGS = 35
"""The most crossings of a small problem."""
SMALL_PROVER_WORK = 1e9
"""The prover's allowance for a small problem in the thorough stage."""

MAX_PROVABLE_CROSSINGS = 60
"""No proof is tried with more crossings than this, times `effort`."""
MAX_PROVABLE_CLOUD_CROSSINGS = 1.5 * MAX_PROVABLE_CROSSINGS
"""If the search for clouds leaves more crossings than this, times `effort`, no order is likely to be provable."""
MAX_PROVABLE_COMPARISONS = 6000
"""No proof is tried if `_count_comparisons` gives more than this, times `effort`."""
MAX_PROVABLE_CONSTRAINTS = 30_000
"""No proof is tried if the linear model has more constraints than this, times `effort`."""

PROMISING_RATIO = 1.02
"""The preferred species order gets the thorough stage only if the quick one came about this close to the best order."""
PLANARITY_SECONDS_PER_VERTEX = 2e-4
"""The time to allow for the planarity test. It cannot be stopped, so it is not begun close to a time limit."""


def auto(problem: Problem, budget: Budget, effort: float = StrategyOptions.effort) -> Solution:
    """Return the best order found within an allowance of work, which `effort` multiplies, with a proof if in reach."""
    check_number("effort", effort)
    return solve_with_short_events(problem, budget, lambda adjusted: _search(adjusted, budget, effort))


def _search(problem: Problem, budget: Budget, effort: float) -> Solution:
    """Return the best order found by the search for clouds, by the general search, or by both."""
    cloud = search_cloud(problem, budget, effort)
    if cloud is None:
        return _minimise_near_preferred(problem, budget, effort)
    if cloud.optimal or cloud.crossings > MAX_PROVABLE_CLOUD_CROSSINGS * effort:
        return cloud
    return _minimise_near_preferred(problem, budget, effort).or_better(cloud)


def _minimise_near_preferred(problem: Problem, budget: Budget, effort: float) -> Solution:
    """Return the best order found, which has the preferred species order unless another has fewer crossings."""
    best = _minimise(problem, budget, effort)
    if best.arrangement.species != problem.preferred and not budget.expired:
        in_preferred_order = _minimise(problem.with_species_fixed(), budget, effort, to_match=best)
        if in_preferred_order.crossings <= best.crossings:
            # What was proved with the species fixed does not hold for other species orders.
            return replace(in_preferred_order, lower_bound=best.lower_bound)
    if problem.is_reversed(best.arrangement.species):
        return Solution.counted(problem, best.arrangement.mirrored()).or_better(best)
    return best


def _minimise(problem: Problem, budget: Budget, effort: float, to_match: Solution | None = None) -> Solution:
    """Return the best order that the heuristics, annealing, the prover and the planarity test find.

    `to_match` is a solution of the same problem with the species free. If it is given, the search only asks whether
    this problem can do as well, and gives up early if not.
    """
    if problem.fixed and len(problem.panels) > 1:
        return _minimise_each_panel(problem, budget, effort, to_match)
    best = restarts(problem, budget)
    if to_match is not None:
        best = best.bounded(to_match.lower_bound)
    has_only_one_order = problem.fixed and all(len(leaves) < 2 for leaves in problem.panels[0].species_leaves)
    if has_only_one_order:
        return best.bounded(best.crossings)
    if best.optimal or budget.expired:
        return best

    with contextlib.suppress(TooLargeError):
        fewer_than = None if to_match is None else to_match.crossings + 1
        best = _anneal_and_prove(OrderForest(problem, budget), effort, best, fewer_than)
    if best.optimal or budget.expired:
        return best

    if len(problem.panels) > 1:
        # Each panel may still gain in the species order that was found. What that proves holds for this order only.
        in_found_order = replace(problem, preferred=best.arrangement.species, fixed=True)
        refined = _minimise_each_panel(in_found_order, budget, effort)
        return best.or_better(replace(refined, lower_bound=0))
    if best.lower_bound == 0 and to_match is None and _can_test_planarity(problem, budget):
        return crossing_free_solution(problem) or best.bounded(1)
    return best


def _can_test_planarity(problem: Problem, budget: Budget) -> bool:
    """Return whether the planarity test applies to a problem of one panel, and would end in time."""
    (panel,) = problem.panels
    return not panel.lines_pass_under_leaves and budget.remaining > PLANARITY_SECONDS_PER_VERTEX * len(panel.children)


def _minimise_each_panel(problem: Problem, budget: Budget, effort: float, to_match: Solution | None = None) -> Solution:
    """Return the best order found for a fixed species order, in which panels have nothing to do with each other.

    Once the panels so far have more crossings than `to_match`, the others get only the quick heuristics.
    """
    leaf_orders: list[tuple[int, ...]] = []
    crossings = 0
    lower_bound = 0
    for panel in problem.panels:
        alone = replace(problem, panels=(panel,))
        if to_match is not None and crossings > to_match.crossings:
            solution = restarts(alone, budget)
        else:
            solution = _minimise(alone, budget, effort)
        leaf_orders += solution.arrangement.leaves
        crossings += solution.crossings
        lower_bound += solution.lower_bound
    return Solution(Arrangement(problem.preferred, tuple(leaf_orders)), crossings, lower_bound)


def _anneal_and_prove(forest: OrderForest, effort: float, best: Solution, fewer_than: int | None) -> Solution:
    """Return `best` improved by annealing and the prover, in a quick stage and if need be a thorough one.

    If `fewer_than` is given, only orders with fewer crossings than that are of use.
    """
    budget = forest.budget
    nleaves = sum(panel.nleaves for panel in forest.problem.panels)
    annealer = Annealer(forest)
    prover = None
    provable = _count_comparisons(forest) <= MAX_PROVABLE_COMPARISONS * effort
    for stage in (QUICK_STAGE, THOROUGH_STAGE):
        share = _share_of_stage(stage, nleaves, has_transfers=forest.has_transfers)
        best = annealer.improve(best, stage.annealing_effort * effort * share)
        to_beat = best.crossings if fewer_than is None else min(best.crossings, fewer_than)
        if provable and best.lower_bound < to_beat <= MAX_PROVABLE_CROSSINGS * effort and not budget.expired:
            try:
                prover = prover or Prover(forest, max_constraints=MAX_PROVABLE_CONSTRAINTS * effort)
            except TooLargeError:
                provable = False
                continue
            work = effort * share * _prover_work(stage, nleaves, to_beat)
            best = prover.minimise(best, work=work, fewer_than=to_beat)
        is_settled = best.lower_bound >= min(best.crossings, to_beat)
        is_hopeless = fewer_than is not None and best.crossings > fewer_than * PROMISING_RATIO + 1
        if is_settled or is_hopeless or budget.expired:
            break
    return best


def _count_comparisons(forest: OrderForest) -> int:
    """Return in how many ways a vertical could lie between two children of a horizontal, as a measure of size."""
    return sum(math.comb(len(forest.vertex_children[candidate.horizontal]), 2) for candidate in forest.candidates)


def _share_of_stage(stage: SearchStage, nleaves: int, *, has_transfers: bool) -> float:
    """Return the share of a stage's work that is done, which is all except in the thorough stage with transfers."""
    if stage is QUICK_STAGE or not has_transfers:
        return 1
    return SHARE_WITH_TRANSFERS if nleaves < MANY_LEAVES else SHARE_WITH_TRANSFERS_AND_MANY_LEAVES


def _prover_work(stage: SearchStage, nleaves: int, crossings: int) -> float:
    """Return the prover's allowance in a stage. A small problem gets far more in the thorough stage."""
    if stage is THOROUGH_STAGE and nleaves <= SMALL_LEAVES and crossings <= SMALL_CROSSINGS:
        return SMALL_PROVER_WORK
    return stage.prover_work
