"""The page and its labels: nothing overlaps or is cut off, in any layout, size or number of panels."""

import itertools
import random

import numpy as np
import pytest
import toyplot
import toyplot.html
import toytree

from tests.cases import CROSSED, DRAWINGS, STYLES, G, S, simulated
from tests.picture import Picture, numbers, style
from toytree_msc import MSCError, MSCTree, MSCWarning, read
from toytree_msc.draw.labels.names import shorten_leaf_names
from toytree_msc.draw.labels.tip_row import declutter

every_layout = pytest.mark.parametrize("layout", "durl")
LONG_NAME = "Thomomys_bottae_subspecies_with_a_name_of_sixty_characters_x"


@every_layout
@pytest.mark.parametrize("drawing", DRAWINGS)
@pytest.mark.parametrize("leaves", [12, 88, 500])
def test_labels_neither_overlap_nor_clip(layout, drawing, leaves):
    species, genes = simulated(leaves, 6 + leaves // 10, leaves)
    msc = MSCTree(species, genes)
    picture = Picture(msc.draw(style=drawing, layout=layout, strategy="ftt", tip_labels={"S1": LONG_NAME})[0], layout)
    assert picture.text_faults() == []
    assert set(picture.texts("msc-species-labels")) == {*msc.species.get_tip_labels(), LONG_NAME} - {"S1"}
    assert len(picture.texts("msc-leaf-labels")) == (leaves if leaves < 500 else 0)


@every_layout
@pytest.mark.parametrize("drawing", DRAWINGS)
@pytest.mark.parametrize("size", [{"width": "85mm"}, {"width": "85mm", "height": "70mm"}, {"height": "3in"}])
def test_a_small_figure_stays_legible(demo, layout, drawing, size):
    canvas, _, _ = read(demo / "species.nwk", demo / "gene.nwk").draw(style=drawing, layout=layout, label="A", **size)
    picture = Picture(canvas, layout)
    assert picture.text_faults() == []
    assert min(numbers(style(text)["font-size"])[0] for text in picture.svg.iter("text")) >= 8
    assert len(picture.texts("msc-species-labels")) == 6


def test_labels_that_were_asked_for_do_not_vanish_silently():
    with pytest.warns(MSCWarning, match="leaf labels do not fit"):
        MSCTree(*simulated(1, 4, 90)).draw(width=300, leaf_labels=True, strategy="ftt")
    with pytest.warns(MSCWarning, match="shrink to 4"):
        MSCTree(simulated(1, 35, 35)[0]).draw(width=300)
    with pytest.warns(MSCWarning, match="one species label in 2"):
        MSCTree(simulated(1, 60, 60)[0]).draw(width=300)


def test_declutter_moves_labels_as_little_as_brute_force():
    rng = random.Random(0)
    for _ in range(30):
        wanted = sorted(rng.randrange(13) for _ in range(3))
        valid = (s for s in itertools.combinations(range(6, 67), 3) if min(s[1] - s[0], s[2] - s[1]) >= 12)
        best = min(valid, key=lambda s, w=wanted: sum((a / 6 - b) ** 2 for a, b in zip(s, w, strict=True)))
        assert declutter(wanted, [2] * 3, 12) == pytest.approx([spot / 6 for spot in best])


def test_names_renamed_in_italics_and_sizes_on_branches():
    msc = MSCTree(S, G, pop_sizes={"A": 1200, "B": (1, 2)})
    picture = Picture(
        msc.draw(tip_labels={"A": "A. thaliana"}, italic=True, leaf_labels=str.lower, edge_labels="size")[0]
    )
    assert picture.texts("msc-species-labels") == ["A. thaliana", "B", "C"]
    assert {style(text)["font-style"] for text in picture.groups("msc-species-labels")[0]} == {"italic"}
    assert (picture.texts("msc-leaf-labels"), picture.texts("msc-branch-labels")) == (
        ["a_1", "b_1", "c_1"],
        ["1200", "1–2"],
    )
    assert picture.text_faults() == []


@pytest.mark.parametrize(
    ("leaves", "species", "expected"),
    [
        ("A_1 A_2 B_1", "A A B", "1,2,1"),
        ("A B", "A B", ","),
        ("A_1 B_1", "A B", ","),
        ("Mus_a_x Mus_a_y Mus_b_b Rattus_c", "a a b c", "x,y,b,Rattus"),
        ("run7_x_A run7_y_A run7_z_B", "A A B", "x,y,z"),
        ("H_sap_1.fa H_sap_2.fa P_tro_1.fa", "H_sap H_sap P_tro", "1,2,1"),
        ("1_0_0 1_0_1 2_0_0", "1 1 2", "0,1,0"),
        ("^gs1.1 ^gs1.2 ^nx4.1", "K K L", "gs1.1,gs1.2,nx4.1"),
        ("A^A B^B", "A B", ","),
        ("A_1 A-1 B_1 B_2", "A A B B", "A_1,A-1,1,2"),
        ("catfish_1 cat_2", "cat cat", "catfish_1,2"),
    ],
)
def test_leaf_labels_keep_what_tells_leaves_apart(leaves, species, expected):
    assert shorten_leaf_names(leaves.split(), species.split()) == expected.split(",")


def test_leaf_labels_are_whole_on_request_and_without_species_labels():
    msc = MSCTree("(A:1,B:1);", "((A_1:0.5,A_2:0.5):1,B_1:1.5);")
    shown = [
        Picture(msc.draw(**k)[0]).texts("msc-leaf-labels") for k in ({}, {"leaf_labels": True}, {"tip_labels": False})
    ]
    assert shown == [["1", "2", "1"], ["A_1", "A_2", "B_1"], ["A_1", "A_2", "B_1"]]


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_long_leaf_labels_give_way_unless_they_were_asked_for(drawing):
    msc = MSCTree("(A:1,B:1);", f"((A_{'x' * 40}:0.5,A_2:0.5):1,B_1:1.5);", pop_sizes=1)
    ours, asked = (Picture(msc.draw(style=drawing, width=640, height=490, leaf_labels=k)[0]) for k in (None, True))
    assert (len(ours.texts("msc-leaf-labels")), len(asked.texts("msc-leaf-labels"))) == (0, 3)
    assert asked.legibility()["tree"] < 0.55 < ours.legibility()["tree"]


def test_short_names_stay_upright_even_where_they_must_move():
    msc = MSCTree("((A:1,B:1):1,C:2);", pop_sizes={"A": 1, "B": 1, "C": 60, ("A", "B"): 2, ("A", "C"): 9})
    picture = Picture(msc.draw(style="proportional", gap=0)[0])
    assert not any("rotate" in text.get("transform") for text in picture.groups("msc-species-labels")[0])
    assert picture.text_faults() == []


@every_layout
@pytest.mark.parametrize("drawing", DRAWINGS)
def test_branch_labels_keep_off_the_lines(demo, layout, drawing):
    msc = read(demo / "species.nwk", demo / "gene.nwk")
    picture = Picture(
        msc.draw(style=drawing, layout=layout, edge_labels="size", node_labels=True, leaf_labels=False)[0], layout
    )
    boxes = [
        [float(rect.get(k)) for k in ("x", "y", "width", "height")]
        for rect in picture.groups("msc-label-backs")[0].iter("rect")
    ]
    ends = np.array(
        [pair for path in picture.paths for pair in itertools.pairwise(np.reshape(numbers(path.get("d")), (-1, 2)))]
    )
    points = np.linspace(ends[:, 0], ends[:, 1], 400).reshape(-1, 2)
    assert (len(boxes), picture.text_faults()) == (11 + 5, [])
    assert not any(((points > (x, y)) & (points < (x + w, y + h))).all(axis=1).any() for x, y, w, h in boxes)


def test_the_time_axis_is_absent_where_time_is_unknown():
    assert Picture(MSCTree(S, G).draw(time_label="Myr")[0]).texts("msc-axis")[-1] == "Myr"
    assert Picture(MSCTree(S, G).draw(scale_bar=0.5)[0]).texts("msc-axis")[-2:] == ["6", "Time (× 0.5)"]
    assert Picture(MSCTree("((A,B),C);", G, fit="topology").draw()[0]).groups("msc-axis") == []


@every_layout
@pytest.mark.parametrize("drawing", DRAWINGS)
def test_annotations_land_on_their_nodes_after_reordering(layout, drawing):
    tree = toytree.tree("(((A:1,B:1):1,C:2):1,D:3);")
    gene = "((A_1:3.5,D_1:3.5):1,(B_1:2.5,C_1:2.5):2);"
    canvas, axes, mark = tree.draw_msc(gene, layout=layout, style=drawing, pop_sizes=1, node_sizes=5)
    tree.annotate.add_node_markers(axes, marker="o", mask=False)
    tree.annotate.add_edge_markers(axes, marker="o", mask=False)
    tree.annotate.add_node_labels(axes, "idx")
    tree.annotate.add_edge_labels(axes, "idx")
    picture = Picture(canvas, layout)
    spots = [
        picture.turned(*numbers(group.get("transform"))[:2])
        for group in picture.svg.iter("g")
        if group.find("circle") is not None and group.get("transform")
    ]
    assert mark.order.species != ("A", "B", "C", "D")
    assert len(spots) in (7 + 5, 7 + 6)  # toytree 3.0 leaves out one of the root's two edges
    assert len(picture.groups("msc-node-markers")[0]) == 3
    for i, (x, y) in enumerate(spots):
        idx = i % 7
        (low, high), (left, right) = picture.extent(idx), picture.walls(idx, y)
        assert y == pytest.approx(low if i < 7 else (low + high) / 2, abs=0.01)
        assert left < x < right


@every_layout
def test_composing_with_axes(demo, layout):
    canvas, msc = toyplot.Canvas(900, 420), read(demo / "species.nwk", demo / "gene.nwk")
    for i, drawing in enumerate(STYLES):
        axes = canvas.cartesian(grid=(1, 2, i), margin=15)
        result = msc.draw(axes=axes, style=drawing, layout=layout, label=drawing)
        assert result[:2] == (None, axes)
    for panel in (0, 1):
        xs = [numbers(polygon.get("points"))[::2] for polygon in Picture(canvas, layout, panel).polygons]
        assert 450 * panel < min(map(min, xs)) < max(map(max, xs)) < 450 * (panel + 1)
    assert Picture(canvas).text_faults() == []


def test_data_coordinates_are_toytrees():
    tree = toytree.tree(S)
    for layout in "durl":
        ours, theirs = tree.draw_msc(layout=layout)[2].ntable, tree.draw(layout=layout)[2].ntable
        time = int(layout in "du")
        assert ours[:, time].tolist() == theirs[:, time].tolist()
        assert ours[:3, 1 - time].argsort().tolist() == theirs[:3, 1 - time].argsort().tolist()


def test_a_given_order_is_drawn_and_recounted_for_another_style():
    msc = MSCTree(S, CROSSED, pop_sizes=1)
    order = msc.order(fixed_species=True)
    assert msc.draw_msc(order=order)[2].order is order
    other = msc.draw_msc(order=order, style="proportional")[2].order
    assert (other.genes, other.crossings, other.optimal) == (order.genes, 1, False)
    elsewhere = MSCTree(S, "((A_1:2.5,C_1:2.5):0.5,(B_1:2.2,B_2:2.2):0.8);")
    proved = elsewhere.order(fixed_species=True)
    similar = MSCTree(S, "((A_1:2.5,C_1:2.5):0.5,(B_1:2.7,B_2:2.7):0.3);").draw_msc(order=proved)[2].order
    assert (proved.optimal, similar.optimal, similar.lower_bound) == (True, False, 0)
    with pytest.raises(MSCError, match="missing"):
        MSCTree(S, [G, G]).draw_msc(order=order)


@pytest.mark.parametrize("layout", "dr")
@pytest.mark.parametrize("drawing", ["rectangular", "tubes"])
def test_panels_share_an_order_a_time_scale_and_a_colour_bar(demo, layout, drawing):
    msc = read(demo / "species.nwk", demo / "loci.nwk")
    canvas, axes, marks = msc.draw(layout=layout, style=drawing)
    pictures = [Picture(canvas, layout, panel) for panel in range(6)]
    assert (len(axes), marks[0].order, marks.order) == (6, marks.order, msc.order(panels=True, style=drawing))
    assert sum(picture.crossings() for picture in pictures) == marks.order.crossings
    assert pictures[0].texts("msc-species-labels") == list(marks.order.species) * 6
    assert pictures[0].texts("msc-panel-title") == list(msc.loci)
    assert pictures[0].texts("msc-legend").count("Population size") == 1
    assert len({round(high - low, 3) for low, high in (picture.extent(0) for picture in pictures)}) == 1
    assert pictures[0].text_faults() == []


def test_panels_start_above_three_loci_and_end_at_a_page():
    assert [len(Picture(MSCTree(S, [G] * n).draw()[0]).groups("msc-genes")) for n in (3, 4)] == [1, 4]
    with pytest.raises(MSCError, match=r"31 loci.*loci=.*book"):
        MSCTree(S, [G] * 31).draw(panels=True)
