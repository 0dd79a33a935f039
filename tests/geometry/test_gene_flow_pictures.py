"""Orders and pictures with gene flow, and posteriors of such models."""

import random
from itertools import pairwise

import pytest
from pypdf import PdfReader

from tests.cases import STYLES, G, S, nexus, viewer_frames
from tests.geometry.test_picture import ORDERINGS, every_style, keywords
from tests.networks import INTROGRESSED, MOVED, NETWORK, PULSE, flow_case, valid_orders
from tests.picture import Picture, style
from toytree_msc import MSCError, MSCTree, Posterior, read
from toytree_msc.cli import main
from toytree_msc.order.strategies import registry

pytestmark = pytest.mark.filterwarnings("ignore:The population sizes differ", "ignore:.*found no room")
UNSURE = "((A_1:3.5,C_1:3.5):0.5,B_1:4);"


@pytest.fixture(autouse=True)
def no_strategies(monkeypatch):
    """Keep strategies that other tests have registered out of these."""
    monkeypatch.setattr(registry, "_registered", {})


def distance(msc, order):
    """Return how many species stand between the two ends of each event in a species order, summed over the events."""
    ends = ([[order.index(name) for name in clade] for clade in row] for row in msc.gene_flow().values[:, :2])
    return sum(max(min(one) - max(other), min(other) - max(one)) - 1 for one, other in ends)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("seed", range(30))
def test_the_fewest_crossings_are_found_and_bounds_are_true(seed, style):
    msc = flow_case(seed, leaves=6).msc()
    fewest = min(valid_orders(msc, style))[0]
    strategies = ["auto", "search"]
    if seed % 10 == 0:
        strategies.append("ilp")
    for strategy in strategies:
        order = msc.order(strategy, style=style)
        assert order.lower_bound <= fewest == order.crossings
        assert order.optimal or strategy == "search"
    assert all(msc.order(name, style=style).lower_bound == 0 for name in ("input", "ftt", "vtt", "restarts"))


def test_a_transfer_crosses_what_lies_between_and_a_proof_is_for_its_own_paths():
    species, gene = "((A:2,B:2):1,C:3);", "((A_1:1.5,C_1:1.5):2.5,B_1:4);"
    msc = MSCTree(species, gene, gene_flow=("C", "A", 1, 0.5))
    assert (msc.order(fixed_species=True).crossings, msc.order().crossings) == (1, 0)
    with pytest.raises(MSCError, match=r"planar.*cannot serve"):
        msc.order("planar")
    other = MSCTree(species, gene, gene_flow=("A", "C", 1, 0.5))
    assert not other.draw(order=msc.order(fixed_species=True))[2].order.optimal


@pytest.mark.parametrize("seed", range(40))
def test_without_gene_trees_donors_are_as_near_as_can_be(seed):
    case = flow_case(seed, species=6, events=3)
    case.genes.clear()
    msc = case.msc()
    assert distance(msc, msc.order().species) == min(distance(msc, order) for _, order in valid_orders(msc))
    assert msc.order(fixed_species=True).species == tuple(case.species.tips())


def test_a_fixed_order_may_leave_out_the_ghosts():
    msc, ghost = MSCTree(NETWORK, INTROGRESSED), "ghost beside C"
    assert msc.order(fixed_order=["C", "B", "A"]).species == ("C", ghost, "B", "A")
    assert msc.order(fixed_order=["B", "A", "C"]).species == ("B", "A", ghost, "C")
    assert msc.order(fixed_order=["A", "B", "C", ghost]).species[-1] == ghost
    with pytest.raises(MSCError, match="splits"):
        msc.order(fixed_order=["A", "C", "B"])


def test_an_event_that_no_lineage_takes_still_draws_its_ends_together():
    msc = MSCTree(S, G, gene_flow=("C", "A", 0.5, 0.1))
    assert (msc.order().species, msc.order().crossings) == (("B", "A", "C"), 0)


