"""Font families. Any name is sans-serif, serif or monospaced, and measured as Helvetica, Times or Courier."""

from __future__ import annotations

DEFAULT = "Helvetica,Arial,Arimo,Liberation Sans,sans-serif"
_LIKE = {
    "helvetica": DEFAULT,
    "times": "Times,Times New Roman,Tinos,Liberation Serif,serif",
    "courier": "Courier,Courier New,Cousine,Liberation Mono,monospace",
}
"""Families with the same widths."""
_KINDS = {name.lower(): kind for kind, names in _LIKE.items() for name in names.split(",")}
_STANDARD = {
    "times": ("Times-Roman", "Times-Italic", "Times-Bold", "Times-BoldItalic"),
    "courier": ("Courier", "Courier-Oblique", "Courier-Bold", "Courier-BoldOblique"),
}


def names_in(family: str) -> list[str]:
    return [name.strip(" '\"") for name in family.split(",")]


def is_known(name: str) -> bool:
    return name.lower() in _KINDS


def kind_of(family: str) -> str:
    """By the first name in a CSS list that is known."""
    return next((_KINDS[name.lower()] for name in names_in(family) if is_known(name)), "helvetica")


def with_fallbacks(family: str) -> str:
    return ",".join(dict.fromkeys([*names_in(family), *names_in(_LIKE[kind_of(family)])]))


def standard_font(kind: str, italic: bool, bold: bool, text: str) -> str | None:
    """The one of PDF's own fonts for this text. None where Arimo is used, as for letters that they lack."""
    western = text.encode("cp1252", "ignore").decode("cp1252") == text
    return _STANDARD[kind][italic + 2 * bold] if kind in _STANDARD and western else None
