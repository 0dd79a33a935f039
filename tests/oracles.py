"""Crossings and their minimum straight from the definitions, in exact fractions, sharing no code with the package."""

from fractions import Fraction
from itertools import chain, permutations, product


def species_of(leaf):
    return leaf.partition("_")[0]


def rotations(node):
    """Every order of the tips that keeps each clade together."""
    if not node.children:
        return [(node.name,)]
    orders = (product(*map(rotations, kids)) for kids in permutations(node.children))
    return [tuple(chain(*parts)) for parts in chain(*orders)]


def blocks(node):
    if len(set(map(species_of, node.tips()))) == 1:
        return [node]
    return [block for child in node.children for block in blocks(child)]


def leaf_orders(case, species, loci):
    def within(name):
        mine = [(i, b) for i in loci for b in blocks(case.genes[i]) if species_of(b.tips()[0]) == name]
        turned = [[[(i, leaf) for leaf in order] for order in rotations(block)] for i, block in mine]
        return [list(chain(*parts)) for row in permutations(turned) for parts in product(*row)]

    return (list(chain(*parts)) for parts in product(*map(within, species)))


def widths(case, style, leaves):
    if style == "rectangular":
        return {name: max(sum(species_of(leaf) == name for _, leaf in leaves), 1) for name in case.species.tips()}
    share = {case.species: Fraction(1)}
    for node in reversed(case.species.postorder()):
        for child in node.children:
            share[child] = share[node] * Fraction(child.size[1]) / sum(Fraction(c.size[1]) for c in node.children)
    return {node.name: value for node, value in share.items() if not node.children}


def crossings(case, style, species, leaves):
    width, slot, left = widths(case, style, leaves), {}, Fraction(0)
    for name in species:
        mine = [leaf for leaf in leaves if species_of(leaf[1]) == name]
        slot |= {leaf: left + width[name] * Fraction(2 * i + 1, 2 * len(mine)) for i, leaf in enumerate(mine)}
        left += width[name]
    x, rank, end = {}, {}, {}
    for locus in sorted({i for i, _ in leaves}):
        for place, node in enumerate(case.genes[locus].postorder()):
            ends = [x[child] for child in node.children]
            x[node] = (min(ends) + max(ends)) / 2 if ends else slot[locus, node.name]
            rank[node], end[node] = (node.height, bool(ends), locus, place), (float("inf"),)
            end |= dict.fromkeys(node.children, rank[node])
    return sum(
        min(x[c] for c in u.children) < x[v] < max(x[c] for c in u.children)
        for u in x
        for v in x
        if u.children and rank[v] < rank[u] < end[v]
    )


def minimum(case, style, fixed=False, panels=False):
    every = range(len(case.genes))
    groups = [[i] for i in every] if panels else [every]
    orders = [tuple(case.species.tips())] if fixed else [o for o in rotations(case.species) if o <= o[::-1]]
    return min(
        sum(min(crossings(case, style, order, row) for row in leaf_orders(case, order, loci)) for loci in groups)
        for order in orders
    )


def splits(node):
    """Both sides of every edge of a tree without its root."""
    every = frozenset(node.tips())
    sides = [frozenset(each.tips()) for each in node.postorder()]
    return {side for below in sides for side in (below, every - below)}


def groups_around(species, clade):
    """The groups of species at either end of the edge that sets a clade apart: its largest proper parts."""

    def parts(side):
        within = [each for each in splits(species) if each and each < side]
        return [each for each in within if not any(each < other for other in within)]

    return parts(frozenset(clade)), parts(frozenset(species.tips()) - frozenset(clade))


def resolution(gene, near, far, clades):
    """Which of these clades of species the gene tree sets apart; len(clades) if none, and None if it cannot tell."""

    def leaves(group):
        return frozenset(leaf for leaf in gene.tips() if leaf[0] in group)

    if any(sum(bool(leaves(group)) for group in side) < 2 for side in (near, far)):
        return None
    return next((i for i, clade in enumerate(clades) if leaves(clade) in splits(gene)), len(clades))


def quartet_shares(genes, groups, clades):
    """Each locus counts as one, shared among its quartets with a leaf from each group."""
    totals = [Fraction(0)] * len(clades)
    for gene in genes:
        edges = splits(gene)
        quartets = list(product(*([leaf for leaf in gene.tips() if leaf[0] in group] for group in groups)))
        for quartet, (i, clade) in product(quartets, enumerate(clades)):
            pair = {leaf for leaf in quartet if leaf[0] in clade}
            totals[i] += Fraction(any(side & set(quartet) == pair for side in edges), len(quartets))
    return [float(total / sum(totals)) if sum(totals) else float("nan") for total in totals]
