"""What `tree.annotate` adds is visible, in its place and on the page, with toytree 3.0 and 3.1; and `node_bars`."""

from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
import toyplot
import toytree
from PIL import Image

from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning, save
from toytree_msc.cli import main
from toytree_msc.export.pdf_workarounds import fill_as_polygons

SPECIES = "((Aus:1,Bus:1):1,Cus:2);"
GENES = "(((Aus_x1:0.4,Aus_x2:0.4):2.1,Cus_y1:2.5):0.5,Bus_z1:3);"
SUMMARY = "((A[&height_95%_HPD={0,1e-15}]:1,B:1)[&height_95%_HPD={0.5,1.25}]:1,C:2)[&height_95%_HPD={1.5,4},rate=2];"
MAGENTA = (255, 0, 255)
every_layout = pytest.mark.parametrize("layout", "durl")
IS_TOYTREE_3_1 = hasattr(toytree.tree(SPECIES).annotate, "add_tip_bars")
needs_toytree_3_1 = pytest.mark.skipif(not IS_TOYTREE_3_1, reason="needs toytree 3.1")


def drawn(species=SPECIES, genes=GENES, **options):
    """Draw the trees. Return the canvas, the axes, `tree.annotate`, and its methods for names and a scale bar."""
    tree = toytree.tree(species)
    canvas, axes, _ = tree.draw_msc(genes, **options)
    add = tree.annotate
    names, scale = (
        (add.add_tip_text, add.add_axes_scale_bar_to_tree)
        if IS_TOYTREE_3_1
        else (add.add_tip_labels, add.add_axes_scale_bar)
    )
    return canvas, axes, add, names, scale


def magenta_pixels(canvas, folder):
    """Return the x and y of the pixels in the colour that only the annotation has."""
    save(canvas, folder / "f.png", dpi=96)
    ys, xs = np.nonzero(
        (abs(np.array(Image.open(folder / "f.png").convert("RGB")).astype(int) - MAGENTA) < 40).all(axis=2)
    )
    return xs + 0.5, ys + 0.5


def texts_over(picture, xs, ys):
    """Return the texts whose boxes cover any of these pixels."""
    return [t for t, x0, x1, y0, y1 in picture.text_boxes() if ((xs > x0) & (xs < x1) & (ys > y0) & (ys < y1)).any()]


@every_layout
@pytest.mark.parametrize("time_scale", ["linear", "log"])
def test_toytrees_bars_lie_on_the_fill_and_on_the_page(layout, time_scale, tmp_path):
    canvas, axes, add, _, _ = drawn(layout=layout, time_scale=time_scale)
    ends = np.array([0, 0, 0, 0.5, 1.5]), np.array([0, 0, 0, 1.2, 5])
    add.add_node_bars(axes, *ends, color="#ff00ff", opacity=1.0, style={"fill-opacity": 1.0})
    picture = Picture(canvas, layout, axes=axes)
    _, along = picture.turned(*magenta_pixels(canvas, tmp_path))
    assert (along.min(), along.max()) == pytest.approx((picture.y_of(0.5), picture.y_of(5)), abs=1.5)
    assert picture.text_faults() == []


@every_layout
@pytest.mark.parametrize("own_axes", [False, True])
def test_tip_markers_and_labels_overprint_nothing(layout, own_axes, tmp_path):
    page = toyplot.Canvas(520, 480)
    canvas, axes, add, add_names, _ = drawn(layout=layout, axes=page.cartesian() if own_axes else None)
    canvas = canvas or page
    save(canvas, tmp_path / "shown already.svg")
    add.add_tip_markers(axes, size=24, color="#ff00ff")
    add_names(axes, ["first name", "second name", "third name"], angle=-90 * (layout in "du"))
    picture = Picture(canvas, layout)
    assert {"Aus", "x1", "first name"} <= set(picture.texts())
    assert (picture.text_faults(), texts_over(picture, *magenta_pixels(canvas, tmp_path))) == ([], [])


@every_layout
def test_the_same_names_replace_ours_and_stand_in_their_row(layout):
    canvas, axes, _, add_names, _ = drawn("((Aus:1,Bus:0.3):1,Cus:2);", None, layout=layout)
    add_names(axes, angle=-90 * (layout in "du"))
    picture = Picture(canvas, layout)
    rows = [max(picture.turned(*c)[1] for c in each) for text, each in picture.text_corners() if text.endswith("us")]
    assert (len(rows), picture.text_faults()) == (3, [])
    assert all(0 < picture.extent(0)[0] - row < 12 for row in rows)


@every_layout
@pytest.mark.parametrize("options", [{}, {"scale_bar": False}, {"time_scale": "log", "xbaseline": 3, "ybaseline": 2}])
def test_a_scale_bar_is_one_true_axis(layout, options):
    canvas, axes, _, _, add_scale = drawn(layout=layout, **options)
    add_scale(axes)
    picture = Picture(canvas, layout)
    assert (picture.text_faults(), picture.texts().count("0")) == ([], 1)
    assert [picture.ticks()[time] for time in (0, 1, 2)] == pytest.approx(
        [picture.extent(i)[0] for i in (0, 3, 4)], abs=0.01
    )


