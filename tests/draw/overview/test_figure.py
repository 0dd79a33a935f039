"""The overview, read back from its SVG: bars that are their branches, pies that hide nothing, and a page that fits."""

import math
import random
import warnings
from itertools import combinations

import pytest
import toyplot
import toyplot.svg
import toytree

from tests.picture import Picture, numbers, style
from toytree_msc import MSCError, MSCTree, MSCWarning, read, save

UNDATED = "((((Aus,Bus),Cus),Dus),(Eus,Fus));"
DATED = "((((Aus:1,Bus:1):0.01,Cus:1.01):0.01,Dus:1.02):1.98,(Eus:2,Fus:2):1);"
LOCI = [UNDATED] * 3 + ["((((Aus,Cus),Bus),Dus),(Eus,Fus));"]
AB, ABC, ABCD, EF, ROOT = range(6, 11)
PIXELS_PER_MM = 96 / 25.4
every_layout = pytest.mark.parametrize("layout", "durl")
both_kinds = pytest.mark.parametrize("species", [UNDATED, DATED], ids=["undated", "dated"])


class Overview(Picture):
    """An overview, turned as a Picture is. `courses` has the points of each branch's line, and `bars` its group."""

    def __init__(self, canvas, layout="r"):
        self.layout = layout
        self.svg = toyplot.svg.render(canvas)
        self.size = numbers(self.svg.get("viewBox"))[2:]
        self.paths = {int(path.get("data-idx")): path for path in self.groups("msc-species-lines")[0]}
        self.courses = {idx: self.points(path.get("d")) for idx, path in self.paths.items()}
        self.bars = {int(bar.get("data-idx")): bar for bar in self.groups("msc-bar")}

    def rectangles(self, idx):
        """Return (left, right, low, high) of each segment of a bar, and last of the whole bar."""
        boxes = []
        for rect in self.bars[idx].iter("rect"):
            x, y, width, height = (float(rect.get(key)) for key in ("x", "y", "width", "height"))
            xs, ys = zip(self.turned(x, y), self.turned(x + width, y + height), strict=True)
            boxes.append((*sorted(xs), *sorted(ys)))
        return boxes

    def pies(self):
        """Return the centre and the radius of each pie."""
        circles = {idx: bar.find("circle") for idx, bar in self.bars.items()}
        return {
            idx: (self.turned(float(circle.get("cx")), float(circle.get("cy"))), float(circle.get("r")))
            for idx, circle in circles.items()
        }

    def smallest_font(self):
        return min(numbers(style(text)["font-size"])[0] for text in self.svg.iter("text"))


def study(species=UNDATED, loci=LOCI):
    return MSCTree(species, loci, fit="topology")


def overview(msc, layout="r", **options):
    canvas, _, _ = msc.draw_msc(overview=True, layout=layout, **options)
    return Overview(canvas, layout)


def random_study(count, *, dated):
    rng = random.Random(count)
    clades = [(f"Genus_species{number}", 0.0) for number in range(count)]
    height = 0.0
    while len(clades) > 1:
        height += 1e-3 + rng.expovariate(len(clades))
        rng.shuffle(clades)
        pair = [clades.pop(), clades.pop()]
        parts = [f"{text}:{height - below:.9f}" if dated else text for text, below in pair]
        clades.append((f"({','.join(parts)})", height))
    species = f"{clades[0][0]};"
    return study(species, [species] * 2)


@every_layout
def test_each_bar_lies_on_its_own_branch_and_has_its_shares(layout):
    picture = overview(study(), layout=layout)
    lengths = []
    for idx in picture.bars:
        *_, (x, top), (_, bottom) = picture.courses[idx]
        left, right, low, high = picture.rectangles(idx)[-1]
        assert (left + right) / 2 == pytest.approx(x, abs=0.01)
        assert bottom - 0.01 <= low < high <= top
        assert high - low > 0.85 * (top - bottom)
        lengths.append(high - low)
    assert lengths == pytest.approx([lengths[0]] * 3, abs=0.01)
    shares = [(high - low) / lengths[0] for _, _, low, high in picture.rectangles(AB)[:-1]]
    assert shares == pytest.approx([0.75, 0.25], abs=0.01)
    assert picture.text_faults() == []


def test_the_branch_through_the_root_has_one_bar():
    assert set(overview(study()).bars) == {AB, ABC, ABCD}


def test_each_number_stands_over_its_bar():
    picture = overview(study())
    boxes = [box for box in picture.text_boxes() if box.text.isdigit()]
    for idx, number in {AB: "75", ABC: "100", ABCD: "100"}.items():
        _, right, low, high = picture.rectangles(idx)[-1]
        (box,) = [box for box in boxes if low < -box.right and -box.left < high]
        assert box.text == number
        assert abs(-box.bottom - right) < 2


