"""Inferred paths, against the enumeration of all paths, and against what BPP itself computed."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest

from tests.cases import G, S
from tests.networks import INTROGRESSED, NETWORK, PULSE, flow_case, log_density, weighed_paths
from toytree_msc import MSCError, MSCTree, MSCWarning, Posterior
from toytree_msc.model.gene_flow import elimination, tables


def check(msc, locus, rate):
    """Every passage, the drawn path, the edges in doubt and the chance of any passage."""
    weighed, expected = weighed_paths(msc, locus, rate), Counter()
    for path, chance in weighed:
        expected.update({(vertex, event): chance for vertex, events in path.items() for event in events})
    assert {(p.vertex, p.event): p.probability for p in locus.history.passages} == pytest.approx(expected, abs=1e-5)
    drawn = {v: tuple(p.event for p in locus.transfers if p.vertex == v) for v in range(len(locus.tree))}
    assert [chance for path, chance in weighed if path == drawn] == [pytest.approx(max(w for _, w in weighed), 1e-5)]
    for passage in locus.history.passages:
        if (passage.probability if passage.drawn else 1 - passage.probability) < 0.95:
            assert passage.vertex in locus.history.doubtful
    assert not locus.history.doubtful or max(chance for _, chance in weighed) < 0.95
    groups = [set(range(len(msc.events))), {0}]
    for events, (chance, _) in zip(groups, tables.chances(msc, locus, groups), strict=True):
        passing = (w for path, w in weighed if any(events.intersection(each) for each in path.values()))
        assert chance == pytest.approx(sum(passing), abs=1e-5)


@pytest.mark.parametrize("sized", [True, False])
@pytest.mark.parametrize("seed", range(50))
def test_probabilities_are_those_of_all_paths(seed, sized):
    msc = flow_case(seed, leaves=8, events=4, bands=False).msc(recorded=False, pop_sizes=None if sized else False)
    for locus in msc._embedding.loci:
        check(msc._embedding, locus, 0.5 if sized else None)
    assert set(msc.transfers().basis) <= {"density" if sized else "inheritance"}
    by_event = msc.transfers().groupby("event").probability.sum()
    assert msc.gene_flow().lineages[by_event.index].tolist() == pytest.approx(by_event.tolist())


def star(count):
    """B's lineages all pass the pulse, and coalesce in the root."""
    text = "A_1"
    for i in range(count):
        text = f"({text}:{4 if i == 0 else 0.01},B_{i}:{4 + 0.01 * i})"
    return text + ";"


def pairs(count):
    """Like the star, but each lineage is two until after the pulse, each for another while."""
    text = "A_1"
    for i in range(count):
        low = 0.6 + 0.01 * i
        text = f"({text}:{4 if i == 0 else 0.01},(B_{i}:{low},B_x{i}:{low}):{4 + 0.01 * i - low})"
    return text + ";"


def test_alike_lineages_are_counted_and_not_enumerated():
    small = MSCTree(S, star(11), gene_flow=PULSE, pop_sizes=3)._embedding
    check(small, small.loci[0], 0.5)
    chances = MSCTree(S, star(200), gene_flow=PULSE, pop_sizes=50).transfers().probability
    assert (len(chances), chances.nunique()) == (200, 1)
    assert 0.3 < chances[0] < 0.5  # a crowded branch is unlikely, as nothing coalesces


def test_many_pulses_in_a_row_cost_no_more_than_their_number():
    events = [(*("AB" if i % 2 else "BA"), 0.01 * (i + 1), 0.2) for i in range(80)]
    table = MSCTree(S, G, gene_flow=events, pop_sizes=1).transfers()
    assert len(table) == 2 * 80 - 1
    assert table.probability.between(0, 0.2001).all()


def test_past_the_limit_it_says_so_and_the_remedy_works():
    with pytest.raises(MSCError, match=r"too many paths.*2\^22.*pop_sizes=False"):
        MSCTree(S, pairs(30), gene_flow=PULSE, pop_sizes=1)
    chances = MSCTree(S, pairs(30), gene_flow=PULSE, pop_sizes=False).transfers().probability
    assert chances.tolist() == pytest.approx([0.09 / (0.09 + 0.49)] * 60)


@pytest.mark.parametrize("seed", range(30))
def test_elimination_is_the_sum_and_the_maximum_over_all_values(seed):
    rng = np.random.default_rng(seed)
    kinds = rng.integers(5, size=11).tolist()
    own, between = rng.normal(size=(5, 2)), rng.normal(size=(5, 5, 2, 2)) * (rng.random((5, 5, 1, 1)) < 0.7)
    between += between.transpose(1, 0, 3, 2)
    singles = [*(own[kind] for kind in kinds), rng.normal(size=3)]
    edges = {(i, j): between[a, b] for i, a in enumerate(kinds) for j, b in enumerate(kinds) if i < j}
    edges = {pair: table for pair, table in edges.items() if table.any()} | {(0, 11): np.log(rng.random((2, 3)))}
    values = np.array(list(product(*(range(len(table)) for table in singles))))
    logs = sum(table[values[:, i]] for i, table in enumerate(singles))
    logs += sum(table[values[:, i], values[:, j]] for (i, j), table in edges.items())
    total, marginals, best = elimination.solve(elimination.Field(singles, edges))
    assert total == pytest.approx(np.logaddexp.reduce(logs))
    assert logs[(values == best).all(axis=1)] == pytest.approx([logs.max()])
    for column, shares in zip(values.T, marginals, strict=True):
        assert shares == pytest.approx(np.bincount(column, np.exp(logs - total)))


