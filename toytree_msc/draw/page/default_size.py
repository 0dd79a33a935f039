"""The size that suits a panel's trees, for figures whose caller has not given a width and a height.

These are rules of thumb, and the constants are theirs. A *slot* is the room of one leaf, a drawing's *breadth* is its
size across the species, and its *length* is its size along time. Distances are in pixels unless a constant says
otherwise.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.page.coordinates import DrawingSize
from toytree_msc.draw.primitives.text import LEADING
from toytree_msc.geometry.styles.inputs import GeometryOptions
from toytree_msc.model.trees.size_widths import is_bare_model


class _SizeRules(NamedTuple):
    """The numbers that differ between a panel that is alone on its page and one of several."""

    min_breadth: float
    max_breadth: float
    """The most that unlabelled slots can ask for."""
    min_breadth_per_species: float
    length_per_breadth: float
    min_length: float
    max_length: float
    """The range of the length, before tubes, gene flow or a cloud add to it."""


_SINGLE_PANEL = _SizeRules(
    min_breadth=260.0,
    max_breadth=1500.0,
    min_breadth_per_species=14.5,
    length_per_breadth=0.45,
    min_length=340.0,
    max_length=620.0,
)
_SEVERAL_PANELS = _SizeRules(
    min_breadth=150.0,
    max_breadth=700.0,
    min_breadth_per_species=11,
    length_per_breadth=0.4,
    min_length=215.0,
    max_length=math.inf,
)

USUAL_GAP = {"rectangular": 0.6, "proportional": 0.6, "tubes": 1.3}
"""The slots that are reckoned between neighbouring species in each style, if `gap=` is not given."""
EXTRA_TUBE_GAP = 0.4
"""The slots that tubes are reckoned to add to a given gap."""

MAX_LABELLED_LEAVES = 120
"""Up to this many leaves, the default size has room for their labels."""
MAX_SPACIOUS_SLOTS = 50
SPACIOUS_LABEL_GAP = 3.5
TIGHT_LABEL_GAP = 0.2
"""The room between leaf labels is spacious in a single panel of up to `MAX_SPACIOUS_SLOTS`, and else tight."""
UNLABELLED_SLOT_BREADTH = 2.6
"""The breadth of a slot without a label, where there are many."""
COMFORTABLE_LEAF_BREADTH = 12
COMFORTABLE_LEAF_LIMIT = 0.6
"""Unlabelled leaves get the comfortable breadth, until together they have this share of `max_breadth`."""
COMFORTABLE_SPECIES_BREADTH = 48
COMFORTABLE_SPECIES_LIMIT = 1.6
"""Species get the comfortable breadth, until together they have this multiple of `min_breadth`."""
SIZE_WIDTHS_FACTOR = 1.35
TUBES_FACTOR = 1.15
"""Branches whose widths show sizes, and tubes, do not fill the breadth. So it is multiplied by one of these."""

TUBES_LENGTH_PER_BREADTH = 0.68
"""Tubes need length to slant in."""
MAX_EXTENDED_LENGTH = 760.0
"""The most that tubes or a cloud extend the length to."""

GENE_FLOW_GAP = 1.6
"""With gene flow, the slots that each usual gap gains for the arrows."""
GENE_FLOW_GROWTH = 0.35
"""With gene flow, the share that the least breadth gains. The length gains half of it, for pulses to be stacked in."""

MODEL_SPECIES_BREADTH = 70.0
MODEL_ARROW_BREADTH = 40.0
"""A model with gene flow and without gene trees gets this for each tip and each arrow, which has a label."""
MODEL_MAX_BREADTH = 1000.0
"""The most that those can ask for."""

CLOUD_SPECIES_BREADTH = 44.0
SIDEWAYS_CLOUD_SPECIES_BREADTH = 36.0
"""A cloud, which lays many loci on top of each other, has more to show in each tube."""
CLOUD_MIN_BREADTH = 460.0
CLOUD_MAX_BREADTH = 1100.0
"""The most that a cloud's species can ask for."""
CLOUD_LENGTH_PER_BREADTH = 0.85

