"""Make the pages of a book, or the frames of a viewer, from the samples of a posterior or the loci of one sample.

There are two steps. First all pages are ordered, which the workers can do in parallel. Then they are drawn in this
process, by one Figure, so that they share their scales and colours. A page's content is a FigureContent: its panels,
its order and its caption.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from toytree_msc.chain.steady import SteadyOrderer, steady_orders
from toytree_msc.chain.work_items import WorkItem
from toytree_msc.chain.workers import Workers
from toytree_msc.draw.content import FigureContent, panel_contents_of
from toytree_msc.draw.figure import Figure
from toytree_msc.draw.figure_defaults import choose_panels, choose_style
from toytree_msc.errors import MSCError, warn
from toytree_msc.export.fonts import Typeface
from toytree_msc.export.save import svg_text
from toytree_msc.export.viewer import Viewer, ViewerFrame, frames_viewer
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.grouping import apply_groups
from toytree_msc.options.drawing import DRAWING_GROUPS, DrawingOptions
from toytree_msc.options.group import options_by_name
from toytree_msc.options.ordering import SteadyOptions
from toytree_msc.options.reading import ModelOptions
from toytree_msc.options.signatures import MANY_SAMPLES_GROUPS
from toytree_msc.order.problem.leaf_order import LeafOrder, checked_solution
from toytree_msc.order.solve import OrderRequest
from toytree_msc.support.progress import progress_bar

_DEFAULT_VIEWER_TITLE = "Gene trees in a species tree"


class OrderedPages(NamedTuple):
    """The pages of a book or viewer, ordered and ready to be drawn, with the options for drawing them."""

    contents: list[FigureContent]
    drawing_options: DrawingOptions
    request: OrderRequest
    """The ordering options, from which the drawing takes its style and widths."""
    progress: bool | None
    """Whether to show a progress bar. None shows one after a second, if someone is watching."""


class PageOrderer:
    """Reads the options of a book or viewer, and orders its pages: one for each sample, or one for each locus."""

    def __init__(
        self, options: Mapping[str, Any], other_keywords: Sequence[str], model_options: ModelOptions, locus_count: int
    ) -> None:
        """Sort the user's `options` into their groups, and check them.

        `other_keywords` are those that the public method has taken out already. The error for a misspelt option lists
        them too.
        """
        self._model_options = model_options
        self._locus_count = locus_count
        self._workers, remaining = Workers.split(options)
        self._drawing_options, remaining = DrawingOptions.split(remaining)
        self._steady_options, remaining = SteadyOptions.split(remaining)
        self._asked_panels = remaining.get("panels")
        remaining["style"] = choose_style(self._drawing_options, remaining.get("style"))
        valid_keywords = [*other_keywords, *options_by_name((*MANY_SAMPLES_GROUPS, *DRAWING_GROUPS))]
        self._request = OrderRequest.from_keywords(remaining, valid_keywords)

    def order_samples(self, samples: Iterable[WorkItem]) -> OrderedPages:
        """Return a page for each sample that is not skipped. Its loci are panels, unless the user said otherwise."""
        wants_panels = self._asked_panels is None or self._asked_panels
        request = replace(self._request, panels=choose_panels(self._drawing_options, wants_panels, self._locus_count))
        contents = []
        items = [sample._replace(clade_options=self._drawing_options.clades) for sample in samples]
        for item, order in self._order_items(items, request):
            # The workers send back only the order, by names. So the sample is embedded again here, to be drawn.
            embedding = item.embed(self._model_options)
            problem = request.build_problem(embedding)
            solution = checked_solution(embedding, problem, order.species, order.genes)
            panels = panel_contents_of(embedding, problem, solution.arrangement)
            contents.append(FigureContent(panels, order, _caption(item.label, len(embedding.loci), order)))
        return self._ready_to_draw(contents, request)

    def order_loci(self, embedding: Embedding, sample_label: str) -> OrderedPages:
        """Return a page for each locus of one sample, each ordered for its own fewest crossings.

        `sample_label`, such as "state 1000", follows the locus's name in the captions. It may be empty.
        """
        if not embedding.loci:
            raise MSCError('per="locus" needs gene trees. Pass some, or use per="sample".')
        embedding, notes = apply_groups(embedding, self._drawing_options.clades)
        for note in notes:
            warn(note)
        embedding = embedding.with_loci(range(len(embedding.loci)))  # Each locus is placed only once.
        items = []
        for number, locus in enumerate(embedding.loci):
            # The notes are about the whole sample, so they are not repeated for each locus.
            items.append(WorkItem(locus.name, replace(_with_one_locus(embedding, number), notes=())))
        number_of_locus = {locus.name: number for number, locus in enumerate(embedding.loci)}
        # Each page is drawn as one panel of the whole sample, in which its locus has its own number.
        whole_problem = replace(self._request, panels=True).build_problem(embedding)
        contents = []
        for item, order in self._order_items(items, self._request):
            number = number_of_locus[item.label]
            problem = replace(whole_problem, panels=(whole_problem.panels[number],))
            leaves = [(number, leaf_name) for _, leaf_name in order.genes]
            solution = checked_solution(embedding, problem, order.species, leaves)
            panels = panel_contents_of(embedding, problem, solution.arrangement)
            label = f"{item.label}, {sample_label}" if sample_label else item.label
            contents.append(FigureContent(panels, order, _caption(label, locus_count=1, order=order)))
        return self._ready_to_draw(contents, self._request)

    def _order_items(self, items: Sequence[WorkItem], request: OrderRequest) -> list[tuple[WorkItem, LeafOrder]]:
        """Order the items so that the species move little, and return those that are not skipped with their orders."""
        orderer = SteadyOrderer(self._model_options, request, self._steady_options.steadiness)
        orders = steady_orders(items, len(items), orderer, self._workers)
        return [(item, order) for item, order in zip(items, orders, strict=True) if order is not None]

    def _ready_to_draw(self, contents: list[FigureContent], request: OrderRequest) -> OrderedPages:
        """Return the ordered pages with the options for drawing them."""
        return OrderedPages(
            contents=contents,
            drawing_options=self._drawing_options,
            request=request,
            progress=self._workers.progress,
        )


def draw_pages(pages: OrderedPages) -> Iterator[Any]:
    """Draw the pages on common scales, and yield their toyplot canvases one at a time."""
    if pages.drawing_options.page.axes is not None:
        raise MSCError("Books and viewers make their own canvases. Leave out axes=.")
    figure = Figure(pages.contents, pages.drawing_options, pages.request)
    with progress_bar(len(pages.contents), "Drawing", pages.progress, unit=" pages") as bar:
        for number in range(len(pages.contents)):
            yield figure.draw(number).canvas
            bar.update()


def make_viewer(pages: OrderedPages, note: str) -> Viewer:
    """Return a viewer with a frame for each page, which also shows the `note`.

    Each panel is drawn as a figure of its own, so that the viewer can show one locus or all.
    """
    single_panels = [FigureContent([panel]) for content in pages.contents for panel in content.panels]
    typeface = Typeface(None)  # the default font
    canvases = draw_pages(pages._replace(contents=single_panels))
    frames = []
    canvas_height = 0.0
    for content in pages.contents:
        drawings = []
        for place, canvas in enumerate(islice(canvases, len(content.panels))):
            id_prefix = f"panel{place}-"  # the panels of a frame stand in one document, where ids must differ
            drawings.append(svg_text(canvas, typeface, id_prefix))
            canvas_height = canvas.height
        frames.append(ViewerFrame(content.caption, drawings))
    next(canvases, None)  # runs the generator to its end, which closes the progress bar
    locus_names = [panel.title for panel in pages.contents[0].panels]
    title = pages.drawing_options.page.label or _DEFAULT_VIEWER_TITLE
    return frames_viewer(frames, locus_names, title, note, canvas_height)


def _with_one_locus(embedding: Embedding, number: int) -> Embedding:
    """Return the embedding with one locus, to be sent to a worker. If clades are collapsed, the whole tree has none."""
    single = embedding.with_loci([number])
    if embedding.collapse is None:
        return single
    return replace(single, collapse=replace(embedding.collapse, whole=embedding.collapse.whole.with_loci([])))


def _caption(label: str, locus_count: int, order: LeafOrder) -> str:
    """Return a page's caption, such as "State 1000 (3 crossings in 2 loci)". Without loci it is the label alone."""
    if locus_count == 0:
        return label
    crossings = "1 crossing" if order.crossings == 1 else f"{order.crossings} crossings"
    if locus_count == 1:
        return f"{label} ({crossings})"
    return f"{label} ({crossings} in {locus_count} loci)"
