"""The bundled example: made-up species, simulated afresh from a fixed seed."""

from __future__ import annotations

import math
import random
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from toytree_msc.errors import MSCError
from toytree_msc.export.files import write_whole
from toytree_msc.io.formats.extended_newick import resolved
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.model import simulate
from toytree_msc.model.trees.heights import node_heights
from toytree_msc.model.trees.tree import Tree

SPECIES = (
    "(((alpina[&Ne=0.9]:0.7,borealis[&Ne=0.45]:0.7)[&Ne=1.1]:0.6,campestris[&Ne=1.5]:1.3)[&Ne=0.8]:1.1,"
    "((deserti[&Ne=0.6]:0.5,elegans[&Ne=1.2]:0.5)[&Ne=1.4]:1.1,fulva[&Ne=0.35]:1.6)[&Ne=0.65]:0.8)[&Ne=1]"
)
LEAVES = (4, 3, 5, 3, 4, 2)
SEED, LOCI, SAMPLES, LOGGED_LOCI = 83, 6, 40, 2
RADIATION = (
    "((((alpina[&Ne=1]:1,borealis[&Ne=1]:1)[&Ne=1]:0.7,campestris[&Ne=1]:1.7)[&Ne=0.4]:1.3,"
    "(((deserti[&Ne=1]:0.6,elegans[&Ne=1]:0.6)[&Ne=0.4]:1,fulva[&Ne=1]:1.6)[&Ne=1]:0.2,glauca[&Ne=1]:1.8)"
    "[&Ne=0.5]:1.2)[&Ne=0.3]:2,hirsuta[&Ne=1]:5)[&Ne=1]"
)
MANY_LOCI, MISSING = 150, 0.05
NETWORK = (
    "((((alpina[&theta=0.8]:1.1,(borealis[&theta=1.6]:0.5)#H1[&theta=1.6,gamma=0.65]:0.6)[&theta=1.2]:0.9,"
    "(campestris[&theta=1.1]:0.5,#H1:0)[&theta=1.1]:1.5)[&theta=0.9]:1,"
    "((deserti[&theta=2.2]:0.9)#H2[&theta=2.2,gamma=0.7]:0.8,elegans[&theta=0.6]:1.7)[&theta=1.4]:1.3)[&theta=1]:0.7,"
    "#H2[&theta=0.7]:2.8)[&theta=1]"
)
"""borealis has genes of campestris, and deserti has some of a ghost that split off before all the others."""
NETWORK_LEAVES = {"alpina": 3, "borealis": 5, "campestris": 3, "deserti": 5, "elegans": 3}
NETWORK_SEED, NETWORK_SAMPLES = 7, 20


def example_files() -> dict[str, str]:
    """File name to content. The `.trees` logs only imitate a run: each sample is an independent draw."""
    rng, species = random.Random(SEED), parse_newick(SPECIES, "the example", {})
    genes = [simulate.newick(simulate.gene_tree(species, LEAVES, rng)) + "\n" for _ in range(LOCI)]
    files = {"species.nwk": SPECIES + ";\n", "gene.nwk": genes[0], "loci.nwk": "".join(genes)}
    samples = [_shaken(species, rng) for _ in range(SAMPLES)]
    files["species.trees"] = _log(map(simulate.newick, samples))
    for locus in range(1, LOGGED_LOCI + 1):
        files[f"locus{locus}.trees"] = _log(simulate.newick(simulate.gene_tree(each, LEAVES, rng)) for each in samples)
    return files | _genome(rng) | _introgression(random.Random(NETWORK_SEED))


def write_example(folder: Path) -> None:
    files = {folder / name: text.encode() for name, text in example_files().items()}
    try:
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise MSCError(f"{path} exists with other content. Name a new folder for the example.")
        for parent in {path.parent for path in files}:
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MSCError(f"Cannot write the example to {folder}: {error.strerror}.") from None
    for path, content in files.items():
        write_whole(path, content)


def _genome(rng: random.Random) -> dict[str, str]:
    """Topologies alone, with some leaves missing, as an ASTRAL user has them."""
    species = parse_newick(RADIATION, "the example", {})
    present = ([name == "hirsuta" or rng.random() > MISSING for name in species.tip_names] for _ in range(MANY_LOCI))
    genes = "".join(simulate.newick(simulate.gene_tree(species, leaves, rng)) + "\n" for leaves in present)
    texts = {"genome/species.tre": RADIATION + ";\n", "genome/genes.tre": genes}
    return {name: re.sub(r"\[.*?\]|_1|:[\d.e-]+", "", text) for name, text in texts.items()}


def _introgression(rng: random.Random) -> dict[str, str]:
    species = resolved(parse_newick(NETWORK, "the example", {}))
    files = {"introgression/species.trees": _log([NETWORK + ";"] * NETWORK_SAMPLES)}
    for locus in range(1, LOGGED_LOCI + 1):
        genes = (simulate.introgressed_tree(species, NETWORK_LEAVES, rng) for _ in range(NETWORK_SAMPLES))
        files[f"introgression/locus{locus}.trees"] = _log(map(simulate.newick, genes))
    return files


def _shaken(species: Tree, rng: random.Random) -> Tree:
    heights = [height * rng.uniform(0.85, 1.15) * (height > 1e-9) for height in node_heights(species, "")]
    sizes = tuple({"Ne": features["Ne"] * math.exp(rng.gauss(0, 0.2))} for features in species.features)
    return replace(species.with_heights(heights), features=sizes)


def _log(trees: Iterable[str]) -> str:
    rows = (f"tree STATE_{1000 * i} = {tree}\n" for i, tree in enumerate(trees))
    return f"#NEXUS\nBegin trees;\n{''.join(rows)}End;\n"
