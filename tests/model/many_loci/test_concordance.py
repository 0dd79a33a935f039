import csv
import json
import math
import random
import re
from collections import Counter

import pytest
from scipy.stats import binomtest

from tests import oracles
from tests.cases import Node, S, random_case
from toytree_msc import MSCError, MSCTree, read
from toytree_msc.cli import main
from toytree_msc.model.many_loci import concordance

pytestmark = pytest.mark.filterwarnings("ignore::toytree_msc.MSCWarning")
FIVE = "((((A,B),C),D),E);"
LOCI = {
    "same": "((((A,B),C),D),E);",
    "turned": "(E,(D,(C,(B,A))));",
    "ac": "((((A,C),B),D),E);",
    "bc": "((((B,C),A),D),E);",
    "bc too": "(((C,B),A),E);",
    "neither": "((((A,D),C),E),B);",
    "lacking": "(((A,B),D),E);",
}
SHARES = ["q1", "q2", "q3"]


def any_tree(names, rng):
    nodes = [Node(0, name) for name in names]
    while len(nodes) > 1:
        count = min(rng.choice([2, 2, 2, 2, 3]), len(nodes))
        nodes.append(
            Node(
                max(n.height for n in nodes) + 1, children=[nodes.pop(rng.randrange(len(nodes))) for _ in range(count)]
            )
        )
    return nodes[0]


@pytest.fixture(params=["arrays", "kernel"])
def each_way_of_counting(request, monkeypatch):
    if request.param == "kernel":
        monkeypatch.setattr(concordance, "MAX_WORK_WITHOUT_KERNEL", 0)


@pytest.mark.usefixtures("each_way_of_counting")
@pytest.mark.parametrize("seed", range(40))
def test_the_table_equals_the_definitions(seed):
    rng = random.Random(seed)
    case = random_case(seed, species=7, leaves=60, loci=(6,))
    names = case.species.tips()
    leaves = ([f"{name}_{i}" for name in names for i in range(rng.choice([0, 1, 1, 1, 2]))] for _ in range(12))
    genes = case.genes + [any_tree(each, rng) for each in leaves if len(each) > 1]
    msc = MSCTree(case.species.newick(), [gene.newick() for gene in genes], fit="topology")
    table, branches = msc.concordance(), msc.branches()
    assert list(table.index) == [idx for idx, clade in branches.clade.items() if 2 <= len(clade) <= len(names) - 2]
    for idx, row in table.iterrows():
        near, far = oracles.groups_around(case.species, row.clade)
        clades = [row.clade, *([row.alternative1, row.alternative2] if len(near) == len(far) == 2 else [])]
        found = [oracles.resolution(gene, near, far, clades) for gene in genes]
        kinds = {None: "undecided", 0: "concordant", 1: "alternative1", 2: "alternative2"} | {len(clades): "other"}
        assert (row.clade, list(msc.support(idx))) == (branches.clade[idx], [kinds[each] for each in found])
        counts, decisive = Counter(kinds[each] for each in found), len(found) - found.count(None)
        percent = [
            100 * counts[kind] / (decisive or math.nan)
            for kind in ("concordant", "alternative1", "alternative2", "other")
        ]
        if len(clades) == 1:
            expected = [percent[0], math.nan, math.nan, percent[3], *[math.nan] * 4]
        else:
            pairings = {frozenset([frozenset(c), frozenset(names) - set(c)]) for c in clades}
            assert pairings == {frozenset([near[0] | g, frozenset(names) - near[0] - g]) for g in (near[1], *far)}
            n, k = counts["alternative1"] + counts["alternative2"], counts["alternative1"]
            p = sum(math.comb(n, i) for i in range(n + 1) if abs(2 * i - n) >= abs(2 * k - n)) / 2**n
            expected = [*percent, *oracles.quartet_shares(genes, near + far, clades), p if decisive else math.nan]
        columns = ["decisive", "gcf", "gdf1", "gdf2", "gdfp", *SHARES, "asymmetry_p"]
        assert list(row[columns]) == pytest.approx([decisive, *expected], nan_ok=True)


def contradicts(gene, clade):
    """Return whether some edge of a gene tree has leaves from within and from outside a clade on both of its sides."""
    leaves = frozenset(gene.tips())
    inside = frozenset(oracles.leaves_in(gene, clade))
    return any(
        all(side & part for side in (split, leaves - split) for part in (inside, leaves - inside))
        for split in oracles.splits(gene)
    )


def weak_tree(names, rng):
    """Return a random tree in which about half of the inner branches are collapsed."""
    root = any_tree(names, rng)
    for node in root.postorder():
        node.children = [
            part
            for child in node.children
            for part in (child.children if child.children and rng.random() < 0.6 else [child])
        ]
    return root


@pytest.mark.parametrize(("first", "second"), [(0, 1), (7, 0), (3, 12), (4, 5), (5200, 4900), (30, 2000)])
def test_the_binomial_test_equals_scipys(first, second):
    expected = binomtest(first, first + second).pvalue
    assert concordance._binomial_test(first, second) == pytest.approx(expected, rel=1e-9)
    assert concordance._binomial_test(first + 1e-9, second) == pytest.approx(expected, rel=1e-6)


