"""Gene families: how they are recognised, rooted, counted and compared, beside oracles written from the definitions."""

import json
import random
import warnings
from collections import Counter
from itertools import combinations, product

import pytest

from tests.cases import nexus
from toytree_msc import MSCError, MSCTree, MSCWarning, read
from toytree_msc.cli import main
from toytree_msc.io.trees import plain_newick
from toytree_msc.model.branch_statistics import discordant_coalescences, unsorted_lineages
from toytree_msc.model.many_loci.concordance import concordance_of
from toytree_msc.model.many_loci.lazy_loci import LazyLoci
from toytree_msc.model.paralogs.family_rooting import duplication_loss_scores
from toytree_msc.model.paralogs.ortholog_trees import ortholog_trees
from toytree_msc.model.trees.rooting import reroot

SPECIES = "((((A,B),C),D),E);"
MATCHING = "((((A,B),C),D),E)"
SWAPPED = "((((A,C),B),D),E)"
NAMED_COPIES = ["(((A_g1,B_g2),(A_g3,B_g4)),C_g5);", "((A_g6,B_g7),C_g8);"]


def families(*genes, **options):
    return MSCTree(SPECIES, [f"[&R]{gene};" for gene in genes], fit="topology", **options)


def by_clade(table, column):
    return {"".join(clade): value for clade, value in zip(table.clade, table[column], strict=True) if value}


def random_family(seed):
    """Return an MSCTree with one rooted family of up to 12 leaves, and now and then a polytomy."""
    rng = random.Random(seed)
    subtrees = rng.choices("ABCDE", k=rng.randint(6, 12))
    while len(subtrees) > 1:
        rng.shuffle(subtrees)
        size = rng.choice([2, 2, 2, 2, 3])
        subtrees = [f"({','.join(subtrees[:size])})", *subtrees[size:]]
    return families(subtrees[0])


def naive_duplications(gene, vertex):
    children = [{gene.names[leaf][0] for leaf in gene.tips[child]} for child in gene.children[vertex]]
    return max(sum(name in child for child in children) for name in "ABCDE") - 1


def naive_score(gene):
    score = 0
    for vertex in gene.inner:
        if duplications := naive_duplications(gene, vertex):
            species = [{name[0] for name in gene.clade(node)} for node in (vertex, *gene.children[vertex])]
            score += duplications + (duplications + 1 - species[1:].count(species[0]))
    return score


def are_paralogs(gene, first, second):
    return naive_duplications(gene, gene.common_ancestor((first, second))) > 0


def test_two_matching_copies_show_no_disagreement():
    msc = families(f"({MATCHING},{MATCHING})")
    assert msc._embedding.has_paralogs
    assert msc.deep_coalescences == 0
    assert by_clade(msc.branches(), "duplications") == {"ABCDE": 1}
    assert msc.concordance()[["decisive", "gcf", "q1"]].values.tolist() == [[1, 100, 1]] * 2
    assert msc.imap["A"] == ["A_1", "A_2"]
    assert not unsorted_lineages(msc._embedding, 0)


def test_single_copies_are_counted_as_without_the_option():
    genes = [MATCHING, SWAPPED, "((A,D),(B,C))", "((A,B,C),D,E)"]
    plain, as_families = families(*genes), families(*genes, copies="paralogs")
    assert plain.branches().columns[-1] == "duplications"
    assert plain.branches().equals(as_families.branches())
    assert not as_families._embedding.has_paralogs
    with_family = families(*genes, "(A,A)")
    assert plain.concordance().equals(with_family.concordance())


