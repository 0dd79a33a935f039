"""A dated species tree whose loci are placed by topology keeps its axis and node bars, and its cloud can be read."""

import numpy as np
import pytest

from tests.cases import random_case
from tests.draw.test_annotations import drawn
from tests.draw.test_many_loci import pieces
from tests.picture import Picture, style
from toytree_msc import MSCError, MSCTree, read
from toytree_msc.draw.styling.palettes import CONCORDANT, DISCORDANT
from toytree_msc.model.many_loci.selections import select_cloud

pytestmark = pytest.mark.filterwarnings("ignore:Drawn by topology", "ignore:.*unrooted gene tree")
DATED = "(((A:4,B:4)[&CI_height={3,5}]:4,C:8):2,D:10)[&CI_height={9,12}];"
SHORT = "((((A:4,B:4):4,C:8):0.1,D:8.1):1.9,E:10);"
"""The branch of A, B and C, which has the number 6, is a hundredth of the tree."""
AGREES, CONFLICTS = "(((A,B),C),D);", "(((A,C),B),D);"
REMARK = "Coalescences are not dated"
FIGURES = [{"loci": 0}, {"loci": [0, 39], "panels": True}, {"top": 2}, {}]


def dated(species=DATED, genes=(AGREES,) * 30 + (CONFLICTS,) * 10, **options):
    """Return loci without lengths in a dated species tree."""
    return MSCTree(species, list(genes), fit="topology", **options)


def axis_ends(picture):
    """Return how far up the drawing the axis line starts and ends."""
    line = picture.groups("msc-axis")[0].find("line")
    return sorted(picture.turned(float(line.get(f"x{end}")), float(line.get(f"y{end}")))[1] for end in (1, 2))


def horizontals(picture, branch):
    """Return the colour, the height on the page and the ink per pixel of length of each horizontal in a branch."""
    low, high = picture.extent(branch)
    found = []
    for path in picture.paths:
        stroke = style(path)
        for part in path.get("d").split("M")[1:]:
            (_, y_before), (_, y) = picture.points(part)[-2:]
            if y_before == y and low < y < high:
                found.append((stroke["stroke"], y, float(stroke["stroke-opacity"]) * float(stroke["stroke-width"])))
    return found


@pytest.mark.parametrize("time_scale", ["auto", "linear", "log", "rank", "stretched"])
@pytest.mark.parametrize("figure", FIGURES)
def test_the_axis_dates_the_splits_and_ends_at_the_root(figure, time_scale):
    figure = dict(figure)
    picture = Picture(dated(loci=figure.pop("loci", None)).draw(time_scale=time_scale, **figure)[0])
    ticks = picture.ticks()
    node_ys = {4: picture.extent(4)[0], 8: picture.extent(5)[0], 10: picture.extent(6)[0]}
    for height, y in node_ys.items():
        for tick, tick_y in ticks.items():
            assert np.sign(round(tick_y - y, 1)) == np.sign(tick - height)
    assert len(ticks) >= 3
    assert axis_ends(picture)[1] == pytest.approx(node_ys[10], abs=0.02)
    assert REMARK in picture.texts("msc-legend")


def test_the_remark_is_only_for_undated_loci_in_a_dated_tree():
    undated = Picture(MSCTree(AGREES, AGREES).draw()[0])
    assert (undated.groups("msc-axis"), REMARK in undated.texts()) == ([], False)
    assert REMARK not in Picture(MSCTree(DATED, "(((A:5,B:5):4,C:9):2,D:11);").draw()[0]).texts()


def test_node_bars_are_drawn_and_the_axis_reaches_their_top():
    canvas, axes, _ = dated().draw(node_bars=True, time_scale="linear")
    picture = Picture(canvas, axes=axes)
    bars = {bar.get("data-idx"): picture.points(bar.get("points")) for bar in picture.groups("msc-node-bars")[0]}
    assert sorted({y for _, y in bars["4"]}) == pytest.approx([picture.y_of(3), picture.y_of(5)], abs=0.05)
    assert axis_ends(picture)[1] == pytest.approx(picture.y_of(12), abs=0.05)
    with pytest.raises(MSCError, match="node_bars"):
        MSCTree(AGREES, AGREES).draw(node_bars=[(1, 2)] * 7)


