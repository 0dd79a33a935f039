"""What is particular to tubes, and to widths that show sizes. `test_picture.py` has what all styles share."""

import math
import warnings

import numpy as np
import pytest

from tests.cases import CROSSED, RELEASED, G, S, caterpillar, random_case, simulated, viewer_frames
from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning, Posterior, read

SKEWED = {"A": 1000, "B": 1, "C": 2, ("A", "B"): 3, ("A", "C"): 30}


def width_at(picture, idx, share, across):
    """Return a branch's width at a share of the way up, measured `across` (square to) the tube or else along x."""
    low, high = picture.extent(idx)
    (left, right), higher = (picture.walls(idx, low + part * (high - low)) for part in (share, 1))
    slope = (sum(higher) - left - right) / 2 / ((1 - share) * (high - low))
    return (right - left) / (math.hypot(1, slope) if across else 1)


def test_tubes_are_the_default():
    assert [MSCTree(S, genes).draw()[2].order.style for genes in (None, G)] == ["tubes", "tubes"]
    assert MSCTree(S).draw(**RELEASED)[2].order.style == "rectangular"


@pytest.mark.parametrize("seed", range(10))
def test_tubes_have_the_orders_and_proofs_of_the_rectangular_style(seed):
    msc = random_case(seed, 6, 14).msc()
    order = msc.order(style="rectangular")
    for other in (msc.order(style="tubes"), msc.draw(order=order, style="tubes")[2].order):
        assert (other.style, other.genes, other.lower_bound, other.optimal) == (
            "tubes",
            order.genes,
            order.crossings,
            True,
        )


@pytest.mark.parametrize("widths", ["lineages", "size"])
@pytest.mark.parametrize(("species", "leaves"), [(5, 12), (20, 40), (40, 40)])
def test_there_is_white_between_all_tubes_and_they_slant(widths, species, leaves):
    msc = MSCTree(*simulated(species, species, leaves))
    picture = Picture(msc.draw(widths=widths, width_scale="sqrt", strategy="ftt")[0])
    assert picture.least_room() > 2
    root, tips = picture.walls(2 * species - 2, picture.extent(2 * species - 2)[1]), picture.extent(0)[0]
    feet = [x for idx in range(species) for x in picture.walls(idx, tips)]
    assert root[1] - root[0] < 0.3 * (max(feet) - min(feet))


def test_lines_are_evenly_spaced_and_bend_only_at_splits():
    gene = "(((((A_1:5,A_2:5):1,A_3:6):1,A_4:7):1,A_5:8):1,B_1:9);"
    picture = Picture(MSCTree("(A:4,B:4);", gene).draw(style="tubes")[0])
    assert [len(line) for line in picture.lines[:6]] == [4] * 6
    for corner in (0, 1):
        steps = np.diff(sorted(line[corner][0] for line in picture.lines[:5]))
        assert steps == pytest.approx([steps[0]] * 4, abs=1e-3)
        assert steps[0] > 10


def test_a_slanted_tube_keeps_its_width_across():
    picture = Picture(MSCTree("((A:1,B:1):1,(C:1,D:1):1);").draw(width=700, height=330)[0])
    across, along = ([width_at(picture, idx, 0.999, way) for idx in (0, 1, 4)] for way in (True, False))
    assert max(along) > 1.25 * min(across)
    assert max(across) < 1.1 * min(across)


def test_panels_and_a_viewers_loci_share_their_tubes(demo):
    msc = MSCTree("((A:1,B:1):1,C:2);", [G, "(((A_1:2.5,C_1:2.5):0.5,B_1:3):1,(A_2:3,A_3:3):1);", "(A_1:3,C_1:3);"])
    canvas = msc.draw(style="tubes", panels=True)[0]
    shapes = [np.array(Picture(canvas, panel=panel).shapes) for panel in range(3)]
    for other in shapes[1:]:
        assert other - other[0, 0] == pytest.approx(shapes[0] - shapes[0][0, 0], abs=1e-4)
    page = Posterior(demo / "species.trees", [demo / "locus1.trees", demo / "locus2.trees"])[:1].view(
        style="tubes", per="sample"
    )
    one, other = map(Picture, viewer_frames(page)[0])
    assert (one.shapes == other.shapes, one.lines == other.lines) == (True, False)


