"""Pictures of demographic models: the axis's unit and extent, widths that show sizes, and the heights of pulses."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pypdf import PdfReader

from tests.cases import G, S, viewer_frames
from tests.picture import Picture, style
from toytree_msc import MSCTree, MSCWarning, Posterior, read

pytestmark = pytest.mark.filterwarnings("error::toytree_msc.MSCWarning")

STEPS = """
time_units: generations
demes:
- name: A
  epochs:
  - {end_time: 50000, start_size: 1000}
  - {end_time: 3000, start_size: 8000}
  - {end_time: 200, start_size: 2000}
  - {end_time: 10, start_size: 6000}
  - {end_time: 0, start_size: 4000}
"""
BOTTLENECK = """
time_units: generations
demes:
- {name: old, epochs: [{start_size: 5000, end_time: 9000}, {start_size: 10000, end_time: 4000}]}
- {name: neck, ancestors: [old], epochs: [{start_size: 1500, end_time: 900}]}
- {name: A, ancestors: [old], epochs: [{start_size: 10000}]}
- {name: B, ancestors: [neck], epochs: [{start_size: 600, end_size: 40000}]}
- {name: C, ancestors: [neck], epochs: [{start_size: 20000}]}
"""
TWO_SIZES = """
time_units: generations
demes:
- {name: old, epochs: [{start_size: 1000, end_time: 500}]}
- {name: A, ancestors: [old], epochs: [{start_size: 1000}]}
- {name: B, ancestors: [old], epochs: [{start_size: %d}]}
"""
THREE_SPECIES = "((A:2,B:2):1,C:3);"


def with_unit(msc, unit):
    """Return the MSCTree, with this unit of time whatever its files state."""
    msc._embedding = replace(msc._embedding, time_unit=unit)
    return msc


def picture_of(msc, **options):
    """Return the picture of an MSCTree, with the axes that tell where a time is drawn."""
    canvas, axes, _ = msc.draw(**options)
    return Picture(canvas, options.get("layout", "d"), axes=axes)


def axis_title(picture):
    """Return the lines of the time axis's title, in no particular order."""
    return {text for text in picture.texts("msc-axis") if not text[0].isdigit()}


def width_key(picture):
    """Return the title of the key to widths, or None if there is no key."""
    return next((text for text in picture.texts() if text.startswith("Width")), None)


def width_at(picture, branch, height):
    """Return a branch's width at a time, measured square to its centre line."""
    y = picture.y_of(height)
    left, right = picture.walls(branch, y)
    slope = np.mean(picture.walls(branch, y + 0.5)) - np.mean(picture.walls(branch, y - 0.5))
    return (right - left) / np.hypot(1, slope)


def branch_named(msc, name):
    """Return the number of the branch that has this name."""
    return msc._embedding.species.names.index(name)


def arrow_ys(picture):
    """Return the y of the middle of each arrow of gene flow."""
    ys = []
    for polygon in picture.groups("msc-gene-flow")[0].iter("polygon"):
        corner_ys = [y for _, y in picture.points(polygon.get("points"))]
        ys.append((min(corner_ys) + max(corner_ys)) / 2)
    return ys


@pytest.mark.parametrize(
    ("options", "title"),
    [
        ({}, "Time (generations)"),
        ({"time_scale": "log"}, "Time (generations, log scale)"),
        ({"time_scale": "log", "scale_bar": 1000}, "Time (× 1000 generations, log scale)"),
        ({"time_label": "Time"}, "Time"),
        ({"time_label": "Age (ka)"}, "Age (ka)"),
    ],
)
def test_the_axis_names_its_unit(options, title):
    assert axis_title(picture_of(with_unit(MSCTree(S, G), "generations"), **options)) == {title}


@pytest.mark.parametrize("options", [{"height": 200}, {"layout": "r", "width": 190, "legend": False}])
def test_a_long_title_takes_two_lines_on_a_short_axis(options):
    picture = picture_of(with_unit(MSCTree(S, G), "substitutions per site"), time_scale="rank", **options)
    assert axis_title(picture) == {"Time (substitutions per site)", "splits evenly spaced"}
    assert not picture.text_faults()


