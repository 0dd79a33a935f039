"""What the labels at the tips say: the names of the species, and of the gene trees' leaves.

Leaves tend to have long names that repeat their species' name, which stands right beside them. So by default a leaf's
label keeps only what tells it from the others.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.texts import label_texts, text_from_function
from toytree_msc.draw.styling.branch_values import branch_values
from toytree_msc.draw.styling.item_values import ItemValues
from toytree_msc.draw.styling.vertex_values import vertex_values
from toytree_msc.model.embedding import SpeciesGroup
from toytree_msc.options.drawing import LabelOptions

_SEPARATORS = " _-.^|/:@#"
"""The characters that separate the words of a name."""
_WORD = re.compile(f"[^{re.escape(_SEPARATORS)}]+[{re.escape(_SEPARATORS)}]*")
"""Matches a word together with the separators that follow it, so that words can be joined again as they were."""
_FIRST_WORD = 0
_LAST_WORD = -1
"""The two ends of a name, as indices into its list of words."""


@dataclass(frozen=True)
class TipTexts:
    """The texts of the labels at one panel's tips. An empty text means no label."""

    species: list[str]
    """By tip of the species tree."""
    leaves: list[str]
    """By leaf of the panel."""
    groups: Sequence[SpeciesGroup] = ()
    """The groups to mark beyond the species' names, under the names that are shown."""

    @classmethod
    def for_panel(cls, panel: PanelContent, options: LabelOptions) -> TipTexts:
        """Return the texts that the options `tip_labels=`, `italic=` and `leaf_labels=` ask for."""
        species_texts = _species_texts(panel, options)
        groups = panel.embedding.groups
        if options.italic:
            groups = tuple(replace(group, name=group.name.replace("_", " ")) for group in groups)

        leaf_names = panel.vertex_names[: panel.problem.nleaves]
        if options.leaf_labels is None:
            leaf_texts = _default_leaf_texts(panel, leaf_names, species_texts)
        else:
            leaf_texts = _apply_option(panel, "leaf_labels", options.leaf_labels, leaf_names, vertex_values)
        return cls(species=species_texts, leaves=leaf_texts, groups=groups)


def _species_texts(panel: PanelContent, options: LabelOptions) -> list[str]:
    """Return the label of each tip. That of a collapsed clade ends in its number of species."""
    embedding = panel.embedding
    names = embedding.species.tip_names
    texts = _apply_option(panel, "tip_labels", options.tip_labels, names, branch_values)
    for tip, name in enumerate(names):
        is_collapsed = tip in embedding.collapsed_clades
        if is_collapsed and not texts[tip] and isinstance(options.tip_labels, list | tuple):
            texts[tip] = name  # A list with a label for each species has none for a clade.
        if texts[tip] == name and embedding.is_nameless(tip):
            texts[tip] = ""  # A ghost that only stands for a hybrid's parent edge has a made-up name.
        elif texts[tip] == name and options.italic:
            texts[tip] = name.replace("_", " ")
        if is_collapsed and texts[tip]:
            texts[tip] = embedding.collapsed_clades[tip].label(texts[tip])
    return texts


def _default_leaf_texts(panel: PanelContent, leaf_names: Sequence[str], species_texts: Sequence[str]) -> list[str]:
    """Return the leaves' shortened names. The lines in a collapsed clade are no single leaves, and get no label."""
    embedding = panel.embedding
    tip_of_leaf = panel.problem.branch[: len(leaf_names)]
    labelled = [leaf for leaf, tip in enumerate(tip_of_leaf) if tip not in embedding.collapsed_clades]
    # A leaf can do without its species' name only if that species has a label.
    name_to_drop = [name if text else "" for name, text in zip(embedding.species.tip_names, species_texts, strict=True)]
    short_names = shorten_leaf_names(
        [leaf_names[leaf] for leaf in labelled], [name_to_drop[tip_of_leaf[leaf]] for leaf in labelled]
    )
    text_of_leaf = dict(zip(labelled, short_names, strict=True))
    return _with_ancestral_populations(panel, [text_of_leaf.get(leaf, "") for leaf in range(len(leaf_names))])


def _with_ancestral_populations(panel: PanelContent, leaf_texts: Sequence[str]) -> list[str]:
    """Return the leaves' labels, with its population added to each that stands at a species that it is not from."""
    texts = list(leaf_texts)
    for leaf in panel.ancestral_leaves:
        population = panel.leaf_populations[leaf]
        if population == panel.embedding.species.names[panel.problem.branch[leaf]]:
            continue
        name = panel.vertex_names[leaf]
        texts[leaf] = name if population in name else f"{texts[leaf] or name} ({population})"
    return texts


def _apply_option(
    panel: PanelContent, option: str, option_value: Any, names: Sequence[str], make_column: Callable[..., ItemValues]
) -> list[str]:
    """Return the label that an option gives to each of `names`.

    True shows the names, False hides them, and a function rewrites each. A mapping renames some and leaves the rest.
    `make_column` is `branch_column` for species and `gene_column` for leaves.
    """
    if isinstance(option_value, bool):
        return list(names) if option_value else [""] * len(names)
    if callable(option_value):
        return [text_from_function(option_value, name) for name in names]

    def is_one_label_for_all(_: Any) -> bool:
        """Return False: a single string names a feature, and is never itself the label."""
        return False

    texts = label_texts(option, option_value, lambda value: make_column(panel, option, value, is_one_label_for_all))
    # The texts go on past the tips, to the inner nodes.
    return [name if text is None else text for name, text in zip(names, texts, strict=False)]


