"""What PhyloNet, SNaQ, IQ-TREE, RAxML and SNAPP add to Newick is read as they mean it."""

import math

import pytest
import toytree

from tests.cases import nexus
from toytree_msc import MSCError, MSCTree, MSCWarning, read
from toytree_msc.cli import main
from toytree_msc.io.trees import plain_newick

VARYING = "((A:0.01:0.005,B:0.01:0.002):0.01:0.004,C:0.02:0.003);"
SNAQ = "(C,D,((O,(E,#H7:::{}):0.3):0.6,(B,(A)#H7:::{}):10.0):10.0);"


def by_clade(msc, column):
    """Return a column of the table of branches, by the species of each branch as one word."""
    branches = msc.branches()
    return dict(zip(map("".join, branches.clade), branches[column], strict=True))


def supports(tree):
    """Return the supports that the inner nodes of a ToyTree have, in order."""
    return [node.support for node in tree[tree.ntips :] if not math.isnan(node.support)]


@pytest.mark.parametrize("comment", ["[0.006]", "[6.0E-3]", "[0.006] "])
def test_phylonets_second_field_is_theta(write, comment):
    for source in (comment + VARYING, write("s.tre", comment + VARYING), nexus([comment + VARYING])):
        msc = MSCTree(source)
        assert by_clade(msc, "bottom") == {"A": 0, "B": 0, "C": 0, "AB": 0.01, "ABC": 0.02}
        assert by_clade(msc, "size_bottom") == {"A": 0.005, "B": 0.002, "C": 0.003, "AB": 0.004, "ABC": 0.006}
        assert supports(msc.species) == []


def test_thetas_without_the_roots():
    sizes = by_clade(MSCTree(VARYING), "size_bottom")
    assert sizes["AB"] == 0.004
    assert math.isnan(sizes["ABC"])


@pytest.mark.parametrize("tree", ["((A:1,B:1):1,C:2);", "((A:2,(B:1)I1#H1:1::0.7):1,(I1#H1:1::0.3,C:2):1);"])
def test_one_theta_for_all_branches(tree):
    assert set(MSCTree("[0.006]" + tree).branches().size_bottom) == {0.006}
    assert MSCTree("[35]" + tree).branches().size_bottom.isna().all()  # the number of sites, from ms


def test_thetas_of_a_network():
    msc = MSCTree("[0.9]((A:2:0.1,(B:1:0.2)#H1:1:0.3:0.7):1:0.4,(#H1:1:0.5:0.3,C:2:0.6):1:0.7);")
    assert (by_clade(msc, "size_bottom")["B"], by_clade(msc, "size_top")["B"]) == (0.2, 0.3)
    assert sorted(msc.branches().size_bottom) == [0.1, 0.2, 0.4, 0.5, 0.6, 0.7, 0.9]
    assert supports(msc.species) == []


@pytest.mark.parametrize(
    ("tree", "support"),
    [
        ("((A:1,B:1):1:90,C:2);", 90),
        ("((A:1,B:1):1:0.9,C:2);", 0.9),
        ("((A:1:1.0,B:1:1.0):1:0.9,C:2:1.0);", 0.9),
        ("((A:1,B:1):1[90],C:2);", 90),
    ],
)
def test_supports_after_a_length(tree, support):
    msc = MSCTree(tree)
    assert supports(msc.species) == [support]
    assert by_clade(msc, "bottom")["ABC"] == 2
    assert msc.branches().size_bottom.isna().all()


def test_an_edge_with_four_fields():
    with pytest.raises(MSCError, match="more fields"):
        MSCTree("(A:1:2:3:4,B:1);")


def test_the_plain_reader_leaves_these_dialects_alone(monkeypatch):
    monkeypatch.setattr(plain_newick, "MIN_CHARACTERS", 0)
    for gene in ("((A:2,B:2):1:90,C:3);", "((A:2,B:2)90/68.3/49.4:1,C:3);"):
        assert supports(MSCTree("((A:1,B:1):1,C:2);", gene * 2).genes[1]) == [90]


@pytest.mark.parametrize("tag", ["#I1", "#1", "#12", "#h1", "#Hyb", "X#1"])
@pytest.mark.parametrize("space", ["", " "])
def test_any_tag_that_stands_twice_is_a_hybrid(write, tag, space):
    network = "((A:2,(B:1){0}:1::0.7):1,(C:1,{0}:0::0.3):2);"
    msc = read(write("s.tre", network.format(space + tag)))
    assert msc.species.get_tip_labels() == ["A", "B", "C"]
    assert msc.gene_flow().equals(MSCTree(network.format("#H1")).gene_flow())
    assert msc.branches().size_bottom.isna().all()


def test_other_uses_of_the_number_sign():
    assert MSCTree("((A#2:2,(B#x:1)#H1:1):1,(C#x:1,#H1:0):2);").species.get_tip_labels() == ["A#2", "B#x", "C#x"]
    assert set(MSCTree("((A #1: 1, B #1: 1) #1: 1, C #1: 2) #1;").branches().size_bottom) == {1}


def test_hybrids_that_descend_from_each_other():
    with pytest.raises(MSCError, match="descend from each other"):
        MSCTree("((A,#H2)#H1,(B,#H1)#H2);")


