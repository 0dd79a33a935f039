"""The shortcut to read and place many loci gives what DendroPy and the general way give."""

import pickle
import random
import re
import warnings

import pytest

from tests.cases import random_case, simulated
from toytree_msc import MSCError, MSCTree
from toytree_msc.io.trees import plain_newick as plain
from toytree_msc.io.trees.tree_text import Dialect, TreeText
from toytree_msc.model.many_loci.lazy_loci import LazyLoci


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(plain, "MIN_CHARACTERS", 0)
    monkeypatch.setattr(plain, "BATCH_CHARACTERS", 700)


def described(tree):
    return tree.children, tree.names, repr(tree.lengths), tree.features, tree.source, tree.rooted


def read_packed(texts):
    return plain.read_plain_newick([(str(i), TreeText(text, f"line {i}", Dialect())) for i, text in enumerate(texts)])


@pytest.mark.parametrize("seed", range(20))
def test_trees_equal_dendropys(seed):
    rng = random.Random(seed)
    lengths = ["", ":1", ":0", ":-0.5", ":1e-6", " : 2.5E+3", ":.5", ":7.", ":+3", f":{rng.random()!r}", ":0.000120"]
    labels = ["", "", "100", "0.95", "95.2/100", "clade_1", "NA/3"]

    def text(node):
        name = node.name + rng.choice(["", "é", ".x|y", "-1"])
        own = f"({rng.choice([',', ' ,', ', ']).join(map(text, node.children))}){rng.choice(labels)}"
        return (own if node.children else name) + rng.choice(lengths) + rng.choice(["", "", "\r\n"])

    texts = [rng.choice(["", "[&R] ", "[&u]"]) + text(gene) for gene in random_case(seed, leaves=200, loci=(20,)).genes]
    expected = [TreeText(each, f"line {i}", Dialect()).parse() for i, each in enumerate(texts)]
    assert [described(tree) for _, tree in read_packed(texts)] == list(map(described, expected))


@pytest.mark.parametrize("seed", range(10))
def test_damaged_text_is_read_alike_or_left_to_dendropy(seed):
    rng, taken = random.Random(seed), 0
    for _ in range(150):
        letters = list("((A:1.5,B:1e-2)90:1,(C,D:2):3,E)")
        for _ in range(rng.randint(1, 2)):
            letters[(at := rng.randrange(len(letters))) : at + rng.randint(0, 1)] = rng.choice(
                ["", *"(),:;e.- AB1'[#\0"]
            )
        if packed := read_packed(["(A,B)", text := "".join(letters)]):
            taken += 1
            assert described(packed[1][1]) == described(TreeText(text, "line 1", Dialect()).parse())
    assert taken


def outcome(species, genes, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            msc = MSCTree(species, "\n".join(genes), **options)
        except MSCError as error:
            return False, str(error)
    inner = pickle.loads(pickle.dumps(msc))._embedding
    loci = [(each.name, described(each.tree), each.heights, each.branch, each.root_guessed) for each in inner.loci]
    tables = msc.branches().to_csv(), msc.concordance().round(9).to_csv()
    return isinstance(inner.loci, LazyLoci), (loci, tables, msc.imap, repr(msc), [str(w.message) for w in caught])


def both_ways(monkeypatch, *trees, **options):
    lazy, found = outcome(*trees, **options)
    monkeypatch.setattr(plain, "MIN_CHARACTERS", 10**9)
    assert outcome(*trees, **options) == (False, found)
    monkeypatch.setattr(plain, "MIN_CHARACTERS", 0)
    return lazy


def unrooted(gene):
    inner = next((child for child in gene.children if child.children), None)
    gene.children = [part for child in gene.children for part in (child.children if child is inner else [child])]
    return re.sub(r":[\d.e-]+", "", gene.newick())


@pytest.mark.usefixtures("kernels_either_way")
@pytest.mark.parametrize("seed", range(25))
def test_loci_are_placed_alike(seed, monkeypatch):
    case = random_case(seed, species=7, leaves=200, loci=(25,))
    species, timed, names = case.species.newick(), [gene.newick() for gene in case.genes], case.species.tips()
    rounded = [re.sub(r"(?<=:)[\d.e-]+", lambda m: f"{float(m[0]):.6f}", text) for text in timed]
    bare = [unrooted(gene) for gene in case.genes]
    assert both_ways(monkeypatch, species, timed)
    assert both_ways(monkeypatch, species, bare)
    assert both_ways(monkeypatch, species, timed, fit="topology")
    said = [random.Random(i).choice(["", "[&R] ", "[&U] "]) + text for i, text in enumerate(timed + bare)]
    assert both_ways(monkeypatch, species, said, fit="topology")
    both_ways(monkeypatch, species, rounded)
    both_ways(monkeypatch, species, bare, outgroup=names[:2])
    both_ways(monkeypatch, re.sub(r"\[.*?\]|:[\d.e-]+", "", species), bare, outgroup=names[0])


@pytest.mark.parametrize(
    ("last", "options", "lazy"),
    [
        ("((S0_1:1e-9,S1_1:1e-9):9,S2_1:9);", {}, False),
        ("((S0_1:1e-9,S1_1:1e-9):9,S2_1:9);", {"fit": "lift"}, False),
        ("((S0_1,S1_1),S2_1);", {}, True),
        ("((S0_1,S1_1),S2_1);", {"fit": "strict"}, False),
        ("((S0_1:9,stray:9):1,S2_1:10);", {}, False),
        ("((S0_1:9,stray:9):1,S2_1:10);", {"unmapped": "drop"}, False),
        ("((S0_1:9,S0_1:9):1,S2_1:10);", {}, False),
        ("(((S0_1:9,S1_1:9):1):1,S2_1:11);", {}, False),
        ("((S0_1:9,S1_1:9):1,S2_1:10);", {"keep": ["S0", "S1", "S3"]}, False),
        ("((S0_1:9,S1_1:9):1,S2_1:10);", {"gene_scale": 2}, True),
    ],
)
def test_one_odd_locus_at_the_end(last, options, lazy, monkeypatch):
    species, genes = simulated(1, 5, 5, loci=30)
    assert both_ways(monkeypatch, species, [*genes, last], **options) == lazy


def test_rounded_lengths_stay_on_the_shortcut(monkeypatch):
    species, genes = simulated(2, 12, 12, loci=40)
    for form in (".6f", ".7g"):
        rounded = [re.sub(r"(?<=:)[\d.e-]+", lambda m, form=form: format(float(m[0]), form), text) for text in genes]
        assert both_ways(monkeypatch, species, rounded)


def test_real_files(data, monkeypatch):
    species, genes = (
        (data / "astral-lauraceae" / name).read_text() for name in ("astral-bs10-speices.tre", "genetrees-bs10.tre")
    )
    assert both_ways(monkeypatch, species, [genes])
