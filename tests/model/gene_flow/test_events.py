"""The model: events by hand, from ipcoal and from extended Newick; their table; ghosts; and parts of a model."""

import math
import pickle

import pytest
import toytree

from tests.cases import G, S
from tests.networks import INTROGRESSED, MOVED, NETWORK, PULSE, flow_case
from toytree_msc import MSCError, MSCTree, MSCWarning


def rows(msc):
    """Return the source, destination, start, end and strength of each event."""
    return [(row.source, row.destination, row.start, row.end, row.strength) for row in msc.gene_flow().itertuples()]


@pytest.mark.parametrize(
    "given",
    [
        [PULSE],
        PULSE,
        [(2, ["B"], (0.5, 0.5), 0.3)],
        {"source": "C", "dest": "B", "time": 0.5, "proportion": 0.3},
        [{"source": ("C",), "destination": ("B",), "start": 0.5, "end": 0.5, "strength": 0.3}],
    ],
)
def test_a_pulse_by_hand(given):
    msc = MSCTree(S, MOVED, gene_flow=given)
    assert msc.gene_flow().to_dict("records") == [
        {"source": ("C",), "destination": ("B",), "start": 0.5, "end": 0.5, "strength": 0.3, "lineages": 1}
    ]
    assert [*msc.transfers().itertuples(index=False)] == [("locus 0", ("B_1",), 0, 0.5, 1, True, "inheritance")]
    table = msc.branches()
    assert (table.lineages_in.tolist(), table.lineages_out.tolist()) == ([1, 1, 1, 1, 2], [1, 0, 1, 1, 1])


def test_bands_by_hand_and_the_table_as_input():
    given = [("A", "B", (0.2, 0.9), 2), {"source": ("A", "B"), "destination": "C", "rate": 0.1}, PULSE]
    msc = MSCTree(S, gene_flow=given)
    assert rows(msc) == [
        (("A",), ("B",), 0.9, 0.2, 2),
        (("A", "B"), ("C",), 2, 1, 0.1),
        (("C",), ("B",), 0.5, 0.5, 0.3),
    ]
    assert rows(MSCTree(S, gene_flow=msc.gene_flow())) == rows(pickle.loads(pickle.dumps(msc))) == rows(msc)


@pytest.mark.parametrize(
    ("time", "span"),
    [(250, (250, 250)), (0.25, (250, 250)), ((100, 300), (300, 100)), ((0.4, 0.6), (600, 400)), (None, (750, 250))],
)
def test_ipcoals_edges_run_backward_and_floats_are_shares(time, span):
    species = toytree.tree("((A:1000,B:1000):1000,C:2000);")
    assert rows(MSCTree(species, admixture_edges=[(1, "C", time, 0.2)])) == [(("C",), ("B",), *span, 0.2)]


