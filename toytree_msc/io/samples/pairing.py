"""Match the trees of several files that belong to the same sample of a posterior.

If every file marks its trees with their state, the iteration of the MCMC, trees of equal state belong together.
Otherwise the n-th trees of all files do. No tree is parsed here. A series is the trees of one file or object.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.io.trees.series import TreeSeries
from toytree_msc.io.trees.tree_text import NO_STATE, TreeLocation

SampleRow = tuple[TreeLocation, ...]
"""One sample, as the location of its tree in each series that changes from sample to sample."""

_MAX_FILES_IN_MESSAGE = 6
"""The most files whose numbers of trees an error lists."""


def pair_samples(sampled_series: Sequence[TreeSeries], species: TreeSeries) -> Iterator[SampleRow]:
    """Return an iterator over the samples that all of `sampled_series` have.

    Those are the series with a tree for each sample. If `species` is one of them, it is the first. If there are none,
    the input is a single sample, whose row is empty.
    """
    if not sampled_series:
        return iter([()])
    if all(series.has_states for series in sampled_series):
        return _pair_by_state(sampled_series)
    return _pair_by_position(sampled_series, species)


def state_of(row: SampleRow) -> int | None:
    """Return the MCMC state of a sample, from the first of its trees that has one, or None."""
    for location in row:
        if location.state != NO_STATE:
            return location.state
    return None


def _pair_by_state(sampled_series: Sequence[TreeSeries]) -> Iterator[SampleRow]:
    """Yield a row for each state that every series has, in one pass over each. States must rise within a file.

    The files may have been logged at different intervals: states 0, 2, 4, 6 and states 0, 3, 6 pair at 0 and 6.
    """
    scans = [_locations_with_states(series) for series in sampled_series]
    has_common_state = False
    while (row := _next_common_state(scans)) is not None:
        has_common_state = True
        yield row
    for scan in scans:
        for _ in scan:  # read each file to its end, to learn whether it is cut off
            pass
    if not has_common_state:
        names = comma_list(series.name for series in sampled_series)
        raise MSCError(f"The files {names} have no state in common. Pass the logs of one run.")


def _next_common_state(scans: Sequence[Iterator[TreeLocation]]) -> SampleRow | None:
    """Advance all scans to the next state that they share, and return its row. Return None once one of them ends."""
    try:
        row = [next(scan) for scan in scans]
        while True:
            states = [location.state for location in row]
            latest_state = max(states)
            if min(states) == latest_state:
                return tuple(row)
            for index, state in enumerate(states):
                if state < latest_state:
                    row[index] = next(scans[index])
    except StopIteration:
        return None


def _locations_with_states(series: TreeSeries) -> Iterator[TreeLocation]:
    """Yield the locations of a series whose first trees have states, and raise an error at a tree without one."""
    for location in series.locations():
        if location.state == NO_STATE:
            raise MSCError(f"{series.name}, line {location.line}: This tree has no state, unlike the first. Remove it.")
        yield location


def _pair_by_position(sampled_series: Sequence[TreeSeries], species: TreeSeries) -> Iterator[SampleRow]:
    """Return an iterator over rows of the n-th trees, after checking that all series are equally long."""
    tree_counts = [sum(1 for _ in series.locations()) for series in sampled_series]
    if _is_stopped_bpp_run(sampled_series, species):
        return _pair_stopped_bpp_run(sampled_series, tree_counts)
    skipped_trees = 1 if _has_bpp_starting_tree(sampled_series, species, tree_counts) else 0
    nsamples = tree_counts[0] - skipped_trees
    if any(count != nsamples for count in tree_counts[1:]):
        sizes = [f"{series.name} has {count}" for series, count in zip(sampled_series, tree_counts, strict=True)]
        raise MSCError(
            f"The samples cannot be paired: the numbers of trees differ ({', '.join(sizes[:_MAX_FILES_IN_MESSAGE])}) "
            'and not every file has states. If each gene tree is a locus, pass read_as="loci". '
            "Or else pass files of one run."
        )
    scans = [series.locations() for series in sampled_series]
    scans[0] = islice(scans[0], skipped_trees, None)
    return zip(*scans, strict=False)  # a run that is still going may have added trees since they were counted


def _is_stopped_bpp_run(sampled_series: Sequence[TreeSeries], species: TreeSeries) -> bool:
    """Return whether these are BPP's samples of species trees and gene trees, from a run that has not ended."""
    species_file = species.file
    if sampled_series[0] is not species or species_file is None or len(sampled_series) < 2:
        return False
    gene_files = [series.file for series in sampled_series[1:]]
    if not (species_file.is_bpp_species_trees or species_file.is_bpp_table):
        return False
    if not all(file is not None and file.is_bpp_gene_trees for file in gene_files):
        return False
    return species_file.is_from_stopped_run or any(file is not None and file.is_cut_off for file in gene_files)


def _pair_stopped_bpp_run(sampled_series: Sequence[TreeSeries], tree_counts: Sequence[int]) -> Iterator[SampleRow]:
    """Return an iterator over the samples that reached every file, and warn if some files have more.

    BPP's files are written in blocks, so each stops at another sample. A log of species trees has no states, and begins
    with the starting tree.
    """
    skipped_trees = 0 if sampled_series[0].has_states else 1
    sample_counts = [tree_counts[0] - skipped_trees, *tree_counts[1:]]
    if max(sample_counts) > min(sample_counts):
        warn(
            f"The run of {sampled_series[0].name} has not ended. Only the first {min(sample_counts)} of "
            f"{max(sample_counts)} samples are in all of its files, and the others were left out."
        )
    scans = [series.locations() for series in sampled_series]
    scans[0] = islice(scans[0], skipped_trees, None)
    return islice(zip(*scans, strict=False), min(sample_counts))


def _has_bpp_starting_tree(
    sampled_series: Sequence[TreeSeries], species: TreeSeries, tree_counts: Sequence[int]
) -> bool:
    """Return whether the first species tree is the one that BPP started from, which is no sample.

    BPP writes it at the top of a log of species trees, which so has one tree more than each log of gene trees.
    """
    if sampled_series[0] is not species or species.file is None or species.has_states:
        return False
    files = [series.file for series in sampled_series if series.file is not None]
    is_bpp_run = species.file.is_bpp_species_trees or any(file.is_bpp_gene_trees for file in files)
    return is_bpp_run and all(count == tree_counts[0] - 1 for count in tree_counts[1:])
