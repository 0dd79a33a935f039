"""Tell what the lengths of a run's gene trees mean, which the trees do not show themselves.

If the height of a gene tree is less than the time that BPP gives for its root, its locus may be slow, or all of its
leaves may be ancient. The run's other files know which:

                     control file       columns of mcmc.txt    proposals in the main output
    tip dates        datefile           r_tau                  mubr, without mu_i
    relaxed clock    clock = 2, 3, 4    nu, nu_bar, r          brte
    locus rates      locusrate = 1, 2   perhaps mu_bar         mu_i or lrht, unless they are from a file
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from enum import Enum

from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.bpp.description import CONTROL_FILE, SAMPLE_TABLE, RunDescription
from toytree_msc.io.text.source import TextSource

_REAL_TIME_COLUMN = re.compile(r"r_tau[:_]\d.*")
"""`r_tau:6:K,C`, a node's age in the unit of the dates."""

_BRANCH_RATE_COLUMN = re.compile(r"nu|nu_bar|r:\d+:.*")
_LOCUS_RATE_COLUMN = re.compile(r"mu_bar|rate_L\d+")


class Clock(Enum):
    """How the lengths of a run's gene trees relate to times. BPP allows tip dates only with one rate for all loci."""

    PLAIN = "nothing shows that the lengths are not times, or that a leaf is ancient"
    LOCUS_RATES = "the lengths are times, multiplied by the rate of the locus"
    RELAXED = "each branch has a rate of its own"
    TIP_DATES = "the lengths are times, and the leaves have ages"


class ClockFinder:
    """Finds the clock of each file of gene trees. A run may have thousands, so its other files are read only once."""

    def __init__(self, species_file: TextSource | None) -> None:
        """Take the file of the species tree, if it has one. That may be in another folder than the gene trees."""
        self._species_file = species_file
        self._clock_by_run: dict[tuple[str, str], Clock] = {}

    def clock_of(self, gene_file: TextSource, companions: Sequence[str]) -> Clock:
        """Return the clock of the run that wrote a file. `companions` are the paths that were passed with it."""
        folder_and_job = (os.path.dirname(gene_file.name), run.job_name(gene_file.name))
        if folder_and_job not in self._clock_by_run:
            descriptions = _describe(gene_file, companions) or _describe(self._species_file, companions)
            table = None if self._species_file is None else run.read_table_header(self._species_file)
            if table is not None:
                descriptions = [table, *(other for other in descriptions if other.kind != SAMPLE_TABLE)]
            self._clock_by_run[folder_and_job] = find_clock(descriptions)
        return self._clock_by_run[folder_and_job]


def _describe(source: TextSource | None, companions: Sequence[str]) -> list[RunDescription]:
    """Return those descriptions of a file's run that can tell a clock. Text that is from no file has none."""
    if source is None or not source.path:
        return []
    descriptions = run.find_descriptions(source.name, companions, source.encoding)
    return [description for description in descriptions if _clock_in(description) is not None]


def find_clock(descriptions: Sequence[RunDescription]) -> Clock:
    """Return the clock that a run's files show.

    What BPP wrote counts before the control file, which may have been edited since. But only that file shows locus
    rates that were fixed by the user.
    """
    written = {_clock_in(description) for description in descriptions if description.kind != CONTROL_FILE} - {None}
    asked_for = {_clock_in(description) for description in descriptions if description.kind == CONTROL_FILE}
    columns = {_clock_in(description) for description in descriptions if description.kind == SAMPLE_TABLE}
    most_trusted = columns or written or asked_for
    for clock in (Clock.TIP_DATES, Clock.RELAXED):
        if most_trusted == {clock}:
            return clock
    if (written | asked_for) & {Clock.LOCUS_RATES, Clock.RELAXED}:
        return Clock.LOCUS_RATES
    return Clock.PLAIN


def _clock_in(description: RunDescription) -> Clock | None:
    """Return the clock that one file shows, or None if it has nothing on the matter."""
    if description.kind == CONTROL_FILE:
        return _clock_from_settings(description)
    if description.columns:
        return _clock_from_columns(description.columns)
    if description.proposals:
        return _clock_from_proposals(description.proposals)
    return None


def _clock_from_settings(control_file: RunDescription) -> Clock:
    """Return the clock that a control file asks for."""
    if control_file.setting("datefile"):
        return Clock.TIP_DATES
    if control_file.choice("clock") not in ("", "1"):
        return Clock.RELAXED
    if control_file.choice("locusrate") not in ("", "0"):
        return Clock.LOCUS_RATES
    return Clock.PLAIN


def _clock_from_columns(columns: Sequence[str]) -> Clock:
    """Return the clock that the names of the columns of mcmc.txt show."""
    if any(_REAL_TIME_COLUMN.fullmatch(name) for name in columns):
        return Clock.TIP_DATES
    if any(_BRANCH_RATE_COLUMN.fullmatch(name) for name in columns):
        return Clock.RELAXED
    if any(_LOCUS_RATE_COLUMN.fullmatch(name) for name in columns):
        return Clock.LOCUS_RATES
    return Clock.PLAIN


def _clock_from_proposals(proposals: frozenset[str]) -> Clock:
    """Return the clock that the main output's list of proposals shows. It is written before the first sample."""
    if "brte" in proposals:
        return Clock.RELAXED
    if "mu_i" in proposals or "lrht" in proposals:
        return Clock.LOCUS_RATES
    if "mubr" in proposals:  # One rate for all loci can be estimated only from dates.
        return Clock.TIP_DATES
    return Clock.PLAIN
