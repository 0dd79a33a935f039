"""The files of `toytree-msc example`: made-up species, with gene trees that are simulated afresh from fixed seeds.

There are three studies. The main one has dated trees and a small posterior. The folder `genome` has many loci as bare
topologies, and the folder `introgression` has a species network. The documentation's pictures and tests use these very
trees, so the order of the random draws must not change.
"""

from __future__ import annotations

import math
import random
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from toytree_msc.errors import MSCError
from toytree_msc.export.files import write_atomically
from toytree_msc.io.formats.extended_newick import resolve_hybrids
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.model import simulate
from toytree_msc.model.trees.heights import node_heights
from toytree_msc.model.trees.tree import Tree

_SEED = 83
"""The seed for the main study and, after it, for the genome."""

_SPECIES_TREE = (
    "(((alpina[&Ne=0.45]:0.7,borealis[&Ne=0.225]:0.7)[&Ne=0.55]:0.6,campestris[&Ne=0.75]:1.3)[&Ne=0.4]:1.1,"
    "((deserti[&Ne=0.3]:0.5,elegans[&Ne=0.6]:0.5)[&Ne=0.7]:1.1,fulva[&Ne=0.175]:1.6)[&Ne=0.325]:0.8)[&Ne=0.5]"
)
"""The species tree of the main study, with population sizes."""

_LEAVES_PER_SPECIES = (4, 3, 5, 3, 4, 2)
"""The leaves of each of its species in a gene tree, in the order of the tips."""

_LOCUS_COUNT = 6
"""The gene trees in `loci.nwk`."""

_SAMPLE_COUNT = 40
"""The samples of the main study's posterior."""

_LOGGED_LOCUS_COUNT = 2
"""The loci of each posterior, which have a `.trees` file each."""

_STATES_PER_SAMPLE = 1000
"""The MCMC states from one logged sample to the next."""

_HEIGHT_FACTOR_RANGE = (0.85, 1.15)
"""In a sample, each node's height is multiplied by a factor that is uniform in this range."""

_LOG_SIZE_DEVIATION = 0.2
"""In a sample, the standard deviation of the logarithm of each population size."""

_PRESENT_TOLERANCE = 1e-9
"""A height up to this is the present, but for rounding."""

_GENOME_SPECIES_TREE = (
    "((((alpina[&Ne=0.5]:1,borealis[&Ne=0.5]:1)[&Ne=0.5]:0.7,campestris[&Ne=0.5]:1.7)[&Ne=0.2]:1.3,"
    "(((deserti[&Ne=0.5]:0.6,elegans[&Ne=0.5]:0.6)[&Ne=0.2]:1,fulva[&Ne=0.5]:1.6)[&Ne=0.5]:0.2,glauca[&Ne=0.5]:1.8)"
    "[&Ne=0.25]:1.2)[&Ne=0.15]:2,hirsuta[&Ne=0.5]:5)[&Ne=0.5]"
)
"""The species tree of the genome: a radiation, and an outgroup."""

_GENOME_OUTGROUP = "hirsuta"
"""The species that every locus of the genome has."""

_GENOME_LOCUS_COUNT = 150
"""The gene trees in `genome/genes.tre`."""

_MISSING_PROBABILITY = 0.05
"""The probability that a locus of the genome lacks one of the other species."""

_NETWORK_SEED = 7
"""The seed for the study of introgression."""

_NETWORK = (
    "((((alpina[&theta=0.8]:1.1,(borealis[&theta=1.6]:0.5)#H1[&theta=1.6,gamma=0.65]:0.6)[&theta=1.2]:0.9,"
    "(campestris[&theta=1.1]:0.5,#H1:0)[&theta=1.1]:1.5)[&theta=0.9]:1,"
    "((deserti[&theta=2.2]:0.9)#H2[&theta=2.2,gamma=0.7]:0.8,elegans[&theta=0.6]:1.7)[&theta=1.4]:1.3)[&theta=1]:0.7,"
    "#H2[&theta=0.7]:2.8)[&theta=1]"
)
"""The species network, in extended Newick.

borealis has genes of campestris, and deserti has some of a ghost (an unsampled species) that split off before all the
others.
"""

_NETWORK_LEAVES_PER_SPECIES = {"alpina": 3, "borealis": 5, "campestris": 3, "deserti": 5, "elegans": 3}
"""The leaves of each of the network's species in a gene tree."""

_NETWORK_SAMPLE_COUNT = 20
"""The samples of the network's posterior."""


