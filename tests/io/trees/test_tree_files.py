import gzip
import random
import re
import warnings

import pytest
import toytree

from tests.cases import G, S, caterpillar, nexus
from toytree_msc import MSCError, MSCTree, MSCWarning, Posterior, read
from toytree_msc.io import limits
from toytree_msc.io.text.stream import CHUNK_BYTES

TRANSLATED = nexus(
    ["[&R] ((1[&pop=1]:1,2[&pop=2]:1):1,3:2);", "[&R] ((1[&pop=3]:1.5,2[&pop=4]:1.5):1,3:2.5);"],
    head="\tTranslate\n\t\t1 'A x',\n\t\t2 'B,(y)',\n\t\t3 Péru\n;\n",
)
A00 = "Gen\ttheta:1:A\ttheta:3:C\ttheta:4:A,B,C\ttheta:5:A,B\ttau:4:A,B,C\ttau:5:A,B\tlnL\n20\t1\t3\t4\t5\t2\t1\t-9\n"
TRACE = f"Iteration\tPosterior\tpsi\n0\t-1.5\t{G}\n10\t-1.2\t[&R]((A_1[&index=1]:1.75,B_1:1.75):1.25,C_1:3):0.0;\n"


def digest(msc):
    return msc.species.get_tip_labels(), msc.branches().fillna(0).values.tolist()


@pytest.mark.parametrize(
    "saved",
    [
        lambda t: t.encode("utf-8-sig"),
        lambda t: t.encode("utf-16"),
        lambda t: t.encode("utf-16-be"),
        lambda t: t.encode("utf-32"),
        lambda t: gzip.compress(t.encode()),
        lambda t: gzip.compress(t.encode("utf-16")),
        lambda t: t.replace("\n", "\r\n") + "\x1a",
        lambda t: t.replace("\n", "\r"),
        lambda t: "\n\n" + t.replace("\n", "\n\n  "),
        lambda t: t.replace("\n", " "),
        lambda t: t.replace("tree S", "[it's [nested; too]; ok]\nTREE * S").replace("#NEXUS", "#nexus"),
        lambda t: t.replace("Translate", "TRANSLATE [keys; names]").replace("End;\n", ""),
        lambda t: "Bob's run (final)\n" + t,
    ],
)
@pytest.mark.parametrize("chunk", [64, CHUNK_BYTES])
def test_files_as_people_save_them(write, saved, chunk, monkeypatch):
    expected = [digest(msc) for msc in Posterior(write("clean", TRANSLATED))]
    monkeypatch.setattr("toytree_msc.io.text.statements.CHUNK_BYTES", chunk)
    samples = Posterior(write("my run.dat", saved(TRANSLATED)))
    assert expected[0][0] == ["A x", "B,(y)", "Péru"]
    assert [digest(msc) for msc in samples[::-1]] == expected[::-1]


@pytest.mark.parametrize(
    "form", ["{}", "My tree (v2), it's final\n{}\n", "# made by hand\n\n{}", "Sample tree\n{}", "[a; b]{} 4\n"]
)
@pytest.mark.parametrize("tree", [S, S[:-1] + "\n;", S.replace(",", ",\n ")])
def test_newick_among_other_text(write, form, tree):
    assert digest(read(write("s", form.format(tree)))) == digest(MSCTree(S[:-1]))


def test_code_pages(write):
    with pytest.warns(MSCWarning, match="Windows-1252"):
        assert read(write("w", "(Péru:1,B:1);".encode("cp1252"))).species[0].name == "Péru"
    for name, page in (("Łódź", "cp1250"), ("Москва", "cp1251")):
        path = write("e", f"\n({name}:1,B:1);".encode(page))
        with pytest.raises(MSCError, match=r"line 2.*ambiguous.*encoding="):
            read(path)
        assert read(path, encoding=page).species[0].name == name


@pytest.mark.parametrize("labels", ["A B C", "1 A 2 B 3 C", "[1] A [2] B [3] C"])
def test_taxlabels_serve_where_there_is_no_translate(labels):
    tree = f"#NEXUS\nbegin taxa; taxlabels {labels}; end;\nbegin trees; utree 1 = ((1:1,2:1):1,3:2); end;"
    assert digest(MSCTree(tree)) == digest(MSCTree(S))


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('"Homo sapiens"', "Homo sapiens"),
        ('"a, b; (c)"', "a, b; (c)"),
        ("\"Bob's 'frog\"", "Bob's 'frog"),
        ("'it''s \"so\"'", 'it\'s "so"'),
        ("A/Hong-Kong/1|2009=x:y(2)", "A/Hong-Kong/1|2009=x:y(2)"),
        ("O'Brien", "O'Brien"),
    ],
)
def test_every_name_that_beast_writes_or_nexus_allows(written, name):
    for head in (f"Translate 1 {written},\n2 B[a [b]]\n;", f"Taxlabels {written}\nB;"):
        assert MSCTree(nexus(["(1:1,2:1);"], head=head)).species.get_tip_labels() == [name, "B"]
    if written[0] in "'\"":
        assert MSCTree(f"({written}:1,B:1);").species.get_tip_labels() == [name, "B"]


