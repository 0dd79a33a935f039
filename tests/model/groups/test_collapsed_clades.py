"""Collapsed clades, against a naive oracle on random trees, and the groups that cannot be collapsed."""

import random

import pytest

from tests.cases import DRAWINGS, ancient_case, random_case, simulated
from tests.picture import Picture
from toytree_msc import MSCError, MSCTree, MSCWarning, read
from toytree_msc.model.branch_statistics import discordant_coalescences, lineage_counts
from toytree_msc.model.groups.grouping import apply_groups
from toytree_msc.model.many_loci.lazy_loci import LazyLoci, leaf_counts
from toytree_msc.options.clades import CladeOptions

SPECIES = "((((A:1,B:1):1,C:2):1,D:3):1,(E:2,F:2):2);"
GROUPS = {"AB": ["A", "B"], "CD": ["C", "D"], "EF": ["E", "F"]}


def random_clades(species, seed):
    """Return some clades of a species Tree of which none lies in another, by made-up names."""
    rng = random.Random(seed)
    clades = {}
    for node in rng.sample(range(species.root), min(3, species.root)):
        names = set(species.clade(node))
        if len(names) < species.ntips and not any(names & other for other in clades.values()):
            clades[f"Group{node}"] = names
    return clades


def collapsed(embedding, clades):
    return apply_groups(embedding, CladeOptions(clades=clades, collapse=True)).embedding


def described(locus, species, clades, vertex, *, with_heights):
    """Return the subtree at a vertex as text, down to the first vertices that lie in one of the clades."""
    below = set(species.clade(locus.branch[vertex]))
    for name, members in clades.items():
        if below <= members or below == {name}:
            return name
    children = locus.tree.children[vertex]
    if not children:
        return locus.tree.names[vertex]
    parts = sorted(described(locus, species, clades, child, with_heights=with_heights) for child in children)
    drawn_tips = {next((name for name, members in clades.items() if tip in members), tip) for tip in below}
    height = locus.heights[vertex] if with_heights else ""
    is_discordant = vertex in discordant_coalescences(species, locus)
    return f"({','.join(parts)}) in {sorted(drawn_tips)} at {height} {is_discordant}"


def check_against_oracle(whole, clades):
    drawn = collapsed(whole, clades)
    hidden = set().union(*clades.values())
    assert set(drawn.species.tip_names) == set(whole.species.tip_names) - hidden | set(clades)
    for before, after in zip(whole.loci, drawn.loci, strict=True):
        dated = whole.species_are_dated
        expected = described(before, whole.species, clades, before.tree.root, with_heights=dated)
        assert described(after, drawn.species, clades, after.tree.root, with_heights=dated) == expected
        for height, branch in zip(after.heights, after.branch, strict=True):
            assert drawn.heights[branch] <= height + 1e-9 <= drawn.tops[branch] + 2e-9
    one_by_one = drawn.with_loci(range(len(drawn.loci)))
    assert leaf_counts(drawn.loci) == leaf_counts(one_by_one.loci)
    assert lineage_counts(drawn) == lineage_counts(one_by_one)


@pytest.mark.parametrize("make_case", [random_case, ancient_case])
@pytest.mark.parametrize("seed", range(30))
def test_dated_loci_keep_all_that_lies_outside_the_clades_and_their_pictures_are_true(make_case, seed):
    msc = make_case(seed, species=7, leaves=14).msc()
    clades = random_clades(msc._embedding.species, seed)
    if not clades:
        pytest.skip("The tree has one species.")
    check_against_oracle(msc._embedding, clades)
    canvas, _, mark = msc.draw(clades=clades, collapse=True, style=DRAWINGS[seed % 3], strategy="ftt")
    picture = Picture(canvas)
    assert (picture.crossings(), picture.overlaps()) == (mark.order.crossings, [])


