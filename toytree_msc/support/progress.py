"""Progress bars for long work. Unless the user asks for them, they appear only where someone is watching."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_ITEMS_WITHOUT_BAR = 50
"""`with_progress` makes no bar for this many items or fewer."""

_DELAY = 1
"""The seconds before a bar appears that the user did not ask for."""


def progress_bar(total: int | None, label: str, show: bool | None, unit: str = "it") -> Any:
    """Return a tqdm bar for `total` steps, or for an unknown number if that is None.

    With `show=True` it appears at once and stays when the work is done, and with `show=False` it never appears. With
    `show=None` it appears after a second, only on a terminal or in a notebook, and is removed at the end.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without ipywidgets, tqdm warns before it falls back on text
        from tqdm.auto import tqdm

    if show:
        return tqdm(total=total, desc=label, unit=unit, disable=False, delay=0, leave=True)
    visible = show is None and _someone_is_watching()
    return tqdm(total=total, desc=label, unit=unit, disable=not visible, delay=_DELAY, leave=False)


def with_progress(items: Sequence[T], label: str, unit: str) -> Iterator[T]:
    """Yield the items. If they are many and take more than a second, show a bar on a terminal or in a notebook."""
    if len(items) <= _MOST_ITEMS_WITHOUT_BAR:
        yield from items
        return
    with progress_bar(len(items), label, show=None, unit=unit) as bar:
        for item in items:
            yield item
            bar.update()


def _someone_is_watching() -> bool:
    """Return whether the code runs in a notebook, or standard error is a terminal."""
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
