"""The widths of a cloud's tubes, which are those of most loci, so that the species tree keeps the shape of a tree.

Widths are in pitches: a pitch is the usual distance between two neighbouring lines.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from toytree_msc.geometry.lines.even_spacing import pitches_for
from toytree_msc.model.embedding import Embedding, branches_without_leaves

EMPTY_WIDTH = 0.2
"""The width of a tube in which no locus has a line."""
WIDTH_QUANTILE = 0.95
"""A tube is wide enough for this share of the loci. The lines of the others run closer together."""
BUNDLE_PITCH = 1.35
"""The distance that a locus's lines would like in an inner branch. Each is part of a bundle, and so needs more room."""


def empty_branches(embedding: Embedding) -> set[int]:
    """Return the branches in which none of a cloud's loci has a line. With gene flow, any branch may have one."""
    if embedding.events:
        return set()
    return branches_without_leaves(embedding.species, embedding.loci)


def usual_width(widths: Sequence[float]) -> float:
    """Return the width of a tube's top, given the width that each locus would like there."""
    one_line = pitches_for(1)
    return one_line + BUNDLE_PITCH * (float(np.quantile(widths, WIDTH_QUANTILE)) - one_line)
