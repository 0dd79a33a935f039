"""Choose what one sample's figure shows, and order it: an overlay, panels, a cloud, or a selection of its loci."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from toytree_msc.draw.content import FigureContent, PanelContent, panel_contents_of
from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci import selections
from toytree_msc.model.many_loci.selections import Selection
from toytree_msc.options.drawing import DRAWING, MAX_PANELS, DrawingOptions, LociOptions
from toytree_msc.options.signatures import LEFT_TO_THE_FIGURE, keywords_of
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest, recount_order, solve


def figure_content_of(
    embedding: Embedding, order: LeafOrder | None, keywords: Mapping[str, Any], others: Sequence[str]
) -> tuple[FigureContent, DrawingOptions, OrderRequest]:
    """`others` are the caller's own keywords, for a message."""
    options, rest = DrawingOptions.split(keywords)
    wishes, rest = LociOptions.split(rest)
    asked = OrderRequest.from_keywords(rest, [*others, *keywords_of((*DRAWING, LociOptions))])
    given = {key: getattr(asked, key) for key in LEFT_TO_THE_FIGURE if rest.get(key) is not None}
    brought = {key: getattr(order, key) for key in LEFT_TO_THE_FIGURE} if isinstance(order, LeafOrder) else {}
    settings: dict[str, Any] = brought | given
    cloud = _is_cloud(wishes, len(embedding.loci), given, brought)
    if not (cloud or wishes.top or wishes.focus is not None):
        style, panels = (
            options.style(settings.get("style"), len(embedding.loci), bool(embedding.events)),
            options.panels(settings.get("panels"), len(embedding.loci)),
        )
        request = replace(replace(asked, **settings), style=style, panels=panels)
        return FigureContent(*_ordered(embedding, request, order)), options, request

    if given.get("panels") is not None and bool(given["panels"]) == cloud:
        raise MSCError("A cloud is one panel, and focus= and top= make their own. Leave out panels=.")
    if wishes.focus is not None and (order is not None or asked.fixed_order is not None):
        raise MSCError("focus= draws groups, and not species. Leave out order= and fixed_order=.")
    part = _selected(embedding, wishes, options) if cloud or wishes.top else selections.focus(embedding, wishes.focus)
    request = replace(replace(asked, **settings), style=given.get("style", "tubes"), panels=True)
    if cloud and rest.get("progress") is None:
        request = replace(request, progress_when_slow=True)
    views, found = _ordered(
        part.embedding, request, _renumbered(order, {old: new for new, old in enumerate(part.numbers)})
    )
    if part.numbers:
        views = [replace(view, whole=embedding, numbers=part.numbers) for view in views]
        found = _renumbered(found, dict(enumerate(part.numbers)))
    if cloud:
        views = [_overlaid(views, request)]
    else:
        views = [replace(view, title=title) for view, title in zip(views, part.titles, strict=True)]
    if wishes.focus is not None and options.page.columns is None:
        options = options._replace(page=replace(options.page, columns=3 if options.page.upright else 1))
    return FigureContent(views, found, remark=part.remark), options, replace(request, panels=not cloud)


def _is_cloud(wishes: LociOptions, loci: int, given: Mapping[str, Any], brought: Mapping[str, Any]) -> bool:
    """By default it takes the place of more panels than a page can hold. An order of tubes says rectangular too."""
    tubes = given.get("style", "tubes" if brought.get("style") != "proportional" else "") == "tubes"
    if wishes.cloud and not tubes:
        raise MSCError('A cloud lies in one set of tubes. Leave out style=; widths="size" makes them show the sizes.')
    if wishes.cloud is not None or wishes.top or wishes.focus is not None:
        return bool(wishes.cloud)
    return loci > MAX_PANELS and tubes and "panels" not in given and bool(brought.get("panels", True))


def _selected(embedding: Embedding, wishes: LociOptions, options: DrawingOptions) -> Selection:
    if wishes.top:
        return selections.commonest(embedding, wishes.top)
    if not embedding.loci:
        raise MSCError("A cloud is made of gene trees. Pass some, or leave out cloud=.")
    if options.labels.leaf_labels not in (None, False):
        raise MSCError("In a cloud each locus has its own order of leaves. Leave out leaf_labels=, or choose loci=.")
    return selections.cloud(embedding)


def _ordered(embedding: Embedding, request: OrderRequest, order: Any) -> tuple[list[PanelContent], LeafOrder]:
    problem = request.build_problem(embedding)
    if order is None:
        found = solve(embedding, problem, request)
        order = request.leaf_order(embedding, problem, found)
    else:
        found, order = recount_order(embedding, problem, request, order)
    return panel_contents_of(embedding, problem, found.arrangement), order


def _renumbered(order: Any, numbers: Mapping[int, int]) -> Any:
    """With these loci alone, under their new numbers."""
    if not isinstance(order, LeafOrder):
        return order
    return replace(order, genes=tuple((numbers[locus], leaf) for locus, leaf in order.genes if locus in numbers))


def _overlaid(layers: Sequence[PanelContent], request: OrderRequest) -> PanelContent:
    """The species tree alone, which carries the loci as layers."""
    first = layers[0]
    (bare,) = request.build_problem(first.embedding.only([])).panels
    return replace(first, problem=bare, leaves=(), title="", layers=tuple(layers))
