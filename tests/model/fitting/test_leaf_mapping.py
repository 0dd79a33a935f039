import pandas
import pytest

from tests.cases import G, S
from toytree_msc import MSCError, MSCTree


def species_for(leaf, species, imap=None):
    found = MSCTree(f"({','.join(f'{name}:1' for name in species.split())});", f"('{leaf}':1);", imap).imap
    return next(name for name, leaves in found.items() if leaves)


@pytest.mark.parametrize(
    ("leaf", "species", "expected"),
    [
        ("seahorse_7", "horse seahorse", "seahorse"),
        ("horse_1", "horse seahorse", "horse"),
        ("catfish_jerry", "cat catfish", "catfish"),
        ("Thomomys_bottae_mewa", "bottae mazama", "bottae"),
        ("H_sap_1", "H H_sap", "H_sap"),
        ("H sap 1", "H_sap H_nea", "H_sap"),
        ("a11", "A B", "A"),
        ("ampcit", "ampcit_spc other_spc", "ampcit_spc"),
        ("S10_1", "S1 S10", "S10"),
        ("3_1_2", "1 2 3", "3"),
        ("seq1^B", "A B", "B"),
    ],
)
def test_inference(leaf, species, expected):
    assert species_for(leaf, species) == expected


@pytest.mark.parametrize(
    ("leaf", "species", "problem"),
    [
        ("cat_horse", "cat horse", "'cat', 'horse' equally"),
        ("caterpillar_1", "cat horse", "none"),
        ("S10_1", "S1 S2", "none"),
        ("X_a", "A B", "none"),
    ],
)
def test_no_guessing(leaf, species, problem):
    with pytest.raises(MSCError, match=f"'{leaf}'.*{problem}.*imap="):
        species_for(leaf, species)


@pytest.mark.parametrize(
    "imap", [{"B": ["x", "unused"]}, {"B": "x"}, {"x": "B"}, pandas.Series({"x": "B"}), lambda leaf: "B"]
)
def test_every_form_of_imap(imap):
    assert species_for("x", "A B", imap) == "B"


def test_bpp_labels_are_looked_up_by_individual():
    assert species_for("seq^ind.2", "A B", {"ind": "B"}) == "B"


@pytest.mark.parametrize(
    ("imap", "problem"),
    [
        ({"y": "A"}, "not in imap"),
        ({"x": "Z"}, "'Z', which is not in the species tree"),
        ({"A": ["x"], "B": ["x"]}, "both"),
        (lambda leaf: leaf.split("_")[1], "IndexError"),
        (5, "imap must be"),
    ],
)
def test_bad_maps(imap, problem):
    with pytest.raises(MSCError, match=problem):
        species_for("x", "A B", imap)


@pytest.mark.parametrize("gene", [G, "(((A_1:0.5,A_2:0.5):1,B_1:1.5):1.5,C_1:3);"])
def test_swapped_trees_are_called_so(gene):
    with pytest.raises(MSCError, match="swapped"):
        MSCTree(gene, S)