@pytest.mark.parametrize("root_top", [0, 60000])
@pytest.mark.parametrize("options", [{}, {"style": "proportional"}])
def test_each_epoch_of_the_root_has_room_and_its_own_width_and_colour(write, root_top, options):
    msc = read(write("steps.yaml", STEPS))
    msc._embedding = msc._embedding.with_root_top(root_top)
    picture = picture_of(msc, **options)
    _, top = picture.extent(0)
    borders = [*(picture.y_of(height) for height in (0, 10, 200, 3000, 50000)), top]
    assert min(np.diff(borders)) > 4.5
    widths = np.array([np.diff(picture.walls(0, (low + high) / 2))[0] for low, high in pairwise(borders)])
    assert widths / widths[-1] == pytest.approx([4, 6, 2, 8, 1], rel=0.01)
    assert len({style(polygon)["fill"] for polygon in picture.polygons}) == 5


@pytest.mark.parametrize("time_scale", ["auto", "linear", "log", "stretched", "rank"])
@pytest.mark.parametrize("drawing_style", ["tubes", "rectangular", "proportional"])
def test_the_picture_reaches_past_the_oldest_change_of_size(write, time_scale, drawing_style):
    msc = read(write("model.yaml", BOTTLENECK))
    picture = picture_of(msc, time_scale=time_scale, style=drawing_style, width_scale="sqrt")
    _, top = picture.extent(branch_named(msc, "old"))
    assert top > picture.y_of(9000) + 10


def test_max_time_cuts_off_older_epochs(write):
    picture = picture_of(read(write("steps.yaml", STEPS)), max_time=1000)
    assert picture.extent(0)[1] == pytest.approx(picture.y_of(1000), abs=0.01)
    assert len(picture.polygons) == 3


def test_a_bottleneck_is_narrow_for_its_whole_length_and_growth_is_curved(write):
    msc = read(write("model.yaml", BOTTLENECK))
    picture = picture_of(msc, time_scale="linear", height=700)
    assert width_key(picture) == "Width: population size, square root"
    unit = width_at(picture, branch_named(msc, "A"), 2000) / np.sqrt(10000)
    for height in (1200, 2500, 3800):
        assert width_at(picture, branch_named(msc, "neck"), height) == pytest.approx(unit * np.sqrt(1500), rel=0.02)
    middle = width_at(picture, branch_named(msc, "B"), 450)
    assert middle == pytest.approx(unit * (600 * 40000) ** 0.25, rel=0.03)


@pytest.mark.parametrize(("size", "note"), [(3000, ""), (200_000, ", square root"), (90_000_000, ", log scale")])
def test_a_model_gets_the_first_width_scale_that_can_be_read(write, size, note):
    msc = read(write("model.yaml", TWO_SIZES % size))
    picture = picture_of(msc)
    assert width_key(picture) == f"Width: population size{note}"
    assert 4 < width_at(picture, branch_named(msc, "A"), 250) < width_at(picture, branch_named(msc, "B"), 250)


def test_options_that_are_passed_keep_their_meaning(write):
    msc = read(write("model.yaml", TWO_SIZES % 200_000))
    for options in ({"widths": "lineages"}, {"style": "rectangular"}, {"gap": 0}):
        assert width_key(picture_of(msc, **options)) is None
    assert width_key(picture_of(msc, width_scale="log")) == "Width: population size, log scale"
    for options in ({"width_scale": "linear"}, {"widths": "size"}, {"style": "proportional"}):
        with pytest.warns(MSCWarning, match="sizes differ 200-fold"):
            assert width_key(picture_of(msc, **options)) == "Width: population size"
    order = msc.draw()[2].order
    assert width_key(picture_of(msc, order=order)) == "Width: population size, square root"


def test_only_a_model_with_all_sizes_and_no_gene_trees_shows_sizes_by_default():
    pulse = ("C", "A", 1, 0.5)
    assert width_key(picture_of(MSCTree(THREE_SPECIES, pop_sizes=5, gene_flow=pulse)))
    for msc in (
        MSCTree(THREE_SPECIES, pop_sizes=5),
        MSCTree(THREE_SPECIES, pop_sizes={"A": 5}, gene_flow=pulse),
        MSCTree(THREE_SPECIES, pop_sizes=0, gene_flow=pulse),
        MSCTree(THREE_SPECIES, "((A_1:2.5,B_1:2.5):1,C_1:3.5);", pop_sizes=5, gene_flow=pulse),
    ):
        assert width_key(picture_of(msc)) is None


