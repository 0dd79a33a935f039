"""Test cases with gene flow, and slow but plain ways to compute what the package computes fast.

`flow_case` simulates a species tree with events, and gene trees whose true paths are known. `weighted_paths` lists
every path of a gene tree with its probability, straight from the definitions. `valid_orders` tries every order.

A path is a dict that gives, for each vertex, the numbers of the events that the edge above it takes.
"""

import math
import random
from dataclasses import dataclass, replace
from itertools import pairwise, permutations, product
from typing import NamedTuple

from tests.cases import Node
from toytree_msc import MSCError, MSCTree, register_strategy
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.model.gene_flow.events import MigrationRecord, RecordedMove

NETWORK = "((A:2,(B:1)#H1[&gamma=0.7]:1):1,(#H1:1,C:2):1);"
"""A network in which B is a hybrid: 0.3 of it comes from a ghost beside C."""

INTROGRESSED = "(A_1:3.5,(B_1:2.5,C_1:2.5):1);"
"""A gene tree that fits NETWORK only if B_1 comes from that ghost."""

PULSE = ("C", "B", 0.5, 0.3)
"""A pulse from C into B, for the species tree `cases.S`."""

MOVED = "(A_1:3,(B_1:0.8,C_1:0.8):2.2);"
"""A gene tree that fits `cases.S` only if B_1 takes PULSE."""


class SimulatedEvent(NamedTuple):
    """A pulse, or a band if `start` is above `end`. Its branches are given by the Nodes below them."""

    source: Node
    destination: Node
    start: float
    end: float
    strength: float


@dataclass
class FlowCase:
    """A species tree with gene flow, and gene trees that were simulated in it."""

    species: Node
    events: list[SimulatedEvent]
    genes: list[Node]
    moves: dict
    """For each gene node whose lineage moved, the (height, event number) of each move."""

    def msc(self, recorded=True, **options):
        """Return the case as an MSCTree, with the true paths if `recorded`, and otherwise with inferred ones."""
        gene_flow = [
            (event.source.name, event.destination.name, (event.start, event.end), event.strength)
            for event in self.events
        ]
        genes = [self._with_record(gene) if recorded else gene.newick() for gene in self.genes]
        return MSCTree(_species_newick(self.species), genes, gene_flow=gene_flow, **options)

    def _with_record(self, gene):
        """Return a gene tree as a Tree with its true moves, as if a program had logged them."""
        tree = parse_newick(gene.newick().removesuffix(";"), where="", translate={})
        vertex_by_clade = {tree.clade(vertex): vertex for vertex in range(len(tree))}
        moves = []
        for node in gene.postorder():
            vertex = vertex_by_clade[tuple(sorted(node.tips()))]
            for height, event_number in self.moves.get(node, ()):
                event = self.events[event_number]
                moves.append(RecordedMove(vertex, height, event.destination.name, event.source.name))
        return replace(tree, record=MigrationRecord(tuple(moves), source="a test"))


def _species_newick(node, parent_height=None):
    """Return Newick with the sizes, and with the names of inner nodes, by which events refer to them."""
    text = node.name
    if node.children:
        text = f"({','.join(_species_newick(child, node.height) for child in node.children)}){node.name}"
    text += f"[&dmt=0,dmv={{{node.size[0]!r},{node.size[1]!r}}}]"
    return text + (";" if parent_height is None else f":{parent_height - node.height!r}")


