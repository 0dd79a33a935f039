"""Observed against expected concordance factors, with loci from msprime and from the plain simulator."""

import json
import math
import random

import msprime
import numpy as np
import pytest
import toyplot.svg

from tests.cases import yule_tree
from tests.picture import numbers
from toytree_msc import MSCError, MSCTree, MSCWarning, simulate
from toytree_msc.cli import main
from toytree_msc.model import simulate as plain

SIX = "(((((A:1000,B:1000):600,C:1600):500,D:2100):900,E:3000):4000,F:7000);"
AB = 6


def topologies(species, count, *, seed, pulse=0.0, leaves=1, size=500):
    """Return gene trees from msprime without their lengths, whose leaves are named as in A_0."""
    demography = msprime.Demography.from_species_tree(species, initial_size=size)
    if pulse:
        demography.add_mass_migration(time=100, source="B", dest="C", proportion=pulse)
        demography.sort_events()
    names = [population.name for population in demography.populations if not population.name.startswith("pop_")]
    samples = [msprime.SampleSet(leaves, name, ploidy=1) for name in names]
    labels = dict(enumerate(f"{name}_{leaf}" for name in names for leaf in range(leaves)))
    runs = msprime.sim_ancestry(samples, demography=demography, num_replicates=count, random_seed=seed)
    return "".join(run.first().as_newick(node_labels=labels, include_branch_lengths=False) for run in runs)


def random_species(count, seed):
    tree = yule_tree([f"S{number}" for number in range(count)], random.Random(seed))
    return plain.newick(
        tree.rebuild(tree.root, tree.children.__getitem__, lambda n: (tree.names[n], tree.lengths[n], {}))
    )


@pytest.mark.parametrize(("pop_sizes", "leaves"), [(0.2, 1), (None, 1), (None, 2)])
def test_loci_without_gene_flow_fall_inside(pop_sizes, leaves):
    tables = []
    for seed in range(1, 5):
        species = random_species(18, seed)
        genes = topologies(species, 150, seed=seed, size=0.2, leaves=leaves)
        tables.append(MSCTree(species, genes, fit="topology", pop_sizes=pop_sizes).expected())
    outside = [value for table in tables for value in table.outside]
    assert len(outside) >= 60
    assert sum(outside) <= 0.1 * len(outside)
    assert sum(table.lopsided.sum() for table in tables) <= 1


@pytest.mark.parametrize("seed", range(4))
def test_the_mean_is_the_gcf_of_plainly_simulated_loci_with_the_same_leaves(seed):
    rng = random.Random(seed)
    species = random_species(7, seed)
    leaves = {f"S{number}": rng.choice([0, 1, 1, 1, 1, 2]) for number in range(7)}
    table = simulate(species, loci=1500, leaves=leaves, pop_sizes=0.3, seed=seed).expected(replicates=20).dropna()
    errors = 100 * np.sqrt(table.gcf_expected / 100 * (1 - table.gcf_expected / 100) / 1500)
    assert len(table) >= 1
    assert (abs(table.gcf - table.gcf_expected) <= 4 * errors + 0.1).all()


def test_missing_leaves_leave_fewer_loci_and_so_a_wider_range():
    whole, lacking = "(((((A,B),C),D),E),F);", "((((A,B),D),E),F);"
    table = MSCTree(SIX, [whole] * 20 + [lacking] * 400, fit="topology", pop_sizes=500).expected(replicates=2000)
    assert list(table.columns) == ["clade", "gcf", "gcf_expected", "gcf_low", "gcf_high", "outside", "lopsided"]
    assert table.gcf_high[AB] % 5 == table.gcf_low[AB] % 5 == 0
    assert table.gcf_high[AB] - table.gcf_low[AB] >= 35 > 12 > table.gcf_high[8] - table.gcf_low[8]


def test_four_species_have_the_exact_binomial_range():
    msc = MSCTree("(((A:1,B:1):1,C:2):9,D:11);", ["(((A,B),C),D);"] * 100, fit="topology", pop_sizes=0.5)
    (row,) = msc.expected(replicates=4000).itertuples()
    assert row.gcf_expected == pytest.approx(100 * (1 - 2 / 3 * math.exp(-1)), abs=0.3)
    assert (row.gcf_low, row.gcf_high) == pytest.approx((67, 84), abs=1)
    assert row.outside
    assert msc.expected().equals(msc.expected())
    assert not msc.expected().equals(msc.expected(seed=1))


