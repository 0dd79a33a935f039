"""The strategy `auto`: heuristics, annealing and the prover, each only as far as needed.

Every budget is a count of work, so the result does not depend on the machine.
"""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

from toytree_msc.errors import check_number
from toytree_msc.options.ordering import StrategyOptions
from toytree_msc.order.engines.annealing.annealer import Annealer
from toytree_msc.order.engines.forest import ChoiceForest, TooLargeError
from toytree_msc.order.engines.proving.prover import Prover
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies import planar
from toytree_msc.order.strategies.nearness import with_donors_near
from toytree_msc.order.strategies.restarts import restarts

STAGES = ((0.02, 5e6), (0.6, 4e7))
"""The annealer's effort and the prover's work, first for the easy majority and then for the rest."""
WITH_TRANSFERS, WITH_MANY_TRANSFERRED, MANY_LEAVES = 0.15, 0.6, 200
"""Transfers send trees to the second stage that would not need it without. It then gets this share of its work; or
with so many leaves that all trees need it, that share."""
SMALL_LEAVES, SMALL_CROSSINGS, SMALL_WORK = 40, 35, 1e9
"""With this few leaves and crossings a proof nearly always comes, so it gets this much work at the end."""
PROVABLE_CROSSINGS, PROVABLE_PAIRS, PROVABLE_ROWS = 60, 6000, 30_000
"""Past any of these, no proof is tried."""
WITHIN_SIGHT = 1.02
"""The preferred species order gets a second stage only if the first came this close to the best."""
PLANARITY_SECONDS = 2e-4
"""Per vertex. The test cannot be stopped, so it is not begun close to a time limit."""


def auto(problem: Problem, budget: Budget, effort: float = StrategyOptions.effort) -> Solution:
    """The fewest crossings within a budget of work, which `effort` multiplies, and a proof if in reach."""
    check_number("effort", effort)
    return with_donors_near(problem, budget, lambda posed: _keeping_preferred(posed, budget, effort))


def _keeping_preferred(problem: Problem, budget: Budget, effort: float) -> Solution:
    best = _minimise(problem, budget, effort)
    if best.arrangement.species == problem.preferred or budget.expired:
        return _facing_preferred(problem, best)
    kept = _minimise(problem.with_species_fixed(), budget, effort, enough=best)
    if kept.crossings <= best.crossings:
        return replace(kept, lower_bound=best.lower_bound)
    return _facing_preferred(problem, best)


def _minimise(problem: Problem, budget: Budget, effort: float, enough: Solution | None = None) -> Solution:
    """With `enough`, from a looser problem, only ask whether this one can match it."""
    if problem.fixed and len(problem.panels) > 1:
        return _panel_by_panel(problem, budget, effort, enough)
    best = restarts(problem, budget).bounded(enough.lower_bound if enough else 0)
    if problem.fixed and all(len(leaves) < 2 for leaves in problem.panels[0].members):  # nothing is left to choose
        return best.bounded(best.crossings)
    if best.optimal or budget.expired:
        return best
    with contextlib.suppress(TooLargeError):
        best = _anneal_and_prove(ChoiceForest(problem, budget), effort, best, enough.crossings + 1 if enough else None)
    if best.optimal or budget.expired:
        return best
    if len(problem.panels) > 1:
        settled = replace(problem, preferred=best.arrangement.species, fixed=True)
        return best.or_better(replace(_panel_by_panel(settled, budget, effort, None), lower_bound=0))
    if (
        best.lower_bound == 0
        and enough is None
        and not problem.panels[0].transfers
        and budget.remaining > PLANARITY_SECONDS * len(problem.panels[0].children)
    ):
        return planar.crossing_free(problem) or best.bounded(1)
    return best


def _anneal_and_prove(forest: ChoiceForest, effort: float, best: Solution, below: int | None) -> Solution:
    problem, budget = forest.problem, forest.budget
    leaves = sum(panel.nleaves for panel in problem.panels)
    comparisons = sum(math.comb(len(forest.below[pair.horizontal]), 2) for pair in forest.pairs)
    annealer, prover, provable = Annealer(forest), None, comparisons <= PROVABLE_PAIRS * effort
    thrift = WITH_TRANSFERS if leaves < MANY_LEAVES else WITH_MANY_TRANSFERRED
    for stage, (annealing, work) in enumerate(STAGES):
        share = thrift if stage and forest.landings else 1
        best = annealer.improve(best, annealing * effort * share)
        goal = min(best.crossings, below or best.crossings)
        if provable and best.lower_bound < goal <= PROVABLE_CROSSINGS * effort and not budget.expired:
            try:
                prover = prover or Prover(forest, PROVABLE_ROWS * effort)
            except TooLargeError:
                provable = False
                continue
            small = stage and leaves <= SMALL_LEAVES and goal <= SMALL_CROSSINGS
            best = prover.minimise(best, effort * share * (SMALL_WORK if small else work), goal)
        hopeless = below is not None and best.crossings > below * WITHIN_SIGHT + 1
        if best.lower_bound >= min(best.crossings, goal) or hopeless or budget.expired:
            break
    return best


def _panel_by_panel(problem: Problem, budget: Budget, effort: float, enough: Solution | None) -> Solution:
    """With the species order fixed, panels have nothing to do with each other."""
    parts: list[Solution] = []
    for panel in problem.panels:
        alone = replace(problem, panels=(panel,))
        beaten = enough is not None and sum(part.crossings for part in parts) > enough.crossings
        parts.append(restarts(alone, budget) if beaten else _minimise(alone, budget, effort))
    arrangement = Arrangement(problem.preferred, tuple(part.arrangement.leaves[0] for part in parts))
    return Solution(arrangement, sum(p.crossings for p in parts), sum(p.lower_bound for p in parts))


def _facing_preferred(problem: Problem, best: Solution) -> Solution:
    """Of an order and its mirror image, the one more like the preferred order."""
    if not problem.is_reversed(best.arrangement.species):
        return best
    return Solution.counted(problem, best.arrangement.mirrored()).or_better(best)
