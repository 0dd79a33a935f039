"""Simulated loci, against the exact probabilities of the coalescent and against msprime."""

import math
import random
from collections import Counter

import demes
import msprime
import numpy as np
import pytest
from scipy import stats

from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, read, simulate
from toytree_msc.cli import main

THREE = "((A:1000,B:1000):500,C:1500);"
GROWTH = """
time_units: generations
demes:
- {name: root, epochs: [{start_size: 300, end_time: 2500}, {start_size: 900, end_time: 1500}]}
- {name: AB, ancestors: [root], epochs: [{start_size: 2000, end_size: 200, end_time: 800}]}
- {name: A, ancestors: [AB], epochs: [{start_size: 150, end_time: 500}, {start_size: 150, end_size: 4000}]}
- {name: B, ancestors: [AB], epochs: [{start_size: 700}]}
- {name: C, ancestors: [root], epochs: [{start_size: 500, end_time: 300}]}
"""


def assert_share(count, total, probability):
    assert abs(count / total - probability) < 4 * math.sqrt(probability * (1 - probability) / total)


def heights_of(msc):
    """Return a row for each locus, with the heights of its coalescences from the lowest up."""
    return np.array([sorted(locus.heights[locus.tree.ntips :]) for locus in msc._embedding.loci])


@pytest.mark.parametrize(
    ("species", "pop_sizes", "units"),
    [
        (THREE, 600, 500 / 1200),
        (THREE, {"A": 1, "B": 1, "C": 1, ("A", "B"): (100, 900), ("A", "C"): 50}, 500 * math.log(9) / 800 / 2),
        ("((A:0.01,B:0.01)[&theta=0.004]:0.002,C:0.012)[&theta=0.003];", None, 1),
    ],
    ids=["constant", "linear", "theta"],
)
def test_three_species_have_the_exact_probabilities(species, pop_sizes, units):
    counts = simulate(species, loci=4000, pop_sizes=pop_sizes).topologies().set_index("topology")["count"]
    assert_share(counts["((A,B),C);"], 4000, 1 - 2 / 3 * math.exp(-units))
    assert_share(counts["((A,C),B);"], 4000, math.exp(-units) / 3)
    assert_share(counts["((B,C),A);"], 4000, math.exp(-units) / 3)


def test_epochs_growth_and_an_ancient_species_give_the_heights_of_msprime():
    graph = demes.loads(GROWTH)
    ours = heights_of(simulate(graph, loci=1500, leaves={"A": 3, "B": 2, "C": 2}, seed=1))
    samples = [msprime.SampleSet(count, name, ploidy=1) for name, count in {"A": 3, "B": 2, "C": 2}.items()]
    runs = msprime.sim_ancestry(
        samples, demography=msprime.Demography.from_demes(graph), num_replicates=1500, random_seed=1
    )
    theirs = np.array([sorted(run.nodes_time[7:]) for run in runs])
    assert min(stats.ks_2samp(ours[:, rank], theirs[:, rank]).pvalue for rank in range(6)) > 0.002


def test_any_two_lineages_are_as_likely_to_coalesce_first():
    msc = simulate("A;", loci=1800, leaves=4, pop_sizes=1)
    loci = msc._embedding.loci
    first_pairs = Counter(locus.tree.clade(min(locus.tree.inner, key=locus.heights.__getitem__)) for locus in loci)
    assert len(first_pairs) == 6
    assert stats.chisquare(list(first_pairs.values())).pvalue > 0.01


@pytest.mark.parametrize("seed", range(5))
def test_simulated_loci_lie_where_reading_them_would_put_them(seed):
    leaves = {name: random.Random(seed).randint(1, 4) for name in "ABC"}
    msc = simulate(demes.loads(GROWTH), loci=3, leaves=leaves, seed=seed)
    again = MSCTree(demes.loads(GROWTH), [gene.write(dist_formatter="%.12g") for gene in msc.genes], fit="strict")
    assert msc.branches().coalescences.tolist() == again.branches().coalescences.tolist()
    assert {name: len(names) for name, names in msc.imap.items()} == leaves
    picture = Picture(msc.draw_msc(loci=0)[0])
    assert picture.text_faults() == []


