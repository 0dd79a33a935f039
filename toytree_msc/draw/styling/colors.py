"""From columns of values to colours, with the legend that explains them."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from toytree_msc.draw.page.legend import ColorBar, Entry, Item
from toytree_msc.draw.primitives.markup import marked
from toytree_msc.draw.primitives.text import number_text
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.values import Column, Ramp, is_number
from toytree_msc.errors import MSCError, comma_list

WIDE_RANGE = 5
"""With the largest size this many times the median, a linear scale would leave most branches alike."""
LEAST_RATIO = 2.0
"""The colours of population sizes span at least this factor, so that sizes which hardly differ look so."""


@dataclass(frozen=True)
class Palette:
    """How one kind of item is coloured by default, and shown in a legend."""

    option: str
    symbol: str
    categories: Sequence[str]
    ramp: Sequence[str]
    missing: str
    missing_label: str


@dataclass(frozen=True)
class Scale:
    """The caller's wishes for the colours."""

    colormap: Any = None
    limits: Any = None
    log: bool | None = False
    """None leaves it to the range of the values."""
    title: str | None = None
    sizes: bool = False
    """Whether the values are population sizes."""
    missing: Any = None
    """For items without a value: a colour, or the value to colour them as."""


def is_color(value: Any) -> bool:
    return palettes.as_color(value) is not None


def unpack(given: Any, scale: Scale) -> tuple[Any, Scale]:
    """Take apart toytree's `(feature, colormap, min, max, missing)`."""
    if isinstance(given, tuple) and 1 <= len(given) <= 5 and isinstance(given[0], str) and not is_color(given[0]):
        feature, colormap, low, high, missing = (*given, None, None, None, None)[:5]
        if len(given) < 5 or not isinstance(low, str):  # which would be the names of five categories
            limits = scale.limits if low is None and high is None else (low, high)
            colormap = scale.colormap if colormap is None else colormap
            return feature, replace(scale, colormap=colormap, limits=limits, missing=missing)
    return given, scale


class Coloring:
    """One assignment of colours for the same option in any number of panels."""

    def __init__(self, columns: Sequence[Column], palette: Palette, scale: Scale) -> None:
        self._missing = palette.missing
        self._table: dict[str, str] | None = None
        self.bar: ColorBar | None = None
        self.legend: list[Item] = []
        values = [value for column in columns for value in column.values if value is not None]
        feature = columns[0].title
        title = feature if scale.title is None else marked(str(scale.title))
        stops = None if scale.colormap is None else palettes.color_stops("colormap", scale.colormap)
        if values and all(is_number(value) or isinstance(value, Ramp) for value in values):
            numbers = [float(n) for value in values for n in (value if isinstance(value, Ramp) else [value])]
            self.bar = _bar(numbers, stops or list(palette.ramp), title, scale)
            self.legend.append(self.bar)
            if self.bar.low == self.bar.high:
                label = f"{title} {number_text(self.bar.low)}".strip()
                self.legend = [Entry(label, self.bar.color(self.bar.low), palette.symbol)]
        elif feature not in ("locus", "species", "name") and all(map(is_color, values)):
            self.legend += _keyed_entries(columns, palette.symbol)
        elif not feature and any(map(is_color, values)):
            palettes.check_color(palette.option, next(value for value in values if not is_color(value)))
        else:
            names = list(dict.fromkeys(map(_category, values)))
            self._table = dict(zip(names, _spread(stops, palette, len(names)), strict=True))
            self.legend += [Entry(name, color, palette.symbol) for name, color in self._table.items()]
        if scale.missing is not None:
            by_value = self.bar and is_number(scale.missing) and math.isfinite(scale.missing)
            self._missing = (
                self.color(scale.missing) if by_value else palettes.check_color(palette.option, scale.missing)
            )
        if self.legend and any(value is None for column in columns for value in column.values):
            label = "several species" if feature == "species" else palette.missing_label if feature else "other"
            self.legend.append(Entry(label, self._missing, palette.symbol))

    def color(self, value: Any) -> str:
        if value is None:
            return self._missing
        if self.bar is not None:
            return self.bar.color(sum(value) / 2 if isinstance(value, Ramp) else value)
        return self._table[_category(value)] if self._table else palettes.check_color("colour", value)


def _category(value: Any) -> str:
    return "+".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _spread(stops: list[str] | None, palette: Palette, count: int) -> list[str]:
    if stops is None:
        return palettes.distinct(palette.categories, count)
    return (
        stops[:count]
        if count <= len(stops) <= 12
        else [palettes.blend(stops, i / max(count - 1, 1)) for i in range(count)]
    )


def _keyed_entries(columns: Sequence[Column], symbol: str) -> list[Entry]:
    """For colours given by name: one entry per colour, with the names that have it."""
    named: dict[str, dict[str, None]] = {}
    for column in columns:
        for key, value in zip(column.keys or (), column.values, strict=False):
            if key is not None and value is not None:
                named.setdefault(palettes.check_color("colour", value), {})[key] = None
    return [Entry(comma_list(keys, 3, str), color, symbol) for color, keys in named.items()]


def _bar(values: list[float], stops: list[str], title: str, scale: Scale) -> ColorBar:
    domain = getattr(scale.colormap, "domain", None)
    limits = scale.limits if scale.limits is not None else (domain.min, domain.max) if domain else (None, None)
    pair = isinstance(limits, Sequence) and len(limits) == 2
    if not pair or not all(limit is None or is_number(limit) for limit in limits):
        raise MSCError(f"color_range must be two numbers, (low, high), not {limits!r}.")
    low = min(values) if limits[0] is None else float(limits[0])
    high = max(values) if limits[1] is None else float(limits[1])
    if not -math.inf < low <= high < math.inf:
        raise MSCError(f"The colours would range from {low:g} to {high:g}. Pass a finite, rising color_range=.")
    if scale.sizes and tuple(limits) == (None, None) and low < high < LEAST_RATIO * low:
        reach = math.sqrt(LEAST_RATIO * low / high)
        step = 10.0 ** (math.floor(math.log10(low / reach)) - 1)
        low, high = math.floor(low / reach / step) * step, math.ceil(high * reach / step) * step
    if scale.log and low <= 0:
        raise MSCError(f'color_scale="log" cannot show {low:g}. Pass a color_range= above zero.')
    log = low > 0 and high > WIDE_RANGE * statistics.median(values) if scale.log is None else scale.log
    return ColorBar(
        title + ", log scale" * bool(log and title),
        tuple(stops),
        low,
        high,
        log,
        min(values) < low,
        max(values) > high,
        all(map(float.is_integer, values)),
    )
