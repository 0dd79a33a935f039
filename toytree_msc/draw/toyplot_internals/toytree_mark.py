"""The mark of a species tree in the form that toytree's annotations need.

Importing this module loads toytree, and patches it as `toytree_edges` describes.
"""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from toytree.drawing import ToyTreeMark

from toytree_msc.draw.page.coordinates import PanelDomain
from toytree_msc.draw.toyplot_internals.marks import SpeciesTreeMark, register_panel_mark
from toytree_msc.draw.toyplot_internals.toytree_edges import make_edge_table, patch_toytree_edge_functions
from toytree_msc.geometry.panel_geometry import PanelGeometry

_TOYTREE_HAS_TIP_BARS = importlib.util.find_spec("toytree.annotate.src.add_tip_bars") is not None
"""Whether this is toytree 3.1 or later, which can put rows of bars and tiles beyond the tips."""


class AnnotatableMark(SpeciesTreeMark, ToyTreeMark):
    """The species tree of one panel. As a ToyTreeMark it lets `tree.annotate` find the nodes, in `idx` order."""

    def __init__(self, domain: PanelDomain, geometry: PanelGeometry, parents: Sequence[int], tip_count: int) -> None:
        """Fill in the tables that toytree's annotations read. `parents` has each node's parent, with the root last."""
        node_table = np.array(domain.to_data(geometry.nodes))
        node_count = len(node_table)
        tip_table = node_table[:tip_count]
        if _TOYTREE_HAS_TIP_BARS:
            # Bars and tiles start at this table's points. From a species that ends early they would cross the others,
            # so the points are all at the present.
            tip_table = np.array(domain.to_data(geometry.tip_points))
        branches_are_straight = all(outline is None or len(set(outline.lefts)) == 1 for outline in geometry.outlines)
        x_baseline, y_baseline = domain.baseline
        ToyTreeMark.__init__(
            self,
            ntable=node_table,
            ttable=tip_table,
            etable=make_edge_table(domain, geometry, parents),
            layout=domain.layout,
            edge_type="p" if branches_are_straight else "c",  # toytree's phylogram and cladogram
            xbaseline=x_baseline,
            ybaseline=y_baseline,
            scale_bar=False,
            tip_labels=None,
            tip_labels_align=False,
            tip_labels_angles=np.full(tip_count, -90.0 if domain.upright else 0.0),
            tip_labels_style={"font-size": "12px", "text-anchor": "start"},
            node_markers=np.full(node_count, "o"),
            node_style={"stroke-width": 0},
            node_mask=np.full(node_count, fill_value=True),
            _toytree_source_tree=None,
        )

    def host(self, make_room: Callable[[Any], None], label_depth: float) -> None:
        """Prepare the mark for annotations, beyond labels that reach `label_depth` pixels from the tips.

        toytree 3.1 starts its tip bars past the tips' markers, so the mark claims to have markers of that radius.
        """
        super().host(make_room, label_depth)
        self.node_sizes = np.full(len(self.ntable), 2 * label_depth)


patch_toytree_edge_functions()
register_panel_mark(AnnotatableMark)
