"""Trees for the tests: a few fixed ones, and seeded random ones with all that real trees have.

The random trees are made of Node objects, which share no code with the package, so that oracles can work on them.
"""

import base64
import gzip
import json
import math
import random
from dataclasses import dataclass, field, replace

from toytree_msc import MSCTree
from toytree_msc.model import simulate

S = "((A:1,B:1):1,C:2);"
"""A species tree of three species."""
G = "((A_1:1.5,B_1:1.5):1.5,C_1:3);"
"""A gene tree that fits in S and has its topology."""
CROSSED = "((A_1:2.5,C_1:2.5):0.5,B_1:3);"
"""A gene tree that fits in S, with one deep coalescence."""
STYLES = ("rectangular", "proportional")
"""The styles with an ordering problem of their own."""
DRAWINGS = (*STYLES, "tubes")
"""All styles."""
RELEASED = {"time_scale": "linear", "gap": 0, "leaf_labels": True}
"""Drawing options for a figure with linear time, no gap between the species, and every leaf named."""

GRID = 0.25
"""In a random case with ties, all heights are multiples of this."""


@dataclass(eq=False)
class Node:
    """A node of a species tree or gene tree, which also stands for the tree below it."""

    height: float
    name: str = ""
    children: list = field(default_factory=list)
    size: tuple = ()
    """In a species tree: the tipward and the rootward population size of the branch above."""

    def postorder(self):
        """Return all nodes of the tree, children before their parent."""
        return [node for child in self.children for node in child.postorder()] + [self]

    def tips(self):
        """Return the names of the tips, from left to right."""
        return [node.name for node in self.postorder() if not node.children]

    def newick(self, above=None):
        """Return the tree as Newick text, or as a subtree if its parent's height `above` is given."""
        text = self.name
        if self.children:
            text = f"({','.join(child.newick(self.height) for child in self.children)}){self.name}"
        if self.size:
            bottom, top = self.size
            text += f"[&dmt=0,dmv={{{bottom!r},{top!r}}}]"
        return text + (";" if above is None else f":{above - self.height!r}")


@dataclass
class Case:
    """A species tree with gene trees that fit it, each given by its root Node."""

    species: Node
    genes: list
    ancestors: dict = field(default_factory=dict)
    """The name of the inner node that each ancient leaf is from, by the name of the leaf."""

    def msc(self):
        """Return the trees as an MSCTree."""
        imap = None
        if self.ancestors:
            imap = {leaf: leaf.partition("_")[0] for gene in self.genes for leaf in gene.tips()} | self.ancestors
        return MSCTree(self.species.newick(), [gene.newick() for gene in self.genes], imap=imap)


