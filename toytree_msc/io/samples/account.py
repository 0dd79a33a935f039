"""The account of the input: what each file and each tree was used as, or why it was left out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from toytree_msc.io.folders.assignment import LeftOutReason
from toytree_msc.io.folders.paths import is_same_file
from toytree_msc.io.folders.roles import FileRoles
from toytree_msc.io.samples.loci import TreeOrigin
from toytree_msc.io.trees.series import TreeSeries

Use = Literal["species tree", "loci", "map", "left out"]


class AccountEntry(NamedTuple):
    """What became of a file, or of a part of one."""

    file: str
    use: Use
    part: str = ""
    """Which part of the file is meant, such as "line 21". It is "" for the file itself."""
    loci: tuple[str, ...] = ()
    """The names of the loci that it gave, or that it would have given."""
    reason: str = ""
    """Why it was left out."""


def account_for_input(
    roles: FileRoles, loci: Sequence[TreeOrigin], reason_of_locus: Mapping[str, str], map_path: str | None
) -> list[AccountEntry]:
    """Return an entry for each file that was given, and for each part of a used file that was left out.

    `loci` are all that the files hold, and `reason_of_locus` says by name why some of them are not drawn. The files
    must have been scanned to their ends, as listing the samples does.
    """
    entries = [AccountEntry(roles.species.name, use="species tree"), *_unused_parts(roles.species, is_sampled=True)]
    loci_by_series = defaultdict(list)
    for locus in loci:
        loci_by_series[locus.series].append(locus)
    for series, its_loci in loci_by_series.items():
        used = tuple(locus.name for locus in its_loci if locus.name not in reason_of_locus)
        if used:
            entries.append(AccountEntry(series.name, use="loci", loci=used))
            entries += _unused_parts(series, is_sampled=its_loci[0].fixed_location is None)
        for locus in its_loci:
            if locus.name in reason_of_locus:
                part = f"locus {locus.name}" if len(its_loci) > 1 else ""
                reason = reason_of_locus[locus.name]
                entries.append(AccountEntry(series.name, use="left out", part=part, loci=(locus.name,), reason=reason))
    if map_path is not None:
        entries.append(AccountEntry(map_path, use="map"))
    for path, why in roles.left_out.items():
        if why is LeftOutReason.REPEATED_SPECIES_FILE or map_path is None or not is_same_file(path, map_path):
            entries.append(AccountEntry(path, use="left out", reason=why.value))
    return entries


def _unused_parts(series: TreeSeries, *, is_sampled: bool) -> list[AccountEntry]:
    """Return the entries for what a used file holds besides the trees that are drawn.

    `is_sampled` says that its trees are samples, of which only one is drawn.
    """
    entries = [
        AccountEntry(series.name, use="left out", part=part, reason=reason) for part, reason in series.unused_parts()
    ]
    if is_sampled and series.has_several_trees:
        count = series.count_trees()
        part = f"{count - 1:,} of {count:,} trees"
        entries.append(AccountEntry(series.name, use="left out", part=part, reason="not of the sample that is drawn"))
    return entries
