import gzip
import itertools
import tracemalloc

import dendropy
import pytest
import toytree

from tests.cases import CROSSED, G, S, nexus
from toytree_msc import MSCError, MSCTree, MSCWarning, Posterior, read
from toytree_msc.io.formats import newick


def species(i):
    return f"((A #{i}.5: 1, B: 1): 1, C: 2);"


def gene(i):
    return f"((A_1:1.5,B_1:1.5):{1.5 + i},C_1:{3 + i});"


def tags(msc):
    return int(msc.branches().size_top[0]), *(int(tree.treenode.height) - 3 for tree in msc.genes)


def log(make, states):
    return nexus([make(state) for state in states], states)


def test_samples_pair_by_state(write):
    files = (
        write("s", log(species, range(11))),
        [write("a", log(gene, range(0, 20, 2))), write("b", log(gene, [0, 4, 8, 9]))],
    )
    assert [tags(msc) for msc in Posterior(*files)] == [(0, 0, 0), (4, 4, 4), (8, 8, 8)]
    assert [tags(read(*files, sample=i))[0] for i in (-1, 0, 1, -3)] == [8, 0, 4, 0]
    assert tags(read(*files, loci="a")) == (10, 10)
    for sample in (3, -4):
        with pytest.raises(MSCError, match="3 sample"):
            read(*files, sample=sample)
    with pytest.raises(MSCError, match="no state in common"):
        read(files[0], write("c", log(gene, [50, 60])))


def test_samples_pair_by_position_past_bpps_starting_tree(write):
    run = write("mcmc.txt", "\n".join(map(species, range(4))))
    genes = write("L1", "".join(f"{gene(i)} [TH={3 + i}, TL=2]\n" for i in (1, 2, 3)))
    assert [tags(msc) for msc in Posterior(run, genes)] == [(1, 1), (2, 2), (3, 3)]
    assert len(Posterior(run)) == len(Posterior(S, genes)) == 3
    with pytest.raises(MSCError, match=r"differ.*has 3.*has 2"):
        read(write("plain", S * 3), write("g", G * 2))


def test_with_one_species_tree_plain_gene_trees_are_loci(write):
    path = write("ml.tre", "\n".join(map(gene, range(4))))
    assert read(S, path).loci == ("ml[0]", "ml[1]", "ml[2]", "ml[3]")
    for loci, expected in ((2, [2]), ([-1, "ml[1]"], [3, 1]), (slice(2), [0, 1]), (range(1, 3), [1, 2])):
        assert list(tags(read(species(0), path, loci=loci))[1:]) == expected
    assert read(S, f"#NEXUS begin trees; tree adh = {G} tree cytb = {G} end;", loci="cytb").loci == ("cytb",)
    assert read(S, [write("run.gene26.trees", G), write("run.gene29.trees", G)], loci="gene29").loci == ("run.gene29",)
    with pytest.raises(MSCError, match=r"0 to 3 or one of 'ml\[0\]'"):
        read(S, path, loci=4)


BOOTSTRAPS = "((A,B)0.5:1,C);\n((A,C)0.6:1,B);\n((B,C)0.7:1,A);"


@pytest.mark.filterwarnings("ignore:Drawn by topology")
@pytest.mark.parametrize("count", [1, 3, 4])
def test_beside_many_undated_species_trees_the_loci_stay_loci(write, count):
    files = write("astral.tre", BOOTSTRAPS), write("ml.tre", "((A:1,B:3):1,C:9);" * count)
    found = [read(*files, sample=sample) for sample in (0, -1)]
    assert [(msc.branches().clade[3], len(msc.loci)) for msc in found] == [(("A", "B"), count), (("B", "C"), count)]


def test_the_user_can_say_whether_trees_are_samples_or_loci(write):
    files = write("s", "\n".join(map(species, range(3)))), write("g", "\n".join(map(gene, range(3))))
    assert [tags(read(*files, read_as=meant)) for meant in (None, "samples", "loci")] == [(2, 2), (2, 2), (2, 0, 1, 2)]
    assert [len(Posterior(S, files[1], read_as=meant)) for meant in (None, "samples")] == [1, 3]
    assert len(read(S, log(gene, range(4)), read_as="loci").loci) == 4


@pytest.mark.parametrize(
    ("names", "loci"), [("TREE_0 TREE_100", 1), ("TREE_100 TREE_200", 1), ("tree_1 tree_2", 2), ("TREE_1 TREE_2", 2)]
)
def test_revbayes_names_its_samples_almost_as_figtree_names_any_tree(names, loci):
    text = "#NEXUS begin trees;" + "".join(f"tree {name} = {G}\n" for name in names.split())
    assert len(read(S, text).loci) == loci