@pytest.mark.parametrize(("label", "expected"), [("95.2/100", [95.2, 100]), ("80/0.9/75", [80, 0.9, 75]), ("9/", [9])])
def test_all_of_iqtrees_supports_become_features(label, expected):
    text = f"((A:1,B:1){label}:1,C:2);"
    for node in (MSCTree(tree).species[3] for tree in (text, toytree.tree(text))):
        assert [getattr(node, f"support{i + 1}") for i in range(len(expected))] == expected
        assert node.support == expected[-1]


@pytest.mark.parametrize("length", ["inf", "Infinity", "-inf", "nan", "NA", "1e300", "-1"])
def test_a_length_that_is_not_used_is_no_fault(length):
    msc = MSCTree(f"(((A:1,B:1):{length},C:1):1,D:1);", f"((A_1:{length},B_1:1):1,C_1:1);", fit="topology")
    assert msc.branches().bottom.tolist() == [0, 0, 0, 0, 1, 2, 3]


@pytest.mark.parametrize(
    "network",
    [
        "((A,(B)X#LGT2),(X#LGT2,C));",
        "((A,(B)#H1:::0.6):1.2,(#H1:0.3::0.4,C):0.7);",
        "((A:1,(B:1)#H1:0.5::0.6):1.2,(#H1:0.3::0.4,C:1):0.7);",
        "((A:2,(B:1,ghost_Y:1)Y:1):1,(Y:2,C:2):1);",
        "((A:1,X_ghost:1)X:1,(B:1,Y_ghost:1)Y:1);",
        "Gen\ttau:3:R\tphi:5<-4:H<-S\n1\t1\t1\n",
        "Gen\ttau_3R\tphi_H\n1\t1\t1\n",
    ],
)
def test_a_network_without_its_times_is_refused_by_name(write, network):
    for fit in ("auto", "topology"):
        with pytest.raises(MSCError, match="species network"):
            read(write("s", network), fit=fit)


def test_names_that_only_look_like_a_networks():
    assert MSCTree("((A#1:1,B#1:1)x:1,ghost_frog:2);").species.get_tip_labels() == ["A#1", "B#1", "ghost_frog"]


def test_names_are_kept_exactly():
    names = ["a", "A", "A&B", "x<y", "O'Brien", "it's; #1", "1e5"]
    assert MSCTree("(a:1,A:1,A&B:1,x<y:1,O'Brien:1,'it''s; #1':1,1e5:1);").species.get_tip_labels() == names


@pytest.mark.parametrize("cut", ["tr", "tree STATE_2 = ((A[&po", "tree STATE_2 = ((A:1,B:1):1,C:2)"])
def test_a_running_log_gives_its_complete_samples(write, cut):
    path = write("s.trees", nexus([S, S], end=cut))
    with pytest.warns(MSCWarning, match=r"s\.trees, line 5.*ends inside a tree") as caught:
        assert read(path).state == 1
    assert len(caught) == 1


@pytest.mark.parametrize("text", [A00, A00.replace("\t", ";"), re.sub(r"[^\s]+", r'"\g<0>"', A00).replace("\t", ",")])
def test_bpp_table(write, text):
    table = read(write("mcmc.txt", text)).branches()
    assert table.clade.tolist() == [("A",), ("B",), ("C",), ("A", "B"), ("A", "B", "C")]
    assert (table.bottom.tolist(), table.size_top.fillna(0).tolist()) == ([0, 0, 0, 1, 2], [1, 0, 3, 5, 4])
    with pytest.raises(MSCError, match="FigTree"):
        read(write("old.txt", "Gen\ttheta_3AB\ttau_3AB\n1\t1\t1\n"))


@pytest.mark.parametrize("title", ["", "Run 1\n\n"])
def test_revbayes_trace(write, title):
    samples = Posterior(S, write("t.trees", (title + TRACE).replace("\n", "\r\n")))
    assert [(msc.state, msc.genes[0][3].height) for msc in samples] == [(0, 1.5), (10, 1.75)]
    with pytest.warns(MSCWarning, match="ends inside"):
        assert read(S, write("t.trees", TRACE[:-9])).state == 0


