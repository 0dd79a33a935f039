"""Read the dicts of CSS properties that toytree's `*_style` options take, such as {"font-size": "14px"}.

`CssProperties` checks one such dict. `TextStyle`, `Stroke` and `MarkerStyle` are what it means for text, for lines and
for markers.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, is_dataclass, replace
from typing import Any, ClassVar

from toytree_msc.draw.primitives import font_families, svg
from toytree_msc.draw.primitives.lengths import to_pixels
from toytree_msc.draw.primitives.markers import FillAndStroke
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.styling.colors import check_color, opacity_of
from toytree_msc.draw.styling.symbols import parse_dashes
from toytree_msc.errors import MSCError, check_choice, check_number, warn

_ANCHOR_SHIFT = "-toyplot-anchor-shift"
"""toyplot's property that moves text along its line."""
_FILL_KEYS = ("fill", "fill-opacity", "opacity")
_STROKE_KEYS = ("stroke", "stroke-width", "stroke-opacity", "opacity")
_FONT_KEYS = ("font-size", "font-style", "font-weight", "font-family")
_TEXT_KEYS = (*_FILL_KEYS, *_FONT_KEYS, _ANCHOR_SHIFT, "baseline-shift", "text-anchor")

_TEXT_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
"""For each value of text-anchor, the share of the text's width that lies before its position."""
_MIN_BOLD_WEIGHT = 600
"""Text is bold from this numeric font-weight upward."""
_FONT_NAME = re.compile(r"[^\W\d][\w -]*")
"""Matches a font's name that can be written into a style attribute: a word, then words, spaces and hyphens."""


class CssProperties:
    """The CSS properties that one option was given. Their names are checked at once, their values as they are read."""

    def __init__(self, option: str, properties: Any, valid: Collection[str]) -> None:
        """Take a dict, a part of `ToyTree.style` (which is a dataclass) or None, with keys among the `valid` ones.

        Keys may have "_" for "-". A value of None asks for the default, except that a stroke of None is no stroke.
        """
        mapping = vars(properties) if is_dataclass(properties) else (properties or {})
        if not hasattr(mapping, "items"):
            raise MSCError(f'{option} must be a dict such as {{"{next(iter(valid))}": "teal"}}, not {mapping!r}.')
        self._option = option
        self._values: dict[str, Any] = {}
        for written_key, value in mapping.items():
            key = str(written_key).replace("_", "-")
            if key == "anchor-shift":
                key = _ANCHOR_SHIFT
            check_choice(f"{option} key", key, dict.fromkeys(valid))
            if value is not None:
                self._values[key] = value
            elif key == "stroke":
                self._values[key] = "none"

    def __contains__(self, key: str) -> bool:
        """Return whether the caller set this property."""
        return key in self._values

    def get(self, key: str, default: Any = None) -> Any:
        """Return a property as the caller wrote it, or else the default."""
        return self._values.get(key, default)

    def color(self, key: str, default: str) -> str:
        """Return a property that is a colour, or else the default."""
        return check_color(self._option, self.get(key, default))

    def length(self, key: str, default: float) -> float:
        """Return a property that is a length, in pixels, or else the default. It may be negative."""
        return to_pixels(key, self.get(key, default), signed=True)

    def stroke_width(self, default: float) -> float:
        """Return the stroke-width in pixels, or else the default."""
        return check_number("stroke-width", self.length("stroke-width", default), allow_zero=True)

    def opacity(self, part: str) -> float:
        """Return the opacity of the "fill" or the "stroke": that part's own opacity times the element's."""
        product = 1.0
        for key in (f"{part}-opacity", "opacity"):
            opacity = check_number(key, _number_if_numeric(self.get(key, 1)), allow_zero=True)
            product *= min(opacity, 1.0)
        return product


@dataclass(frozen=True)
class TextStyle:
    """The font of a kind of label, and where such a label stands relative to its point."""

    font: Font
    shift: float | None
    """Pixels by which the text is moved along its line. None if the caller did not ask."""
    rise: float
    """Pixels by which the text is moved upward from its line."""
    anchor: float | None
    """The share of the text's width that lies before its point, from 0 to 1. None if the caller did not ask."""
    size_is_given: bool
    """Whether the caller chose the font's size, which must then not be changed to make the text fit."""
    color_is_given: bool
    """Whether the caller chose the font's colour, which must then not be changed for contrast."""

    @classmethod
    def from_option(cls, option: str, properties: Any, font: Font) -> TextStyle:
        """Return the style that an option's CSS properties ask for. `font` is the font by default."""
        css = CssProperties(option, properties, _TEXT_KEYS)
        styled_font = _font_with_css(font, css)
        anchor = None
        if "text-anchor" in css:
            anchor = _TEXT_ANCHORS[check_choice("text-anchor", css.get("text-anchor"), _TEXT_ANCHORS)]
        return cls(
            font=styled_font,
            shift=css.length(_ANCHOR_SHIFT, 0) if _ANCHOR_SHIFT in css else None,
            rise=css.length("baseline-shift", 0),
            anchor=anchor,
            size_is_given="font-size" in css,
            color_is_given="fill" in css,
        )


