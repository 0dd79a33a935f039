"""Gene flow: the time for ordering, against the same trees without events: python -m tests.benchmarks.gene_flow

With `fitting`, gene trees that fit the species tree get strong pulses, which their likeliest paths take. With
`simulated`, they are simulated with the pulses, and have to be lifted to be drawn without.
"""

import argparse
import random
import time
import warnings
from statistics import mean
from typing import NamedTuple

import msprime

from tests.cases import deal_leaves, yule_tree
from toytree_msc import MSCTree, MSCWarning
from toytree_msc.model import simulate
from toytree_msc.model.trees.heights import node_heights


class CaseSize(NamedTuple):
    """How large the cases of one row are, and how many are measured."""

    species: int
    leaves: int
    pulses: int
    cases: int


class CasePair(NamedTuple):
    """The same trees with and without their pulses."""

    with_flow: MSCTree
    without_flow: MSCTree


SIZES = (
    CaseSize(species=5, leaves=20, pulses=2, cases=30),
    CaseSize(species=8, leaves=30, pulses=3, cases=30),
    CaseSize(species=21, leaves=88, pulses=5, cases=20),
    CaseSize(species=50, leaves=500, pulses=10, cases=4),
    CaseSize(species=200, leaves=1000, pulses=20, cases=2),
)
PULSE_STRENGTHS = {"fitting": 0.9, "simulated": 0.3}
"""The strength of every pulse, by the kind of case."""
SHORTEST_OVERLAP = 1e-3
"""Two branches get a pulse only if they exist together for longer than this."""


def random_pulses(tree, count, strength, rng):
    """Return pulses between random branches, as the option `gene_flow` takes them."""
    heights = node_heights(tree, "the species tree")
    pulses = []
    while len(pulses) < count:
        source, destination = rng.sample(range(tree.root), 2)
        low = max(heights[source], heights[destination])
        high = min(heights[tree.parent[source]], heights[tree.parent[destination]])
        height = rng.uniform(low, high)
        if high - low > SHORTEST_OVERLAP:
            pulses.append((source, destination, height, strength))
    return pulses


def simulate_with_pulses(tree, leaf_counts, pulses, seed):
    """Return a tree sequence of one locus from msprime, with its migrations recorded."""
    heights = node_heights(tree, "the species tree")
    model = msprime.Demography()
    for node, features in enumerate(tree.features):
        model.add_population(name=tree.names[node] or f"n{node}", initial_size=features["Ne"])
    for node in tree.inner:
        model.add_population_split(heights[node], derived=list(tree.children[node]), ancestral=node)
    for source, destination, height, strength in pulses:  # msprime's directions are backward in time
        model.add_mass_migration(height, source=destination, dest=source, proportion=strength)
    model.sort_events()
    samples = dict(zip(tree.tip_names, leaf_counts, strict=True))
    return msprime.sim_ancestry(samples, demography=model, ploidy=1, record_migrations=True, random_seed=seed + 1)


def make_pair(kind, seed, size):
    """Return one random case of the kind "fitting" or "simulated"."""
    rng = random.Random(seed)
    tree = yule_tree([f"S{i}" for i in range(size.species)], rng, size=0.3)
    leaf_counts = deal_leaves(size.species, size.leaves, rng)
    pulses = random_pulses(tree, size.pulses, PULSE_STRENGTHS[kind], rng)
    species = simulate.newick(tree)
    if kind == "fitting":
        gene = simulate.newick(simulate.gene_tree(tree, leaf_counts, rng))
        return CasePair(MSCTree(species, gene, gene_flow=pulses, pop_sizes=False), MSCTree(species, gene))
    sequence = simulate_with_pulses(tree, leaf_counts, pulses, seed)
    return CasePair(MSCTree(sequence), MSCTree(species, sequence, fit="lift"))


def measure(pairs, strategy):
    """Order all cases, and return the last four columns of their row as text."""
    flow_orders, plain_orders = [], []
    flow_seconds = plain_seconds = 0.0
    for pair in pairs:
        started = time.process_time()
        flow_orders.append(pair.with_flow.order(strategy))
        between = time.process_time()
        plain_orders.append(pair.without_flow.order(strategy))
        plain_seconds += time.process_time() - between
        flow_seconds += between - started
    flow_crossings = mean(order.crossings for order in flow_orders)
    plain_crossings = mean(order.crossings for order in plain_orders)
    proved = sum(order.optimal for order in flow_orders) / len(pairs)
    return f"{flow_crossings:10.1f} {plain_crossings:8.1f} {proved:7.0%} {flow_seconds / plain_seconds:11.2f}"


def main():
    """Print a row for each kind of case, size and strategy."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most", type=int, default=30, help="cases of each size")
    most = parser.parse_args().most
    warnings.simplefilter("ignore", MSCWarning)
    for msc in make_pair("simulated", seed=0, size=SIZES[2]):  # large enough to load the compiled code
        msc.order()
    print("trees      species  leaves  strategy  transfers  crossings  without  proved  time ratio")
    for kind in PULSE_STRENGTHS:
        for size in SIZES:
            pairs = [make_pair(kind, seed, size) for seed in range(min(size.cases, most))]
            transfers = sum(pair.with_flow.transfers().drawn.sum() for pair in pairs) / len(pairs)
            for strategy in ("auto", "search"):
                results = measure(pairs, strategy)
                print(f"{kind:10} {size.species:7} {size.leaves:7}  {strategy:8} {transfers:10.1f} {results}")


if __name__ == "__main__":
    main()