def test_a_trace_has_a_locus_for_each_column_of_trees(write):
    rows = "".join(f"{i}\t{gene(i)}\t-1\t{gene(2 * i)}\t{S}\n" for i in range(3))
    trace = write("run.trees", "Iteration\tgene[1]\tPosterior\tgene[2]\tpsi\n" + rows)
    samples = Posterior(species(0), trace, loci=[0, 1])
    assert (samples.loci, [tags(msc)[1:] for msc in samples]) == (("gene[1]", "gene[2]"), [(0, 0), (1, 2), (2, 4)])
    assert (read(trace).loci, read(trace).species.get_tip_labels()) == (("gene[1]", "gene[2]"), ["A", "B", "C"])


def test_more_locus_files_than_may_be_open(write):
    resource = pytest.importorskip("resource")
    paths = [
        write(f"g{i}.trees", gzip.compress(text.encode()) if i % 2 else text)
        for i in range(300)
        for text in [log(gene, range(2))]
    ]
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (200, limits[1]))
    try:
        assert [len(msc.loci) for msc in Posterior(write("s.trees", log(species, range(2))), paths)] == [300, 300]
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


def test_tskits_trees_in_every_form(tmp_path):
    msprime = pytest.importorskip("msprime")
    tree = "(A:100,B:100);"
    demography = msprime.Demography.from_species_tree(tree, 50)
    whole = msprime.sim_ancestry(
        {"A": 2, "B": 2}, demography=demography, sequence_length=10, recombination_rate=0.003, random_seed=1
    )
    for sequence in (whole, whole.delete_intervals([[2, 4]], simplify=False)):
        expected = [each.time(each.root) for each in sequence.trees() if each.num_edges]
        sequence.dump(tmp_path / "run.trees")
        forms = (
            sequence,
            sequence.trees(),
            list(sequence.trees()),
            (t for t in sequence.trees()),
            tmp_path / "run.trees",
        )
        for form in forms:
            assert [gene.treenode.height for gene in MSCTree(tree, form).genes] == pytest.approx(expected)
    assert len(set(expected)) > 1
    with pytest.warns(MSCWarning, match="same tskit Tree"):
        MSCTree(tree, list(itertools.islice(whole.trees(), 2)))


def test_a_map_file_costs_no_second_parse(write, monkeypatch):
    parsed, parse = [], newick.parse_newick
    monkeypatch.setattr(newick, "parse_newick", lambda *args: parsed.append(1) or parse(*args))
    read(S, G, imap=write("map", "A_1 A\nB_1 B\nC_1 C\n"))
    assert len(parsed) == 2


def test_one_sample_is_parsed_and_skipped_ones_take_no_memory(write, monkeypatch):
    parsed, peaks = [], []
    parse = newick.parse_newick
    monkeypatch.setattr(newick, "parse_newick", lambda *args: parsed.append(1) or parse(*args))
    for count in (2_000, 2_000, 20_000):
        path = write("log", nexus([f"[{'x' * 400}]{S}"] * count))
        tracemalloc.start()
        assert read(path).state == count - 1
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert len(parsed) == 3
    assert peaks[2] < 1.1 * peaks[1]


@pytest.mark.parametrize(
    "genes",
    [
        lambda: [G, toytree.tree(CROSSED)],
        lambda: toytree.mtree([G, CROSSED]),
        lambda: dendropy.TreeList.get(data=G + CROSSED, schema="newick", preserve_underscores=True),
        lambda: {"a": dendropy.Tree.get(data=G, schema="newick", preserve_underscores=True), "b": CROSSED},
        lambda: (tree for tree in (G, CROSSED)),
    ],
)
def test_trees_in_memory(genes):
    tree = dendropy.Tree.get(data="((A[&pop=2]:1,B:1):1,C:2);", schema="newick")
    msc = MSCTree(tree, genes())
    assert [gene.get_tip_labels() for gene in msc.genes] == [["A_1", "B_1", "C_1"], ["A_1", "C_1", "B_1"]]
    assert msc.branches().size_top[0] == 2


def test_msprime_leaves_are_mapped_by_population():
    msprime = pytest.importorskip("msprime")
    tree = "((A:100,B:100):100,C:200);"
    demography = msprime.Demography.from_species_tree(tree, 50)
    sequence = msprime.sim_ancestry({"A": 1, "C": 2}, demography=demography, random_seed=1, record_full_arg=True)
    msc = MSCTree(tree, sequence.first())
    assert {name: sorted(leaves) for name, leaves in msc.imap.items()} == {
        "A": ["n0", "n1"],
        "B": [],
        "C": ["n2", "n3", "n4", "n5"],
    }
    assert msc.genes[0].treenode.height == pytest.approx(sequence.max_root_time)
    assert MSCTree(tree, sequence).imap == msc.imap
