"""Every keyword of `ToyTree.draw`, in every form that it takes: it works as there, or is refused at the call.

Each row of WORKS has a reader: a function that takes a Picture and returns the one aspect of it that the row checks.
"""

import inspect
import warnings

import numpy as np
import pypdf
import pytest
import toyplot
import toytree
import toytree.color

from tests.picture import Picture, numbers, style
from toytree_msc import MSCError, MSCTree, MSCWarning, register_strategy, save
from toytree_msc.order.strategies import registry

SPECIES = "((A[&Ne=1,w=2]:1,B[&Ne=5,w=4]:1)97[&Ne=2]:1,C[&Ne=3,w=6]:2)[&Ne=4];"
FOSSIL = "((A:1,B:0.5):1,C:2);"
GENES = "((A:1.5,B:1.5):1.5,C:3);"
TREE = MSCTree(SPECIES).species
RED = "#ff0000"
BLUE = "#0000ff"
GREYS = ["#000000", "#ffffff"]
ALL = {"node_mask": False}
"""The option that shows all nodes, the tips too."""
RECORDS = np.array([toyplot.color.css(name) for name in ("red", "blue", "red", "red", "blue")])
"""A colour for each node, in toyplot's own form: an array of records."""


def drawn(species=SPECIES, genes=GENES, **options):
    """Return the canvas that these trees and options give, with the species in their input order."""
    return MSCTree(species, genes).draw(fixed_species=True, **options)[0]


def within(group, tag="*"):
    """Return a reader of the elements with this tag in the groups of a CSS class, without hover texts."""
    return lambda picture: [
        element for holder in picture.groups(group) for element in holder.findall(f".//{tag}") if element.tag != "title"
    ]


def styles(group, key, tag="*"):
    """Return a reader of one style property of each element in the groups of a CSS class."""
    return lambda picture: [style(element).get(key) for element in within(group, tag)(picture)]


def first(read):
    """Return a reader of the first thing that another reader finds."""
    return lambda picture: read(picture)[0]


def texts(group):
    """Return a reader of the texts in the groups of a CSS class."""
    return lambda picture: picture.texts(group)


def walls(key):
    """Return a reader of one style property that all outlines of branches share."""
    return lambda picture: style(picture.groups("msc-delimiters")[0]).get(key)


def fills(picture):
    """Return the colour of each polygon that fills a branch."""
    return [style(polygon)["fill"] for polygon in picture.polygons]


def diameters(picture):
    """Return the diameter of each circle among the node markers."""
    return [2 * float(circle.get("r")) for circle in within("msc-node-markers", "circle")(picture)]


def wall_widths(picture):
    """Return the widths of the branches' outlines that differ from the common one."""
    return [float(width) for width in styles("msc-delimiters", "stroke-width", "g")(picture)]


def marker_box(picture):
    """Return the width and the height of the first node marker, which is a polygon."""
    return np.ptp(picture.points(within("msc-node-markers")(picture)[0].get("points")), axis=0).round(3).tolist()


