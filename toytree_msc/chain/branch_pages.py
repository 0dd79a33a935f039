"""Draw the pages of `per="branch"`: the overview, and then each branch's three resolutions, the most contested first.

The branches are numbered in that order, as #1, #2 and so on. A branch has its number both on the overview and in the
title of its page, so that a reader can go from either to the other.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from toytree_msc.chain.branch_page_options import overview_keywords, resolution_keywords
from toytree_msc.chain.branch_texts import branch_title, numbers_of_branch, overview_remark
from toytree_msc.chain.contested_branches import InnerBranch, most_contested_first
from toytree_msc.chain.page_notes import FigureWithNotes
from toytree_msc.chain.workers import Workers
from toytree_msc.draw.choosing_content import FigurePlan, plan_figure
from toytree_msc.draw.overview.figure import OverviewFigure
from toytree_msc.draw.overview.parts import OverviewParts
from toytree_msc.draw.root_remarks import species_root_remark
from toytree_msc.errors import MSCError, warn
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.grouping import apply_groups
from toytree_msc.model.groups.whole_tree import whole_branches, whole_embedding
from toytree_msc.model.many_loci.concordance import concordance_of
from toytree_msc.options.drawing import DRAWING_GROUPS, DrawingOptions
from toytree_msc.options.group import options_by_name
from toytree_msc.options.ordering import SteadyOptions
from toytree_msc.options.signatures import MANY_SAMPLES_GROUPS
from toytree_msc.order.solve import OrderRequest
from toytree_msc.support.progress import progress_bar


class BranchPages:
    """The overview of one sample and the pages of its branches, ready to be drawn."""

    embedding: Embedding
    """The whole sample, in which the species have the names that the overview shows."""
    overview_branch: dict[int, int]
    """The number on the overview of each branch that it has. Where clades are collapsed, that is not its idx."""
    branches: list[InnerBranch]
    """The inner branches on the overview, the most contested first. Those that have no page come last."""
    options: DrawingOptions

    def __init__(
        self, embedding: Embedding, sample_label: str, keywords: Mapping[str, Any], other_keywords: Sequence[str]
    ) -> None:
        """Check the user's `keywords`, rank the branches and lay out the overview.

        `sample_label`, such as "State 1000", is the overview's caption, and may be empty. `other_keywords` are those
        that the public method has taken out already. The error for a misspelt option lists them too.
        """
        if not embedding.loci:
            raise MSCError('per="branch" needs gene trees. Pass some, or use per="sample".')
        workers, remaining = Workers.split(keywords)
        _, remaining = SteadyOptions.split(remaining)
        self._progress = workers.progress
        self._keywords = remaining
        self._other_keywords = [*other_keywords, *options_by_name(MANY_SAMPLES_GROUPS)]
        self.options, ordering_keywords = DrawingOptions.split(overview_keywords(remaining))
        request = OrderRequest.from_keywords(
            ordering_keywords, [*self._other_keywords, *options_by_name(DRAWING_GROUPS)]
        )
        if self.options.page.axes is not None:
            raise MSCError("Books and viewers make their own canvases. Leave out axes=.")

        drawn, notes = apply_groups(embedding, self.options.clades)
        for note in notes:
            warn(note)
        whole = whole_embedding(drawn)
        self.overview_branch = {idx: branch for branch, idx in enumerate(whole_branches(drawn))}
        self.branches = most_contested_first(concordance_of(whole), among=self.overview_branch)
        if not self.branches:
            raise MSCError(
                'per="branch" needs an inner branch, with two or more species on either side, and this species tree '
                'has none. Use per="locus".'
            )
        remarks = [overview_remark(self.branches), species_root_remark(embedding)]
        self._overview = OverviewFigure(
            drawn,
            _with_branch_numbers(self.options, self.branches),
            request,
            remark="\n".join(remark for remark in remarks if remark),
            caption=sample_label,
        )
        (tip_texts,) = OverviewParts(drawn, self.options, request, order=None, remark="").label_style.texts
        self._renamed = _with_species_renamed(drawn, tip_texts.species)
        self.embedding = whole_embedding(self._renamed)

    def draw_overview(self) -> Any:
        """Return the overview's toyplot canvas."""
        return self._overview.draw().canvas

    def draw_branches(self) -> Iterator[Any]:
        """Yield the toyplot canvas of each branch that has a page. All have the same size and layout."""
        drawn = [branch for branch in self.branches if not branch.obstacle]
        if not drawn:
            return
        concordance = concordance_of(self.embedding)
        plans = [self._plan_resolutions(branch) for branch in drawn]
        contents = []
        notes = []
        for number, (branch, plan) in enumerate(zip(drawn, plans, strict=True), start=1):
            title = branch_title(concordance, branch, number, len(drawn))
            # A Figure would put the remarks of all its pages on each. So they go among each page's own notes.
            contents.append(replace(plan.content, caption=title, remark=""))
            notes.append([plan.content.remark, *numbers_of_branch(concordance, branch)])

        figure = FigureWithNotes(contents, notes, plans[0].options, plans[0].request)
        with progress_bar(len(contents), "Drawing", self._progress, unit=" pages") as bar:
            for page_index in range(len(contents)):
                yield figure.draw(page_index)
                bar.update()

    def _plan_resolutions(self, branch: InnerBranch) -> FigurePlan:
        """Return the figure that `focus=` makes of a branch."""
        keywords = resolution_keywords(self._keywords) | {"focus": branch.idx}
        plan = plan_figure(self._renamed, None, keywords, self._other_keywords)
        assert isinstance(plan, FigurePlan)
        return plan


def _with_branch_numbers(options: DrawingOptions, branches: Sequence[InnerBranch]) -> DrawingOptions:
    """Return the overview's options with the number of each branch that has a page as its label.

    The user's own labels stay: if those are on the branches, the numbers go to the nodes.
    """
    numbers = {branch.idx: f"#{number}" for number, branch in enumerate(branches, start=1) if not branch.obstacle}
    nodes = options.nodes
    if nodes.edge_labels is None:
        return options._replace(nodes=replace(nodes, edge_labels=numbers))
    if nodes.node_labels is None:
        return options._replace(nodes=replace(nodes, node_labels=numbers))
    return options


def _with_species_renamed(drawn: Embedding, labels: Sequence[str]) -> Embedding:
    """Return the embedding with these labels of its tips as the names of the species in its whole tree.

    Where species share a label, their names follow it. The species of a collapsed clade keep their names.
    """
    whole = whole_embedding(drawn)
    label_counts = Counter(labels)
    names = list(whole.species.names)
    for tip, label in enumerate(labels):
        if label and tip not in drawn.collapsed_clades:
            idx = whole_branches(drawn)[tip]
            names[idx] = f"{label} ({names[idx]})" if label_counts[label] > 1 else label
    if tuple(names) == whole.species.names:
        return drawn
    renamed = replace(whole, species=replace(whole.species, names=tuple(names)))
    if drawn.collapse is None:
        return renamed
    return replace(drawn, collapse=replace(drawn.collapse, whole=renamed))
