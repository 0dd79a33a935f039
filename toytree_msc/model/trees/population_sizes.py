"""The population size of each branch of a species tree, from its annotations or from the option `pop_sizes`.

A branch has a size at its bottom (tipward) and one at its top (rootward). They are equal unless the model lets the
size change along the branch, as the linear model of *BEAST does.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, check_choice, comma_list
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.trees.tree import Features, Tree

SIZE_FEATURES = ("Ne", "pop", "theta", "dmv", "Popsize", "pop_size")
"""The annotations in which programs write population sizes. If a tree has several, the first of these is used."""
ESTIMATED_SIZES = "quartets"
"""The value of `pop_sizes` that estimates sizes from the loci. Such sizes have it in place of an annotation."""
LARGEST_SIZE = 1e100
"""A population size must be less than this."""


class BranchSize(NamedTuple):
    """The population size at the tipward and the rootward end of one branch."""

    bottom: float
    top: float


UNKNOWN_SIZE = BranchSize(math.nan, math.nan)
"""The size of a branch for which neither the tree nor the caller gives one."""


@dataclass(frozen=True)
class PopulationSizes:
    """The population sizes of all branches of a species tree, by the number of the branch; NaN where unknown."""

    bottom: tuple[float, ...]
    """The size at the tipward end of each branch."""
    top: tuple[float, ...]
    """The size at the rootward end of each branch."""
    feature: str | None = None
    """The annotation from which sizes were read, if any."""
    root_length: float = 0.0
    """How far above the root node its rootward size holds, if the file says."""
    epochs: Mapping[int, tuple[Epoch, ...]] = field(default_factory=dict)
    """The epochs of those branches whose size does not go linearly from one end to the other."""

    @classmethod
    def from_branches(
        cls, branches: Sequence[BranchSize], feature: str | None = None, root_length: float = 0.0
    ) -> PopulationSizes:
        """Return the sizes of a tree, given those of each of its branches."""
        return cls(
            bottom=tuple(size.bottom for size in branches),
            top=tuple(size.top for size in branches),
            feature=feature,
            root_length=root_length,
        )

    @property
    def known(self) -> bool:
        """Return whether any branch has a known size."""
        return any(self.known_of_branch(branch) for branch in range(len(self.bottom)))

    @property
    def any_varies(self) -> bool:
        """Return whether the size changes along any branch."""
        return any(self.varies(branch) for branch in range(len(self.bottom)))

    def of_branch(self, branch: int) -> Sequence[float]:
        """Return the sizes at both ends of a branch, or of each of its epochs, from the bottom up."""
        if branch in self.epochs:
            return [size for epoch in self.epochs[branch] for size in (epoch.size_low, epoch.size_high)]
        return self.bottom[branch], self.top[branch]

    def known_of_branch(self, branch: int) -> list[float]:
        """Return the sizes that `of_branch` does, without the unknown ones."""
        return [size for size in self.of_branch(branch) if not math.isnan(size)]

    def varies(self, branch: int) -> bool:
        """Return whether the size changes along a branch."""
        bottom, top = self.bottom[branch], self.top[branch]
        return branch in self.epochs or bottom < top or bottom > top  # `!=` would hold for unknown sizes too


def population_sizes(species: Tree, pop_sizes: Any) -> PopulationSizes:
    """Return the sizes that the option `pop_sizes` asks for, or raise an MSCError.

    It is None to detect them among the annotations, the name of an annotation, False for no sizes, one number for all
    branches, or a mapping from branches to sizes. Branches that a mapping leaves out keep the sizes that are detected.
    """
    if pop_sizes is None:
        return _detect_sizes(species)
    if isinstance(pop_sizes, str):
        feature = check_choice("pop_sizes feature", pop_sizes, sorted(_feature_names(species)))
        return _read_sizes(species, feature)
    if pop_sizes is False:
        return _unknown_sizes(species)
    if isinstance(pop_sizes, numbers.Real):
        return PopulationSizes.from_branches([_parse_size(species, species.root, pop_sizes)] * len(species))
    if not hasattr(pop_sizes, "items"):
        raise MSCError(f"pop_sizes must be a feature name, a number or a mapping, not {pop_sizes!r}.")
    named = {find_branch(species, key, "pop_sizes") for key in pop_sizes.keys()}  # noqa: SIM118 (it may be a Series)
    return override_sizes(species, _detect_other_sizes(species, named), pop_sizes)


def override_sizes(species: Tree, sizes: PopulationSizes, overrides: Mapping[Any, Any]) -> PopulationSizes:
    """Return `sizes` with the branches that the caller's mapping names set to its values."""
    branches = [BranchSize(bottom, top) for bottom, top in zip(sizes.bottom, sizes.top, strict=True)]
    for key, value in overrides.items():
        branch = find_branch(species, key, "pop_sizes")
        branches[branch] = _parse_size(species, branch, value)
    return PopulationSizes.from_branches(branches, sizes.feature, sizes.root_length)