@pytest.mark.parametrize("seed", range(60))
def test_counts_match_the_definitions(seed):
    msc = random_family(seed)
    species, (locus,) = msc._embedding.species, msc._embedding.loci
    gene, table = locus.tree, msc.branches()
    duplications = Counter()
    for vertex in gene.inner:
        duplications[locus.branch[vertex]] += naive_duplications(gene, vertex)
    assert table.duplications.tolist() == [duplications[branch] for branch in table.index]
    assert (table.lineages_in - table.coalescences - table.duplications).equals(table.lineages_out)

    unsorted = set()
    for branch in range(species.root):
        below = [species.is_below(own, branch) for own in locus.branch]
        leaving = [vertex for vertex in range(gene.root) if below[vertex] and not below[gene.parent[vertex]]]
        copies = max(
            size
            for size in range(len(leaving) + 1)
            for chosen in combinations(leaving, size)
            if all(are_paralogs(gene, *pair) for pair in combinations(chosen, 2))
        )
        assert table.extra_lineages[branch] == len(leaving) - copies
        unsorted.update(*(pair for pair in combinations(leaving, 2) if not are_paralogs(gene, *pair)))
    assert unsorted_lineages(msc._embedding, 0) == unsorted


@pytest.mark.parametrize("seed", range(40))
def test_each_root_scores_as_if_the_tree_were_rooted_there(seed):
    (locus,) = random_family(seed)._embedding.loci
    gene = locus.tree
    scores = duplication_loss_scores(gene, locus.branch[: gene.ntips])
    assert scores == [naive_score(reroot(gene, edge)) for edge in range(gene.root)]


@pytest.mark.parametrize("seed", range(40))
def test_quartet_shares_match_a_list_of_the_ortholog_trees_quartets(seed):
    msc = random_family(seed)
    topologies, _ = ortholog_trees(msc._embedding.loci, 5)
    counts = []
    for start, ntips in zip(topologies.starts, topologies.ntips, strict=False):
        leaf_of = {"ABCDE"[tip]: leaf for leaf, tip in enumerate(topologies.species[start : start + ntips])}
        assert len(leaf_of) == ntips
        edges_above = {}
        for name, vertex in leaf_of.items():
            edges_above[name] = set()
            while vertex >= 0:
                edges_above[name].add(vertex)
                vertex = topologies.parent[start + vertex]
        quartets = [quartet for quartet in product("A", "B", "C", "DE") if set(quartet) <= set(leaf_of)]
        resolved = [0, 0, 0]
        for quartet in quartets:
            a, b, c, d = (edges_above[name] for name in quartet)
            for number, (w, x, y, z) in enumerate([(a, b, c, d), (a, c, b, d), (b, c, a, d)]):
                resolved[number] += bool((w & x) - y - z or (y & z) - w - x) / len(quartets)
        if quartets:
            counts.append(resolved)
    expected = [sum(column) / len(counts) for column in zip(*counts, strict=True)] or [0, 0, 0]
    assert concordance_of(msc._embedding).quartet_sums[5] == pytest.approx(expected)


def test_a_family_is_one_locus_that_its_copies_share():
    msc = families(f"(({MATCHING},{SWAPPED}),{SWAPPED})", f"({MATCHING},{SWAPPED})", MATCHING, "((A,B),(A,C))")
    row = msc.concordance().loc[5]
    assert row.decisive == 3
    assert (row.gcf, row.gdf1, row.q1) == pytest.approx((100 * 11 / 18, 100 * 7 / 18, 11 / 18))
    assert msc.support(("A", "B")).tolist() == ["alternative1", "other", "concordant", "undecided"]


def test_both_copies_keep_their_orthologs_whichever_is_written_first():
    for copies in ("((A,B),C),((A,C),B)", "((A,C),B),((A,B),C)"):
        assert families(f"((({copies}),D),E)").concordance().gcf.tolist() == [50, 100]


def test_a_lost_copy_is_no_discordance_but_a_misplaced_ortholog_is():
    for gene, expected in (("((A,C),((A,B),C))", []), ("(((A,C),B),((A,B),C))", [("A_1", "C_1")])):
        embedding = families(gene)._embedding
        (locus,) = embedding.loci
        assert [locus.tree.clade(vertex) for vertex in discordant_coalescences(embedding.species, locus)] == expected


