"""Make the pictures in docs/gallery.md from simulated data: python examples/gallery.py FOLDER

It needs the extra `[demes]`.
"""

import random
import re
import sys
import warnings
from pathlib import Path

import demes
import msprime
import toyplot

import toytree_msc
from toytree_msc import MSCTree
from toytree_msc.cli.example import example_files
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.model import simulate

# Eight made-up species, with a rapid radiation, a very young pair, and sizes from 0.015 to 1.5.
SPECIES = (
    "((((alpina[&Ne=1.5]:0.04,borealis[&Ne=0.045]:0.04)[&Ne=0.45]:0.21,campestris[&Ne=0.125]:0.25)[&Ne=0.3]:2.35,"
    "(((deserti[&Ne=0.06]:0.93,elegans[&Ne=0.65]:0.93)[&Ne=0.2]:0.03,fulva[&Ne=0.015]:0.96)[&Ne=0.9]:0.04,"
    "glauca[&Ne=0.25]:1)[&Ne=0.35]:1.6)[&Ne=0.1]:1.9,hirsuta[&Ne=0.03]:4.5)[&Ne=0.5]"
)
LEAVES = (6, 2, 3, 2, 4, 2, 3, 2)
FOSSILS = "(((A:2,F1:0.9):1.5,((B:0.6,C:0.6):1.6,F2:0):1.3):1.5,((D:1.4,E:1.4):0.3,F3:0.5):3.3);"
SEED = 2
DEMES = """
time_units: generations
demes:
- {name: root, epochs: [{start_size: 900, end_time: 4000}]}
- {name: west, ancestors: [root], epochs: [{start_size: 700, end_time: 2000}]}
- {name: alpina, ancestors: [west], epochs: [{start_size: 250, end_time: 900}, {start_size: 250, end_size: 2500}]}
- {name: borealis, ancestors: [west], epochs: [{start_size: 1100}]}
- {name: deserti, ancestors: [root], epochs: [{start_size: 1500}]}
- {name: extinct, ancestors: [deserti], start_time: 3200, epochs: [{start_size: 400, end_time: 700}]}
migrations:
- {demes: [alpina, borealis], rate: 2.0e-4}
- {source: deserti, dest: borealis, rate: 3.0e-4, start_time: 1800, end_time: 300}
pulses:
- {sources: [extinct], dest: deserti, proportions: [0.25], time: 1100}
"""
MIGRATION_SEED = 9
SIX_SPECIES = "(((((A:1000,B:1000):600,C:1600):500,D:2100):900,E:3000):4000,F:7000);"
GENERA = ("Alpinella", "Borealia", "Campestra", "Desertia", "Elegantia")
EPITHETS = ("alba", "brevis", "crassa", "dentata", "exilis", "fusca", "gracilis", "hirta", "incana", "lutea")
LARGE_STUDY_SEED = 4
LARGE_STUDY_LOCI = 300


def side_by_side(msc: MSCTree, *variants: dict) -> toyplot.Canvas:
    """Return a canvas with one drawing of the trees for each set of options."""
    canvas = toyplot.Canvas(500 * len(variants), 480, style={"background-color": "white"})
    for place, options in enumerate(variants):
        msc.draw_msc(axes=canvas.cartesian(grid=(1, len(variants), place), margin=12), **options)
    return canvas


def random_clade(clades: list[tuple[str, float]], start: float, rng: random.Random) -> tuple[str, float]:
    """Join clades at random from the height `start` up. Each, and the result, is its Newick text and its height."""
    height = start
    while len(clades) > 1:
        height += 0.05 + rng.expovariate(len(clades) / 2)
        rng.shuffle(clades)
        children = [f"{text}[&Ne=0.225]:{height - below:.6f}" for text, below in (clades.pop(), clades.pop())]
        clades.append((f"({','.join(children)})", height))
    return clades[0]


def large_study() -> tuple[str, list[str], dict[str, list[str]]]:
    """Return a dated tree of 50 made-up species, loci simulated in it, and the species of each genus."""
    rng = random.Random(LARGE_STUDY_SEED)
    genera = {genus: [f"{genus}_{epithet}" for epithet in EPITHETS] for genus in GENERA}
    crowns = [random_clade([(name, 0.0) for name in names], 0.0, rng) for names in genera.values()]
    text, _ = random_clade(crowns, max(height for _, height in crowns), rng)
    tree = parse_newick(f"{text}[&Ne=0.225]", "the gallery", {})
    loci = [simulate.newick(simulate.gene_tree(tree, [1] * tree.ntips, rng)) for _ in range(LARGE_STUDY_LOCI)]
    return f"{text};", loci, genera


