"""Ordered samples or loci as the sheets of a book or a viewer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from toytree_msc.chain.steady import Step, steady_orders
from toytree_msc.chain.workers import Item, Workers
from toytree_msc.draw.content import FigureContent, panel_contents_of
from toytree_msc.draw.figure import Figure
from toytree_msc.errors import MSCError
from toytree_msc.export.fonts import Typeface
from toytree_msc.export.save import svg_text
from toytree_msc.export.viewer import Viewer, ViewerFrame
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.drawing import DrawingOptions
from toytree_msc.order.problem.leaf_order import LeafOrder, checked_solution
from toytree_msc.order.solve import OrderRequest
from toytree_msc.support.progress import progress_bar


def sample_sheets(items: Sequence[Item], step: Step, workers: Workers) -> list[FigureContent]:
    """A sheet for each good sample."""
    sheets = []
    for item, order in _ordered(items, step, workers):
        embedding = item.embed(step.choices)
        problem = step.request.build_problem(embedding)
        found = checked_solution(embedding, problem, order.species, order.genes)
        sheets.append(
            FigureContent(
                panel_contents_of(embedding, problem, found.arrangement),
                order,
                _caption(item.label, len(embedding.loci), order),
            )
        )
    return sheets


def locus_sheets(embedding: Embedding, label: str, step: Step, workers: Workers) -> list[FigureContent]:
    """A sheet for each locus of one sample, each with its own fewest crossings."""
    if not embedding.loci:
        raise MSCError('per="locus" needs gene trees. Pass some, or use per="sample".')
    items = [Item(locus.name, replace(embedding.only([i]), notes=())) for i, locus in enumerate(embedding.loci)]
    whole = replace(step.request, panels=True).build_problem(embedding)
    number = {locus.name: i for i, locus in enumerate(embedding.loci)}
    sheets = []
    for item, order in _ordered(items, step, workers):
        i = number[item.label]
        problem = replace(whole, panels=(whole.panels[i],))
        found = checked_solution(embedding, problem, order.species, [(i, leaf) for _, leaf in order.genes])
        caption = _caption(", ".join(filter(None, (item.label, label))), 1, order)
        sheets.append(FigureContent(panel_contents_of(embedding, problem, found.arrangement), order, caption))
    return sheets


def canvases(
    sheets: Sequence[FigureContent], options: DrawingOptions, request: OrderRequest, progress: bool | None
) -> Iterator[Any]:
    """The sheets on common scales, one at a time."""
    if options.page.axes is not None:
        raise MSCError("Books and viewers make their own canvases. Leave out axes=.")
    figure = Figure(sheets, options, request)
    with progress_bar(len(sheets), "Drawing", progress, " pages") as bar:
        for number in range(len(sheets)):
            yield figure.draw(number).canvas
            bar.update()


def viewer(
    sheets: Sequence[FigureContent], options: DrawingOptions, request: OrderRequest, progress: bool | None, note: str
) -> Viewer:
    """A frame per sheet. Its panels are drawn apart, so that the page can show one or all."""
    apart = [FigureContent([view]) for sheet in sheets for view in sheet.views]
    typeface, height, frames = Typeface(None), 0.0, []
    drawn = canvases(apart, options, request, progress)
    for sheet in sheets:
        texts = []
        for place, canvas in enumerate(islice(drawn, len(sheet.views))):
            texts.append(svg_text(canvas, typeface, f"panel{place}-"))
            height = canvas.height
        frames.append(ViewerFrame(sheet.caption, texts))
    next(drawn, None)  # lets the progress bar close
    loci = [view.title for view in sheets[0].views]
    return Viewer(frames, loci, options.page.label or "Gene trees in a species tree", note, height)


def _ordered(items: Sequence[Item], step: Step, workers: Workers) -> Iterable[tuple[Item, LeafOrder]]:
    orders = steady_orders(items, len(items), step, workers)
    return [(item, order) for item, order in zip(items, orders, strict=True) if order is not None]


def _caption(label: str, loci: int, order: LeafOrder) -> str:
    count = f"{order.crossings} crossing{'s' * (order.crossings != 1)}" + f" in {loci} loci" * (loci > 1)
    return f"{label} ({count})" if loci else label