@every_style
@pytest.mark.parametrize("seed", range(30))
def test_the_picture_has_the_counted_crossings_and_lines_leave_branches_only_at_their_transfers(style, seed):
    rng = random.Random(seed)
    msc, layout = flow_case(seed, species=6, leaves=14, events=4).msc(), rng.choice("durl")
    options = {
        **rng.choice(ORDERINGS),
        "gap": rng.choice([0, None, None, 0.5]),
        "spacing": rng.choice([0, None, None]),
        "time_scale": rng.choice(["linear", "auto", "auto", "log", "rank"]),
    }
    canvas, axes, mark = msc.draw(layout=layout, **keywords(style), **options)
    picture, model = Picture(canvas, layout, axes=axes), msc._embedding
    assert picture.crossings() == mark.order.crossings
    assert (picture.overlaps(), picture.text_faults()) == ([], [])
    assert picture.least_room() > -1e-3

    def holders(x, y):
        """Return the branches that a point is in."""
        level = (b for b in range(len(model.species)) if picture.extent(b)[0] - 0.1 <= y <= picture.extent(b)[1] + 0.1)
        return {b for b in level if picture.walls(b, y)[0] - 0.1 <= x <= picture.walls(b, y)[1] + 0.1}

    edges = [(locus, leaf) for locus in model.loci for leaf in range(locus.tree.ntips)]
    inner = sorted((locus.heights[v], i, v) for i, locus in enumerate(model.loci) for v in locus.tree.inner)
    assert len(picture.lines) == len(edges) + len(inner)
    expected = [
        (p.height, *model.source_and_destination(p.event, p.height)) for locus in model.loci for p in locus.transfers
    ]
    for (x0, y0), (x1, y1) in (pair for line in picture.lines for pair in pairwise(line)):
        starts, stops = holders(x0, y0), holders(x1, y1)
        assert starts and stops
        if y0 == y1 and not starts & stops:
            fitting = [each for each in expected if each[2] in starts and each[1] in stops]
            height, *_ = nearest = min(fitting, key=lambda each: abs(picture.y_of(each[0]) - y0))
            may_be_stacked = height in [event.end for event in model.events] or len(fitting) > 1
            tolerance = 6 + 4 * len(edges) if may_be_stacked else 6
            assert abs(picture.y_of(height) - y0) < tolerance
            expected.remove(nearest)
    touching = options["gap"] == 0
    assert touching or all(model.tops[source] == height == model.tops[other] for height, source, other in expected)


@every_style
@pytest.mark.parametrize("layout", "durl")
def test_arrows_point_forward_in_time_and_bands_last_as_long_as_they_should(style, layout):
    msc = MSCTree(S, gene_flow=[PULSE, ("A", "B", (0.8, 0.3), 0.002)], pop_sizes=1)
    canvas, axes, _ = msc.draw(layout=layout, time_scale="linear", **keywords(style))
    picture = Picture(canvas, layout, axes=axes)
    for polygon, (source, destination) in zip(
        picture.groups("msc-gene-flow")[0].iter("polygon"), ((2, 1), (0, 1)), strict=True
    ):
        corners = picture.points(polygon.get("points"))
        (tail, _), (tip, y) = corners[0], corners[3]
        for x, branch in ((tail, source), (tip, destination)):
            assert picture.walls(branch, y)[0] - 0.01 <= x <= picture.walls(branch, y)[1] + 0.01
        assert y == pytest.approx(picture.y_of(0.5), abs=0.01) if source else picture.y_of(0.3) < y < picture.y_of(0.8)
    (band,) = picture.groups("msc-bands")[0]
    ys = [y for _, y in picture.points(band.get("points"))]
    assert [min(ys), max(ys)] == pytest.approx([picture.y_of(0.3), picture.y_of(0.8)], abs=0.01)
    assert (sorted(picture.texts("msc-branch-labels")), picture.text_faults()) == (["m = 0.002", "φ = 0.3"], [])


