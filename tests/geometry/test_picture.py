"""What the rendered SVG shows, against the trees that went in."""

import random
import re
from itertools import combinations

import pytest

from tests.cases import DRAWINGS, RELEASED, G, S, caterpillar, random_case, simulated
from tests.oracles import species_of
from tests.picture import Picture
from toytree_msc import MSCTree

every_style = pytest.mark.parametrize("style", [*DRAWINGS, "sized tubes"])
pytestmark = pytest.mark.filterwarnings("ignore:The population sizes differ")
ORDERINGS = [{"strategy": "input"}, {"strategy": "auto", "effort": 0.05}]
"""Bad orders and good ones. A picture needs no proof."""


def drawn(seed, style, ties=None, **fixed):
    """Draw a random case with random options but the `fixed` ones. Return it, its MSCTree, order and picture."""
    rng = random.Random(seed)
    case = random_case(seed, species=6, leaves=rng.choice([6, 14, 20]), loci=(1, 1, 2, 3), ties=ties)
    options = {
        "layout": rng.choice("durl"),
        **rng.choice(ORDERINGS),
        "gap": rng.choice([0, None, None, 0.5]),
        "spacing": rng.choice([0, 0.2, None, None]),
        "time_scale": rng.choice(["linear", "auto", "stretched", "log", "rank"]),
        "min_width": rng.choice([0, 0, 0.4]),
        "width_scale": rng.choice(["linear", "linear", "sqrt", "log"]),
    } | fixed
    msc = case.msc()
    canvas, axes, mark = msc.draw_msc(**keywords(style), **options)
    return case, msc, mark.order, Picture(canvas, options["layout"], axes=axes)


def keywords(style):
    """Return the drawing options for one of the names in `every_style`."""
    return {"style": "tubes", "widths": "size"} if style == "sized tubes" else {"style": style}


def vertices(case):
    """Return a case's vertices in the order of the SVG's paths: leaves, then coalescences by height."""
    nodes = [(i, place, node) for i, gene in enumerate(case.genes) for place, node in enumerate(gene.postorder())]
    inner = sorted((node.height, i, place, node) for i, place, node in nodes if node.children)
    return [node for *_, node in nodes if not node.children] + [node for *_, node in inner]


@every_style
@pytest.mark.parametrize("seed", range(80))
def test_the_picture_has_the_counted_crossings_and_every_line_in_its_branch(style, seed):
    case, msc, order, picture = drawn(seed, style)
    assert picture.crossings() == order.crossings
    assert picture.overlaps() == []
    assert picture.text_faults() == []
    assert picture.least_room() > -1e-3
    clades = list(enumerate(msc.branches().clade))
    for node, line in zip(vertices(case), picture.lines, strict=True):
        held = set(map(species_of, node.tips()))
        allowed = [(idx, *picture.extent(idx)) for idx, clade in clades if held <= set(clade)]
        for (x0, y0), (x1, y1) in zip(line, line[1:], strict=False):  # noqa: RUF007
            for share in (0, 0.3, 0.6, 1):
                x, y = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
                walls = [picture.walls(idx, y) for idx, low, high in allowed if low - 1e-3 <= y <= high + 1e-3]
                assert any(left - 0.01 <= x <= right + 0.01 for left, right in walls)


@every_style
@pytest.mark.parametrize("seed", range(25))
def test_every_vertex_is_at_its_height_and_on_its_horizontal(style, seed):
    case, msc, _, picture = drawn(seed, style, **{"ties": False} if seed % 2 else {"spacing": 0})
    for idx, height in msc.branches().bottom.items():
        assert picture.extent(idx)[0] == pytest.approx(picture.y_of(height), abs=1e-3)
    line_of = dict(zip(vertices(case), picture.lines, strict=True))
    for node, line in line_of.items():
        assert line[0][1] == pytest.approx(picture.y_of(node.height), abs=0.06)
        if node.children:
            assert line[0] in [line_of[child][-1] for child in node.children]
            assert {line_of[child][-1][1] for child in node.children} == {line[0][1]}


@pytest.mark.parametrize("seed", range(25))
def test_proportional_widths_are_the_sizes_and_rows_are_symmetric(seed):
    _, msc, _, picture = drawn(seed, "proportional", ties=False, time_scale="linear", min_width=0, width_scale="linear")
    ratios = []
    for idx, row in msc.branches().iterrows():
        low, high = picture.extent(idx)
        for share in (0.3, 0.6, 1) if high - low > 0.1 else ():
            left, right = picture.walls(idx, low + share * (high - low))
            if idx < msc.species.nnodes - 1 or row.size_bottom == row.size_top:
                ratios.append((right - left) / (row.size_bottom + share * (row.size_top - row.size_bottom)))
    assert ratios == pytest.approx(ratios[:1] * len(ratios), rel=1e-4)
    rows = {
        y
        for shape in picture.shapes
        for _, y in shape
        if y >= max(picture.extent(i)[0] for i in range(msc.species.ntips))
    }
    middles = []
    for y in rows:
        alive = [i for i in range(msc.species.nnodes) if picture.extent(i)[0] <= y <= picture.extent(i)[1]]
        edges = [x for idx in alive for x in picture.walls(idx, y)]
        middles.append(min(edges) + max(edges))
    assert max(middles) - min(middles) < 1e-3


