"""The package's one class of tree, for species trees and gene trees alike.

A Tree is immutable, and has no node objects. A node is a number, which indexes the tuples `children`, `names`,
`lengths` and `features`. Nothing here is recursive, so a tree may be thousands of nodes deep.
"""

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
from toytree_msc.model.trees.network_names import describe_hidden_network

Node = TypeVar("Node")
"""A node of a tree in some other form, which `Tree.build` copies."""
Features = Mapping[str, Any]
"""The annotations of one node by their names, such as {"Ne": 1000.0}."""
NodeData = tuple[str, float, Features]
"""A node's name, the length of the branch above it (NaN if it has none), and its annotations."""
NestedNames = str | tuple["NestedNames", ...]
"""A topology, written as a tip's name or as the tuple of a node's children: (("A", "B"), "C")."""

NO_PARENT = -1
"""Stands in `Tree.parent` for the parent of the root."""
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
"""Matches a control character, or a code point that is no character."""


class GenerationTime(NamedTuple):
    """How long a generation takes, such as 25 years."""

    length: float
    unit: str


class Timing(NamedTuple):
    """What is known of a tree's branch lengths beyond their values."""

    scale: float = 1.0
    """The factor that turns the lengths into times."""
    why_undated: str = ""
    """Why the lengths cannot be turned into times, as the end of a sentence about them; "" if they can."""
    summary: bool = False
    """Whether the lengths are known to be averages over a posterior, even if no annotation says so."""
    rounding: float = 0.0
    """The rounding error of the heights, if the tree was derived from another; 0 to read it off the lengths."""
    youngest_tip_height: float = 0.0
    """The height of the youngest tip, in the unit of the lengths: as the file states it, or as before pruning."""
    is_absolute: bool = False
    """Whether the file says where the present is, so that the heights are ages and the tree must not be shifted."""
    unit: str = ""
    """The unit of time that the file states, in the plural and as an axis names it: "generations". "" if unknown."""
    generation_time: GenerationTime | None = None
    """What converted the times to generations, if they are those of a model that was written in another unit."""


class CoalescentProcess(NamedTuple):
    """What a simulation says of how its lineages coalesced."""

    ploidy: float | None = None
    """The number of genomes in each individual that a population size counts. NaN if it differs between loci."""
    departures: tuple[str, ...] = ()
    """The names of whatever was not as in the standard coalescent, such as "BetaCoalescent"."""