@pytest.mark.parametrize("style", ["tubes", "rectangular"])
@pytest.mark.parametrize("seed", [774, 1132, 1194, 1288, 1414])
def test_a_transfer_lands_clear_of_lines_that_end_at_its_height(seed, style):
    canvas, _, mark = flow_case(seed, species=6, leaves=14, events=4).msc().draw(strategy="restarts", style=style)
    picture = Picture(canvas)
    assert (picture.overlaps(), picture.crossings()) == ([], mark.order.crossings)


def test_equal_migration_both_ways_is_one_arrow_with_two_heads():
    def arrows(rate):
        picture = Picture(MSCTree(S, gene_flow=[("A", "B", (1, 0), 2), ("B", "A", (1, 0), rate)]).draw()[0])
        group = picture.groups("msc-gene-flow")[0]
        return len(group.findall("polygon")), len(group.findall("path")), sorted(picture.texts("msc-branch-labels"))

    assert (arrows(2), arrows(3)) == ((1, 2, ["m = 2"]), (2, 2, ["m = 2", "m = 3"]))


def looks(picture):
    """Return the colour and the width of each gene line, and whether it is dashed."""
    return [
        (style(path)["stroke"], style(path)["stroke-width"], "stroke-dasharray" in style(path))
        for path in picture.paths
    ]


def test_a_transferred_line_stands_out_and_a_guess_is_never_shown_as_a_record():
    sure = Picture(MSCTree(NETWORK, INTROGRESSED).draw()[0])
    first, moved, *others = looks(sure)
    assert (set(others), moved[0] != first[0], float(moved[1]) > float(first[1]), moved[2]) == (
        {first},
        True,
        True,
        False,
    )
    legend = " ".join(sure.texts("msc-legend"))
    assert ("inferred" in legend, "inheritance" in legend, "recorded" in legend, "uncertain" in legend) == (
        True,
        True,
        False,
        False,
    )
    unsure = Picture(MSCTree(NETWORK, UNSURE, pop_sizes=1).draw()[0])
    assert [dashed for *_, dashed in looks(unsure)] == [False, False, True, False, False]
    assert all(word in " ".join(unsure.texts("msc-legend")) for word in ("uncertain", "density"))
    recorded = next(msc for seed in range(9) if len((msc := flow_case(seed).msc()).transfers()))
    legend = " ".join(Picture(recorded.draw()[0]).texts("msc-legend"))
    assert ("as recorded" in legend, "inferred" in legend) == (True, False)


def test_the_highlight_follows_transfers_to_their_leaves():
    gene = "(A_1:3,((B_1:0.2,B_2:0.2):0.6,C_1:0.8):2.2);"
    canvas = MSCTree(S, gene, gene_flow=PULSE).draw(highlight="gene_flow", highlight_color="#00ff00")[0]
    assert [color == "#00ff00" for color, *_ in looks(Picture(canvas))] == [
        False,
        True,
        True,
        False,
        True,
        False,
        False,
    ]


def test_ghosts_are_pale_and_dashed_and_a_hybrids_has_no_name():
    picture = Picture(MSCTree(NETWORK, INTROGRESSED).draw()[0])
    fills = [style(polygon)["fill"] for polygon in picture.polygons]
    assert [i for i, fill in enumerate(fills) if fill > fills[0]] == [2]
    assert "stroke-dasharray" in style(picture.groups("msc-ghost")[0])
    assert sorted(picture.texts("msc-species-labels")) == ["A", "B", "C"]


def test_colours_and_widths_follow_the_epochs():
    network = "((A[&Ne=2]:2,(B[&Ne=1]:1)#H1[&Ne=3]:1)[&Ne=2]:1,(#H1:0,C[&Ne=2]:1)[&Ne=2]:2)[&Ne=2];"
    canvas, axes, _ = MSCTree(network).draw(style="proportional", time_scale="linear")
    picture = Picture(canvas, axes=axes)
    young, old = (picture.walls(1, picture.y_of(height)) for height in (0.5, 1.5))
    assert (old[1] - old[0]) / (young[1] - young[0]) == pytest.approx(3, rel=1e-3)
    lower, upper = picture.branch(1)
    assert max(y for _, y in lower) == min(y for _, y in upper) == pytest.approx(picture.y_of(1), abs=1e-3)
    assert len({style(polygon)["fill"] for polygon in picture.polygons}) == 3