def marker_parts(picture):
    """Return the tags of the elements that make up the first of two node markers."""
    tags = [element.tag for element in within("msc-node-markers")(picture)]
    return tags[: len(tags) // 2]


def angles(picture):
    """Return the angle of each species' name in degrees, anticlockwise."""
    degrees = []
    for text in within("msc-species-labels", "text")(picture):
        _x, _y, *rotation = numbers(text.get("transform"))
        degrees.append(-rotation[0] if rotation else 0)
    return degrees


def runs(group):
    """Return a reader of the texts in a group, with "/" before an italic one and "*" before a bold one."""

    def read(picture):
        marked_texts = []
        for text in within(group, "text")(picture):
            italic = "/" if "font-style" in style(text) else ""
            bold = "*" if "font-weight" in style(text) else ""
            marked_texts.append(italic + bold + text.text)
        return marked_texts

    return read


def hovers(picture):
    """Return the hover text of each polygon that fills a branch."""
    return [polygon.findtext("title") for polygon in picture.polygons]


def label_offsets(picture):
    """Return how far the first node label's middle lies from its marker's, in x and in y."""
    text = within("msc-branch-labels", "text")(picture)[0]
    circle = within("msc-node-markers", "circle")(picture)[0]
    x, y = numbers(text.get("transform"))
    return [round(x - float(circle.get("cx")), 2), round(y - float(circle.get("cy")), 2)]


def marker_height(group):
    """Return a reader of how far up its branch the marker of A and B's ancestor stands, from 0 to 1."""
    position = 3 if group == "msc-edge-markers" else 0  # the three tips have markers on their branches, not at nodes

    def read(picture):
        circle = within(group, "circle")(picture)[position]
        low, high = picture.extent(3)
        return round((-float(circle.get("cy")) - low) / (high - low), 3)

    return read


def name_gap(picture):
    """Return the pixels between the foot of species A and its name."""
    return round(min(box.top for box in picture.text_boxes() if box.text == "A") + picture.extent(0)[0])


def centre(polygon):
    """Return the mean x and y of a polygon's corners."""
    return np.mean(np.reshape(numbers(polygon.get("points")), (-1, 2)), axis=0)


def tip_direction(picture):
    """Return where the tips point on the page: "l", "r", "u" or "d"."""
    tip_x, tip_y = centre(picture.polygons[2])
    root_x, root_y = centre(picture.polygons[4])
    spine = picture.groups("msc-axis")[0].find("line")
    if spine.get("y1") != spine.get("y2"):
        return "d" if tip_y > root_y else "u"
    return "r" if tip_x > root_x else "l"


NAMES = texts("msc-species-labels")
BRANCH_LABELS = texts("msc-branch-labels")
NODE_FILLS = styles("msc-node-markers", "fill")
WORKS = [
    *(({"layout": word}, tip_direction, word[0]) for word in ("r", "l", "u", "d", "right", "left", "up", "down")),
    ({"width": np.int64(400), "height": np.float32(300)}, lambda p: p.size, [400, 300]),
    ({"padding": np.float64(20), "width": 400, "gap": 0}, lambda p: round(max(x for x, _ in p.shapes[4])), 376),
    ({"xbaseline": np.int32(3), "ybaseline": np.float32(1)}, lambda p: min(p.ticks()), 0),
    ({"label": "<b>Fig. 1</b> <i>Mus</i>"}, runs("msc-title"), ["*Fig. 1", " ", "/Mus"]),
    ({"label": "a<b, <i>open"}, runs("msc-title"), ["a<b, <i>open"]),
    ({"scale_bar": np.False_}, texts("msc-axis"), []),
    ({"scale_bar": np.float32(0.5)}, lambda p: max(p.ticks()), 6),
    ({"use_edge_lengths": False}, lambda p: p.texts("msc-axis")[-1], "Time (splits evenly spaced)"),
    ({"use_edge_lengths": True}, lambda p: p.texts("msc-axis")[-1], "Time"),
    ({"fixed_order": np.array(["C", "B", "A"])}, NAMES, ["C", "B", "A"]),
    ({"tip_labels": np.False_, "leaf_labels": False}, NAMES, []),
    ({"tip_labels": "Ne"}, NAMES, ["1", "5", "3"]),
    ({"tip_labels": np.array(["x", "y", "z"])}, NAMES, ["x", "y", "z"]),
    ({"tip_labels": ("x", "y", "z")}, NAMES, ["x", "y", "z"]),
    ({"tip_labels": TREE.get_tip_data("Ne")}, NAMES, ["1", "5", "3"]),
    (
        {"tip_labels": ["<i>x</i> 1", "<b><em>y</em></b>", "<i>&lt;</i>"]},
        runs("msc-species-labels"),
        ["/x", " 1", "/*y", "/<"],
    ),
    ({"tip_labels": ("name", "<i>{}</i>")}, runs("msc-species-labels"), ["/A", "/B", "/C"]),
    ({"tip_labels": ("name", lambda name: f"<b>{name}</b>")}, runs("msc-species-labels"), ["*A", "*B", "*C"]),
    ({"tip_labels_colors": "red"}, styles("msc-species-labels", "fill"), [RED] * 3),
    ({"tip_labels_colors": RECORDS[:3]}, styles("msc-species-labels", "fill"), [RED, BLUE, RED]),
    ({"tip_labels_colors": ("w", GREYS)}, styles("msc-species-labels", "fill"), ["#000000", "#808080", "#ffffff"]),
    ({"tip_labels_angles": 45}, angles, [45] * 3),
    ({"tip_labels_angles": np.float64(-30)}, angles, [-30] * 3),
    ({"tip_labels_angles": np.array([0, 90, 200])}, angles, [0, 90, 20]),
    ({"tip_labels_angles": "w"}, angles, [2, 4, 6]),
    ({"tip_labels_style": {"font-size": "15px"}}, first(styles("msc-species-labels", "font-size")), "15.00px"),
    ({"tip_labels_style": {"font_weight": "700"}}, first(runs("msc-species-labels")), "*A"),
    (
        {"tip_labels_style": {"fill": "red", "fill-opacity": 0.2}},
        first(styles("msc-species-labels", "fill-opacity")),
        "0.200",
    ),
    (
        {"tip_labels_style": {"font-family": "Times"}},
        lambda p: styles("msc-species-labels", "font-family")(p)[0][:6],
        "Times,",
    ),
    ({"tip_labels_style": {"-toyplot-anchor-shift": "20px"}}, name_gap, 20),
    (
        {"tip_labels_style": TREE.style.tip_labels_style if hasattr(TREE, "style") else {"anchor_shift": 15}},
        name_gap,
        15,
    ),
    ({"tip_labels_align": True}, NAMES, ["A", "B", "C"]),
    ({"tip_labels_align": False}, NAMES, ["A", "B", "C"]),
    ({"node_sizes": 9}, diameters, [9, 9]),
    ({"node_sizes": 9, "node_mask": np.False_}, diameters, [9] * 5),
    ({"node_sizes": 9, "node_mask": True}, diameters, []),
    ({"node_sizes": 9, "node_mask": (1, 0, 1)}, diameters, [9] * 4),
    (
        {
            "node_sizes": np.arange(1, 6),
            "node_mask": TREE.get_node_mask(show_tips=True, show_internal=False, show_root=False),
        },
        diameters,
        [1, 2, 3],
    ),
    ({"node_sizes": np.float32(9)}, diameters, [9, 9]),
    ({"node_sizes": TREE.get_node_data("Ne"), **ALL}, diameters, [1, 5, 3, 2, 4]),
    ({"node_sizes": ("Ne", 5, 15), **ALL}, diameters, [5, 15, 10, 7.5, 12.5]),
    ({"node_sizes": ("w",), **ALL}, diameters, [5, 12.5, 20]),
    ({"node_sizes": ("w", 4, 8, 2), **ALL}, diameters, [4, 6, 8, 2, 2]),
    ({"node_colors": (0, 0, 1, 1)}, NODE_FILLS, [BLUE] * 2),
    ({"node_colors": toytree.color.ToyColor("red")}, NODE_FILLS, [RED] * 2),
    ({"node_colors": RECORDS[0]}, NODE_FILLS, [RED] * 2),
    ({"node_colors": RECORDS}, NODE_FILLS, [RED, BLUE]),
    ({"node_colors": np.array([[1.0, 0, 0]] * 4 + [[0, 0, 1.0]])}, NODE_FILLS, [RED, BLUE]),
    ({"node_colors": ("w", GREYS, 0, 10, 10)}, NODE_FILLS, ["#ffffff"] * 2),
    ({"node_colors": ("w", "Blackbody", None, None, "red")}, NODE_FILLS, [RED] * 2),
    ({"node_markers": "r2x1", "node_sizes": 10}, marker_box, [20, 10]),
    ({"node_markers": toyplot.marker.create(shape="r1x0.5"), "node_sizes": 10}, marker_box, [10, 5]),
    ({"node_markers": np.array([*"ooo<>"])}, lambda p: len(within("msc-node-markers", "polygon")(p)), 2),
    ({"node_markers": "x"}, marker_parts, ["path"] * 2),
    ({"node_markers": "o*"}, marker_parts, ["circle", "path", "path", "path"]),
    ({"node_markers": "oo"}, diameters, [7, 3.5] * 2),
    ({"node_style": {"fill": "red"}, "node_sizes": 8}, NODE_FILLS, [RED] * 2),
    ({"node_style": {"fill": "red"}, "node_colors": "blue"}, NODE_FILLS, [BLUE] * 2),
    ({"node_style": {"stroke": "blue", "stroke-width": 2}}, styles("msc-node-markers", "stroke-width"), ["2"] * 2),
    ({"node_labels": True}, BRANCH_LABELS, ["3", "4"]),
    ({"node_labels": "support"}, BRANCH_LABELS, ["97"]),
    ({"node_labels": np.array([0.5, 1, 2, 3.25, np.nan])}, BRANCH_LABELS, ["3.25"]),
    ({"node_labels": ("Ne", "{:.2f}")}, BRANCH_LABELS, ["2.00", "4.00"]),
    ({"node_labels": ("support", "{:.0f}%")}, BRANCH_LABELS, ["97%"]),
    ({"node_labels": ("Ne", pow, 2)}, BRANCH_LABELS, ["4", "16"]),
    ({"node_labels": ["", "", "", "<i>x</i>", ""]}, runs("msc-branch-labels"), ["/x"]),
    ({"node_labels": True, "node_sizes": 16}, label_offsets, [0, 0]),
    (
        {"node_labels": True, "node_labels_style": {"font-size": 14}},
        styles("msc-branch-labels", "font-size"),
        ["14.00px"] * 2,
    ),
    (
        {"node_labels": True, "node_sizes": 3, "node_labels_style": {"-toyplot-anchor-shift": -9, "baseline-shift": 6}},
        label_offsets,
        [-9, -6],
    ),
    ({"node_hover": False}, hovers, [None] * 5),
    ({"node_hover": True}, lambda p: hovers(p)[0].split("\n")[-3:], ["idx: 0", "Ne: 1", "w: 2"]),
    ({"node_hover": "Ne"}, first(hovers), "Ne: 1"),
    ({"node_hover": np.array(["name", "w"])}, first(hovers), "name: A\nw: 2"),
    ({"node_hover": [*"vwxyz"]}, hovers, [*"vwxyz"]),
    ({"node_as_edge_data": False, "node_sizes": 5}, marker_height("msc-node-markers"), 0),
    ({"node_as_edge_data": True, "node_sizes": 5}, marker_height("msc-node-markers"), 0.5),
    ({"edge_markers": "o"}, marker_height("msc-edge-markers"), 0.5),
    ({"edge_labels": ("w", "w={:g}")}, BRANCH_LABELS, ["w=2", "w=4", "w=6"]),
    ({"edge_colors": np.array(["red", "blue", "red", "red", "blue"])}, fills, [RED, BLUE, RED, RED, BLUE]),
    ({"edge_colors": RECORDS}, fills, [RED, BLUE, RED, RED, BLUE]),
    ({"edge_colors": np.arange(5), "colormap": GREYS}, fills, ["#000000", "#404040", "#808080", "#bfbfbf", "#ffffff"]),
    ({"edge_colors": ("w", GREYS, 2, 6, "red")}, fills, ["#000000", "#808080", "#ffffff", RED, RED]),
    ({"edge_widths": np.int64(3)}, walls("stroke-width"), "3"),
    ({"edge_widths": [2, 3, 4, 5, 6]}, wall_widths, [2, 3, 4, 5, 6]),
    ({"edge_widths": np.array([2, 0, 4, 5, 6])}, wall_widths, [2, 4, 5, 6]),
    ({"edge_widths": ("Ne", 2, 6)}, wall_widths, [2, 6, 4, 3, 5]),
    ({"edge_style": {"stroke-dasharray": "3, 2"}}, walls("stroke-dasharray"), "3,2"),
    ({"edge_style": {"stroke-linecap": "round", "stroke": RECORDS[1]}}, walls("stroke"), BLUE),
    (
        {"species": FOSSIL, "genes": None, "edge_align_style": {"stroke": "red"}},
        styles("msc-label-lines", "stroke", "path"),
        [RED],
    ),
]
"""Each row has options, a reader, and what that reader must find in the picture."""
REFUSED = [
    ({"tree_style": "p"}, "trees of lines"),
    ({"ts": "c"}, "trees of lines"),
    ({"edge_type": "c"}, 'style="tubes"'),
    ({"shrink": 50}, "measured"),
    ({"fixed_position": np.arange(3)}, "fixed_order="),
    ({"interior_algorithm": 1}, "middle of its branch"),
    ({"admixture_edges": [(0, 1)]}, "pass it to MSCTree"),
    *(({"layout": name}, "direction for time") for name in ("c", "c0-180", "circular", "unrooted")),
    ({"species": FOSSIL, "genes": None, "tip_labels_align": False}, "end early"),
    ({"use_edge_lengths": False, "time_scale": "log"}, "one of the two"),
    ({"axes": "left"}, "Cartesian"),
    ({"italic": ["A"]}, "True or False.*<i> tags"),
    ({"node_labels": ("Ne", "{0} {1}")}, "format"),
    ({"node_markers": ["o"] * 4 + ["star"]}, "r2x1"),
    ({"node_sizes": ("Ne", "big", 3)}, "number"),
    ({"node_hover": ["nope"]}, "Valid"),
    ({"tip_labels_angles": "name"}, "degrees"),
    ({"tip_labels_style": {"font-family": "a;b:c"}}, "font-family"),
    ({"edge_style": {"stroke-dasharray": "wavy"}}, "4,2"),
]
"""Each row has options, and a pattern that their error must match."""
KEYWORDS = {*inspect.signature(toytree.ToyTree.draw).parameters, "ts"} - {"self", "kwargs"}


def names(rows):
    """Return a test id for each row of a table, from the names of its options."""
    return ["-".join(row[0]) for row in rows]


def test_the_tables_hold_every_keyword():
    assert KEYWORDS - {keyword for row in WORKS + REFUSED for keyword in row[0]} == set()


@pytest.mark.parametrize(("options", "read", "expected"), WORKS, ids=names(WORKS))
def test_it_works(options, read, expected, tmp_path):
    canvas = drawn(**options)
    assert read(Picture(canvas)) == expected
    save(canvas, tmp_path / "f.pdf")


@pytest.mark.parametrize(("options", "reason"), REFUSED, ids=names(REFUSED))
def test_it_is_refused_with_the_reason(options, reason):
    with pytest.raises(MSCError, match=reason):
        drawn(**options)


def test_none_is_the_default_of_each():
    assert Picture(drawn(**dict.fromkeys(KEYWORDS))).shapes == Picture(drawn()).shapes


def test_a_strategy_keeps_an_option_that_toytree_has_too(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    seen = []
    register_strategy("cool", lambda task, shrink: seen.append(shrink) or (task.species, task.genes))
    drawn(strategy="cool", shrink=0.9)
    assert seen == [0.9]


ODD = [["A"], "A", -1, float("nan"), (), {"A": object()}, ("Ne", None, "x"), np.zeros((2, 2)), True]
"""Values of many types, most of which are wrong for any one option."""


@pytest.mark.parametrize("keyword", sorted(set(inspect.signature(MSCTree.draw).parameters) - {"self", "fixed_species"}))
def test_a_wrong_value_fails_at_the_call_or_not_at_all(keyword, tmp_path):
    refused = 0
    for value in ODD:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                canvas = drawn(**{keyword: value})
        except MSCError:
            refused += 1
        else:
            save(canvas, tmp_path / "f.pdf")
    assert refused or keyword in ("label", "time_label", "color_label", "highlight_color")


@pytest.mark.parametrize("option", ["tip_labels", "node_labels", "edge_labels"])
@pytest.mark.parametrize("form", ["name", ("name", "<b>{}</b>"), ("name", lambda name: f"<b>{name}</b>")])
def test_names_from_files_stay_plain(option, form):
    picture = Picture(drawn("('<i>A</i>':1,'B&amp;':1);", None, **{option: form, **ALL}))
    assert picture.texts("msc-species-labels" if option == "tip_labels" else "msc-branch-labels") == [
        "<i>A</i>",
        "B&amp;",
    ]


@pytest.mark.parametrize("layout", "durl")
@pytest.mark.parametrize("angle", [10, 45, -45, -80, [0, 90, 30, -30] * 2])
@pytest.mark.parametrize("page", [{}, {"width": "120mm", "height": "110mm"}])
def test_slanted_names_stay_apart_and_on_the_page(layout, angle, page):
    species = toytree.rtree.unittree(8, seed=2)
    long = [f"Thomomys {'bottae' * (1 + i % 2)} {i}" for i in range(8)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MSCWarning)
        picture = Picture(species.draw_msc(layout=layout, tip_labels=long, tip_labels_angles=angle, **page)[0], layout)
    tips = min(y for shape in picture.shapes for _, y in shape)
    corners = [picture.turned(*corner) for text, box in picture.text_corners() if text in long for corner in box]
    assert (picture.text_faults(), max(y for _, y in corners) < tips) == ([], True)


def test_font_families_reach_the_pdf(tmp_path):
    save(drawn(tip_labels=["x", "Ж", "z"], tip_labels_style={"font-family": "Times New Roman"}), tmp_path / "f.pdf")
    (page,) = pypdf.PdfReader(tmp_path / "f.pdf").pages
    assert "/Times-Roman" in {font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values()}
    assert "Ж" in page.extract_text()
    with pytest.warns(MSCWarning, match="'Georgia'.*Times.*font="):
        canvas = drawn(tip_labels_style={"font-family": "Georgia, serif"})
    assert styles("msc-species-labels", "font-family")(Picture(canvas))[0].startswith("Georgia,serif")
    save(canvas, tmp_path / "f.pdf")
