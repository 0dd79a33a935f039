"""Decide from the keywords of `draw_msc` what the figure of one sample shows, and put its trees in order.

There are these kinds of figure, among which `figure_kinds` has the rules to choose:

- All loci, either overlaid in one panel or with a panel each. This is the usual one.
- An *overview*: the species tree in thin lines, without gene lines. `overview=True` asks for it, and it is the default
  in place of a cloud of many species.
- A *cloud*: many loci, translucent, on top of each other in one set of tubes. `cloud=True` asks for it, and it is the
  default where there are more loci than a page has room for panels.
- The commonest topologies, with a panel each. `top=` asks for it. The command draws all topologies of undated loci so.
- The three resolutions of one branch, with a panel each. `focus=` asks for it.

The last three draw a *selection*: an embedding (a species tree with loci placed in it) that holds only some of the
loci, or trees that are made up for the figure.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.draw.arguments import DrawArguments, sort_arguments
from toytree_msc.draw.content import FigureContent, PanelContent, panel_contents_of
from toytree_msc.draw.figure import DrawnPage, Figure
from toytree_msc.draw.figure_defaults import choose_panels, choose_style
from toytree_msc.draw.figure_kinds import (
    command_chooses_panels,
    is_cloud,
    is_overview,
    may_merge_loci,
    most_panels_of_command,
)
from toytree_msc.draw.overview.figure import OverviewFigure
from toytree_msc.draw.root_remarks import species_root_remark
from toytree_msc.errors import MSCError, warn
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.grouping import apply_groups
from toytree_msc.model.many_loci import selections
from toytree_msc.model.many_loci.distinct_topologies import select_distinct_topologies
from toytree_msc.model.many_loci.selections import LocusSelection
from toytree_msc.options.drawing import MAX_PANELS, DrawingOptions
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest, recount_order, solve

RESOLUTION_COUNT = 3
"""The number of ways to pair the four groups around a branch, and so of the panels that `focus=` draws."""


class FigurePlan(NamedTuple):
    """All that is needed to draw a figure."""

    content: FigureContent
    options: DrawingOptions
    request: OrderRequest
    """The options for ordering, in which `style` and `panels` are those that the figure has."""

    def draw(self) -> DrawnPage:
        """Draw the figure, on a new canvas or on the caller's axes."""
        return Figure([self.content], self.options, self.request).draw()


class OverviewPlan(NamedTuple):
    """All that is needed to draw an overview."""

    embedding: Embedding
    options: DrawingOptions
    request: OrderRequest
    """The options for ordering, of which only those about the order of the species count."""
    order: LeafOrder | None
    """The caller's order, if there is one."""

    def draw(self) -> DrawnPage:
        """Draw the overview, on a new canvas or on the caller's axes."""
        remark = species_root_remark(self.embedding)  # it shows nothing that depends on the gene trees' roots
        return OverviewFigure(self.embedding, self.options, self.request, order=self.order, remark=remark).draw()


def plan_figure(
    embedding: Embedding,
    order: LeafOrder | None,
    keywords: Mapping[str, Any],
    other_keywords: Sequence[str],
    *,
    for_command: bool = False,
) -> FigurePlan | OverviewPlan:
    """Return the figure that `keywords` ask for, ready to be drawn.

    `order` is drawn if it is given, and otherwise an order is searched for. `other_keywords` are the names that the
    calling function accepts besides, which the message about an unknown keyword lists too. `for_command` takes the
    defaults of `toytree-msc draw`, which has panels from two loci on, as far as they can be read.
    """
    arguments = sort_arguments(order, keywords, other_keywords)
    embedding, notes = apply_groups(embedding, arguments.drawing_options.clades)
    for note in notes:
        warn(note)
    if arguments.loci_options.top is not None:
        return _plan_commonest_topologies(embedding, arguments, arguments.loci_options.top)
    if arguments.loci_options.focus is not None:
        return _plan_resolutions(embedding, arguments)

    too_many_panels = len(embedding.loci) > MAX_PANELS
    if arguments.drawing_options.nodes.expected:  # It is about all loci together.
        too_many_panels = True
    elif for_command and command_chooses_panels(embedding, arguments):
        plan = _plan_readable_panels(embedding, arguments)
        if plan is not None:
            return plan
        too_many_panels = True
    if is_overview(embedding, arguments, too_many_panels=too_many_panels):
        return OverviewPlan(embedding, arguments.drawing_options, arguments.request, arguments.order)
    if is_cloud(arguments, too_many_panels=too_many_panels):
        return _plan_cloud(embedding, arguments)
    return _plan_all_loci(embedding, arguments)


