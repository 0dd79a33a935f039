"""Root a species tree and its gene trees, before they are fitted by topology.

The option `outgroup` names species or leaves. A gene tree is rooted on the edge that sets those apart best. Among
equally good edges, and in an unrooted gene tree without the outgroup, the edge is taken that gives the fewest deep
coalescences. The root of a species tree is never guessed.

A family with several copies in a species is different, since an outgroup need not be one clade there. It keeps a root
that it has, and is otherwise rooted where duplications and losses are fewest. The two rules above only break ties.
Some programs write every tree with an arbitrary root, which shows when many families have a better one. Those are then
taken for unrooted.

`many_loci/topology_counts.py` repeats `root_locus` for many loci at once, but not for families. Change both together.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.fitting.study import MappedLocus, Study
from toytree_msc.model.paralogs.family_rooting import duplication_loss_score, duplication_loss_scores
from toytree_msc.model.trees.heights import ultrametric_heights
from toytree_msc.model.trees.inspection import has_arbitrary_root
from toytree_msc.model.trees.rooting import count_misplaced_tips, deep_coalescence_costs, is_unrooted, reroot
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.keywords import one_or_more
from toytree_msc.support.progress import with_progress

UNROOTED_SPECIES_NOTE = (
    "The species tree seems to be unrooted, so its root means nothing. Pass outgroup= with one or more "
    "species to root it."
)
"""The note for a species tree that needs an outgroup, and has none."""
ARBITRARY_ROOTS_COUNT = 10
ARBITRARY_ROOTS_SHARE = 0.25
"""The families' roots are taken for arbitrary if at least this many, and this share of them, have a better one."""


class RootedLocus(NamedTuple):
    """A locus after rooting, and how well that went."""

    locus: MappedLocus
    outgroup_scattered: bool
    """Whether it has leaves of the outgroup, but no edge sets them apart from the rest."""
    has_better_root: bool = False
    """Whether it is a family that kept a root which may be arbitrary, and which is not the most parsimonious."""


def root_study(study: Study, outgroup: Any) -> Study:
    """Return the study with its trees rooted on the option `outgroup`, and unrooted gene trees rooted in any case."""
    names = outgroup_names(study, outgroup)
    rooted_study = root_species_tree(study, names)
    results = [
        root_locus(rooted_study.species, locus, names) for locus in with_progress(study.loci, "Rooting", " loci")
    ]
    earlier_notes = rooted_study.notes
    doubtful_count = sum(result.has_better_root for result in results)
    family_count = sum(locus.has_copies for locus in study.loci)
    if doubtful_count >= max(ARBITRARY_ROOTS_COUNT, ARBITRARY_ROOTS_SHARE * family_count):
        results = [root_locus(rooted_study.species, _without_unstated_root(locus), names) for locus in study.loci]
        earlier_notes += (
            f"The roots in the gene trees' file seem arbitrary, since {doubtful_count} of {family_count} families need "
            "fewer duplications and losses with another. Write [&R] before each tree to keep them.",
        )

    guessed = [result.locus for result in results if result.locus.root_guessed]
    notes = extend_with_rooting_notes(
        earlier_notes,
        guessed=[locus.name for locus in guessed if not locus.has_copies],
        scattered=[result.locus.name for result in results if result.outgroup_scattered],
        has_outgroup=bool(names),
    )
    notes += _notes_on_families(
        guessed=[locus.name for locus in guessed if locus.has_copies],
        doubtful=[result.locus.name for result in results if result.has_better_root],
    )
    return Study(rooted_study.species, [result.locus for result in results], notes)


def names_in_outgroup(outgroup: Any) -> set[str]:
    """Return the names in the option `outgroup`, which is None, one name or several, without checking them."""
    if outgroup is None:
        return set()
    return {str(name) for name in one_or_more(outgroup)}


def outgroup_names(study: Study, outgroup: Any) -> set[str]:
    """Return the names in the option `outgroup`, or raise an MSCError if one is neither a species nor a leaf."""
    names = names_in_outgroup(outgroup)
    if not names:
        return names
    unknown = names.difference(study.species.tip_names, *(locus.tree.tip_names for locus in study.loci))
    unknown = unknown.difference(*(locus.written_names.values() for locus in study.loci))
    if unknown:
        raise MSCError(
            f"outgroup names {comma_list(sorted(unknown))}, but there is no species or leaf of that name. "
            f"Choose among the species {comma_list(study.species.tip_names)}."
        )
    return names


def root_species_tree(study: Study, outgroup: set[str]) -> Study:
    """Return the study with its species tree rooted on those names in `outgroup` that are species.

    A dated species tree keeps its root, unless its source calls it unrooted. If no species is named and the root
    seems to mean nothing, a note says so.
    """
    species = study.species
    if ultrametric_heights(species) is not None and species.rooted is not False:
        return study
    outgroup_tips = [tip for tip, name in enumerate(species.tip_names) if name in outgroup]
    if not outgroup_tips:
        if has_arbitrary_root(species):
            return replace(study, notes=(*study.notes, UNROOTED_SPECIES_NOTE))
        return study
    misplaced = count_misplaced_tips(species, set(outgroup_tips))
    if len(outgroup_tips) == species.ntips or min(misplaced) > 0:
        names = comma_list(species.names[tip] for tip in outgroup_tips)
        raise species.error(
            f"No branch of the species tree sets the outgroup ({names}) apart. Name one species or a clade."
        )
    return replace(study, species=reroot(species, misplaced.index(0)))


def notes_tell_of_arbitrary_root(notes: Sequence[str]) -> bool:
    """Return whether an embedding's notes say that its species tree lacks a root. Several may be joined into one."""
    return any(UNROOTED_SPECIES_NOTE in note for note in notes)


