"""Cut a gene tree to match a species tree in which clades are collapsed.

A collapsed clade gets one leaf for each lineage that leaves it, at the top of the branch above its ancestor. What lies
below such a lineage is left out, and all other coalescences stay. So a locus has one line in the clade only if all its
leaves from there coalesce within it. For the clade X = (A,B) in ((A,B),C):

    ((a,b),c)  becomes  (x,c)          ((a,c),b)  becomes  ((x,c),x)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from toytree_msc.model.branch_statistics import discordant_coalescences
from toytree_msc.model.embedding import Collapse, Locus
from toytree_msc.model.fitting.by_topology import SpeciesHeights, place_by_topology
from toytree_msc.model.gene_flow.events import History
from toytree_msc.model.trees.tree import NodeData, Tree


@dataclass(frozen=True)
class LocusCollapser:
    """The function that fits a locus of the whole tree into the collapsed one. Unlike a closure, it can be pickled."""

    collapse: Collapse
    species: Tree
    """The collapsed species tree."""
    species_heights: SpeciesHeights

    def __call__(self, locus: Locus) -> Locus:
        """Return the locus with a leaf in place of each largest subtree that lies within a collapsed clade."""
        gene = locus.tree
        branches = [self.collapse.drawn_branch[branch] for branch in locus.branch]
        is_inside = [branch in self.collapse.clades for branch in branches]
        kept = [vertex for vertex in range(gene.root) if not is_inside[gene.parent[vertex]]] + [gene.root]
        # A Tree numbers its leaves from left to right, and then its inner vertices in postorder.
        leaves = [vertex for vertex in kept if is_inside[vertex] or vertex < gene.ntips]
        leaves.sort(key=lambda vertex: gene.tips[vertex].start)
        inner = [vertex for vertex in gene.inner if not is_inside[vertex]]
        new_number = {old: new for new, old in enumerate(leaves + inner)}

        def describe(vertex: int) -> NodeData:
            """Return the data of a vertex, with a name that tells its leaves if it is a lineage of a clade."""
            if not is_inside[vertex]:
                return gene.node_data(vertex)
            name = _lineage_name(self.species.names[branches[vertex]], gene, vertex)
            return name, gene.lengths[vertex], gene.features[vertex]

        tree = gene.rebuild(gene.root, lambda vertex: () if is_inside[vertex] else gene.children[vertex], describe)
        if self.species_heights.dated:
            heights = [min(locus.heights[leaf] for leaf in gene.tips[vertex]) for vertex in leaves]
            heights += [locus.heights[vertex] for vertex in inner]
            branch = tuple(branches[vertex] for vertex in new_number)
            placed = Locus(name=locus.name, tree=tree.with_heights(heights), heights=tuple(heights), branch=branch)
        else:
            leaf_species = [branches[vertex] for vertex in leaves]
            placed = place_by_topology(self.species, self.species_heights, locus.name, tree, leaf_species)

        discordant = discordant_coalescences(self.collapse.whole.species, locus)
        return replace(
            placed,
            moved=frozenset(new_number[vertex] for vertex in inner if vertex in locus.moved),
            root_guessed=locus.root_guessed,
            history=_renumbered_history(locus.history, new_number),
            ancestral_leaves={
                new_number[leaf]: name for leaf, name in locus.ancestral_leaves.items() if leaf in new_number
            },
            discordant=frozenset(new_number[vertex] for vertex in inner if vertex in discordant),
            duplications=_renumbered_duplications(locus, new_number),
        )


def _lineage_name(clade_name: str, gene: Tree, vertex: int) -> str:
    """Return a name for the lineage above a vertex: "Apes (Homo_1)", or with more leaves "Apes (Homo_1 + 4 more)"."""
    first, *others = gene.clade(vertex)
    if not others:
        return f"{clade_name} ({first})"
    return f"{clade_name} ({first} + {len(others)} more)"


def _renumbered_duplications(locus: Locus, new_number: Mapping[int, int]) -> dict[int, int]:
    """Return a locus's duplications by their new numbers. Those within a clade go to the leaf that replaces them."""
    counts = Counter[int]()
    for vertex, count in locus.duplications.items():
        drawn_vertex = vertex
        while drawn_vertex not in new_number:
            drawn_vertex = locus.tree.parent[drawn_vertex]
        counts[new_number[drawn_vertex]] += count
    return dict(counts)


def _renumbered_history(history: History | None, new_number: Mapping[int, int]) -> History | None:
    """Return a locus's way through the gene flow, none of which lies in a clade, with its vertices' new numbers."""
    if history is None:
        return None
    return history._replace(
        passages=tuple(passage._replace(vertex=new_number[passage.vertex]) for passage in history.passages),
        doubtful=frozenset(new_number[vertex] for vertex in history.doubtful if vertex in new_number),
    )
