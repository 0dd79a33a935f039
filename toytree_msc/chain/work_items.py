"""One unit of work on a posterior, and what comes of it. Both can be pickled, to travel between processes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.samples.sample import Sample
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.grouping import apply_groups
from toytree_msc.options.clades import CladeOptions
from toytree_msc.options.reading import ModelOptions


class WorkItem(NamedTuple):
    """The trees of one sample, or of one locus of a sample, to be worked on."""

    label: str
    """What messages and captions call the item, such as "State 1000" or the name of a locus."""
    trees: Sample | Embedding
    """A Sample is still to be parsed and placed, which the worker then does. An Embedding is placed already."""
    clade_options: CladeOptions | None = None
    """The groups to mark and the clades to collapse, if the trees are to be drawn."""

    def embed(self, model_options: ModelOptions) -> Embedding:
        """Return the item's loci placed in its species tree. Raise an MSCError if they cannot be read or do not fit."""
        embedding = self.trees.embed(model_options) if isinstance(self.trees, Sample) else self.trees
        if self.clade_options is None:
            return embedding
        grouped, notes = apply_groups(embedding, self.clade_options)
        return replace(grouped, notes=(*grouped.notes, *notes))


class WorkOutcome(NamedTuple):
    """What came of the work on one item.

    Errors and notes travel as values, and are not raised or warned of on the spot. So they reach the user in the same
    way and order from any process.
    """

    label: str
    """The label of the item."""
    result: Any = None
    """What the work returned, or None if it failed."""
    notes: tuple[str, ...] = ()
    """What was changed or guessed to place the loci."""
    error: str | None = None
    """The message of the MSCError, if the work failed."""


def attempt_item(item: WorkItem, model_options: ModelOptions, work: Callable[[Embedding], Any]) -> WorkOutcome:
    """Embed an item and call `work` on the embedding. An MSCError of either step is returned in the outcome."""
    try:
        embedding = item.embed(model_options)
        return WorkOutcome(item.label, result=work(embedding), notes=embedding.notes)
    except MSCError as error:
        return WorkOutcome(item.label, error=str(error))


def attempt_batch(
    batch: Iterable[WorkItem], model_options: ModelOptions, work: Callable[[Embedding], Any]
) -> list[WorkOutcome]:
    """Return the outcome of `attempt_item` for each item of a batch."""
    return [attempt_item(item, model_options, work) for item in batch]
