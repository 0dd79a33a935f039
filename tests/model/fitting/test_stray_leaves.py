"""The error for leaves that nearly match a species names it, and offers a map that works."""

import ast
import re
import shlex

import pytest

from toytree_msc import MSCError, MSCTree, MSCWarning, read
from toytree_msc.cli import main

SPECIES = "((albocinta:1,bottae:1):1,mazama:2);"
GENES = "((albocincta_1:2,bottae_1:2):1,mazama_1:3);((albocincta_2:2,bottae_2:2):1,mazana7:3);"


def message_and_map(*trees, **options):
    """Return the error that reading the trees gives, and the map that it offers."""
    with pytest.raises(MSCError) as caught:
        read(*trees, **options)
    return str(caught.value), ast.literal_eval(re.search(r"imap=(\{.*\})", str(caught.value))[1])


@pytest.mark.parametrize("imap", [None, {"bottae": ["bottae_1", "bottae_2"], "mazama": ["mazama_1"]}])
def test_the_map_covers_all_loci(imap):
    message, offered = message_and_map(SPECIES, GENES, imap=imap)
    assert "'albocincta_1' ('albocinta'), 'albocincta_2' ('albocinta'), 'mazana7' ('mazama')" in message
    assert "drop" not in message
    assert MSCTree(SPECIES, GENES, offered).imap == {
        "albocinta": ["albocincta_1", "albocincta_2"],
        "bottae": ["bottae_1", "bottae_2"],
        "mazama": ["mazama_1", "mazana7"],
    }


def test_the_map_as_a_flag(write, tmp_path, capsys):
    genes = GENES.replace("bottae_1", "'bottae o''1'")
    files = str(write("s.tre", SPECIES)), str(write("g.tre", genes))
    command = ["draw", *files, "--strategy", "input", "-o", str(tmp_path / "f.svg")]
    assert main(command) == 2
    flag = re.search(r"--imap .*(?= \(all leaves)", capsys.readouterr().err)[0]
    assert main([*command, *shlex.split(flag)]) == 0


def test_an_outgroup_is_put_in_no_species():
    genes = "(((albocincta:2,bottae:2):1,mazama:3):1,Rattus:4);"
    message, offered = message_and_map(SPECIES, genes)
    assert re.search(r"too unlike.*'Rattus'.*imap=.*unmapped=\"drop\"", message)
    with pytest.warns(MSCWarning, match="Left out 1 leaf.*'Rattus'"):
        assert all(MSCTree(SPECIES, genes, offered, unmapped="drop").imap.values())


def test_real_names_that_nearly_match(data):
    folder = data / "palicourea/dated"
    trees = folder / "standard_Palicourea_ORC_MCC.tre", folder / "77_gene_trees.tre"
    _, offered = message_and_map(*trees)
    assert offered["Psy_brachypoda_Silva1622"] == "Pal_brachypoda"
    assert "COS_grandiflora_Tyson904" not in offered
    with pytest.warns(MSCWarning, match="Left out 6 leaf"):
        msc = read(*trees, imap=offered, unmapped="drop")
    assert [name for name, leaves in msc.imap.items() if not leaves] == ["Pal_lasiantha"]  # no leaf is named like it
