"""Small trees for the tests: two fixed ones, and seeded random ones with all that real trees have."""

import base64
import gzip
import json
import random
from dataclasses import dataclass, field

from toytree_msc import MSCTree
from toytree_msc.model import simulate

S = "((A:1,B:1):1,C:2);"
G = "((A_1:1.5,B_1:1.5):1.5,C_1:3);"
CROSSED = "((A_1:2.5,C_1:2.5):0.5,B_1:3);"
STYLES = ("rectangular", "proportional")
"""Those with an ordering problem of their own."""
DRAWINGS = (*STYLES, "tubes")
RELEASED = {"time_scale": "linear", "gap": 0, "leaf_labels": True}


@dataclass(eq=False)
class Node:
    height: float
    name: str = ""
    children: list = field(default_factory=list)
    size: tuple = ()

    def postorder(self):
        return [node for child in self.children for node in child.postorder()] + [self]

    def tips(self):
        return [node.name for node in self.postorder() if not node.children]

    def newick(self, above=None):
        text = f"({','.join(child.newick(self.height) for child in self.children)})" if self.children else self.name
        text += f"[&dmt=0,dmv={{{self.size[0]!r},{self.size[1]!r}}}]" if self.size else ""
        return text + (";" if above is None else f":{above - self.height!r}")


@dataclass
class Case:
    species: Node
    genes: list

    def msc(self):
        return MSCTree(self.species.newick(), [gene.newick() for gene in self.genes])


def random_case(seed, species=5, leaves=8, loci=(1, 1, 2), ties=None):
    """With `ties`, heights lie on a coarse grid, which makes equal heights and branches without length."""
    rng = random.Random(seed)
    ties = rng.random() < 0.3 if ties is None else ties
    polytomies, linear, whole = rng.random() < 0.3, rng.random() < 0.4, rng.random() < 0.5

    def step(scale):
        return rng.choice([0, 0.25, 0.5]) if ties else rng.uniform(0.1, 1) * scale

    def take(nodes):
        count = 3 if polytomies and len(nodes) > 2 and rng.random() < 0.4 else 2
        return [nodes.pop(rng.randrange(len(nodes))) for _ in range(count)]

    count = rng.randint(1, species) if rng.random() < 0.15 else rng.randint(3, species)
    nodes = [Node(0.25 * (i > 0 and rng.random() < 0.15), chr(65 + i)) for i in range(count)]
    height = 0.25
    while len(nodes) > 1:
        height += step(0.5)
        nodes.append(Node(height, children=take(nodes)))
    root = nodes[0]
    for node in root.postorder():
        size = float(rng.randint(1, 3)) if whole else rng.uniform(0.3, 2)
        bottom = sum(child.size[1] for child in node.children) or rng.uniform(0.5, 2)
        node.size = (bottom, bottom if node is root else size) if linear else (size, size)

    def gene(total):
        tips = [node for node in root.postorder() if not node.children]
        owners = (rng.sample(tips, len(tips)) + rng.choices(tips, k=total))[:total]
        owners = rng.choices(tips, k=total) if rng.random() < 0.3 else owners

        def leaving(node, top):
            lines = [line for child in node.children for line in leaving(child, node.height)]
            lines += [Node(node.height, f"{node.name}_{i}") for i, owner in enumerate(owners) if owner is node]
            height = node.height
            while len(lines) > 1 and (height := height + step(1.2)) < top:
                lines.append(Node(height, children=take(lines)))
            return lines

        return leaving(root, float("inf"))[0]

    number = rng.choice(loci)
    return Case(root, [gene(max(leaves // number, 2)) for _ in range(number)])


def simulated(seed, species, leaves, size=0.3, loci=1):
    """Newick text of a species tree and its gene trees, with the leaves dealt out at random."""
    rng = random.Random(seed)
    tree = simulate.species_tree([f"S{i}" for i in range(species)], rng, size)
    counts = [1] * species
    for _ in range(leaves - species):
        counts[rng.randrange(species)] += 1
    return simulate.newick(tree), [simulate.newick(simulate.gene_tree(tree, counts, rng)) for _ in range(loci)]


def caterpillar(names, base=0.0):
    joins = "".join(f",{name}:{base + i}):1" for i, name in enumerate(names[1:], 1))
    return "(" * (len(names) - 1) + f"{names[0]}:{base + 1}" + joins[:-2] + ";"


def nexus(trees, states=None, end="End;\n", head=""):
    rows = (f"tree STATE_{state} = {tree}\n" for state, tree in zip(states or range(len(trees)), trees, strict=True))
    return f"#NEXUS\nBegin trees;\n{head}{''.join(rows)}{end}"


def viewer_frames(page):
    """The SVG text of each locus in each frame."""
    packed = json.loads(page.html.split('type="application/json">')[1].split("</script>")[0])
    return [json.loads(gzip.decompress(base64.b64decode(frame)))[1] for frame in packed]