def test_astral_annotations_become_features():
    tree = MSCTree("((A,B)'[q1=0.5;q2=0.25]':1,(C,D)0.9:1);", fit="topology").species
    assert (tree[4].q1, tree[4].name, tree[5].support) == (0.5, "", 0.9)


def test_deep_trees_keep_their_labels_and_annotations():
    names = [f"t{i}" for i in range(700)]
    tree = MSCTree(caterpillar(names).replace("):1", ")'[support=0.5]'[&x=2]:1")).species
    assert tree.get_tip_labels() == names
    assert [(node.height, node.support, node.x) for node in tree[700:-1]] == [(i, 0.5, 2) for i in range(1, 699)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"PK\x03\x04\x00\x00junk", "binary"),
        (gzip.compress(S.encode() * 99, mtime=0)[:30], "gzip"),
        (">a\nACGT\n>b\nACGT\n", "alignment"),
        (" 2 4\na ACGT\nb ACGT\n", "alignment"),
        ("#NEXUS\nbegin data; matrix a ACGT; end;", "alignment"),
        ("Sample\tposterior\n0\t-1\n", "line 2.*no tree"),
        ("\n(A:1,A:1);", "line 2.*Duplicate.*'A'"),
        ("(A:1,:1);", "no name"),
        (f"{S}\n((A:1,B:x):1,C:2);", "line 2.*Invalid edge length"),
        (f"{S}\nA:1,B:1):1,C:2);", r"line 2.*start with"),
        ("((A:1,B:1):1,C:2;", "line 1.*Newick"),
        ("((A:1,'B:1):1,C:2);", "Unterminated quote"),
        ("((A:1,B:1):1,C[&x=", "cut off"),
        (f"{S[:-1]}\n{S[:-1]}\n", "';'"),
        ("(A:1,B:inf);", "inf"),
        (nexus([S], head="Translate 1 A 2 B;"), "line 3.*Translate"),
        (nexus([S], head="Translate 1 A, 1;"), "line 3.*Translate"),
        ("(" * 30_000 + "A" + ")" * 30_000 + ";", "limit"),
        ("(" + "A," * 100_001 + "B);", "limit"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_bad_files_are_named(write, content, message):
    with pytest.raises(MSCError, match=rf"bad\.tre.*{message}"):
        read(write("bad.tre", content))


def test_the_size_limit_holds_after_unzipping(write):
    with pytest.raises(MSCError, match="limit of 32 MB"):
        read(write("big.gz", gzip.compress(b"(" + b"A" * (limits.MAX_TREE_BYTES + 9), 1)))


def test_what_is_no_tree_and_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr("socket.socket", None)
    for value, message in (
        ("http://localhost/tree.nwk", "not fetched"),
        ("missing.tre", "Check the path"),
        (tmp_path, "no tree file"),
        (5, "No tree"),
    ):
        with pytest.raises(MSCError, match=message):
            read(value)


@pytest.mark.parametrize(
    ("role", "valid"),
    [
        ("species", nexus(["((1[&dmv={1,2}]:1,2:1):1,3:2);"] * 2, head="Translate 1 A, 2 B, 3 C;\n")),
        ("species", "((A #0.1: 1, B #0.2: 1) #0.1: 1, C #0.3: 2) #0.2;\n"),
        ("species", A00),
        ("genes", TRACE),
        ("genes", f"{G}\n{G}\n"),
        ("imap", "individual,species\nA_1,A\nB_1,B\nC_1,C\n"),
        ("imap", "<beast><taxon id='A'><taxon id='A_1'/></taxon><sp id='B'><taxon idref='B_1'/></sp></beast>"),
    ],
    ids=lambda value: value[:7],
)
def test_a_mutated_file_gives_a_result_or_an_msc_error(write, role, valid):
    rng, outcomes = random.Random(0), set()
    for _ in range(300):
        data = bytearray(valid.encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.choice([0, 1, 1, 9])] = bytes(
                rng.choices(b"()[]{},:;'\"#&=\n\t -.e09A\xff\x00", k=rng.randrange(3))
            )
        given = {"species": S, "genes": G, role: write("mutated", bytes(data))}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MSCWarning)
            try:
                MSCTree(**given, fit=rng.choice(["auto", "strict", "lift", "topology"])).draw(strategy="ftt")
                outcomes.add("result")
            except MSCError:
                outcomes.add("error")
    assert "error" in outcomes
