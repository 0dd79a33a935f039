"""Draw gene trees inside a species tree, with the fewest crossings.

Importing this package adds the method ``draw_msc`` to toytree's ``ToyTree``. Beside that, ``MSCTree`` and ``read`` give
one species tree with its loci, ``Posterior`` gives all samples of a run, ``simulate`` makes loci, and ``save`` writes a
figure to a file.

Notes
-----
To read the source, start at ``tree.py``, which holds ``MSCTree``. The trees then pass through these packages in turn:
``io`` reads them, ``model`` places the loci in the species tree, ``order`` finds a left-to-right order, ``geometry``
gives coordinates, ``draw`` paints a canvas, and ``export`` writes it. ``options``, ``support`` and ``errors.py`` serve
them all. ``posterior.py`` and ``chain`` repeat the work for many samples, ``cli`` is the command line, ``plugin.py``
adds the method to ``ToyTree``, and ``results.py`` has the types of what a drawing returns.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from toytree_msc import plugin as _plugin
from toytree_msc.errors import MSCError, MSCWarning

if TYPE_CHECKING:
    from toytree_msc.export.save import save
    from toytree_msc.order.problem.leaf_order import LeafOrder
    from toytree_msc.order.strategies.registry import register_strategy, strategies
    from toytree_msc.posterior import Posterior
    from toytree_msc.simulation import simulate
    from toytree_msc.tree import MSCTree, read

__version__ = "0.1.0"
__all__ = [
    "LeafOrder",
    "MSCError",
    "MSCTree",
    "MSCWarning",
    "Posterior",
    "read",
    "register_strategy",
    "save",
    "simulate",
    "strategies",
]

_MODULE_OF_NAME = {
    "LeafOrder": "order.problem.leaf_order",
    "MSCTree": "tree",
    "Posterior": "posterior",
    "read": "tree",
    "register_strategy": "order.strategies.registry",
    "save": "export.save",
    "simulate": "simulation",
    "strategies": "order.strategies.registry",
}
"""The public names that are imported on first use, each with the module that defines it.

So `--help` and worker processes do not wait for libraries that they never call.
"""


def __getattr__(name: str) -> Any:
    """Import and return a public name. Python calls this for each name that the package does not have yet."""
    if name not in _MODULE_OF_NAME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(f"{__name__}.{_MODULE_OF_NAME[name]}")
    return getattr(module, name)


def __dir__() -> list[str]:
    """Return the public names, also those that are not imported yet, for `dir` and tab completion."""
    return [*__all__, "__version__"]


_plugin.install()