def test_trees_without_times_get_no_scale_bar():
    *_, add_scale = drawn()
    canvas, axes, _ = MSCTree("((Aus,Bus),Cus);", "((Aus_1,Cus_1),Bus_1);", fit="topology").draw(scale_bar=False)
    with pytest.warns(MSCWarning, match="would be false"):
        add_scale(axes)
        assert "0" not in Picture(canvas).texts()


def test_a_box_outline_leaves_the_drawing_on_the_page():
    canvas, axes, add, _, _ = drawn()
    before = Picture(canvas).shapes
    add.add_axes_box_outline(axes)
    assert np.allclose(Picture(canvas).shapes[4], before[4])


@needs_toytree_3_1
@every_layout
def test_tip_bars_start_past_our_labels(layout, tmp_path):
    canvas, axes, add, _, _ = drawn(layout=layout)
    add.add_tip_bars(axes, [1, 2, 4], color="#ff00ff", depth=60)
    picture, ink = Picture(canvas, layout), magenta_pixels(canvas, tmp_path)
    assert (np.ptp(picture.turned(*ink)[1]), texts_over(picture, *ink)) == (pytest.approx(60, abs=2), [])


@needs_toytree_3_1
@pytest.mark.parametrize("style", ["rectangular", "tubes"])
def test_added_edges_stay_in_their_branches(style, tmp_path):
    canvas, axes, add, _, _ = drawn(style=style)
    add.add_edges(axes, color="#ff00ff", width=3)
    picture = Picture(canvas)
    for x, y in zip(*picture.turned(*magenta_pixels(canvas, tmp_path)), strict=True):
        near = (picture.walls(i, y) for i in range(5) if picture.extent(i)[0] - 3 < y < picture.extent(i)[1] + 3)
        assert any(left - 3 < x < right + 3 for left, right in near)


def test_an_open_path_with_a_clear_fill_is_not_closed_in_a_pdf():
    fills = [
        "fill:transparent",
        "fill:rgba(0,0,0,0)",
        "fill:red;fill-opacity:0.0",
        "fill:none",
        "fill:red;fill-opacity:0.5",
    ]
    svg = fromstring("<g>" + "".join(f'<path d="M 0 0 L 1 0 L 1 1" style="{fill}"/>' for fill in fills) + "</g>")
    fill_as_polygons(svg)
    assert [each.tag for each in svg] == ["path"] * 4 + ["polygon"]


@every_layout
@pytest.mark.parametrize("time_scale", ["linear", "log", "rank"])
@pytest.mark.parametrize("given", ["height_95%_HPD", True, {("A", "B"): (0.5, 1.25), 4: np.array([1.5, 4])}])
def test_node_bars_span_their_intervals(layout, time_scale, given):
    canvas, axes, _ = MSCTree(SUMMARY).draw(node_bars=given, layout=layout, time_scale=time_scale)
    picture = Picture(canvas, layout, axes=axes)
    bars = {bar.get("data-idx"): picture.points(bar.get("points")) for bar in picture.groups("msc-node-bars")[0]}
    assert list(bars) == ["3", "4"]
    for (idx, corners), interval in zip(bars.items(), [(0.5, 1.25), (1.5, 4)], strict=True):
        assert [corners[0][1], corners[1][1]] == pytest.approx([picture.y_of(end) for end in interval], abs=0.01)
        assert corners[0][0] + corners[2][0] == pytest.approx(sum(picture.walls(idx, picture.extent(idx)[0])), abs=0.01)
    assert picture.y_of(4) < picture.extent(4)[1]


@pytest.mark.parametrize(
    ("trees", "options", "message"),
    [
        ((SUMMARY,), {"node_bars": "height_HPD"}, "has 'height_95%_HPD'"),
        ((SUMMARY,), {"node_bars": "rate"}, r"\(low, high\) pair"),
        ((SPECIES,), {"node_bars": True}, "summary tree"),
        (("((A,B),C);",), {"node_bars": {4: (1, 2)}}, "topology"),
    ],
)
@pytest.mark.filterwarnings("ignore:Drawn by topology")
def test_node_bars_say_what_is_missing(trees, options, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(*trees).draw(**options)


def test_node_bars_are_a_flag(write, tmp_path):
    assert (
        main(["draw", str(write("s.tre", SUMMARY)), "--node-bars", "height_95%_HPD", "-o", str(tmp_path / "f.svg")])
        == 0
    )
    picture = Picture((tmp_path / "f.svg").read_text("utf-8"))
    assert (len(picture.groups("msc-node-bars")[0]), picture.texts("msc-legend")) == (2, ["height 95% HPD"])
