"""The figures for many loci: the cloud, its concordance bars, `focus=` and `top=`."""

import itertools

import numpy as np
import pytest
import toyplot.svg

from tests.cases import random_case, simulated
from tests.picture import Picture, style
from toytree_msc import MSCError, MSCTree, read
from toytree_msc.cli import main
from toytree_msc.draw.styling.palettes import CONCORDANT, DISCORDANT
from toytree_msc.model.many_loci import selections

pytestmark = pytest.mark.filterwarnings("ignore:Drawn by topology", "ignore:.*unrooted gene tree")
FIVE = "((((A,B),C),D),E);"
GENES = (
    [FIVE] * 20 + ["((((A,C),B),D),E);"] * 12 + ["((((B,C),A),D),E);"] * 5 + ["((((A,D),C),E),B);"] * 3 + ["((A,B),E);"]
)
"""41 loci: on the branch of A and B, 20 agree, 12 and 5 have its alternatives, 3 none of these, and 1 has no say."""


def pieces(picture):
    """Yield the locus, the colour and the points of each unbroken line in a cloud."""
    for path in picture.paths:
        for part in path.get("d").split("M")[1:]:
            yield int(path.get("data-locus")), style(path)["stroke"], picture.points(part)


def bars(picture):
    """Return, by branch, the percentages that the segments of its concordance bar take."""
    shares = {}
    for bar in picture.groups("msc-bar"):
        widths = [float(rect.get("width")) for rect in bar.findall("rect")[1:]]  # the first is the border
        shares[int(bar.get("data-idx"))] = [100 * width / sum(widths) for width in widths]
    return shares


def test_above_thirty_loci_the_default_is_a_cloud():
    canvas, axes, mark = MSCTree(FIVE, GENES).draw()
    picture = Picture(canvas)
    assert isinstance(axes, toyplot.coordinates.Cartesian)
    assert ({locus for locus, _, _ in pieces(picture)}, mark.order.style) == (set(range(41)), "tubes")
    assert {locus for locus, color, _ in pieces(picture) if color == DISCORDANT} == set(range(20, 40))
    assert {color for _, color, _ in pieces(picture)} == {CONCORDANT, DISCORDANT}
    assert bars(picture) == {5: pytest.approx([50, 30, 12.5, 7.5], abs=0.01), 6: pytest.approx([92.5, 7.5], abs=0.01)}
    assert {"41 loci", "discordant coalescences", "alternative 2"} <= set(picture.texts("msc-legend"))
    assert len(MSCTree(FIVE, GENES[:30]).draw()[1]) == 30
    assert len(Picture(MSCTree(FIVE, GENES).draw(panels=False, strategy="ftt")[0]).lines) == 40 * 9 + 5


def test_its_order_has_the_fewest_crossings_of_all_species_orders():
    msc = MSCTree(FIVE, GENES)
    counts = []
    for flips in itertools.product([False, True], repeat=4):
        names = ["A"]
        for flip, name in zip(flips, "BCDE", strict=True):
            names = [name, *names] if flip else [*names, name]
        counts.append(msc.order(panels=True, fixed_order=names).crossings)
    order = msc.draw()[2].order
    assert order.crossings == min(counts) < max(counts)
    assert msc.draw(order=order)[2].order == order


@pytest.mark.parametrize("seed", range(12))
def test_lines_stay_in_their_tubes_and_text_apart(seed):
    layout = "durl"[seed % 4]
    fit = "topology" if seed % 3 == 0 else "strict"
    widths = "size" if seed % 5 == 1 else "lineages"
    case = random_case(seed, leaves=70, loci=(10,), ties=False)
    msc = MSCTree(case.species.newick(), [gene.newick() for gene in case.genes], fit=fit)
    picture = Picture(msc.draw(cloud=True, layout=layout, widths=widths, width_scale="log")[0], layout)
    extents = {idx: picture.extent(idx) for idx in msc.branches().index if picture.branch(idx)}
    for x, y in {point for _, _, points in pieces(picture) for point in points}:
        walls = (picture.walls(idx, y) for idx, (low, high) in extents.items() if low - 0.02 <= y <= high + 0.02)
        assert any(left - 0.3 <= x <= right + 0.3 for left, right in walls)
    assert picture.text_faults() == []


def test_lines_come_from_a_stated_share_and_numbers_from_all(monkeypatch):
    monkeypatch.setattr(selections, "MOST_LINES", 20)
    msc = MSCTree(FIVE, GENES)
    canvas, _, mark = msc.draw(edge_labels="decisive", gene_colors=msc.support("A+B"))
    picture = Picture(canvas)
    assert (
        {locus for locus, _, _ in pieces(picture)} == {locus for locus, _ in mark.order.genes} == set(range(0, 41, 3))
    )
    assert "Lines: 14 of 41 loci (1 in 3); numbers: all" in picture.texts("msc-legend")
    assert (picture.texts("msc-branch-labels"), bars(picture)[5][0]) == (["40", "40"], pytest.approx(50, abs=0.01))
    assert "lineages: 41 in" in picture.polygons[0].findtext("title")
    assert len({color for _, color, _ in pieces(picture)}) == 4
    assert msc.draw(order=msc.order(panels=True))[2].order.genes[-1][0] == 39


