"""Make the viewer of branches: one HTML file in which a click on the overview opens a branch's resolutions and loci.

The names of the loci and of the species are stored once. A branch has one digit for each locus, so that thousands of
loci add little to the file. The page's HTML, CSS and script are in `assets/`.
"""

from __future__ import annotations

import html
from collections.abc import Sequence
from string import Template
from typing import NamedTuple

from toytree_msc.export.viewer import Viewer, packed, read_asset


class LocusList(NamedTuple):
    """One of the lists into which a branch sorts the loci."""

    resolution: str
    """The word for it in tables and in the names of files."""
    heading: str
    color: str


class BranchFrame(NamedTuple):
    """What the viewer shows of one branch."""

    caption: str
    indices: Sequence[int]
    """The `data-idx` of its lines and bars in the overview."""
    drawing: str
    """The SVG text of its three resolutions, or "" if there is a `reason` why it has none."""
    reason: str
    groups: Sequence[Sequence[int]]
    """The groups around it, each as positions among the species."""
    codes: str
    """A digit for each locus, which is the position of its LocusList."""


def branch_viewer(
    overview: str,
    frames: Sequence[BranchFrame],
    *,
    species: Sequence[str],
    loci: Sequence[str],
    lists: Sequence[LocusList],
    title: str,
    height: float,
) -> Viewer:
    """Return the viewer of some branches. `overview` is the text of an SVG, which is `height` pixels high."""
    data = {
        "species": species,
        "loci": loci,
        "lists": [locus_list._asdict() for locus_list in lists],
        "branches": [frame._asdict() for frame in frames],
    }
    page = Template(read_asset("branches.html")).substitute(
        title=html.escape(title),
        style=read_asset("viewer.css") + read_asset("branches.css"),
        script=read_asset("common.js") + read_asset("branches.js"),
        last=len(frames),
        overview=overview,
        data=packed(data),
    )
    return Viewer(page, frame_count=1 + len(frames), height=height)
