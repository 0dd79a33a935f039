"""The commands of `toytree-msc`: their flags, their output and their exit statuses."""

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
    """Run each test in a folder with a species tree, two loci that fit, and one that is too young."""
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
    assert capsys.readouterr().err == "toytree-msc: warning: --fit lift raised 1 coalescence by up to 0.5 (mean 0.5).\n"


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


def test_check_says_what_auto_would_do(capsys, write):
    write("mcc.tre", S.replace("):1", ")[&posterior=1]:1"))
    write("astral.tre", "((A,B)1:0.5,C);")
    for files, status, mode in (
        ("s.nwk g.nwk", 0, "strict"),
        ("mcc.tre young.nwk", 1, "lift"),
        ("astral.tre g.nwk", 1, "topology"),
        ("astral.tre g.nwk --fit auto", 0, "topology"),
        ("s.nwk young.nwk", 1, None),
    ):
        assert main(["check", *files.split(), "--json"]) == status
        assert json.loads(capsys.readouterr().out)["auto"]["fit"] == mode
    main(["check", "mcc.tre", "young.nwk"])
    assert "drawing would lift the trees" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--scale-bar 1e6", {"scale_bar": 1e6}),
        ("--no-scale-bar --no-tip-labels", {"scale_bar": False, "tip_labels": False}),
        ("--tip-labels A=Aus,B=B(x,y)", {"tip_labels": {"A": "Aus", "B": "B(x,y)"}}),
        ("--leaf-labels A_1=x", {"leaf_labels": {"A_1": "x"}}),
        ("--edge-labels --gap --leaf-markers", {"edge_labels": True, "gap": True, "leaf_markers": True}),
        ("--pop-sizes False", {"pop_sizes": False}),
        ("--pop-sizes A+B=7 --color-range -1,9", {"pop_sizes": {("A", "B"): 7}, "color_range": (-1, 9)}),
        ("--node-labels --node-mask 1,0,0", {"node_labels": True, "node_mask": (1, 0, 0)}),
        (
            "--tip-labels-style font-size=9 --edge-style stroke=red",
            {"tip_labels_style": {"font-size": 9}, "edge_style": {"stroke": "red"}},
        ),
        ("--strategy restarts --starts 2 --keep A,B", {"strategy": "restarts", "starts": 2, "keep": ["A", "B"]}),
        ("--leaf-labels", {"leaf_labels": True}),
    ],
)
@pytest.mark.filterwarnings("ignore:Pruning")
def test_every_kind_of_value_is_a_flag_too(tmp_path, flags, keywords):
    assert main(["draw", *flags.split(), "s.nwk", "g.nwk", "-o", "cli.svg"]) == 0
    reading = {key: keywords.pop(key) for key in ("pop_sizes", "keep") if key in keywords}
    toytree_msc.save(toytree_msc.read("s.nwk", "g.nwk", **reading).draw(panels=True, **keywords)[0], "python.svg")
    assert (tmp_path / "cli.svg").read_bytes() == (tmp_path / "python.svg").read_bytes()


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
