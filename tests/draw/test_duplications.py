"""Duplications in figures: their squares, legend and hover texts, and the column that colours and labels."""

import pytest
import toyplot.svg

from tests.picture import Picture, numbers
from toytree_msc import MSCTree

SPECIES = "(((A:1,B:1):1,C:2):1,D:3);"
FAMILY = "((((A:1.2,B:1.2):0.4,(A:1.3,B:1.3):0.3):0.8,C:2.4):1,(D:0.5,D:0.5):2.9);"
"""It has a duplication at the height 1.6 in the ancestor of A and B, and one at 0.5 in D."""


def markers(picture):
    return [marker for group in picture.groups("msc-markers") for marker in group]


@pytest.mark.parametrize(
    ("style", "layout"), [("rectangular", "d"), ("proportional", "r"), ("tubes", "u"), ("tubes", "l")]
)
def test_squares_stand_at_the_duplications(style, layout):
    canvas, axes, _ = MSCTree(SPECIES, FAMILY, pop_sizes=1).draw_msc(style=style, layout=layout, hover=True)
    picture = Picture(canvas, layout, axes=axes)
    squares = markers(picture)
    ys = []
    for square in squares:
        coordinates = numbers(square.get("points"))
        _, y = picture.turned(sum(coordinates[::2]) / 4, sum(coordinates[1::2]) / 4)
        ys.append(y)
        assert "duplication" in "".join(square.itertext())
    assert sorted(ys) == pytest.approx(sorted([picture.y_of(0.5), picture.y_of(1.6)]), abs=1)
    assert "duplication" in picture.texts("msc-legend")


@pytest.mark.parametrize(("options", "count"), [({}, 4), ({"cloud": True}, 4), ({"top": 1}, 2)])
def test_figures_of_several_families_have_squares(options, count):
    canvas, _, _ = MSCTree(SPECIES, [FAMILY] * 2).draw_msc(**options)
    assert len(markers(Picture(canvas))) == count


def test_matching_copies_are_not_highlighted():
    canvas, _, _ = MSCTree(SPECIES, FAMILY).draw_msc(highlight=["ils", "discordance"])
    picture = Picture(canvas)
    assert len(markers(picture)) == 2
    assert len({line.get("style") for line in picture.groups("msc-genes")[0]}) == 1


@pytest.mark.parametrize("options", [{}, {"panels": True}, {"overview": True}])
def test_a_collapsed_clade_counts_the_duplications_within_it(options):
    msc = MSCTree(SPECIES, "(((A:0.5,A:0.5):0.7,(B:0.5,B:0.5):0.7):2,D:3.2);")
    canvas, _, _ = msc.draw_msc(
        clades={"X": ["A", "B"]}, collapse=True, edge_labels=("duplications", "n={}"), **options
    )
    drawing = toyplot.svg.render(canvas)
    labels = [text for text in drawing.itertext() if text.startswith("n=")]
    assert [label for label in labels if label != "n=0"] == ["n=2"]
    assert "duplication" not in drawing.itertext()


def test_a_species_trees_own_annotation_labels_it_without_paralogs():
    canvas, _, _ = MSCTree("((A:1,B:1)[&duplications=77]:1,C:2);").draw_msc(edge_labels="duplications")
    assert "77" in Picture(canvas).texts()


def test_a_branchs_panels_show_fractions_of_families():
    msc = MSCTree(SPECIES, "((((A,B),C),D),(((A,C),B),D));", fit="topology")
    canvas, _, _ = msc.draw_msc(focus=("A", "B"))
    assert "Species tree: 0.5 loci (50.0%)" in Picture(canvas).texts()
