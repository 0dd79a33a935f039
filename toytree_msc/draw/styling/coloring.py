"""Turn the values that an option gives to branches or gene vertices into colours, with a legend that explains them.

Numbers are shown on a colour bar, colours stand for themselves, and any other values are categories with a colour each.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.page.legend_scales import ColorBar
from toytree_msc.draw.primitives.markup import encode_tags
from toytree_msc.draw.primitives.number_format import number_text
from toytree_msc.draw.styling.colormaps import color_stops
from toytree_msc.draw.styling.colors import blend, check_color, distinct_colors, is_color
from toytree_msc.draw.styling.item_values import ItemValues, SizeRange, is_number, padded, present_values
from toytree_msc.errors import MSCError, comma_list

LOG_SCALE_RATIO = 5
"""If the largest size is more than this many times the median, a linear scale would leave most branches alike."""
MIN_SIZE_RATIO = 2.0
"""The colour bar of population sizes spans at least this factor, so that sizes which hardly differ look so."""
MAX_CATEGORICAL_STOPS = 12
"""A colour map with more colours than this is taken for a gradient, and not for a list of distinct colours."""

_NAME_FEATURES = ("locus", "species", "name")
"""The features whose values are names, even if they look like colours: a species called "tan" is not drawn tan."""


@dataclass(frozen=True)
class ColorDefaults:
    """How one kind of item is coloured where the caller does not say, and how a legend shows it."""

    option: str
    """The name of the option that colours these items, for error messages."""
    legend_symbol: str
    """Either "fill", "line" or the shape of a marker."""
    categories: Sequence[str]
    """The colours that categories get, in turn."""
    gradient: Sequence[str]
    """The colours along the colour bar, for numbers."""
    missing_color: str
    """The colour of items without a value."""
    missing_label: str
    """What the legend calls items that lack a feature."""


@dataclass(frozen=True)
class ColorScaleOptions:
    """How the caller wants values to be mapped to colours. None leaves a field to the defaults."""

    colormap: Any = None
    """Anything that `colormaps.color_stops` reads."""
    limits: Any = None
    """The (low, high) values at the ends of the colour bar. Either may be None."""
    log: bool | None = False
    """Whether the colour bar has a log scale. None leaves it to the range of the values."""
    title: str | None = None
    """The title of the colour bar, in place of the feature's name."""
    is_population_size: bool = False
    """Whether the values are population sizes."""
    missing: Any = None
    """For items without a value: a colour, or the number to colour them as."""


def unpack_color_tuple(value: Any, options: ColorScaleOptions) -> tuple[Any, ColorScaleOptions]:
    """Split toytree's `(feature, colormap, min, max, missing)` into the feature, and `options` updated by the rest.

    The tuple may stop after any part. Any other value is returned unchanged, with the options.
    """
    if not (isinstance(value, tuple) and 1 <= len(value) <= 5):
        return value, options
    feature, colormap, low, high, missing = padded(value, 5)
    is_five_categories = len(value) == 5 and isinstance(low, str)
    if not isinstance(feature, str) or is_color(feature) or is_five_categories:
        return value, options
    return feature, replace(
        options,
        colormap=options.colormap if colormap is None else colormap,
        limits=options.limits if low is None and high is None else (low, high),
        missing=missing,
    )


class Coloring:
    """The colours for the values of one option. It sees all panels, so that a colour means the same in each.

    `legend` has the items that explain the colours. `bar` is the colour bar if the values are numbers, and else None.
    """

    def __init__(
        self, values_by_panel: Sequence[ItemValues], defaults: ColorDefaults, options: ColorScaleOptions
    ) -> None:
        """Choose the colours, or raise an error if the values or the options cannot be used."""
        self.bar: ColorBar | None = None
        self.legend: list[LegendItem] = []
        self._category_colors: dict[str, str] = {}

        values = present_values(values_by_panel)
        feature = values_by_panel[0].feature
        stops = None if options.colormap is None else color_stops("colormap", options.colormap)
        if values and all(is_number(value) or isinstance(value, SizeRange) for value in values):
            title = feature if options.title is None else encode_tags(str(options.title))
            self.bar = _color_bar(_numbers_in(values), stops or defaults.gradient, title, options)
            self.legend.append(_legend_item_for_bar(self.bar, title, defaults.legend_symbol))
        elif feature not in _NAME_FEATURES and all(map(is_color, values)):
            self.legend += _entries_for_keys(values_by_panel, defaults.legend_symbol)
        elif not feature and any(map(is_color, values)):
            for value in values:  # the caller meant colours, so this raises an error for the first that is none
                check_color(defaults.option, value)
        else:
            self._category_colors = _category_colors(values, stops, defaults)
            for category, color in self._category_colors.items():
                self.legend.append(LegendEntry(category, color, defaults.legend_symbol))

        self.missing_color = self._choose_missing_color(defaults, options)
        some_are_missing = len(values) < sum(len(items.values) for items in values_by_panel)
        if self.legend and some_are_missing:
            self.legend.append(
                LegendEntry(_missing_label(feature, defaults), self.missing_color, defaults.legend_symbol)
            )

    def color(self, value: Any) -> str:
        """Return the colour of an item with this value. None stands for an item without a value."""
        if value is None:
            return self.missing_color
        if self.bar is not None:
            return self.bar.color(value.mean if isinstance(value, SizeRange) else value)
        if self._category_colors:
            return self._category_colors[_category_name(value)]
        return check_color("colour", value)

    def _choose_missing_color(self, defaults: ColorDefaults, options: ColorScaleOptions) -> str:
        """Return the colour for items without a value."""
        if options.missing is None:
            return defaults.missing_color
        if self.bar is not None and is_number(options.missing) and math.isfinite(options.missing):
            return self.bar.color(options.missing)
        return check_color(defaults.option, options.missing)