def _plan_readable_panels(embedding: Embedding, arguments: DrawArguments) -> FigurePlan | None:
    """Plan a panel for each locus, or for each topology of undated loci. Return None if those would be too many."""
    options = arguments.drawing_options
    most_panels = most_panels_of_command(embedding, arguments)
    request = arguments.request_for(style=choose_style(options, arguments.passed.get("style")), panels=True)
    if may_merge_loci(embedding, options.genes):
        selection = select_distinct_topologies(embedding, most_panels)
        if selection is not None:
            content = _order_selection(embedding, selection, request, arguments.order)
            return FigurePlan(_with_titles(content, selection.titles), options, request)
    if len(embedding.loci) > most_panels:
        return None
    return FigurePlan(_order_panels(embedding, request, arguments.order), options, request)


def _plan_all_loci(embedding: Embedding, arguments: DrawArguments) -> FigurePlan:
    """Plan the figure that shows every locus, overlaid or with a panel each."""
    options = arguments.drawing_options
    decided = arguments.passed_or_from_order
    locus_count = len(embedding.loci)
    request = arguments.request_for(
        style=choose_style(options, decided.get("style")),
        panels=choose_panels(options, decided.get("panels"), locus_count),
    )
    return FigurePlan(_order_panels(embedding, request, arguments.order), options, request)


def _plan_cloud(embedding: Embedding, arguments: DrawArguments) -> FigurePlan:
    """Plan a cloud. Its loci are ordered as if each had a panel, and then become the layers of a single one."""
    options = arguments.drawing_options
    _check_panels_option(arguments, figure_has_panels=False)
    if not embedding.loci:
        raise MSCError("A cloud is made of gene trees. Pass some, or leave out cloud=.")
    if options.labels.leaf_labels not in (None, False):
        raise MSCError("In a cloud each locus has its own order of leaves. Leave out leaf_labels=, or choose loci=.")

    selection = selections.select_cloud(embedding)
    request = replace(_request_for_selection(arguments), for_cloud=True)
    if not arguments.progress_was_passed:
        request = replace(request, progress_when_slow=True)
    content = _order_selection(embedding, selection, request, arguments.order)
    cloud = _stack_as_cloud(content.panels, request)
    return FigurePlan(replace(content, panels=[cloud]), options, replace(request, panels=False))


def _plan_commonest_topologies(embedding: Embedding, arguments: DrawArguments, count: int) -> FigurePlan:
    """Plan a panel for each of the `count` commonest topologies, which shows the first locus that has it."""
    _check_panels_option(arguments, figure_has_panels=True)
    selection = selections.select_commonest(embedding, count)
    request = _request_for_selection(arguments)
    content = _order_selection(embedding, selection, request, arguments.order)
    return FigurePlan(_with_titles(content, selection.titles), arguments.drawing_options, request)


def _plan_resolutions(embedding: Embedding, arguments: DrawArguments) -> FigurePlan:
    """Plan a panel for each resolution of the branch that `focus=` names, with the groups around it as tips."""
    _check_panels_option(arguments, figure_has_panels=True)
    if arguments.order is not None or arguments.request.fixed_order is not None:
        raise MSCError("focus= draws groups, and not species. Leave out order= and fixed_order=.")

    selection = selections.select_resolutions(embedding, arguments.loci_options.focus)
    # The notes say whether the root is arbitrary, which then goes for the root of the four groups too.
    selection = selection._replace(embedding=replace(selection.embedding, notes=embedding.notes))
    request = _request_for_selection(arguments)
    content = _order_selection(embedding, selection, request, order=None)

    options = arguments.drawing_options
    # In a given layout, upright panels stand in a row and sideways ones in a column.
    if options.page.columns is None and options.page.layout != "auto":
        columns = RESOLUTION_COUNT if options.page.upright else 1
        options = options._replace(page=replace(options.page, columns=columns))
    return FigurePlan(_with_titles(content, selection.titles), options, request)