def test_only_sizes_where_lineages_can_meet_are_needed():
    def basis(sizes):
        return MSCTree(S, "((A_1:2.5,C_1:2.5):0.5,B_1:3);", gene_flow=PULSE, pop_sizes=sizes).transfers().basis[0]

    assert (basis({"C": 1, ("A", "B"): 1}), basis({"A": 1, "B": 1, ("A", "B"): 1})) == ("density", "inheritance")


def test_a_tree_that_no_path_explains_names_its_leaves_and_can_be_lifted():
    gene = "(A_1:3.5,(B_1:1.5,C_1:1.5):2);"
    with pytest.raises(MSCError, match=r"locus 'x'.*'B_1'.*'C_1'.*height 1\.5.*from 2 on"):
        MSCTree(NETWORK, {"x": gene})
    with pytest.warns(MSCWarning, match="raised 1 coalescence by up to 0.5"):
        assert MSCTree(NETWORK, gene, fit="lift").transfers().probability.tolist() == [1]
    with pytest.raises(MSCError, match="No path"):
        MSCTree(NETWORK.replace("0.7", "1"), INTROGRESSED)


def test_a_summary_is_lifted_unasked_unless_it_has_another_unit():
    with pytest.warns(MSCWarning, match="summary tree"):
        assert len(MSCTree(NETWORK, "(A_1:3.5,(B_1:1.5,C_1:1.5)[&posterior=1]:2);").transfers()) == 1
    with pytest.raises(MSCError, match="unit of time"):
        MSCTree(NETWORK, "(A_1:0.035,(B_1:0.015,C_1:0.015)[&posterior=1]:0.02);")


def test_a_coalescence_that_was_rounded_below_its_pulse_still_fits():
    msc = MSCTree(S, "(A_1:3.000001,(B_1:0.499999,C_1:0.499999):2.500002);", gene_flow=PULSE)
    assert msc.transfers().probability.tolist() == [1]


def test_under_a_band_without_a_record_only_the_loci_that_it_cannot_touch_stay():
    with pytest.warns(MSCWarning, match=r"Left out 1 .*'x'.*printlocus.*record_migrations"):
        msc = MSCTree(S, {"x": G, "y": "(A_1:3,C_1:3);"}, gene_flow=("C", "B", (0.2, 0.8), 1))
    assert msc.loci == ("y",)


def true_paths(folder, samples, number, events):
    """For each sample: the embedding, the locus, BPP's log density, and the path. `events` has each letter's."""
    lines = (folder / f"truth.L{number}").read_text().splitlines()
    for msc, line in zip(samples, lines, strict=True):
        locus, (density, tokens) = msc._embedding.loci[number - 1], line.split("\t")
        postorder = sorted(range(len(locus.tree)), key=lambda node: (locus.tree.tips[node].stop, node))
        letters = (token.partition(":")[2] for token in tokens.split())
        taken = [tuple(i for i, letter in enumerate(each) if letter == events[i]) for each in letters]
        yield msc._embedding, locus, float(density), dict(zip(postorder, taken, strict=True))


@pytest.mark.parametrize(
    ("name", "number", "events"), [("yeast", 1, "L"), ("yeast", 2, "L"), ("frogs-A", 1, "R"), ("frogs-D", 1, "RR")]
)
def test_against_what_bpp_knew(data, name, number, events):
    folder, expected, true, variance = data / f"bpp-msci-{name}", 0.0, 0, 0.0
    for sample, (msc, locus, density, path) in enumerate(true_paths(folder, Posterior(folder), number, events)):
        path[locus.tree.root] = ()
        assert log_density(msc, locus, path, 2.0) == pytest.approx(density, abs=1e-4)
        chances = {(p.vertex, p.event): p.probability for p in locus.history.passages}
        passed = {(vertex, event) for vertex, taken in path.items() for event in taken}
        assert all(chances[key] > 0 for key in passed)
        assert all(chance < 1 for key, chance in chances.items() if key not in passed)
        expected, true = expected + sum(chances.values()), true + len(passed)
        variance += sum(chance * (1 - chance) for chance in chances.values())
        if sample % 8 == 0 and len(chances) <= 10:
            check(msc, locus, 2.0)
    assert abs(expected - true) < 3 * math.sqrt(variance) + 0.5
