"""Read a colour map, in any form that a caller may pass, as a list of evenly spaced colours: its stops."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import toyplot.color

from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import check_color
from toytree_msc.errors import MSCError, check_choice

_BUILT_IN = {
    "sizes": palettes.POPULATION_SIZES,
    "viridis": ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"),
}
"""The stops of the colour maps that we offer beside toyplot's."""

_CONTINUOUS_STOPS = 33
"""How many stops stand for a continuous colour map."""


def color_stops(option: str, colormap: Any) -> list[str]:
    """Return the stops of a colour map, or raise an error that names the option.

    `colormap` is a palette's name, a list of colours, a toyplot palette or map, or a function that gives a colour for
    each number from 0 to 1.
    """
    if isinstance(colormap, str):
        return _named_stops(option, colormap)
    if isinstance(colormap, toyplot.color.CategoricalMap):
        return [check_color(option, colormap.color(i)) for i in range(len(palettes.FILL_CATEGORIES))]
    if isinstance(colormap, toyplot.color.Map):
        low = 0 if colormap.domain.min is None else colormap.domain.min
        high = 1 if colormap.domain.max is None else colormap.domain.max
        return [check_color(option, color) for color in colormap.colors(np.linspace(low, high, _CONTINUOUS_STOPS))]
    if callable(colormap):
        return [check_color(option, colormap(share)) for share in np.linspace(0, 1, _CONTINUOUS_STOPS).tolist()]
    if isinstance(colormap, toyplot.color.Palette | Sequence | np.ndarray) and len(colormap):
        return [check_color(option, color) for color in colormap]
    raise MSCError(f"{option} takes a palette's name, a list of colours or a colour map, not {colormap!r}.")


def _named_stops(option: str, name: str) -> list[str]:
    """Return the stops of one of our colour maps, a ColorBrewer palette or a map of toyplot. "_r" reverses them."""
    forward_name = name.removesuffix("_r")
    brewer_names = toyplot.color.brewer.names()
    toyplot_factories = {}
    for factory in (toyplot.color.diverging, toyplot.color.linear):
        toyplot_factories.update(dict.fromkeys(factory.names(), factory))
    check_choice(option, forward_name, dict.fromkeys([*_BUILT_IN, *brewer_names, *toyplot_factories]))

    if forward_name in _BUILT_IN:
        stops = list(_BUILT_IN[forward_name])
    elif forward_name in brewer_names:
        stops = [check_color(option, color) for color in toyplot.color.brewer.palette(forward_name)]
        if toyplot.color.brewer.category(forward_name) == "sequential":
            stops.reverse()  # toyplot lists them from dark to light
    else:
        stops = color_stops(option, toyplot_factories[forward_name].map(forward_name, domain_min=0, domain_max=1))
    return stops[::-1] if name.endswith("_r") else stops