@pytest.mark.parametrize("kind", ["dated", "dated species tree", "undated"])
@pytest.mark.parametrize("seed", range(4))
def test_many_loci_from_a_file(kind, seed, write, monkeypatch):
    monkeypatch.setattr("toytree_msc.io.trees.plain_newick.MIN_CHARACTERS", 0)  # so that they are read into arrays
    species, genes = simulated(seed, species=12, leaves=16, size=0.6, loci=40)
    if kind == "undated":
        species = MSCTree(species).species.write(dist_formatter=None)
    fit = "strict" if kind == "dated" else "topology"
    whole = read(write("species.nwk", species), write("loci.nwk", "\n".join(genes)), fit=fit)._embedding
    assert isinstance(whole.loci, LazyLoci)
    assert whole.species_are_dated == (kind != "undated")
    check_against_oracle(whole, random_clades(whole.species, seed))


def test_a_clade_keeps_its_times_and_its_ancestors_sizes():
    species = "((A[&Ne=1]:1,B[&Ne=2]:1)[&Ne=3]:2,C[&Ne=4]:3)[&Ne=5];"
    drawn = collapsed(MSCTree(species)._embedding, {"X": ["A", "B"]})
    assert (drawn.heights, drawn.tops[:2], drawn.sizes.top) == ((0, 0, 3), (3, 3), (3, 4, 5))
    changing = collapsed(MSCTree(species, pop_sizes={("A", "B"): (2, 6)})._embedding, {"X": ["A", "B"]})
    assert [changing.size_at(0, height) for height in (0, 1, 2, 3)] == [2, 2, 4, 6]


def test_a_group_that_is_no_clade_is_refused_by_name_and_left_by_true():
    msc = MSCTree(SPECIES)
    with pytest.raises(MSCError, match=r"'CD' is no clade.*'A', 'B'.*leave it out"):
        msc.draw(clades=GROUPS, collapse=["AB", "CD"])
    with pytest.warns(MSCWarning, match="no clades: 'CD'"):
        _, _, mark = msc.draw(clades=GROUPS, collapse=True)
    assert set(mark.order.species) == {"AB", "C", "D", "EF"}


def test_of_nested_clades_the_outer_one_is_the_tip():
    drawn = collapsed(MSCTree(SPECIES)._embedding, {"AB": ["A", "B"], "ABC": ["A", "B", "C"]})
    assert (drawn.species.tip_names, drawn.groups) == (("ABC", "D", "E", "F"), ())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"collapse": True}, "Name them with clades="),
        ({"clades": GROUPS, "collapse": "ab"}, "Valid: AB, CD, EF"),
        ({"clades": {"All": list("ABCDEF")}, "collapse": "All"}, "has all the species"),
        ({"clades": {"C": ["A", "B"]}, "collapse": "C"}, "name of a species outside it"),
        ({"clades": {"X": ["Y", "Z"]}}, "'Y', 'Z', but none of the species"),
        ({"clades": ["A", "B"]}, "path of a table, or a mapping"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(SPECIES).draw(**options)


def test_gene_flow_stays_unless_it_touches_the_clade():
    gene = "((((A_1:1.5,B_1:1.5):1,C_1:2.5):3,(D_1:0.8,E_1:0.8):4.7):1,F_1:6.5);"
    msc = MSCTree(SPECIES, gene, gene_flow=[("E", "D", 0.5, 0.3)])
    drawn = collapsed(msc._embedding, {"AB": ["A", "B"]})
    (event,), (locus,) = drawn.events, drawn.loci
    assert [drawn.species.names[branch] for branch in (event.source, event.destination)] == ["E", "D"]
    assert [locus.tree.names[transfer.vertex] for transfer in locus.transfers] == ["D_1"]
    canvas, _, mark = msc.draw(clades=GROUPS, collapse="AB")
    assert Picture(canvas).crossings() == mark.order.crossings
    with pytest.raises(MSCError, match=r"gene flow starts or ends in it.*gene_flow=False"):
        msc.draw(clades=GROUPS, collapse="EF")
