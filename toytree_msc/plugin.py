"""Give toytree's ToyTree the method `draw_msc`.

Importing toytree takes seconds, and the command line and worker processes often do not need it. So this module never
imports it. If toytree is loaded already, the method is added at once; otherwise an import hook adds it later.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from toytree_msc.options.signatures import CHOSEN_BY_THE_FIGURE, READING_GROUPS, SINGLE_FIGURE_GROUPS, accepts
from toytree_msc.options.types import Canvas, GenesLike, ToyTree
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.results import Cartesian, Mark

if TYPE_CHECKING:
    from importlib.abc import Loader


@accepts(*READING_GROUPS, *SINGLE_FIGURE_GROUPS, default_to_none=CHOSEN_BY_THE_FIGURE)
def draw_msc(
    self: ToyTree, genes: GenesLike | None = None, *, order: LeafOrder | None = None, **options: Any
) -> tuple[Canvas, Cartesian, Mark]:
    """Draw gene trees inside this species tree, with the fewest crossings.

    Importing ``toytree_msc`` adds this method to ``ToyTree``. It makes an ``MSCTree`` and draws it in one call, and
    takes the keywords of both steps. The trees are not changed.

    Parameters
    ----------
    genes : GenesLike, optional
        The gene trees: one tree, a list of trees, a dict of trees by locus name, or a MultiTree.
        A tree is a ToyTree, a DendroPy or tskit tree, Newick text or a path. By default the
        species tree is drawn alone.
    order : LeafOrder, optional
        A result of ``MSCTree.order`` to draw, instead of looking for an order.
    **options

    Returns
    -------
    canvas : toyplot.Canvas
        The figure, which shows itself in a notebook and can be passed to ``toytree_msc.save``.
        It is None if you passed `axes`.
    axes : toyplot.coordinates.Cartesian
        The axes, on which toytree's annotations can be added. With panels, a list of them.
    mark : ToyTreeMark
        The species tree's mark; with panels, a tuple of them. In both cases ``mark.order`` is
        the ``LeafOrder`` of the whole figure.

    Raises
    ------
    MSCError
        If a tree cannot be read, a gene tree does not fit, or an option is wrong.

    Examples
    --------
    >>> import toytree
    >>> import toytree_msc
    >>> species = toytree.tree("((A:1,B:1):1,C:2);")
    >>> canvas, axes, mark = species.draw_msc("((A_1:1.5,B_1:1.5):1.5,C_1:3);")
    >>> mark.order.crossings
    0
    """
    from toytree_msc.tree import embed_and_draw

    return embed_and_draw(self, genes, order, options)


def install() -> None:
    """Add `draw_msc` to ToyTree: now if toytree is loaded, and otherwise as soon as it is."""
    if hasattr(sys.modules.get("toytree"), "ToyTree"):
        sys.modules["toytree"].ToyTree.draw_msc = draw_msc
    else:
        sys.meta_path.insert(0, _ToytreeImportHook())


class _ToytreeImportHook:
    """A finder for `sys.meta_path` that lets toytree be found as usual, and adds the method once it has loaded."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        """Return what the other finders find for toytree, with its loader extended. Leave other modules to them."""
        if name != "toytree":
            return None
        for finder in sys.meta_path:
            if isinstance(finder, _ToytreeImportHook):
                continue
            spec = finder.find_spec(name, path, target)
            if spec is not None:
                if spec.loader is not None:
                    _install_after_loading(spec.loader)
                return spec
        return None


def _install_after_loading(loader: Loader) -> None:
    """Change a loader so that it calls `install` after it has run toytree's code."""
    run_module = loader.exec_module

    def run_module_and_install(module: ModuleType) -> None:
        """Run a module as the loader would, and add the method if the module is toytree."""
        run_module(module)
        if module.__name__ == "toytree":
            install()

    loader.exec_module = run_module_and_install  # type: ignore[method-assign]
