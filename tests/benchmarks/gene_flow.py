"""Gene flow: the time for ordering, against the same trees without events: python -m tests.benchmarks.gene_flow

With `fitting`, gene trees that fit the species tree get strong pulses, which their likeliest paths take. With
`simulated`, they are simulated with the pulses, and have to be lifted to be drawn without.
"""

import argparse
import random
import time
import warnings

import msprime

from toytree_msc import MSCTree, MSCWarning
from toytree_msc.model import simulate
from toytree_msc.model.trees.heights import node_heights

SIZES = ((5, 20, 2, 30), (8, 30, 3, 30), (21, 88, 5, 20), (50, 500, 10, 4), (200, 1000, 20, 2))
"""Species, leaves, pulses, and how many cases."""


def pair(kind, seed, species, leaves, pulses):
    """With the events, and without."""
    rng = random.Random(seed)
    tree = simulate.species_tree([f"S{i}" for i in range(species)], rng, 0.3)
    heights, counts, events = node_heights(tree, ""), [1] * species, []
    for _ in range(leaves - species):
        counts[rng.randrange(species)] += 1
    while len(events) < pulses:
        ends = rng.sample(range(tree.root), 2)
        low, high = max(heights[end] for end in ends), min(heights[tree.parent[end]] for end in ends)
        events += [(*ends, rng.uniform(low, high), 0.3 if kind == "simulated" else 0.9)] * (high - low > 1e-3)
    text = simulate.newick(tree)
    if kind == "fitting":
        gene = simulate.newick(simulate.gene_tree(tree, counts, rng))
        return MSCTree(text, gene, gene_flow=events, pop_sizes=False), MSCTree(text, gene)
    model = msprime.Demography()
    for node, features in enumerate(tree.features):
        model.add_population(name=tree.names[node] or f"n{node}", initial_size=features["Ne"])
    for node in tree.inner:
        model.add_population_split(heights[node], derived=list(tree.children[node]), ancestral=node)
    for source, destination, height, share in events:
        model.add_mass_migration(height, source=destination, dest=source, proportion=share)
    model.sort_events()
    samples = dict(zip(tree.tip_names, counts, strict=True))
    sequence = msprime.sim_ancestry(samples, demography=model, ploidy=1, record_migrations=True, random_seed=seed + 1)
    return MSCTree(sequence), MSCTree(text, sequence, fit="lift")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most", type=int, default=30, help="cases of each size")
    most = parser.parse_args().most
    warnings.simplefilter("ignore", MSCWarning)
    for msc in pair("simulated", 0, 8, 30, 3):  # loads the compiled code
        msc.order()
    print("trees      species  leaves  strategy  transfers  crossings  without  proved  time ratio")
    for kind in ("fitting", "simulated"):
        for *size, count in SIZES:
            pairs = [pair(kind, seed, *size) for seed in range(min(count, most))]
            moves = sum(msc.transfers().drawn.sum() for msc, _ in pairs) / len(pairs)
            for strategy in ("auto", "search"):
                seconds, orders = [0.0, 0.0], ([], [])
                for both in pairs:
                    for side, msc in enumerate(both):
                        start = time.process_time()
                        orders[side].append(msc.order(strategy))
                        seconds[side] += time.process_time() - start
                ours, plain = (sum(order.crossings for order in side) / len(pairs) for side in orders)
                proved = sum(order.optimal for order in orders[0]) / len(pairs)
                print(
                    f"{kind:10} {size[0]:7} {size[1]:7}  {strategy:8} {moves:10.1f} {ours:10.1f} {plain:8.1f} "
                    f"{proved:7.0%} {seconds[0] / seconds[1]:11.2f}"
                )


if __name__ == "__main__":
    main()
