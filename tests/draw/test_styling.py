"""The options that colour and style branches, gene lines and markers, and what the legend says of them."""

import pytest
import toyplot
import toytree
import toytree.color

from tests.cases import CROSSED, G, S
from tests.picture import Picture, style
from toytree_msc import MSCError, MSCTree, MSCWarning
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import blend

SIZED = "((A[&Ne=1,habitat=wet]:1,B[&Ne=10,habitat=dry]:1)[&Ne=2]:1,C[&Ne=4,habitat=wet]:2)[&Ne=5.5];"
"""A species tree with population sizes, and a category on its tips."""
RATED = "((A_1[&rate=1]:2.5,C_1[&rate=2]:2.5)[&rate=4]:0.5,B_1[&rate=2]:3);"
"""A gene tree that contradicts it, with a number on all vertices but the root."""
GREYS = ["#000000", "#ffffff"]


def picture(species=SIZED, genes=RATED, **options):
    """Return the picture that these trees and drawing options give."""
    return Picture(MSCTree(species, genes).draw(**options)[0])


def fills(**options):
    """Return the colour of each polygon that fills a branch."""
    return [style(polygon)["fill"] for polygon in picture(**options).polygons]


def strokes(key="stroke", **options):
    """Return one style property of each gene line, by default its colour."""
    return [style(path).get(key) for path in picture(**options).paths]


def legend(**options):
    """Return the texts in the legend."""
    return picture(**options).texts("msc-legend")


def luminance(color):
    """Return the relative luminance of a colour, from which the contrast of two colours is calculated."""
    channels = [((byte / 255 + 0.055) / 1.055) ** 2.4 for byte in bytes.fromhex(color[1:])]
    return sum(weight * channel for weight, channel in zip((0.2126, 0.7152, 0.0722), channels, strict=True))


def test_sizes_colour_the_branches_by_default():
    colors = fills()
    assert (colors[0], colors[4], colors[1]) == (
        palettes.POPULATION_SIZES[0],
        palettes.POPULATION_SIZES[2],
        palettes.POPULATION_SIZES[-1],
    )
    assert legend() == ["Population size", "1", "5", "10"]
    assert (set(fills(species=S)), legend(species=S)) == ({palettes.PLAIN_FILL}, [])
    assert "unknown" in legend(species="((A[&Ne=1]:1,B[&Ne=2]:1):1,C:2);")
    assert legend(species=SIZED.replace("Ne=10", "Ne=1000"))[0] == "Population size, log scale"
    assert legend(legend=False) == []


def test_the_default_palette_gets_steadily_darker_and_stays_light():
    light = [luminance(blend(palettes.POPULATION_SIZES, i / 20)) for i in range(21)]
    assert light == sorted(light, reverse=True)
    assert (light[-1] + 0.05) / (luminance(palettes.LINE_CATEGORIES[0]) + 0.05) > 4.5


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"colormap": GREYS}, ["#000000", "#ffffff", "#555555"]),
        ({"colormap": GREYS, "color_range": (0, 5)}, ["#333333", "#ffffff", "#cccccc"]),
        ({"colormap": GREYS, "color_scale": "log"}, ["#000000", "#ffffff", "#9a9a9a"]),
        ({"colormap": lambda share: (share, 0.0, 0.0)}, ["#000000", "#ff0000", "#550000"]),
        ({"colormap": toyplot.color.LinearMap(toyplot.color.Palette(GREYS), domain_min=0, domain_max=5)}, ["#333333"]),
        ({"edge_colors": ("Ne", "Greys", 1, 4)}, ["#ffffff", "#000000", "#000000"]),
        ({"edge_colors": "red"}, ["#ff0000"] * 3),
        ({"edge_colors": toytree.color.ToyColor("red")}, ["#ff0000"] * 3),
        ({"edge_colors": ["red", "blue", "lime", "red", "red"]}, ["#ff0000", "#0000ff", "#00ff00"]),
        ({"edge_colors": {"B": "red"}}, [palettes.UNKNOWN_FILL, "#ff0000"]),
        (
            {"edge_colors": "habitat"},
            [palettes.FILL_CATEGORIES[0], palettes.FILL_CATEGORIES[1], palettes.FILL_CATEGORIES[0]],
        ),
        ({"edge_colors": "extra_lineages", "colormap": GREYS}, ["#000000"] * 3 + ["#ffffff"]),
    ],
)
def test_branch_colours(options, expected):
    assert fills(**options)[: len(expected)] == expected


def test_sizes_that_hardly_differ_get_nearly_one_colour():
    species = "((A[&Ne=1000]:1,B[&Ne=1030]:1)[&Ne=1010]:1,C[&Ne=1020]:2)[&Ne=1001];"
    greys = [int(color[1:3], 16) for color in fills(species=species, colormap=GREYS)]
    assert 0 < max(greys) - min(greys) < 15
    assert fills(species=species, colormap=GREYS, color_range=(1000, 1030))[:2] == GREYS


@pytest.mark.parametrize("limits", [(1, 1.004), (999.6, 1000.4), (0.1, 0.1 + 1e-9), (1e9, 1e9 + 300), (-3, -2.999)])
def test_the_ticks_of_a_colour_bar_differ(limits):
    ticks = legend(edge_colors=[*limits, *limits, limits[0]])
    assert len(set(ticks)) == len(ticks) > 1


def test_the_legend_speaks_of_no_option_and_no_lone_locus():
    assert legend(species=S, genes={"adh": G}) == []
    assert legend(edge_colors="extra_lineages")[0] == "Extra lineages"


def test_a_clipped_range_says_so():
    assert {"≤2", "≥5"} <= set(legend(color_range=(2, 5)))


