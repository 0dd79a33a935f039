"""Slow answers straight from the definitions, against which the tests check the package.

They use exact fractions, and share no code with the package. Trees are made of `tests.cases.Node`, and a case has a
species tree and its gene trees. The first part counts crossings and finds their minimum by trying every order. There a
leaf is (locus index, leaf name), as in a LeafOrder. The second part tells which branches the gene trees support.
"""

import math
from fractions import Fraction
from itertools import chain, permutations, product


def species_of(leaf_name):
    """Return the species of a leaf, which is the part of its name before the underscore."""
    return leaf_name.partition("_")[0]


def rotations(node):
    """Return every order of the tips below a node that keeps each clade together, as tuples of names."""
    if not node.children:
        return [(node.name,)]
    orders = []
    for children in permutations(node.children):
        for child_orders in product(*map(rotations, children)):
            orders.append(tuple(chain.from_iterable(child_orders)))
    return orders


def blocks(vertex):
    """Return the roots of the blocks at or below a vertex, which are the maximal subtrees within one species."""
    if len(set(map(species_of, vertex.tips()))) == 1:
        return [vertex]
    return [block for child in vertex.children for block in blocks(child)]


def leaf_orders(case, species_order, loci):
    """Yield every valid order of the leaves of these loci for a species order, each as a list."""
    orders_by_species = [orders_within_species(case, name, loci) for name in species_order]
    for parts in product(*orders_by_species):
        yield list(chain.from_iterable(parts))


def orders_within_species(case, name, loci):
    """Return every valid order of one species' leaves: its blocks in any order, and each block in any rotation."""
    rotations_by_block = []
    for locus in loci:
        for block in blocks(case.genes[locus]):
            if species_of(block.tips()[0]) == name:
                rotations_by_block.append([[(locus, leaf) for leaf in order] for order in rotations(block)])
    orders = []
    for ordered_blocks in permutations(rotations_by_block):
        for parts in product(*ordered_blocks):
            orders.append(list(chain.from_iterable(parts)))
    return orders


def species_widths(case, style, leaves):
    """Return the width of each species by its name.

    In the rectangular style that is its number of leaves, or 1 if it has none. In the proportional style each branch
    is split between its children in the ratio of their rootward sizes.
    """
    if style == "rectangular":
        leaf_species = [species_of(leaf_name) for _, leaf_name in leaves]
        return {name: max(leaf_species.count(name), 1) for name in case.species.tips()}
    share = {case.species: Fraction(1)}
    for node in reversed(case.species.postorder()):
        top_sizes = {}
        for child in node.children:
            _, top_size = child.size
            top_sizes[child] = Fraction(top_size)
        for child, top_size in top_sizes.items():
            share[child] = share[node] * top_size / sum(top_sizes.values())
    return {node.name: width for node, width in share.items() if not node.children}


def leaf_positions(case, style, species_order, leaves):
    """Return the x of each leaf: the middle of its slot, with each species divided evenly among its leaves."""
    widths = species_widths(case, style, leaves)
    x = {}
    left = Fraction(0)
    for name in species_order:
        species_leaves = [(locus, leaf_name) for locus, leaf_name in leaves if species_of(leaf_name) == name]
        for place, leaf in enumerate(species_leaves):
            x[leaf] = left + widths[name] * Fraction(2 * place + 1, 2 * len(species_leaves))
        left += widths[name]
    return x


