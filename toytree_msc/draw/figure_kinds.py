"""The rules that choose among panels, a cloud and an overview, where the caller has not asked for `top=` or `focus=`.

Python and the command differ in their defaults. What `draw_msc` returns has the shape of the figure (one axes, or one
for each panel), so there the choice depends only on the number of loci, which a script can foresee. The command returns
nothing, and takes the figure that is best to read.
"""

from __future__ import annotations

from collections.abc import Mapping

from toytree_msc.draw.arguments import DrawArguments
from toytree_msc.draw.figure_defaults import choose_style
from toytree_msc.draw.panel_room import count_readable_panels
from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.lazy_loci import leaf_counts
from toytree_msc.options.drawing import MAX_PANELS, GeneOptions
from toytree_msc.order.problem.leaf_order import LeafOrder

MAX_CLOUD_SPECIES = 30
"""Above this many species the tubes of a cloud are too narrow to read, and the default is an overview."""


def is_overview(embedding: Embedding, arguments: DrawArguments, *, too_many_panels: bool) -> bool:
    """Return whether the figure is an overview: because one was asked for, or in place of a cloud of many species."""
    options = arguments.loci_options
    if options.overview:
        _check_overview(embedding, arguments)
        return True
    if options.overview is not None or options.cloud or not too_many_panels:
        return False
    if arguments.gene_line_options or "panels" in arguments.passed or embedding.events:
        return False
    is_order_of_species = isinstance(arguments.order, LeafOrder) and not arguments.order.genes
    if arguments.order is not None and not is_order_of_species:
        return False
    return embedding.species.ntips > MAX_CLOUD_SPECIES


def is_cloud(arguments: DrawArguments, *, too_many_panels: bool) -> bool:
    """Return whether the figure is a cloud: because one was asked for, or in place of too many panels."""
    if "style" in arguments.passed:
        may_be_tubes = arguments.passed["style"] == "tubes"
    else:  # Tubes have the orders of the rectangular style, so only a proportional order rules them out.
        may_be_tubes = arguments.from_order.get("style") != "proportional"

    if arguments.loci_options.cloud:
        if not may_be_tubes:
            raise MSCError(
                "A cloud is always drawn in tubes. Leave out style=, and any order that was made for the proportional "
                'style. To show population sizes, pass widths="size".'
            )
        return True
    order_is_for_overlay = not arguments.from_order.get("panels", True)
    if arguments.loci_options.cloud is not None or "panels" in arguments.passed or order_is_for_overlay:
        return False
    return may_be_tubes and too_many_panels


def command_chooses_panels(embedding: Embedding, arguments: DrawArguments) -> bool:
    """Return whether there are several loci, and no flag says which figure to make of them."""
    options = arguments.loci_options
    if options.cloud or options.overview or "panels" in arguments.passed:
        return False
    return len(embedding.loci) > 1


def most_panels_of_command(embedding: Embedding, arguments: DrawArguments) -> int:
    """Return how many panels the command draws at most: those that can be read, unless a flag rules out a cloud."""
    options = arguments.drawing_options
    needs_panels = (
        arguments.loci_options.cloud is not None
        or choose_style(options, arguments.passed.get("style")) != "tubes"
        or options.labels.leaf_labels not in (None, False)
        or options.page.columns is not None
    )
    if needs_panels:
        return MAX_PANELS
    return count_readable_panels(embedding.species.ntips, max(leaf_counts(embedding.loci)), options.page)


def may_merge_loci(embedding: Embedding, options: GeneOptions) -> bool:
    """Return whether one locus can stand for all of its topology: it has no times, and no option sets it apart."""
    if embedding.coalescences_are_dated:
        return False
    for value in (options.gene_colors, options.gene_widths, options.gene_dashes):
        if isinstance(value, list | tuple | Mapping):
            return False
        if isinstance(value, str) and value not in ("locus", "species") and value in embedding.gene_annotations:
            return False
    return True


def _check_overview(embedding: Embedding, arguments: DrawArguments) -> None:
    """Refuse `overview=True` together with what only a figure with gene lines can show."""
    if arguments.gene_line_options:
        names = ", ".join(f"{name}=" for name in arguments.gene_line_options)
        raise MSCError(f"An overview has no gene lines, which {names} would need. Leave out either that or overview=.")
    if embedding.events:
        raise MSCError("An overview cannot show gene flow. Leave out overview=, or pass gene_flow=False.")
