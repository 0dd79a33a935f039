"""Tables for `clades=` and `tip_labels=`, as people save them, in Python and on the command line."""

import pytest

from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning
from toytree_msc.cli import main
from toytree_msc.draw.choosing_content import plan_figure
from toytree_msc.draw.styling.branch_values import branch_features, is_feature_name
from toytree_msc.option_files import with_tables_read

SPECIES = "((Mus_a[&Ne=1]:1,Mus_b[&Ne=2]:1):1,Rat[&Ne=3]:2);"
TREE = MSCTree(SPECIES)._embedding.species
TABLES = {
    "tabs": "Mus_a\tTrue mice\nMus_b\tTrue mice\nRat\tRats\n",
    "spaces": "Mus_a   True mice\nMus b True mice\nRat Rats",
    "group first, spaces": "True mice Mus_a\nTrue mice Mus b\nRats Rat\n",
    "spreadsheet": '\ufeffSpecies,Clade,\r\nMus a,"True mice",\r\nMus b,True mice,\r\n,,\r\nRat,Rats,\r\n',
    "group first, with a title": "Our groups\n\ngroup;taxon\nTrue mice;Mus_a\nTrue mice;Mus_b\nRats;Rat\n",
    "more columns": "# ours\nid\tspecies\tsite\tgroup\n1\tMus_a\tx\tTrue mice\n2\tMus_b\ty\tTrue mice\n3\tRat\tz\tRats",
    "no-break spaces": "Mus\xa0a\tTrue\xa0mice\nMus_b\tTrue mice\nRat\tRats\n",
    "UTF-16": "Mus_a\tTrue mice\r\nMus_b\tTrue mice\r\nRat\tRats\r\n".encode("utf-16"),
}


def read_option(option, value, pruned=()):
    return with_tables_read({option: value}, TREE, pruned=pruned, encoding=None)[option]


@pytest.mark.parametrize("form", TABLES)
def test_tables_of_groups(form, write):
    groups = read_option("clades", write("groups.txt", TABLES[form]))
    assert {name: [species.replace(" ", "_") for species in members] for name, members in groups.items()} == {
        "True mice": ["Mus_a", "Mus_b"],
        "Rats": ["Rat"],
    }


def test_a_misspelt_first_row_is_no_header(write):
    with pytest.warns(MSCWarning, match="lacks: 'Mus_x'"):
        MSCTree(SPECIES).draw(clades=write("groups.tsv", "Mus_x\tMice\nMus_b\tMice\n"))


def test_a_guess_among_columns_is_told(write):
    with pytest.warns(MSCWarning, match="Column 2 was taken"):
        assert read_option("clades", write("groups.csv", "Rat,Rats,Rodents\n")) == {"Rats": ["Rat"]}


@pytest.mark.parametrize("content", ["", "Rat\nMus_a\n", "Cat\tCats\n", "Rat,\n"])
def test_a_table_that_says_nothing_is_refused(content, write):
    with pytest.raises(MSCError, match="gives no group to any of the species"):
        read_option("clades", write("groups.tsv", content))


@pytest.mark.parametrize("option", ["clades", "tip_labels"])
def test_a_missing_file_is_named(option):
    with pytest.raises(MSCError, match=r"'nowhere\.tsv', which does not exist"):
        MSCTree(SPECIES).draw(**{option: "nowhere.tsv"})


def test_tables_of_new_names(write):
    path = write("names.tsv", "old\tnew\nMus a\tMus musculus, wild\nCat\tFelis\nDog\tCanis\n")
    with pytest.warns(MSCWarning, match="1 species that the species tree lacks: 'Dog'"):
        assert read_option("tip_labels", str(path), pruned=["Cat"]) == {"Mus_a": "Mus musculus, wild"}
    assert read_option("tip_labels", write("spaced.txt", "Mus_a Mus a\nMus_b Mus b\nRat Rat")) == {
        "Mus_a": "Mus a",
        "Mus_b": "Mus b",
        "Rat": "Rat",
    }
    with pytest.raises(MSCError, match="renames 'Rat' as both"):
        read_option("tip_labels", write("twice.tsv", "Rat\tx\nRat\ty\n"))


def test_a_feature_comes_before_a_file_of_its_name(write, tmp_path, monkeypatch):
    path = write("Ne", "Rat\tRattus\n")
    monkeypatch.chdir(tmp_path)
    assert (read_option("tip_labels", "Ne"), read_option("tip_labels", path)) == ("Ne", {"Rat": "Rattus"})
    (panel,) = plan_figure(MSCTree(SPECIES, SPECIES)._embedding, None, {}, []).content.panels
    assert all(is_feature_name(TREE, name) for name in branch_features(panel))


def test_the_flags(write, tmp_path):
    species = str(write("species.nwk", SPECIES))
    names = str(write("old,new.csv", "Rat,Rattus (wild)\n"))
    groups = str(write("groups.csv", "Mus_a,1\nMus_b,1\nRat,2\n"))

    def texts(*words):
        assert main(["draw", *words, "-o", str(tmp_path / "figure.svg")]) == 0
        picture = Picture((tmp_path / "figure.svg").read_text("utf-8"))
        return sorted(picture.texts("msc-species-labels")), picture.texts("msc-clade-labels")

    assert texts("--tip-labels", names, species) == (["Mus_a", "Mus_b", "Rattus (wild)"], [])
    assert texts("--tip-labels", species, "--clades", "Mice=Mus_a+Mus_b") == (["Mus_a", "Mus_b", "Rat"], ["Mice"])
    assert texts(species, "--clades", "Mus_a=Mice,Mus_b=Mice", "--collapse") == (["Mice (2)", "Rat"], [])
    assert texts(species, "--clades", groups, "--collapse", "1") == (["1 (2)", "Rat"], ["2"])
