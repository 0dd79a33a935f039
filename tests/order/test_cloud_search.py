"""The search for the species order of a cloud with one leaf a species, against the general count and search."""

import random
from dataclasses import replace

import pytest

from tests.cases import random_case, simulated
from toytree_msc import MSCTree
from toytree_msc.order.engines import layer_counter
from toytree_msc.order.engines.layer_counter import LayerCounter, species_order_decides
from toytree_msc.order.problem.building import build_problem
from toytree_msc.order.problem.solution import Budget
from toytree_msc.order.strategies.auto import auto
from toytree_msc.order.strategies.cloud_search import search_cloud
from toytree_msc.order.strategies.ftt import stack_leaves
from toytree_msc.order.strategies.restarts import random_species_order


def cloud_problem(msc, style="tubes"):
    """Return the problem of drawing all loci as the layers of a cloud."""
    return replace(build_problem(msc._embedding, style, panels=True), is_cloud=True)


@pytest.fixture(scope="module")
def tangled():
    """Return a study whose cloud has too many crossings for a proof."""
    return MSCTree(*simulated(1, 12, 12, size=2, loci=30))


@pytest.mark.parametrize("style", ["tubes", "proportional"])
def test_layers_are_counted_as_panels_are(style, monkeypatch):
    """The cases have polytomies, equal heights, fossils and missing species."""
    monkeypatch.setattr(layer_counter, "PAIRS_PER_BATCH", 3)
    problems = [cloud_problem(random_case(seed, 12, 10, loci=(2,)).msc(), style) for seed in range(120)]
    total = 0
    for problem in filter(species_order_decides, problems):
        rng = random.Random(0)
        orders = [random_species_order(problem.species, rng) for _ in range(5)]
        counts = LayerCounter(problem, Budget()).count(orders)
        assert counts == [stack_leaves(problem, order).crossings for order in orders]
        total += sum(counts)
    assert total > 0


def test_subtrees_that_many_loci_share_are_counted_for_each(tangled):
    problem = cloud_problem(tangled)
    expected = stack_leaves(problem, problem.preferred).crossings
    assert LayerCounter(problem, Budget()).count([problem.preferred]) == [expected]


def test_descent_does_about_as_well_as_the_general_search(tangled):
    problem = cloud_problem(tangled)
    found = search_cloud(problem, Budget(), effort=1)
    assert found == auto(problem, Budget())
    assert found.crossings <= 1.03 * auto(replace(problem, is_cloud=False), Budget()).crossings


def test_a_cloud_is_ordered_by_descent_and_its_order_is_valid(tangled):
    order = tangled.draw(cloud=True)[2].order
    assert order.crossings == search_cloud(cloud_problem(tangled), Budget(), effort=1).crossings
    assert tangled.draw(cloud=True, order=order)[2].order == order


def test_the_children_of_a_polytomy_are_put_in_order():
    msc = MSCTree("(A:1,B:1,C:1,D:1,E:1);", ["((((A:2,D:2):1,B:3):1,E:4):1,C:5);"] * 20)
    assert search_cloud(cloud_problem(msc), Budget(), effort=1).crossings == 0


def test_the_preferred_order_stays_unless_another_is_better():
    genes = ["((A:3,C:3):1,B:4);", "((B:3,C:3):1,A:4);"] * 10
    problem = cloud_problem(MSCTree("((A:1,B:1):1,C:2);", genes))
    assert search_cloud(problem, Budget(), effort=1).arrangement.species == problem.preferred
    assert auto(problem, Budget()).optimal


def test_other_problems_are_left_to_the_general_search(tangled):
    problem = cloud_problem(tangled)
    several_leaves = cloud_problem(MSCTree(*simulated(1, 4, 6, loci=20)))
    for other in (replace(problem, is_cloud=False), problem.with_species_fixed(), several_leaves):
        assert search_cloud(other, Budget(), effort=1) is None
    assert search_cloud(problem, Budget(deadline=0), effort=1) is None