@dataclass(frozen=True, eq=False)
class Tree:
    """A rooted tree, whose nodes may have any number of children.

    Nodes are numbered like toytree's `idx`: tips left to right, then inner nodes in postorder. In ((A,B),C) the tips
    are 0, 1 and 2, the parent of A and B is 3, and the root is 4. So children come before their parent, the root is
    last, and the tips below any node are a range of numbers.
    """

    children: tuple[tuple[int, ...], ...]
    """The children of each node, from left to right."""
    names: tuple[str, ...]
    """The name of each node; "" if it has none."""
    lengths: tuple[float, ...]
    """The length of the branch above each node; NaN if it has none."""
    features: tuple[Features, ...]
    """The annotations of each node."""
    source: str = ""
    """Where the tree was read, for messages."""
    rooted: bool | None = None
    """Whether the source calls the tree rooted; None if it does not say."""
    timing: Timing = Timing()  # noqa: RUF009
    network: Network | None = None
    """The gene flow of a species tree, if it has any."""
    record: MigrationRecord | None = None
    """The moves of a gene tree's lineages between populations, if its program logged them."""
    process: CoalescentProcess = CoalescentProcess()  # noqa: RUF009

    @classmethod
    def build(
        cls,
        root: Node,
        children_of: Callable[[Node], Sequence[Node]],
        describe: Callable[[Node], NodeData],
        source: str = "",
        rooted: bool | None = None,
    ) -> Tree:
        """Return a copy of a tree of any kind, such as another library's.

        `children_of` returns a node's children from left to right, and `describe` its name, length and annotations.
        """
        # Visit each node before its children, and those from right to left. The reverse is a left-to-right postorder.
        visited: list[Node] = []
        child_visits: list[list[int]] = []
        stack: list[tuple[Node, int]] = [(root, NO_PARENT)]
        while stack:
            node, parent_visit = stack.pop()
            visit = len(visited)
            if parent_visit != NO_PARENT:
                child_visits[parent_visit].append(visit)
            stack.extend((child, visit) for child in children_of(node))
            visited.append(node)
            child_visits.append([])

        postorder = range(len(visited) - 1, -1, -1)
        tips_first = [visit for visit in postorder if not child_visits[visit]]
        tips_first += [visit for visit in postorder if child_visits[visit]]
        number_of_visit = {visit: number for number, visit in enumerate(tips_first)}

        children, names, lengths, features = [], [], [], []
        for visit in tips_first:
            children.append(tuple(number_of_visit[child] for child in reversed(child_visits[visit])))
            name, length, annotations = describe(visited[visit])
            names.append(name)
            lengths.append(length)
            features.append(annotations)
        return cls(
            children=tuple(children),
            names=tuple(names),
            lengths=tuple(lengths),
            features=tuple(features),
            source=source,
            rooted=rooted,
        )

    @classmethod
    def from_nested_names(cls, topology: NestedNames, rooted: bool | None = None) -> Tree:
        """Return the tree of a topology such as (("A", "B"), "C"), without lengths or annotations."""
        return cls.build(
            topology,
            children_of=lambda node: () if isinstance(node, str) else node,
            describe=lambda node: (node if isinstance(node, str) else "", math.nan, {}),
            rooted=rooted,
        )

    def __len__(self) -> int:
        """Return the number of nodes, tips included."""
        return len(self.children)

    @property
    def root(self) -> int:
        """Return the root, which is the last node."""
        return len(self.children) - 1

    @cached_property
    def ntips(self) -> int:
        """Return the number of tips."""
        return self.children.count(())

    @property
    def inner(self) -> range:
        """Return the nodes that have children, in postorder. The root is the last of them."""
        return range(self.ntips, len(self.children))

    @property
    def tip_names(self) -> tuple[str, ...]:
        """Return the names of the tips, from left to right."""
        return self.names[: self.ntips]

    @property
    def has_repeated_names(self) -> bool:
        """Return whether several tips have the same name."""
        return len(set(self.tip_names)) < self.ntips

    @cached_property
    def parent(self) -> tuple[int, ...]:
        """Return the parent of each node; NO_PARENT for the root."""
        parent = [NO_PARENT] * len(self)
        for node in self.inner:
            for child in self.children[node]:
                parent[child] = node
        return tuple(parent)

    @cached_property
    def depths(self) -> tuple[int, ...]:
        """Return the number of branches between each node and the root."""
        depths = [0] * len(self)
        for node in reversed(range(self.root)):
            depths[node] = depths[self.parent[node]] + 1
        return tuple(depths)

    @cached_property
    def tips(self) -> tuple[range, ...]:
        """Return the range of tips below each node. A tip's range holds the tip itself."""
        tips = [range(tip, tip + 1) for tip in range(self.ntips)]
        for children in self.children[self.ntips :]:
            tips.append(range(tips[children[0]].start, tips[children[-1]].stop))
        return tuple(tips)

    def common_ancestor(self, nodes: Iterable[int]) -> int:
        """Return the youngest node that has all of `nodes` at or below it."""
        ancestor, *others = sorted(nodes, reverse=True)
        tips, parent = self.tips, self.parent
        for node in others:
            while tips[node].start not in tips[ancestor]:
                ancestor = parent[ancestor]
        return ancestor

    def is_below(self, node: int, other: int) -> bool:
        """Return whether `node` is `other` or one of its descendants."""
        return node <= other and self.tips[node].start in self.tips[other]

    def clade(self, node: int) -> tuple[str, ...]:
        """Return the sorted names of the tips below a node."""
        return tuple(sorted(self.names[tip] for tip in self.tips[node]))

    def label(self, node: int) -> str:
        """Return the words for a node in a message: "'A'" for a tip, and "the clade ('A', 'B')" for any other."""
        if node < self.ntips:
            return repr(self.names[node])
        return f"the clade ({comma_list(self.clade(node))})"

    def error(self, message: str) -> MSCError:
        """Return an error to raise, whose message starts with where this tree was read if that is known."""
        return MSCError(f"{self.source}: {message}" if self.source else message)

    def node_data(self, node: int) -> NodeData:
        """Return a node's name, length and annotations, in the form that `build` takes."""
        return self.names[node], self.lengths[node], self.features[node]

    def has_feature(self, names: Collection[str]) -> bool:
        """Return whether some node has an annotation with one of these names."""
        return any(key in names for features in self.features for key in features)

    def tip_order(self, children: Sequence[Sequence[int]]) -> list[int]:
        """Return the tips from left to right, if each node had its children in the order `children[node]`."""
        order = []
        stack = [self.root]
        while stack:
            node = stack.pop()
            if node < self.ntips:
                order.append(node)
            else:
                stack.extend(reversed(children[node]))
        return order

    def with_heights(self, heights: Sequence[float]) -> Tree:
        """Return a copy with the branch lengths that put each node at its height. The root gets no length."""
        lengths = [heights[parent] - height for height, parent in zip(heights[:-1], self.parent[:-1], strict=True)]
        timing = self.timing._replace(youngest_tip_height=min(heights[: self.ntips]))
        return replace(self, lengths=(*lengths, math.nan), timing=timing)

    def as_summary(self) -> Tree:
        """Return a copy whose lengths are marked as averages over a posterior."""
        return replace(self, timing=self.timing._replace(summary=True))

    def without_unary_nodes(self) -> Tree:
        """Return the tree with each node that has one child merged into that child, whose branch grows by its length.

        In a gene tree such a node is no coalescence.
        """
        if all(len(children) != 1 for children in self.children):
            return self
        lengths = list(self.lengths)
        merged_into = list(range(len(self)))
        for node in self.inner:
            if len(self.children[node]) == 1:
                survivor = merged_into[self.children[node][0]]
                merged_into[node] = survivor
                lengths[survivor] += lengths[node]
        return self.rebuild(
            merged_into[self.root],
            children_of=lambda node: [merged_into[child] for child in self.children[node]],
            describe=lambda node: (self.names[node], lengths[node], self.features[node]),
        )

    def rebuild(
        self, root: int, children_of: Callable[[int], Sequence[int]], describe: Callable[[int], NodeData]
    ) -> Tree:
        """Return a new tree, made as by `build`, with the `source`, `rooted`, `timing` and `process` of this one.

        It has no `network` or `record`, because those know nodes by their numbers, which change.
        """
        tree = Tree.build(root, children_of, describe, source=self.source, rooted=self.rooted)
        return replace(tree, timing=self.timing, process=self.process)

    def check_names(self, what: str, *, may_repeat: bool = False) -> None:
        """Raise an MSCError if the tips cannot be told apart or shown, or if the names betray a species network.

        `what` names this tree in the message, as in "the species tree". With `may_repeat`, tips may share a name, as
        the copies in a gene family do.
        """
        names = self.tip_names
        network_message = describe_hidden_network(names, self.names[self.ntips :], what)
        if network_message:
            raise self.error(network_message)
        if "" in names:
            raise self.error(f"Tip {names.index('') + 1} of {what} has no name. Name every tip.")
        if self.has_repeated_names and not may_repeat:
            duplicates = [name for name, count in Counter(names).items() if count > 1]
            raise self.error(f"Duplicate names in {what}: {comma_list(duplicates)}. Give each tip its own name.")
        if _UNPRINTABLE.search("".join(names)):
            unprintable = [name for name in names if _UNPRINTABLE.search(name)]
            raise self.error(f"Control characters in the names {comma_list(unprintable)} of {what}. Remove them.")