def _missing_label(feature: str, defaults: ColorDefaults) -> str:
    """Return what the legend calls the items without a value."""
    if feature == "species":
        return "several species"
    return defaults.missing_label if feature else "other"


def _category_name(value: Any) -> str:
    """Return a value as a legend names its category. The clade ("A", "B") is "A+B"."""
    return "+".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _category_colors(values: list[Any], stops: list[str] | None, defaults: ColorDefaults) -> dict[str, str]:
    """Return a colour for each category, in order of first appearance. `stops` is the caller's colour map, if any."""
    categories = list(dict.fromkeys(map(_category_name, values)))
    count = len(categories)
    if stops is None:
        colors = distinct_colors(defaults.categories, count)
    elif count <= len(stops) <= MAX_CATEGORICAL_STOPS:
        colors = stops[:count]
    else:
        colors = [blend(stops, i / max(count - 1, 1)) for i in range(count)]
    return dict(zip(categories, colors, strict=True))


def _entries_for_keys(values_by_panel: Sequence[ItemValues], symbol: str) -> list[LegendEntry]:
    """Return a legend entry for each colour that the caller gave by name, with the names that have it.

    For example, {"A": "red", "B": "red"} has one red entry, "A, B".
    """
    keys_of_color: dict[str, list[str]] = {}
    for items in values_by_panel:
        for key, value in zip(items.keys or (), items.values, strict=False):
            if key is not None and value is not None:
                keys_of_color.setdefault(check_color("colour", value), []).append(key)
    return [
        LegendEntry(comma_list(dict.fromkeys(keys), 3, str), color, symbol) for color, keys in keys_of_color.items()
    ]


def _numbers_in(values: list[Any]) -> list[float]:
    """Return the values as floats, with both ends of each range of sizes."""
    numbers = []
    for value in values:
        if isinstance(value, SizeRange):
            numbers += [float(value.bottom), float(value.top)]
        else:
            numbers.append(float(value))
    return numbers


def _legend_item_for_bar(bar: ColorBar, title: str, symbol: str) -> LegendItem:
    """Return the bar itself, or a single entry if its two ends have the same value."""
    if bar.low != bar.high:
        return bar
    return LegendEntry(f"{title} {number_text(bar.low)}".strip(), bar.color(bar.low), symbol)


def _color_bar(numbers: list[float], stops: Sequence[str], title: str, options: ColorScaleOptions) -> ColorBar:
    """Return the colour bar for these numbers. An end that the caller leaves open is the least or largest of them."""
    low_limit, high_limit = _checked_limits(options)
    low = min(numbers) if low_limit is None else float(low_limit)
    high = max(numbers) if high_limit is None else float(high_limit)
    if not -math.inf < low <= high < math.inf:
        raise MSCError(f"The colours would range from {low:g} to {high:g}. Pass a finite, rising color_range=.")
    has_no_limits = low_limit is None and high_limit is None
    if options.is_population_size and has_no_limits and low < high < MIN_SIZE_RATIO * low:
        low, high = _widened_range(low, high)

    if options.log and low <= 0:
        raise MSCError(f'color_scale="log" cannot show {low:g}. Pass a color_range= above zero.')
    log = options.log
    if log is None:
        log = low > 0 and high > LOG_SCALE_RATIO * statistics.median(numbers)
    return ColorBar(
        title=f"{title}, log scale" if log and title else title,
        stops=tuple(stops),
        low=low,
        high=high,
        log=log,
        clipped_low=min(numbers) < low,
        clipped_high=max(numbers) > high,
        counts=all(number.is_integer() for number in numbers),
    )


def _checked_limits(options: ColorScaleOptions) -> Sequence[float | None]:
    """Return the (low, high) that the caller asks for, or else the domain of a toyplot colour map. None is open."""
    limits = options.limits
    if limits is None:
        domain = getattr(options.colormap, "domain", None)
        limits = (domain.min, domain.max) if domain else (None, None)
    is_pair = isinstance(limits, Sequence) and len(limits) == 2
    if not is_pair or not all(limit is None or is_number(limit) for limit in limits):
        raise MSCError(f"color_range must be two numbers, (low, high), not {limits!r}.")
    return limits


def _widened_range(low: float, high: float) -> tuple[float, float]:
    """Return a range widened by the same factor at both ends until it spans MIN_SIZE_RATIO.

    Both ends are then rounded outward, at the second digit of the lower one: 1000 to 1030 becomes 710 to 1440.
    """
    factor = math.sqrt(MIN_SIZE_RATIO * low / high)
    step = 10.0 ** (math.floor(math.log10(low / factor)) - 1)
    return math.floor(low / factor / step) * step, math.ceil(high * factor / step) * step