def flow_case(seed, species=5, leaves=7, loci=(1, 1, 2), events=3, bands=True, ties=None):
    """Return a random case with at most so many species and events, and about so many leaves in all.

    The number of loci is drawn from `loci`. With `ties`, heights lie on a grid, so that pulses, splits and coalescences
    share them; by default, some cases have that.
    """
    rng = random.Random(seed)
    if ties is None:
        ties = rng.random() < 0.3
    tips = []
    for number in range(rng.randint(3, species)):
        is_fossil = number > 1 and rng.random() < 0.25
        tips.append(Node(0.25 if is_fossil else 0.0, chr(ord("A") + number)))
    root = _random_species_tree(rng, tips, ties)
    simulated_events = _random_events(rng, root, max_count=events, bands=bands, ties=ties)
    locus_count = rng.choice(loci)
    leaves_per_locus = max(leaves // locus_count, 2)
    leaf_species_by_locus = [[tips[0], *rng.choices(tips, k=leaves_per_locus - 1)] for _ in range(locus_count)]
    case = FlowCase(root, simulated_events, genes=[], moves={})
    for leaf_species in leaf_species_by_locus:
        case.genes.append(_simulate_gene_tree(rng, case, leaf_species, ties))
    return case


def _random_species_tree(rng, tips, ties):
    """Join the tips at random, now and then three at once, and give each branch its sizes. Return the root."""
    nodes = list(tips)
    height = 0.25
    while len(nodes) > 1:
        height += rng.choice([0.25, 0.5]) if ties else rng.uniform(0.1, 0.7)
        child_count = 3 if len(nodes) > 2 and rng.random() < 0.1 else 2
        name = f"n{len(nodes)}"
        children = [nodes.pop(rng.randrange(len(nodes))) for _ in range(child_count)]
        nodes.append(Node(height, name, children))
    root = nodes[0]
    sizes_change = rng.random() < 0.3
    for node in root.postorder():
        bottom_size = rng.uniform(0.2, 1.5)
        top_size = rng.uniform(0.2, 1.5) if sizes_change and node is not root else bottom_size
        node.size = (bottom_size, top_size)
    return root


def _random_events(rng, root, max_count, bands, ties):
    """Return events between branches that exist together. Pulses in opposite directions often share their height."""
    top = {child: node.height for node in root.postorder() for child in node.children}
    pairs = [(a, b) for a, b in product(top, top) if a is not b and max(a.height, b.height) < min(top[a], top[b])]
    events = []
    for source, destination in rng.sample(pairs, min(rng.randint(1, max_count), len(pairs))):
        low = max(source.height, destination.height)
        high = min(top[source], top[destination])
        if bands and rng.random() < 0.4:
            events.append(SimulatedEvent(source, destination, start=high, end=low, strength=rng.uniform(0.5, 2)))
            continue
        time = rng.choice([low or high, high, (low + high) / 2]) if ties else rng.uniform(low, high)
        opposites = [event for event in events if (event.source, event.destination) == (destination, source)]
        if opposites and rng.random() < 0.7:
            time = opposites[0].start
        strength = rng.uniform(0.1, 0.9 / max_count + 0.02)
        events.append(SimulatedEvent(source, destination, start=time, end=time, strength=strength))
    return events


def _simulate_gene_tree(rng, case, leaf_species, ties):
    """Simulate a gene tree back in small steps of time, add its moves to the case, and return its root.

    A pulse comes before a split at its height, and a coalescence after both.
    """
    parent = {child: node for node in case.species.postorder() for child in node.children}
    branch_of = {Node(tip.height, f"{tip.name}_{number}"): tip for number, tip in enumerate(leaf_species)}
    times = {node.height for node in parent.values()} | {event.start for event in case.events}
    times |= {0.125 * step if ties else 0.07 * (step + rng.random()) for step in range(1, 3000)}
    for before, now in pairwise([0.0, *sorted(times)]):
        for lineage in [lineage for lineage in branch_of if lineage.height <= now]:
            branch = branch_of[lineage]
            event_number = _draw_event(rng, case.events, branch, parent.get(branch), now=now, duration=now - before)
            if event_number is not None:
                branch_of[lineage] = case.events[event_number].source
                case.moves.setdefault(lineage, []).append((now, event_number))
        for lineage in branch_of:
            while branch_of[lineage] in parent and parent[branch_of[lineage]].height <= now:
                branch_of[lineage] = parent[branch_of[lineage]]
        for branch in dict.fromkeys(branch_of.values()):
            lineages = [lineage for lineage in branch_of if branch_of[lineage] is branch and lineage.height < now]
            if rng.random() < math.comb(len(lineages), 2) * (now - before) / branch.size[0] / 2:
                children = rng.sample(lineages, 3 if len(lineages) > 2 and rng.random() < 0.1 else 2)
                for child in children:
                    del branch_of[child]
                branch_of[Node(now, children=children)] = branch
        if len(branch_of) == 1:
            return next(iter(branch_of))
    raise AssertionError("no root")


def _draw_event(rng, events, branch, parent_branch, now, duration):
    """Return the number of the event that a lineage in a branch takes in the step that ends `now`, or None."""
    remaining = rng.random()
    for number, event in enumerate(events):
        if event.start == event.end == now:
            enters_destination = event.destination is parent_branch and parent_branch.height == now
            if event.destination is branch or enters_destination:
                remaining -= event.strength
        elif event.end < now < event.start and event.destination is branch:
            remaining -= event.strength * duration
        if remaining < 0:
            return number
    return None


def all_paths(embedding, locus):
    """Return every possible path of a locus, by extending all partial paths one edge at a time."""
    gene = locus.tree
    partial_paths = [({}, {})]  # Each with the branch in which each of its edges ends.
    for vertex in range(len(gene)):
        extended = []
        for path, end_branches in partial_paths:
            start_branches = {end_branches[child] for child in gene.children[vertex]} or {locus.branch[vertex]}
            if len(start_branches) > 1:
                continue  # The children are in different branches, and cannot coalesce.
            if vertex == gene.root:
                extended.append((path | {vertex: ()}, end_branches))
                continue
            for events, end_branch in _edge_paths(embedding, locus, vertex, start_branches.pop()):
                extended.append((path | {vertex: events}, end_branches | {vertex: end_branch}))
        partial_paths = extended
    return [path for path, _ in partial_paths]


def _edge_paths(embedding, locus, vertex, start_branch):
    """Return each way along the edge above a vertex, as the events that it takes and the branch in which it ends."""
    ways = [((), start_branch)]
    for height in _pulse_heights(embedding, locus, vertex):
        for events, branch in list(ways):
            for pulse in _pulses_met(embedding, branch, height):
                ways.append(((*events, pulse), embedding.events[pulse].source))
    top = locus.heights[locus.tree.parent[vertex]]
    return [(events, _branch_at(embedding, branch, top, past=True)) for events, branch in ways]


def _pulse_heights(embedding, locus, vertex):
    """Return the heights of the pulses along the edge above a vertex. Only a leaf meets a pulse at its own height."""
    low = locus.heights[vertex]
    high = locus.heights[locus.tree.parent[vertex]]
    is_leaf = vertex < locus.tree.ntips
    heights = {event.end for event in embedding.events if event.is_pulse}
    return sorted(height for height in heights if low < height <= high or (is_leaf and height == low))


def _branch_at(embedding, branch, height, past):
    """Return the branch or its ancestor that lives at a height. At a split, that is the older one if `past` is set."""
    while branch != embedding.species.root:
        parent = embedding.species.parent[branch]
        split = embedding.heights[parent]
        if split > height or (split == height and not past):
            break
        branch = parent
    return branch


def _pulses_met(embedding, branch, height):
    """Return the pulses that a lineage from a branch meets at a height: below a split there, or else above it."""
    for past in (False, True):
        destination = _branch_at(embedding, branch, height, past)
        pulses = [
            number
            for number, event in enumerate(embedding.events)
            if event.start == event.end == height and event.destination == destination
        ]
        if pulses:
            return pulses
    return []


class _LineageStretch(NamedTuple):
    """A lineage between two heights, during which it takes no pulse: it is in `branch` or an ancestor of that."""

    branch: int
    low: float
    high: float


def log_density(embedding, locus, path, pair_rate):
    """Return the log of the textbook density of a path, in which two lineages coalesce at `pair_rate` / size.

    With None as the rate, it is the log of the inheritance probabilities alone.
    """
    gene = locus.tree
    total = 0.0
    stretches = []
    branch_of = list(locus.branch)
    for vertex in range(gene.root):
        branch = branch_of[vertex]
        low = locus.heights[vertex]
        for height in _pulse_heights(embedding, locus, vertex):
            pulses = _pulses_met(embedding, branch, height)
            taken = [embedding.events[pulse] for pulse in pulses if pulse in path[vertex]]
            if taken:
                total += math.log(taken[0].strength)
                stretches.append(_LineageStretch(branch, low, height))
                branch = taken[0].source
                low = height
            else:
                total += math.log(1 - sum(embedding.events[pulse].strength for pulse in pulses))
        parent = gene.parent[vertex]
        stretches.append(_LineageStretch(branch, low, locus.heights[parent]))
        branch_of[parent] = _branch_at(embedding, branch, locus.heights[parent], past=True)
    if pair_rate is None:
        return total
    total -= pair_rate * _pair_time(embedding, locus, stretches)
    for vertex in gene.inner:
        size = embedding.size_at(branch_of[vertex], locus.heights[vertex])
        total += (len(gene.children[vertex]) - 1) * math.log(pair_rate / size)
    return total


def _pair_time(embedding, locus, stretches):
    """Return the integral over time and all branches of the number of pairs of lineages, divided by the size."""
    cuts = {*locus.heights, *embedding.heights, *(event.end for event in embedding.events)}
    cuts |= {epoch.low for epochs in embedding.sizes.epochs.values() for epoch in epochs}
    total = 0.0
    for low, high in pairwise(sorted(cuts)):
        middle = (low + high) / 2
        alive = [stretch for stretch in stretches if stretch.low < middle < stretch.high]
        branches = [_branch_at(embedding, stretch.branch, middle, past=True) for stretch in alive]
        for branch in set(branches):
            if pair_count := math.comb(branches.count(branch), 2):
                total += pair_count * _inverse_size_integral(embedding, branch, low, high)
    return total


def _inverse_size_integral(embedding, branch, low, high, pieces=8):
    """Integrate 1 / size numerically, by Gauss's rule of two points on each piece."""
    step = (high - low) / pieces
    offset = 3**-0.5 / 2
    points = [low + step * (piece + 0.5 + side) for piece in range(pieces) for side in (-offset, offset)]
    return sum(1 / embedding.size_at(branch, point) for point in points) * step / 2


def weighted_paths(embedding, locus, pair_rate):
    """Return every possible path of a locus, each with its probability."""
    paths = all_paths(embedding, locus)
    log_densities = [log_density(embedding, locus, path, pair_rate) for path in paths]
    greatest = max(log_densities)
    weights = [math.exp(value - greatest) for value in log_densities]
    total = sum(weights)
    return [(path, weight / total) for path, weight in zip(paths, weights, strict=True)]


def valid_orders(msc, style="rectangular"):
    """Return (crossings, species order) for every valid order, by trying all orders of the species and their leaves.

    Of an order and its mirror image, only one is tried.
    """
    results = []

    def try_every_order(task):
        """Fill in the results. This is a strategy, since only those get to count the crossings of any order."""
        for species in permutations(task.species):
            if species > species[::-1]:
                continue
            leaves_by_species = [[leaf for leaf in task.genes if task.species_of[leaf] == name] for name in species]
            for leaf_orders in product(*map(permutations, leaves_by_species)):
                leaves = [leaf for leaf_order in leaf_orders for leaf in leaf_order]
                try:
                    results.append((task.count(species, leaves), species))
                except MSCError as error:
                    if "species order" in str(error):
                        break  # No order of the leaves can make it valid.
        return task.species, task.genes

    register_strategy("every", try_every_order)
    msc.order("every", style=style)
    return results