@pytest.mark.usefixtures("each_way_of_counting")
@pytest.mark.parametrize("seed", range(15))
def test_uninformative_equals_its_definition(seed):
    rng = random.Random(seed)
    species = any_tree("ABCDEFG", rng)
    leaves = ([f"{name}_{i}" for name in "ABCDEFG" for i in range(rng.choice([0, 1, 1, 1, 2]))] for _ in range(30))
    genes = [weak_tree(each, rng) for each in leaves if len(each) > 1]
    msc = MSCTree(species.newick(), [gene.newick() for gene in genes], fit="topology")
    table = msc.concordance()
    assert (table.columns[12], table.uninformative.max() > 0) == ("uninformative", True)
    for idx, row in table.iterrows():
        others = [gene for gene, kind in zip(genes, msc.support(idx), strict=True) if kind == "other"]
        count = sum(not contradicts(gene, row.clade) for gene in others)
        assert row.uninformative == pytest.approx(100 * count / row.decisive)


def assert_counted_as_if_pruned(whole, pruned):
    """Assert that the pruned tree's numbers are at its clades' ancestors in the whole tree, and nowhere else."""
    table, expected, kept = whole.concordance(), pruned.concordance(), set(pruned.imap)
    counted = table[table.decisive > 0]
    expected = expected[expected.decisive > 0]
    numbers = table.columns.drop(["clade", "alternative1", "alternative2"])
    assert counted[numbers].to_csv(index=False) == expected[numbers].to_csv(index=False)
    for idx, clade in zip(counted.index, expected.clade, strict=True):
        assert idx == min(i for i, members in whole.branches().clade.items() if set(members) >= set(clade))
    for column in ("alternative1", "alternative2"):
        assert [kept & set(names or ()) for names in counted[column]] == [set(n or ()) for n in expected[column]]


@pytest.mark.parametrize("seed", range(15))
def test_species_that_no_locus_has_are_disregarded(seed):
    rng = random.Random(seed)
    species = "[&R]" + any_tree("ABCDEFGHIJK", rng).newick()
    kept = rng.sample("ABCDEFGHIJK", rng.randint(4, 8))
    genes = [any_tree(kept, rng).newick()] + [any_tree(rng.sample(kept, 4), rng).newick() for _ in range(20)]
    assert_counted_as_if_pruned(
        MSCTree(species, genes, fit="topology"), MSCTree(species, genes, fit="topology", keep=kept)
    )


def test_the_mice_are_counted_although_the_loci_lack_most_species(data):
    files = data / "murine/new_dates.timetree.nex", data / "murine/loci.treefile"
    options = {"imap": data / "murine/map.txt", "outgroup": "RhySor", "loci": range(100)}
    whole = read(*files, **options)
    assert list(whole.concordance().query("decisive > 0").decisive) == [100] * 4
    assert_counted_as_if_pruned(
        whole, read(*files, keep=[name for name, leaves in whole.imap.items() if leaves], **options)
    )


def test_the_two_branches_at_the_root_are_one():
    table = MSCTree("((A,B),(C,D));", ["((A,C),(B,D));"] * 3 + ["(((A,B),C),D);"]).concordance()
    assert table.drop(columns=["clade", "alternative1", "alternative2"]).nunique().max() == 1
    assert (list(table.gdf1), list(table.alternative1)) == ([75, 75], [("A", "C"), ("A", "C")])


def by_split(msc):
    every = frozenset(msc.imap)
    return {
        side: row for _, row in msc.concordance().iterrows() for side in (frozenset(row.clade), every - set(row.clade))
    }


@pytest.mark.parametrize(("genes", "stem"), [("rooted", "full"), ("unrooted", "full"), ("missing", "missing")])
@pytest.mark.parametrize("species", ["rooted", "unrooted"])
def test_factors_equal_iq_trees(data, species, genes, stem):
    ours = by_split(read(data / f"primates/species.{species}.tre", data / f"primates/genes.{genes}.tre"))
    ids = read(data / f"primates/{stem}.cf.branch").species
    clades = {round(node.support): frozenset(node.get_leaf_names()) for node in ids[ids.ntips : -1]}
    lines = (line for line in (data / f"primates/{stem}.cf.stat").read_text().splitlines() if line[0] != "#")
    rows = list(csv.DictReader(lines, delimiter="\t"))
    assert len(rows) == 11
    for theirs in rows:
        row = ours[clades[int(theirs["ID"])]]
        expected = [theirs["gN"], theirs["gCF"], theirs["gDFP"], *sorted([theirs["gDF1"], theirs["gDF2"]], key=float)]
        found = [row.decisive, row.gcf, row.gdfp, *sorted([row.gdf1, row.gdf2])]
        assert found == pytest.approx(list(map(float, expected)), abs=0.006)


