"""A run's folder, and its files in any order."""

import itertools
import shutil

import pytest

from tests.cases import CROSSED, G, S, nexus
from toytree_msc import MSCError, MSCWarning, Posterior, read
from toytree_msc.cli import main

CODED = "((x:1.5,y:1.5):1.5,z:3);"
SUMMARY = "#NEXUS\nbegin trees; tree TREE1 = {}\nend;"
JUNK = {
    "run.log": "Sample\tposterior\n0\t-1\n",
    "data.fasta": ">x\nACGT\n",
    "data.nex": "#NEXUS\nbegin data; matrix x ACGT; end;",
    "notes.txt": "See (the other folder); A, B and C.\n",
    "figure.pdf": b"%PDF\x00\x01",
    "empty": "",
    "a.contree": "((A:1,C:3):1,B:9);",
}
A00 = "Gen\ttheta:4:A,B,C\ttheta:5:A,B\ttau:4:A,B,C\ttau:5:A,B\n1\t1\t1\t2\t1\n2\t1\t1\t2\t1\n"
BPP = "((^x:1.5,^y:1.5):1.5,^z:3):0.000000; [TH=3.000000, TL=7]\n" * 2
STUDIES = {  # the species file first, then the loci, then what else belongs to it
    "beast": (2, {"c": nexus([S] * 2), "a": nexus([G] * 2), "b": nexus([CROSSED] * 2)}),
    "summaries": (
        1,
        {
            "b.trees": nexus([S] * 2),
            "a.trees": nexus([G] * 2),
            "b.tre": SUMMARY.format("((A:1,C:1)[&posterior=1]:1,B:2);"),
            "a_MCC.tre": SUMMARY.format(G.replace("):", ")[&posterior=1]:")),
        },
    ),
    "xml": (
        1,
        {
            "b": nexus([S] * 2),
            "a": nexus([CODED] * 2),
            "c": "<beast>"
            + "".join(f'<taxon id="{s}"><taxon id="{n}"/></taxon>' for s, n in zip("ABC", "xyz", strict=True))
            + "</beast>",
        },
    ),
    "bpp": (2, {"o.mcmc.txt": A00, "o.gtree.L2": BPP, "o.gtree.L10": BPP, "m": "x A\ny B\nz C\n"}),
    "astral": (3, {"b": "((A,B)1:0.5,C);", "a": "((A:1,B:3):1,C:9);\n" * 3}),
    "simulated": (1, {"b": S, "a": G}),
}
pytestmark = pytest.mark.filterwarnings("ignore:Drawn by topology")


def digest(msc):
    return msc.branches().clade.tolist(), len(msc.loci), [len(leaves) for leaves in msc.imap.values()]


def expected(name):
    return [("A",), ("B",), ("C",), ("A", "B"), ("A", "B", "C")], STUDIES[name][0], [1, 1, 1]


@pytest.mark.parametrize("name", STUDIES)
def test_a_folder_is_read_by_its_content(write, tmp_path, capsys, name):
    for file, content in (STUDIES[name][1] | JUNK).items():
        write(file, content)
    assert digest(read(tmp_path)) == expected(name)
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"Took {next(iter(STUDIES[name][1]))} as the species tree; ")
    assert digest(Posterior(str(tmp_path))[-1]) == expected(name)


@pytest.mark.parametrize("name", [name for name in STUDIES if name != "summaries"])
def test_files_in_any_order(write, name):
    for first, *rest in itertools.permutations(write(*file) for file in STUDIES[name][1].items()):
        assert digest(read(first, rest)) == digest(read([first, *rest])) == expected(name)


def test_files_that_are_passed_rightly_are_taken_without_a_word(write, capsys):
    read(*(write(*file) for file in STUDIES["simulated"][1].items()))
    assert capsys.readouterr().err == ""


def test_bpps_map_is_found_beside_its_files_and_loci_keep_their_numbers_order(write, tmp_path, capsys):
    paths = [write(*file) for file in STUDIES["bpp"][1].items()]
    assert digest(read(paths[0], paths[1:3])) == expected("bpp")
    assert capsys.readouterr().err == "Took m as the map.\n"
    assert read(tmp_path).loci == read(paths[0], str(tmp_path / "*.L*")).loci == ("o.gtree.L2", "o.gtree.L10")


def test_two_readings_are_listed_and_either_can_be_chosen(write, tmp_path):
    for job in "op":
        for name, content in STUDIES["bpp"][1].items():
            write(name.replace("o.", f"{job}."), content)
    with pytest.raises(MSCError, match=r"several ways.*o\.mcmc\.txt', '.*p\.mcmc\.txt"):
        read(tmp_path)
    assert read(tmp_path / "p.mcmc.txt", tmp_path).loci == ("p.gtree.L2", "p.gtree.L10")
    write("other", "x B\ny A\nz C\n")
    with pytest.raises(MSCError, match=r"maps.*disagree.*imap="):
        read(tmp_path / "p.mcmc.txt", tmp_path)


def test_no_locus_is_passed_over_in_silence(write, tmp_path):
    write("s", S)
    write("a", G)
    for content, message in (("((A_1:1,B_1:x):1,C_1:2);", "Newick"), ("((A_1:3,X:3):1,C_1:4);", "'X'")):
        write("b", content)
        with pytest.raises(MSCError, match=message):
            read(tmp_path)
    write("b", f"My second locus\n{G}")
    write("c.tre", "")
    with pytest.warns(MSCWarning, match=r"Left out.*c\.tre"):
        assert read(tmp_path).loci == ("a", "b")
    with pytest.raises(MSCError, match="alignment"):
        read(tmp_path / "s", [tmp_path / "a", write("data", JUNK["data.fasta"])])


def test_a_tree_at_hand_takes_its_loci_from_a_folder(write, tmp_path):
    for name, content in (("a", CODED), ("b", CODED), ("map", "x A\ny B\nz C\n"), *JUNK.items()):
        write(name, content)
    assert read(S, tmp_path).loci == ("a", "b")


@pytest.mark.parametrize("command", ["draw -o f.pdf", "check", "book -o f.pdf", "view -o f.html"])
@pytest.mark.parametrize("where", ["run", "run/*.trees"])
def test_every_command_takes_a_folder_or_a_pattern(demo, tmp_path, monkeypatch, capsys, command, where):
    shutil.copytree(demo, tmp_path / "run", ignore=shutil.ignore_patterns("*.nwk"))
    monkeypatch.chdir(tmp_path)
    assert main([*command.split(), where, "--sample", "3"]) == 0
    took = "toytree-msc: Took species.trees as the species tree; locus1.trees, locus2.trees as 2 loci.\n"
    assert capsys.readouterr().err == took
