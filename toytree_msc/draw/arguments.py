"""Check the keywords of one call to `draw_msc`, and sort them by the part of the figure that they are for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from toytree_msc.options.drawing import DRAWING_GROUPS, DrawingOptions, GeneOptions, LociOptions, SpaceOptions
from toytree_msc.options.group import options_by_name
from toytree_msc.options.signatures import CHOSEN_BY_THE_FIGURE
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest

GENE_LINE_OPTIONS = (
    *CHOSEN_BY_THE_FIGURE,
    "min_width",
    "columns",
    "leaf_labels",
    "leaf_labels_style",
    *SpaceOptions.options(),
    *GeneOptions.options(),
)
"""The options that are about gene lines, or about the wide branches and the panels that hold those."""


@dataclass(frozen=True)
class DrawArguments:
    """The arguments of one call to `draw_msc`, checked and sorted into groups.

    The options `style`, `panels` and `width_scale` have no fixed default. Each is what the caller passed; or else what
    the caller's `order` was made for; or else what suits the figure.
    """

    drawing_options: DrawingOptions
    loci_options: LociOptions
    request: OrderRequest
    """The options for ordering, as they were passed."""
    order: LeafOrder | None
    """The order that the caller wants drawn. Anything else that was passed in its place is refused when it is used."""
    passed: dict[str, Any]
    """Those of the three options that the caller passed."""
    from_order: dict[str, Any]
    """The three options as they were for the caller's order, but for a default style; empty without an order."""
    gene_line_options: tuple[str, ...]
    """The names of the options with which the caller asks for gene lines, and which an overview cannot follow."""
    progress_was_passed: bool

    @property
    def passed_or_from_order(self) -> dict[str, Any]:
        """Return those of the three options that are already decided, by the caller or else by the order."""
        return self.from_order | self.passed

    def request_for(self, *, style: Any, panels: bool) -> OrderRequest:
        """Return the options for ordering a figure in this style, with a panel for each locus or with one for all."""
        request = replace(self.request, **self.passed_or_from_order)
        return replace(request, style=style, panels=panels)


def sort_arguments(
    order: LeafOrder | None, keywords: Mapping[str, Any], other_keywords: Sequence[str]
) -> DrawArguments:
    """Check the keywords, and sort them into the options for drawing, for choosing loci and for ordering.

    `other_keywords` are the names that the calling function accepts besides, which the message about an unknown keyword
    lists too.
    """
    drawing_options, remaining_keywords = DrawingOptions.split(keywords)
    loci_options, ordering_keywords = LociOptions.split(remaining_keywords)
    request = OrderRequest.from_keywords(
        ordering_keywords, [*other_keywords, *options_by_name((*DRAWING_GROUPS, LociOptions))]
    )
    passed = {name: getattr(request, name) for name in CHOSEN_BY_THE_FIGURE if ordering_keywords.get(name) is not None}
    from_order = {}
    if isinstance(order, LeafOrder):
        from_order = {name: getattr(order, name) for name in CHOSEN_BY_THE_FIGURE}
        if order.style == "tubes" and not order._style_was_passed:
            del from_order["style"]
    return DrawArguments(
        drawing_options=drawing_options,
        loci_options=loci_options,
        request=request,
        order=order,
        passed=passed,
        from_order=from_order,
        gene_line_options=tuple(name for name in GENE_LINE_OPTIONS if _is_turned_on(keywords.get(name))),
        progress_was_passed=ordering_keywords.get("progress") is not None,
    )


def _is_turned_on(value: Any) -> bool:
    """Return whether an option's value asks for something, which `leaf_labels=False` does not."""
    return value is not None and value is not False