@dataclass(frozen=True)
class Stroke:
    """How a line looks."""

    KEYS: ClassVar[tuple[str, ...]] = (*_STROKE_KEYS, "stroke-dasharray", "stroke-linecap")
    """The CSS properties that `with_css` reads."""

    color: str
    width: float
    """In pixels."""
    opacity: float = 1.0
    """From 0 to 1. It multiplies any opacity that the colour has."""
    dashes: str = ""
    """The value of stroke-dasharray, or "" for a solid line."""
    cap: str = ""
    """The value of stroke-linecap, or "" to leave it unset."""

    def with_css(self, css: CssProperties) -> Stroke:
        """Return this stroke as the caller's properties change it. Its opacity is theirs alone."""
        dashes = _checked_dasharray(css.get("stroke-dasharray", self.dashes))
        cap = self.cap
        if "stroke-linecap" in css:
            cap = check_choice("stroke-linecap", css.get("stroke-linecap"), ("butt", "round", "square"))
        return Stroke(
            color=css.color("stroke", self.color),
            width=css.stroke_width(self.width),
            opacity=css.opacity("stroke"),
            dashes=dashes,
            cap=cap,
        )

    @property
    def style(self) -> str:
        """Return the value of an SVG style attribute that has this stroke."""
        opacity = self.opacity * opacity_of(self.color)
        style = f"stroke-width:{self.width:g};stroke-opacity:{opacity:g};stroke:{svg.opaque(self.color)}"
        if self.dashes:
            style += f";stroke-dasharray:{self.dashes}"
        if self.cap:
            style += f";stroke-linecap:{self.cap}"
        return style


class MarkerStyle:
    """What a set of markers shares: an outline, an opacity, and the `fill` of those without a colour of their own."""

    def __init__(self, option: str, properties: Any, default_fill: str) -> None:
        """Read an option's CSS properties. A stroke that the caller colours is 1 pixel wide by default."""
        css = CssProperties(option, properties, (*_FILL_KEYS, *_STROKE_KEYS))
        defaults = FillAndStroke(default_fill)
        self.fill = css.color("fill", default_fill)
        self._fill_opacity = css.opacity("fill")
        self._stroke = svg.faded(css.color("stroke", defaults.stroke), css.opacity("stroke"))
        self._stroke_width = css.stroke_width(1.0 if "stroke" in css else defaults.width)

    def filled_with(self, color: str) -> FillAndStroke:
        """Return the fill and stroke of a marker of this colour."""
        return FillAndStroke(fill=svg.faded(color, self._fill_opacity), stroke=self._stroke, width=self._stroke_width)


def _font_with_css(font: Font, css: CssProperties) -> Font:
    """Return a font as the caller's properties change it. Its opacity and its weight are theirs alone."""
    return replace(
        font,
        size=to_pixels("font-size", css.get("font-size", font.size)),
        color=css.color("fill", font.color),
        opacity=css.opacity("fill"),
        italic=css.get("font-style") in ("italic", "oblique") if "font-style" in css else font.italic,
        bold=_is_bold(css.get("font-weight", "")),
        family=_checked_family(css.get("font-family")) if "font-family" in css else font.family,
    )


def _is_bold(font_weight: Any) -> bool:
    """Return whether a font-weight, such as "bold" or 700, asks for bold text."""
    weight = _number_if_numeric(font_weight)
    if isinstance(weight, float | int):
        return weight >= _MIN_BOLD_WEIGHT
    return weight in ("bold", "bolder")


def _checked_family(family: Any) -> str:
    """Return the caller's font-family with fallbacks added. Warn if we cannot measure its first font."""
    if not (isinstance(family, str) and all(map(_FONT_NAME.fullmatch, font_families.font_names(family)))):
        raise MSCError(f'font-family takes names such as "Times" or "Georgia, serif", not {family!r}.')
    first_name = font_families.font_names(family)[0]
    if not font_families.is_known(first_name):
        warn(
            f"The font {first_name!r} is used in notebooks, SVG and HTML, but measured as "
            f"{font_families.font_kind(family).title()}, which a PDF or PNG shows instead. "
            "Pass its file to save as font=."
        )
    return font_families.with_fallbacks(family)


def _checked_dasharray(dasharray: Any) -> str:
    """Return a stroke-dasharray, which is text or a list of lengths, as SVG writes it; "" for a solid line."""
    text = ",".join(map(str, dasharray)) if isinstance(dasharray, list | tuple) else str(dasharray)
    pattern = parse_dashes(text)
    if pattern is None and dasharray not in ("", "none"):
        raise MSCError(f'stroke-dasharray takes lengths such as "4,2", not {dasharray!r}.')
    return pattern or ""


def _number_if_numeric(value: Any) -> Any:
    """Return text such as "0.5" as a float, since CSS writes numbers as text too, and anything else unchanged."""
    if isinstance(value, str) and re.fullmatch(r"\d*\.?\d+", value):
        return float(value)
    return value
