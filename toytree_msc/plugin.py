"""Give ToyTree its `draw_msc` method, now or whenever toytree is imported, which takes seconds."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from toytree_msc.options.signatures import LEFT_TO_THE_FIGURE, ONE_FIGURE, READING, accepts
from toytree_msc.options.types import Canvas, Cartesian, GenesLike, Mark, ToyTree
from toytree_msc.order.problem.leaf_order import LeafOrder


@accepts(*READING, *ONE_FIGURE, unset=LEFT_TO_THE_FIGURE)
def draw_msc(
    self: ToyTree, genes: GenesLike | None = None, *, order: LeafOrder | None = None, **options: Any
) -> tuple[Canvas, Cartesian, Mark]:
    """Draw gene trees inside this species tree, with the fewest crossings.

    Parameters
    ----------
    genes : GenesLike, optional
        A tree (ToyTree, DendroPy, tskit, Newick text or a path), a list of them, a dict of them by
        locus name, a MultiTree, or None for the species tree alone.
    order : LeafOrder, optional
        A result of `MSCTree.order()` to draw, instead of looking for one.
    **options

    Returns
    -------
    canvas, axes, mark
        As from `draw`. `mark.order` is the LeafOrder that was drawn.

    Examples
    --------
    >>> species = toytree.tree("((A:1,B:1):1,C:2);")
    >>> canvas, axes, mark = species.draw_msc("((A_1:1.5,B_1:1.5):1.5,C_1:3);")
    """
    from toytree_msc.tree import draw_in

    return draw_in(self, genes, {**options, "order": order})


def install() -> None:
    if hasattr(sys.modules.get("toytree"), "ToyTree"):
        sys.modules["toytree"].ToyTree.draw_msc = draw_msc
    else:
        sys.meta_path.insert(0, _AfterToytree())


class _AfterToytree:
    """An import hook that finds toytree as usual and adds the method once it has loaded."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "toytree":
            return None
        others = (finder for finder in sys.meta_path if not isinstance(finder, _AfterToytree))
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_and_add(module: ModuleType) -> None:
                load(module)
                if module.__name__ == "toytree":
                    install()

            spec.loader.exec_module = load_and_add  # type: ignore[method-assign]
        return spec