def test_bars_turn_off_and_on():
    assert bars(Picture(MSCTree(FIVE, GENES).draw(concordance_bars=False)[0])) == {}
    assert bars(Picture(MSCTree(FIVE, GENES[19:21]).draw(concordance_bars=True)[0]))[5] == pytest.approx([50, 50])


def test_any_column_colours_or_labels_branches():
    msc = MSCTree(FIVE, GENES[15:25])
    for column in msc.concordance():
        assert (
            len(Picture(msc.draw(cloud=True, edge_colors=column, edge_labels=column)[0]).texts("msc-branch-labels"))
            >= 2
        )
    assert Picture(msc.draw(cloud=True, edge_labels=("gcf", "{:.0f}%"))[0]).texts("msc-branch-labels") == [
        "50%",
        "100%",
    ]


def first_pair(picture):
    """Return the one-letter names under the two of the four leaves whose lines meet first, as in "AB"."""
    names_by_x = sorted(((box.left + box.right) / 2, box.text) for box in picture.text_boxes() if len(box.text) == 1)
    lowest_ending = sorted(picture.lines[:4], key=lambda line: line[-1][1])[:2]
    pair = []
    for line in lowest_ending:
        leaf_x, _ = line[0]
        distances = [abs(x - leaf_x) for x, _ in names_by_x]
        _, nearest_name = names_by_x[np.argmin(distances)]
        pair.append(nearest_name)
    return "".join(sorted(pair))


def test_focus_draws_the_three_resolutions():
    canvas, axes, _ = MSCTree(FIVE, GENES).draw(focus=("A", "B"))
    picture = Picture(canvas)
    assert picture.texts("msc-panel-title") == [
        "Species tree: 20 loci (50.0%)",
        "Alternative 1: 12 loci (30.0%)",
        "Alternative 2: 5 loci (12.5%)",
    ]
    assert [first_pair(Picture(canvas, panel=i)) for i in range(len(axes))] == ["AB", "AC", "BC"]
    assert sorted(picture.texts("msc-species-labels")[:4]) == ["A", "B", "C", "D, E"]
    assert picture.texts("msc-legend") == ["3 of the 40 decisive loci have none of the three; 1 more lack a group"]
    assert (picture.text_faults(), np.ptp([Picture(canvas, panel=i).extent(0)[0] for i in range(3)])) == ([], 0)


@pytest.mark.parametrize("species", ["((A,B),(C,(D,E)));", "((A,B),C,(D,E));"])
def test_focus_at_the_root(species):
    canvas = MSCTree(species, GENES).draw(focus="A+B")[0]
    assert sorted(Picture(canvas).texts("msc-species-labels")[:4]) == ["A", "B", "C", "D, E"]
    assert Picture(canvas).texts("msc-panel-title")[0] == "Species tree: 20 loci (50.0%)"


def test_top_draws_the_commonest_topologies():
    canvas, _, marks = MSCTree(FIVE, GENES, keep=[*"ABCE"]).draw(top=2)
    assert Picture(canvas).texts("msc-panel-title") == ["20 loci (48.8%)", "12 loci (29.3%)"]
    assert ([first_pair(Picture(canvas, panel=i)) for i in range(2)], marks.order.genes[-1][0]) == (["AB", "AC"], 20)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cloud": False}, "more than the 30 panels"),
        ({"style": "rectangular"}, "cloud"),
        ({"cloud": True, "style": "rectangular"}, "tubes"),
        ({"cloud": True, "panels": True}, "panels="),
        ({"leaf_labels": True}, "leaf_labels="),
        ({"top": 2, "focus": 5}, "one of them"),
        ({"top": 31}, "fewer"),
        ({"focus": "A"}, "inner branch"),
        ({"focus": 5, "fixed_order": [*"ABCDE"]}, "groups"),
    ],
)
def test_what_does_not_go_together_says_so(options, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(FIVE, GENES).draw(**options)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [([], "msc-bar"), (["--focus"], None), (["--top", "2"], "commonest"), (["--cloud", "--loci", "0:5"], "5 loci")],
)
def test_all_are_flags(flags, expected, write, tmp_path):
    species, genes = simulated(3, 6, 6, loci=35)
    if expected is None:
        flags, expected = ["--focus", ",".join(MSCTree(species, genes).concordance().clade.iloc[0])], "Alternative 2"
    files = str(write("s.tre", species)), str(write("g.tre", "\n".join(genes)))
    assert main(["draw", *files, *flags, "-o", str(tmp_path / "f.svg")]) == 0
    assert expected in (tmp_path / "f.svg").read_text("utf-8")


def test_the_primates(data):
    msc = read(data / "primates/species.rooted.tre", data / "primates/genes.rooted.tre")
    picture = Picture(msc.draw(strategy="ftt")[0])
    assert (len(bars(picture)), picture.text_faults(), msc.deep_coalescences) == (11, [], 1219)
