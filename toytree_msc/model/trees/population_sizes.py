"""Population sizes, from a species tree's annotations or from the caller."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from toytree_msc.errors import MSCError, check_choice, comma_list
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.trees.tree import Tree

SIZE_FEATURES = ("Ne", "pop", "theta", "dmv", "Popsize", "pop_size")
Pair = tuple[float, float]
UNKNOWN: Pair = (math.nan, math.nan)


@dataclass(frozen=True)
class Sizes:
    """The tipward and rootward size of each branch; NaN where unknown."""

    bottom: tuple[float, ...]
    top: tuple[float, ...]
    feature: str | None = None
    root_length: float = 0.0
    """How far above the root node its rootward size holds, where the file says."""
    epochs: Mapping[int, tuple[Epoch, ...]] = field(default_factory=dict)
    """Of the branches whose size does not go linearly from one end to the other."""

    @property
    def known(self) -> bool:
        return any(map(self.known_along, range(len(self.bottom))))

    @property
    def linear(self) -> bool:
        """Whether some size changes along its branch."""
        return any(map(self.varies, range(len(self.bottom))))

    def along(self, branch: int) -> Sequence[float]:
        """The sizes at the ends of a branch's epochs."""
        if branch in self.epochs:
            return [size for epoch in self.epochs[branch] for size in (epoch.size_low, epoch.size_high)]
        return self.bottom[branch], self.top[branch]

    def known_along(self, branch: int) -> list[float]:
        return [size for size in self.along(branch) if not math.isnan(size)]

    def varies(self, branch: int) -> bool:
        return branch in self.epochs or self.bottom[branch] < self.top[branch] or self.bottom[branch] > self.top[branch]


def population_sizes(species: Tree, given: Any) -> Sizes:
    """Resolve `pop_sizes`: a feature name, a number, a mapping, False for none, or None to detect.

    Branches that a mapping leaves out keep the sizes that are detected.
    """
    if given is None or isinstance(given, str):
        present = {key for features in species.features for key in features}
        present |= {"dmv"} if "dmv1" in present else set()
        if given is not None:
            return _annotated(species, check_choice("pop_sizes feature", given, sorted(present)))
        found = next((name for name in SIZE_FEATURES if name in present), None)
        return _sizes([UNKNOWN] * len(species)) if found is None else _annotated(species, found)
    if given is False:
        return _sizes([UNKNOWN] * len(species))
    if isinstance(given, numbers.Real):
        return _sizes([_pair(species, species.root, given)] * len(species))
    if not hasattr(given, "items"):
        raise MSCError(f"pop_sizes must be a feature name, a number or a mapping, not {given!r}.")
    named = {find_branch(species, key, "pop_sizes") for key in given.keys()}  # noqa: SIM118
    try:
        own = population_sizes(species, None if len(named) < len(species) else False)
    except MSCError:  # a bad size does not matter where it is replaced
        sound = tuple({} if node in named else features for node, features in enumerate(species.features))
        own = population_sizes(replace(species, features=sound), None)
    return overridden(species, own, given)


def overridden(species: Tree, sizes: Sizes, given: Mapping[Any, Any]) -> Sizes:
    pairs = list(zip(sizes.bottom, sizes.top, strict=True))
    for key, value in given.items():
        node = find_branch(species, key, "pop_sizes")
        pairs[node] = _pair(species, node, value)
    return _sizes(pairs, sizes.feature, sizes.root_length)


def find_branch(species: Tree, key: Any, option: str) -> int:
    """The branch that a mapping's key means: a node's name, its idx, or species that span the clade."""
    if isinstance(key, str) and key and key in species.names:
        return species.names.index(key)
    if isinstance(key, numbers.Integral) and 0 <= int(key) < len(species):
        return int(key)
    if isinstance(key, tuple | frozenset) and key and all(name in species.tip_names for name in key):
        return species.ancestor(species.names.index(name) for name in key)
    raise MSCError(
        f"{option} names {key!r}, which is no branch of the species tree. Use a species "
        f"({comma_list(species.tip_names)}), a tuple of species for their ancestor, or a node's idx."
    )


def _sizes(pairs: Iterable[Pair], feature: str | None = None, root_length: float = 0.0) -> Sizes:
    bottom, top = zip(*pairs, strict=True)
    return Sizes(bottom, top, feature, root_length)


def _annotated(species: Tree, feature: str) -> Sizes:
    values = [_value(features, feature) for features in species.features]
    pairs = [UNKNOWN if value is None else _pair(species, node, value) for node, value in enumerate(values)]
    if feature != "dmv":
        return _sizes(pairs, feature)
    if any("dmt" in features for features in species.features):
        length = species.features[-1].get("dmt")
        return _sizes(pairs, feature, length if isinstance(length, float) and 0 < length < math.inf else 0.0)
    flipped = [(top, bottom) for bottom, top in pairs]  # StarBEAST2 writes the rootward size first
    return _sizes(pairs if _jumps(species, pairs) < _jumps(species, flipped) else flipped, feature)


def _value(features: Mapping[str, Any], feature: str) -> Any:
    if feature == "dmv" and "dmv1" in features:  # TreeAnnotator's means; its `dmv` is one sample
        return features["dmv1"], features.get("dmv2", features["dmv1"])
    return features.get(feature)


def _jumps(species: Tree, pairs: list[Pair]) -> float:
    """How far nodes are from the linear model's rule that a size is the sum of its children's."""
    jumps = (abs(pairs[n][0] - sum(pairs[c][1] for c in species.children[n])) for n in species.inner)
    return sum(jump for jump in jumps if not math.isnan(jump))


def _pair(species: Tree, node: int, value: Any) -> Pair:
    try:
        items = value.strip("{}()[] ").split(",") if isinstance(value, str) else value
        sizes = [float(item) for item in items] if isinstance(items, Iterable) else [float(items)]
    except (TypeError, ValueError):
        sizes = []
    if len(sizes) not in (1, 2) or not all(0 <= size < 1e100 for size in sizes):
        raise species.error(
            f"The population size of {species.label(node)} is {value!r}. A size is a finite number that is "
            "not negative or NaN, or a pair of them. Mend it, or draw without sizes by pop_sizes=False."
        )
    return sizes[0], sizes[-1]
