"""The dicts of CSS properties that toytree's `*_style` options take."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, is_dataclass, replace
from typing import Any

from toytree_msc.draw.primitives import font_families as families
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.markers import Pen
from toytree_msc.draw.primitives.text import Font, pixels
from toytree_msc.draw.styling import palettes
from toytree_msc.errors import MSCError, check_choice, check_number, warn

DASHES = {"solid": "", "dashed": "5,3", "dotted": "1,3", "dashdot": "6,3,1,3"}
SHIFT = "-toyplot-anchor-shift"
_FILL = ("fill", "fill-opacity", "opacity")
_STROKE = ("stroke", "stroke-width", "stroke-opacity", "opacity")
_FONT = ("font-size", "font-style", "font-weight", "font-family")
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}


class Css:
    """One option's properties, checked as they are read."""

    def __init__(self, option: str, given: Any, valid: Collection[str]) -> None:
        given = vars(given) if is_dataclass(given) else given or {}  # a part of `ToyTree.style` is a dataclass
        if not hasattr(given, "items"):
            raise MSCError(f'{option} must be a dict such as {{"{next(iter(valid))}": "teal"}}, not {given!r}.')
        self._option, self._values = option, dict[str, Any]()
        for key, value in given.items():
            key = str(key).replace("_", "-")
            key = check_choice(f"{option} key", SHIFT if key == "anchor-shift" else key, dict.fromkeys(valid))
            if value is not None:
                self._values[key] = value
            elif key == "stroke":
                self._values[key] = "none"

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def get(self, key: str, default: Any = None) -> Any:
        return self._values.get(key, default)

    def color(self, key: str, default: str) -> str:
        return palettes.check_color(self._option, self.get(key, default))

    def length(self, key: str, default: float) -> float:
        return pixels(key, self.get(key, default), signed=True)

    def width(self, default: float) -> float:
        return check_number("stroke-width", self.length("stroke-width", default), zero=True)

    def opacity(self, part: str) -> float:
        """Of the fill or the stroke."""
        own, whole = (check_number(key, _number(self.get(key, 1)), zero=True) for key in (f"{part}-opacity", "opacity"))
        return min(own, 1.0) * min(whole, 1.0)


@dataclass(frozen=True)
class Type:
    """A font, and where its text stands."""

    font: Font
    shift: float | None
    """Pixels along the line, if asked for."""
    rise: float
    anchor: float | None
    sized: bool
    colored: bool
    """Whether the size, and the colour, were asked for."""

    @classmethod
    def of(cls, option: str, given: Any, font: Font) -> Type:
        css = Css(option, given, (*_FILL, *_FONT, SHIFT, "baseline-shift", "text-anchor"))
        weight = _number(css.get("font-weight", ""))
        font = replace(
            font,
            size=pixels("font-size", css.get("font-size", font.size)),
            color=css.color("fill", font.color),
            opacity=css.opacity("fill"),
            italic=css.get("font-style") in ("italic", "oblique") if "font-style" in css else font.italic,
            bold=weight >= 600 if isinstance(weight, float | int) else weight in ("bold", "bolder"),
            family=_family(css.get("font-family")) if "font-family" in css else font.family,
        )
        anchor = (
            _ANCHORS[check_choice("text-anchor", css.get("text-anchor"), _ANCHORS)] if "text-anchor" in css else None
        )
        shift = css.length(SHIFT, 0) if SHIFT in css else None
        return cls(font, shift, css.length("baseline-shift", 0), anchor, "font-size" in css, "fill" in css)


@dataclass(frozen=True)
class Stroke:
    color: str
    width: float
    opacity: float = 1.0
    dashes: str = ""
    cap: str = ""
    KEYS = (*_STROKE, "stroke-dasharray", "stroke-linecap")

    def styled(self, css: Css) -> Stroke:
        given = css.get("stroke-dasharray", self.dashes)
        dashes = dash_pattern(",".join(map(str, given)) if isinstance(given, list | tuple) else str(given))
        if dashes is None and given not in ("", "none"):
            raise MSCError(f'stroke-dasharray takes lengths such as "4,2", not {given!r}.')
        cap = self.cap
        if "stroke-linecap" in css:
            cap = check_choice("stroke-linecap", css.get("stroke-linecap"), ("butt", "round", "square"))
        return Stroke(css.color("stroke", self.color), css.width(self.width), css.opacity("stroke"), dashes or "", cap)

    @property
    def style(self) -> str:
        opacity = self.opacity * palettes.opacity(self.color)
        return (
            f"stroke-width:{self.width:g};stroke-opacity:{opacity:g};stroke:{self.color[:7]}"
            + f";stroke-dasharray:{self.dashes}" * bool(self.dashes)
            + f";stroke-linecap:{self.cap}" * bool(self.cap)
        )


class MarkerStyle:
    def __init__(self, option: str, given: Any, fill: str) -> None:
        css, usual = Css(option, given, (*_FILL, *_STROKE)), Pen(fill)
        self.fill, self._opacity = css.color("fill", fill), css.opacity("fill")
        self._stroke = svg.faded(css.color("stroke", usual.stroke), css.opacity("stroke"))
        self._width = css.width(1.0 if "stroke" in css else usual.width)

    def pen(self, fill: str) -> Pen:
        return Pen(svg.faded(fill, self._opacity), self._stroke, self._width)


def dash_pattern(value: Any) -> str | None:
    """A dash style or pattern as SVG writes it; None for anything else."""
    if not isinstance(value, str):
        return None
    valid = re.fullmatch(r"\d+(\.\d+)?([, ] *\d+(\.\d+)?)*", value) and re.search("[1-9]", value)
    return ",".join(value.replace(",", " ").split()) if valid else DASHES.get(value)


def _number(value: Any) -> Any:
    """CSS writes numbers as text too."""
    return float(value) if isinstance(value, str) and re.fullmatch(r"\d*\.?\d+", value) else value


def _family(given: Any) -> str:
    names = families.names_in(given) if isinstance(given, str) else [""]
    if not all(re.fullmatch(r"[^\W\d][\w -]*", name) for name in names):
        raise MSCError(f'font-family takes names such as "Times" or "Georgia, serif", not {given!r}.')
    if not families.is_known(names[0]):
        warn(
            f"The font {names[0]!r} is used in notebooks, SVG and HTML, but measured as "
            f"{families.kind_of(given).title()}, which a PDF or PNG shows instead. Pass its file to save as font=."
        )
    return families.with_fallbacks(given)
