"""Every file and tree is used, or left out for a reason that `check` names."""

import json
from pathlib import Path

import pytest

from tests.cases import CROSSED, G, S, nexus
from toytree_msc import MSCError, MSCWarning, Posterior, read
from toytree_msc.cli import main
from toytree_msc.io.trees.series import open_series


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def account(capsys, *arguments):
    """Return the use, or else the reason, by file and part."""
    main(["check", *arguments, "--json"])
    rows = json.loads(capsys.readouterr().out)["inputs"]
    return {(Path(row["file"]).name, row["part"]): row["reason"] or row["use"] for row in rows}


def test_check_accounts_for_every_file_and_tree(write, capsys):
    write("s", S)
    write("w.tre", f"{G}\nNA\n{CROSSED}\n(C_1:1,C_2:1);\n((A_1")
    write("w.ufboot", G)
    write("map", "A_1 A\nB_1 B\nC_1 C\nC_2 C\n")
    write("data", ">x\nACGT\n")
    arguments = [".", "--loci", "0,2", "--keep", "A,B"]
    assert account(capsys, *arguments) == {
        ("s", None): "species tree",
        ("w.tre", None): "loci",
        ("w.tre", "line 2"): "no tree stands on that line",
        ("w.tre", "line 5"): "the file ends inside that tree",
        ("w.tre", "locus w[2]"): "it was not chosen by --loci",
        ("w.tre", "locus w[3]"): "it has no leaf in the species drawn",
        ("map", None): "map",
        ("w.ufboot", None): "it is named like a program's by-product",
        ("data", None): "its start shows no sign of trees",
    }
    main(["check", *arguments])
    assert "w.tre (line 2)\n    Reason: no tree stands on that line\n" in capsys.readouterr().out


def test_check_counts_the_samples_that_are_not_drawn(write, capsys):
    write("s", nexus([S] * 3))
    write("g", nexus([G] * 2))
    assert list(account(capsys, "s", "g")) == [("s", None), ("s", "2 of 3 trees"), ("g", None), ("g", "1 of 2 trees")]


def test_check_lists_deleted_intervals(capsys):
    msprime = pytest.importorskip("msprime")
    demography = msprime.Demography.from_species_tree("(A:100,B:100);", 50)
    sequence = msprime.sim_ancestry({"A": 1, "B": 1}, demography=demography, sequence_length=10, random_seed=1)
    sequence.dump("whole.trees")
    gapped = sequence.delete_intervals([[2, 5]], simplify=False)
    gapped.dump("gap.trees")
    assert "deleted interval" in account(capsys, "whole.trees", "gap.trees")["gap.trees", "positions 2 to 5"]
    with pytest.raises(MSCError, match="None of the tskit trees"):
        read(demography, [gapped.at(3), gapped.at(4)])


@pytest.mark.parametrize(
    ("lines", "numbers"),
    [
        ([G, "NA", G], [0, 2]),
        (["NA", "NA", G], [2]),
        ([G, "NA;", ";", G, "NA"], [0, 3]),
        (["tree", G, '"NA"', G], [0, 2]),
        ([G, "too few sites", G], [0, 2]),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_line_without_a_tree_keeps_its_number(write, lines, numbers, line_end):
    with pytest.warns(MSCWarning, match="in place of a tree"):
        assert read(S, write("w", line_end.join(lines))).loci == tuple(f"w[{number}]" for number in numbers)


@pytest.mark.parametrize("text", [f"{G}\n\n{G}\n", f"one\n{G}\ntwo\n{G}", f"{G} 0.5\n# a\n[b]\n{G}\nThe end\n"])
def test_titles_comments_and_blank_lines_are_no_missing_trees(write, text):
    assert read(S, write("w", text)).loci == ("w[0]", "w[1]")


@pytest.mark.filterwarnings("ignore:Drawn by topology")
def test_real_windows_keep_their_lines(data):
    with pytest.warns(MSCWarning, match="line 21"):
        loci = read(data / "faults/species.tre", data / "faults/windows-with-NA.tre").loci
    assert (len(loci), loci[19], loci[20]) == (60, "windows-with-NA[19]", "windows-with-NA[21]")


def test_a_quote_in_a_trees_name():
    text = f"#NEXUS\nbegin trees;\ntree 'it''s mine' = {G}\ntree \"a b\" = {G}\nend;"
    assert read(S, text).loci == ("it's mine", "a b")


@pytest.mark.parametrize("trailer", [f" -Ploglik = 2.5\n Dendroscope: {G}\nList of networks:", ", with -loglik 2.5"])
def test_only_the_first_network_of_snaq_is_listed(write, trailer):
    series = open_series(write("net.out", f"{S}{trailer}\n {G}, with -loglik 3\n"), "", encoding=None)
    assert (series.count_trees(), series.first_tree.tip_names) == (1, ("A", "B", "C"))


def test_the_real_report_of_snaq_has_one_network(data):
    assert open_series(data / "faults/snaq-net1.out", "", encoding=None).count_trees() == 1


@pytest.mark.parametrize("gene_count", [2, 4])
def test_a_stopped_run_of_bpp_gives_the_samples_that_all_files_have(write, gene_count):
    write("out.txt", "Using BPP version: 4.8.7\n")
    write("out.mcmc.txt", "".join(f"((A #1: {n}, B #1: {n}) #1: {9 - n}, C #1: 9) #1;\n" for n in range(1, 5)))
    write("out.gtree.L1", "((A^1:9,B^1:9):1,C^1:10):0.000000; [TH=10.000000, TL=29]\n" * gene_count)
    with pytest.warns(MSCWarning, match="has not ended"):
        samples = Posterior(".")
    assert [msc.branches().bottom[3] for msc in samples] == [2, 3, 4][:gene_count]