def test_labels_take_the_place_of_the_numbers():
    assert overview(study(), edge_labels=("gcf", "{:.1f}")).texts("msc-branch-labels").count("75.0") == 1
    picture = overview(study(), edge_labels=False)
    assert picture.bars
    assert not any("Numbers" in text or text.isdigit() for text in picture.texts())


@pytest.mark.parametrize(("loci", "options"), [(LOCI, {"concordance_bars": False}), (None, {})])
def test_the_species_tree_alone(loci, options):
    picture = overview(study(loci=loci), **options)
    assert (len(picture.courses), picture.bars) == (11, {})
    assert sorted(picture.texts()) == ["Aus", "Bus", "Cus", "Dus", "Eus", "Fus"]


def test_species_in_no_locus_have_grey_names():
    picture = overview(study(loci=["(((Aus,Bus),Dus),(Eus,Fus));"]))
    fills = {text.text: style(text)["fill"] for text in picture.groups("msc-species-labels")[0]}
    assert fills["Cus"] != fills["Aus"] == fills["Dus"]
    assert "Grey names: in no locus" in picture.texts("msc-legend")


@every_layout
def test_a_dated_tree_has_true_heights_and_pies_that_do_not_hide_each_other(layout):
    picture = overview(study(DATED), layout=layout, node_bars={ABCD: (0.5, 2.5)})
    ticks = picture.ticks()
    assert picture.courses[EF][-1][1] == pytest.approx(ticks[2], abs=0.01)
    assert picture.courses[AB][-1][1] == pytest.approx(ticks[1], abs=0.01)
    assert [bar.get("data-idx") for bar in picture.groups("msc-node-bars")[0]] == [str(ABCD)]
    pies = picture.pies()
    assert set(pies) == {AB, ABC, ABCD}
    for idx, (center, radius) in pies.items():
        assert math.dist(center, picture.courses[idx][-1]) <= 2 * radius
    assert picture.text_faults() == []


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("count", [4, 110, 300])
def test_the_page_fits_a_journal_and_all_text_can_be_read(count, dated):
    picture = overview(random_study(count, dated=dated))
    width, height = (pixels / PIXELS_PER_MM for pixels in picture.size)
    assert width <= (90 if count == 4 else 180)
    assert height <= {4: 70, 110: 240, 300: 720}[count]
    assert picture.smallest_font() >= 8
    assert len(picture.bars) == len(picture.texts("msc-branch-labels")) == count - 3
    assert picture.text_faults() == []
    if dated:
        for (first, radius), (second, _) in combinations(picture.pies().values(), 2):
            assert math.dist(first, second) >= 2 * radius


def test_a_ladder_too_deep_for_bars_gets_pies():
    species = "(" * 1499 + "s0" + "".join(f",s{number})" for number in range(1, 1500)) + ";"
    picture = overview(study(species, [species]))
    assert picture.size[0] <= 180 * PIXELS_PER_MM
    assert len(picture.pies()) == len(picture.texts("msc-branch-labels")) == 1497


def test_a_legend_in_the_corner_is_clear_of_the_tree():
    species = "(" * 24 + "s0" + "".join(f",s{number})" for number in range(1, 25)) + ";"
    picture = overview(study(species, [species]))
    legend = [box for box in picture.text_boxes() if box.text in picture.texts("msc-legend")]
    beside = [-y for course in picture.courses.values() for x, y in course if -x > min(box.top for box in legend)]
    assert min(beside) > max(box.right for box in legend)


@every_layout
@both_kinds
def test_a_given_size_and_given_axes(species, layout):
    picture = overview(study(species), layout=layout, width="100mm", height=400, label="A & title")
    assert picture.size == pytest.approx([100 * PIXELS_PER_MM, 400], abs=0.01)
    assert (picture.texts("msc-title"), picture.text_faults()) == (["A & title"], [])

    canvas = toyplot.Canvas(700, 400)
    given = canvas.cartesian(bounds=(350, 690, 10, 390))
    assert study(species).draw_msc(overview=True, layout=layout, axes=given)[:2] == (None, given)
    picture = Overview(canvas, layout)
    assert min(box.left for box in picture.text_boxes()) > 349.8
    assert picture.text_faults() == []


@pytest.mark.parametrize(
    ("count", "options", "layout"),
    [
        (4, {"width": 600}, "d"),
        (4, {}, "r"),
        (12, {}, "r"),
        (40, {"width": 900, "height": 300}, "d"),
        (12, {"tip_labels_angles": 45}, "d"),
    ],
)
def test_the_tips_point_to_the_right_where_the_names_need_that(count, options, layout):
    _, _, mark = random_study(count, dated=True).draw_msc(overview=True, concordance_bars=False, **options)
    assert mark.layout == layout


def test_too_little_room_is_told():
    with pytest.warns(MSCWarning, match="names were shrunk"):
        overview(random_study(40, dated=False), height=250, concordance_bars=False)
    with pytest.raises(MSCError, match="too small"):
        overview(study(), width=40)


