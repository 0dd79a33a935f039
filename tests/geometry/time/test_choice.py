"""Each outcome of the choice of time scale. `test_time_scales.py` checks the figures that come of it."""

import pytest

from tests.cases import G, S, caterpillar
from toytree_msc import MSCTree
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.choice import TimeScaleChooser
from toytree_msc.order.problem.building import build_problem

RADIATION = "(((A:5,B:5):0.001,C:5.001):0.001,D:5.002);"
TENFOLD_SPLITS = "((((A:1,B:1):9,C:10):90,D:100):900,E:1000);"


def chosen_scale(msc, length=400, stretch=False):
    """Return the scale that is chosen for the trees in their input order, on an axis of `length` pixels."""
    embedding = msc._embedding
    (problem,) = build_problem(embedding, "rectangular").panels
    panel = OrderedPanel(embedding, problem, tuple(range(embedding.species.ntips)), tuple(range(problem.nleaves)))
    return TimeScaleChooser([panel], max_time=None, sized=False).choose(length, stretch=stretch)


def test_a_linear_scale_that_can_be_read_is_kept():
    assert chosen_scale(MSCTree(S, G)).kind == "linear"


def test_splits_of_very_different_ages_get_a_log_scale():
    assert chosen_scale(MSCTree(TENFOLD_SPLITS)).kind == "log"


def test_one_very_young_split_is_stretched_rather_than_let_a_log_scale_squash_the_rest():
    scale = chosen_scale(MSCTree("((((A:0.01,B:0.01):5.99,C:6):2,D:8):2,E:10);"))
    assert (scale.kind, scale.unit) == ("stretched", None)
    (magnified,) = scale.magnified
    assert scale.height(magnified) == pytest.approx([0, 0.01])


def test_an_old_radiation_that_no_log_scale_opens_is_stretched():
    scale = chosen_scale(MSCTree(RADIATION))
    assert (scale.kind, scale.unit) == ("stretched", None)


def test_a_radiation_under_a_very_tall_gene_tree_is_stretched_on_a_log_scale():
    scale = chosen_scale(MSCTree(RADIATION, "(((A_1:7,B_1:7):1,C_1:8):9992,D_1:10000);"))
    assert scale.kind == "stretched"
    assert scale.unit is not None


def test_a_scale_is_not_stretched_if_most_branches_would_stay_unreadable():
    msc = MSCTree(caterpillar([f"S{i}" for i in range(200)]))
    assert chosen_scale(msc, length=400).kind == "stretched"
    assert chosen_scale(msc, length=100).kind == "log"  # the base, which is unreadable too, is left as it is


def test_gene_trees_without_times_never_get_a_log_scale():
    scale = chosen_scale(MSCTree(TENFOLD_SPLITS, "((((A_1,B_1),C_1),D_1),E_1);", fit="topology"))
    assert (scale.kind, scale.unit) == ("stretched", None)


def test_a_stretched_scale_that_is_asked_for_is_given_even_where_another_can_be_read():
    on_linear = chosen_scale(MSCTree(S, G), stretch=True)
    assert (on_linear.kind, on_linear.unit, on_linear.magnified) == ("stretched", None, ())
    on_log = chosen_scale(MSCTree(TENFOLD_SPLITS), stretch=True)
    assert on_log.kind == "stretched"
    assert on_log.unit is not None
