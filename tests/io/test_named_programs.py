"""Each row of the manual's table "By program" holds, on a small input in that program's form.

All inputs describe the species A and B, which split at the height 1, and a locus whose two leaves coalesce at 1.5.
Where the program writes population sizes, A has the size 2 at its tip.
"""

import math
import re
from pathlib import Path

import dendropy
import pytest
import toytree

from toytree_msc import MSCTree

GENE = "(A_1:1.5,B_1:1.5);"
BPP_GENE = "(a^a:1.500000,b^b:1.500000):0.000000; [TH=1.500000, TL=3.000000]\n"
BPP_MAP = "a A\nb B\n"


def log(newick, name="STATE_0"):
    """Return a NEXUS log of one tree."""
    return f"#NEXUS\nBegin trees;\ntree {name} = {newick}\nEnd;\n"


def beast_run(species):
    """Return the files of a run of BEAST with this species tree."""
    return {"species.trees": log(species), "gene.trees": log(GENE)}


FOLDERS = {
    "StarBEAST3": beast_run("(A[&pop=2]:1,B[&pop=3]:1)[&pop=4]:0.0;"),
    "StarBEAST2": beast_run("(A[&dmv={1,2}]:1,B[&dmv={3,5}]:1)[&dmv={4,4}]:0.0;"),
    r"\*BEAST in BEAST 1 or 2": beast_run("(A[&dmt=1,dmv={2,1}]:1,B[&dmt=1,dmv={5,3}]:1)[&dmt=0.5,dmv={4,4}];"),
    "TreeAnnotator": {
        "species.tree": log("(A[&dmv1=2,dmv2=1,dmt=1]:1,B[&dmv1=5,dmv2=3,dmt=1]:1)[&dmv1=4,dmv2=4,dmt=1];", "TREE1"),
        "gene.tree": log(GENE, "TREE1"),
    },
    "SNAPP": {"snap.trees": log("(A[&theta=2]:1,B[&theta=3]:1)[&theta=4]:0.0;")},
    "BPP A01, A11": {
        "mcmc.txt": "(A #9: 7, B #9: 7) #9;\n(A #2: 1, B #3: 1) #4; 2\n",
        "out.gtree.L1": BPP_GENE,
        "Imap.txt": BPP_MAP,
    },
    "BPP A00": {
        "out.mcmc.txt": "Gen\ttheta:1:A\ttheta:2:B\ttheta:3:A,B\ttau:3:A,B\tlnL\n1\t2\t3\t4\t1\t-1\n",
        "out.gtree.L1": BPP_GENE,
        "Imap.txt": BPP_MAP,
    },
    "MrBayes (BEST)": {
        "run.tree1.run1.t": log(f"[&R] {GENE}", "gen.0"),
        "run.tree2.run1.t": log("[&R] (A:1[&N Popsize{all} 2],B:1[&N Popsize{all} 3])[&N Popsize{all} 4];", "gen.0"),
    },
}
"""The programs that write population sizes, with the files of a run."""

HELD_ELSEWHERE = {
    "BPP MSC-I, MSC-M": "io/programs",
    "SpeciesNetwork": "model/gene_flow",
    "ASTRAL, ASTER": "model/many_loci",
    "ASTRAL-Pro, OrthoFinder": "model",
    "RAxML, RAxML-NG, IQ-TREE": "io/folders",
    "msprime": "io/programs",
}
"""The rows that need more than two species, with the folder of their tests."""


def check(msc, size):
    """Assert that these are the trees of this module's docstring, and that A has this size at its tip."""
    branches = msc.branches()
    assert (list(branches.clade), list(branches.bottom)) == ([("A",), ("B",), ("A", "B")], [0, 0, 1])
    assert branches.size_bottom[0] == pytest.approx(size, nan_ok=True)
    assert [gene.treenode.height for gene in msc.genes] == pytest.approx([1.5] * len(msc.loci))


@pytest.mark.parametrize("program", FOLDERS)
def test_a_folder_gives_its_trees_and_sizes(program, write, tmp_path):
    for name, content in FOLDERS[program].items():
        write(name, content)
    msc = MSCTree(tmp_path)
    assert len(msc.loci) == (0 if program == "SNAPP" else 1)
    check(msc, size=2)


def test_revbayes(write):
    trace = f"Iteration\tPosterior\tLikelihood\tPrior\ttree\n0\t-1\t-1\t-1\t{GENE}\n"
    species = write("species.tree", "(A[&index=1,size=2]:1,B[&index=2,size=3]:1)[&index=3,size=4];")
    check(MSCTree(species, write("gene.trees", trace), pop_sizes="size"), size=2)


def test_simphy(write):
    genes = write("g_trees1.trees", "(A_0_0:0.015,B_0_0:0.015);")
    check(MSCTree(write("s_tree.trees", "(A:1,B:1);"), genes, gene_scale=100), size=math.nan)


def test_toytree_and_ipcoal():
    species = toytree.tree("(A:1,B:1);").set_node_data("Ne", {"A": 2}, default=3)
    check(MSCTree(species, toytree.mtree([GENE, GENE])), size=2)


def test_dendropy():
    species = dendropy.Tree.get(data="(A:1,B:1);", schema="newick")
    for edge in species.edges():
        edge.pop_size = 2
    check(MSCTree(species, dendropy.TreeList.get(data=GENE, schema="newick", preserve_underscores=True)), size=2)


def test_the_manual_names_no_other_program():
    manual = (Path(__file__).parents[2] / "docs/programs.md").read_text("utf-8")
    table = manual.partition("## By program\n\n")[2].partition("\n\n")[0]
    programs = set(re.findall(r"^\| (.*?) \|", table, re.MULTILINE)) - {"Program"}
    assert programs == {*FOLDERS, "RevBayes", "SimPhy", "toytree, ipcoal", "DendroPy", *HELD_ELSEWHERE}
