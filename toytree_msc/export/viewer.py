"""One HTML file that steps through ready-made SVG frames, with no network access."""

from __future__ import annotations

import base64
import gzip
import html
import json
from collections.abc import Sequence
from importlib.resources import files
from string import Template
from typing import NamedTuple

from toytree_msc.export.files import check_target, write_whole
from toytree_msc.options.types import PathLike

CONTROLS_HEIGHT, TALLEST_INLINE = 130, 950


class ViewerFrame(NamedTuple):
    caption: str
    drawings: Sequence[str]
    """The SVG text of each locus."""


class Viewer:
    """A self-contained page. It shows itself in a notebook; `html` is its text."""

    def __init__(
        self, frames: Sequence[ViewerFrame], loci: Sequence[str], title: str, note: str, height: float
    ) -> None:
        self._count, self._height = len(frames), min(round(height) + CONTROLS_HEIGHT, TALLEST_INLINE)
        assets = files(__package__) / "assets"
        options = "".join(f'<option value="{i}">{html.escape(name)}</option>' for i, name in enumerate(loci))
        # In base64 no label can be taken for markup, and a frame is unzipped only when it is shown.
        packed = [base64.b64encode(gzip.compress(json.dumps(frame).encode(), mtime=0)).decode() for frame in frames]
        self.html = Template((assets / "viewer.html").read_text("utf-8")).substitute(
            title=html.escape(title),
            note=html.escape(note),
            style=(assets / "viewer.css").read_text("utf-8"),
            script=(assets / "viewer.js").read_text("utf-8"),
            last=len(frames) - 1,
            loci=options,
            chooser="" if len(loci) > 1 else "hidden",
            caption=html.escape(frames[0].caption),
            first="".join(frames[0].drawings[:1]),
            frames=json.dumps(packed),
        )

    def save(self, path: PathLike) -> None:
        """Write the page as an .html file."""
        write_whole(check_target(path, (".html",)), self.html.encode())

    def __repr__(self) -> str:
        return f"<Viewer: {self._count} frames>"

    def _repr_html_(self) -> str:
        style = f"width:100%;height:{self._height}px;border:1px solid #ccc"
        sandbox = "allow-scripts allow-downloads"
        return f'<iframe sandbox="{sandbox}" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'
