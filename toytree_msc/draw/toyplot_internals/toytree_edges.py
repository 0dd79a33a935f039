"""Make toytree's annotations of edges follow our branches.

toytree works out the course of an edge from its two nodes, which misses a branch that slants or bends. So the table of
edges that our mark gives it also knows the true courses, and the functions of toytree that work them out are wrapped to
use those. For any other tree the wrapped functions do what they always do.
"""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from toytree_msc.draw.page.coordinates import PanelDomain
from toytree_msc.geometry.panel_geometry import PanelGeometry

_MODULES_TO_PATCH = ("add_edge_markers", "add_pie_markers", "add_edges")
"""The modules of `toytree.annotate.src` that use the wrapped functions, in the versions that have them."""


class SpeciesEdgeTable(np.ndarray):
    """toytree's table of edges, with a row (node, parent) for each, which also knows where our branches run."""

    middles: Any
    """The point halfway up each branch, in data coordinates."""
    courses: Callable[[], list[Any]]
    """Returns the points of each branch's centre line, from its parent down, in data coordinates."""


def make_edge_table(domain: PanelDomain, geometry: PanelGeometry, parents: Sequence[int]) -> SpeciesEdgeTable:
    """Return the table of a species tree's edges. `parents` has the parent of each node, with the root last."""
    edges = list(enumerate(parents[:-1]))

    def courses() -> list[Any]:
        """Return the centre line of each edge's branch. Few figures need them, so they are made on request."""
        return [np.array(domain.to_data(geometry.branch_path(node, parent))) for node, parent in edges]

    table = np.array(edges, dtype=int).reshape(-1, 2).view(SpeciesEdgeTable)
    table.middles = np.array(domain.to_data(geometry.middles))
    table.courses = courses
    return table


def patch_toytree_edge_functions() -> None:
    """Replace toytree's functions for the midpoints and courses of edges, in each module that uses them."""
    wrappers = {"get_edge_midpoints": _with_our_midpoints, "get_tree_edge_polylines": _with_our_courses}
    for module_name in _MODULES_TO_PATCH:
        full_name = f"toytree.annotate.src.{module_name}"
        if importlib.util.find_spec(full_name) is None:
            continue
        namespace = vars(importlib.import_module(full_name))
        for function_name, wrap in wrappers.items():
            if function_name in namespace:
                namespace[function_name] = wrap(namespace[function_name])


def _with_our_midpoints(original: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap `get_edge_midpoints`, which puts an annotation straight above a node and so misses a branch that slants."""

    def get_edge_midpoints(etable: Any, *arguments: Any, **keywords: Any) -> Any:
        """Return the middles of our branches for our table of edges, and toytree's own answer for any other."""
        if hasattr(etable, "middles"):
            return etable.middles.copy()
        return original(etable, *arguments, **keywords)

    return get_edge_midpoints


def _with_our_courses(original: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap toytree 3.1's `get_tree_edge_polylines`, whose lines for `add_edges` would leave a branch that bends."""

    def get_tree_edge_polylines(axes: Any, mark: Any, **keywords: Any) -> Any:
        """Return toytree's (xs, ys, keys) of the edges, with our courses if the mark is ours and data are asked for."""
        xs, ys, keys = original(axes, mark, **keywords)
        if isinstance(getattr(mark, "etable", None), SpeciesEdgeTable) and keywords.get("space") == "data":
            courses = mark.etable.courses()
            xs = [course[:, 0] for course in courses]
            ys = [course[:, 1] for course in courses]
        return xs, ys, keys

    return get_tree_edge_polylines