def random_case(seed, species=5, leaves=8, loci=(1, 1, 2), ties=None):
    """Return a random Case, which may have polytomies, fossils, changing sizes and species without leaves.

    It has up to `species` species. The number of loci is drawn from `loci`, and they share the `leaves` equally. With
    `ties`, heights lie on a coarse grid, which makes equal heights and branches without length.
    None leaves that to chance.
    """
    rng = random.Random(seed)
    maker = _CaseMaker(rng, ties)
    root = maker.species_tree(species)
    nloci = rng.choice(loci)
    return Case(root, [maker.gene_tree(root, max(leaves // nloci, 2)) for _ in range(nloci)])


def ancient_case(seed, ancient=2, **keywords):
    """Return a `random_case` with up to `ancient` more leaves in each locus, which start in inner branches.

    Like any leaf's, such a leaf's name starts with the species in which it has its slot.
    """
    rng = random.Random(seed)
    case = random_case(seed, **keywords)
    inner_nodes = [node for node in case.species.postorder() if node.children]
    for index, node in enumerate(inner_nodes):
        node.name = f"anc{index}"
    if not inner_nodes:
        return case
    for locus in range(len(case.genes)):
        branch_of = {}
        for _ in range(rng.randint(1, ancient)):
            branch = rng.choice(inner_nodes)
            case.genes[locus], leaf = _graft_leaf(case.species, branch, case.genes[locus], rng)
            branch_of[leaf] = branch
        slots = {leaf: _slot_species(case, case.genes[locus], leaf, branch_of) for leaf in branch_of}
        for leaf, species in slots.items():
            leaf.name = f"{species}_old{len(case.ancestors)}"
            case.ancestors[leaf.name] = branch_of[leaf].name
    return case


def _graft_leaf(species_root, branch, gene_root, rng):
    """Join a new leaf in a branch to a gene tree, and return the root and the leaf. Heights often tie with others."""
    branch_top = next((node.height for node in species_root.postorder() if branch in node.children), branch.height + 1)
    vertices = gene_root.postorder()
    tied_heights = [vertex.height for vertex in vertices if branch.height <= vertex.height <= branch_top]
    anywhere = [rng.uniform(branch.height, branch_top) for _ in range(3)]
    leaf = Node(rng.choice([branch.height, branch_top, *anywhere, *tied_heights[:2]]))
    leaf.name = "".join(branch.tips())  # until all are grafted, an ancient leaf is named by the letters of its clade

    parent_of = {child: vertex for vertex in vertices for child in vertex.children}
    joins = []
    for sister in vertices:
        species = {*branch.tips(), *(letter for name in sister.tips() for letter in name.partition("_")[0])}
        meeting = next(node for node in species_root.postorder() if species <= set(node.tips()))
        low = max(leaf.height, sister.height, meeting.height)
        high = parent_of[sister].height if sister in parent_of else low + 1
        if low <= high:
            joins.append((sister, rng.choice([low, rng.uniform(low, high), rng.uniform(low, high)])))
    sister, height = rng.choice(joins)
    joined = Node(height, children=rng.sample([sister, leaf], 2))
    if sister not in parent_of:
        return joined, leaf
    siblings = parent_of[sister].children
    siblings[siblings.index(sister)] = joined
    return gene_root, leaf


def _slot_species(case, gene_root, leaf, branch_of):
    """Return the species below an ancient leaf's branch that is nearest to those of its nearest ordinary relatives."""
    place = case.species.tips().index
    for vertex in gene_root.postorder():
        below = vertex.postorder()
        relatives = [node.name[0] for node in below if not node.children and node not in branch_of]
        if leaf in below and relatives:
            break
    return min(branch_of[leaf].tips(), key=lambda name: min(abs(place(name) - place(other)) for other in relatives))


class _CaseMaker:
    """Makes the trees of one random case, which all have the same traits."""

    def __init__(self, rng, ties):
        """Draw the traits of the case."""
        self.rng = rng
        self.has_ties = rng.random() < 0.3 if ties is None else ties
        self.has_polytomies = rng.random() < 0.3
        self.has_linear_sizes = rng.random() < 0.4
        self.has_integer_sizes = rng.random() < 0.5

    def species_tree(self, most_species):
        """Return the root of a species tree with population sizes, whose species are named A, B and so on."""
        rng = self.rng
        fewest_species = 1 if rng.random() < 0.15 else 3
        nodes = []
        for index in range(rng.randint(fewest_species, most_species)):
            is_fossil = index > 0 and rng.random() < 0.15
            nodes.append(Node(GRID if is_fossil else 0.0, chr(ord("A") + index)))
        height = GRID
        while len(nodes) > 1:
            height += self._waiting_time(longest=0.5)
            nodes.append(Node(height, children=self._take_children(nodes)))
        (root,) = nodes
        self._add_sizes(root)
        return root

    def gene_tree(self, species_root, nleaves):
        """Return the root of a gene tree that fits the species tree. Mostly it has as many of the species as it can."""
        rng = self.rng
        tips = [node for node in species_root.postorder() if not node.children]
        leaf_species = (rng.sample(tips, len(tips)) + rng.choices(tips, k=nleaves))[:nleaves]
        if rng.random() < 0.3:
            leaf_species = rng.choices(tips, k=nleaves)
        (root,) = self._lineages_leaving(species_root, math.inf, leaf_species)
        return root

    def _add_sizes(self, root):
        """Give every branch its population sizes. Linear ones start at the sum of those that the children end with."""
        rng = self.rng
        for node in root.postorder():
            size = float(rng.randint(1, 3)) if self.has_integer_sizes else rng.uniform(0.3, 2)
            bottom = sum(child.size[1] for child in node.children) if node.children else rng.uniform(0.5, 2)
            if not self.has_linear_sizes:
                node.size = (size, size)
            elif node is root:
                node.size = (bottom, bottom)
            else:
                node.size = (bottom, size)

    def _lineages_leaving(self, branch, top, leaf_species):
        """Coalesce the lineages in and below a species branch, and return those that reach the height `top`."""
        lineages = []
        for child in branch.children:
            lineages += self._lineages_leaving(child, branch.height, leaf_species)
        lineages += [Node(branch.height, f"{branch.name}_{i}") for i, tip in enumerate(leaf_species) if tip is branch]
        height = branch.height
        while len(lineages) > 1:
            height += self._waiting_time(longest=1.2)
            if height >= top:
                break
            lineages.append(Node(height, children=self._take_children(lineages)))
        return lineages

    def _waiting_time(self, longest):
        """Return the time to the next node: at most `longest`, or with ties up to two steps of the grid."""
        if self.has_ties:
            return self.rng.choice([0, GRID, 2 * GRID])
        return self.rng.uniform(0.1, 1) * longest

    def _take_children(self, nodes):
        """Take two nodes out of the list at random, or three for a polytomy, and return them."""
        count = 3 if self.has_polytomies and len(nodes) > 2 and self.rng.random() < 0.4 else 2
        return [nodes.pop(self.rng.randrange(len(nodes))) for _ in range(count)]


def yule_tree(names, rng, size=1.0, spread=0.5):
    """Return a species Tree from a Yule process of rate 1, for `simulate.gene_tree`.

    In each branch, 2 `Ne` is log-normal around `size`, with `spread` as the standard deviation of its logarithm.
    """
    growing = simulate.GrowingTree()
    lineages = [growing.add_node(name, height=0.0) for name in names]
    height = 0.0
    while len(lineages) > 1:
        height += rng.expovariate(len(lineages))
        growing.join_random_pair(lineages, height, rng)
    tree = growing.to_tree(root=lineages[0])
    return replace(tree, features=tuple({"Ne": size / 2 * math.exp(rng.gauss(0, spread))} for _ in tree.names))


def deal_leaves(species, leaves, rng):
    """Return the number of leaves in each of this many species: one each, and the rest dealt out at random."""
    counts = [1] * species
    for _ in range(leaves - species):
        counts[rng.randrange(species)] += 1
    return counts


def simulated(seed, species, leaves, size=0.3, loci=1):
    """Return the Newick text of a Yule species tree, and a list of those of gene trees that were simulated in it."""
    rng = random.Random(seed)
    tree = yule_tree([f"S{i}" for i in range(species)], rng, size)
    counts = deal_leaves(species, leaves, rng)
    return simulate.newick(tree), [simulate.newick(simulate.gene_tree(tree, counts, rng)) for _ in range(loci)]


def caterpillar(names, base=0.0):
    """Return the Newick text of a fully unbalanced tree, with its nodes at heights base + 1, base + 2 and so on."""
    joins = "".join(f",{name}:{base + i}):1" for i, name in enumerate(names[1:], 1))
    return "(" * (len(names) - 1) + f"{names[0]}:{base + 1}" + joins.removesuffix(":1") + ";"


def nexus(trees, states=None, end="End;\n", head=""):
    """Return a NEXUS log of these Newick trees, with the text `head` before them and `end` after them."""
    rows = (f"tree STATE_{state} = {tree}\n" for state, tree in zip(states or range(len(trees)), trees, strict=True))
    return f"#NEXUS\nBegin trees;\n{head}{''.join(rows)}{end}"


def viewer_frames(page):
    """Return the SVG text of each locus in each frame of a viewer's page."""
    packed = json.loads(page.html.split('type="application/json">')[1].split("</script>")[0])
    return [json.loads(gzip.decompress(base64.b64decode(frame)))[1] for frame in packed]