def test_books_and_viewers_of_a_model_show_sizes(write, tmp_path):
    samples = Posterior(write("model.yaml", TWO_SIZES % 200_000))
    assert "square root" in viewer_frames(samples.view())[0][0]
    assert "Width" not in viewer_frames(samples.view(widths="lineages"))[0][0]
    samples.book(tmp_path / "book.pdf")
    assert "square root" in PdfReader(tmp_path / "book.pdf").pages[0].extract_text()


def test_an_ancestor_with_one_descendant_is_named(write):
    demes = "- {name: old, epochs: [{start_size: 90, end_time: 50}]}\n"
    demes += "- {name: A, ancestors: [old], epochs: [{start_size: 40}]}"
    picture = picture_of(read(write("model.yaml", f"time_units: generations\ndemes:\n{demes}\n")))
    (box,) = [box for box in picture.text_boxes() if box.text == "old"]
    assert -box.bottom > picture.y_of(50)


def test_ancestors_are_named_unless_labels_are_passed(write):
    msc = read(write("model.yaml", BOTTLENECK))
    assert sorted(picture_of(msc).texts("msc-branch-labels")) == ["neck", "old"]
    assert not picture_of(msc, edge_labels=False).texts("msc-branch-labels")


@pytest.mark.parametrize("gene", [None, "((A_1:0.7,B_1:0.7):3,(B_2:0.8,C_1:0.8):2.9);"])
def test_pulses_into_one_species_from_either_side_stand_at_their_time(gene):
    msc = MSCTree(THREE_SPECIES, gene, gene_flow=[("A", "B", 0.5, 0.2), ("C", "B", 0.5, 0.3)])
    picture = picture_of(msc, fixed_order=["A", "B", "C"])
    assert arrow_ys(picture) == pytest.approx([picture.y_of(0.5)] * 2, abs=0.01)


def test_pulses_that_collide_move_a_few_pixels():
    msc = MSCTree(THREE_SPECIES, gene_flow=[("B", "A", 1, 0.2), ("C", "A", 1, 0.3)])
    picture = picture_of(msc, fixed_order=["A", "B", "C"])
    assert np.sort(arrow_ys(picture)) - picture.y_of(1) == pytest.approx([-4, 4], abs=0.1)


def test_a_pulse_at_a_split_stands_at_its_time():
    picture = picture_of(MSCTree(THREE_SPECIES, gene_flow=("C", "B", 2, 0.2)))
    assert arrow_ys(picture) == pytest.approx([picture.y_of(2)], abs=0.01)


def test_the_two_pulses_of_three_ancestors_stand_at_200(data):
    picture = picture_of(read(data / "faults/three-ancestors.yaml"))
    assert arrow_ys(picture) == pytest.approx([picture.y_of(200)] * 2, abs=0.01)


def test_zigzag_has_seven_epochs(data):
    picture = picture_of(read(data / "demes/HomSap__Zigzag_1S14.yaml"))
    borders = [picture.y_of(height) for height in (0, 33.333, 133.33, 533.33, 2133.33, 8533.33, 34133.31)]
    borders.append(picture.extent(0)[1])
    assert min(np.diff(borders)) > 10
    widths = np.array([np.diff(picture.walls(0, y))[0] for y in borders])
    assert widths / widths[-1] == pytest.approx([10, 10, 1, 10, 1, 10, 1, 1], rel=0.03)


def test_the_bottleneck_of_out_of_africa_is_narrow(data):
    msc = read(data / "demes/HomSap__OutOfAfrica_3G09.yaml")
    picture = picture_of(msc)
    places = (("OOA", 3000), ("YRI", 3000), ("CEU", 20), ("CHB", 20))
    widths = [width_at(picture, branch_named(msc, name), height) for name, height in places]
    assert widths == sorted(widths)
    assert widths[0] < widths[1] / 2


def test_every_model_of_stdpopsim_is_drawn_whole_and_without_a_warning(data):
    for path in [*sorted((data / "demes").glob("*.yaml")), data / "msprime/model.yaml"]:
        msc = read(path)
        picture = picture_of(msc)
        assert width_key(picture), path.name
        assert not picture.text_faults(), path.name
        assert set(msc.species.get_tip_labels()) <= set(picture.texts()), path.name
