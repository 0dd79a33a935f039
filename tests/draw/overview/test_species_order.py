"""An overview's species are ladderized, and its groups stay together whenever some order allows that."""

import random
from itertools import permutations, product

import pytest

from toytree_msc.draw.overview.species_order import reading_order
from toytree_msc.model.trees.tree import Tree


def random_tree(rng, count):
    clades = [f"s{number}" for number in range(count)]
    while len(clades) > 1:
        rng.shuffle(clades)
        clades.append((clades.pop(), clades.pop()))
    return Tree.from_nested_names(clades[0])


def all_orders(tree):
    return [tree.tip_order(children) for children in product(*map(permutations, tree.children))]


def keeps_together(order, groups):
    places = [[order.index(tip) for tip in group] for group in groups]
    return all(max(of_group) - min(of_group) + 1 == len(of_group) for of_group in places)


def test_the_smaller_sister_is_read_first():
    tree = Tree.from_nested_names((((("A", "B"), "C"), ("D", "E")), "out"))
    assert [tree.names[tip] for tip in reading_order(tree, [])] == ["out", "D", "E", "C", "A", "B"]


def test_a_group_stays_together_in_a_polytomy():
    tree = Tree.from_nested_names(("A", "B", "C", ("D", "E")))
    groups = [{0, 2}, {1, 4}]
    assert keeps_together(reading_order(tree, groups), groups)


@pytest.mark.parametrize("seed", range(60))
def test_groups_stay_together_if_any_order_keeps_them_so(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, 9)
    orders = all_orders(tree)
    possible = rng.choice(orders)
    first, second, third = sorted(rng.sample(range(1, 9), 3))
    groups = [set(possible[:first]), set(possible[first:second]), set(possible[third:])]
    order = reading_order(tree, groups)
    assert order in orders
    assert keeps_together(order, groups)