def test_toytrees_scale_bar_is_shown_as_far_as_the_root():
    canvas, axes, _, _, add_scale = drawn("(((A:4,B:4):4,C:8):2,D:10);", AGREES, fit="topology", scale_bar=False)
    add_scale(axes)
    picture = Picture(canvas)
    assert picture.ticks()[10] == pytest.approx(picture.extent(6)[0], abs=0.05)
    assert max(picture.ticks()) == 10


@pytest.mark.parametrize("time_scale", ["auto", "linear"])
def test_a_short_branch_stays_translucent(time_scale):
    genes = ["((((A,B),C),D),E);"] * 90 + ["((((A,C),B),D),E);"] * 30
    picture = Picture(dated(SHORT, genes).draw(time_scale=time_scale, strategy="ftt")[0])
    low, high = picture.extent(6)
    found = horizontals(picture, 6)
    ys = [y for _, y, _ in found]
    assert sum(ink for _, _, ink in found) / 2 / np.ptp(ys) < 0.8  # each coalescence has two halves
    if time_scale == "auto":
        assert high - low > 25
        conflicts = [y for color, y, _ in found if color == DISCORDANT]
        others = [y for color, y, _ in found if color == CONCORDANT]
        assert max(conflicts) < min(others)
        assert np.ptp(conflicts) / np.ptp(others) == pytest.approx(30 / 120, abs=0.05)


@pytest.mark.parametrize("seed", range(10))
def test_stacked_coalescences_stay_in_their_branches_and_below_their_parents(seed):
    case = random_case(seed, leaves=30, loci=(6,), ties=False)
    msc = MSCTree(case.species.newick(), [gene.newick() for gene in case.genes], fit="topology")
    cloud = select_cloud(msc._embedding).embedding
    for locus in cloud.loci:
        for vertex in locus.tree.inner:
            branch = locus.branch[vertex]
            assert cloud.heights[branch] <= locus.heights[vertex] <= cloud.tops[branch]
            if cloud.heights[branch] < cloud.tops[branch]:
                assert all(locus.heights[child] < locus.heights[vertex] for child in locus.tree.children[vertex])


def test_a_species_in_no_locus_is_thin_and_hollow():
    picture = Picture(dated(SHORT).draw()[0])
    widths = [np.ptp(picture.walls(tip, picture.extent(tip)[0])) for tip in range(5)]
    hollow = [polygon.get("data-idx") for polygon in picture.polygons if style(polygon)["fill"] == "#ffffff"]
    assert (widths[4] < widths[0] / 4, hollow) == (True, ["4"])
    assert "species in no locus" in picture.texts("msc-legend")
    assert "species in no locus" not in Picture(dated().draw()[0]).texts("msc-legend")


def test_transfers_glow_in_a_cloud():
    genes = ["((B:0.8,C:0.8):2,A:2.8);"] * 2 + ["((A:1.5,B:1.5):1,C:2.5);"]
    picture = Picture(MSCTree("((A:1,B:1):1,C:2);", genes, gene_flow=[("C", "B", 0.5, 0.3)]).draw(cloud=True)[0])
    assert len(picture.groups("msc-transfers")[0]) == 2


def test_the_mice(data):
    folder = data / "murine"
    msc = read(
        folder / "new_dates.timetree.nex",
        folder / "loci.treefile",
        imap=folder / "map.txt",
        outgroup="RhySor",
        loci=range(60),
    )
    picture = Picture(msc.draw(node_bars=True, strategy="ftt")[0])
    assert (len(picture.groups("msc-node-bars")[0]), picture.text_faults()) == (17, [])
    assert (REMARK in picture.texts("msc-legend"), len({locus for locus, _, _ in pieces(picture)})) == (True, 60)
