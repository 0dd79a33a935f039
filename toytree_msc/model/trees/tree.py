"""A rooted tree as parallel arrays."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.gene_flow.events import MigrationRecord, Network
from toytree_msc.model.trees.network_names import network_fault

Node = TypeVar("Node")
Features = Mapping[str, Any]
NodeData = tuple[str, float, Features]
"""A node's name, the length of the branch above it (NaN if it has none), and its annotations."""
NestedNames = str | tuple["NestedNames", ...]
"""A tip's name, or a node's children."""

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Timing(NamedTuple):
    """What is known of a tree's lengths beyond their values."""

    scale: float = 1.0
    """Turns them into times."""
    untimed: str = ""
    """Why they cannot be turned into times, as the end of a sentence."""
    summary: bool = False
    """Whether they are known to be averages over a posterior, even if no annotation says so."""
    rounding: float = 0.0
    lowest: float = 0.0
    """For a part of a tree: the rounding of the whole, and the height that the part's youngest tip had in it."""


@dataclass(frozen=True, eq=False)
class Tree:
    """Nodes are numbered like toytree's `idx`: tips left to right, then inner nodes in postorder.

    So children come before their parent, and the tips below a node are a range of numbers.
    """

    children: tuple[tuple[int, ...], ...]
    names: tuple[str, ...]
    lengths: tuple[float, ...]
    features: tuple[Features, ...]
    source: str = ""
    """Where the tree was read, for messages."""
    rooted: bool | None = None
    """What the source says of the root, if anything."""
    timing: Timing = Timing()  # noqa: RUF009
    network: Network | None = None
    """A species tree's gene flow."""
    record: MigrationRecord | None = None
    """The moves of a gene tree's lineages. Both know nodes by their numbers, so a rebuilt tree has neither."""

    @classmethod
    def build(
        cls,
        root: Node,
        children_of: Callable[[Node], Sequence[Node]],
        describe: Callable[[Node], NodeData],
        source: str = "",
        rooted: bool | None = None,
    ) -> Tree:
        """Copy any linked tree, without recursion."""
        nodes: list[Node] = []
        below: list[list[int]] = []
        stack: list[tuple[Node, int]] = [(root, -1)]
        while stack:  # right child first, so the reverse is a left-to-right postorder
            node, above = stack.pop()
            if above >= 0:
                below[above].append(len(nodes))
            stack.extend((child, len(nodes)) for child in children_of(node))
            nodes.append(node)
            below.append([])
        visits = sorted(range(len(nodes) - 1, -1, -1), key=lambda visit: bool(below[visit]))
        number = {visit: i for i, visit in enumerate(visits)}
        children = tuple(tuple(number[c] for c in reversed(below[visit])) for visit in visits)
        names, lengths, features = zip(*(describe(nodes[visit]) for visit in visits), strict=True)
        return cls(children, names, lengths, features, source, rooted)

    @classmethod
    def from_nested_names(cls, shape: NestedNames, rooted: bool | None = None) -> Tree:
        """Without lengths or annotations."""
        return cls.build(
            shape,
            lambda node: () if isinstance(node, str) else node,
            lambda node: (node if isinstance(node, str) else "", math.nan, {}),
            rooted=rooted,
        )

    def __len__(self) -> int:
        return len(self.children)

    @property
    def root(self) -> int:
        return len(self.children) - 1

    @cached_property
    def ntips(self) -> int:
        return self.children.count(())

    @property
    def inner(self) -> range:
        return range(self.ntips, len(self.children))

    @property
    def tip_names(self) -> tuple[str, ...]:
        return self.names[: self.ntips]

    @cached_property
    def parent(self) -> tuple[int, ...]:
        """Each node's parent; -1 for the root."""
        parent = [-1] * len(self)
        for node in self.inner:
            for child in self.children[node]:
                parent[child] = node
        return tuple(parent)

    @cached_property
    def depths(self) -> tuple[int, ...]:
        """How many branches lie between each node and the root."""
        depths = [0] * len(self)
        for node in reversed(range(self.root)):
            depths[node] = depths[self.parent[node]] + 1
        return tuple(depths)

    @cached_property
    def tips(self) -> tuple[range, ...]:
        """The tips below each node."""
        tips = [range(tip, tip + 1) for tip in range(self.ntips)]
        for kids in self.children[self.ntips :]:
            tips.append(range(tips[kids[0]].start, tips[kids[-1]].stop))
        return tuple(tips)

    def ancestor(self, nodes: Iterable[int]) -> int:
        """The youngest node that has all of `nodes` at or below it."""
        first, *rest = sorted(nodes, reverse=True)
        tips, parent = self.tips, self.parent
        for node in rest:
            while tips[node].start not in tips[first]:
                first = parent[first]
        return first

    def is_below(self, node: int, other: int) -> bool:
        """Or the same."""
        return node <= other and self.tips[node].start in self.tips[other]

    def clade(self, node: int) -> tuple[str, ...]:
        return tuple(sorted(self.names[tip] for tip in self.tips[node]))

    def label(self, node: int) -> str:
        """Name a node in a message."""
        return repr(self.names[node]) if node < self.ntips else f"the clade ({comma_list(self.clade(node))})"

    def error(self, message: str) -> MSCError:
        """An error that says where this tree came from."""
        return MSCError(f"{self.source}: {message}" if self.source else message)

    def describe(self, node: int) -> NodeData:
        return self.names[node], self.lengths[node], self.features[node]

    def tip_order(self, children: Sequence[Sequence[int]]) -> list[int]:
        """The tips from left to right, if each node had its children in the given order."""
        order, stack = [], [self.root]
        while stack:
            node = stack.pop()
            if node < self.ntips:
                order.append(node)
            else:
                stack.extend(reversed(children[node]))
        return order

    def with_heights(self, heights: Sequence[float]) -> Tree:
        pairs = zip(heights[:-1], self.parent[:-1], strict=True)
        return replace(self, lengths=(*(heights[up] - height for height, up in pairs), math.nan))

    def as_summary(self) -> Tree:
        return replace(self, timing=self.timing._replace(summary=True))

    def without_unary_nodes(self) -> Tree:
        """Merge every node that has one child into that child: it is no coalescence."""
        if all(len(kids) != 1 for kids in self.children):
            return self
        lengths, kept = list(self.lengths), list(range(len(self)))
        for node in self.inner:
            if len(self.children[node]) == 1:
                kept[node] = kept[self.children[node][0]]
                lengths[kept[node]] += lengths[node]
        return self.rebuilt(
            kept[self.root],
            lambda node: [kept[child] for child in self.children[node]],
            lambda node: (self.names[node], lengths[node], self.features[node]),
        )

    def rebuilt(
        self, root: int, children_of: Callable[[int], Sequence[int]], describe: Callable[[int], NodeData]
    ) -> Tree:
        """Another tree from the same source."""
        return replace(Tree.build(root, children_of, describe, self.source, self.rooted), timing=self.timing)

    def has_feature(self, names: Collection[str]) -> bool:
        return any(key in names for features in self.features for key in features)

    def check_names(self, what: str) -> None:
        """Refuse tips that cannot be told apart or shown, and networks that are written as trees."""
        names = self.tip_names
        if fault := network_fault(names, self.names[self.ntips :], what):
            raise self.error(fault)
        if "" in names:
            raise self.error(f"Tip {names.index('') + 1} of {what} has no name. Name every tip.")
        if len(set(names)) < len(names):
            twice = [name for name, count in Counter(names).items() if count > 1]
            raise self.error(f"Duplicate names in {what}: {comma_list(twice)}. Give each tip its own name.")
        if _UNPRINTABLE.search("".join(names)):
            bad = [name for name in names if _UNPRINTABLE.search(name)]
            raise self.error(f"Control characters in the names {comma_list(bad)} of {what}. Remove them.")
