"""A species network without times, as from SNaQ or InferNetwork, of which only the major tree can be drawn.

The major tree keeps, of each hybrid's two parent edges, the one that most genes take.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

from toytree_msc.errors import MSCError
from toytree_msc.model.trees.tree import Tree


@dataclass(frozen=True, eq=False)
class UndatedNetwork(Tree):
    """The major tree of a network without times. `check_inputs` refuses it, so it never passes for a tree.

    A caller that was told to leave out the gene flow takes `major_tree` instead, and warns with `note`.
    """

    evidence: str = ""
    """What shows that this is a network without times, as in "it has the hybrid node '#H1', but ..."."""
    note: str = ""
    """The warning for a drawing of the major tree."""

    @classmethod
    def from_major_tree(cls, tree: Tree, *, evidence: str, note: str) -> UndatedNetwork:
        """Return the network of which `tree` is the major tree."""
        return cls(**{field.name: getattr(tree, field.name) for field in fields(Tree)}, evidence=evidence, note=note)

    def major_tree(self, fit: str) -> Tree:
        """Return the major tree as an ordinary tree, or raise an MSCError if the option `fit` asks for its times."""
        if fit not in ("auto", "topology"):
            raise self.error(
                f"This is a species network without times: {self.evidence}. "
                'Pass fit="topology" to draw its major tree without them.'
            )
        return Tree(**{field.name: getattr(self, field.name) for field in fields(Tree)})

    def refusal(self) -> MSCError:
        """Return the error which says that this is no tree, and how to draw its major tree."""
        return self.error(
            f"This is a species network without times, as from SNaQ or InferNetwork: {self.evidence}. Gene flow is "
            "drawn only in a dated network, such as one from BPP or SpeciesNetwork. Pass gene_flow=False to draw its "
            "major tree as the species tree."
        )
