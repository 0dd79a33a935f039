"""Progress bars for long work."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")
FEW = 50


def progress_bar(total: int | None, label: str, show: bool | None, unit: str = "it") -> Any:
    """A tqdm bar. With `show=None` it appears after a second, on a terminal or in a notebook."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without ipywidgets, tqdm warns before it falls back on text
        from tqdm.auto import tqdm

    watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    hidden = not (watched if show is None else show)
    return tqdm(total=total, desc=label, unit=unit, disable=hidden, delay=0 if show else 1, leave=bool(show))


def with_progress(items: Sequence[T], label: str, unit: str) -> Iterator[T]:
    """The items, with a bar if they are many."""
    if len(items) <= FEW:
        yield from items
        return
    with progress_bar(len(items), label, None, unit) as bar:
        for item in items:
            yield item
            bar.update()
