"""The time scale that is chosen, its axis, and the axes' data coordinates."""

import pytest
import toyplot
import toytree

from tests.cases import DRAWINGS, RELEASED, G, S, nexus, simulated, viewer_frames
from tests.picture import Picture, numbers
from toytree_msc import MSCTree, MSCWarning, Posterior

DEEP = S, "((A_1:1.5,B_1:1.5):9998.5,C_1:10000);"
RADIATION = "(((A:5,B:5):0.001,C:5.001):0.001,D:5.002);", "(((A_1:7,B_1:7):1,C_1:8):1,D_1:9);"
SCALES = ["auto", "linear", "log", "stretched", "rank"]


def drawn(trees, layout="d", **options):
    """Return the picture of a species tree and its gene trees, with all population sizes equal."""
    canvas, axes, _ = MSCTree(*trees, pop_sizes=1).draw(layout=layout, **options)
    return Picture(canvas, layout, axes=axes)


@pytest.mark.parametrize("style", DRAWINGS)
@pytest.mark.parametrize(
    ("trees", "label"), [((S, G), "Time"), (DEEP, "Time (log scale)"), (RADIATION, "Time (stretched where shaded)")]
)
def test_auto_bends_as_little_as_will_do_and_says_so(style, trees, label):
    picture = drawn(trees, style=style)
    assert picture.texts("msc-axis")[-1] == label
    assert [picture.legibility()[key] for key in ("thin", "short")] == [0, 0]
    assert (drawn(trees, style=style, time_scale="linear").legibility()["thin"] == 0) == (label == "Time")


def test_the_axis_is_shaded_just_where_it_is_stretched():
    picture = drawn(RADIATION)
    (band,) = picture.svg.findall(".//rect[@class='msc-stretched']")
    top, height = float(band.get("y")), float(band.get("height"))
    assert (-top - height, -top) == pytest.approx((picture.y_of(5), picture.y_of(5.002)), abs=0.01)
    assert picture.y_of(2) - picture.y_of(1) == pytest.approx(picture.y_of(7) - picture.y_of(6))


@pytest.mark.parametrize("layout", "durl")
@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("seed", range(3))
def test_ticks_are_round_and_true(layout, scale, seed):
    picture = drawn(simulated(seed, 7, 20, size=0.2 * 10**seed), layout, time_scale=scale, strategy="ftt")
    ticks = picture.ticks()
    assert len(ticks) > 2
    assert list(ticks.values()) == pytest.approx([picture.y_of(time) for time in ticks], abs=1e-3)
    assert all(float(f"{time:.3g}") == time for time in ticks)


@pytest.mark.parametrize("own_axes", [False, True])
@pytest.mark.parametrize("layout", "durl")
@pytest.mark.parametrize("scale", SCALES)
def test_the_data_coordinate_is_time(scale, layout, own_axes):
    tree, page = toytree.tree(RADIATION[0]), toyplot.Canvas(500, 400)
    options = {"axes": page.cartesian()} if own_axes else {}
    canvas, axes, mark = tree.draw_msc(RADIATION[1], style="tubes", layout=layout, time_scale=scale, **options)
    sign, upright = (1 if layout in "dl" else -1), layout in "du"
    (axes.hlines if upright else axes.vlines)(sign * 5.001)
    picture = Picture(canvas or page, layout, axes=axes)
    (line,) = picture.svg.findall(".//g[@class='toyplot-mark-AxisLines']//line")
    assert picture.turned(float(line.get("x1")), float(line.get("y1")))[1] == pytest.approx(
        picture.extent(5)[0], abs=1e-3
    )
    assert (sign * mark.ntable[:, int(upright)]).tolist() == pytest.approx(tree.get_node_data("height").tolist())


@pytest.mark.parametrize("scale", SCALES)
def test_node_bars_span_their_ages(scale):
    tree = toytree.tree(S)
    canvas, axes, _ = tree.draw_msc(DEEP[1], time_scale=scale)
    tree.annotate.add_node_bars(axes, bar_min=[0, 0, 0, 1, 1], bar_max=[0, 0, 0, 2, 2], mask=(0, 0, 1))
    picture = Picture(canvas)
    (bar,) = picture.groups("toytree-Annotation-Rect")[0]
    top, height = -numbers(bar.get("transform"))[1], float(bar.find("rect").get("height"))
    assert (top - height, top) == pytest.approx(picture.extent(3), abs=1e-3)


def test_a_second_drawing_on_the_same_axes_takes_the_scale_of_the_first():
    canvas = toyplot.Canvas(700, 400)
    axes = canvas.cartesian()
    MSCTree(*DEEP).draw(axes=axes)
    MSCTree(S, G).draw(axes=axes, xbaseline=6)
    for panel in (0, 1):
        picture = Picture(canvas, panel=panel, axes=axes)
        assert picture.extent(3) == pytest.approx((picture.y_of(1), picture.y_of(2)), abs=1e-3)
    with pytest.warns(MSCWarning, match="another time scale"):
        MSCTree(S, G).draw(axes=axes, time_scale="rank")


def test_a_viewer_has_one_scale_on_which_a_deep_sample_squashes_no_other():
    pairs = [(S, G), DEEP, (S, G.replace("1.5", "1.001").replace("):1.001", "):1.999"))]
    page = Posterior(*(nexus(trees) for trees in zip(*pairs, strict=True))).view()
    pictures = [Picture(frame[0]) for frame in viewer_frames(page)]
    assert pictures[0].ticks() == pictures[1].ticks() == pictures[2].ticks()
    assert [picture.legibility()[key] for picture in pictures for key in ("thin", "short")] == [0] * 6


def test_a_branch_that_was_rounded_to_zero_is_opened_and_a_typed_one_is_not():
    for length, opened in (("0.001573", True), ("1.5", False)):
        picture = drawn([f"((A:{length},B:{length}):0.000000,C:{length});"], style="tubes")
        low, high = picture.extent(3)
        assert (high - low > 10, high) == (opened, pytest.approx(picture.y_of(float(length)), abs=1e-3))


def test_dated_species_that_are_bent_without_an_axis_say_so():
    for trees, expected in ((RADIATION, ["branch lengths not to scale"]), ((S, G), [])):
        legend = Picture(MSCTree(*trees, fit="topology").draw(scale_bar=False)[0]).texts("msc-legend")
        assert legend == ["Coalescences are not dated", *expected]


def test_the_geometry_without_any_of_the_defaults():
    sizes = {"A": 1, "B": 3, "C": 2, ("A", "B"): 4, ("A", "C"): 6}
    for style, expected in (("rectangular", [1, 3, 5, 2, 3.5]), ("proportional", [0.5, 2.5, 5, 1.5, 3.25])):
        picture = Picture(MSCTree(S, G, pop_sizes=sizes).draw(style=style, **RELEASED)[0])
        left, right = picture.walls(4, picture.extent(4)[0])
        assert [6 * (line[0][0] - left) / (right - left) for line in picture.lines] == pytest.approx(expected)
        assert [line[0][1] - picture.extent(0)[0] for line in picture.lines[3:]] == pytest.approx(
            [510 / 3.12, 1020 / 3.12], abs=0.01
        )
