"""Orders and pictures with leaves that start in ancestral branches, against the oracles."""

import random
from itertools import pairwise

import pytest

from tests import oracles
from tests.cases import STYLES, ancient_case
from tests.geometry.test_picture import ORDERINGS, every_style, keywords, vertices
from tests.picture import Picture
from toytree_msc import MSCError, MSCTree

pytestmark = pytest.mark.filterwarnings("ignore:The population sizes differ")
SPECIES = "((A:1,B:1)AB:1,C:2)ABC;"
GENE = "(((A_1:1.2,B_1:1.2):0.6,old:0.3):1.2,C_1:3);"
IMAP = {"A": ["A_1"], "B": ["B_1"], "C": ["C_1"], "AB": ["old"]}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("seed", range(12))
def test_the_fewest_crossings_are_found_and_every_count_is_true(seed, style):
    case = ancient_case(seed, species=4, leaves=5, loci=(1, 1, 1, 2))
    msc = case.msc()
    fixed = seed % 3 == 0
    fewest = oracles.minimum(case, style, fixed)
    strategies = ["input", "ftt", "vtt", "restarts", "search", "auto"]
    if seed % 10 == 1:
        strategies.append("ilp")
    for strategy in strategies:
        order = msc.order(strategy, style=style, fixed_species=fixed)
        assert order.crossings == oracles.crossings(case, style, order.species, order.genes)
        assert order.lower_bound <= fewest <= order.crossings
        assert order.optimal or strategy not in ("auto", "ilp")


@every_style
@pytest.mark.parametrize("seed", range(10))
def test_the_picture_has_the_counted_crossings_and_every_line_in_its_branch(style, seed):
    rng = random.Random(seed)
    case = ancient_case(seed, ancient=5, species=6, leaves=rng.choice([6, 14]))
    options = {
        "layout": rng.choice("durl"),
        **rng.choice(ORDERINGS),
        "gap": rng.choice([0, None, None, 0.5]),
        "spacing": rng.choice([0, 0.2, None, None]),
        "time_scale": rng.choice(["linear", "auto", "stretched", "log", "rank"]),
    }
    msc = case.msc()
    canvas, axes, mark = msc.draw(**keywords(style), **options)
    picture = Picture(canvas, options["layout"], axes=axes)
    assert picture.crossings() == mark.order.crossings
    assert (picture.overlaps(), picture.text_faults()) == ([], [])

    clade_of = {node.name: node.tips() for node in case.species.postorder()}
    clades = list(enumerate(msc.branches().clade))
    for vertex, line in zip(vertices(case), picture.lines, strict=True):
        if not vertex.children:
            assert line[0][1] == pytest.approx(picture.y_of(vertex.height), abs=0.06)
        populations = [case.ancestors.get(leaf, oracles.species_of(leaf)) for leaf in vertex.tips()]
        held = {species for population in populations for species in clade_of[population]}
        allowed = [(idx, *picture.extent(idx)) for idx, clade in clades if held <= set(clade)]
        for (x0, y0), (x1, y1) in pairwise(line):
            for share in (0, 0.5, 1):
                x, y = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
                walls = [picture.walls(idx, y) for idx, low, high in allowed if low - 1e-3 <= y <= high + 1e-3]
                assert any(left - 0.01 <= x <= right + 0.01 for left, right in walls)


def test_an_ancient_leaf_has_a_marker_and_is_named_with_its_population():
    msc = MSCTree(SPECIES, GENE, imap=IMAP)
    picture = Picture(msc.draw(hover=True)[0])
    (markers,) = picture.groups("msc-markers")
    assert len(markers) == 1
    assert "ancient sample from AB\nheight 1.5" in "".join(markers.itertext())
    assert {"old (AB)", "ancient sample from AB"} <= set(picture.texts())


def test_an_ancestral_population_can_be_coloured_and_highlighted():
    msc = MSCTree(SPECIES, GENE, imap=IMAP)
    for options in ({"gene_colors": {"AB": "red"}}, {"highlight": "AB", "highlight_color": "red"}):
        a, b, old, *_ = (path.get("style") for path in Picture(msc.draw(**options)[0]).paths)
        assert a == b != old


def test_planar_refuses():
    with pytest.raises(MSCError, match=r'ancestral branch\. Use strategy="auto"'):
        MSCTree(SPECIES, GENE, imap=IMAP).order("planar")