def crossings(case, style, species_order, leaves):
    """Return the crossings of an order, by testing every horizontal against every vertical.

    Vertices are ranked by height. Among equals, leaves come first, then earlier loci, then children before parents.
    """
    leaf_x = leaf_positions(case, style, species_order, leaves)
    x = {}
    rank = {}
    parent_rank = {}
    for locus in sorted({locus for locus, _ in leaves}):
        for place, vertex in enumerate(case.genes[locus].postorder()):
            child_xs = [x[child] for child in vertex.children]
            x[vertex] = (min(child_xs) + max(child_xs)) / 2 if child_xs else leaf_x[locus, vertex.name]
            rank[vertex] = (vertex.height, bool(vertex.children), locus, place)
            parent_rank[vertex] = (math.inf,)  # a root keeps this, so its vertical runs to the top
            for child in vertex.children:
                parent_rank[child] = rank[vertex]

    total = 0
    coalescences = [vertex for vertex in x if vertex.children]
    for coalescence in coalescences:
        left = min(x[child] for child in coalescence.children)
        right = max(x[child] for child in coalescence.children)
        for vertex in x:
            if rank[vertex] < rank[coalescence] < parent_rank[vertex] and left < x[vertex] < right:
                total += 1
    return total


def minimum(case, style, fixed=False, panels=False):
    """Return the fewest crossings of any valid order, with the species `fixed` or free, in one panel or in `panels`."""
    all_loci = range(len(case.genes))
    loci_by_panel = [[locus] for locus in all_loci] if panels else [all_loci]
    if fixed:
        species_orders = [tuple(case.species.tips())]
    else:  # an order and its mirror image have the same crossings, so one of the two is enough
        species_orders = [order for order in rotations(case.species) if order <= order[::-1]]
    totals = []
    for order in species_orders:
        total = 0
        for loci in loci_by_panel:
            total += min(crossings(case, style, order, leaves) for leaves in leaf_orders(case, order, loci))
        totals.append(total)
    return min(totals)


def splits(root):
    """Return the sets of tips on both sides of every edge of a tree, which do not depend on where its root is."""
    all_tips = frozenset(root.tips())
    clades = [frozenset(node.tips()) for node in root.postorder()]
    return {*clades, *(all_tips - clade for clade in clades)}


def groups_around(species_tree, clade):
    """Return the groups of species at the near and at the far end of the branch that sets a clade apart.

    For the clade (A, B) of ((A,B),(C,(D,E))), they are [{A}, {B}] and [{C}, {D, E}].
    """

    def largest_parts(side):
        """Return the largest sets of species within one side of the branch that other branches set apart."""
        parts = [part for part in splits(species_tree) if part and part < side]
        return [part for part in parts if not any(part < other for other in parts)]

    return largest_parts(frozenset(clade)), largest_parts(frozenset(species_tree.tips()) - frozenset(clade))


def leaves_in(gene, group):
    """Return the names of a gene tree's leaves that belong to a group of species, whose names are single letters."""
    return [leaf_name for leaf_name in gene.tips() if leaf_name[0] in group]


def resolution(gene, near, far, clades):
    """Return the index of the first of these clades of species that a gene tree sets apart, or len(clades) for none.

    `near` and `far` are the groups around a branch. Unless the gene tree has leaves in two groups at either end, it
    cannot tell, and the result is None.
    """
    for groups in (near, far):
        sampled_groups = [group for group in groups if leaves_in(gene, group)]
        if len(sampled_groups) < 2:
            return None
    for index, clade in enumerate(clades):
        if frozenset(leaves_in(gene, clade)) in splits(gene):
            return index
    return len(clades)


def quartet_shares(genes, groups, clades):
    """Return the share of the quartets that sets each of these clades apart, or NaN for all if none does.

    A quartet has one leaf from each group. Each locus counts as one, which is shared among its quartets.
    """
    support = [Fraction(0)] * len(clades)
    for gene in genes:
        sides = splits(gene)
        quartets = list(product(*(leaves_in(gene, group) for group in groups)))
        for quartet in quartets:
            for index, clade in enumerate(clades):
                pair = {leaf_name for leaf_name in quartet if leaf_name[0] in clade}
                if any(side & set(quartet) == pair for side in sides):
                    support[index] += Fraction(1, len(quartets))
    if sum(support) == 0:
        return [math.nan] * len(clades)
    return [float(clade_support / sum(support)) for clade_support in support]
