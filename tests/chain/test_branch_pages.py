"""The book with a page per branch."""

import re
from xml.etree.ElementTree import tostring

import pypdf
import pytest

from tests.picture import Picture
from toytree_msc import MSCError, Posterior
from toytree_msc.cli.entry_point import main

SPECIES = "(((A,B),C),((D,E),F));"
LOCI = {
    "same1": SPECIES,
    "same2": SPECIES,
    "ac": "(((A,C),B),((D,E),F));",
    "df1": "(((A,B),C),((D,F),E));",
    "df2": "(((A,B),C),((D,F),E));",
    "ef": "(((A,B),C),((E,F),D));",
    "without_f": "(((A,B),C),(D,E));",
}
"""Half of the decisive loci have (D,E), all but one have (A,B), and all have the branch at the root."""


def study(species=SPECIES, loci=LOCI):
    """Return a Posterior of one sample."""
    return Posterior(species, loci, fit="topology")


def page_texts(path):
    """Return the text of each page of a PDF, on one line."""
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def first_branch_page(**options):
    """Return the page of the most contested branch, read back from its SVG."""
    pages = study()._branch_pages(options, other_keywords=())
    return Picture(next(pages.draw_branches()))


def test_each_unrooted_branch_has_a_page_and_the_most_contested_comes_first(tmp_path):
    study().book(tmp_path / "b.pdf", per="branch")
    overview, first, second, third = page_texts(tmp_path / "b.pdf")
    assert sorted(re.findall(r"#\d", overview)) == ["#1", "#1", "#2", "#3"]  # the legend explains #1
    assert "Not numbered" not in overview
    for words in (
        "Branch #1 of 3: gCF 50.0%",
        "Species tree: 3 loci (50.0%)",
        "Alternative 1: 2 loci (33.3%)",
        "Alternative 2: 1 locus (16.7%)",
        "1 more lack a group",
        "50.0%, 33.3% and 16.7%",
        "common ancestor of D and E",
    ):
        assert words in first
    assert "Branch #2 of 3: gCF 85.7%" in second
    assert "common ancestor of A and B" in second
    assert "lack a group" not in second
    assert "Branch #3 of 3: gCF 100.0%" in third


def test_branches_without_three_resolutions_are_counted(tmp_path):
    species = "((((A,B,C),D),(E,F)),(G,H));"
    loci = {"no_e": "((((A,B,C),D),F),(G,H));", "no_f": "((((A,B,C),D),E),(G,H));"}
    study(species, loci).book(tmp_path / "b.pdf", per="branch")
    overview, *pages = page_texts(tmp_path / "b.pdf")
    assert "1 branch at a polytomy" in overview
    assert "1 branch without decisive loci" in overview
    assert len(pages) == 2


def test_options_go_where_they_have_a_meaning(tmp_path):
    options = {
        "tip_labels": {"D": "Dodo"},
        "tip_labels_colors": {"D": "red"},
        "edge_labels": {("A", "B"): "seabirds"},
        "gene_colors": "#123456",
        "label": "Birds",
    }
    study().book(tmp_path / "b.pdf", per="branch", **options)
    overview, first, second, _ = page_texts(tmp_path / "b.pdf")
    assert all(words in overview for words in ("Dodo", "Birds", "seabirds", "#2"))
    assert all(words in first for words in ("Birds: Branch #1", "ancestor of Dodo and E"))
    assert "seabirds" not in second
    picture = first_branch_page(**options)
    assert "Dodo" in picture.texts()
    assert b"#123456" in tostring(picture.groups("msc-genes")[0])


def test_a_given_size_includes_the_notes(tmp_path):
    size = {"width": 300, "height": 500, "layout": "r"}
    study().book(tmp_path / "b.pdf", per="branch", **size)
    for page in pypdf.PdfReader(tmp_path / "b.pdf").pages:
        assert (page.mediabox.width, page.mediabox.height) == pytest.approx((225, 375))
    assert first_branch_page(**size).text_faults() == []


@pytest.mark.parametrize(
    ("species", "loci", "options", "message"),
    [
        (SPECIES, None, {}, "needs gene trees"),
        ("((A,B),C);", {"one": "((A,B),C);"}, {}, "needs an inner branch"),
        (SPECIES, LOCI, {"gene_colour": "red"}, "gene_colors"),
    ],
)
def test_bad_input(tmp_path, species, loci, options, message):
    with pytest.raises(MSCError, match=message):
        study(species, loci).book(tmp_path / "b.pdf", per="branch", **options)
    assert not (tmp_path / "b.pdf").exists()


def test_the_command_on_primates(data, tmp_path):
    files = [data / "primates" / "species.rooted.tre", data / "primates" / "genes.missing.tre"]
    assert main(["book", *map(str, files), "--fit", "topology", "--per", "branch", "-o", str(tmp_path / "b.pdf")]) == 0
    factors = [float(re.search(r"gCF ([\d.]+)%", text)[1]) for text in page_texts(tmp_path / "b.pdf")[1:]]
    rows = [line.split("\t") for line in (data / "primates" / "missing.cf.stat").read_text().splitlines()]
    expected = sorted(float(row[1]) for row in rows if row[0].isdigit() and row[1] != "NA")
    assert factors == pytest.approx(expected, abs=0.06)
