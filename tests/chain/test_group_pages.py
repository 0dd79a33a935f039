"""Groups and collapsed clades in books and viewers."""

import pypdfium2
import pytest

from tests.cases import nexus
from toytree_msc import MSCError, MSCWarning, Posterior
from toytree_msc.chain.branch_frames import make_branch_viewer

SPECIES = "(((((A,B),C),D),(E,F)),G);"
LOCI = [SPECIES, SPECIES, "(((((A,C),B),D),(E,F)),G);", "(((((A,B),D),C),(E,F)),G);"]
TABLE = "A\tInner\nB\tInner\nC\tInner\nE\tOuter\nF\tOuter\n"


@pytest.fixture
def study(write):
    return Posterior(write("species.nwk", SPECIES), write("loci.nwk", "\n".join(LOCI)), fit="topology")


def page_texts(path):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path)]


@pytest.mark.parametrize(("per", "page_count"), [("sample", 1), ("locus", 4), ("branch", 4)])
def test_every_page_has_the_groups_and_the_new_names(study, per, page_count, write, tmp_path):
    names = write("names.tsv", "D\tDodo\n")
    study.book(tmp_path / "book.pdf", per, clades=write("groups.tsv", TABLE), collapse="Inner", tip_labels=names)
    texts = page_texts(tmp_path / "book.pdf")
    assert len(texts) == page_count
    assert all("Dodo" in text for text in texts)
    # Of the three branches, that of Inner splits Inner, and has Outer in one tip with G.
    assert sum("Inner (3)" in text for text in texts) == (3 if per == "branch" else page_count)
    assert sum("Outer" in text for text in texts) == (3 if per == "branch" else page_count)
    assert "Outer" in study.view(per=per, clades=write("groups.tsv", TABLE), collapse="Inner").html


def test_a_click_on_a_collapsed_clade_opens_its_ancestors_branch(study, monkeypatch):
    frames = []
    monkeypatch.setattr("toytree_msc.chain.branch_frames.branch_viewer", lambda _, given, **__: frames.extend(given))
    make_branch_viewer(study._branch_pages({"clades": {"Inner": ["A", "B", "C"]}, "collapse": True}, []))
    (frame,) = [frame for frame in frames if frame.indices == (0,)]  # the first tip of the collapsed tree
    assert frame.groups[:2] == [[0, 1], [2]]
    assert frame.codes[:3] == "000"
    assert frame.codes[3] != "0"


def test_a_sample_in_which_the_group_is_no_clade(write, tmp_path):
    samples = Posterior(write("species.trees", nexus(["((A:1,B:1):1,C:2);", "((A:1,C:1):1,B:2);"], states=[0, 10])))
    options = {"path": tmp_path / "book.pdf", "clades": {"Pair": ["A", "B"]}}
    with pytest.raises(MSCError, match=r"State 10: The group 'Pair' is no clade.*skip_bad"):
        samples.book(collapse="Pair", **options)
    with pytest.warns(MSCWarning, match="State 10: Not collapsed"):
        samples.book(collapse=True, **options)
    assert ["Pair (2)" in text for text in page_texts(options["path"])] == [True, False]
