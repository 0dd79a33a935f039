"""Lengths in coalescent units, the anomaly zone, and population sizes that are estimated from quartets."""

import json
import math

import pytest
import toyplot.svg

from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning, read, simulate
from toytree_msc.cli import main
from toytree_msc.model.coalescent.concordance_table import is_in_anomaly_zone

LADDER = "((((A:1000,B:1000):400,C:1400):900,D:2300):5000,E:7300);"
AB, ABC = 5, 6
AGREEING = "((((A,B),C),D),E);"
DISAGREEING = "((((A,C),B),D),E);"


def newicks(msc):
    return [gene.write(dist_formatter="%.12g") for gene in msc.genes]


def test_times_and_sizes_give_the_units_where_they_are_known():
    sizes = {("A", "B"): (100, 300)}
    table = MSCTree(LADDER, [AGREEING] * 9 + ["((((A,D),B),C),E);"], pop_sizes=sizes, fit="topology").concordance()
    assert table.coalescent_units[AB] == pytest.approx(400 * math.log(3) / 200 / 2)
    assert table.coalescent_units[ABC] == pytest.approx(-math.log(1.5 * (1 - table.q1[ABC] * 10 / 11)))


def test_thetas_and_a_generation_time():
    thetas = "((((A:1,B:1)[&theta=4]:1,C:2):1,D:3):1,E:4);"
    assert MSCTree(thetas, AGREEING, fit="topology").concordance().coalescent_units[AB] == 0.5
    in_years = MSCTree(LADDER, AGREEING, fit="topology", pop_sizes=10, generation_time=5)
    assert in_years.concordance().coalescent_units.tolist() == pytest.approx([4, 9])


def test_the_lengths_of_an_undated_tree_are_never_taken_for_units():
    substitutions = "((((A:0.01,B:0.03):0.002,C:0.02):0.004,D:0.05):0.01,E:0.02);"
    table = MSCTree(substitutions, [AGREEING] * 6 + [DISAGREEING] * 3, fit="topology", pop_sizes=1).concordance()
    assert table.coalescent_units.tolist() == pytest.approx([-math.log(1.5 * 0.4), -math.log(1.5 * 0.1)])
    assert table.is_lower_bound.tolist() == [False, True]


@pytest.mark.parametrize(
    ("labels", "expected"), [("coalescent_units", "≥1.9"), (("coalescent_units", "{:.2f}"), "≥1.90")]
)
def test_the_label_of_a_lower_bound_says_so(labels, expected):
    msc = MSCTree(AGREEING, [AGREEING] * 6 + [DISAGREEING] * 3, fit="topology")
    canvas = msc.draw_msc(overview=True, edge_labels=labels, edge_colors="coalescent_units")[0]
    texts = [element.text for element in toyplot.svg.render(canvas).iter("text")]
    assert [text for text in texts if text.startswith("≥")] == [expected]


def test_a_branch_that_most_loci_contradict_has_no_length():
    assert MSCTree(AGREEING, [DISAGREEING] * 5, fit="topology").concordance().coalescent_units[AB] == 0


@pytest.mark.parametrize("file", ["default.tre", "detailed.tre"])
def test_astral_iv(data, file, recwarn):
    msc = read(data / "astral4" / file, data / "murine/loci.treefile")
    theirs = read(data / "astral4/detailed.tre").species.get_node_data("CULength")
    table = msc.concordance()
    assert len(table) == 4
    assert table.coalescent_units.tolist() == pytest.approx(theirs[table.index].tolist(), abs=1e-5)


@pytest.mark.parametrize("parent", [0.01, 0.05, 0.15, 0.26, 0.3, 500])
@pytest.mark.parametrize("child", [0.005, 0.1, 0.5, 2])
def test_the_anomaly_zone_is_where_another_gene_tree_is_likelier(parent, child):
    """The probabilities of (((A,B),C),D) and ((A,B),(C,D)) in the former, from Rosenberg (2002)."""
    x, y = math.exp(-parent), math.exp(-child)
    matching = 1 - 2 / 3 * x - 2 / 3 * y + x * y / 3 + x**3 * y / 18
    balanced = x / 3 - x * y / 6 - x**3 * y / 18
    assert is_in_anomaly_zone(child, parent_units=parent) == (balanced > matching)


def test_the_lower_of_two_short_branches_is_in_the_anomaly_zone():
    species = "(((((A:10,B:10):1,C:11):1,D:12):50,E:62):50,F:112);"
    table = MSCTree(species, "(((((A,B),C),D),E),F);", fit="topology", pop_sizes=10).concordance()
    assert table.anomaly_zone.tolist() == [True, False, False]


def test_sizes_are_recovered_from_the_quartets():
    species = "(((A:1000,B:1000):400,C:1400):300,((D:500,E:500):600,F:1100):600);"
    true_sizes = {("A", "B"): 200, ("D", "E"): 900, ("A", "C"): 500, ("D", "F"): 500, ("A", "F"): 500}
    genes = newicks(simulate(species, loci=2500, pop_sizes=true_sizes))
    msc = MSCTree(species, genes, pop_sizes="quartets", generation_time=2)
    sizes = msc.branches().size_bottom
    assert sizes[6:10].tolist() == pytest.approx([100, 250, 450, 250], rel=0.15)
    assert sizes[[0, 1, 2, 3, 4, 5, 10]].isna().all()
    assert msc.concordance().coalescent_units[7] == msc.concordance().coalescent_units[9]
    legend = Picture(msc.draw_msc(loci=0)[0]).texts("msc-legend")
    assert {"Population size (estimated from quartets)", "unknown"} <= set(legend)


def test_branches_beside_a_species_in_no_locus_share_one_estimate():
    species = "(((((A:1,B:1):1,X:2):2,C:4):1,D:5):1,E:6);"
    with pytest.warns(MSCWarning, match=r"No locus disagrees with 1 branch.*at most about 0.264 for"):
        msc = MSCTree(
            species, [AGREEING] * 6 + [DISAGREEING] * 3, fit="topology", pop_sizes="quartets", generation_time=1
        )
    sizes = msc.branches().size_bottom
    assert sizes[6] == sizes[7] == pytest.approx(3 / -math.log(0.6) / 2)
    assert math.isnan(sizes[8])


@pytest.mark.parametrize(
    ("species", "genes", "options", "advice"),
    [
        (LADDER, AGREEING, {"pop_sizes": "quartets"}, "needs generation_time=.*5e-6"),
        (LADDER, None, {"pop_sizes": "quartets", "generation_time": 1}, "there are none"),
        (AGREEING, AGREEING, {"pop_sizes": "quartets"}, "coalescent_units"),
        (AGREEING, AGREEING, {"generation_time": 1}, "dated"),
        (LADDER, AGREEING, {"generation_time": 0}, "generation_time"),
        ("((A:1,B:1)[&theta=1]:1,C:2);", None, {"generation_time": 2}, "thetas"),
    ],
)
def test_what_is_missing_is_named(species, genes, options, advice):
    with pytest.raises(MSCError, match=advice):
        MSCTree(species, genes, fit="topology", **options)


def test_check_estimates_from_all_loci(capsys):
    loci = AGREEING * 6 + DISAGREEING * 3
    assert main(["check", LADDER, loci, "--pop-sizes", "quartets", "--generation-time", "1", "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["branches"][AB]["size_bottom"] == pytest.approx(200 / -math.log(0.6))
    assert [row["is_lower_bound"] for row in report["concordance"]] == [False, True]
