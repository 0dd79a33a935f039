"""Files that map individuals to species, in every form that is read."""

import pytest

from toytree_msc import MSCError, MSCTree

SPECIES = "(A:1,B:1);"
GENE = "((x:0.5,y:0.5):1.5,z:2);"
BEAST2 = """<?xml version="1.0" encoding="UTF-8" standalone="no"?><beast><taxonset id="all">
<taxon id="A" spec="TaxonSet"><taxon id="x" spec="Taxon"/><taxon idref="y"/></taxon>
<taxon id="B" spec="TaxonSet"><taxon id="z" spec="Taxon"/></taxon></taxonset></beast>"""
BEAST1 = """<beast><taxa><taxon id="x"><attr name="species"> A </attr></taxon></taxa>
<species><sp id="A"><taxon idref="y"/></sp><sp id="B"><taxon idref="z"/></sp></species></beast>"""


@pytest.mark.parametrize(
    "content",
    [
        "x A\ny \t A\nz B",
        "# ipyrad\nx A\ny A\nz B\n# A:1 B:1\n",
        "A:x,y\t\nB: z\n",
        "A 2 x y\nB 1 z\n",
        "Taxon\tSpecies\nx\tA\ny\tA\nz\tB\n",
        "species,individual\r\nA,x\r\nA,y\r\nB,z\r\n,\r\n",
        'My samples;;\n\n"id";"site";"species"\n"x";"a; b";"A"\ny;c;A\nz;c;B\n',
        "x,A\ny,A\nz,B\nunused,Other\n".encode("utf-16"),
        BEAST2,
        BEAST2.replace("UTF-8", "UTF-16").encode("utf-16"),
        BEAST1,
    ],
    ids=lambda value: str(value)[:20],
)
def test_every_form(write, content):
    assert MSCTree(SPECIES, GENE, write("map", content)).imap == {"A": ["x", "y"], "B": ["z"]}


def test_accents_match_however_they_are_encoded(write):
    assert MSCTree("(P\u00e9ru:1,B:1);", "(x:2,z:2);", write("map", "x Pe\u0301ru\nz B\n")).imap["P\u00e9ru"] == ["x"]


def test_names_with_spaces_match_underscores(write):
    msc = MSCTree("(H_sap:1,B:1);", "(ind_1:2,z:2);", write("map", "ind 1\tH sap\nz\tB\n"))
    assert msc.imap == {"H_sap": ["ind_1"], "B": ["z"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "maps nothing"),
        ("x A\nx B\ny A\nz B", "'x' in both"),
        ("x A\ny A\nz Bb", "'z'.*'Bb'"),
        ("x A\ny A\n", "'z'.*not in imap"),
        ("<beast><taxon>", "not valid XML"),
        ('<!DOCTYPE b [<!ENTITY a "x">]><beast><taxon id="A"><taxon id="&a;"/></taxon></beast>', "entities"),
    ],
)
def test_bad_maps(write, content, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(SPECIES, GENE, write("map", content))