LEAST_LENGTH = 70.0
LEAST_LENGTH_PER_SPECIES = 1.0
MAX_LEAST_LENGTH = 150.0
"""A page grows rather than make a drawing shorter than the first, with the second for each species, up to the third."""
OUTGROWN_SPECIES_BREADTH = 9.5
"""Where the species are too many for the page anyway, each gets this."""

NARROW_LENGTH_PER_BREADTH = 0.85
NARROW_MIN_LENGTH = 150.0
"""An upright drawing of a given width is no longer than that multiple of its breadth, or else than this."""
SIDEWAYS_BREADTH_PER_LENGTH = 1.25
"""A sideways drawing of a given width is no broader than this multiple of its length, unless its labels need more."""
SIDEWAYS_SPECIES_BREADTH = 11.0
SIDEWAYS_LABELLED_SLOT_BREADTH = 10.0
"""What the labels need there: for each species, and for each slot if leaf labels were asked for."""


class DefaultDrawingSize:
    """Works out the default size of the drawing in each panel of a figure, from the fullest of its panels."""

    def __init__(
        self,
        panels: Sequence[PanelContent],
        geometry_options: GeometryOptions,
        label_style: TipLabelStyle,
        panels_per_page: int,
    ) -> None:
        """Count the species, slots and leaves that must have room. `panels` are those of all pages."""
        self._geometry_options = geometry_options
        self._label_style = label_style
        self._is_single_panel = panels_per_page == 1
        self._rules = _SINGLE_PANEL if self._is_single_panel else _SEVERAL_PANELS
        self._is_cloud = bool(panels[0].layers)
        self._has_gene_flow = any(panel.embedding.events for panel in panels)
        self._species_count = max(len(panel.species) for panel in panels)
        self._model_breadth = max(_model_breadth(panel) for panel in panels) if geometry_options.width_scale else 0.0

        gap = self._gap_in_slots()
        self._slot_count = max(_count_slots(panel, gap) for panel in panels)
        # Where the caller has chosen the gaps, all slots count as leaves, those of the gaps too.
        self._leaf_count = self._slot_count
        if geometry_options.gap is None:
            self._leaf_count = max(panel.slots for panel in panels)
        wants_labels = self._leaf_count <= MAX_LABELLED_LEAVES or label_style.leaf_labels_requested
        self.leaves_are_labelled = label_style.has_leaf_labels and wants_labels

    def breadth(self, *, with_leaf_labels: bool, upright: bool) -> float:
        """Return the breadth that suits the trees if the page can be as large as they like."""
        breadth = self._breadth_of_trees(with_leaf_labels)
        if self._is_cloud:
            species_breadth = CLOUD_SPECIES_BREADTH if upright else SIDEWAYS_CLOUD_SPECIES_BREADTH
            for_species = min(species_breadth * self._species_count, CLOUD_MAX_BREADTH)
            return max(breadth, for_species, CLOUD_MIN_BREADTH)
        return breadth

    def length_for(self, breadth: float) -> float:
        """Return the length that suits a drawing of this breadth."""
        rules = self._rules
        length = min(max(rules.length_per_breadth * breadth, rules.min_length), rules.max_length)
        if self._geometry_options.style == "tubes":
            length = max(length, min(TUBES_LENGTH_PER_BREADTH * breadth, MAX_EXTENDED_LENGTH))
        if self._has_gene_flow:
            length *= 1 + GENE_FLOW_GROWTH / 2
        if self._is_cloud:
            length = max(length, min(CLOUD_LENGTH_PER_BREADTH * breadth, MAX_EXTENDED_LENGTH))
        return length

    def least_length(self) -> float:
        """Return the length under which the branches cannot be told apart."""
        return min(LEAST_LENGTH + LEAST_LENGTH_PER_SPECIES * self._species_count, MAX_LEAST_LENGTH)

    def outgrown_breadth(self) -> float:
        """Return the breadth for a tree whose names do not fit the page: enough for them and its lines, and no more."""
        for_lines = min(self._slot_count * UNLABELLED_SLOT_BREADTH, self._rules.max_breadth)
        return max(self._species_count * OUTGROWN_SPECIES_BREADTH, for_lines)

    def in_cell(self, cell: DrawingSize, upright: bool) -> DrawingSize:
        """Return the default size for a panel whose room on the page is `cell`, which is infinite where not given.

        If the page has a width and no height, the default height shrinks with it, so that a narrow figure does not
        become a tall strip. `upright` says whether time runs up or down the page.
        """
        breadth = self.breadth(with_leaf_labels=True, upright=True)
        length = self.length_for(breadth)
        if upright and math.isinf(cell.length) and not math.isinf(cell.breadth):
            length = min(max(NARROW_LENGTH_PER_BREADTH * cell.breadth, NARROW_MIN_LENGTH), length)
        if not upright and math.isinf(cell.breadth) and self._geometry_options.gap is None:
            for_labels = SIDEWAYS_SPECIES_BREADTH * self._species_count
            if self.leaves_are_labelled and self._label_style.leaf_labels_requested:
                for_labels = max(for_labels, SIDEWAYS_LABELLED_SLOT_BREADTH * self._slot_count)
            breadth = min(breadth, max(SIDEWAYS_BREADTH_PER_LENGTH * cell.length, for_labels))
        return DrawingSize(breadth, length)

    def _gap_in_slots(self) -> float:
        """Return the room to reckon between neighbouring species."""
        style = self._geometry_options.style
        gap = self._geometry_options.gap
        if gap is not None:
            return gap + EXTRA_TUBE_GAP if style == "tubes" else gap
        if self._has_gene_flow:
            return USUAL_GAP[style] + GENE_FLOW_GAP
        return USUAL_GAP[style]

    def _breadth_of_trees(self, with_leaf_labels: bool) -> float:
        """Return the greatest of the breadths that the slots, the style and the species ask for."""
        rules = self._rules
        if self._geometry_options.width_scale:
            factor = SIZE_WIDTHS_FACTOR
        elif self._geometry_options.style == "tubes":
            factor = TUBES_FACTOR
        else:
            factor = 1.0

        for_slots = self._breadth_of_slots(with_leaf_labels)
        # The factor does not take a drawing past half of the greatest breadth.
        widened = min(factor * for_slots, max(for_slots, rules.max_breadth / 2))
        least = factor * rules.min_breadth
        if self._has_gene_flow:
            least *= 1 + GENE_FLOW_GROWTH
        comfortable_for_species = min(
            self._species_count * COMFORTABLE_SPECIES_BREADTH, rules.min_breadth * COMFORTABLE_SPECIES_LIMIT
        )
        least_for_species = self._species_count * rules.min_breadth_per_species
        return max(widened, least, comfortable_for_species, least_for_species, self._model_breadth)

    def _breadth_of_slots(self, with_leaf_labels: bool) -> float:
        """Return the breadth that the slots ask for: a line of text each if leaves are labelled, and else less."""
        if with_leaf_labels and self.leaves_are_labelled:
            is_spacious = self._is_single_panel and self._slot_count <= MAX_SPACIOUS_SLOTS
            label_gap = SPACIOUS_LABEL_GAP if is_spacious else TIGHT_LABEL_GAP
            return self._slot_count * (self._label_style.leaf_font.size * LEADING + label_gap)
        max_breadth = self._rules.max_breadth
        comfortable = min(self._leaf_count * COMFORTABLE_LEAF_BREADTH, max_breadth * COMFORTABLE_LEAF_LIMIT)
        return min(max(self._slot_count * UNLABELLED_SLOT_BREADTH, comfortable), max_breadth)


def _model_breadth(panel: PanelContent) -> float:
    """Return the breadth that a model without gene trees needs for its arrows and their labels; 0 for other panels."""
    embedding = panel.embedding
    if not (embedding.events and is_bare_model(embedding)):
        return 0.0
    arrow_count = len(embedding.events) - len(embedding.opposite_bands)
    return min(MODEL_SPECIES_BREADTH * len(panel.species) + MODEL_ARROW_BREADTH * arrow_count, MODEL_MAX_BREADTH)


def _count_slots(panel: PanelContent, gap: float) -> float:
    """Return a panel's breadth in slots: its leaves, the lines that gene flow brings beside them, and the gaps."""
    transferred_lines = sum(left + right for left, right in panel.extra_lines(upright=False))
    return panel.slots + transferred_lines + gap * (len(panel.species) - 1)