def write_example(folder: Path) -> None:
    """Write the example files into a folder, which is made if need be.

    If one of them is there already with other content, an MSCError is raised and nothing is written.
    """
    content_of_path = {folder / name: text.encode() for name, text in example_files().items()}
    try:
        for path, content in content_of_path.items():
            if path.exists() and path.read_bytes() != content:
                raise MSCError(f"{path} exists with other content. Name a new folder for the example.")
        for parent in {path.parent for path in content_of_path}:
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MSCError(f"Cannot write the example to {folder}: {error.strerror}. Name another folder.") from None
    for path, content in content_of_path.items():
        write_atomically(path, content)


def example_files() -> dict[str, str]:
    """Return the text of each example file, by its path within the folder.

    The `.trees` files only imitate an MCMC run: each sample is an independent draw.
    """
    rng = random.Random(_SEED)
    files = _main_study_files(rng)
    files.update(_genome_files(rng))
    files.update(_introgression_files(random.Random(_NETWORK_SEED)))
    return files


def _main_study_files(rng: random.Random) -> dict[str, str]:
    """Return the files of a dated species tree with one gene tree and with several, and those of a posterior."""
    species = _parse(_SPECIES_TREE)
    genes = [simulate.gene_tree(species, _LEAVES_PER_SPECIES, rng) for _ in range(_LOCUS_COUNT)]
    gene_lines = [simulate.newick(gene) + "\n" for gene in genes]
    files = {"species.nwk": _SPECIES_TREE + ";\n", "gene.nwk": gene_lines[0], "loci.nwk": "".join(gene_lines)}

    sampled_species = [_perturb(species, rng) for _ in range(_SAMPLE_COUNT)]
    files["species.trees"] = _nexus_log([simulate.newick(tree) for tree in sampled_species])
    for locus in range(1, _LOGGED_LOCUS_COUNT + 1):
        sampled_genes = [simulate.gene_tree(tree, _LEAVES_PER_SPECIES, rng) for tree in sampled_species]
        files[f"locus{locus}.trees"] = _nexus_log([simulate.newick(gene) for gene in sampled_genes])
    return files


def _genome_files(rng: random.Random) -> dict[str, str]:
    """Return the files of many loci as an ASTRAL user has them: topologies alone, with some leaves missing."""
    species = _parse(_GENOME_SPECIES_TREE)
    gene_lines = []
    for _ in range(_GENOME_LOCUS_COUNT):
        leaves_per_species = []
        for name in species.tip_names:
            is_present = name == _GENOME_OUTGROUP or rng.random() > _MISSING_PROBABILITY
            leaves_per_species.append(1 if is_present else 0)
        gene_lines.append(simulate.newick(simulate.gene_tree(species, leaves_per_species, rng)) + "\n")
    return {
        "genome/species.tre": _topology_only(_GENOME_SPECIES_TREE + ";\n"),
        "genome/genes.tre": _topology_only("".join(gene_lines)),
    }


def _introgression_files(rng: random.Random) -> dict[str, str]:
    """Return the files of a posterior in which the species network is always the same, and the gene trees vary."""
    species = resolve_hybrids(_parse(_NETWORK))
    files = {"introgression/species.trees": _nexus_log([_NETWORK + ";"] * _NETWORK_SAMPLE_COUNT)}
    for locus in range(1, _LOGGED_LOCUS_COUNT + 1):
        sampled_genes = [
            simulate.introgressed_tree(species, _NETWORK_LEAVES_PER_SPECIES, rng) for _ in range(_NETWORK_SAMPLE_COUNT)
        ]
        files[f"introgression/locus{locus}.trees"] = _nexus_log([simulate.newick(gene) for gene in sampled_genes])
    return files


def _parse(newick: str) -> Tree:
    """Return one of the species trees above as a Tree."""
    return parse_newick(newick, "the example", {})


def _perturb(species: Tree, rng: random.Random) -> Tree:
    """Return the species tree with its heights and population sizes changed at random, as a sample would have them."""
    heights = []
    for height in node_heights(species, "the species tree"):
        factor = rng.uniform(*_HEIGHT_FACTOR_RANGE)
        heights.append(height * factor if height > _PRESENT_TOLERANCE else 0.0)
    sizes = [features["Ne"] * math.exp(rng.gauss(0, _LOG_SIZE_DEVIATION)) for features in species.features]
    return replace(species.with_heights(heights), features=tuple({"Ne": size} for size in sizes))


def _topology_only(newick: str) -> str:
    """Return Newick text without its annotations and lengths, and with a leaf such as `alpina_1` named `alpina`."""
    return re.sub(r"\[.*?\]|_1|:[\d.e-]+", "", newick)


def _nexus_log(newick_trees: Sequence[str]) -> str:
    """Return the text of a NEXUS file that logs these trees as the samples of a run, as BEAST does."""
    lines = [f"tree STATE_{_STATES_PER_SAMPLE * position} = {tree}\n" for position, tree in enumerate(newick_trees)]
    return f"#NEXUS\nBegin trees;\n{''.join(lines)}End;\n"
