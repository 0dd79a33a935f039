"""Seeded species trees with gene flow and true paths, and the paths' probabilities straight from the definitions."""

import math
import random
from dataclasses import dataclass, replace
from itertools import pairwise, permutations, product

from tests.cases import Node
from toytree_msc import MSCError, MSCTree, register_strategy
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.model.gene_flow.events import MigrationRecord, RecordedMove

NETWORK = "((A:2,(B:1)#H1[&gamma=0.7]:1):1,(#H1:1,C:2):1);"
"""B is a hybrid: 0.3 of it comes from a ghost beside C."""
INTROGRESSED = "(A_1:3.5,(B_1:2.5,C_1:2.5):1);"
PULSE = ("C", "B", 0.5, 0.3)
"""For the species tree of `cases.S`, as is this gene tree, which needs it."""
MOVED = "(A_1:3,(B_1:0.8,C_1:0.8):2.2);"


@dataclass
class FlowCase:
    species: Node
    events: list
    """(source, destination, (start, end), strength), with the branches as nodes."""
    genes: list
    moves: dict
    """For each gene node, its (height, event)."""

    def msc(self, recorded=True, **options):
        events = [(a.name, b.name, span, strength) for a, b, span, strength in self.events]
        genes = [self._recorded(gene) if recorded else gene.newick() for gene in self.genes]
        return MSCTree(_named(self.species), genes, gene_flow=events, **options)

    def _recorded(self, gene):
        tree = parse_newick(gene.newick()[:-1], "", {})
        vertex = {tree.clade(node): node for node in range(len(tree))}
        moves = (
            RecordedMove(
                vertex[tuple(sorted(node.tips()))], height, self.events[event][1].name, self.events[event][0].name
            )
            for node in gene.postorder()
            for height, event in self.moves.get(node, ())
        )
        return replace(tree, record=MigrationRecord(tuple(moves), "a test"))


def _named(node, above=None):
    text = f"({','.join(_named(child, node.height) for child in node.children)})" * bool(node.children) + node.name
    text += f"[&dmt=0,dmv={{{node.size[0]!r},{node.size[1]!r}}}]"
    return text + (";" if above is None else f":{above - node.height!r}")