def root_locus(species: Tree, locus: MappedLocus, outgroup: set[str]) -> RootedLocus:
    """Root one gene tree if it is unrooted or has leaves of the outgroup, and prune its leaves of no species."""
    mapped = _root_on_unmapped_outgroup(locus, outgroup).prune_to({*species.tip_names, *locus.demes})
    if mapped is None:  # `prune_study` will leave this locus out, with a note
        return RootedLocus(locus, outgroup_scattered=False)

    if mapped.has_copies:
        return _root_family(species, mapped, outgroup)

    tree = mapped.tree
    outgroup_leaves = _outgroup_leaves(mapped, outgroup)
    has_both_groups = 0 < len(outgroup_leaves) < tree.ntips
    if not (has_both_groups or is_unrooted(tree)):
        return RootedLocus(mapped, outgroup_scattered=False)

    edges = range(tree.root)
    misplaced = count_misplaced_tips(tree, outgroup_leaves) if has_both_groups else [0] * len(edges)
    costs = deep_coalescence_costs(species, tree, mapped.leaf_branches(species))
    best = min(edges, key=lambda edge: (misplaced[edge], costs[edge]))
    rooted = mapped._replace(tree=reroot(tree, best), root_guessed=not has_both_groups)
    return RootedLocus(rooted, outgroup_scattered=misplaced[best] > 0)


def _root_family(species: Tree, family: MappedLocus, outgroup: set[str]) -> RootedLocus:
    """Root a family where duplications and losses are fewest, unless it has a root. All its leaves have a species."""
    tree = family.tree
    leaf_species = family.leaf_branches(species)
    if not is_unrooted(tree):
        has_better_root = False
        if not tree.rooted:  # only its two branches at the base say that it has a root
            least_score = min(duplication_loss_scores(tree, leaf_species))
            has_better_root = least_score < duplication_loss_score(tree, leaf_species)
        return RootedLocus(family, outgroup_scattered=False, has_better_root=has_better_root)

    edges = range(tree.root)
    outgroup_leaves = _outgroup_leaves(family, outgroup)
    has_both_groups = 0 < len(outgroup_leaves) < tree.ntips
    scores = duplication_loss_scores(tree, leaf_species)
    misplaced = count_misplaced_tips(tree, outgroup_leaves) if has_both_groups else [0] * len(edges)
    costs = deep_coalescence_costs(species, tree, leaf_species)
    best = min(edges, key=lambda edge: (scores[edge], misplaced[edge], costs[edge]))
    is_on_outgroup = has_both_groups and misplaced[best] == 0
    rooted = family._replace(tree=reroot(tree, best), root_guessed=not is_on_outgroup)
    return RootedLocus(rooted, outgroup_scattered=False)


def _without_unstated_root(locus: MappedLocus) -> MappedLocus:
    """Return the locus marked as unrooted, unless its file says that it is rooted."""
    if locus.tree.rooted:
        return locus
    return locus._replace(tree=replace(locus.tree, rooted=False))


def _notes_on_families(*, guessed: Sequence[str], doubtful: Sequence[str]) -> tuple[str, ...]:
    """Return the notes on the families whose root was `guessed`, and on those that kept a `doubtful` one."""
    notes = []
    if guessed:
        notes.append(
            f"{len(guessed)} unrooted gene family tree(s) ({comma_list(guessed, 3)}) were rooted where duplications "
            "and losses are fewest."
        )
    if doubtful:
        notes.append(
            f"{len(doubtful)} gene family tree(s) ({comma_list(doubtful, 3)}) keep the roots that they are written "
            "with, although others need fewer duplications and losses. If those roots are arbitrary, write [&U] before "
            "each tree to have them chosen, or [&R] if they are meant."
        )
    return tuple(notes)


def extend_with_rooting_notes(
    earlier_notes: Sequence[str], *, guessed: Sequence[str], scattered: Sequence[str], has_outgroup: bool
) -> tuple[str, ...]:
    """Return the earlier notes, then those on the loci whose root was `guessed`, or whose outgroup is `scattered`."""
    notes = list(earlier_notes)
    if guessed:
        note = (
            f"{len(guessed)} unrooted gene tree(s) ({comma_list(guessed, 3)}) were rooted where deep "
            "coalescences are fewest, which can understate discordance."
        )
        if has_outgroup:
            note += " They lack the outgroup."
        elif UNROOTED_SPECIES_NOTE not in notes:  # which already asks for one
            note += " Pass outgroup= to choose the root."
        notes.append(note)
    if scattered:
        notes.append(
            f"The outgroup is no clade in {len(scattered)} gene tree(s) ({comma_list(scattered, 3)}). "
            "They were rooted on the branch that sets it apart best."
        )
    return tuple(notes)


def _root_on_unmapped_outgroup(locus: MappedLocus, outgroup: set[str]) -> MappedLocus:
    """Return the locus rooted on the outgroup if that has leaves of no species, which are about to be pruned."""
    tree = locus.tree
    unmapped_outgroup = [
        leaf for leaf in _outgroup_leaves(locus, outgroup) if tree.names[leaf] not in locus.species_of_leaf
    ]
    if not 0 < len(unmapped_outgroup) < tree.ntips:
        return locus
    misplaced = count_misplaced_tips(tree, _outgroup_leaves(locus, outgroup))
    return locus._replace(tree=reroot(tree, misplaced.index(min(misplaced))))


def _outgroup_leaves(locus: MappedLocus, outgroup: set[str]) -> set[int]:
    """Return the leaves that the outgroup names, by their own name, that in their file, or that of their species."""
    leaves = set()
    for leaf, name in enumerate(locus.tree.tip_names):
        if not outgroup.isdisjoint((name, locus.written_names.get(name), locus.species_of_leaf.get(name))):
            leaves.add(leaf)
    return leaves
