"""Draw gene trees inside a species tree. Importing this adds `ToyTree.draw_msc`."""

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
    "strategies",
]

# Loaded on first use, so that `--help` and worker processes do not wait for libraries they never call.
_HOMES = {
    "LeafOrder": "order.problem.leaf_order",
    "MSCTree": "tree",
    "Posterior": "posterior",
    "read": "tree",
    "register_strategy": "order.strategies.registry",
    "save": "export.save",
    "strategies": "order.strategies.registry",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_plugin.install()
