"""The NEXUS file of `check --tree`, read back with DendroPy, with our own reader, and as treeio cuts it up."""

import math
import os
import re

import dendropy
import pytest

from toytree_msc import MSCError, MSCTree, MSCWarning, read
from toytree_msc.cli import main
from toytree_msc.cli.check.annotated_tree import write_annotated_tree
from toytree_msc.cli.check.report import check_sample

DATED = "((((A:1,B:1)[&posterior=0.5,q1=9,range={0.5,1.5},kind=x]:1,C:2):1,D:3):1,E:4);"
GENES = "((((A:5,B:5):1,C:6):1,D:7):1,E:8);((((A:5,C:5):1,B:6):1,D:7):1,E:8);(((A:5,B:5,C:5):2,D:7):1,E:8);"


@pytest.fixture
def written(tmp_path):
    def write_tree(species, genes=GENES, **options):
        write_annotated_tree(tmp_path / "out.nex", check_sample(species, genes, options))
        return tmp_path / "out.nex"

    return write_tree


def nodes_by_clade(path):
    tree = dendropy.Tree.get(path=path, schema="nexus")
    return {tuple(sorted(leaf.taxon.label for leaf in node.leaf_iter())): node for node in tree}


def lengths(path):
    return {"".join(clade): node.edge.length for clade, node in nodes_by_clade(path).items()}


@pytest.mark.parametrize(("species", "options"), [(DATED, {"pop_sizes": 2}), ("[&R]((((A,B),C),D),E);", {})])
def test_the_annotations_are_the_tables(species, options, written, recwarn):
    msc, path = MSCTree(species, GENES, **options), written(species, **options)
    nodes, ours = nodes_by_clade(path), read(path).species
    assert ours.get_tip_labels() == [*"ABCDE"]
    for table in (msc.branches(), msc.concordance()):
        for idx, row in table.iterrows():
            found = nodes[row.clade].annotations.values_as_dict()
            for column, value in row.items():
                if isinstance(value, tuple):
                    assert [name.strip('"') for name in found.get(column, row.clade[:1])] == list(value)
                elif math.isnan(value):
                    assert column not in found
                else:
                    assert float(found[column]) == getattr(ours[idx], column) == value


@pytest.mark.parametrize("species", [DATED, "[&R]((((A,B),C),D),E);", "[&R]((((A,B):0.5,C):2,D),E);"])
def test_treeio_finds_one_comment_between_colons_and_only_numbers_and_lists(species, written):
    (line,) = (line for line in written(species).read_text("utf-8").splitlines() if line.startswith("tree "))
    pieces = line[line.index("(") :].split(":")
    assert [piece.count("[&") for piece in pieces] == [1] * 9
    assert not re.search(r"=[^\d{]", "".join(pieces))


def test_a_dated_tree_keeps_its_lengths_and_its_own_numbers(written):
    path = written(DATED)
    assert lengths(path) == {"A": 1, "B": 1, "C": 2, "D": 3, "E": 4, "AB": 1, "ABC": 1, "ABCD": 1, "ABCDE": None}
    own = read(path).species[5]
    assert (own.posterior, own.range, own.q1) == (0.5, (0.5, 1.5), 0.5)


def test_an_undated_tree_has_the_lengths_of_its_file_and_no_others(written, recwarn):
    assert set(lengths(written("[&R]((((A,B),C),D),E);")).values()) == {None}
    astral = lengths(written("(A,(B,(C,(D,E)1:0.5)1:2));", outgroup=["D", "E"]))
    assert {clade: length for clade, length in astral.items() if length is not None} == {"DE": 0.5, "ABC": 0, "AB": 2}
    pruned = lengths(written("(A:1,B:2,(C:3,(D:4,E:5)90:6)80:7);", outgroup="E", keep=[*"ABDE"]))
    assert pruned == {"A": 1, "B": 2, "D": 4, "E": 5, "AB": 13, "ABD": 0, "ABDE": None}


def test_a_root_that_means_nothing_is_marked(written, recwarn):
    assert "[&U]" in written("(A,(B,(C,(D,E)1:0.5)1:2));").read_text("utf-8")
    assert "[&R]" in written("(A,(B,(C,(D,E)1:0.5)1:2));", outgroup="A").read_text("utf-8")


def test_names_stay_names(written):
    species = "[&R]((('A b','B_c')'the pair','O''x [1]:é'),'7');"
    with pytest.warns(MSCWarning, match="punctuation"):
        path = written(species, species, fit="topology")
    names = ["A b", "B_c", "O'x [1]:é", "7"]
    ours = read(path, fit="topology").species
    assert (ours.get_tip_labels(), ours[4].name, ours[4].gcf) == (names, "the pair", 100)
    assert tuple(sorted(names)) in nodes_by_clade(path)


def test_a_species_tree_alone_has_the_branch_table(written):
    assert nodes_by_clade(written(DATED, None))[("A", "B")].annotations.get_value("top") == "2.0"


def test_a_failure_leaves_the_old_file_and_an_input_is_never_replaced(written, monkeypatch):
    path = written(DATED)
    before = path.read_bytes()
    with pytest.raises(MSCError, match="was read as the species tree"):
        written(path)

    def fail(*_):
        raise OSError("disk full")

    monkeypatch.setattr(os, "replace", fail)
    with pytest.raises(MSCError, match="Nothing was changed"):
        written(DATED, None)
    assert (path.read_bytes(), os.listdir(path.parent)) == (before, ["out.nex"])


def test_the_command_writes_the_tree_beside_its_report(tmp_path, capsys):
    assert main(["check", DATED, GENES, "--tree", str(tmp_path / "out.nex")]) == 0
    assert "gcf" in capsys.readouterr().out
    annotations = nodes_by_clade(tmp_path / "out.nex")["A", "B"].annotations
    assert float(annotations.get_value("gcf")) == pytest.approx(100 / 3)
    assert main(["check", DATED, GENES, "--tree", str(tmp_path / "out.pdf")]) == 2
    assert ".nex" in capsys.readouterr().err
