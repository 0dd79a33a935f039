"""Read, compare and mix single colours. Once read, a colour is the text "#rrggbb", or "#rrggbbaa" with an opacity."""

from __future__ import annotations

import colorsys
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import toyplot.color

from toytree_msc.errors import MSCError

WHITE = "#ffffff"

_GOLDEN_ANGLE = 0.381966
"""In turns of the colour wheel. Hues that follow each other by this step stay far apart, however many there are."""
_ADDED_SATURATION = 0.65
"""The saturation, from 0 to 1, of the colours that extend a palette."""
_LIGHTNESS_OFFSETS = (-0.05, 0.0, 0.05)
"""Colours that extend a palette differ from its mean lightness by these amounts, in turn."""


class _Channels(NamedTuple):
    """The parts of a colour, each from 0 to 1."""

    red: float
    green: float
    blue: float
    alpha: float


def parse_color(value: Any) -> str | None:
    """Return a colour as "#rrggbb" or "#rrggbbaa", or None if the value is no colour.

    A colour is CSS text, an RGB or RGBA tuple of numbers from 0 to 1, or a colour object of toyplot or toytree.
    """
    if isinstance(value, str):
        return _parse_css_color(value)
    if getattr(value, "dtype", None) == toyplot.color.dtype and np.size(value) == 1:
        record = np.asarray(value)
        return _hex_color([float(record[channel].item()) for channel in "rgba"])
    if isinstance(value, tuple) and len(value) in (3, 4) and all(map(_is_channel, value)):
        return _hex_color(value)
    return None


def is_color(value: Any) -> bool:
    """Return whether `parse_color` can read a value."""
    return parse_color(value) is not None


def check_color(option: str, value: Any) -> str:
    """Return a colour as `parse_color` does, or raise an error that names the option if the value is no colour."""
    color = parse_color(value)
    if color is None:
        raise MSCError(f'{option} takes a colour such as "teal" or "#1a56b8", not {value!r}.')
    return color


def blend(stops: Sequence[str], share: float) -> str:
    """Return the colour at a `share` of the way, from 0 to 1, along a gradient through evenly spaced colours."""
    last = len(stops) - 1
    position = min(max(share, 0.0), 1.0) * last
    before = _channels(stops[int(position)])
    after = _channels(stops[min(int(position) + 1, last)])
    fraction = position % 1
    return _hex_color([start + (end - start) * fraction for start, end in zip(before, after, strict=True)])


def opacity_of(color: str) -> float:
    """Return the opacity of a colour, from 0 to 1."""
    return _channels(color).alpha


def is_dark(color: str) -> bool:
    """Return whether white text reads better than black on this colour, as it looks on a white page."""
    red, green, blue, alpha = _channels(color)
    brightness = sum((0.3 * red, 0.59 * green, 0.11 * blue))  # the usual weights for converting to grey
    return alpha * brightness + 1 - alpha < 0.5


def distinct_colors(palette: Sequence[str], count: int) -> list[str]:
    """Return `count` colours: those of the palette, and then hues round the colour wheel at the palette's lightness."""
    mean_lightness = sum(map(_lightness, palette)) / len(palette)
    colors = list(palette[:count])
    for i in range(count - len(colors)):
        hue = i * _GOLDEN_ANGLE % 1
        lightness = mean_lightness + _LIGHTNESS_OFFSETS[i % len(_LIGHTNESS_OFFSETS)]
        colors.append(_hex_color(colorsys.hls_to_rgb(hue, lightness, _ADDED_SATURATION)))
    return colors


def _lightness(color: str) -> float:
    """Return the lightness of a colour in the HLS model, from 0 for black to 1 for white."""
    red, green, blue, _ = _channels(color)
    _, lightness, _ = colorsys.rgb_to_hls(red, green, blue)
    return lightness


@lru_cache(maxsize=1024)
def _parse_css_color(text: str) -> str | None:
    """Return CSS text such as "teal" or "rgb(0,128,128)" as a colour, or None if it is no colour."""
    if text in ("none", "transparent"):
        return "#ffffff00"
    try:
        color = toyplot.color.css(text)
    except ValueError:
        return None
    return None if color is None else parse_color(color)


def _is_channel(value: Any) -> bool:
    """Return whether a value is a number from 0 to 1."""
    return isinstance(value, float | int) and 0 <= value <= 1


def _channels(color: str) -> _Channels:
    """Return the parts of a colour. One that is written without an opacity is opaque."""
    red, green, blue, alpha = bytes.fromhex(color[1:].ljust(8, "f"))
    return _Channels(red / 255, green / 255, blue / 255, alpha / 255)


def _hex_color(channels: Sequence[float]) -> str:
    """Return three or four channels, each clipped to 0 to 1, as a colour. A full opacity is not written."""
    digits = "".join(f"{round(min(max(channel, 0), 1) * 255):02x}" for channel in channels)
    rgb, alpha = digits[:6], digits[6:]
    return f"#{rgb}" if alpha == "ff" else f"#{rgb}{alpha}"