def find_branch(species: Tree, key: Any, option: str) -> int:
    """Return the branch that the caller means by `key`, or raise an MSCError that names the `option`.

    A key is a node's name, a node's number, or a tuple or frozenset of species, which means their common ancestor.
    """
    if isinstance(key, str) and key and key in species.names:
        return species.names.index(key)
    if isinstance(key, numbers.Integral) and 0 <= int(key) < len(species):
        return int(key)
    if isinstance(key, tuple | frozenset) and key and all(name in species.tip_names for name in key):
        return species.common_ancestor(species.names.index(name) for name in key)
    raise MSCError(
        f"{option} names {key!r}, which is no branch of the species tree. Use a species "
        f"({comma_list(species.tip_names)}), a tuple of species for their ancestor, or a node's idx."
    )


def _unknown_sizes(species: Tree) -> PopulationSizes:
    """Return sizes that are unknown for every branch."""
    return PopulationSizes.from_branches([UNKNOWN_SIZE] * len(species))


def _feature_names(species: Tree) -> set[str]:
    """Return the names of the tree's annotations. "dmv" is among them if its mean, "dmv1", is."""
    names = {key for features in species.features for key in features}
    if "dmv1" in names:
        names.add("dmv")
    return names


def _detect_sizes(species: Tree) -> PopulationSizes:
    """Return the sizes in the first of the SIZE_FEATURES that the tree has, or unknown sizes if it has none."""
    present = _feature_names(species)
    for feature in SIZE_FEATURES:
        if feature in present:
            return _read_sizes(species, feature)
    return _unknown_sizes(species)


def _detect_other_sizes(species: Tree, overridden: set[int]) -> PopulationSizes:
    """Return the detected sizes of a tree in which the caller is about to set those of the `overridden` branches."""
    if len(overridden) == len(species):
        return _unknown_sizes(species)
    try:
        return _detect_sizes(species)
    except MSCError:  # a bad size does not matter where it is replaced
        others = tuple({} if node in overridden else features for node, features in enumerate(species.features))
        return _detect_sizes(replace(species, features=others))


def _read_sizes(species: Tree, feature: str) -> PopulationSizes:
    """Return the sizes in one annotation. They are unknown for the branches that lack it."""
    branches = []
    for node, features in enumerate(species.features):
        value = _annotated_value(features, feature)
        branches.append(UNKNOWN_SIZE if value is None else _parse_size(species, node, value))
    if feature == "dmv":
        return _interpret_dmv(species, branches)
    return PopulationSizes.from_branches(branches, feature)


def _annotated_value(features: Features, feature: str) -> Any:
    """Return one node's size as it is annotated, or None."""
    if feature == "dmv" and "dmv1" in features:  # these are TreeAnnotator's means, while its `dmv` is one sample
        return features["dmv1"], features.get("dmv2", features["dmv1"])
    return features.get(feature)


def _interpret_dmv(species: Tree, as_written: Sequence[BranchSize]) -> PopulationSizes:
    """Return the sizes in BEAST's annotation `dmv`, whose two values may be in either order.

    In a tree that also has `dmt`, the length of each branch, the tipward size is first. StarBEAST2 writes the rootward
    size first. So without `dmt`, the order is taken that agrees better with the linear model.
    """
    if any("dmt" in features for features in species.features):
        root_length = species.features[species.root].get("dmt")
        if isinstance(root_length, float) and 0 < root_length < math.inf:
            return PopulationSizes.from_branches(as_written, "dmv", root_length)
        return PopulationSizes.from_branches(as_written, "dmv")
    swapped = [BranchSize(bottom=size.top, top=size.bottom) for size in as_written]
    if _departure_from_linear_model(species, as_written) < _departure_from_linear_model(species, swapped):
        return PopulationSizes.from_branches(as_written, "dmv")
    return PopulationSizes.from_branches(swapped, "dmv")


def _departure_from_linear_model(species: Tree, branches: Sequence[BranchSize]) -> float:
    """Return how far, summed over the nodes, a branch's bottom size is from the sum of its children's top sizes."""
    differences = []
    for node in species.inner:
        children_together = sum(branches[child].top for child in species.children[node])
        differences.append(abs(branches[node].bottom - children_together))
    return sum(difference for difference in differences if not math.isnan(difference))


def _parse_size(species: Tree, branch: int, value: Any) -> BranchSize:
    """Return the size that a number, a pair of numbers or text such as "{1,2}" gives, or raise an MSCError."""
    try:
        items = value.strip("{}()[] ").split(",") if isinstance(value, str) else value
        sizes = [float(item) for item in items] if isinstance(items, Iterable) else [float(items)]
    except (TypeError, ValueError):
        sizes = []
    if len(sizes) not in (1, 2) or not all(0 <= size < LARGEST_SIZE for size in sizes):
        raise species.error(
            f"The population size of {species.label(branch)} is {value!r}. A size is a finite number that is "
            "not negative or NaN, or a pair of them. Correct that size, or pass pop_sizes=False to draw without sizes."
        )
    return BranchSize(bottom=sizes[0], top=sizes[-1])
