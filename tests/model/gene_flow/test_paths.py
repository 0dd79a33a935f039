"""Inferred paths, against the enumeration of all paths, and against what BPP itself computed."""

import math
from collections import Counter

import pytest

from tests.cases import G, S
from tests.networks import INTROGRESSED, NETWORK, PULSE, flow_case, log_density, weighted_paths
from toytree_msc import MSCError, MSCTree, MSCWarning, Posterior
from toytree_msc.model.gene_flow import tables


def check(embedding, locus, pair_rate):
    """Compare with all paths: each passage, the drawn path, the edges in doubt, and the probability of any passage."""
    weighted = weighted_paths(embedding, locus, pair_rate)
    history = locus.history
    expected = Counter()
    for path, probability in weighted:
        expected.update({(vertex, event): probability for vertex, events in path.items() for event in events})
    assert passage_probabilities(locus) == pytest.approx(expected, abs=1e-5)

    drawn_path = dict.fromkeys(range(len(locus.tree)), ())
    for transfer in locus.transfers:
        drawn_path[transfer.vertex] += (transfer.event,)
    greatest = max(probability for _, probability in weighted)
    assert [probability for path, probability in weighted if path == drawn_path] == [pytest.approx(greatest, 1e-5)]

    for passage in history.passages:
        probability_as_drawn = passage.probability if passage.drawn else 1 - passage.probability
        if probability_as_drawn < 0.95:
            assert passage.vertex in history.doubtful
    assert not history.doubtful or greatest < 0.95

    groups = [set(range(len(embedding.events))), {0}]
    for events, summary in zip(groups, tables.summarize_passages(embedding, locus, groups), strict=True):
        passing = (probability for path, probability in weighted if any(map(events.intersection, path.values())))
        assert summary.probability == pytest.approx(sum(passing), abs=1e-5)


def passage_probabilities(locus):
    """Return the probability of each passage of a locus, by its vertex and event."""
    return {(passage.vertex, passage.event): passage.probability for passage in locus.history.passages}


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
    """Return a gene tree in which so many lineages of B all meet the pulse, and coalesce only in the root."""
    text = "A_1"
    for i in range(count):
        text = f"({text}:{4 if i == 0 else 0.01},B_{i}:{4 + 0.01 * i})"
    return text + ";"


def pairs(count):
    """Return a gene tree like `star`, in which each lineage is two until above the pulse, each for a different time."""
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


def parse_truth(line, gene, pulse_letters):
    """Return BPP's log density and the true path, from a line of a truth file.

    After the density and a tab, it has a token such as `7:L-` for each vertex in postorder, with a letter for each
    hybrid: L or R for the parent edge that the lineage took. `pulse_letters` has the letter of each hybrid's pulse.
    """
    density, tokens = line.split("\t")
    postorder = sorted(range(len(gene)), key=lambda vertex: (gene.tips[vertex].stop, vertex))
    path = {}
    for vertex, token in zip(postorder, tokens.split(), strict=True):
        _, _, letters = token.partition(":")
        path[vertex] = tuple(event for event, letter in enumerate(letters) if letter == pulse_letters[event])
    path[gene.root] = ()
    return float(density), path


@pytest.mark.parametrize(
    ("name", "number", "events"), [("yeast", 1, "L"), ("yeast", 2, "L"), ("frogs-A", 1, "R"), ("frogs-D", 1, "RR")]
)
def test_against_what_bpp_knew(data, name, number, events):
    folder = data / f"bpp-msci-{name}"
    lines = (folder / f"truth.L{number}").read_text().splitlines()
    expected_count = 0.0
    true_count = 0
    variance = 0.0
    for sample, (msc, line) in enumerate(zip(Posterior(folder), lines, strict=True)):
        embedding = msc._embedding
        locus = embedding.loci[number - 1]
        density, path = parse_truth(line, locus.tree, pulse_letters=events)
        assert log_density(embedding, locus, path, pair_rate=2.0) == pytest.approx(density, abs=1e-4)
        probabilities = passage_probabilities(locus)
        passed = {(vertex, event) for vertex, taken in path.items() for event in taken}
        assert all(probabilities[key] > 0 for key in passed)
        assert all(probability < 1 for key, probability in probabilities.items() if key not in passed)
        expected_count += sum(probabilities.values())
        true_count += len(passed)
        variance += sum(probability * (1 - probability) for probability in probabilities.values())
        if sample % 8 == 0 and len(probabilities) <= 10:
            check(embedding, locus, pair_rate=2.0)
    assert abs(expected_count - true_count) < 3 * math.sqrt(variance) + 0.5