@pytest.mark.parametrize(("gammas", "sisters"), [((0.2, 0.8), "AB"), ((0.8, 0.2), "AE"), (("", ""), "AB")])
def test_the_major_tree_of_a_network_without_times(gammas, sisters):
    network = SNAQ.format(*gammas)
    with pytest.raises(MSCError, match=r"network without times.*gene_flow=False"):
        MSCTree(network)
    with pytest.raises(MSCError, match='fit="topology"'):
        MSCTree(network, gene_flow=False, fit="strict")
    with pytest.warns(MSCWarning, match="by topology.*major tree.*'#H7'") as caught:
        msc = MSCTree(network, "((A,B),(E,O),(C,D));", gene_flow=False, outgroup="C")
    assert len(caught) == 1
    assert ("known to be the lesser" in str(caught[0].message)) == (gammas[0] == "")
    assert sorted(msc.species.get_tip_labels()) == list("ABCDEO")
    assert sisters in by_clade(msc, "bottom")


def test_a_network_without_times_in_a_folder_or_as_a_locus(write, tmp_path, capsys):
    network = write("species.tre", SNAQ.format(0.2, 0.8))
    write("genes.tre", "((A,B),(E,O),(C,D));" * 3)
    assert main(["check", str(tmp_path)]) == 2
    assert "--no-gene-flow" in capsys.readouterr().err
    assert main(["check", str(tmp_path), "--no-gene-flow", "--fit", "topology"]) == 0
    with pytest.raises(MSCError, match="is a species network"):
        MSCTree("(((A,B),(E,O)),(C,D));", network)


def test_a_node_with_only_minor_edges_is_no_species():
    with pytest.warns(MSCWarning, match="major tree"):
        msc = MSCTree("(((A)#H1,(B)#H2),((#H1,#H2)x,C));", gene_flow=False)
    assert set(by_clade(msc, "bottom")) == {"A", "B", "C", "AB", "ABC"}


def test_every_network_of_a_real_snaq_run(data):
    lines = (data / "faults/snaq-net1.out").read_text().splitlines()
    for network in [line.strip().partition(";")[0] + ";" for line in lines if line.strip().startswith("(")]:
        with pytest.warns(MSCWarning, match="major tree"):
            msc = MSCTree(network, gene_flow=False)
        assert sorted(msc.species.get_tip_labels()) == list("ABCDEO")


@pytest.mark.parametrize(
    ("name", "label", "table", "expected"),
    [
        ("a.tre", "95.2/100", "", [100]),
        ("a.tre", "95.2/0.98/97", "", [97]),
        ("a.tre", "97/68.3/49.4", "", [97]),
        ("a.tre", "97/68/49.4", "", [97]),
        ("a.tre", "0.97/68.3/49.4", "", [0.97]),
        ("a.tre", "95.2/97/68.3", "", [97]),
        ("a.tre", "95.2/97/68/49.4", "", [97]),
        ("a.tre", "95.2/0.98/97/68.3", "", [97]),
        ("a.tre", "95.2/0.98/97/68.3/49.4", "", [97]),
        ("a.cf.tree", "97/68", "", [97]),
        ("a.cf.tree", "97/68/49", "", [97]),
        ("a.cf.tree", "68.3/49.4", "", []),
        ("a.cf.tree", "68/49", "gCF sCF", []),
        ("a.cf.tree", "95.2/68.3", "gCF", [95.2]),
        ("a.cf.tree", "100/97/68", "gCF", [97]),
        ("a.cf.tree", "97/68.3/49.4", "sCF", [97]),
    ],
)
def test_concordance_factors_are_no_support(write, name, label, table, expected):
    if table:
        write("a.cf.stat", f"# Concordance factor statistics\nID {table} Label Length\n")
    species = read(write(name, f"((A:1,B:1){label}:1,C:2);")).species
    assert supports(species) == expected
    for position, number in enumerate(label.split("/"), 1):
        assert getattr(species[3], f"support{position}") == float(number)


def test_all_labels_of_a_tree_are_read_alike():
    text = "((((A:1,B:1)97/100/100:1,C:2)96/68.3/49.4:1,D:3)50.1/40.2:1,E:4);"
    for tree in (text, toytree.tree(text)):
        assert supports(MSCTree(tree).species) == [97, 96]


def test_iqtrees_nexus_of_concordance_factors():
    comment = '[&gCF="68.3",gCF/gDF1/gDF2/gDFP="68.3/10/10/11.7",gCF_N="41",label="95.2/97"]'
    node = MSCTree(nexus([f"((A:1,B:1):1{comment},C:2);"])).species[3]
    assert (node.support, node.gCF) == (97, 68.3)


@pytest.mark.filterwarnings("ignore:Drawn by topology")
def test_a_real_tree_of_concordance_factors(data):
    assert set(supports(read(data / "murine/chr19_10kb_iqtree.cf.tree").species)) == {100}


def test_old_snapp_writes_no_ampersand():
    msc = MSCTree("(A[theta=0.2]:1,B[theta = 3.0E-1]:1[a note, x=1])[theta=0.4];")
    assert msc.branches().size_bottom.tolist() == [0.2, 0.3, 0.4]


@pytest.mark.parametrize(
    "commands",
    [
        "Taxlabels A] B [note C; tree a = (1:1,2:1);",
        "Translate 1 A [note, 2 B;\ntree a = [&R] (1:1,2:1);",
        "tree a = (A:1,B:1);\n[note\ntree b = (A:2,B:2);",
    ],
)
def test_a_nexus_comment_that_is_not_closed(commands):
    with pytest.raises(MSCError, match=r"comment that starts with '\[note.*not closed"):
        MSCTree(f"#NEXUS\nbegin trees;\n{commands}\nend;\n")
