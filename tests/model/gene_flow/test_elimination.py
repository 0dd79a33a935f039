"""Variable elimination, against the enumeration of all assignments."""

from itertools import combinations, product

import numpy as np
import pytest

from toytree_msc.model.gene_flow import elimination
from toytree_msc.model.gene_flow.factor_graph import FactorGraph


def random_graph(seed):
    """Return a graph with 11 two-valued variables of five kinds, and one with three values.

    Variables of one kind have the same factors, so that many are exchangeable.
    """
    rng = np.random.default_rng(seed)
    kinds = rng.integers(5, size=11).tolist()
    unary_by_kind = rng.normal(size=(5, 2))
    pairwise_by_kinds = rng.normal(size=(5, 5, 2, 2))
    are_independent = rng.random((5, 5)) >= 0.7
    pairwise_by_kinds[are_independent] = 0
    pairwise_by_kinds += pairwise_by_kinds.transpose(1, 0, 3, 2)
    unary = [*(unary_by_kind[kind] for kind in kinds), rng.normal(size=3)]
    pairwise = {}
    for first, second in combinations(range(11), 2):
        table = pairwise_by_kinds[kinds[first], kinds[second]]
        if table.any():
            pairwise[first, second] = table
    pairwise[0, 11] = np.log(rng.random((2, 3)))
    return FactorGraph(unary, pairwise)


@pytest.mark.parametrize("seed", range(30))
def test_elimination_is_the_sum_and_the_maximum_over_all_values(seed):
    graph = random_graph(seed)
    assignments = np.array(list(product(*(range(len(table)) for table in graph.unary))))
    log_weights = sum(table[assignments[:, i]] for i, table in enumerate(graph.unary))
    log_weights += sum(table[assignments[:, i], assignments[:, j]] for (i, j), table in graph.pairwise.items())
    result = elimination.solve(graph)
    assert result.log_total == pytest.approx(np.logaddexp.reduce(log_weights))
    assert log_weights[(assignments == result.best_values).all(axis=1)] == pytest.approx([log_weights.max()])
    for values, marginal in zip(assignments.T, result.marginals, strict=True):
        assert marginal == pytest.approx(np.bincount(values, np.exp(log_weights - result.log_total)))