def test_rectangular_branches_tile_a_rectangle():
    picture = Picture(MSCTree(*simulated(3, 7, 20)).draw(gap=0)[0])
    xs, ys = zip(*(point for shape in picture.shapes for point in shape), strict=True)
    area = sum((shape[2][0] - shape[0][0]) * (shape[2][1] - shape[0][1]) for shape in picture.shapes)
    assert len(picture.shapes) == 13
    assert area == pytest.approx((max(xs) - min(xs)) * (max(ys) - min(ys)))
    assert all(re.fullmatch(r"M( \d+\.\d{4,}){2}( L( \d+\.\d{4,}){2})+", path.get("d")) for path in picture.paths)


def distances(picture, slot):
    """Return the distance in slots, each `slot` pixels wide, of every two upright lines that run at one height."""
    upright = [(a[0], a[1], b[1]) for a, b in picture.segments if a[0] == b[0]]
    return [abs(a[0] - b[0]) / slot for a, b in combinations(upright, 2) if max(a[1], b[1]) < min(a[2], b[2])]


def test_parallel_lines_keep_a_fifth_of_a_slot_unless_midpoints_are_asked_for():
    closest = {0: [], 0.2: []}
    for seed in range(25):
        msc = MSCTree(*simulated(seed, 5, 16, size=1.5))
        for spacing, found in closest.items():
            picture = Picture(msc.draw(spacing=spacing, gap=0)[0])
            left, right = picture.walls(8, picture.extent(8)[1])
            found.append(min(distances(picture, (right - left) / 16)))
    assert min(closest[0.2]) >= 0.2
    assert 0 < min(closest[0]) < 0.1


def test_exact_midpoints():
    a, b, c, ab, root = (line[0][0] for line in Picture(MSCTree(S, G).draw(spacing=0, gap=0)[0]).lines)
    assert (b - a, ab, root) == pytest.approx((c - b, (a + b) / 2, (ab + c) / 2))


def test_unrelated_horizontals_at_one_height_are_visibly_apart():
    msc = MSCTree("(A:1,B:1,C:1,D:1);", "((A_1:2,C_1:2):1,(B_1:2,D_1:2):1);")
    picture = Picture(msc.draw(fixed_species=True, **RELEASED)[0])
    assert picture.lines[5][0][1] - picture.lines[4][0][1] == pytest.approx(2)


@pytest.mark.parametrize("options", [{}, {"time_scale": "log"}, {"time_scale": "rank"}, {"max_time": 4}])
@every_style
def test_a_very_tall_gene_tree_leaves_the_species_readable(options, style):
    msc = MSCTree(S, "((A_1:1.5,B_1:1.5):9998.5,C_1:10000);", pop_sizes=1)
    picture = Picture(msc.draw(**keywords(style), **options)[0])
    low, high = picture.extent(0)
    assert high - low > 20
    assert max(y for line in picture.lines for _, y in line) == picture.extent(4)[1]


@pytest.mark.parametrize("scale", ["linear", "log", "rank"])
def test_ticks_stand_at_their_heights(scale):
    msc = MSCTree("((A:1,B:1):9,C:10);", "((A_1:5,B_1:5):95,C_1:100);")
    picture = Picture(msc.draw(time_scale=scale)[0])
    ticks = {text: -(top + bottom) / 2 for text, _, _, top, bottom in picture.text_boxes() if text.isdigit()}
    assert ticks["0"] == pytest.approx(picture.extent(0)[0], abs=0.2)
    assert ticks["100"] == pytest.approx(picture.lines[-1][0][1], abs=0.2)
    assert scale == "linear" or ticks["10"] == pytest.approx(picture.extent(4)[0], abs=0.2)


def test_min_width_keeps_a_tiny_population_visible():
    msc = MSCTree(S, G, pop_sizes={"A": 1e-4, "B": 1, "C": 1, ("A", "B"): 1, ("A", "C"): 1})
    picture = Picture(msc.draw(style="proportional", min_width=0.1)[0])
    (a0, a1), (b0, b1) = (picture.walls(idx, picture.extent(0)[0]) for idx in (0, 1))
    assert (a1 - a0) / (b1 - b0) == pytest.approx(0.1)


@every_style
def test_a_caterpillar_of_1500_leaves(style):
    msc = MSCTree("(A:0.5,B:0.5);", caterpillar([f"{'AB'[i > 700]}_{i}" for i in range(1500)]), pop_sizes=1)
    canvas, _, mark = msc.draw(**keywords(style))
    assert (len(Picture(canvas).paths), mark.order.crossings, msc.genes[0].ntips) == (2999, 0, 1500)
