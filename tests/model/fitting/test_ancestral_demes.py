"""Leaves that were sampled from ancestors of the tips."""

import random

import pytest

from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, read

SPECIES = "((A:1,B:1)AB:1,C:2)ABC;"
GENE = "(((A_1:1.2,B_1:1.2):0.6,AB_1:0.3):1.2,C_1:3);"
MODEL = """
time_units: generations
defaults: {epoch: {start_size: 200}}
demes:
- {name: R, epochs: [{end_time: 900}]}
- {name: Old, ancestors: [R], epochs: [{end_time: 300}]}
- {name: C, ancestors: [Old]}
- {name: A, ancestors: [R]}
- {name: B, ancestors: [A], start_time: 400}
pulses:
- {sources: [Old], dest: A, proportions: [0.5], time: 600}
- {sources: [C], dest: B, proportions: [0.3], time: 100}
"""
"""R is an inner branch, Old is the older part of C's branch, and A lives on above its split from B."""
SAMPLES = [
    ("A", 0, ("A",)),
    ("B", 0, ("B",)),
    ("C", 0, ("C",)),
    ("B", 100, ("B",)),
    ("A", 400, ("A",)),
    ("A", 500, ("A", "B")),
    ("A", 600, ("A", "B")),
    ("Old", 300, ("C",)),
    ("Old", 600, ("C",)),
    ("R", 900, ("A", "B", "C")),
    ("R", 1000, ("A", "B", "C")),
]
"""Each sample's deme, its time, and the clade of the branch in which it starts."""


def simulate(graph, samples, seed, record=True):
    """Return a tree sequence with one leaf for each (deme, time, ...) of `samples`."""
    msprime = pytest.importorskip("msprime")
    sets = [msprime.SampleSet(1, population=deme, time=time, ploidy=1) for deme, time, *_ in samples]
    demography = msprime.Demography.from_demes(graph)
    return msprime.sim_ancestry(sets, demography=demography, random_seed=seed + 1, record_migrations=record)


@pytest.fixture
def graph():
    """Return the MODEL as a graph of demes."""
    return pytest.importorskip("demes").loads(MODEL)


def test_a_leaf_enters_the_inner_branch_that_has_its_name():
    msc = MSCTree(SPECIES, GENE)
    assert msc.imap == {"A": ["A_1"], "B": ["B_1"], "C": ["C_1"], "AB": ["AB_1"]}
    table = msc.branches()
    assert list(table.clade) == [("A",), ("B",), ("C",), ("A", "B"), ("A", "B", "C")]
    assert (list(table.lineages_in), list(table.lineages_out)) == ([1, 1, 1, 3, 2], [1] * 5)
    assert msc.deep_coalescences == 0
    assert list(msc.topologies().topology) == ["(((A,B),AB),C);"]


def test_a_map_file_may_name_an_inner_node(tmp_path):
    (tmp_path / "species.nwk").write_text(SPECIES)
    (tmp_path / "gene.nwk").write_text(GENE.replace("AB_1", "old"))
    (tmp_path / "map.txt").write_text("A_1 A\nB_1 B\nC_1 C\nold AB\n")
    assert read(tmp_path / "species.nwk", tmp_path / "gene.nwk", imap=tmp_path / "map.txt").imap["AB"] == ["old"]


def test_a_file_of_many_loci(tmp_path):
    (tmp_path / "genes.nwk").write_text(f"{GENE}\n" * 300)
    msc = read(SPECIES, tmp_path / "genes.nwk")
    assert list(msc.branches().lineages_in) == [300, 300, 300, 900, 600]


def test_a_leaf_outside_the_life_of_its_population_is_refused():
    with pytest.raises(MSCError, match=r"'AB_1' ends at height 2.5, but species 'AB' exists only from 1 to 2"):
        MSCTree(SPECIES, "(((A_1:1.2,B_1:1.2):1.6,AB_1:0.3):0.2,C_1:3);", fit="strict")


def test_a_support_value_is_no_population():
    with pytest.raises(MSCError, match="fits none"):
        MSCTree("((A:1,B:1)'100':1,C:2);", GENE.replace("AB_1", "100"))


def test_by_topology_a_leaf_starts_at_the_bottom_of_its_branch():
    msc = MSCTree(SPECIES, "((A_1,B_1),AB_1,C_1);", fit="topology", outgroup="C")
    assert (msc.imap["AB"], list(msc.branches().lineages_in)) == (["AB_1"], [1, 1, 1, 3, 2])


def test_keep_takes_ancestral_populations_like_species():
    assert MSCTree(SPECIES, GENE, keep=["A", "C"]).imap == {"A": ["A_1"], "C": ["C_1"]}
    msc = MSCTree(SPECIES, GENE, keep=["A", "AB", "C"])
    assert msc.imap == {"A": ["A_1"], "C": ["C_1"], "AB": ["AB_1"]}
    assert msc._embedding.loci[0].heights == pytest.approx([0, 1.5, 0, 1.8, 3])
    with pytest.raises(MSCError, match=r"no species that descends from it\. Add one of 'A', 'B'"):
        MSCTree(SPECIES, GENE, keep=["AB", "C"])


