"""Figures with collapsed clades: their bars, their options and orders, and which kind of figure they are."""

import pytest

from tests.cases import simulated
from tests.draw.overview.test_figure import Overview
from tests.picture import Picture, style
from toytree_msc import MSCError, MSCTree, MSCWarning
from toytree_msc.draw.trees.unsampled import UNSAMPLED_NAME_COLOR

SPECIES = "((((A,B),C),D),(E,F));"
LOCI = [SPECIES] * 3 + ["((((A,C),B),D),(E,F));", "((((A,B),D),C),(E,F));", "((((A,E),C),D),(B,F));"]
COLLAPSE = {"clades": {"X": ["A", "B"]}, "collapse": "X"}
AB, ABC, ABCD, EF, ROOT = range(6, 11)


@pytest.fixture(scope="module")
def msc():
    return MSCTree(SPECIES, LOCI, fit="topology")


def bar_hovers(picture):
    return sorted([title.text for title in bar.iter("title")] for bar in picture.groups("msc-bar"))


@pytest.mark.parametrize("kind", ["loci", "quartets"])
def test_the_bars_are_those_of_the_whole_tree_with_the_ancestors_on_the_tip(msc, kind):
    options = {"concordance_bars": kind, "clades": {"X": ["A", "B", "C"]}}
    whole = bar_hovers(Picture(msc.draw(cloud=True, **options)[0]))
    without_ab = [hovers for hovers in whole if not hovers[0].endswith("\nA, B")]
    assert len(without_ab) == len(whole) - 1
    assert bar_hovers(Picture(msc.draw(cloud=True, collapse=True, **options)[0])) == without_ab


@pytest.mark.parametrize("layout", "durl")
def test_an_overview_has_a_triangle_and_the_numbers_of_the_table(msc, layout):
    picture = Overview(msc.draw(overview=True, layout=layout, concordance_bars="loci", **COLLAPSE)[0], layout)
    expected = [f"{gcf:.0f}" for gcf in msc.concordance().gcf[[AB, ABC, ABCD]]]
    assert sorted(picture.texts("msc-branch-labels")) == sorted(expected)
    assert "X (2)" in picture.texts("msc-species-labels")
    assert len(picture.groups("msc-collapsed-clades")[0].findall("polygon")) == 1
    assert picture.text_faults() == []


@pytest.mark.parametrize("key", ["X", ("A", "B"), AB])
def test_options_name_branches_as_the_tables_do(msc, key):
    colors = {key: "#ff0000", ("X", "C"): "#00ff00", EF: "#0000ff", "A": "#123456"}
    picture = Overview(msc.draw(overview=True, edge_colors=colors, **COLLAPSE)[0])
    color_of_clade = {path.find("title").text.split("\n")[0]: style(path)["stroke"] for path in picture.paths.values()}
    assert [color_of_clade[clade] for clade in ("X", "X, C", "E, F")] == ["#ff0000", "#00ff00", "#0000ff"]
    assert "#123456" not in color_of_clade.values()


def test_features_and_lists_are_those_of_the_whole_tree(msc):
    picture = Picture(msc.draw(loci=0, node_labels="idx", node_mask=False, tip_labels=list("abcdef"), **COLLAPSE)[0])
    assert sorted(map(int, picture.texts("msc-branch-labels"))) == list(range(2, 11))
    assert sorted(picture.texts("msc-species-labels")) == ["X (2)", *"cdef"]


def test_a_cloud_has_grey_names_for_what_no_locus_has():
    msc = MSCTree(SPECIES, ["(((A,C),D),E);"] * 2, fit="topology")
    names = Picture(msc.draw(cloud=True, **COLLAPSE)[0]).groups("msc-species-labels")[0]
    assert [name.text for name in names if style(name)["fill"] == UNSAMPLED_NAME_COLOR] == ["F"]


def test_orders(msc):
    _, _, mark = msc.draw(loci=[3], **COLLAPSE)
    assert sorted(leaf for _, leaf in mark.order.genes) == ["C", "D", "E", "F", "X (A)", "X (B)"]
    assert msc.draw(mark.order, loci=[3], **COLLAPSE)[2].order.genes == mark.order.genes
    for names in ("FEDXC", "FEDBAC"):
        assert msc.draw(loci=[3], fixed_order=list(names), **COLLAPSE)[2].order.species == tuple("FEDXC")
    with pytest.raises(MSCError, match=r"fixed_order=order\.species"):
        msc.draw(msc.order(), **COLLAPSE)


def test_focus_and_top_speak_of_the_clade(msc):
    picture = Picture(msc.draw(focus=ABC, **COLLAPSE)[0])
    assert set(picture.texts("msc-species-labels")) == {"X (2)", "C", "D", "E, F"}
    assert picture.texts("msc-panel-title") == Picture(msc.draw(focus=ABC)[0]).texts("msc-panel-title")
    backbones = Picture(msc.draw(top=1, clades={"Y": ["A", "B", "C"]}, collapse=True)[0])
    assert backbones.texts("msc-panel-title") == ["4 loci (66.7%)"]


def test_the_backbone_of_many_species_is_a_cloud():
    species, genes = simulated(1, species=40, leaves=40, size=0.05, loci=35)
    msc = MSCTree(species, genes)
    clades = {f"Clade {node.idx}": node.get_leaf_names() for node in msc.species[40:] if len(node.get_leaves()) < 12}
    assert Overview(msc.draw(clades=clades)[0]).groups("msc-genes") == []
    canvas, _, mark = msc.draw(clades=clades, collapse=True, strategy="input")
    assert len(mark.order.species) < 15
    assert Picture(canvas).groups("msc-genes")


def test_a_locus_that_lies_within_one_collapsed_clade_has_a_topology():
    with pytest.warns(MSCWarning, match="rooted where"):
        msc = MSCTree("((((A,B),C),D),(E,F));", ["(A,B,C);", "(A,B,(E,F));"], fit="topology")
    canvas, _, _ = msc.draw_msc(clades={"X": ["A", "B", "C"]}, collapse=True, top=2)
    assert len(Picture(canvas).texts("msc-panel-title")) == 2