@pytest.mark.parametrize(
    ("species", "genes", "count"),
    [
        ("primates/species.t2.tre", "primates/genes.unrooted.tre", 11),
        ("primates/missing.t2.tre", "primates/genes.missing.tre", 11),
        ("astral-baobab/astral_t2.tre", "astral-baobab/baobap-mltrees.txt", 3),
    ],
)
def test_shares_equal_astrals(data, species, genes, count):
    msc = read(data / species, data / genes)
    table = msc.concordance()
    assert len(table) == count
    for idx, (q1, *others) in table[SHARES].iterrows():
        node = msc.species[idx]
        assert [q1, *sorted(others)] == pytest.approx([node.q1, *sorted([node.q2, node.q3])], abs=1e-9)


def test_alternatives_are_the_topologies_that_astral_names(data):
    msc = read(data / "primates/species.rooted.tre", data / "primates/genes.rooted.tre")
    every, shares = frozenset(msc.imap), {}
    for _, row in msc.concordance().iterrows():
        for clade, share in zip(row[["clade", "alternative1", "alternative2"]], row[SHARES], strict=True):
            shares[frozenset(clade)] = shares[every - set(clade)] = share
    for line in (data / "primates/freqQuad.csv").read_text().splitlines():
        _, _, topology, _, frequency, total = line.split("\t")
        assert shares[frozenset(re.findall(r"\w+", topology.split("#")[0]))] == pytest.approx(
            float(frequency) / float(total)
        )


@pytest.mark.parametrize("branch", [("A", "B"), ["B", "A"], "A+B", 5])
def test_support_chooses_loci(branch):
    msc = MSCTree(FIVE, LOCI)
    support = msc.support(branch)
    assert support.to_dict() == dict(
        zip(LOCI, ["concordant"] * 2 + ["alternative1"] + ["alternative2"] * 2 + ["other", "undecided"], strict=True)
    )
    chosen = support == "alternative2"
    for loci in (chosen, support[chosen].index, chosen.to_numpy()):
        assert MSCTree(FIVE, LOCI, loci=loci).loci == ("bc", "bc too")
        assert len(msc.draw(loci=loci)[2].order.genes) == 9


@pytest.mark.parametrize(
    ("branch", "message"), [("A", "inner branch"), (("A", "D"), "inner branch"), ("Z", "no branch")]
)
def test_support_needs_an_inner_branch(branch, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(FIVE, LOCI).support(branch)


def test_without_loci_or_inner_branches():
    with pytest.raises(MSCError, match="gene trees"):
        MSCTree(S).concordance()
    assert MSCTree(S, "((A,B),C);").concordance().shape == (0, 16)


def test_topologies():
    table = MSCTree(FIVE, LOCI, keep=[*"ABC"]).topologies()
    assert list(zip(table.topology, table["count"], table.loci, strict=True))[:3] == [
        ("((A,B),C);", 2, ("same", "turned")),
        ("((A,C),B);", 2, ("ac", "neither")),
        ("((B,C),A);", 2, ("bc", "bc too")),
    ]
    assert table.share.sum() == pytest.approx(1)
    several = MSCTree(S, ["(((A_1,A_2),B_1),C_1);", "((B_7,A_3),(C_1,C_2));", "(((A_1,B_1),A_2),C_1);"]).topologies()
    assert dict(zip(several.topology, several["count"], strict=True)) == {"((A,B),C);": 2, "(((A,B),A),C);": 1}


@pytest.mark.parametrize("seed", range(10))
def test_unrooted_loci_have_one_topology_however_they_are_written(seed):
    rng = random.Random(seed)
    genes = [any_tree("ABCDE", rng) for _ in range(60)]
    table = MSCTree(FIVE, [f"[&U]{gene.newick()}" for gene in genes], fit="topology").topologies()
    assert sorted(table["count"]) == sorted(Counter(frozenset(oracles.splits(gene)) for gene in genes).values())


def test_check_prints_and_writes_the_tables(write, tmp_path, capsys):
    files = ["check", str(write("s.tre", FIVE)), str(write("g.tre", "\n".join(LOCI.values()))), "--fit", "topology"]
    target = tmp_path / "t.tsv"

    def table(*flags):
        assert main([*files, *flags, "--tsv", str(target)]) == 0
        return list(csv.DictReader(target.read_text("utf-8").splitlines(), delimiter="\t"))

    first = table()[0]
    assert (first["clade"], first["decisive"], first["alternative2"], float(first["gdf2"])) == (
        "A,B",
        "6",
        "B,C",
        100 / 3,
    )
    assert re.search(r"Concordance\n.*gcf.*\n +5 +6 +33.33 +16.67 .*A,B \| A,C \| B,C", capsys.readouterr().out)
    assert table("--support", "A,B")[2] == {"locus": "g[2]", "resolution": "alternative1"}
    assert table("--topologies")[0]["loci"] == "g[0],g[1]"
    capsys.readouterr()
    assert main([*files, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["concordance"][0]["alternative1"] == ["A", "C"]
    assert main([*files[:2], "--tsv", str(target)]) == 2


def test_check_sums_up_many_loci(capsys):
    assert main(["check", FIVE, FIVE * 40]) == 1
    printed = capsys.readouterr().out
    assert ("0 of 40 fit" in printed, printed.count("does not fit."), "Concordance" in printed) == (True, 5, True)
