"""`fit="auto"`, and drawing part of a study."""

import math
import random

import pytest

from tests.cases import CROSSED, G, S, random_case
from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning

YOUNG = "((A_1:0.5,B_1:0.5):2.5,C_1:3);"
SUMMARY = "((A:1,B:1)[&posterior=0.9,height_95%_HPD={0.4,1.5}]:1,C:2);"


def heights(msc):
    return [list(locus.heights) for locus in msc._embedding.loci], msc.branches().bottom.tolist()


@pytest.mark.parametrize("seed", range(40))
def test_what_fits_is_drawn_as_it_is(seed):
    case = random_case(seed)
    trees = case.species.newick(), [gene.newick() for gene in case.genes]
    assert heights(MSCTree(*trees)) == heights(MSCTree(*trees, fit="strict"))


@pytest.mark.parametrize("species", ["(A:2,B:2,C:2);", "(A:2,B:2,F:1);", "((A:1,F:0.4)1:1,C:2);", SUMMARY])
def test_polytomies_and_fossils_keep_their_times(species):
    assert Picture(MSCTree(species).draw()[0]).texts("msc-axis")[-1] == "Time"


@pytest.mark.parametrize(
    ("species", "gene", "reason"),
    [
        ("((A,B)1:0.5,C);", G, "species tree lacks"),
        ("(A:0.1,B:0.3,(C:0.2,D:0.05)100:0.1);", None, "not times.*outgroup="),
        ("((A:0.1,B:0.3)95:0.1,(C:0.2,D:0.05)100:0.1);", None, "not times"),
        (S, "((A_1,B_1),C_1);", "'locus 0' lacks"),
        (S, "((A_1:0.011,B_1:0.002):0.004,C_1:0.03);", "not clock-like"),
        (S, "(A_1:0.01,B_1:0.01,C_1:0.03);", "is unrooted.*rooted where"),
        (SUMMARY, "[&U] ((A_1:0.1,B_1:0.1):0.1,C_1:0.2);", "is unrooted"),
    ],
)
def test_lengths_that_are_no_times_are_drawn_by_topology_with_one_warning(species, gene, reason):
    with pytest.warns(MSCWarning, match=f"by topology.*{reason}") as caught:
        msc = MSCTree(species, gene)
    is_dated = species in (S, SUMMARY)
    assert (len(caught), bool(Picture(msc.draw()[0]).groups("msc-axis"))) == (1, is_dated)
    assert ("keeps its dates" in str(caught[0].message)) == is_dated


@pytest.mark.parametrize(
    ("species", "genes"),
    [
        (SUMMARY, [YOUNG, G]),
        (S, [YOUNG.replace("):2.5", ")[&posterior=1]:2.5"), G]),
        ("((A:2,B:2)[&age_95%_HPD={1,3}]:-0.1,C:1.9);", None),
    ],
)
def test_summary_trees_are_lifted_with_one_warning(species, genes):
    with pytest.warns(MSCWarning, match="summary tree.*raised 1") as caught:
        msc = MSCTree(species, genes)
    with pytest.warns(MSCWarning):
        assert (len(caught), heights(msc)) == (1, heights(MSCTree(species, genes, fit="lift")))


@pytest.mark.parametrize(
    ("species", "genes"),
    [
        (S, YOUNG),
        (S, "(A_1:0.5,B_1:0.5,C_1:0.5);"),
        (S, [G.replace("):1.5", ")[&posterior=1]:1.5"), YOUNG]),
        (SUMMARY, "((A_1:1e-6,B_1:1e-6):1e-6,C_1:2e-6);"),
    ],
)
def test_any_other_misfit_is_an_error(species, genes):
    with pytest.raises(MSCError, match="does not fit"):
        MSCTree(species, genes)


def test_an_outgroup_needs_no_fit_where_times_are_unknown():
    with pytest.warns(MSCWarning, match=r"by topology[^.]*\.$"):
        msc = MSCTree("(A,(B,(C,D)1:1));", "(A,B,(C,D));", outgroup="D")
    assert msc.branches().clade[5] == ("A", "B", "C")