def test_unrooted_families_are_rooted_and_rooted_ones_are_not():
    misrooted = "(A,(B,(C,((A,B),C))));"
    with pytest.warns(MSCWarning, match="rooted where duplications and losses are fewest"):
        msc = MSCTree(SPECIES, "[&U]" + misrooted, fit="topology", outgroup="E")
    assert msc.topologies().topology[0] == "(((A,B),C),((A,B),C));"
    with pytest.warns(MSCWarning, match=r"keep the roots.*\[&U\]"):
        assert MSCTree(SPECIES, misrooted, fit="topology").branches().duplications.sum() == 3


def test_roots_are_chosen_anew_if_many_seem_arbitrary():
    misrooted, well_rooted = "(A,(B,(C,((A,B),C))));", "(((A,B),C),((A,B),C));"
    with pytest.warns(MSCWarning, match=r"seem arbitrary, since 10 of 40 families|were rooted where") as caught:
        msc = MSCTree(SPECIES, [misrooted] * 10 + [well_rooted] * 30, fit="topology")
    assert "[&R]" in str(caught[0].message)
    assert msc.branches().duplications.sum() == 40
    with pytest.warns(MSCWarning, match="keep the roots"):
        msc = MSCTree(SPECIES, [misrooted] * 10 + [well_rooted] * 31, fit="topology")
    assert msc.branches().duplications.sum() == 3 * 10 + 31
    assert MSCTree(SPECIES, ["[&R]" + misrooted] * 10, fit="topology").branches().duplications.sum() == 30


def test_lineage_sorting_is_not_simulated_for_copies():
    genes = {"copies": "(((((A,B),C),((A,B),C)),D),E);", "swapped": SWAPPED + ";", "same": "((((A,B),D),C),E);"}
    msc = MSCTree(SPECIES, genes, fit="topology")
    with pytest.raises(MSCError, match="these loci have paralogs"):
        msc.expected()
    with pytest.raises(MSCError, match="'copies' has paralogs"):
        msc.conflicts("copies")
    assert msc.conflicts("swapped").leaves.tolist() == [("A", "C")]


def test_an_outgroup_of_no_species_may_have_copies():
    with pytest.warns(MSCWarning, match="of no species: 'X'"):
        msc = MSCTree(SPECIES, "(A,(A,B),(X,X));", fit="topology", outgroup="X", unmapped="drop")
    assert msc.topologies().topology[0] == "((A,B),A);"


def test_a_species_that_is_not_kept_still_shows_a_duplication():
    assert by_clade(families("((A,B),(B,C))", keep=["A", "C"]).branches(), "duplications") == {"AC": 1}
    assert by_clade(families("(A,A,B,C)", keep=["B", "C"]).branches(), "duplications") == {}


def test_a_weak_branch_leaves_a_polytomy_of_duplications():
    assert by_clade(families("(((A,A)10,A)99,B)", min_support=50).branches(), "duplications") == {"A": 2}


def test_dated_duplications_lie_at_their_heights():
    msc = MSCTree("((A:1,B:1):1,C:2);", "(((A:1.5,A:1.5):0.2,B:1.7):1,C:2.7);")
    assert by_clade(msc.branches(), "duplications") == {"AB": 1}
    assert msc.deep_coalescences == 0


def test_numbers_skip_the_names_that_are_taken():
    assert families("((A,A_1),A)").imap["A"] == ["A_2", "A_1", "A_3"]


def test_topologies_tell_copies_apart():
    assert families("((A,A),B)", "(A,B)", "(B,(A,A))").topologies()["count"].tolist() == [2, 1]


def test_errors_name_the_way_out():
    with pytest.raises(MSCError, match=r"Duplicate names.*'A'.*copies=\"paralogs\""):
        families("((A,A),B)", copies="individuals")
    dated, gene = "((A:1,B:1):1,C:2);", "((A:1,A:1):2,C:3);"
    with pytest.raises(MSCError, match=r"Paralogs.*gene_flow=False"):
        MSCTree(dated, gene, gene_flow=[("C", "B", 0.5, 0.3)])


