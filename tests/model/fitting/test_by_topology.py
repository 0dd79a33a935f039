import random
import warnings

import dendropy
import pytest
from dendropy.model import reconcile

from tests.cases import S, simulated
from toytree_msc import MSCError, MSCTree, MSCWarning
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.model.branch_statistics import discordant_coalescences, unsorted_lineages
from toytree_msc.model.trees import rooting


def clades(tree):
    return {tuple(sorted(node.get_leaf_names())) for node in tree if node.children}


def test_coalescences_go_evenly_in_the_youngest_branch():
    msc = MSCTree("((A,B),C);", "((((A_1:9,A_2),A_3),B_1),C_1);", fit="topology")
    assert msc.branches().bottom.tolist() == [0, 0, 0, 1, 2]
    assert [node.height for node in msc.genes[0]][5:] == pytest.approx([1 / 3, 2 / 3, 1.5, 2.5])
    assert MSCTree("((A:1,B:1):3,C:4);", fit="topology").branches().bottom.tolist() == [0, 0, 0, 1, 4]


def test_an_undated_branch_is_as_long_as_its_coalescences_need():
    busy = "(((((((A_1,B_1),A_2),B_2),A_3),B_3),(C_1,D_1)));"
    table = MSCTree("((A,B),(C,D));", [busy, "((A_1,B_1),(C_1,D_1));"], fit="topology").branches()
    assert table.bottom.tolist() == [0, 0, 0, 0, 1, 1.5, 3]
    assert (table.top - table.bottom).tolist()[4:6] == [2, 1.5]


def test_the_outgroup_roots_the_gene_trees_and_an_undated_species_tree():
    msc = MSCTree("(A,(B,(C,D):1):1);", "(A_1,B_1,(C_1,D_1));", fit="topology", outgroup="D")
    assert ("A", "B", "C") in clades(msc.species)
    assert ("A_1", "B_1", "C_1") in clades(msc.genes[0])
    assert msc.deep_coalescences == 0
    with pytest.raises(MSCError, match="no species or leaf"):
        MSCTree(S, "(A_1,B_1,C_1);", fit="topology", outgroup="Z")
    with pytest.raises(MSCError, match="topology"):
        MSCTree(S, outgroup="C")


@pytest.mark.parametrize("seed", range(30))
def test_a_branchs_values_stay_with_its_bipartition(seed):
    rng, names = random.Random(seed), set("ABCDEFGH")
    parts, values = [(name, {name}) for name in sorted(names)], {}

    def side(clade):
        return frozenset(clade if "A" in clade else names - set(clade))

    while len(parts) > 2 + seed % 2:
        (one, below), (other, beside) = (parts.pop(rng.randrange(len(parts))) for _ in range(2))
        value = values.setdefault(side(below | beside), len(values) + 1)
        parts.append((f"({one},{other})'[q1={value}]':0.5", below | beside))
    outgroup = rng.choice(sorted(names) if seed % 3 else [*map(sorted, values)])
    tree = MSCTree(f"({','.join(text for text, _ in parts)});", fit="topology", outgroup=outgroup).species
    found = {(side(node.get_leaf_names()), getattr(node, "q1", None)) for node in tree[8:-1]}
    assert {pair for pair in found if 1 < len(pair[0]) < 7} == {pair for pair in values.items() if 1 < len(pair[0]) < 7}


@pytest.mark.parametrize(
    "species",
    [
        "(A:0.1,B:0.3,(C:0.2,D:0.05)100:0.1);",
        "(A,(B,(C,D)1:0.5));",
        "(A:1.8,(B,(C,D)0.9:0.5)1:0.0);",
        "(((C:1,D:2)0.9:0.5,B:1):0.1,A:0.1);",
        "(A,B,(C,D));",
        "[&U] ((A,B),(C,D));",
        dendropy.Tree.get(data="[&U] ((A,B),(C,D));", schema="newick"),
    ],
)
def test_a_root_that_means_nothing_asks_for_an_outgroup(species):
    with pytest.warns(MSCWarning, match="unrooted.*outgroup="):
        MSCTree(species, fit="topology")
    assert ("A", "B", "C") in clades(MSCTree(species, fit="topology", outgroup="D").species)


