"""Tell the user which options would help when dated gene trees do not fit their species tree.

A remedy is offered only if it works: `fit="lift"` and `gene_scale` are each tried on the trees first.
"""

from __future__ import annotations

import math

from toytree_msc.errors import MSCError
from toytree_msc.model.fitting.by_heights import MisfitError, fit_by_heights
from toytree_msc.model.fitting.diagnosis import measure_shortfall, why_loci_are_undated, why_species_are_undated
from toytree_msc.model.fitting.lifting import LiftRule, lift_everything, lift_nothing
from toytree_msc.model.fitting.study import PrunedStudy

IGNORE_LENGTHS = 'fit="topology" to ignore the lengths'
"""The remedy that is always offered."""
SCALE_DIGITS = 3
"""A suggested `gene_scale` has this many significant digits."""
DIVISION_NOISE = 1e-9
"""A number that passes a round one by less than this share of its last digit is not rounded up."""


def with_advice(misfit: MisfitError, study: PrunedStudy, gene_scale: float) -> MSCError:
    """Return an error with the message of the `misfit`, followed by the remedies that work, the likeliest first."""
    shortfall = measure_shortfall(study, gene_scale)
    lift = _lifting_remedy(study, gene_scale)
    rescale = _rescaling_remedy(study, gene_scale, shortfall.of_coalescences)

    if why_species_are_undated(study.whole) or why_loci_are_undated(study.whole):
        remedies = [IGNORE_LENGTHS, lift]
    elif shortfall.suggests_other_unit:
        remedies = [rescale, lift, IGNORE_LENGTHS]
    else:
        remedies = [lift, rescale, IGNORE_LENGTHS]

    likeliest, *others = [remedy for remedy in remedies if remedy is not None]
    message = f"{misfit} Pass {likeliest}."
    if others:
        message += f" Or else pass {', or '.join(others)}."
    return MSCError(message)


def _lifting_remedy(study: PrunedStudy, gene_scale: float) -> str | None:
    """Return the words that offer fit="lift", or None if lifting would not make the trees fit."""
    if not _would_fit(study, gene_scale, lift_everything):
        return None
    return 'fit="lift" to move what does not fit (as for summary trees)'


def _rescaling_remedy(study: PrunedStudy, gene_scale: float, needed_factor: float) -> str | None:
    """Return the words that offer a `gene_scale` larger by `needed_factor`, or None if the trees would not fit so."""
    if not 1 < needed_factor < math.inf:
        return None
    larger_scale = _round_up(needed_factor * gene_scale)
    if not _would_fit(study, larger_scale, lift_nothing):
        return None
    return f"gene_scale={larger_scale:g} or more if the gene trees have another time unit"


def _would_fit(study: PrunedStudy, gene_scale: float, may_lift: LiftRule) -> bool:
    """Return whether all loci can be placed by their heights with these settings."""
    try:
        fit_by_heights(study, gene_scale, may_lift)
    except MSCError:
        return False
    return True


def _round_up(value: float) -> float:
    """Return a positive number rounded up to SCALE_DIGITS significant digits: 1.231 becomes 1.24."""
    last_digit = 10.0 ** (math.floor(math.log10(value)) + 1 - SCALE_DIGITS)
    rounded = math.ceil(value / last_digit - DIVISION_NOISE) * last_digit
    return float(f"{rounded:.{SCALE_DIGITS}g}")  # the very number that the user would get by typing it