def shorten_leaf_names(leaf_names: Sequence[str], species_names: Sequence[str]) -> list[str]:
    """Return the leaves' names without their species' names, and without words that all of them start or end with.

    `species_names` has the species of each leaf, or "" where its name is to be kept. If two different names in a
    species would become alike, all names in that species stay whole.

    Examples
    --------
    >>> shorten_leaf_names(["H_sap_1.fa", "H_sap_2.fa", "P_tro_1.fa"], ["H_sap", "H_sap", "P_tro"])
    ['1', '2', '1']
    """
    kept_words = _words_without_species(leaf_names, species_names)
    if len(set(leaf_names)) > 1:
        all_words = [_WORD.findall(name) for name in leaf_names]
        for end in (_FIRST_WORD, _LAST_WORD):
            _drop_words_shared_by_whole_names(all_words, kept_words, end)
            _drop_words_shared_by_short_names(kept_words, end)

    short_names = []
    for leaf, species, words in zip(leaf_names, species_names, kept_words, strict=True):
        if leaf == f"{species}^{species}":  # BPP's name for a leaf can be its species' name twice.
            short_names.append("")
        else:
            short_names.append(_without_separators("".join(words)))

    ambiguous = _species_with_ambiguous_names(leaf_names, short_names, species_names)
    return [
        leaf if species in ambiguous else short
        for leaf, short, species in zip(leaf_names, short_names, species_names, strict=True)
    ]


class _SplitLeafName(NamedTuple):
    """The words of a leaf's name that stand before the name of its species, and those that stand after it."""

    before: list[str]
    after: list[str]


def _split_at_species(leaf_name: str, species_name: str) -> _SplitLeafName:
    """Split a leaf's name where the words of its species' name first occur, in any case and with any separators.

    If they do not occur, all words count as standing after them.
    """
    words = _WORD.findall(leaf_name)
    folded_words = [_without_separators(word).casefold() for word in words]
    species_words = [_without_separators(word).casefold() for word in _WORD.findall(species_name)]
    if species_words:
        for start in range(len(words)):
            stop = start + len(species_words)
            if folded_words[start:stop] == species_words:
                return _SplitLeafName(before=words[:start], after=words[stop:])
    return _SplitLeafName(before=[], after=words)


def _words_without_species(leaf_names: Sequence[str], species_names: Sequence[str]) -> list[list[str]]:
    """Return the words of each leaf's name, less those of its species' name.

    What stands before a species' name, such as its genus, goes too if all leaves of that species have the same there,
    and all have something after it.
    """
    splits = [_split_at_species(leaf, species) for leaf, species in zip(leaf_names, species_names, strict=True)]
    splits_by_species: dict[str, list[_SplitLeafName]] = {}
    for species, split in zip(species_names, splits, strict=True):
        splits_by_species.setdefault(species, []).append(split)

    species_with_needless_prefix = set()
    for species, species_splits in splits_by_species.items():
        prefixes = {"".join(split.before) for split in species_splits}
        if len(prefixes) == 1 and all(split.after for split in species_splits):
            species_with_needless_prefix.add(species)
    return [
        split.after if species in species_with_needless_prefix else split.before + split.after
        for species, split in zip(species_names, splits, strict=True)
    ]


def _drop_words_shared_by_whole_names(all_words: list[list[str]], kept_words: list[list[str]], end: int) -> None:
    """Delete the words that all whole names have at one end, from them and from the shortened names that still do.

    Both lists have the words of each leaf, and are changed in place. `end` is the index of the first or the last word.
    """
    while all(all_words):
        end_words = {_without_separators(words[end]) for words in all_words}
        if len(end_words) != 1:
            return
        for words in all_words + kept_words:
            if words and _without_separators(words[end]) in end_words:
                del words[end]


def _drop_words_shared_by_short_names(kept_words: list[list[str]], end: int) -> None:
    """Delete, in place, the words that all shortened names have at one end, but never the only word of a name."""
    while all(len(words) > 1 for words in kept_words):
        end_words = {_without_separators(words[end]) for words in kept_words}
        if len(end_words) != 1:
            return
        for words in kept_words:
            del words[end]


def _species_with_ambiguous_names(
    leaf_names: Sequence[str], short_names: Sequence[str], species_names: Sequence[str]
) -> set[str]:
    """Return the species in which leaves of different names have been given the same short name."""
    first_leaf: dict[tuple[str, str], str] = {}
    ambiguous = set()
    for leaf, short, species in zip(leaf_names, short_names, species_names, strict=True):
        first_leaf.setdefault((species, short), leaf)
        if first_leaf[species, short] != leaf:
            ambiguous.add(species)
    return ambiguous


def _without_separators(text: str) -> str:
    """Return a word or a name without the separators at its end."""
    return text.rstrip(_SEPARATORS)
