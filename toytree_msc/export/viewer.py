"""Make the viewer: one HTML file that steps through ready-made SVG drawings, with no network access.

A frame is one step of its slider, such as one sample of a posterior. The page's HTML, CSS and script are in `assets/`.
"""

from __future__ import annotations

import base64
import gzip
import html
import json
from collections.abc import Sequence
from importlib.resources import files
from string import Template
from typing import NamedTuple

from toytree_msc.export.files import check_target, write_atomically
from toytree_msc.options.types import PathLike

CONTROLS_HEIGHT = 130
"""The pixels that the page needs beyond the height of a drawing, for its buttons and its caption."""
MAX_NOTEBOOK_HEIGHT = 950
"""The most pixels of height that the page takes up in a notebook."""


class ViewerFrame(NamedTuple):
    """What the viewer shows at one position of its slider. The page's script reads the fields by their position."""

    caption: str
    drawings: Sequence[str]
    """The SVG text of each locus."""


class Viewer:
    """A self-contained page. It shows itself in a notebook; `html` is its text."""

    def __init__(self, page: str, frame_count: int, height: float) -> None:
        """Keep the text of a page. `height` is that of a drawing on it, in pixels."""
        self.html = page
        self._frame_count = frame_count
        self._notebook_height = min(round(height) + CONTROLS_HEIGHT, MAX_NOTEBOOK_HEIGHT)

    def save(self, path: PathLike) -> None:
        """Write the page as an .html file."""
        write_atomically(check_target(path, (".html",)), self.html.encode())

    def __repr__(self) -> str:
        """Return a short description, for a terminal."""
        return f"<Viewer: {self._frame_count} frames>"

    def _repr_html_(self) -> str:
        """Return what a notebook shows: the page in an <iframe>, which keeps its script and styles to itself."""
        style = f"width:100%;height:{self._notebook_height}px;border:1px solid #ccc"
        sandbox = "allow-scripts allow-downloads"
        return f'<iframe sandbox="{sandbox}" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


def frames_viewer(frames: Sequence[ViewerFrame], loci: Sequence[str], title: str, note: str, height: float) -> Viewer:
    """Return the viewer of some samples or loci.

    `loci` names each frame's drawings, for the menu that chooses among them. `title` is that of the browser's tab,
    and `note` stands after every caption. `height` is that of a drawing, in pixels.
    """
    menu_items = [f'<option value="{index}">{html.escape(name)}</option>' for index, name in enumerate(loci)]
    first_frame = frames[0]
    page = Template(read_asset("viewer.html")).substitute(
        title=html.escape(title),
        note=html.escape(note),
        style=read_asset("viewer.css"),
        script=read_asset("common.js") + read_asset("viewer.js"),
        last=len(frames) - 1,
        loci="".join(menu_items),
        chooser="" if len(loci) > 1 else "hidden",
        caption=html.escape(first_frame.caption),
        first=first_frame.drawings[0] if first_frame.drawings else "",
        frames=json.dumps([packed(frame) for frame in frames]),
    )
    return Viewer(page, frame_count=len(frames), height=height)


def read_asset(name: str) -> str:
    """Return the text of a file in `assets/`."""
    return (files(__package__) / "assets" / name).read_text("utf-8")


def packed(data: object) -> str:
    """Return data as JSON that is gzipped and then written in base64, for the page's script to unpack.

    In base64 no label can be taken for markup.
    """
    zipped = gzip.compress(json.dumps(data).encode(), mtime=0)  # without a time, the same data give the same bytes
    return base64.b64encode(zipped).decode()
