"""Recognise another library's objects without importing that library, which may be slow to import or not installed."""

from __future__ import annotations

import sys
from typing import Any


def is_instance_of(value: Any, module_name: str, class_name: str) -> bool:
    """Return whether `value` is of a class, as in `is_instance_of(value, "demes", "Graph")`.

    A library that was never imported has made no object, so only the modules that are loaded are looked at.
    """
    library_class = getattr(sys.modules.get(module_name), class_name, None)
    return library_class is not None and isinstance(value, library_class)
