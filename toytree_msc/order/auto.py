"""The strategy `auto`: heuristics, annealing and the prover, each only as far as needed.

Every budget is a count of work, so the result does not depend on the machine.
"""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

from toytree_msc.errors import check_number
from toytree_msc.order import planar
from toytree_msc.order.choices import Choices, TooLargeError
from toytree_msc.order.problem import Arrangement, Problem
from toytree_msc.order.prover import Prover
from toytree_msc.order.restarts import restarts
from toytree_msc.order.run import Run, Solution
from toytree_msc.order.search import Annealer

STAGES = ((0.02, 5e6), (0.6, 4e7))
"""The annealer's effort and the prover's work, first for the easy majority and then for the rest."""
SMALL_LEAVES, SMALL_CROSSINGS, SMALL_WORK = 40, 35, 1e9
"""With this few leaves and crossings a proof nearly always comes, so it gets this much work at the end."""
PROVABLE_CROSSINGS, PROVABLE_PAIRS, PROVABLE_ROWS = 60, 6000, 30_000
"""Past any of these, no proof is tried."""
WITHIN_SIGHT = 1.02
"""The preferred species order gets a second stage only if the first came this close to the best."""
PLANARITY_SECONDS = 2e-4
"""Per vertex. The test cannot be stopped, so it is not begun close to a time limit."""


def auto(problem: Problem, run: Run, effort: float = 1.0) -> Solution:
    """The fewest crossings within a budget of work, which `effort` multiplies, and a proof if in reach."""
    check_number("effort", effort)
    best = _minimise(problem, run, effort)
    if best.arrangement.species == problem.preferred or run.expired:
        return _facing_preferred(problem, best)
    kept = _minimise(problem.with_species_fixed(), run, effort, enough=best)
    if kept.crossings <= best.crossings:
        return replace(kept, lower_bound=best.lower_bound)
    return _facing_preferred(problem, best)


def _minimise(problem: Problem, run: Run, effort: float, enough: Solution | None = None) -> Solution:
    """With `enough`, from a looser problem, only ask whether this one can match it."""
    if problem.fixed and len(problem.panels) > 1:
        return _panel_by_panel(problem, run, effort, enough)
    best = restarts(problem, run).bounded(enough.lower_bound if enough else 0)
    if best.optimal or run.expired:
        return best
    with contextlib.suppress(TooLargeError):
        best = _anneal_and_prove(Choices(problem, run), effort, best, enough.crossings + 1 if enough else None)
    if best.optimal or run.expired:
        return best
    if len(problem.panels) > 1:
        settled = replace(problem, preferred=best.arrangement.species, fixed=True)
        return best.or_better(replace(_panel_by_panel(settled, run, effort, None), lower_bound=0))
    if best.lower_bound == 0 and enough is None and run.remaining > PLANARITY_SECONDS * len(problem.panels[0].children):
        return planar.crossing_free(problem) or best.bounded(1)
    return best


def _anneal_and_prove(choices: Choices, effort: float, best: Solution, below: int | None) -> Solution:
    problem, run = choices.problem, choices.run
    leaves = sum(panel.nleaves for panel in problem.panels)
    comparisons = sum(math.comb(len(choices.below[pair.horizontal]), 2) for pair in choices.pairs)
    annealer, prover, provable = Annealer(choices), None, comparisons <= PROVABLE_PAIRS * effort
    for stage, (annealing, work) in enumerate(STAGES):
        best = annealer.improve(best, annealing * effort)
        goal = min(best.crossings, below or best.crossings)
        if provable and best.lower_bound < goal <= PROVABLE_CROSSINGS * effort and not run.expired:
            try:
                prover = prover or Prover(choices, PROVABLE_ROWS * effort)
            except TooLargeError:
                provable = False
                continue
            small = stage and leaves <= SMALL_LEAVES and goal <= SMALL_CROSSINGS
            best = prover.minimise(best, effort * (SMALL_WORK if small else work), goal)
        hopeless = below is not None and best.crossings > below * WITHIN_SIGHT + 1
        if best.lower_bound >= min(best.crossings, goal) or hopeless or run.expired:
            break
    return best


def _panel_by_panel(problem: Problem, run: Run, effort: float, enough: Solution | None) -> Solution:
    """With the species order fixed, panels have nothing to do with each other."""
    parts: list[Solution] = []
    for panel in problem.panels:
        alone = replace(problem, panels=(panel,))
        beaten = enough is not None and sum(part.crossings for part in parts) > enough.crossings
        parts.append(restarts(alone, run) if beaten else _minimise(alone, run, effort))
    arrangement = Arrangement(problem.preferred, tuple(part.arrangement.leaves[0] for part in parts))
    return Solution(arrangement, sum(p.crossings for p in parts), sum(p.lower_bound for p in parts))


def _facing_preferred(problem: Problem, best: Solution) -> Solution:
    """Of an order and its mirror image, the one more like the preferred order."""
    place = {tip: i for i, tip in enumerate(problem.preferred)}
    agreement = sum((2 * i + 1 - len(place)) * place[tip] for i, tip in enumerate(best.arrangement.species))
    if agreement >= 0:
        return best
    return Solution.counted(problem, best.arrangement.mirrored()).or_better(best)