@pytest.mark.filterwarnings("ignore:Pruning", "ignore:Left out")
@pytest.mark.parametrize("seed", range(40))
def test_kept_species_and_their_leaves_meet_where_they_did(seed):
    case, rng = random_case(seed, 7, 14, loci=(1,)), random.Random(seed)
    whole = case.msc()
    kept = rng.sample(list(whole.imap), rng.randint(1, len(whole.imap)))
    part = MSCTree(case.species.newick(), [gene.newick() for gene in case.genes], keep=kept)
    assert part.imap == {name: leaves for name, leaves in whole.imap.items() if name in kept}
    old = [(set(row.clade), row.bottom) for row in whole.branches().itertuples()]
    for row in part.branches().itertuples():
        assert row.bottom == pytest.approx(next(height for clade, height in old if clade >= set(row.clade)), abs=1e-9)
    for locus in part._embedding.loci:
        for node, height in enumerate(locus.heights):
            above = (n for n in case.genes[0].postorder() if set(n.tips()) >= set(locus.tree.clade(node)))
            assert height == pytest.approx(next(above).height, abs=1e-9)


def test_a_merged_branch_has_the_harmonic_mean_of_its_sizes():
    sizes = {"A": 1, "B": 5, "C": 2, ("A", "B"): 3, ("A", "C"): 4}
    with pytest.warns(MSCWarning, match="harmonic mean"):
        assert MSCTree(S, G, pop_sizes=sizes, keep=["A", "C"]).branches().size_top.tolist() == [1.5, 2, 4]
    with pytest.warns(MSCWarning, match="harmonic mean"):
        table = MSCTree(S, pop_sizes=sizes | {"A": (1, math.e)}, keep=["A", "C"]).branches()
    assert table.size_top[0] == pytest.approx(2 / (1 / (math.e - 1) + 1 / 3))
    assert MSCTree(S, pop_sizes={"A": 7}, keep=["A", "C"]).branches().size_top[0] == 7
    assert MSCTree(S, pop_sizes=2, keep=["A", "C"]).branches().size_top.tolist() == [2] * 3


def test_species_that_are_not_kept_need_not_fit_and_rounding_is_remembered():
    assert MSCTree(S, YOUNG, keep=["A", "C"]).order().species == ("A", "C")
    species = "((A:0.001744,B:0.001744):0.000075,C:0.001819);"
    assert MSCTree(species, "(A_1:0.0018186,C_1:0.0018186);", keep=["A", "C"]).deep_coalescences == 0
    with pytest.raises(MSCError, match="keep= names 'Z'"):
        MSCTree(S, keep=["A", "Z"])
    with pytest.warns(MSCWarning, match="1 locus.*'x'"):
        assert MSCTree(S, {"x": "(B_1:1,B_2:1);", "y": CROSSED}, keep=["A", "C"]).loci == ("y",)


@pytest.mark.parametrize("imap", [None, {"A": "A", "B": "B", "C": "C"}, {"A": "A", "B": "B", "C": "C", "X": "Other"}])
def test_leaves_of_no_species_are_an_error_or_dropped(imap):
    gene = "(((A:0.5,X:0.5):1,B:1.5):1.5,C:3);"
    with pytest.raises(MSCError, match=r"^(?!.*swapped).*'X'.*imap.*unmapped=\"drop\""):
        MSCTree(S, gene, imap)
    with pytest.warns(MSCWarning, match="Left out 1 leaf.*'X'"):
        assert heights(MSCTree(S, gene, imap, unmapped="drop"))[0] == [[0, 0, 0, 1.5, 3]]


def test_what_is_never_dropped_and_an_outgroup_that_is():
    for gene, message in (("(A_B:3,C_1:3);", "equally"), ("(x:3,y:3);", "fits none")):
        with pytest.raises(MSCError, match=message):
            MSCTree(S, gene, unmapped="drop")
    with pytest.warns(MSCWarning, match="Left out 1"):
        msc = MSCTree(S, "(A,C,(B,X));", fit="topology", outgroup="X", unmapped="drop")
    assert sorted(msc.genes[0][3].get_leaf_names()) == ["A", "C"]
