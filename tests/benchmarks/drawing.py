"""How legible the styles are, and what they cost: python -m tests.benchmarks.drawing [FOLDER]

FOLDER holds real runs, in a folder each. Without it, only simulated sets are measured.
"""

import random
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path
from statistics import mean, median

from tests.benchmarks.ordering import timed_drawing
from tests.cases import DRAWINGS, simulated
from tests.picture import Picture
from toytree_msc import MSCTree, MSCWarning, Posterior, read
from toytree_msc.model import simulate

PAGE = {"width": "170mm", "height": "130mm"}
FIGURES = {
    "rectangular": {},
    "tubes": {"style": "tubes"},
    "proportional, log widths": {"style": "proportional", "width_scale": "log"},
}
SAMPLES = 30


def real_sets(data):
    """By name, a function that gives this many samples, spread over the loci and the run after its first tenth."""

    def run(folder, species, genes, count, **options):
        logs = [Posterior(data / folder / species, data / folder / name, burnin=0.1, **options) for name in genes]
        return [logs[i % len(logs)][i * len(logs[0]) // count] for i in range(count)]

    def laurels(count):
        files = data / "astral-lauraceae/astral-bs10-speices.tre", data / "astral-lauraceae/genetrees-bs10.tre"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MSCWarning)
            return [read(*files, fit="topology", loci=100 * i // count) for i in range(count)]

    gopher = "gopher.species.trees", [f"gopher.gene{number}.trees" for number in (26, 29, 47)]
    frogs = "out.mcmc.txt", ["out.gtree.L1", "out.gtree.L2"]
    return {
        "gopher": partial(run, "gopher", *gopher),
        "starbeast-linear": partial(run, "starbeast-linear", *gopher),
        "starbeast2-linear": partial(run, "starbeast2-linear", "species.trees", ["26.trees", "29.trees", "47.trees"]),
        "bpp-a01": partial(run, "bpp-a01", *frogs, imap=data / "bpp-a01/frogs.Imap.txt"),
        "astral-lauraceae": laurels,
    }


def simulated_sets():
    def skewed(seed):
        """Sizes that span a hundredfold, and branches of very unequal length."""
        rng = random.Random(seed)
        tree = simulate.species_tree([f"species_{letter}" for letter in "abcdefgh"], rng, 0.3, spread=1.4)
        heights = [0.0] * 8
        for _ in tree.inner:
            heights.append(heights[-1] + rng.expovariate(1) ** 3)
        ranks = sorted(tree.inner, key=lambda node: len(tree.tips[node]))
        tree = tree.with_heights(heights[:8] + [heights[8 + ranks.index(node)] for node in tree.inner])
        return MSCTree(simulate.newick(tree), simulate.newick(simulate.gene_tree(tree, (8, 4, 3, 3, 2, 2, 2, 2), rng)))

    def undated(seed):
        return MSCTree(*simulated(seed, 40, 40, size=0.4), fit="topology", pop_sizes=False)

    return {
        name: lambda count, make=make: [make(seed) for seed in range(count)]
        for name, make in (("8x26-skewed", skewed), ("40x40-undated", undated))
    }


def legibility(samples, options):
    found = [Picture(msc.draw(**options, **PAGE)[0]).legibility() for msc in samples]
    return {key: mean(float(each[key]) for each in found) for key in found[0]}


def peak_megabytes(style, genes):
    script = (
        "import random, tempfile, toytree_msc; from tests.cases import *\n"
        "from toytree_msc.io.newick import parse_newick\n"
        "names = [f'S{i}[&Ne=1]' for i in range(1500)]; species = caterpillar(names).replace(')', ')[&Ne=1]')\n"
        "genes = caterpillar([f'S{i}_1' for i in range(1500)], 0.5)\n"
        f"if {genes == 'simulated'}:\n"
        "    tree = parse_newick(species[:-1], '', {})\n"
        "    genes = simulate.newick(simulate.gene_tree(tree, [1] * 1500, random.Random(0)))\n"
        "with tempfile.TemporaryDirectory() as folder:\n"
        f"    toytree_msc.save(MSCTree(species, genes).draw(style={style!r})[0], folder + '/f.pdf')\n"
        "print([row.split()[1] for row in open('/proc/self/status') if 'VmHWM' in row][0])"
    )
    return int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout) / 1024


def main():
    sets = (real_sets(Path(sys.argv[1])) if len(sys.argv) > 1 else {}) | simulated_sets()
    print("| set | figure | thin | short | crowded | tree |\n" + "|---" * 6 + "|")
    for name, make in sets.items():
        samples = make(SAMPLES)
        for figure, options in FIGURES.items():
            if "width_scale" not in options or samples[0].branches().size_bottom.notna().all():
                shares = (f"{share:.1%}" for share in legibility(samples, options).values())
                print("|", " | ".join((name, figure, *shares)), "|", flush=True)
    print("\n| species x leaves | tubes over rectangular | with the order given |\n|---|---|---|")
    for species, leaves, rounds in ((8, 26, 15), (50, 500, 5), (200, 5000, 3)):
        msc, ratios = MSCTree(*simulated(0, species, leaves)), []
        for given in ({}, {"order": msc.order()}):
            calls = [partial(msc.draw, style=style, **given) for style in ("tubes", "rectangular")]
            ratios.append(median(timed_drawing(calls[0])[0] / timed_drawing(calls[1])[0] for _ in range(rounds)))
        print(f"| {species} x {leaves} | {ratios[0]:.2f} | {ratios[1]:.2f} |", flush=True)
    for genes in ("concordant", "simulated") if sys.platform == "linux" else ():
        peaks = ", ".join(f"{style} {peak_megabytes(style, genes):.0f} MB" for style in DRAWINGS)
        print(f"\nA caterpillar of 1,500 species with a {genes} gene tree, to PDF: {peaks}")


if __name__ == "__main__":
    main()
