"""Place a gene tree along the path that its program logged.

BPP and msprime log each move of a lineage from one population to another, backward in time, but do not say why it
moved. So each move is matched to the model. In ((A,B),C) with a band from C into B, a move from B to C is a passage
through that band, while one from B to the ancestor of A and B, at their split, is no event at all. A move that is
neither shows that the log and the model are not of the same run.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Locus
from toytree_msc.model.gene_flow.events import RECORDED, History, MigrationRecord, Passage, RecordedMove
from toytree_msc.model.gene_flow.species_network import GeneFlowModel
from toytree_msc.model.trees.tree import Tree


def restrict_record(record: MigrationRecord, whole: Tree, part: Tree) -> MigrationRecord:
    """Return the record of the gene tree `whole` for `part`, which is that tree without some leaves or unary nodes.

    The moves of an edge go to the edge that it has been merged into, and are dropped if no leaf is left below it.
    """
    if part is whole:
        return record
    leaf_in_part = {name: leaf for leaf, name in enumerate(part.tip_names)}
    vertex_in_part = {leaf: leaf_in_part[name] for leaf, name in enumerate(whole.tip_names) if name in leaf_in_part}
    for vertex in whole.inner:
        kept_children = [vertex_in_part[child] for child in whole.children[vertex] if child in vertex_in_part]
        if kept_children:
            vertex_in_part[vertex] = part.common_ancestor(kept_children)
    # Children have lower numbers than their parents, so this keeps the moves of a merged edge in order.
    from_the_leaves = sorted(record.moves, key=lambda move: move.vertex)
    moves = [
        move._replace(vertex=vertex_in_part[move.vertex]) for move in from_the_leaves if move.vertex in vertex_in_part
    ]
    return record._replace(moves=tuple(moves))


class _LineagePosition(NamedTuple):
    """A branch that a lineage has reached, and the height at which it did."""

    branch: int
    height: float


class RecordFollower:
    """Follows the lineages of one locus from the leaves to the root, by the moves in its record."""

    def __init__(self, model: GeneFlowModel, locus: Locus, record: MigrationRecord, tolerance: float) -> None:
        """Take a locus whose leaves are in their branches already. Heights may be off by up to `tolerance`."""
        self._embedding = model.embedding
        self._branch_of_population = model.populations
        self._locus = locus
        self._record = record
        self._tolerance = tolerance

    def place_locus(self) -> Locus:
        """Return the locus with each vertex in its branch, and with its passages as its history."""
        gene = self._locus.tree
        moves_by_vertex: list[list[RecordedMove]] = [[] for _ in range(len(gene))]
        for move in self._record.moves:
            moves_by_vertex[move.vertex].append(move)
        heights = list(self._locus.heights)
        branches = list(self._locus.branch)
        passages: list[Passage] = []
        last_positions: list[_LineagePosition] = []  # Of each edge: after its last passage, or else at its vertex.
        for vertex, children in enumerate(gene.children):
            moves = moves_by_vertex[vertex]
            if children:
                position = self._place_coalescence(vertex, [last_positions[child] for child in children], moves)
                heights[vertex] = position.height
                branches.append(position.branch)
            else:
                position = _LineagePosition(branches[vertex], heights[vertex])
            if vertex == gene.root:
                edge_top = max(heights[vertex], self._embedding.heights[self._embedding.species.root])
            else:
                edge_top = heights[gene.parent[vertex]]
            edge_passages, last_position = self._follow_edge(position, edge_top, moves)
            passages += edge_passages
            last_positions.append(last_position)
        return Locus(
            name=self._locus.name,
            tree=gene,
            heights=tuple(heights),
            branch=tuple(branches),
            moved=self._locus.moved,
            history=History(RECORDED, tuple(passages)),
        )

    def _place_coalescence(
        self, vertex: int, child_positions: Sequence[_LineagePosition], moves: Sequence[RecordedMove]
    ) -> _LineagePosition:
        """Return the branch and the height of an inner vertex, given where its children's lineages last arrived.

        It is lifted, within the tolerance, to where those can meet. `moves` are those of the edge above it.
        """
        embedding = self._embedding
        common_branch = embedding.species.common_ancestor(position.branch for position in child_positions)
        lowest_possible = max(embedding.heights[common_branch], *(position.height for position in child_positions))
        given_height = self._locus.heights[vertex]
        if lowest_possible - given_height > self._tolerance:
            raise self._error(vertex, f"coalesce at the height {given_height:.6g}, but are then apart")
        height = max(given_height, lowest_possible)
        # A vertex exactly at a split belongs to the older branch, unless its lineage takes an event right there.
        immediate_moves = [move for move in moves if move.height <= height]
        leaves_at_once = any(self._event_of(move, common_branch) is not None for move in immediate_moves)
        return _LineagePosition(embedding.branch_at(common_branch, height, older_at_split=not leaves_at_once), height)

    def _follow_edge(
        self, start: _LineagePosition, edge_top: float, moves: Sequence[RecordedMove]
    ) -> tuple[list[Passage], _LineagePosition]:
        """Return the passages of one edge, and where its lineage is after the last of them."""
        passages = []
        position = start
        for move in moves:
            event_number = self._event_of(move, position.branch)
            if event_number is None:
                self._check_is_split(move, position.branch)
                continue
            if not position.height - self._tolerance <= move.height <= edge_top + self._tolerance:
                raise self._error(move.vertex, f"migrate at the height {move.height:.6g}, outside their edge")
            # A rounded height may be just outside the edge or the event, and is moved inside.
            event = self._embedding.events[event_number]
            height = max(min(move.height, edge_top, event.start), position.height, event.end)
            source, _ = self._embedding.source_and_destination(event_number, height)
            position = _LineagePosition(source, height)
            passages.append(Passage(move.vertex, event_number, height))
        return passages, position

    def _event_of(self, move: RecordedMove, branch: int) -> int | None:
        """Return the event that explains a move of a lineage that was last in `branch`, or None.

        A move that may be a mere split is not taken for a passage through a band. If the model does not know the
        population that it goes to, there must be just one event that fits, and no split.
        """
        events = self._embedding.events
        to_branch = self._branch_of_population.get(move.to_population)
        candidates = [number for number in range(len(events)) if self._fits(number, move, branch, to_branch)]
        if not candidates:
            return None
        may_be_split = self._may_be_split(move, branch)
        if to_branch is None and (len(candidates) > 1 or may_be_split):
            return None
        from_that_very_branch = [number for number in candidates if events[number].source == to_branch]
        best = from_that_very_branch[0] if from_that_very_branch else candidates[0]
        if may_be_split and not events[best].is_pulse:
            return None
        return best

    def _fits(self, event_number: int, move: RecordedMove, branch: int, to_branch: int | None) -> bool:
        """Return whether an event, at the move's height, leads from `branch` to `to_branch` or from their ancestors.

        If `to_branch` is None, any source fits.
        """
        event = self._embedding.events[event_number]
        if not event.end - self._tolerance <= move.height <= event.start + self._tolerance:
            return False
        species = self._embedding.species
        source, destination = self._embedding.source_and_destination(event_number, min(move.height, event.start))
        return species.is_below(branch, destination) and (to_branch is None or species.is_below(to_branch, source))

    def _may_be_split(self, move: RecordedMove, branch: int) -> bool:
        """Return whether a move may only take the lineage from `branch` into an ancestor, or into an older epoch."""
        embedding = self._embedding
        reached_branch = embedding.branch_at(branch, move.height + self._tolerance, older_at_split=True)
        to_branch = self._branch_of_population.get(move.to_population)
        if to_branch is None:  # The name tells nothing, so the move must be at the height of a split.
            at_split = abs(embedding.heights[reached_branch] - move.height) <= self._tolerance
            return reached_branch != branch and at_split
        common_branch = embedding.species.common_ancestor((branch, to_branch))
        if not embedding.species.is_below(common_branch, reached_branch):
            return False
        # A population that outlives a split is known by its lowest branch, which is then no ancestor of the lineage's.
        # With rounded heights, such a move could as well be a migration just below the split.
        return common_branch == to_branch or not self._record.rounding

    def _check_is_split(self, move: RecordedMove, branch: int) -> None:
        """Refuse a move that no event explains, unless a split does."""
        if not self._may_be_split(move, branch):
            raise self._error(
                move.vertex,
                f"move from {move.from_population!r} to {move.to_population!r} at the height {move.height:.6g}, "
                "backward in time, which no split or event of the model allows",
            )

    def _error(self, vertex: int, fault: str) -> MSCError:
        """Return the error for a record that does not fit. `fault` says what the vertex's lineages do."""
        return MSCError(
            f"{self._record.source}: By this record, the ancestors of {comma_list(self._locus.tree.clade(vertex))} in "
            f"locus {self._locus.name!r} {fault}. Pass the model and the files of one run, as they were written."
        )