def test_the_lines_through_a_pulse_are_apart():
    gene = "((((B_1:1.2,C_1:1.2):0.1,B_2:1.3):0.1,B_3:1.4):0.1,B_4:1.5);"
    picture = Picture(MSCTree(S, gene, gene_flow=PULSE).draw()[0])
    ys = sorted(next(a[1] for a, b in pairwise(line) if a[1] == b[1]) for line in picture.lines[:5] if len(line) > 3)
    assert (len(ys), picture.crossings()) == (4, 0)
    assert min(b - a for a, b in pairwise(ys)) > 3


@pytest.mark.parametrize(
    "options", [{"cloud": True}, {"top": 2}, {"panels": True}, {"max_time": 0.3}, {"max_time": 0.6}]
)
def test_other_figures_have_gene_flow_too(options):
    canvas = MSCTree(S, [MOVED, G, MOVED], gene_flow=PULSE).draw(highlight="ils", gene_colors="species", **options)[0]
    picture = Picture(canvas)
    assert (bool(picture.groups("msc-gene-flow")), picture.text_faults()) == (options != {"max_time": 0.3}, [])


@pytest.mark.parametrize("name", ["bpp-mscm-anopheles", "bpp-msci-yeast", "bpp-msci-frogs-A", "bpp-msci-frogs-D"])
def test_real_runs_can_be_read_on_the_page(data, name):
    for sample in (0, 12, -1):
        canvas, _, mark = read(data / name, sample=sample).draw(width="170mm", height="150mm")
        picture = Picture(canvas)
        assert (mark.order.style, picture.crossings(), picture.text_faults()) == ("tubes", mark.order.crossings, [])
        found = picture.legibility()
        assert (found["thin"], found["short"] <= 0.05, found["crowded"] < 0.05) == (0, True, True)


@pytest.fixture
def run(write):
    """A tree, and the network twice. The first locus can have passed in the second sample, and has in the third."""
    write("species.trees", nexus(["((A:2,B:2):1,C:3);", NETWORK, NETWORK]))
    write("one.trees", nexus([UNSURE, UNSURE, INTROGRESSED]))
    return write("two.trees", nexus(["((A_1:2.5,B_1:2.5):1,C_1:3.5);"] * 3)).parent


def test_each_locus_has_its_probability_over_the_samples(run, capsys):
    samples = Posterior(run)
    table = samples.introgression()
    assert (table.locus.tolist(), table.probability.tolist()) == (["one", "two"], pytest.approx([1.3 / 3, 0]))
    assert samples.introgression(per_event=True).values[0, :3].tolist() == ["one", ("ghost beside C",), ("B",)]
    assert samples.introgression(jobs=2).equals(table)
    assert main(["introgression", str(run), "--burnin", "1", "--tsv", str(run / "t.tsv")]) == 0
    assert capsys.readouterr().out.splitlines()[1].split() == ["0.65", "0.65", "one"]
    assert (run / "t.tsv").read_text().splitlines()[0] == "locus\tprobability\tlineages"
    with pytest.raises(MSCError, match="model with gene flow"):
        samples[:1].introgression()


def test_the_summary_the_book_and_the_viewer_of_changing_networks(run):
    samples = Posterior(run)
    support = dict(samples.summary().values[:, :2])
    assert (support["A", "B"], support["A", "B", "C"], support["ghost beside C",]) == (1, 1, pytest.approx(2 / 3))
    samples.book(run / "book.pdf")
    assert ["γ = 0.3" in page.extract_text() for page in PdfReader(run / "book.pdf").pages] == [False, True, True]
    frames = viewer_frames(samples.view())
    assert [["msc-transfers" in panel for panel in frame] for frame in frames] == [[False] * 2] * 2 + [[True, False]]
