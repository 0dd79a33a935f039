"""Place a gene tree along the path that its program logged."""

from __future__ import annotations

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Locus
from toytree_msc.model.gene_flow.events import RECORDED, History, MigrationRecord, Passage, RecordedMove
from toytree_msc.model.gene_flow.species_network import Model
from toytree_msc.model.trees.tree import Tree


def on_part(record: MigrationRecord, whole: Tree, part: Tree) -> MigrationRecord:
    """The record of a tree, for what is left of it without some leaves, or without its nodes of one child."""
    if part is whole:
        return record
    number = {name: leaf for leaf, name in enumerate(part.tip_names)}
    vertex: list[int | None] = [number.get(name) for name in whole.tip_names]
    for kids in whole.children[whole.ntips :]:
        left = [found for child in kids if (found := vertex[child]) is not None]
        vertex.append(part.ancestor(left) if left else None)
    ordered = sorted(record.moves, key=lambda move: move.vertex)
    moves = (move._replace(vertex=found) for move in ordered if (found := vertex[move.vertex]) is not None)
    return record._replace(moves=tuple(moves))


class Follower:
    """Follows the lineages of one locus, whose leaves are in their branches already."""

    def __init__(self, model: Model, locus: Locus, record: MigrationRecord, tolerance: float) -> None:
        self._msc, self._populations = model
        self._locus, self._record, self._slack = locus, record, tolerance

    def placed(self) -> Locus:
        embedding, gene, heights = self._msc, self._locus.tree, list(self._locus.heights)
        moves: list[list[RecordedMove]] = [[] for _ in heights]
        for move in self._record.moves:
            moves[move.vertex].append(move)
        branch, passages = list(self._locus.branch), list[Passage]()
        reached: list[tuple[int, float]] = []
        """Where each edge is after its last transfer, and the height of that."""
        for vertex, kids in enumerate(gene.children):
            if kids:
                holder = embedding.species.ancestor(reached[child][0] for child in kids)
                least = max(embedding.heights[holder], *(reached[child][1] for child in kids))
                if least - heights[vertex] > self._slack:
                    raise self._error(vertex, f"coalesce at the height {heights[vertex]:.6g}, but are then apart")
                heights[vertex] = max(heights[vertex], least)
                exits = [self._event_of(move, holder) for move in moves[vertex] if move.height <= heights[vertex]]
                leaves_at_once = any(event is not None for event in exits)
                branch.append(embedding.branch_at(holder, heights[vertex], past=not leaves_at_once))
            here, since = branch[vertex], heights[vertex]
            until = heights[gene.parent[vertex]] if vertex < gene.root else max(heights[vertex], embedding.heights[-1])
            for move in moves[vertex]:
                if (number := self._event_of(move, here)) is None:
                    self._check_split(move, here)
                    continue
                event = embedding.events[number]
                if not since - self._slack <= move.height <= until + self._slack:
                    raise self._error(vertex, f"migrate at the height {move.height:.6g}, outside their edge")
                since = max(min(move.height, until, event.start), since, event.end)
                here = embedding.ends_of(number, since)[0]
                passages.append(Passage(vertex, number, since))
            reached.append((here, since))
        history = History(RECORDED, tuple(passages))
        return Locus(self._locus.name, gene, tuple(heights), tuple(branch), self._locus.moved, history=history)

    def _event_of(self, move: RecordedMove, here: int) -> int | None:
        """The event that takes a lineage, which is in or below its destination, to the move's target."""
        species, target = self._msc.species, self._populations.get(move.target)
        fitting = []
        for number, event in enumerate(self._msc.events):
            if event.end - self._slack <= move.height <= event.start + self._slack:
                source, destination = self._msc.ends_of(number, min(move.height, event.start))
                if species.is_below(here, destination) and (target is None or species.is_below(target, source)):
                    fitting.append((target != event.source, number))
        if not fitting or (self._is_split(move, here) and not self._msc.events[min(fitting)[1]].is_pulse):
            return None
        if target is None and (len(fitting) > 1 or self._is_split(move, here)):
            return None
        return min(fitting)[1]

    def _is_split(self, move: RecordedMove, here: int) -> bool:
        """Whether the move may be no more than that into an ancestor, or into an older epoch."""
        embedding, target = self._msc, self._populations.get(move.target)
        last = embedding.branch_at(here, move.height + self._slack, past=True)
        if target is None:
            return last != here and abs(embedding.heights[last] - move.height) <= self._slack
        meeting = embedding.species.ancestor((here, target))
        return embedding.species.is_below(meeting, last) and (meeting == target or not self._record.rounding)

    def _check_split(self, move: RecordedMove, here: int) -> None:
        if not self._is_split(move, here):
            raise self._error(
                move.vertex,
                f"move from {move.origin!r} to {move.target!r} at the height {move.height:.6g}, backward in time, "
                "which no split or event of the model allows",
            )

    def _error(self, vertex: int, what: str) -> MSCError:
        return MSCError(
            f"{self._record.source}: By this record, the ancestors of {comma_list(self._locus.tree.clade(vertex))} in "
            f"locus {self._locus.name!r} {what}. Pass the model and the files of one run, as they were written."
        )