def test_a_root_that_changes_size_keeps_its_last_size_above_that():
    species = "(A[&dmv={1,1},dmt=1]:1,B[&dmv={1,1},dmt=1]:1)[&dmv={2,6},dmt=4];"
    msc = simulate(species, loci=3000)
    units_to_5 = 4 * math.log(3) / 4 / 2
    assert_share((heights_of(msc) > 5).sum(), 3000, math.exp(-units_to_5))
    assert_share((heights_of(msc) > 17).sum(), 3000, math.exp(-units_to_5 - 1))
    assert (msc._embedding.size_at(2, 3), msc._embedding.size_at(2, 9)) == (4, 6)


def test_the_seed_decides_and_a_generation_time_scales():
    first = heights_of(simulate(THREE, loci=5, pop_sizes=600))
    assert (first == heights_of(simulate(THREE, loci=5, pop_sizes=600))).all()
    assert (first != heights_of(simulate(THREE, loci=5, pop_sizes=600, seed=1))).all()
    in_years = MSCTree("((A:25e3,B:25e3):12.5e3,C:37.5e3);", pop_sizes=600, generation_time=25)
    assert heights_of(simulate(in_years, loci=5)) == pytest.approx(25 * first)


def test_a_size_is_needed_only_where_lineages_can_meet():
    sizes = {("A", "B"): 5, ("A", "C"): 5}
    assert simulate(THREE, pop_sizes=sizes).loci == ("locus 0",)
    with pytest.raises(MSCError, match=r"3 branch.*'A'.*pop_sizes="):
        simulate(THREE, leaves=2, pop_sizes=sizes)


@pytest.mark.parametrize(
    ("species", "options", "advice"),
    [
        (THREE, {}, "no population sizes. Pass pop_sizes="),
        (MSCTree("((A,B),C);", fit="topology", pop_sizes=1), {}, "no times"),
        (MSCTree(THREE, pop_sizes=1, gene_flow=("C", "B", 5, 0.3)), {}, "msprime.*gene_flow=False"),
        (MSCTree(THREE, pop_sizes=1), {"pop_sizes": 2}, "where you make it"),
        (THREE, {"pop_sizes": 0}, "unknown or zero"),
        (THREE, {"pop_sizes": 1, "loci": 0}, "loci"),
        (THREE, {"pop_sizes": 1, "leaves": 1.5}, "leaves"),
        (THREE, {"pop_sizes": 1, "leaves": {"Z": 1}}, "Choose among"),
        (THREE, {"pop_sizes": 1, "leaves": {"A": 0}}, "no species a leaf"),
    ],
)
def test_what_is_missing_is_named(species, options, advice):
    with pytest.raises(MSCError, match=advice):
        simulate(species, **options)


def test_the_command_draws_or_writes_trees_that_read_back(tmp_path):
    species = tmp_path / "species.nwk"
    species.write_text("(('A a':1000,B:1000):500,C:1500);")
    command = ["simulate", str(species), "--pop-sizes", "600", "--loci", "3", "--leaves", "2", "--seed", "4"]
    assert main([*command, "-o", str(tmp_path / "genes.nwk")]) == 0
    written = read(species, tmp_path / "genes.nwk")
    assert heights_of(written) == pytest.approx(heights_of(simulate(species, 3, 2, pop_sizes=600, seed=4)))
    assert main([*command, "--highlight", "ils", "-o", str(tmp_path / "f.svg")]) == 0
    assert (tmp_path / "f.svg").read_text().count('class="msc-genes"') == 3
    assert main([*command, "-o", str(species)]) == 2


@pytest.mark.parametrize("name", ["gopher", "starbeast-linear", "starbeast2-linear", "bpp-a01", "snapp"])
def test_the_species_trees_of_real_runs(data, name, recwarn):
    msc = simulate(data / name, loci=2, leaves=2)
    assert msc.branches().coalescences.sum() == 2 * (2 * msc.species.ntips - 1)
    assert msc.draw_msc(loci=0)[2].order.optimal
