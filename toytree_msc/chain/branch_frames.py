"""Make the viewer of `per="branch"` from its pages, and from how each locus resolves each branch."""

from __future__ import annotations

from toytree_msc.chain.branch_pages import BranchPages
from toytree_msc.chain.branch_texts import branch_title, whereabouts
from toytree_msc.chain.contested_branches import AT_POLYTOMY, WITHOUT_DECISIVE_LOCI
from toytree_msc.draw.primitives.markup import plain_text
from toytree_msc.draw.trees.concordance_shares import concordance_shares
from toytree_msc.export.branch_viewer import BranchFrame, LocusList, branch_viewer
from toytree_msc.export.fonts import Typeface
from toytree_msc.export.save import svg_text
from toytree_msc.export.viewer import Viewer
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.concordance import RESOLUTIONS, concordance_of
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.model.many_loci.selections import RESOLUTION_NAMES

_DEFAULT_TITLE = "The branches of a species tree"
_HEADINGS = (*RESOLUTION_NAMES, "None of the three", "Not decisive")
"""The heading of the list of the loci with each of the RESOLUTIONS."""
_UNDECIDED_COLOR = "#eeeeee"
_REASONS = {
    AT_POLYTOMY: "It ends in a polytomy, so it has more than three resolutions, and they are not drawn.",
    WITHOUT_DECISIVE_LOCI: "No locus has a species of each group around it, so there are no resolutions to compare.",
}
"""What the viewer says in place of the drawing of a branch that has an obstacle."""


def make_branch_viewer(pages: BranchPages) -> Viewer:
    """Return a viewer in which every inner branch opens, also one that has no page in a book."""
    typeface = Typeface(None)  # the default font
    overview = pages.draw_overview()
    drawings = [svg_text(canvas, typeface, "branch-") for canvas in pages.draw_branches()]
    concordance = concordance_of(pages.embedding)
    tip_of_name = {name: tip for tip, name in enumerate(concordance.species.tip_names)}
    code_of_resolution = {resolution: str(code) for code, resolution in enumerate(RESOLUTIONS)}

    frames = []
    for position, branch in enumerate(pages.branches):
        if branch.obstacle:
            caption = f"A branch {branch.obstacle}"
            drawing = ""
            reason = f"This branch leads to {whereabouts(concordance, branch)}. {_REASONS[branch.obstacle]}"
        else:
            caption = branch_title(concordance, branch, number=position + 1, total=len(drawings))
            drawing = drawings[position]
            reason = ""
        groups = concordance.groups[branch.idx].species_names(concordance.species)
        frame = BranchFrame(
            caption=caption,
            indices=tuple(pages.overview_branch[idx] for idx in branch.indices),
            drawing=drawing,
            reason=plain_text(reason),
            groups=[[tip_of_name[name] for name in group] for group in groups],
            codes="".join(code_of_resolution[word] for word in concordance.resolutions(branch.idx, "per")),
        )
        frames.append(frame)

    return branch_viewer(
        svg_text(overview, typeface),
        frames,
        species=[plain_text(name) for name in concordance.species.tip_names],
        loci=locus_names(pages.embedding.loci),
        lists=_locus_lists(pages.embedding),
        title=pages.options.page.label or _DEFAULT_TITLE,
        height=overview.height,
    )


def _locus_lists(embedding: Embedding) -> list[LocusList]:
    """Return a list for each of the RESOLUTIONS, in the colour that it has in the overview's bars."""
    _heading, *entries = concordance_shares(embedding, "loci").legend.entries
    colors = [entry.color for entry in entries[: RESOLUTIONS.index("undecided")]] + [_UNDECIDED_COLOR]
    return [
        LocusList(resolution=resolution, heading=heading, color=color)
        for resolution, heading, color in zip(RESOLUTIONS, _HEADINGS, colors, strict=True)
    ]