def _check_panels_option(arguments: DrawArguments, *, figure_has_panels: bool) -> None:
    """Refuse a `panels=` that contradicts the kind of figure."""
    panels = arguments.passed.get("panels")
    if panels is not None and bool(panels) != figure_has_panels:
        raise MSCError("A cloud is one panel, and focus= and top= make their own. Leave out panels=.")


def _request_for_selection(arguments: DrawArguments) -> OrderRequest:
    """Return the options for ordering a selection: a panel for each locus, and tubes unless a style was passed."""
    return arguments.request_for(style=arguments.passed.get("style", "tubes"), panels=True)


def _order_panels(embedding: Embedding, request: OrderRequest, order: LeafOrder | None) -> FigureContent:
    """Return the panels of an embedding in the caller's order, which is checked, or else in the best order found."""
    problem = request.build_problem(embedding)
    if order is None:
        solution = solve(embedding, problem, request)
        drawn_order = request.leaf_order(embedding, problem, solution)
    else:
        _check_order_is_collapsed(embedding, order)
        solution, drawn_order = recount_order(embedding, problem, request, order)
    return FigureContent(panel_contents_of(embedding, problem, solution.arrangement), drawn_order)


def _check_order_is_collapsed(embedding: Embedding, order: LeafOrder) -> None:
    """Refuse the caller's order if it was made for the whole tree, whose leaves are not the lines that are drawn."""
    if isinstance(order, LeafOrder) and any(
        clade.name not in order.species for clade in embedding.collapsed_clades.values()
    ):
        raise MSCError(
            "This order was made without these clades collapsed. Pass the `mark.order` of a figure with the same "
            "collapse=, or keep the order of the species alone with fixed_order=order.species."
        )


def _order_selection(
    embedding: Embedding, selection: LocusSelection, request: OrderRequest, order: LeafOrder | None
) -> FigureContent:
    """Return the ordered panels of a selection from `embedding`, with the selection's remark for the legend.

    The caller's order, and the one that is returned, number the loci as `embedding` does. The selection numbers its own
    from 0, so orders are renumbered on the way in and on the way out.
    """
    locus_indices = selection.numbers
    index_in_selection = {full_index: index for index, full_index in enumerate(locus_indices)}
    content = _order_panels(selection.embedding, request, _renumber_loci(order, index_in_selection))
    if not locus_indices:  # The trees are made up, and are none of the loci.
        return replace(content, remark=selection.remark)
    panels = [replace(panel, selected_from=embedding, locus_indices=locus_indices) for panel in content.panels]
    drawn_order = _renumber_loci(content.order, dict(enumerate(locus_indices)))
    return FigureContent(panels, drawn_order, remark=selection.remark)


def _renumber_loci(order: LeafOrder | None, new_index: Mapping[int, int]) -> LeafOrder | None:
    """Return an order with only the loci that are keys of `new_index`, under their new indices.

    What is not a LeafOrder is returned as it is.
    """
    if not isinstance(order, LeafOrder):
        return order
    genes = tuple((new_index[locus], leaf) for locus, leaf in order.genes if locus in new_index)
    return replace(order, genes=genes)


def _with_titles(content: FigureContent, titles: Sequence[str]) -> FigureContent:
    """Return the content with a new title for each of its panels."""
    panels = [replace(panel, title=title) for panel, title in zip(content.panels, titles, strict=True)]
    return replace(content, panels=panels)


def _stack_as_cloud(layers: Sequence[PanelContent], request: OrderRequest) -> PanelContent:
    """Return one panel that has the species tree alone, and carries the panels of the loci as its layers."""
    first_layer = layers[0]
    without_loci = first_layer.embedding.with_loci([])
    (species_tree_problem,) = request.build_problem(without_loci).panels
    return replace(first_layer, problem=species_tree_problem, leaves=(), title="", layers=tuple(layers))
