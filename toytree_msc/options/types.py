"""The types that the options and the trees of the public calls may have, under the names that signatures show.

Objects of other libraries are described by protocols, which name one member that such an object has. So none of those
libraries is imported. The annotations of options are evaluated with the names of this module.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol, TypeAlias


class ToyTree(Protocol):
    """A tree of toytree."""

    @property
    def treenode(self) -> object:
        """The root node."""


class DendroPyTree(Protocol):
    """A tree of DendroPy."""

    @property
    def seed_node(self) -> object:
        """The root node."""


class TskitTree(Protocol):
    """One tree of a tskit tree sequence."""

    @property
    def tree_sequence(self) -> object:
        """The tree sequence that the tree belongs to."""


class TreeSequence(Protocol):
    """A tree sequence of tskit."""

    @property
    def num_trees(self) -> int:
        """The number of trees along the sequence."""


class Demography(Protocol):
    """A Demography of msprime, or a Graph of demes."""

    def asdict(self) -> object:
        """Return the model as a dict."""


class ByKey(Protocol):
    """Values by key: a dict, or a pandas Series."""

    def items(self) -> Iterable[tuple[Any, Any]]:
        """Return the (key, value) pairs."""


class Executor(Protocol):
    """An executor like those of `concurrent.futures`."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any:
        """Schedule a call of the function, and return its future."""


class PulpSolver(Protocol):
    """A solver of PuLP."""

    def available(self) -> object:
        """Return a true value if the solver can run on this machine."""


class Canvas(Protocol):
    """A canvas or another object of toyplot. toyplot has no types of its own, so any attribute is allowed."""

    def __getattr__(self, name: str) -> Any:
        """Return the attribute of that name."""


PathLike: TypeAlias = str | os.PathLike[str]
"""The path of a file or folder."""

TreeLike: TypeAlias = ToyTree | DendroPyTree | TskitTree | PathLike
"""One tree. A string is Newick text, or the path of a file or folder."""

SpeciesLike: TypeAlias = TreeLike | TreeSequence | Demography | Iterable[TreeLike]
"""A species tree, a demographic model or a tree sequence that was simulated under one, or the files of a run."""

GenesLike: TypeAlias = TreeLike | TreeSequence | Iterable[TreeLike] | Mapping[str, TreeLike]
"""One gene tree or several. The keys of a mapping are the names of the loci."""

MapLike: TypeAlias = ByKey | Callable[[str], object] | PathLike
"""Which species each leaf belongs to: a mapping in either direction, a function of the leaf's name, or a file."""

Names: TypeAlias = str | Iterable[str]
"""One name or several."""

Branch: TypeAlias = int | Names
"""A species branch: the idx or name of the node below it, or species whose ancestor that node is."""

Events: TypeAlias = Iterable[object]
"""Events of gene flow: tuples or dicts, a single one of them, or a table like that of `MSCTree.gene_flow()`."""

Loci: TypeAlias = int | str | slice | Iterable[int | str]
"""Some of the loci: positions from 0, names, a slice, or True or False for each locus."""

Length: TypeAlias = float | str | tuple[float, str]
"""A length on the page: pixels, or a number with a unit, as in "85mm" or (85, "mm")."""

Color: TypeAlias = str | Sequence[float]
"""A colour, as text or as numbers."""

Values: TypeAlias = str | float | Iterable[object] | ByKey
"""A value for each branch or vertex: one for all, a feature's name, toytree's tuple that starts with a feature's name,
a list, or a mapping."""

Labels: TypeAlias = bool | Values | Callable[[str], object]
"""Whether to show names; or other text to show, which may be a function of the name."""

ColorMap: TypeAlias = str | Iterable[Color] | Callable[[float], object] | Canvas
"""A palette's name, a list of colours, a function from 0..1 to a colour, or a colour map of toyplot."""

Css: TypeAlias = Mapping[str, object]
"""CSS properties and their values, as in {"font-size": 9}."""

Fit: TypeAlias = Literal["auto", "strict", "lift", "topology"]
"""The ways to place gene trees in a species tree."""

Style: TypeAlias = Literal["rectangular", "proportional", "tubes"]
"""The shapes that the species branches can have."""

WidthScaleName: TypeAlias = Literal["linear", "sqrt", "log"]
"""The ways to turn population sizes into the widths of branches."""

TimeScaleName: TypeAlias = Literal["auto", "stretched", "linear", "log", "rank"]
"""The ways to turn heights into positions on the time axis."""

Layout: TypeAlias = Literal["auto", "d", "u", "r", "l", "down", "up", "right", "left"]
"""The directions in which the tips can point."""