def test_an_outgroup_that_is_no_clade_warns():
    with pytest.warns(MSCWarning, match="no clade in 1 gene"):
        MSCTree(S, "((A_1,C_1),B_1,(A_2,C_2));", fit="topology", outgroup="C")


def test_only_unrooted_gene_trees_are_rooted_anew():
    assert MSCTree(S, ["((A_1,C_1),B_1);", "[&R] (A_1,C_1,B_1);"], fit="topology").deep_coalescences == 2
    with pytest.warns(MSCWarning, match="2 unrooted") as caught:
        assert MSCTree(S, ["(A_1,C_1,B_1);", "[&U] ((A_1,C_1),B_1);"], fit="topology").deep_coalescences == 0
    assert len(caught) == 1


def test_the_chosen_root_has_the_fewest_deep_coalescences():
    for seed in range(40):
        rng = random.Random(seed)
        species = simulated(seed, 6, 6)[0]
        parts = [f"S{rng.randrange(6)}_{i}" for i in range(10)]
        while len(parts) > 4:
            parts.append(f"({','.join(parts.pop(rng.randrange(len(parts))) for _ in range(rng.choice([2, 2, 3])))})")
        tree = parse_newick(f"({','.join(parts)})", "", {})

        def text(tree, node):
            children = tree.children[node]
            return f"({','.join(text(tree, child) for child in children)})" if children else tree.names[node]

        rootings = [rooting.reroot(tree, edge) for edge in range(tree.root)]
        every = [MSCTree(species, f"{text(t, t.root)};", fit="topology").deep_coalescences for t in rootings]
        with pytest.warns(MSCWarning):
            assert MSCTree(species, f"{text(tree, tree.root)};", fit="topology").deep_coalescences == min(every)


def test_deep_coalescences_agree_with_dendropy():
    totals = []
    for seed in range(20):
        species, genes = simulated(seed, 6, 15, size=1, loci=2)
        outer = dendropy.Tree.get(data=species, schema="newick", rooting="force-rooted")
        inner = dendropy.TreeList.get(data="".join(genes), schema="newick", rooting="force-rooted")
        mapping = {leaf: outer.taxon_namespace.get_taxon(leaf.label.split()[0]) for leaf in inner.taxon_namespace}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            oracle = reconcile.ContainingTree(
                outer, inner.taxon_namespace, mapping, inner, fit_containing_edge_lengths=False
            )
        msc = MSCTree(species, genes)
        assert msc.deep_coalescences == oracle.num_deep_coalescences() == msc.branches().extra_lineages.sum()
        assert msc.branches(per_locus=True).groupby("idx").extra_lineages.sum().equals(msc.branches().extra_lineages)
        totals.append(msc.deep_coalescences)

        species, (gene,) = simulated(seed, 8, 8, size=2)
        pair = dendropy.TreeList.get(data=species + gene.replace("_1", ""), schema="newick", rooting="force-rooted")
        for tree in pair:
            tree.encode_bipartitions()
        expected = reconcile.reconciliation_discordance(pair[1], pair[0])
        assert MSCTree(species, gene, fit="topology").deep_coalescences == expected
    assert min(totals) > 0


@pytest.mark.parametrize(
    ("gene", "unsorted", "discordant"),
    [
        ("((A_1:1.5,B_1:1.5):1.5,C_1:3);", set(), set()),
        ("((A_1:2.5,B_1:2.5):0.5,C_1:3);", {0, 1}, set()),
        ("((A_1:2.5,C_1:2.5):0.5,B_1:3);", {0, 2}, {3}),
        ("(A_1:3,C_1:3);", set(), set()),
    ],
)
def test_diagnoses(gene, unsorted, discordant):
    msc = MSCTree(S, gene)._embedding
    assert unsorted_lineages(msc, 0) == unsorted
    assert discordant_coalescences(msc.species, msc.loci[0]) == discordant
