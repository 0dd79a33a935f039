"""The style and the panels that a figure has where the caller does not choose them."""

from __future__ import annotations

from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import MAX_OVERLAID_LOCI, MAX_PANELS, DrawingOptions


def choose_style(options: DrawingOptions, asked: Any, locus_count: int = 0, has_gene_flow: bool = False) -> Any:
    """Return the style that the user `asked` for, or the default if that is None.

    The default is tubes, whatever the trees are. But `spacing=` and `gap=0` belong to the styles of the paper, and so
    choose the rectangular one, unless the user also chose what the widths of tubes show.
    """
    if asked is not None:
        return asked
    if options.space.widths:
        return "tubes"
    if options.space.spacing is not None or options.space.gap == 0:
        return "rectangular"
    return "tubes"


def choose_panels(options: DrawingOptions, asked: Any, locus_count: int) -> bool:
    """Return whether each locus gets a panel of its own: what the user `asked` for, or the default if that is None.

    By default the loci get panels if they are too many to overlay, unless the figure goes
    on the user's own axes, which hold only one panel. More panels than a page can hold raise an MSCError.
    """
    by_default = locus_count > MAX_OVERLAID_LOCI and options.page.axes is None
    has_panels = by_default if asked is None else bool(asked)
    if has_panels and locus_count > MAX_PANELS:
        raise MSCError(
            f"{locus_count} loci are more than the {MAX_PANELS} panels that a page can hold. Choose some, as with "
            "loci=range(6). Or else make a book with a page per locus, by Posterior.book(). "
            "One sample can also be drawn as a cloud, in tubes."
        )
    return has_panels