def test_toytree_takes_ipcoals_edges_and_a_pulse_may_lack_its_strength():
    assert toytree.tree(S).draw_msc(MOVED, admixture_edges=[("B", "C", 0.5, 0.3)])[2].order.style == "tubes"
    with pytest.warns(MSCWarning, match="no strength"):
        msc = MSCTree(S, "((A_1:2.5,C_1:2.5):0.5,B_1:3);", admixture_edges=[("B", "C")])
    assert (msc.transfers().probability.tolist(), math.isnan(msc.gene_flow().strength[0])) == ([0.5], True)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([("A", "X", 0.5, 0.1)], "'X', which is no branch"),
        ([("A", ("A", "B"), 0.5, 0.1)], "never live side by side"),
        ([("A", "A", 0.5, 0.1)], "never live side by side"),
        ([("A", "C", 1.5, 0.1)], "at the height 1.5, but both exist only from 0 to 1"),
        ([("A", "C", (0.5, 1.5), 0.1)], "from 0.5 to 1.5, but"),
        ([("A", "C", 0.5, 1.2)], "from 0 to 1"),
        ([("A", "C", 0.5, 0.6), ("B", "C", 0.5, 0.6)], "strength of 1.2"),
        ([("A", "C", 0.5, -1)], "zero or more"),
        ([("A", "C", "soon", 0.1)], "zero or more"),
        ([("A", "C")], "has no time"),
        ([{"source": "A", "destinaton": "C"}], "Did you mean 'destination'"),
        ([("A",)], "source, destination, time, strength"),
        ("A to C", "list of events"),
    ],
)
def test_a_bad_event_is_named(given, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(S, gene_flow=given)


def test_events_need_a_dated_tree():
    with pytest.raises(MSCError, match="lacks branch lengths"):
        MSCTree("((A,B),C);", gene_flow=[PULSE])


def test_without_events_nothing_changes_and_the_tables_are_empty():
    msc = MSCTree(S, G, gene_flow=[], admixture_edges=[])
    assert (msc.gene_flow().shape, msc.transfers().shape, msc.draw()[2].order.style) == ((0, 6), (0, 7), "tubes")


@pytest.mark.parametrize(
    "text",
    [
        NETWORK,
        "((A:2,(B:1)#H1:1::0.7):1,(#H1:1::0.3,C:2):1);",
        "((A:2,#H1[&gamma=0.7]:1):1,((B:1)#H1:1,C:2):1);",
        "(((A:2,(B:1)#H1:1)S1:1,(#H1[&gamma=0.3]:1,C:2)S2:1)S3:0.2);",
    ],
)
def test_the_minor_parent_of_a_hybrid_is_a_ghost(text):
    msc = MSCTree(text, INTROGRESSED)
    assert rows(msc) == [(("ghost beside C",), ("B",), 1, 1, pytest.approx(0.3))]
    assert (msc.imap, repr(msc)[:19]) == ({"A": ["A_1"], "B": ["B_1"], "C": ["C_1"]}, "<MSCTree: 3 species")
    table = msc.branches().set_index("clade")
    assert table.loc[[("ghost beside C",)], ["bottom", "top", "lineages_out"]].values.tolist() == [[1, 2, 1]]
    assert {("A", "B"), ("A", "B", "C"), ("C", "ghost beside C")} < set(table.index)


def test_a_level_edge_is_a_pulse_whatever_its_share_and_a_tip_may_be_the_hybrid():
    assert rows(MSCTree("((A:2,(B:1)#H1:1::0.2):1,(#H1:0::0.8,C:1):2);")) == [(("C",), ("B",), 1, 1, 0.8)]
    assert rows(MSCTree("((A:2,B#H1:2::0.7):1,(#H1:2::0.3,C:2):1);"))[0][:3] == (("ghost B",), ("B",), 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((A:2,(B:1)#H1[&gamma=1.7]:1):1,(#H1:1,C:2):1);", "inheritance probabilities of '#H1'"),
        ("((A:2,(B:1)#H1:1::0.7):1,(#H1:1::0.7,C:2):1);", "add up to 1"),
        ("((A:2,(B:1,#H1:0)#H1:1):1,C:3);", "two parents"),
        ("((A:2,(B:1)#H1:1):1,(#H1:1,C:2):1,#H1:2);", "two parents"),
    ],
)
def test_a_bad_network_is_named(text, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(text)


def test_a_network_is_no_gene_tree():
    with pytest.raises(MSCError, match="Locus 'x' is a species network"):
        MSCTree(S, {"x": NETWORK})


def test_an_unsampled_source_that_ends_early_is_a_ghost():
    tree, pulse = "((A:1,F:0.6):1,C:2);", ("F", "C", 0.5, 0.1)
    assert list(MSCTree(tree, "(A_1:3,C_1:3);", gene_flow=pulse).imap) == ["A", "C"]
    assert list(MSCTree(tree, "((A_1:1.5,F_1:1.1):1.5,C_1:3);", gene_flow=pulse).imap) == ["A", "F", "C"]


def test_without_times_or_on_request_the_flow_and_its_ghosts_are_left_out():
    for genes, options in ((INTROGRESSED, {"fit": "topology"}), ("(A_1,(B_1,C_1));", {})):
        with pytest.warns(MSCWarning, match="gene flow .* is left out"):
            msc = MSCTree(NETWORK, genes, **options)
        assert (len(msc.gene_flow()), msc.species.get_tip_labels()) == (0, ["A", "B", "C"])
    assert MSCTree(NETWORK, gene_flow=False).branches().top.tolist()[:3] == [2, 2, 3]


def test_ghosts_take_no_part_in_concordance():
    network = "((((A:1,B:1):1)#H1:1.5::0.8,#H1:1.5::0.2):0.5,(C:3,D:3):1,E:4);"
    genes = ["(((A:1.5,B:1.5):3.5,E:5):1,(C:3.5,D:3.5):2.5);", "(((A:5,C:5):1,B:6):1,(D:5,E:5):2);"]
    tables = (MSCTree(network, genes, gene_flow=flow).concordance() for flow in (None, False))
    assert next(tables).reset_index(drop=True).equals(next(tables).reset_index(drop=True))


@pytest.mark.filterwarnings("ignore::toytree_msc.MSCWarning")
@pytest.mark.parametrize("seed", range(40))
def test_a_part_has_the_recorded_transfers_of_its_leaves(seed):
    case = flow_case(seed, species=6, leaves=12, loci=(1,), events=4)
    kept = ["A", "B"]
    whole, part = case.msc().transfers(), case.msc(keep=kept)
    below = [tuple(leaf for leaf in leaves if leaf[0] in kept) for leaves in whole.leaves]
    expected = sorted(row for row in zip(below, whole.height.round(9), strict=True) if row[0])
    assert sorted(zip(part.transfers().leaves, part.transfers().height.round(9), strict=True)) == expected
    assert sorted(part.imap) == kept


def test_a_donor_that_is_not_kept_stays_as_a_ghost():
    with pytest.warns(MSCWarning, match="Kept 'C' without leaves"):
        msc = MSCTree(S, MOVED, gene_flow=PULSE, keep=["A", "B"])
    assert (list(msc.imap), msc.transfers().probability.tolist()) == (["A", "B"], [pytest.approx(0.3)])
    assert rows(MSCTree(S, MOVED, gene_flow=PULSE, keep=["A", "C"])) == []
