"""The probabilities of one tree's conflicting clades, against exact values and the plain simulator."""

import json
import math
import pickle
import random

import pytest

from tests.cases import yule_tree
from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning, simulate
from toytree_msc.cli import main
from toytree_msc.model import simulate as plain

THREE = "((A:1000,B:1000):500,C:1500);"
FIVE = "((((A,B),C),D),E);"
LOCI = [FIVE] * 60 + ["((((A,C),B),D),E);"] * 20 + ["((((B,C),A),D),E);"] * 19


def clades_of(tree):
    return {frozenset(tree.clade(vertex)) for vertex in tree.inner}


@pytest.mark.parametrize("relative_size", [1, 0.25])
def test_three_species_have_the_exact_probability(relative_size):
    table = MSCTree(THREE, pop_sizes=600).conflicts("((A,C),B);", relative_size=relative_size)
    assert table.leaves.tolist() == [("A", "C")]
    assert table.probability[0] == pytest.approx(math.exp(-500 / 1200 / relative_size) / 3, abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_against_the_definition_and_plainly_simulated_trees(seed):
    rng = random.Random(seed)
    species = plain.newick(yule_tree([f"S{number}" for number in range(5)], rng, size=2))
    msc = simulate(species, loci=3000, leaves={f"S{number}": rng.choice([1, 1, 2]) for number in range(5)}, seed=seed)
    all_clades = [clades_of(locus.tree) for locus in msc._embedding.loci]
    species_clades = [{leaf for name in clade for leaf in msc.imap[name]} for clade in msc.branches().clade]
    contradicting = {
        clade
        for clade in all_clades[0]
        if any(clade & other and clade - other and other - clade for other in species_clades)
    }
    table = msc.conflicts(0)
    assert set(map(frozenset, table.leaves)) == contradicting != set()
    for leaves, probability in zip(table.leaves, table.probability, strict=True):
        share = sum(frozenset(leaves) in clades for clades in all_clades) / 3000
        assert abs(share - probability) <= 4 * math.sqrt(probability * (1 - probability) / 3000) + 0.002


def test_the_quartets_of_the_loci_give_the_lengths(tmp_path):
    msc = MSCTree(FIVE, LOCI, fit="topology", outgroup="E")
    (tmp_path / "plastid.tre").write_text("(A_cp:0.1,C_cp:0.3,(B_cp:0.2,(D_cp:0.1,E_cp:0.4):0.1):0.1);")
    table = msc.conflicts(tmp_path / "plastid.tre")
    assert (table.leaves.tolist(), table.probability[0]) == ([("A_cp", "C_cp")], pytest.approx(0.2, abs=0.01))
    assert msc.conflicts(60).probability[0] == msc.conflicts("locus 60").probability[0] == pytest.approx(0.2, abs=0.01)
    assert pickle.loads(pickle.dumps(msc)).conflicts(tmp_path / "plastid.tre").equals(table)
    assert msc.conflicts(0).shape == (0, 2)


def test_a_clade_that_hangs_on_an_unknown_length_gets_no_probability():
    with pytest.warns(MSCWarning, match="no probability"):
        table = MSCTree(FIVE, LOCI, fit="topology").conflicts("(((A,B),C),(D,E));")
    assert (table.leaves.tolist(), table.probability.isna().tolist()) == ([("D", "E")], [True])


def test_a_further_tree_follows_the_map_and_the_kept_species():
    imap = {"A": ["ann", "al"], "B": ["bo"], "C": ["cy"], "D": ["di"]}
    msc = MSCTree("(((A:1,B:1):1,C:2):1,D:3);", "(((ann:2,bo:2):1,cy:3):1,di:4);", imap, 1, keep=["A", "B", "C"])
    assert msc.conflicts("(((al,C),bo),di);").leaves.tolist() == [("C", "al")]
    with pytest.raises(MSCError, match=r"'zoe'.*unmapped="):
        msc.conflicts("((al,zoe),bo);")


@pytest.mark.parametrize("layout", "durl")
@pytest.mark.parametrize("style", ["tubes", "rectangular", "proportional"])
def test_the_figure_has_each_probability_at_its_coalescence(style, layout):
    msc = MSCTree("(((A:1,B:1):1,C:2):1,D:3);", pop_sizes=1)
    tree = "((A,C),(B,D));"
    canvas, _, mark = msc.draw_msc(conflicts=tree, relative_size=0.5, style=style, layout=layout)
    picture = Picture(canvas, layout)
    table = msc.conflicts(tree, relative_size=0.5)
    assert sorted(picture.texts("msc-branch-labels")) == sorted(f"{p:.2f}" for p in table.probability)
    dots = [picture.turned(float(dot.get("cx")), float(dot.get("cy"))) for dot in picture.groups("msc-conflicts")[0]]
    assert sorted(dots) == [pytest.approx(start, abs=0.01) for start in sorted(line[0] for line in picture.lines[4:6])]
    assert (len(mark.order.genes), picture.text_faults()) == (4, [])


def test_a_dated_further_tree_keeps_its_times_if_it_fits():
    msc = MSCTree(THREE, pop_sizes=600)
    for tree, is_dated in (("((A:1600,C:1600):400,B:2000);", True), ("((A:100,C:100):1900,B:2000);", False)):
        legend = Picture(msc.draw_msc(conflicts=tree)[0]).texts("msc-legend")
        assert ("Coalescences are not dated" not in legend) == is_dated


def test_collapsed_clades_keep_the_other_conflicts():
    msc = MSCTree("(((A:1,B:1):1,C:2):1,D:3);", pop_sizes=1)
    canvas, _, _ = msc.draw_msc(conflicts="(((A,B),D),C);", clades={"X": ["A", "B"]}, collapse=True)
    assert Picture(canvas).texts("msc-branch-labels") == [f"{msc.conflicts('(((A,B),D),C);').probability[0]:.2f}"]


@pytest.mark.parametrize(
    ("options", "tree", "keywords", "advice"),
    [
        ({}, "((A,C),B);", {}, "no population sizes. Pass pop_sizes=.*pass loci"),
        ({"pop_sizes": 1}, "plastid.tre", {}, "no locus and no file"),
        ({"pop_sizes": 1}, "((A,C),B);((A,B),C);", {}, "holds several"),
        ({"pop_sizes": 1}, "((A,C),B);", {"relative_size": 0}, "relative_size"),
    ],
)
def test_what_is_missing_is_named(options, tree, keywords, advice):
    with pytest.raises(MSCError, match=advice):
        MSCTree(THREE, **options).conflicts(tree, **keywords)


def test_the_command(tmp_path, capsys):
    arguments = [THREE, "--pop-sizes", "600", "--conflicts", "((A,C),B);", "--relative-size", "0.25"]
    assert main(["check", *arguments, "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)["conflicts"]
    assert row == {"leaves": ["A", "C"], "probability": pytest.approx(math.exp(-5 / 3) / 3, abs=0.01)}
    assert main(["draw", *arguments, "-o", str(tmp_path / "f.svg")]) == 0
    assert ">0.06<" in (tmp_path / "f.svg").read_text()
