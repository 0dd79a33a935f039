"""Tell whether a run multiplies its thetas by a factor for each locus, which BPP calls a heredity scalar.

The control file has `heredity = 1 4 4` to estimate the scalars, or `heredity = 2 scalars.txt` to fix them. The main
output shows only those that are estimated, by the proposal `hrdt` or `lrht`.
"""

from __future__ import annotations

import math
import os
from collections.abc import Sequence

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.programs.bpp.description import CONTROL_FILE, RunDescription
from toytree_msc.io.text.source import TextSource

_FROM_FILE = "2"
"""The first word of the setting `heredity`, if the name of a file with the scalars follows."""


def shared_heredity_scalar(header: Sequence[str], descriptions: Sequence[RunDescription]) -> float:
    """Return the scalar that all loci share, which is 1 in a run without any. It is NaN if they may differ."""
    if any(name.startswith("heredity") for name in header):
        return math.nan
    if any(description.proposals & {"hrdt", "lrht"} for description in descriptions):
        return math.nan
    scalars = {_scalar_in(description) for description in descriptions if description.kind == CONTROL_FILE}
    if not scalars:
        return 1.0
    return scalars.pop() if len(scalars) == 1 else math.nan


def _scalar_in(control_file: RunDescription) -> float:
    """Return the scalar that a control file gives to all loci, or NaN if they differ or their file cannot be read."""
    choice = control_file.choice("heredity")
    if choice in ("", "0"):
        return 1.0
    if choice != _FROM_FILE:
        return math.nan
    file_name = control_file.setting("heredity").removeprefix(_FROM_FILE).strip()
    path = os.path.join(os.path.dirname(control_file.path), file_name)
    if not os.path.isfile(os.path.expanduser(path)):
        return math.nan
    try:
        with TextSource.from_path(path, None).open() as stream:
            scalars = {float(word) for word in stream.read(limits.MAX_MAP_BYTES).split()}
    except (MSCError, ValueError):
        return math.nan
    if len(scalars) == 1 and min(scalars) > 0:
        return scalars.pop()
    return math.nan