def one_study_figures() -> dict[str, toyplot.Canvas]:
    """Return the pictures of a few loci in the eight species."""
    rng = random.Random(SEED)
    tree = parse_newick(SPECIES, "the gallery", {})
    species = SPECIES + ";"
    loci = {f"locus {i}": simulate.newick(simulate.gene_tree(tree, LEAVES, rng)) for i in range(1, 5)}
    gene = loci["locus 1"]
    msc = MSCTree(species, gene)
    linear_sizes = {idx: (size, size / 3) for idx, size in msc.branches().size_bottom.items()}
    lifted = MSCTree(species, gene, fit="lift", gene_scale=0.8)
    return {
        "tubes": msc.draw_msc(italic=True)[0],
        "styles": side_by_side(msc, {"style": "rectangular"}, {"style": "proportional", "width_scale": "log"}),
        "sizes": side_by_side(
            MSCTree(species, gene, pop_sizes=linear_sizes), {}, {"widths": "size", "width_scale": "log"}
        ),
        "time": side_by_side(msc, {"time_scale": "linear"}, {}),
        "alone": MSCTree(FOSSILS).draw_msc(layout="r")[0],
        "ordering": side_by_side(msc, {"strategy": "input", "label": "As in the file"}, {"label": "Fewest crossings"}),
        "diagnosis": side_by_side(
            msc,
            {"highlight": "ils", "edge_colors": "extra_lineages"},
            {"highlight": "discordance", "edge_labels": "size"},
        ),
        "styling": msc.draw_msc(layout="r", edge_colors="whitesmoke", gene_colors="species")[0],
        "panels": MSCTree(species, loci).draw_msc()[0],
        "lift": lifted.draw_msc(width="85mm")[0],
        "topology": MSCTree(species, gene, fit="topology", pop_sizes=False).draw_msc(width="85mm")[0],
    }


def many_loci_figures() -> dict[str, toyplot.Canvas]:
    """Return the pictures of hundreds of loci: in the example's eight species, and in 50."""
    files = example_files()
    genome = MSCTree(files["genome/species.tre"], files["genome/genes.tre"], outgroup="hirsuta")
    species, loci, genera = large_study()
    dated = MSCTree(species, loci, pop_sizes=False)
    undated = MSCTree(re.sub(r"\[.*?\]:[\d.]+", "", species), loci, fit="topology")
    return {
        "cloud": genome.draw_msc(italic=True)[0],
        "focus": genome.draw_msc(focus=("deserti", "fulva"))[0],
        "overview": undated.draw_msc(clades=genera, italic=True)[0],
        "pies": dated.draw_msc(clades=genera, italic=True)[0],
        "collapsed": undated.draw_msc(clades=genera, collapse=GENERA[1:], italic=True)[0],
    }


def expected_figure() -> toyplot.Canvas:
    """Return the cloud of a study in which a third of the loci of B came from C, with the expected ranges."""
    demography = msprime.Demography.from_species_tree(SIX_SPECIES, initial_size=500)
    demography.add_mass_migration(time=100, source="B", dest="C", proportion=1 / 3)  # backward in time
    demography.sort_events()
    samples = [msprime.SampleSet(1, name, ploidy=1) for name in "ABCDEF"]
    runs = msprime.sim_ancestry(samples, demography=demography, num_replicates=200, random_seed=SEED)
    loci = [run.first().as_newick(node_labels=dict(enumerate("ABCDEF"))) for run in runs]
    return MSCTree(re.sub(r":\d+", "", SIX_SPECIES), loci, fit="topology").draw_msc(expected=True)[0]


def gene_flow_figures() -> dict[str, toyplot.Canvas]:
    """Return the pictures of introgression and migration."""
    files = example_files()
    hybrids = MSCTree(files["introgression/species.trees"], files["introgression/locus1.trees"])
    model = demes.loads(DEMES)
    run = msprime.sim_ancestry(
        dict.fromkeys(("alpina", "borealis", "deserti"), 3),
        demography=msprime.Demography.from_demes(model),
        record_migrations=True,
        random_seed=MIGRATION_SEED,
    )
    return {
        "introgression": hybrids.draw_msc(italic=True)[0],
        "migration": side_by_side(MSCTree(run), {}, {"style": "rectangular", "highlight": "gene_flow"}),
        "model": MSCTree(model).draw_msc()[0],
    }


def figures() -> dict[str, toyplot.Canvas]:
    """Return all pictures by their names. The warnings about lifted and undated trees are expected."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", toytree_msc.MSCWarning)
        return one_study_figures() | many_loci_figures() | gene_flow_figures() | {"expected": expected_figure()}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, canvas in figures().items():
        toytree_msc.save(canvas, folder / f"{name}.png", dpi=130)
