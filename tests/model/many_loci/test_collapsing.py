"""`min_support=` collapses weak branches, alike in the general and the packed way."""

import random
import re
import warnings

import pytest

from tests.cases import S, random_case, simulated
from tests.model.many_loci.test_packed_fitting import both_ways, unrooted
from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning, Posterior, read
from toytree_msc.cli import main
from toytree_msc.io.trees import plain_newick

FOUR = "(((A:1,B:1):1,C:2):1,D:3);"
WEAK = "(((A:4,C:4)40:1,B:5)90:1,D:6);"


@pytest.fixture(params=["general", "packed"])
def either_way(request, monkeypatch, kernels_either_way):
    if request.param == "packed":
        monkeypatch.setattr(plain_newick, "MIN_CHARACTERS", 0)


def clades(msc, locus=0):
    """Return the height of each inner vertex of a locus, by the joined names of its leaves."""
    placed = msc._embedding.loci[locus]
    return {"".join(placed.tree.clade(vertex)): placed.heights[vertex] for vertex in placed.tree.inner}


def with_supports(text, rng):
    return re.sub(r"\)", lambda _: ")" + rng.choice(["", "0", "30", "69.5", "70", "100", "12/95", "95/12"]), text)


@pytest.mark.parametrize(
    ("gene", "min_support", "expected"),
    [
        (WEAK, 40, {"AC": 4, "ABC": 5, "ABCD": 6}),
        (WEAK, 41, {"ABC": 5, "ABCD": 6}),
        (WEAK, 100, {"ABCD": 6}),
        ("(((A:4,C:4):1,B:5)10:1,D:6)5;", 70, {"AC": 4, "ABCD": 6}),
        ("((A:4,C:4)40:2,(B:5,D:5):1);", 70, {"ABCD": 6}),  # one label serves both halves of the root's branch
        ("((A:4,C:4)40:2,(B:5,D:5)90:1);", 70, {"BD": 5, "ABCD": 6}),
        ("(((A:4,C:4)[&posterior=0.4]:1,B:5)[&posterior=1.0]:1,D:6);", 0.95, {"ABC": 5, "ABCD": 6}),
        ("((((A:4,C:4)40:0.5):0.5,B:5)90:1,D:6);", 70, {"ABC": 5, "ABCD": 6}),
    ],
)
def test_weak_branches_go_and_the_other_heights_stay(gene, min_support, expected, either_way):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert clades(MSCTree(FOUR, gene * 2, min_support=min_support)) == expected


def test_a_rooted_locus_stays_rooted(either_way):
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # of a guessed root
        msc = MSCTree(FOUR, "(((D,C)90,B)40,A);" * 2, fit="topology", min_support=70)
    assert set(clades(msc)) == {"CD", "ABCD"}


@pytest.mark.parametrize("seed", range(8))
def test_both_ways_give_the_same(seed, monkeypatch):
    monkeypatch.setattr(plain_newick, "MIN_CHARACTERS", 0)
    rng = random.Random(seed)
    case = random_case(seed, species=7, leaves=120, loci=(15,))
    species = case.species.newick()
    timed = [with_supports(gene.newick(), rng) for gene in case.genes]
    bare = [rng.choice(["", "[&R] ", "[&U] "]) + with_supports(unrooted(gene), rng) for gene in case.genes]
    assert both_ways(monkeypatch, species, timed, min_support=70)
    assert both_ways(monkeypatch, species, timed + bare, fit="topology", min_support=70)
    both_ways(monkeypatch, species, timed + bare, outgroup=case.species.tips()[0], min_support=96)


@pytest.mark.parametrize("form", [".6f", ".7g"])
def test_rounded_lengths_still_fit_when_they_are_added_up(form, monkeypatch):
    monkeypatch.setattr(plain_newick, "MIN_CHARACTERS", 0)
    species, genes = simulated(2, 12, 12, loci=20)
    rounded = [re.sub(r"(?<=:)[\d.e-]+", lambda m: format(float(m[0]), form), text) for text in genes]
    weak = [text.replace(")", ")10") for text in rounded]
    assert both_ways(monkeypatch, species, weak, fit="strict", min_support=70)


@pytest.mark.parametrize(
    ("support", "min_support", "message"),
    [
        ("0.95", 70, r"up to 0.95, so every branch.*min_support=0.7\?"),
        ("70", 0.95, r"up to 70, so hardly any.*min_support=95\?"),
        ("", 70, "no gene tree has a branch with a support"),
        ("70", 1, None),
        ("70", 0, None),
        ("0", 70, None),
        ("1", 0.95, None),
    ],
)
def test_a_threshold_that_does_not_suit_the_supports_is_warned_of(support, min_support, message, either_way):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        MSCTree(S, f"((A,B){support},C);((A,B),C);", fit="topology", min_support=min_support)
    assert [bool(re.search(message, str(each.message))) for each in caught] == ([True] if message else [])


@pytest.mark.parametrize("value", [-1, "70", True, float("nan")])
def test_the_threshold_is_a_number(value):
    with pytest.raises(MSCError, match="min_support must be a number"):
        MSCTree(FOUR, WEAK, min_support=value)


def test_every_call_and_command_takes_it(write, tmp_path, capsys):
    files = [str(write("s.tre", FOUR)), str(write("g.tre", WEAK))]
    assert "AC" not in clades(Posterior(*files, min_support=70)[0])
    canvas, _, mark = read(*files).species.draw_msc(WEAK, min_support=100)
    assert (mark.order.crossings, Picture(canvas).text_faults()) == (0, [])
    assert main(["draw", *files, "--min-support", "70", "-o", str(tmp_path / "f.svg")]) == 0
    assert main(["check", *files, "--min-support", "70", "--tsv", str(tmp_path / "t.tsv")]) == 0
    heading, row = (line.split("\t") for line in (tmp_path / "t.tsv").read_text("utf-8").splitlines())
    assert (row[heading.index("uninformative")], capsys.readouterr().err) == ("100.0", "")
    assert main(["check", *files, "--min-support", "0.7"]) == 0
    assert capsys.readouterr().err.count("Did you mean --min-support 70?") == 1


def test_lineages_are_followed_through_gene_flow():
    gene = "((B:0.7,C:0.7)40:2,A:2.7);"
    options = {"gene_flow": [("C", "B", 0.5, 0.3)]}
    assert list(MSCTree("((A:1,B:1):1,C:2);", gene, **options).transfers().probability) == [1]
    assert MSCTree("((A:1,B:1):1,C:2);", gene, min_support=70, **options).transfers().probability.max() < 1


def test_palicourea_equals_the_authors_collapsed_file(data):
    folder = data / "palicourea"
    with pytest.warns(MSCWarning):
        ours = read(folder / "ASTRAL_188_singlecopy.tre", folder / "188singlecopy.trees", min_support=11)
    with pytest.warns(MSCWarning):
        theirs = read(folder / "ASTRAL_188_singlecopy.tre", folder / "188singlecopy-BS10.trees")
    assert ours.concordance().equals(theirs.concordance())
    assert ours.branches().equals(theirs.branches())
    assert all(clades(ours, locus) == clades(theirs, locus) for locus in range(188))