def flow_case(seed, species=5, leaves=7, loci=(1, 1, 2), events=3, bands=True, ties=None):
    """With `ties`, heights lie on a grid, so that pulses, splits and coalescences share them."""
    rng = random.Random(seed)
    ties = rng.random() < 0.3 if ties is None else ties
    nodes = [Node(0.25 * (i > 1 and rng.random() < 0.25), chr(65 + i)) for i in range(rng.randint(3, species))]
    tips, height = list(nodes), 0.25
    while len(nodes) > 1:
        height += rng.choice([0.25, 0.5]) if ties else rng.uniform(0.1, 0.7)
        count = 3 if len(nodes) > 2 and rng.random() < 0.1 else 2
        nodes.append(Node(height, f"n{len(nodes)}", [nodes.pop(rng.randrange(len(nodes))) for _ in range(count)]))
    root, linear = nodes[0], rng.random() < 0.3
    top = {child: node.height for node in root.postorder() for child in node.children}
    for node in root.postorder():
        size = rng.uniform(0.2, 1.5)
        node.size = (size, rng.uniform(0.2, 1.5) if linear and node is not root else size)
    pairs = [(a, b) for a, b in product(top, top) if a is not b and max(a.height, b.height) < min(top[a], top[b])]
    flows = []
    for a, b in rng.sample(pairs, min(rng.randint(1, events), len(pairs))):
        low, high = max(a.height, b.height), min(top[a], top[b])
        if bands and rng.random() < 0.4:
            flows.append((a, b, (high, low), rng.uniform(0.5, 2)))
        else:
            time = rng.choice([low or high, high, (low + high) / 2]) if ties else rng.uniform(low, high)
            times = [span[0] for source, destination, span, _ in flows if (source, destination) == (b, a)]
            time = times[0] if times and rng.random() < 0.7 else time
            flows.append((a, b, (time, time), rng.uniform(0.1, 0.9 / events + 0.02)))
    number, moves = rng.choice(loci), {}
    owners = [[tips[0], *rng.choices(tips, k=max(leaves // number, 2) - 1)] for _ in range(number)]
    return FlowCase(root, flows, [_simulated(rng, root, flows, each, moves, ties) for each in owners], moves)


def _simulated(rng, root, flows, owners, moves, ties):
    """In small steps of time. A pulse comes before a split at its height, and a coalescence after both."""
    parent = {child: node for node in root.postorder() for child in node.children}
    where = {Node(tip.height, f"{tip.name}_{i}"): tip for i, tip in enumerate(owners)}
    times = {node.height for node in parent.values()} | {span[0] for _, _, span, _ in flows}
    times |= {0.125 * i if ties else 0.07 * (i + rng.random()) for i in range(1, 3000)}
    for before, now in pairwise([0.0, *sorted(times)]):
        for line in [line for line in where if line.height <= now]:
            luck = rng.random()
            for event, (source, destination, (start, end), strength) in enumerate(flows):
                entering = start == end and destination.height == now and parent.get(where[line]) is destination
                if (where[line] is destination or entering) and (end < now < start or end == now == start):
                    luck -= strength * (1 if start == end else now - before)
                    if luck < 0:
                        where[line] = source
                        moves.setdefault(line, []).append((now, event))
                        break
        for line in where:
            while where[line] in parent and parent[where[line]].height <= now:
                where[line] = parent[where[line]]
        for branch in dict.fromkeys(where.values()):
            lines = [line for line in where if where[line] is branch and line.height < now]
            if rng.random() < math.comb(len(lines), 2) * (now - before) / branch.size[0] / 2:
                joined = rng.sample(lines, 3 if len(lines) > 2 and rng.random() < 0.1 else 2)
                where = {line: at for line, at in where.items() if line not in joined}
                where[Node(now, children=joined)] = branch
        if len(where) == 1:
            return next(iter(where))
    raise AssertionError("no root")


def paths(msc, locus):
    """Every path of a locus: for each vertex, the events that its edge takes. `msc` is an Embedding."""
    gene = locus.tree
    found = [({}, {})]  # the events by vertex, and the branch in which each edge ends
    for vertex, up in enumerate(gene.parent):
        grown = []
        for taken, ends in found:
            starts = {ends[child] for child in gene.children[vertex]} or {locus.branch[vertex]}
            if len(starts) == 1:
                for events, end in _edge_paths(msc, locus, vertex, starts.pop()) if up >= 0 else [((), None)]:
                    grown.append((taken | {vertex: events}, ends | {vertex: end}))
        found = grown
    return [taken for taken, _ in found]


def _pulse_heights(msc, locus, vertex):
    low, high = locus.heights[vertex], locus.heights[locus.tree.parent[vertex]]
    leaf = vertex < locus.tree.ntips
    return sorted(
        {e.end for e in msc.events if e.is_pulse and (low < e.end or (leaf and low == e.end)) and e.end <= high}
    )


def _climbed(msc, branch, height, past):
    while (up := msc.species.parent[branch]) >= 0 and (
        msc.heights[up] < height or (past and msc.heights[up] == height)
    ):
        branch = up
    return branch


def _offered(msc, branch, height):
    for past in (False, True):
        here = _climbed(msc, branch, height, past)
        if found := [i for i, e in enumerate(msc.events) if e.start == e.end == height and e.destination == here]:
            return found
    return []


def _edge_paths(msc, locus, vertex, branch):
    ways = [((), branch)]
    for height in _pulse_heights(msc, locus, vertex):
        ways += [((*events, i), msc.events[i].source) for events, at in ways for i in _offered(msc, at, height)]
    return [(events, _climbed(msc, at, locus.heights[locus.tree.parent[vertex]], True)) for events, at in ways]


def log_density(msc, locus, path, rate):
    """The textbook density, in which two lineages meet at `rate` / size. With None, the inheritance part alone."""
    gene, heights, total, stays, holder = locus.tree, locus.heights, 0.0, [], dict(enumerate(locus.branch))
    for vertex, up in enumerate(gene.parent[:-1]):
        branch, since = holder[vertex], heights[vertex]
        for height in _pulse_heights(msc, locus, vertex):
            offered = _offered(msc, branch, height)
            taken = [event for event in offered if event in path[vertex]]
            strengths = [msc.events[event].strength for event in taken or offered]
            total += math.log(strengths[0] if taken else 1 - sum(strengths))
            if taken:
                stays.append((branch, since, height))
                branch, since = msc.events[taken[0]].source, height
        stays.append((branch, since, heights[up]))
        holder[up] = _climbed(msc, branch, heights[up], True)
    if rate is None:
        return total
    cuts = {*heights, *msc.heights, *(event.end for event in msc.events)}
    cuts |= {epoch.low for epochs in msc.sizes.epochs.values() for epoch in epochs}
    for low, high in pairwise(sorted(cuts)):
        middle = (low + high) / 2
        here = [_climbed(msc, branch, middle, True) for branch, start, stop in stays if start < middle < stop]
        for branch in set(here):
            if count := math.comb(here.count(branch), 2):
                total -= count * rate * _integral(lambda time, b=branch: 1 / msc.size_at(b, time), low, high)
    for vertex in gene.inner:
        total += (len(gene.children[vertex]) - 1) * math.log(rate / msc.size_at(holder[vertex], heights[vertex]))
    return total


def _integral(function, low, high, pieces=8):
    """By Gauss's rule of two points on each piece."""
    step = (high - low) / pieces
    return (
        sum(function(low + step * (i + 0.5 + side * 3**-0.5 / 2)) for i in range(pieces) for side in (-1, 1)) * step / 2
    )


def weighed_paths(msc, locus, rate):
    every = paths(msc, locus)
    logs = [log_density(msc, locus, path, rate) for path in every]
    weights = [math.exp(each - max(logs)) for each in logs]
    return [(path, weight / sum(weights)) for path, weight in zip(every, weights, strict=True)]


def valid_orders(msc, style="rectangular"):
    """The count of every valid order, by trying all orders of the species and of each one's leaves."""
    counts = []

    def every(task):
        for species in permutations(task.species):
            rows = [[leaf for leaf in task.genes if task.species_of[leaf] == name] for name in species]
            for genes in product(*map(permutations, rows)) if species <= species[::-1] else ():
                try:
                    counts.append((task.count(species, [leaf for row in genes for leaf in row]), species))
                except MSCError as error:
                    if "species order" in str(error):
                        break
        return task.species, task.genes

    register_strategy("every", every)
    msc.order("every", style=style)
    return counts
