"""Colours as "#rrggbb" or "#rrggbbaa", and colour maps as lists of them."""

from __future__ import annotations

import colorsys
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import toyplot.color

from toytree_msc.errors import MSCError, check_choice

SIZES = ("#fdf6d3", "#dcefc4", "#aadfc8", "#7fc8dc", "#6fa3e6")
"""Yellow to blue with falling lightness, which all kinds of colour blindness keep, and light throughout."""
LINES = ("#1d1d2b", "#b8420a", "#1a56b8", "#00704f", "#8a2f9e", "#8a6a00", "#0a7f96", "#9c1f45", "#5c5c5c")
"""Dark, to stand out on the branches."""
LINE_RAMP = ("#14144b", "#6a2c91", "#c23b4a", "#d97b00")
FILLS = ("#f6d9a0", "#b5dbf2", "#a9dfc9", "#f3c4b0", "#e3c6e0", "#f5f0ae", "#c5cbee", "#d7d7c3")
HIGHLIGHTS = ("#e0115f", "#f08a00", "#7a3cf0", "#00957a")
CONCORDANT, DISCORDANT = "#1f3566", "#e0490f"
FLOW, FLOW_EDGE, BAND_OPACITY, TRANSFER = "#f7b6d2", "#dd6b9e", 0.3, "#b3125f"
"""Pink, which neither the sizes' colours nor the first loci have."""
WALL = "#8496ad"
"""Branch outlines are pale, so that nobody takes them for gene lines."""
PLAIN_FILL, UNKNOWN_FILL, OTHER_LINE = "#d9e5f1", "#e9e9e9", "#6f6f78"
_NAMED = {
    "sizes": SIZES,
    "viridis": (
        "#440154",
        "#472d7b",
        "#3b528b",
        "#2c728e",
        "#21918c",
        "#28ae80",
        "#5ec962",
        "#addc30",
        "#fde725",
    ),
}
_SAMPLES = 33


def as_color(value: Any) -> str | None:
    """A CSS colour, an RGB(A) tuple from 0 to 1, or a colour of toyplot or toytree; else None."""
    if isinstance(value, str):
        return _css(value)
    if getattr(value, "dtype", None) == toyplot.color.dtype and np.size(value) == 1:
        return _hex([float(np.asarray(value)[channel].item()) for channel in "rgba"])
    if isinstance(value, tuple) and len(value) in (3, 4) and all(_is_channel(channel) for channel in value):
        return _hex(value)
    return None


def check_color(option: str, value: Any) -> str:
    color = as_color(value)
    if color is None:
        raise MSCError(f'{option} takes a colour such as "teal" or "#1a56b8", not {value!r}.')
    return color


def color_stops(option: str, colormap: Any) -> list[str]:
    """A palette's name, a list of colours, a toyplot palette or map, or a function on 0 to 1, as colours."""
    if isinstance(colormap, str):
        return _named(option, colormap)
    if isinstance(colormap, toyplot.color.CategoricalMap):
        return [check_color(option, colormap.color(i)) for i in range(len(FILLS))]
    if isinstance(colormap, toyplot.color.Map):
        low, high = colormap.domain.min, colormap.domain.max
        spots = np.linspace(0 if low is None else low, 1 if high is None else high, _SAMPLES)
        return [check_color(option, color) for color in colormap.colors(spots)]
    if callable(colormap):
        return [check_color(option, colormap(spot)) for spot in np.linspace(0, 1, _SAMPLES).tolist()]
    if isinstance(colormap, toyplot.color.Palette | Sequence | np.ndarray) and len(colormap):
        return [check_color(option, color) for color in colormap]
    raise MSCError(f"{option} takes a palette's name, a list of colours or a colour map, not {colormap!r}.")


def blend(stops: Sequence[str], share: float) -> str:
    place = min(max(share, 0.0), 1.0) * (len(stops) - 1)
    low, high = _channels(stops[int(place)]), _channels(stops[min(int(place) + 1, len(stops) - 1)])
    return _hex([one + (other - one) * (place % 1) for one, other in zip(low, high, strict=True)])


def opacity(color: str) -> float:
    return _channels(color)[3]


def is_dark(color: str) -> bool:
    """Whether white reads better on it than black, on a white page."""
    *channels, alpha = _channels(color)
    grey = sum(weight * channel for weight, channel in zip((0.3, 0.59, 0.11), channels, strict=True))
    return alpha * grey + 1 - alpha < 0.5


def distinct(palette: Sequence[str], count: int) -> list[str]:
    """The palette, continued round the colour wheel at its own lightness if it is too short."""
    light = sum(colorsys.rgb_to_hls(*_channels(color)[:3])[1] for color in palette) / len(palette)
    more = (colorsys.hls_to_rgb(i * 0.381966 % 1, light + 0.05 * (i % 3 - 1), 0.65) for i in range(count))
    return [*palette, *map(_hex, more)][:count]


def _named(option: str, name: str) -> list[str]:
    base = name.removesuffix("_r")
    maps = {name: kind for kind in (toyplot.color.diverging, toyplot.color.linear) for name in kind.names()}
    check_choice(option, base, dict.fromkeys([*_NAMED, *toyplot.color.brewer.names(), *maps]))
    if base in _NAMED:
        stops = list(_NAMED[base])
    elif base not in toyplot.color.brewer.names():
        stops = color_stops(option, maps[base].map(base, domain_min=0, domain_max=1))
    else:
        stops = [check_color(option, color) for color in toyplot.color.brewer.palette(base)]
        if toyplot.color.brewer.category(base) == "sequential":
            stops.reverse()  # toyplot lists them from dark to light
    return stops if base == name else stops[::-1]


@lru_cache(maxsize=1024)
def _css(text: str) -> str | None:
    if text in ("none", "transparent"):
        return "#ffffff00"
    try:
        color = toyplot.color.css(text)
    except ValueError:
        return None
    return None if color is None else as_color(color)


def _is_channel(value: Any) -> bool:
    return isinstance(value, float | int) and 0 <= value <= 1


def _channels(color: str) -> list[float]:
    return [byte / 255 for byte in bytes.fromhex(color[1:].ljust(8, "f"))]


def _hex(channels: Sequence[float]) -> str:
    digits = "".join(f"{round(min(max(channel, 0), 1) * 255):02x}" for channel in channels)
    return "#" + (digits[:6] if digits[6:] == "ff" else digits)