@pytest.mark.parametrize("style", ["tubes", "proportional"])
@pytest.mark.parametrize(("scale", "bend"), [("linear", float), ("sqrt", math.sqrt), ("log", math.log)])
@pytest.mark.parametrize("seed", range(3))
def test_widths_show_the_sizes_and_the_key_measures_them(style, scale, bend, seed):
    msc = MSCTree(*simulated(seed, 6, 10))
    picture = Picture(msc.draw(style=style, widths="size", width_scale=scale, edge_colors=False)[0])
    widths = [width_at(picture, idx, 0.6, style == "tubes") for idx in range(11)]
    sizes = [bend(size) for size in msc.branches().size_bottom]
    slope, base = np.polyfit(sizes, widths, 1)
    assert widths == pytest.approx([slope * size + base for size in sizes], abs=0.02)
    assert scale == "log" or base == pytest.approx(0, abs=0.02)
    (ruler,) = picture.svg.findall(".//rect[@class='msc-width-key']")
    title, *ticks = picture.texts("msc-legend")
    assert (title.startswith("Width: population size"), len(ticks) > 1) == (True, True)
    assert float(ruler.get("width")) == pytest.approx(slope * bend(max(map(float, ticks))) + base, abs=0.1)


@pytest.mark.parametrize("style", ["tubes", "proportional"])
def test_true_widths_that_cannot_be_read_warn_and_the_remedy_works(style):
    msc = MSCTree(S, CROSSED, pop_sizes=SKEWED)
    with pytest.warns(MSCWarning, match='1,000-fold.*width_scale="log"'):
        assert Picture(msc.draw(style=style, widths="size")[0]).legibility()["thin"] > 0.3
    assert Picture(msc.draw(style=style, widths="size", width_scale="log")[0]).legibility()["thin"] == 0


def test_tubes_of_unknown_size_are_refused_with_a_way_out():
    with pytest.raises(MSCError, match=r'widths="size" needs.*widths="lineages"'):
        MSCTree(S, G).draw(widths="size")


def test_an_order_brings_its_width_scale_and_is_recounted_for_another():
    msc = MSCTree(*simulated(2, 5, 16, size=1.5))
    order = msc.order(style="proportional", width_scale="sqrt")
    assert (order.optimal, order.crossings > 0, msc.draw(order=order)[2].order is order) == (True, True, True)
    assert msc.draw(order=order, width_scale="log")[2].order.lower_bound == 0


@pytest.mark.parametrize("options", [{}, RELEASED])
def test_lines_from_a_tiny_population_do_not_coincide(options):
    sizes = {"A": 1e-4, "B": 1, ("A", "B"): 1e-4, "C": 1, ("A", "C"): 1}
    msc = MSCTree(S, "((((A_1:3,A_2:3):1,A_3:4):1,B_1:5):1,C_1:6);", pop_sizes=sizes)
    with pytest.warns(MSCWarning, match="width_scale"):
        picture = Picture(msc.draw(style="proportional", **options)[0])
    assert (picture.overlaps(), picture.crossings()) == ([], 0)


@pytest.mark.parametrize("options", [{}, {"time_scale": "linear"}, RELEASED])
def test_nor_do_those_of_a_real_sample(data, options):
    msc = read(data / "starbeast2-linear/species.trees", data / "starbeast2-linear/29.trees", sample=70)
    with pytest.warns(MSCWarning, match="width_scale"):
        canvas, _, mark = msc.draw(style="proportional", **options)
    assert (Picture(canvas).overlaps(), Picture(canvas).crossings()) == ([], mark.order.crossings)


@pytest.mark.parametrize("style", ["rectangular", "proportional", "tubes"])
def test_a_caterpillar_of_many_species_has_few_corners(style):
    names = [f"S{i}" for i in range(400)]
    msc = MSCTree(caterpillar(names), caterpillar([f"{name}_1" for name in names], 0.5), pop_sizes=1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MSCWarning)
        picture = Picture(msc.draw(style=style)[0])
    assert sum(map(len, picture.shapes + picture.lines)) < 25 * len(names)