def test_the_order_is_ladderized_unless_one_is_given():
    msc = study()
    fixed = ("Fus", "Eus", "Cus", "Bus", "Aus", "Dus")
    expected = [
        ({}, ("Bus", "Aus", "Cus", "Dus", "Fus", "Eus")),
        ({"fixed_species": True}, ("Aus", "Bus", "Cus", "Dus", "Eus", "Fus")),
        ({"fixed_order": fixed}, fixed),
        ({"order": msc.order("input", fixed_order=fixed)}, fixed),
    ]
    for options, species in expected:
        canvas, _, mark = msc.draw_msc(overview=True, layout="r", **options)
        from_bottom = sorted(Overview(canvas).text_boxes(), key=lambda box: -box.top)
        assert tuple(box.text for box in from_bottom if box.text in fixed) == mark.order.species == species
        assert (mark.order.genes, mark.order.crossings) == ((), 0)
        assert msc.draw_msc(overview=True, order=mark.order)[2].order == mark.order
    with pytest.raises(MSCError, match="splits"):
        msc.draw_msc(overview=True, fixed_order=["Aus", "Cus", "Bus", "Dus", "Eus", "Fus"])


def test_colours_widths_and_hovers():
    picture = overview(study(), edge_colors="gcf", edge_widths={AB: 4}, tip_labels_colors="#ff00ff", italic=True)
    assert style(picture.paths[AB])["stroke"] != style(picture.paths[ABC])["stroke"]
    assert float(style(picture.paths[AB])["stroke-width"]) == 4
    assert "gCF (%)" in picture.texts("msc-legend")
    name_style = style(picture.groups("msc-species-labels")[0][0])
    assert (name_style["fill"], name_style["font-style"]) == ("#ff00ff", "italic")
    assert picture.paths[AB].findtext("title").startswith("Aus, Bus")
    assert picture.bars[AB].findtext("rect/title").startswith("3 of 4")
    bare = overview(study(), hover=False, legend=False)
    assert (bare.svg.findall(".//g/*/title"), bare.groups("msc-legend")) == ([], [])


@every_layout
@both_kinds
def test_labels_and_markers_overprint_nothing(species, layout):
    picture = overview(study(species), layout=layout, node_labels=True, edge_labels="idx", node_sizes=5)
    assert len(picture.texts("msc-branch-labels")) == 5 + 11
    assert (len(picture.groups("msc-node-markers")[0]), picture.text_faults()) == (5, [])


@every_layout
@both_kinds
def test_toytrees_annotations_find_the_nodes_and_get_room(species, layout):
    tree = toytree.tree(species)
    canvas, axes, mark = tree.draw_msc(LOCI, fit="topology", overview=True, layout=layout)
    add_names = getattr(tree.annotate, "add_tip_text", tree.annotate.add_tip_labels)
    tree.annotate.add_tip_markers(axes, size=12)
    add_names(axes, [f"voucher {number}" for number in range(6)], angle=-90 * (layout in "du"))
    picture = Overview(canvas, layout)
    assert {"Aus", "voucher 0"} <= set(picture.texts())
    assert picture.text_faults() == []
    for idx, (x, y) in enumerate(mark.ntable):
        node = picture.turned(float(axes.project("x", x)), float(axes.project("y", y)))
        assert node == pytest.approx(picture.courses[idx][-1], abs=0.01)


@both_kinds
@pytest.mark.parametrize("suffix", ["pdf", "png", "svg", "html"])
def test_saving(species, suffix, tmp_path):
    canvas, _, _ = study(species).draw_msc(overview=True)
    save(canvas, tmp_path / f"overview.{suffix}")
    assert (tmp_path / f"overview.{suffix}").stat().st_size > 1000


def test_a_study_of_a_hundred_plants(data):
    outgroup = ["Monomastix_opisthostigma", "Uronema_sp", "Nephroselmis_pyriformis", "Pyramimonas_parkeae"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MSCWarning)
        msc = read(data / "onekp", outgroup=outgroup)
    canvas, _, mark = msc.draw_msc(clades=data / "onekp" / "clades.tsv")
    picture = Overview(canvas)
    assert set(mark.order.species[-4:]) == set(outgroup)
    assert picture.size[0] <= 180 * PIXELS_PER_MM
    assert picture.size[1] <= 240 * PIXELS_PER_MM
    assert len(picture.bars) == len(picture.texts("msc-branch-labels")) == 100
    assert (picture.smallest_font(), picture.text_faults(), picture.groups("msc-label-backs")[0][:]) == (8, [], [])


@every_layout
def test_the_label_of_the_root_hides_no_line(layout):
    picture = overview(study(), layout, edge_labels={ROOT: "5.333"}, concordance_bars=False)
    assert "5.333" in picture.texts()
    backgrounds = [rect for rect in picture.svg.iter("rect") if "opacity" in rect.get("style", "") + str(rect.attrib)]
    assert backgrounds == []
