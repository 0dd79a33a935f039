"""The names of the types that options take. Other libraries' objects are known by their form, so none is imported."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

if TYPE_CHECKING:
    from toytree_msc.order.problem.leaf_order import LeafOrder


class ToyTree(Protocol):
    @property
    def treenode(self) -> object: ...


class DendroPyTree(Protocol):
    @property
    def seed_node(self) -> object: ...


class TskitTree(Protocol):
    @property
    def tree_sequence(self) -> object: ...


class TreeSequence(Protocol):
    @property
    def num_trees(self) -> int: ...


class Demography(Protocol):
    """One of msprime, or a graph of demes."""

    def asdict(self) -> object: ...


class ByKey(Protocol):
    """A dict, or a pandas Series."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class Executor(Protocol):
    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


class Solver(Protocol):
    """One of PuLP's."""

    def available(self) -> object: ...


class Canvas(Protocol):
    """toyplot's, which has no types of its own."""

    def __getattr__(self, name: str) -> Any: ...


class Cartesian(Canvas, Protocol):
    """toyplot's axes. With panels, a list of them."""

    def __getitem__(self, panel: int) -> Any: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __len__(self) -> int: ...


class Mark(Cartesian, Protocol):
    """The species tree's ToyTreeMark. With panels, a tuple of them that has `order` too."""

    order: LeafOrder


PathLike: TypeAlias = str | os.PathLike[str]
TreeLike: TypeAlias = ToyTree | DendroPyTree | TskitTree | PathLike
"""A string is Newick text, or the path of a file or folder."""
SpeciesLike: TypeAlias = TreeLike | TreeSequence | Demography | Iterable[TreeLike]
GenesLike: TypeAlias = TreeLike | TreeSequence | Iterable[TreeLike] | Mapping[str, TreeLike]
MapLike: TypeAlias = ByKey | Callable[[str], object] | PathLike
Names: TypeAlias = str | Iterable[str]
Branch: TypeAlias = int | Names
"""A node's idx or name, or species whose ancestor it is."""
Events: TypeAlias = Iterable[object]
"""Tuples or dicts, one of them, or a table like that of `MSCTree.gene_flow()`."""
Loci: TypeAlias = int | str | slice | Iterable[int | str]
Length: TypeAlias = float | str | tuple[float, str]
"""Pixels, or a length with a unit."""
Color: TypeAlias = str | Sequence[float]
Values: TypeAlias = str | float | Iterable[object] | ByKey
"""One value, a feature's name, toytree's tuple that starts with one, a value per item, or a mapping."""
Labels: TypeAlias = bool | Values | Callable[[str], object]
ColorMap: TypeAlias = str | Iterable[Color] | Callable[[float], object] | Canvas
Css: TypeAlias = Mapping[str, object]

Fit: TypeAlias = Literal["auto", "strict", "lift", "topology"]
Style: TypeAlias = Literal["rectangular", "proportional", "tubes"]
WidthScaleName: TypeAlias = Literal["linear", "sqrt", "log"]
TimeScaleName: TypeAlias = Literal["auto", "stretched", "linear", "log", "rank"]
Layout: TypeAlias = Literal["d", "u", "r", "l", "down", "up", "right", "left"]
