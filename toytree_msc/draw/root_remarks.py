"""The words with which a legend says that a root in the figure is arbitrary."""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.draw.content import PanelContent
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.study_rooting import notes_tell_of_arbitrary_root

ARBITRARY_ROOT = "The root is arbitrary"
ALL_ROOTS_GUESSED = "Gene trees' roots are guessed"
SOME_ROOTS_GUESSED = "Some gene trees' roots are guessed"


def species_root_remark(embedding: Embedding) -> str:
    """Return the remark for an unrooted species tree that no outgroup has rooted, and "" for any other."""
    return ARBITRARY_ROOT if notes_tell_of_arbitrary_root(embedding.notes) else ""


def root_remarks(panels: Sequence[PanelContent]) -> list[str]:
    """Return the remarks on the roots of the species tree and of the gene trees that these panels draw, if any."""
    remarks = []
    if any(species_root_remark(panel.full_embedding) for panel in panels):
        remarks.append(ARBITRARY_ROOT)

    is_guessed = []
    for panel in panels:
        if not panel.embedding.coalescences_are_dated:
            for layer in (panel, *panel.layers):
                is_guessed += [layer.embedding.loci[locus].root_guessed for locus in layer.problem.loci]
    if any(is_guessed):
        remarks.append(ALL_ROOTS_GUESSED if all(is_guessed) else SOME_ROOTS_GUESSED)
    return remarks