def test_under_the_linear_model_the_colour_changes_along_the_branch():
    drawn = picture(species="(A[&dmt=1,dmv={1,9}]:1,B[&dmv={9,9}]:1)[&dmv=9];", genes=None, colormap=GREYS)
    greys = [int(style(p)["fill"][1:3], 16) for p in drawn.polygons if p.get("data-idx") == "0"]
    assert (greys == sorted(greys), greys[0] < 9, greys[-1] > 246, len(drawn.branch(1))) == (True, True, True, 1)


def test_each_locus_has_a_colour_and_a_legend_entry():
    assert (
        strokes(genes={"adh": G, "cytb": CROSSED})[:6]
        == [palettes.LINE_CATEGORIES[0]] * 3 + [palettes.LINE_CATEGORIES[1]] * 3
    )
    assert legend(species=S, genes={"adh": G, "cytb": CROSSED}) == ["adh", "cytb"]
    assert len(set(strokes(genes=[G] * 12, panels=False, strategy="ftt"))) == 12


def test_gene_line_styles():
    black = palettes.LINE_CATEGORIES[0]
    grey = palettes.NEUTRAL_GREY
    assert strokes(gene_colors="species") == [*palettes.LINE_CATEGORIES[:3], grey, grey]
    assert legend(species=S, gene_colors="species") == ["A", "C", "B", "several species"]
    assert strokes(gene_colors="rate", gene_colormap=GREYS)[:4] == ["#000000", "#555555", "#555555", "#ffffff"]
    assert strokes(gene_colors={"A_1": "red", "C": "red"}) == ["#ff0000", "#ff0000", grey, "#ff0000", grey]
    assert legend(species=S, gene_colors={"A_1": "red", "C": "red"}) == ["A_1, C", "other"]
    assert strokes(genes=[G, G], gene_colors=["red", black])[2:4] == ["#ff0000", black]
    assert strokes("stroke-width", gene_widths=[1, 2, 3, 4, 5]) == list("12345")
    assert strokes("stroke-width", gene_widths="rate")[:4] == ["0.875", "1.75", "1.75", "3.5"]
    assert strokes("stroke-dasharray", genes=[G, G], gene_dashes="locus")[2:4] == [None, "5,3"]
    assert strokes("stroke-dasharray", gene_dashes={"B": "4 2"}) == [None, None, "4,2", None, None]


def test_markers_sit_on_their_vertices():
    drawn = picture(leaf_markers="s", coalescence_markers="o", coalescence_sizes=8)
    (markers,) = drawn.groups("msc-markers")
    centres = [drawn.turned(float(c.get("cx")), float(c.get("cy"))) for c in markers.iter("circle")]
    assert centres == [pytest.approx(line[0]) for line in drawn.lines[3:]]
    assert len(markers.findall("polygon")) == 3


def test_highlights():
    red = palettes.HIGHLIGHTS[0]
    assert [color == red for color in strokes(highlight="ils")] == [True, False, True, False, False]
    assert [color == red for color in strokes(highlight=["C_1"])] == [False, True, False, True, True]
    drawn = picture(highlight="discordance")
    (marker,) = drawn.groups("msc-markers")[0]
    assert float(marker.get("cx")) == pytest.approx(drawn.lines[3][0][0])
    assert "contradicts the species tree" in drawn.texts("msc-legend")


def test_lifted_vertices_are_marked():
    with pytest.warns(MSCWarning):
        drawn = Picture(MSCTree(S, "((A_1:0.5,B_1:0.5):2.5,C_1:3);", fit="lift").draw()[0])
    assert (len(drawn.groups("msc-markers")[0]), drawn.texts("msc-legend")[-1]) == (1, "moved to fit the species tree")


def test_hover_text():
    assert picture().paths[0].find("title").text == "locus 0: A_1\nspecies A"
    assert "population size 10\nlineages: 1 in" in picture().polygons[1].find("title").text
    assert list(picture(hover=False).svg.iter("title")) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"edge_color": "red"}, r"Did you mean 'edge_colors'.*gene_widths.*imap.*time_limit"),
        ({"layout": "c"}, "d, u, r, l"),
        ({"style": "round"}, "rectangular, proportional"),
        ({"time_scale": "sqrt"}, "auto, stretched, linear, log, rank"),
        ({"widths": "size", "style": "rectangular"}, 'style="tubes"'),
        ({"widths": "Ne"}, "lineages, size"),
        ({"width_scale": "cube"}, "linear, sqrt, log"),
        ({"edge_colors": "nope"}, "extra_lineages"),
        ({"edge_colors": ["red"] * 4}, "list of 5"),
        ({"edge_colors": ["red", "blu", "red"]}, "'blu'"),
        ({"colormap": "nope"}, "viridis"),
        ({"color_range": (5, 1)}, "rising"),
        ({"edge_colors": "coalescences", "color_scale": "log"}, "above zero"),
        ({"gene_colors": {"Z": "red"}}, "'Z'"),
        ({"gene_widths": -1}, "zero or more"),
        ({"gene_dashes": "wavy"}, "Valid"),
        ({"highlight": "ILS"}, "ils, discordance"),
        ({"tip_labels_style": {"font-sise": 3}}, "font-size"),
        ({"width": "wide"}, "85mm"),
        ({"width": 30}, "too small"),
        ({"min_width": 8}, "from 0 to 1"),
        ({"order": "auto"}, "strategy="),
    ],
)
def test_a_wrong_option_says_what_is_valid(options, message):
    with pytest.raises(MSCError, match=message):
        toytree.tree(S).draw_msc(G, pop_sizes=1, **options)