def test_a_models_gene_flow_can_be_left_out():
    msprime = pytest.importorskip("msprime")
    model = msprime.Demography()
    for name in ("A", "B", "R"):
        model.add_population(name=name, initial_size=10)
    model.add_population_split(time=1, derived=["A", "B"], ancestral="R")
    model.set_migration_rate("A", "B", 0.1)
    gene = "((A:0.5,A:0.5):2,B:2.5);"
    with pytest.raises(MSCError, match="Paralogs"):
        MSCTree(model, gene)
    assert by_clade(MSCTree(model, gene, gene_flow=False).branches(), "duplications") == {"A": 1}


@pytest.mark.parametrize("is_packed", [False, True])
def test_leaves_that_look_like_copies_stay_individuals_with_a_warning(is_packed, write, monkeypatch):
    if is_packed:
        monkeypatch.setattr(plain_newick, "MIN_CHARACTERS", 0)
    path = write("genes.tre", "\n".join(NAMED_COPIES))
    with pytest.warns(MSCWarning, match='copies="paralogs"') as caught:
        default = MSCTree(SPECIES, path, fit="topology")
    assert len(caught) == 1
    assert isinstance(default._embedding.loci, LazyLoci) == is_packed
    assert default.branches().equals(MSCTree(SPECIES, path, fit="topology", copies="individuals").branches())
    assert default.deep_coalescences == 2
    assert MSCTree(SPECIES, path, fit="topology", copies="paralogs").deep_coalescences == 0
    assert MSCTree(SPECIES, write("repeated.tre", "((A,A),B);\n(A,B);"), fit="topology")._embedding.has_paralogs


@pytest.mark.parametrize(
    "genes",
    [
        NAMED_COPIES[:1],
        [NAMED_COPIES[0], "((A_g1,B_g7),C_g8);"],
        ["((A_1,B_1),C_1);", "((A_2,B_2),C_2);"],
        ["((x^A,y^A),z^B);", "((u^A,v^A),w^B);"],
    ],
)
def test_ordinary_studies_get_no_warning(genes):
    assert not MSCTree(SPECIES, genes, fit="topology")._embedding.notes


def test_a_posterior_gets_no_warning(write):
    paths = [write(f"{number}.trees", nexus([gene, gene])) for number, gene in enumerate(NAMED_COPIES)]
    assert not MSCTree(SPECIES, paths, fit="topology")._embedding.notes


def test_check_reports_duplications(write, tmp_path, capsys):
    paths = [str(write("species.tre", SPECIES)), str(write("genes.tre", "((A,A),B);\n(A,B);"))]
    assert main(["check", *paths, "--fit", "topology", "--json", "--tree", str(tmp_path / "out.nex")]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["branches"][0]["duplications"] == 1
    assert report["imap"]["A"] == ["A_1", "A_2", "A"]
    assert "duplications=1" in (tmp_path / "out.nex").read_text()


def test_the_duplications_are_those_that_astral_pro_tags(data, write):
    tagged = data / "astral-pro/tagged.nw"
    untagged = write("untagged.nw", tagged.read_text().replace(")D", ")"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs, ours = (read(data / "astral-pro/species.tre", path) for path in (tagged, untagged))
    assert ours.branches().duplications.sum() == 1708
    for with_tags, locus in zip(theirs._embedding.loci, ours._embedding.loci, strict=True):
        assert set(locus.duplications) == {vertex for vertex, name in enumerate(with_tags.tree.names) if name == "D"}


def test_orthofinders_folder_is_read(data):
    with pytest.warns(MSCWarning):
        msc = read(data / "orthofinder", copies="paralogs")
    assert len(msc.loci) == 60
    assert msc._embedding.has_paralogs