@pytest.fixture(scope="module")
def with_pulse():
    return MSCTree(SIX, topologies(SIX, 400, seed=1, pulse=0.4), fit="topology", pop_sizes=500)


def test_a_strong_pulse_is_marked(with_pulse):
    table = with_pulse.expected()
    assert table.index.equals(with_pulse.concordance().index)
    assert (table.outside[AB], table.lopsided.tolist()) == (True, [True, False, False])


def marked_bars(svg):
    """Return the idx of each bar whose own group or border shows a mark."""
    bars = [bar for bar in svg.iter("g") if bar.get("class") == "msc-bar"]
    assert all(bar.find("g[@class='msc-expected']") is not None for bar in bars)
    return {int(bar.get("data-idx")) for bar in bars if any("#c2005f" in part.get("style", "") for part in bar.iter())}


@pytest.mark.parametrize("layout", "durl")
@pytest.mark.parametrize("options", [{}, {"overview": True}, {"overview": True, "edge_labels": False}])
def test_the_figure_marks_what_the_table_does(with_pulse, options, layout):
    table = with_pulse.expected()
    svg = toyplot.svg.render(with_pulse.draw_msc(expected=True, layout=layout, **options)[0])
    assert marked_bars(svg) == set(table.index[table.outside | table.lopsided])
    texts = [text.text for text in svg.iter("text")]
    assert "expected by lineage sorting (95%)" in texts
    assert any(text.endswith("*≠") for text in texts)


def test_the_range_lies_at_its_shares_of_the_bar():
    undated = MSCTree("(((((A,B),C),D),E),F);", topologies(SIX, 40, seed=2), fit="topology")
    row = undated.expected().loc[AB]
    for options in ({"layout": "d"}, {"overview": True, "layout": "r"}):
        svg = toyplot.svg.render(undated.draw_msc(expected=True, **options)[0])
        bar = svg.find(f".//g[@class='msc-bar'][@data-idx='{AB}']")
        segments = [rect for rect in bar.findall("rect") if rect.find("title") is not None]
        left, length = float(segments[0].get("x")), sum(float(rect.get("width")) for rect in segments)
        xs = numbers(bar.find("g/polygon").get("points"))[::2]
        shares = [100 * (x - left) / length for x in (min(xs), max(xs))]
        assert shares == pytest.approx([row.gcf_low, row.gcf_high], abs=0.1)


def test_a_polytomy_without_sizes_gets_no_numbers():
    msc = MSCTree("(((((A,B,C),D),E),F),G);", ["((((((A,B),C),D),E),F),G);"] * 5, fit="topology")
    with pytest.warns(MSCWarning, match="median length"):
        assert msc.expected().gcf_expected.isna().tolist() == [True, False, False]


def test_sizes_beside_times_that_are_no_generations_are_doubted():
    msc = MSCTree("((((A:1,B:1):1,C:2):1,D:3):1,E:4);", ["((((A,B),C),D),E);"] * 20, fit="topology", pop_sizes=1e5)
    with pytest.warns(MSCWarning, match="pass generation_time="):
        msc.expected()


def test_what_is_missing_is_named():
    with pytest.raises(MSCError, match="Pass some gene trees"):
        MSCTree(SIX).expected()
    with pytest.raises(MSCError, match="Pass some"):
        MSCTree(SIX).draw_msc(expected=True)
    msc = simulate(SIX, loci=2, pop_sizes=500)
    with pytest.raises(MSCError, match="replicates"):
        msc.expected(replicates=0)
    with pytest.raises(MSCError, match="bars of loci"):
        msc.draw_msc(expected=True, concordance_bars="quartets")


def test_the_command(tmp_path, capsys):
    genes = topologies(SIX, 30, seed=3)
    command = ["check", SIX, genes, "--fit", "topology", "--expected", "--replicates", "50", "--seed", "2", "--json"]
    assert main(command) == 0
    rows = json.loads(capsys.readouterr().out)["expected"]
    table = MSCTree(SIX, genes, fit="topology").expected(replicates=50, seed=2)
    assert [row["gcf_expected"] for row in rows] == table.gcf_expected.tolist()
    assert main(["check", SIX, genes, "--replicates", "50"]) == 2
    assert main(["draw", SIX, genes, "--expected", "-o", str(tmp_path / "f.svg")]) == 0
    assert "msc-expected" in (tmp_path / "f.svg").read_text()
