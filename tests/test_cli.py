import json
import subprocess
import sys

import pypdf
import pytest

import toytree_msc
from tests.cases import CROSSED, G, S
from toytree_msc.cli import main


@pytest.fixture(autouse=True)
def folder(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("s.nwk", S.replace("A:", "A[&pop=2]:"))
    write("g.nwk", G + CROSSED)
    write("young.nwk", "((A_1:0.5,B_1:0.5):2.5,C_1:3);")


def test_flags_give_what_keywords_give(tmp_path):
    flags = (
        "--loci 1 --pop-sizes 3 --style proportional --layout r --width 120mm --fixed-species --no-legend --gap 0.5 "
        "--highlight ils,C_1 --tip-labels --gene-colors A=red,B=blue --color-range 1,5 --colormap Blues --label 2024"
    )
    assert main(["draw", "s.nwk", "g.nwk", "-o", "cli.svg", *flags.split()]) == 0
    canvas, _, _ = toytree_msc.read("s.nwk", "g.nwk", loci=1, pop_sizes=3).draw(
        style="proportional", layout="r", width="120mm", fixed_species=True, legend=False, gap=0.5, label="2024",
        highlight=["ils", "C_1"], gene_colors={"A": "red", "B": "blue"}, color_range=(1, 5), colormap="Blues",
    )  # fmt: skip
    toytree_msc.save(canvas, "python.svg")
    assert (tmp_path / "cli.svg").read_bytes() == (tmp_path / "python.svg").read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("draw s.nwk young.nwk -o f.pdf", "--fit lift"),
        ("draw none.nwk -o f.pdf", "none.nwk"),
        ("draw s.nwk -o f.doc", ".pdf"),
        ("draw s.nwk", "--output"),
        ("draw s.nwk -o f.pdf --layout x", "d, u, r, l"),
        ("draw s.nwk -o f.pdf --gap wide", "gap"),
        ("book s.nwk -o f.svg", ".pdf"),
        ("book s.nwk --sample 3 -o f.pdf", "0 to 0"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, tmp_path, words, message):
    assert main(words.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), message in err, list(tmp_path.glob("f.*"))) == ("", 1, True, [])


def test_a_warning_is_one_line(capsys):
    assert main(["draw", "s.nwk", "young.nwk", "--fit", "lift", "-o", "f.png", "--dpi", "50"]) == 0
    assert capsys.readouterr().err == 'toytree-msc: warning: fit="lift" raised 1 coalescence by up to 0.5 (mean 0.5).\n'


def test_check(capsys):
    assert main(["check", "s.nwk", "g.nwk"]) == 0
    text = capsys.readouterr().out
    for part in (
        "A: A_1",
        "piecewise constant, from pop",
        "g[1] (3 leaves): fits",
        "extra_lineages",
        "coalescences: 1",
    ):
        assert part in text
    assert main(["check", "s.nwk", "g.nwk", "young.nwk", "--json"]) == 1
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert [locus["fits"] for locus in report["loci"]] == [True, True, False]
    assert "'A_1' and 'B_1'" in report["loci"][2]["error"]
    assert (report["branches"][3]["clade"], report["branches"][3]["lineages_out"]) == (["A", "B"], 3)


def test_book_and_view(tmp_path):
    assert main(["example", "demo"]) == 0
    files = ["demo/species.trees", "demo/locus1.trees", "--burnin", "0.5", "--thin", "5"]
    assert main(["book", *files, "-o", "all.pdf"]) == main(["view", *files, "--frames", "2", "-o", "run.html"]) == 0
    assert len(pypdf.PdfReader("all.pdf").pages) == 4
    assert main(["book", *files, "--sample", "1", "-o", "one.pdf"]) == 0
    assert ["locus1, state 25000" in page.extract_text() for page in pypdf.PdfReader("one.pdf").pages] == [True]
    assert "2 of 4 samples shown" in (tmp_path / "run.html").read_text("utf-8")


def test_the_example_overwrites_nothing(write):
    mine = write("species.nwk", "mine")
    assert (main(["example", "."]), mine.read_text()) == (2, "mine")


def test_help_imports_nothing_heavy():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "toytree_msc", "draw", "--help"], capture_output=True, text=True
    )
    assert "--time-scale" in result.stdout
    assert not {"toytree", "numpy"} & {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