def test_concordance_is_that_of_the_leaves_in_the_tips():
    species = "(((A:1,B:1)AB:1,C:2):1,D:3);"
    genes = ["((((A_1:1.2,AB_1:0.1):0.3,B_1:1.5):1,C_1:2.5):1,D_1:3.5);", "(AB_1:1,AB_2:1);"]
    (row,) = MSCTree(species, genes).concordance().head(1).itertuples()
    assert (row.clade, row.decisive, row.gcf, row.q1) == (("A", "B"), 1, 100, 1)


def test_a_lone_sample_stands_at_the_end_of_its_deme(graph):
    (locus,) = MSCTree(graph, "(Old_1:50,Old_2:50);")._embedding.loci
    assert locus.heights == (300, 300, 350)


@pytest.mark.parametrize("record", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_every_sample_starts_at_its_own_time_in_its_own_deme(graph, seed, record):
    sequence = simulate(graph, SAMPLES, seed, record)
    msc = MSCTree(graph, sequence)
    assert list(msc.branches().clade) == list(MSCTree(graph, None).branches().clade)
    (locus,) = msc._embedding.loci
    assert sorted(locus.heights) == pytest.approx(sorted(sequence.nodes_time))
    for number, (deme, time, clade) in enumerate(SAMPLES):
        leaf = locus.tree.names.index(f"n{number}")
        assert time not in (100, 600) or locus.heights[leaf] == time  # exactly at a pulse
        assert (locus.heights[leaf], msc._embedding.clade(locus.branch[leaf])) == (pytest.approx(time), clade)
        assert f"n{number}" in msc.imap[deme]
    assert msc.branches().coalescences.sum() == len(SAMPLES) - 1
    canvas, _, mark = msc.draw(style=("rectangular", "proportional", "tubes")[seed % 3])
    places = [place for place, (_, leaf) in enumerate(mark.order.genes) if leaf in msc.imap["B"]]
    assert not any(leaf in msc.imap["A"] for _, leaf in mark.order.genes[places[0] : places[-1]])
    picture = Picture(canvas)
    assert len(picture.groups("msc-markers")[0]) == sum(time > 0 for _, time, _ in SAMPLES)
    assert (picture.crossings(), picture.overlaps()) == (mark.order.crossings, [])


@pytest.mark.filterwarnings("ignore:The gene flow")
@pytest.mark.parametrize("options", [{"gene_flow": False}, {"fit": "topology"}])
def test_demes_are_known_when_the_gene_flow_is_left_out(graph, options):
    msc = MSCTree(graph, "(((A_1:700,A_2:200):400,R_1:100):100,Old_1:800);", **options)
    assert msc.imap == {"A": ["A_1", "A_2"], "B": [], "C": [], "R": ["R_1"], "Old": ["Old_1"]}
    if "gene_flow" in options:
        assert msc._embedding.loci[0].heights[:4] == (0, 500, 1000, 400)
    assert Picture(msc.draw()[0]).overlaps() == []


def test_a_sample_at_a_pulse_takes_it_in_spite_of_rounding():
    gene = "((AB_1:0.39999999999999,C_1:1.9):1.1,A_1:3);"
    msc = MSCTree(SPECIES, gene, gene_flow=("C", ("A", "B"), 1.5, 0.5))
    assert list(msc.transfers().query("drawn").leaves) == [("AB_1",)]


@pytest.mark.filterwarnings("ignore:Kept .* as ghosts")
@pytest.mark.parametrize("keep", [["A"], ["A", "R"], ["C", "Old"], ["B", "R", "C"]])
def test_keep_leaves_the_samples_at_their_times(graph, keep):
    msc = MSCTree(graph, [simulate(graph, SAMPLES, seed).first() for seed in range(2)], keep=keep)
    expected = {f"n{number}": time for number, (deme, time, _) in enumerate(SAMPLES) if deme in keep}
    for locus in msc._embedding.loci:
        assert dict(zip(locus.tree.tip_names, locus.heights, strict=False)) == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore:The population sizes differ", "ignore:.*found no room")
def test_ancient_eurasia_with_samples_from_every_deme(data):
    graph = pytest.importorskip("demes").load(data / "demes/HomSap__AncientEurasia_9K19.yaml").in_generations()
    rng = random.Random(0)
    samples = [(deme.name, deme.end_time) for deme in graph.demes]
    samples += [(deme.name, rng.uniform(deme.end_time, min(deme.start_time, 30000))) for deme in graph.demes]
    msc = MSCTree(graph, simulate(graph, samples, seed=0))
    assert {name: len(leaves) for name, leaves in msc.imap.items()} == {deme.name: 2 for deme in graph.demes}
    canvas, _, mark = msc.draw()
    assert Picture(canvas).crossings() == mark.order.crossings
