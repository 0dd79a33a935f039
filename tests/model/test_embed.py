"""Which of the three ways to embed runs when, and what it falls back on."""

import pytest

from tests.cases import G, S
from toytree_msc import MSCError, MSCTree
from toytree_msc.io.trees import plain_newick
from toytree_msc.model import embed as embed_module
from toytree_msc.model.many_loci.packed_fitting import TRIAL_LOCI

pytestmark = pytest.mark.filterwarnings("ignore::toytree_msc.MSCWarning")

TREE_BY_TREE = "embed_tree_by_tree"
PACKED = "embed_packed"
GENE_FLOW = "embed_with_gene_flow"

TOO_YOUNG = "((A_1:0.5,B_1:0.5):2.5,C_1:3);"
WITHOUT_LENGTHS = "((A_1,B_1),C_1);"
PULSE = [("C", "B", 0.5, 0.2)]
NETWORK = "((A:1,(B:0.5)#H1:0.5::0.8):1,(C:0.5,#H1:0::0.2):1.5);"
"""S with that pulse."""


@pytest.fixture
def ways(monkeypatch):
    """Return a list that gains the name of each way as `embed` tries it."""
    tried = []

    def watch(name):
        way = getattr(embed_module, name)

        def watched(*arguments):
            tried.append(name)
            return way(*arguments)

        monkeypatch.setattr(embed_module, name, watched)

    for name in (TREE_BY_TREE, PACKED, GENE_FLOW):
        watch(name)
    return tried


@pytest.fixture
def many(monkeypatch):
    """Return a function that gives the text of loci which are read into arrays. The last is no trial locus."""
    monkeypatch.setattr(plain_newick, "MIN_CHARACTERS", 0)
    return lambda last: "\n".join([G] * TRIAL_LOCI + [last])


@pytest.mark.parametrize("options", [{}, {"fit": "topology"}, {"gene_flow": []}, {"gene_flow": False}])
def test_a_few_loci_without_gene_flow_go_tree_by_tree(ways, options):
    MSCTree(S, [G, G], **options)
    assert ways == [TREE_BY_TREE]


@pytest.mark.parametrize(
    ("last", "options", "fit"),
    [
        (G, {}, "strict"),
        (G, {"fit": "lift"}, "strict"),
        (G, {"fit": "topology"}, "topology"),
        (WITHOUT_LENGTHS, {}, "topology"),
    ],
)
def test_loci_in_arrays_take_the_shortcut(ways, many, last, options, fit):
    assert MSCTree(S, many(last), **options)._embedding.fit == fit
    assert ways == [PACKED]


@pytest.mark.parametrize(
    ("last", "options"),
    [(G, {"keep": ["A", "C"]}), (TOO_YOUNG, {"fit": "lift"}), (G.replace("B_1", "stray"), {"unmapped": "drop"})],
)
def test_what_the_shortcut_does_not_cover_goes_tree_by_tree(ways, many, last, options):
    assert len(MSCTree(S, many(last), **options).loci) == TRIAL_LOCI + 1
    assert ways == [PACKED, TREE_BY_TREE]


def test_the_shortcut_leaves_errors_to_the_general_way(ways, many):
    with pytest.raises(MSCError, match="does not fit"):
        MSCTree(S, many(TOO_YOUNG))
    assert ways == [PACKED, TREE_BY_TREE]


@pytest.mark.parametrize(
    ("species", "options"), [(NETWORK, {}), (S, {"gene_flow": PULSE}), (S, {"admixture_edges": [("B", "C", 0.5, 0.2)]})]
)
def test_gene_flow_has_its_own_way_even_for_loci_in_arrays(ways, many, species, options):
    assert len(MSCTree(species, many(G), **options)._embedding.events) == 1
    assert ways == [GENE_FLOW]


def test_gene_flow_that_is_turned_off_is_left_out_without_a_note(ways, many):
    embedding = MSCTree(NETWORK, many(G), gene_flow=False)._embedding
    assert (embedding.events, embedding.notes, embedding.fit) == ((), (), "strict")
    assert ways == [TREE_BY_TREE]


def test_asking_for_the_topology_leaves_out_the_gene_flow_with_a_note(ways):
    embedding = MSCTree(NETWORK, G, fit="topology")._embedding
    assert (embedding.events, embedding.notes) == ((), (embed_module.GENE_FLOW_LEFT_OUT,))
    assert ways == [TREE_BY_TREE]


def test_gene_flow_falls_back_on_the_topology_if_a_locus_is_undated(ways):
    embedding = MSCTree(NETWORK, WITHOUT_LENGTHS)._embedding
    (note,) = embedding.notes
    assert (embedding.events, embedding.fit) == ((), "topology")
    assert "lacks branch lengths" in note
    assert note.endswith(embed_module.GENE_FLOW_LEFT_OUT)
    assert ways == [GENE_FLOW, TREE_BY_TREE]


@pytest.mark.parametrize(
    ("gene", "fit", "message"), [(WITHOUT_LENGTHS, "strict", "has no length"), (TOO_YOUNG, "auto", "Check the events")]
)
def test_any_other_failure_with_gene_flow_is_an_error(ways, gene, fit, message):
    with pytest.raises(MSCError, match=message):
        MSCTree(NETWORK, gene, fit=fit)
    assert ways == [GENE_FLOW]


@pytest.mark.parametrize(
    ("species", "fit", "species_are_dated", "coalescences_are_dated"),
    [(S, "strict", True, True), (S, "topology", True, False), ("((A,B),C);", "topology", False, False)],
)
def test_species_and_coalescences_are_dated_separately(species, fit, species_are_dated, coalescences_are_dated):
    embedding = MSCTree(species, G, fit=fit)._embedding
    assert embedding.species_are_dated == species_are_dated
    assert embedding.coalescences_are_dated == coalescences_are_dated


def test_a_model_keeps_its_epochs_when_its_gene_flow_is_turned_off():
    demes = pytest.importorskip("demes")
    builder = demes.Builder(time_units="generations")
    builder.add_deme("root", epochs=[{"start_size": 500, "end_time": 100}])
    builder.add_deme("A", ancestors=["root"], epochs=[{"start_size": 10, "end_time": 50}, {"start_size": 1000}])
    builder.add_deme("B", ancestors=["root"], epochs=[{"start_size": 300}])
    builder.add_migration(demes=["A", "B"], rate=0.01)
    msc = MSCTree(builder.resolve(), "(A_1:150,B_1:150);", gene_flow=False)
    branch = msc.branches().loc[0]
    assert (branch.clade, branch.size_bottom, branch.size_top) == (("A",), 1000, 10)
    assert (len(msc.loci), len(msc.gene_flow())) == (1, 0)
