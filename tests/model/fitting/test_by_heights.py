import math

import numpy as np
import pytest
import toytree

from tests.cases import CROSSED, G, S, random_case
from tests.oracles import species_of
from toytree_msc import MSCError, MSCTree, MSCWarning

YOUNG = "((A_1:0.5,B_1:0.5):2.5,C_1:3);"


def heights(tree):
    return [node.height for node in tree]


def test_a_misfit_names_the_locus_two_leaves_both_heights_and_the_ways_out():
    with pytest.raises(MSCError, match=r"'adh'.*'A_1' and 'B_1'.* 0\.5,.* 1\. .*lift.*gene_scale.*topology"):
        MSCTree(S, {"adh": YOUNG})


def test_another_time_unit():
    small = "((A_1:1.5e-8,B_1:1.5e-8):1.5e-8,C_1:3e-8);"
    with pytest.raises(MSCError, match=r"Pass gene_scale=.*6\.67e\+07"):
        MSCTree(S, small)
    assert heights(MSCTree(S, small, gene_scale=1e8).genes[0]) == pytest.approx([0, 0, 0, 1.5, 3])


def test_lift_raises_by_the_least_amount_and_warns_once():
    with pytest.warns(MSCWarning, match=r"3 coalescences by up to 1\.25") as caught:
        msc = MSCTree(S, [YOUNG, "((A_1:0.5,B_1:0.5):0.25,C_1:0.75);"], fit="lift")
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert [heights(gene) for gene in msc.genes] == [[0, 0, 0, 1, 3], [0, 0, 0, 1, 2]]


@pytest.mark.parametrize(("species", "gene"), [("((A:2,B:2):-0.1,C:1.9);", None), (S, "((A_1:3,B_1:3):-0.1,C_1:2.9);")])
def test_a_negative_branch_is_refused_or_mended(species, gene):
    with pytest.raises(MSCError, match=r"clade \('A(_1)?', 'B(_1)?'\).*negative.*lift"):
        MSCTree(species, gene)
    with pytest.warns(MSCWarning, match=r"0\.1"):
        msc = MSCTree(species, gene, fit="lift")
    mended = msc.genes[0] if gene else msc.species
    assert mended[3].height == mended[4].height == (3 if gene else 2)


def test_a_missing_length_is_never_invented():
    with pytest.raises(MSCError, match=r'no length.*fit="topology"'):
        MSCTree("((A,B)1:0.5,C);", fit="strict")


def test_rounding_is_tolerated_as_far_as_the_file_is_rounded():
    gene = "((A_1:0.0017436,B_1:0.0017436):0.0012564,C_1:0.003);"
    assert MSCTree("((A:0.001744,B:0.001744):0.000075,C:0.001819);", gene).genes[0][3].height == pytest.approx(0.001744)
    for species in (
        "((A:0.001754,B:0.001754):0.000075,C:0.001829);",
        "((A:0.0017440001,B:0.0017440001):1,C:1.0017440001);",
    ):
        with pytest.raises(MSCError, match="does not fit"):
            MSCTree(species, gene)
    with pytest.raises(MSCError, match="does not fit"):
        MSCTree(S, "((A_1:0.9999,B_1:0.9999):2.0001,C_1:3);")


@pytest.mark.parametrize(
    ("gene", "expected"),
    [("((A_1:1.5,F_1:0.9):1.5,C_1:3);", [0, 0.6, 0, 1.5, 3]), ("(F_1:0.2,F_2:0.2);", [0.6, 0.6, 0.8])],
)
def test_a_locus_is_anchored_on_its_species_tips(gene, expected):
    msc = MSCTree("((A:1,F:0.4):1,C:2);", gene)
    assert msc.branches().bottom[1] == pytest.approx(0.6)
    assert msc._embedding.loci[0].heights == pytest.approx(expected)


def test_a_leaf_older_than_its_species_is_refused():
    with pytest.raises(MSCError, match=r"'B_1' ends at height 1\.4.*topology"):
        MSCTree(S, "((A_1:1.5,B_1:0.1):1.5,C_1:3);")


def test_every_coalescence_is_in_the_branch_that_the_definition_gives():
    for seed in range(60):
        case = random_case(seed, leaves=12)
        nodes = [node for gene in case.genes for node in gene.postorder() if node.children]
        for row in case.msc().branches().itertuples():
            top = math.inf if len(row.clade) == len(case.species.tips()) else row.top
            inside = (n for n in nodes if set(map(species_of, n.tips())) <= set(row.clade))
            assert row.coalescences == sum(len(n.children) - 1 for n in inside if row.bottom <= n.height < top)
            assert row.lineages_in - row.coalescences == row.lineages_out


def test_the_callers_trees_and_ours_stay_apart():
    species, gene = toytree.tree(S).set_node_data("Ne", default=5), toytree.tree(CROSSED)
    before = species.write(features=["Ne"]), gene.write()
    msc = MSCTree(species, gene)
    species.draw_msc(gene)
    assert (species.write(features=["Ne"]), gene.write()) == before
    species[0].name, species[0].Ne, gene[0].name = "X", 7, "X_1"
    assert (msc.species[0].name, msc.species[0].Ne, msc.genes[0][0].name) == ("A", 5, "A_1")
    msc.species[1].name = "Y"
    assert msc.order("input").species == ("A", "B", "C")


def test_one_species_no_genes_and_a_missing_species():
    assert MSCTree("A;", "(A_1:1,A_2:1);").branches().coalescences.tolist() == [1]
    assert MSCTree(S).order().genes == ()
    assert MSCTree(S, "(A_1:3,C_1:3);").imap == {"A": ["A_1"], "B": [], "C": ["C_1"]}
    assert np.isnan(MSCTree(S, G).branches().size_top).all()
