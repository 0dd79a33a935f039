"""How legible the styles are, and what they cost: python -m tests.benchmarks.drawing [FOLDER]

FOLDER holds real runs, in a folder each. Without it, only simulated sets are measured.
"""

import random
import sys
import warnings
from functools import partial
from pathlib import Path
from statistics import mean, median

from tests.benchmarks.measuring import peak_megabytes, print_header, print_row, timed_drawing
from tests.cases import DRAWINGS, simulated, yule_tree
from tests.picture import Picture
from toytree_msc import MSCTree, MSCWarning, Posterior, read
from toytree_msc.model import simulate

PAGE = {"width": "170mm", "height": "130mm"}
"""The size of every figure whose legibility is measured."""
FIGURES = {
    "rectangular": {"style": "rectangular"},
    "tubes": {},
    "proportional, log widths": {"style": "proportional", "width_scale": "log"},
}
"""The drawing options of each kind of figure."""
SAMPLES = 30
"""How many samples of each set are drawn."""
SKEWED_LEAVES = (8, 4, 3, 3, 2, 2, 2, 2)
"""The number of leaves in each species of the set with skewed sizes."""


def real_sets(data):
    """Return, by the name of a set in the folder `data`, a function that gives any number of its samples."""
    gopher_genes = [f"gopher.gene{number}.trees" for number in (26, 29, 47)]
    return {
        "gopher": partial(_spread_samples, data / "gopher", "gopher.species.trees", gopher_genes),
        "starbeast-linear": partial(_spread_samples, data / "starbeast-linear", "gopher.species.trees", gopher_genes),
        "starbeast2-linear": partial(
            _spread_samples, data / "starbeast2-linear", "species.trees", ["26.trees", "29.trees", "47.trees"]
        ),
        "bpp-a01": partial(
            _spread_samples,
            data / "bpp-a01",
            "out.mcmc.txt",
            ["out.gtree.L1", "out.gtree.L2"],
            imap=data / "bpp-a01/frogs.Imap.txt",
        ),
        "astral-lauraceae": partial(_lauraceae_loci, data / "astral-lauraceae"),
    }


def _spread_samples(folder, species_file, gene_files, count, **options):
    """Return `count` samples of one locus each, spread over the loci and over the run after its first tenth."""
    logs = [Posterior(folder / species_file, folder / name, burnin=0.1, **options) for name in gene_files]
    return [logs[i % len(logs)][i * len(logs[0]) // count] for i in range(count)]


def _lauraceae_loci(folder, count):
    """Return `count` of the first hundred loci of the ASTRAL study, each alone in the species tree."""
    species, genes = folder / "astral-bs10-speices.tre", folder / "genetrees-bs10.tre"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MSCWarning)
        return [read(species, genes, fit="topology", loci=100 * i // count) for i in range(count)]


def simulated_sets():
    """Return, by the name of a simulated set, a function that gives any number of its samples as MSCTrees."""
    return {
        "8x26-skewed": lambda count: [_skewed_sample(seed) for seed in range(count)],
        "40x40-undated": lambda count: [_undated_sample(seed) for seed in range(count)],
    }


def _skewed_sample(seed):
    """Return a sample with sizes that span a hundredfold, and branches of very unequal length."""
    rng = random.Random(seed)
    tree = yule_tree([f"species_{letter}" for letter in "abcdefgh"], rng, size=0.3, spread=1.4)
    heights = [0.0] * len(tree)
    height = 0.0
    for node in sorted(tree.inner, key=lambda node: len(tree.tips[node])):
        height += rng.expovariate(1) ** 3
        heights[node] = height
    tree = tree.with_heights(heights)
    return MSCTree(simulate.newick(tree), simulate.newick(simulate.gene_tree(tree, SKEWED_LEAVES, rng)))


def _undated_sample(seed):
    """Return a sample of 40 species with a leaf each, placed by topology."""
    return MSCTree(*simulated(seed, species=40, leaves=40, size=0.4), fit="topology", pop_sizes=False)


def legibility(samples, options):
    """Draw the samples with these options, and return the mean of each measure of `Picture.legibility`."""
    measures = [Picture(msc.draw(**options, **PAGE)[0]).legibility() for msc in samples]
    return {key: mean(float(measure[key]) for measure in measures) for key in measures[0]}


def report_legibility(sets):
    """Print the legibility of each kind of figure for each set. Figures that show sizes need a set that has them."""
    print_header(("set", "figure", "thin", "short", "crowded", "tree"))
    for name, make_samples in sets.items():
        samples = make_samples(SAMPLES)
        for figure, options in FIGURES.items():
            if "width_scale" not in options or samples[0].branches().size_bottom.notna().all():
                print_row((name, figure, *(f"{share:.1%}" for share in legibility(samples, options).values())))


def tubes_over_rectangular(msc, rounds, **options):
    """Return the median ratio of the time to draw tubes to the time to draw the rectangular style."""
    ratios = []
    for _ in range(rounds):
        tubes, _ = timed_drawing(partial(msc.draw, style="tubes", **options))
        rectangular, _ = timed_drawing(partial(msc.draw, style="rectangular", **options))
        ratios.append(tubes / rectangular)
    return median(ratios)


def report_time():
    """Print what tubes cost against the rectangular style, with and without the search for an order."""
    print_header(("species x leaves", "tubes over rectangular", "with the order given"))
    for species, leaves, rounds in ((8, 26, 15), (50, 500, 5), (500, 500, 5), (200, 5000, 3)):
        msc = MSCTree(*simulated(0, species, leaves))
        order = msc.order()
        with_search = tubes_over_rectangular(msc, rounds)
        with_order = tubes_over_rectangular(msc, rounds, order=order)
        print_row((f"{species} x {leaves}", f"{with_search:.2f}", f"{with_order:.2f}"))


def caterpillar_megabytes(style, gene_kind):
    """Return the peak memory of drawing 1,500 species in a row to PDF, with a "concordant" or "simulated" gene tree."""
    lines = [
        "import random, tempfile, toytree_msc; from tests.cases import *",
        "names = [f'S{i}[&Ne=0.5]' for i in range(1500)]; species = caterpillar(names).replace(')', ')[&Ne=0.5]')",
    ]
    if gene_kind == "simulated":
        lines += [
            "from toytree_msc.io.formats.newick import parse_newick",
            "tree = parse_newick(species[:-1], '', {})",
            "genes = simulate.newick(simulate.gene_tree(tree, [1] * 1500, random.Random(0)))",
        ]
    else:
        lines.append("genes = caterpillar([f'S{i}_1' for i in range(1500)], 0.5)")
    lines += [
        "with tempfile.TemporaryDirectory() as folder:",
        f"    toytree_msc.save(MSCTree(species, genes).draw(style={style!r})[0], folder + '/f.pdf')",
    ]
    return peak_megabytes("\n".join(lines))


def main():
    """Print the legibility, the time and, on Linux, the memory of the styles."""
    sets = real_sets(Path(sys.argv[1])) if len(sys.argv) > 1 else {}
    report_legibility(sets | simulated_sets())
    print()
    report_time()
    if sys.platform == "linux":
        for gene_kind in ("concordant", "simulated"):
            peaks = ", ".join(f"{style} {caterpillar_megabytes(style, gene_kind):.0f} MB" for style in DRAWINGS)
            print(f"\nA caterpillar of 1,500 species with a {gene_kind} gene tree, to PDF: {peaks}")


if __name__ == "__main__":
    main()
