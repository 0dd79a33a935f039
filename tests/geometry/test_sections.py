"""The short way through a section in which no lines meet, against the sweep that any section can take."""

import pytest
import toyplot.svg

from tests.cases import random_case
from toytree_msc.geometry.lines import sections


def always_sweep(panel, section, changes, vertex_ys, squeeze):
    """Fill in a section by the sweep, even if it has no changes."""
    sections._SectionSweep(panel, section, squeeze).run(changes, vertex_ys)


@pytest.mark.parametrize("widths", ["lineages", "size"])
@pytest.mark.parametrize("seed", range(4))
def test_sections_without_changes_need_no_sweep(seed, widths, monkeypatch):
    msc = random_case(seed, 8, 12).msc()
    options = {"widths": widths, "width_scale": "log", "strategy": "ftt"}
    quick = gene_paths(msc.draw(**options)[0])
    monkeypatch.setattr(sections, "_follow_lines", always_sweep)
    assert gene_paths(msc.draw(**options)[0]) == quick


def gene_paths(canvas):
    """Return the commands of all paths in a figure."""
    return [path.get("d") for path in toyplot.svg.render(canvas).iter("path")]
