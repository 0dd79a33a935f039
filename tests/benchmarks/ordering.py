"""Crossings, proofs and time of the strategies: python -m tests.benchmarks.ordering [FOLDER]

FOLDER holds real sets: `benchmarks/` with reference counts beside `data/`, or is that `benchmarks/`.
Without it the sets are simulated, and "best" is the best of `auto` and a ten times longer `auto`.
"""

import argparse
import csv
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from statistics import mean, median

import toyplot.svg

from tests.cases import simulated
from toytree_msc import MSCError, MSCTree, Posterior

SIMULATED = {  # species, leaves, population size, loci, instances
    "8x26": (8, 26, 0.5, 1, 100),
    "21x88": (21, 88, 0.25, 1, 30),
    "36x83": (36, 83, 0.25, 1, 30),
    "10x60-deep": (10, 60, 1.5, 1, 15),
    "8x26-three-loci": (8, 26, 0.5, 3, 10),
    "50x500": (50, 500, 0.3, 1, 3),
}
HUGE = "200x5000"
HEURISTICS = ("input", "ftt", "vtt", "restarts")
COLUMNS = (
    "set",
    "species",
    "n",
    *HEURISTICS,
    "auto",
    "best",
    "at best",
    "proved",
    "time ratio",
    "ilp cbc",
    "ilp highs",
)


def real_sets(folder):
    counts = folder / "benchmarks" if (folder / "benchmarks").is_dir() else folder
    data = counts.parent / "data"

    def rows(name):
        with open(counts / name) as file:
            return list(csv.DictReader(file, delimiter="\t"))

    def paired(samples, name):
        return [(samples[int(row["sample"])], row) for row in rows(name)]

    logs = {locus: data / f"gopher/gopher.{locus}.trees" for locus in ("species", "gene26", "gene29", "gene47")}
    species = logs.pop("species")
    loci = {locus: Posterior(species, path) for locus, path in logs.items()}
    yield "gopher", [(loci[row["locus"]][int(row["sample"])], row) for row in rows("gopher.tsv")]
    yield "gopher-three-loci", paired(Posterior(species, logs), "gopher-three-loci.tsv")
    bpp = data / "bpp-a01"
    frogs = Posterior(bpp / "out.mcmc.txt", bpp / "out.gtree.L1", imap=bpp / "frogs.Imap.txt")
    yield "bpp-a01-L1", paired(frogs, "bpp-a01-L1.tsv")
    for name in ("s21x88", "s36x83", "s10x60-deep", "s50x500"):
        samples = Posterior(counts / name / "species.nwk", counts / name / "genes.nwk")
        yield name, paired(samples, f"{name}/reference.tsv")


def simulated_sets(most):
    for name, (species, leaves, size, loci, count) in SIMULATED.items():
        seeds = range(min(count, most or count))
        yield name, [(MSCTree(*simulated(seed, species, leaves, size, loci)), None) for seed in seeds]


def timed_drawing(draw):
    started = time.perf_counter()
    canvas, _, mark = draw()
    toyplot.svg.render(canvas)
    return time.perf_counter() - started, mark


def measure(name, instances, fixed, options):
    orders, best, ours, theirs = [], [], [], []
    for msc, reference in instances:
        species, genes, imap = msc.species, list(msc.genes), msc.imap
        seconds, mark = timed_drawing(partial(species.draw_msc, genes, imap=imap, fixed_species=fixed))
        ours.append(seconds)
        theirs.append(timed_drawing(genes[0].draw)[0])
        orders.append(mark.order)
        if reference:
            best.append(int(reference["best_fixed" if fixed else "best_variable"]))
        elif name != HUGE:
            longer = mark.order if mark.order.optimal else msc.order(fixed_species=fixed, seed=1, effort=10)
            best.append(min(mark.order.crossings, longer.crossings))
    cells = [name, "fixed" if fixed else "free", len(instances)]
    cells += [f"{mean(msc.order(strategy, fixed).crossings for msc, _ in instances):.2f}" for strategy in HEURISTICS]
    cells.append(f"{mean(order.crossings for order in orders):.2f}")
    reached = sum(order.crossings <= count for order, count in zip(orders, best, strict=False))
    cells += [f"{mean(best):.2f}", reached] if best else ["", ""]
    cells += [sum(order.optimal for order in orders), f"{median(ours) / median(theirs):.2f}"]
    tried = list(zip(instances, orders, strict=True))[:: -(-len(orders) // options.ilp)] if name != HUGE else []
    return cells + [ilp_cell(tried, fixed, solver, options.seconds) for solver in ("cbc", "highs")]


def ilp_cell(tried, fixed, solver, seconds):
    """Proved out of tried. A proof that contradicts `auto` stops the benchmark."""
    proved = 0
    for (msc, _), order in tried:
        try:
            exact = msc.order("ilp", fixed, time_limit=seconds, solver=solver)
        except MSCError as error:
            if "not installed" not in str(error):
                raise
            return "not installed"
        assert exact.lower_bound <= order.crossings
        assert order.lower_bound <= exact.crossings
        proved += exact.optimal
    return f"{proved}/{len(tried)}" if tried else ""


def peak_megabytes():
    script = (
        "import toyplot.svg; from tests.cases import *\n"
        "toyplot.svg.render(MSCTree(*simulated(0, 200, 5000)).draw()[0])\n"
        "print([row.split()[1] for row in open('/proc/self/status') if 'VmHWM' in row][0])"
    )
    return int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout) / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--ilp", type=int, default=5, help="instances per set for each ILP solver")
    parser.add_argument("--seconds", type=float, default=5, help="the ILP's time limit")
    parser.add_argument("--most", type=int, help="simulate at most this many instances per set, and no huge one")
    options = parser.parse_args()
    timed_drawing(MSCTree(*simulated(0, 8, 26, 2)).draw)  # warm
    sets = list(real_sets(options.folder) if options.folder else simulated_sets(options.most))
    if not options.most:
        sets.append((HUGE, [(MSCTree(*simulated(0, 200, 5000)), None)]))
    print("|", " | ".join(COLUMNS), "|\n" + "|---" * len(COLUMNS) + "|")
    for name, instances in sets:
        for fixed in (False, True):
            print("|", " | ".join(map(str, measure(name, instances, fixed, options))), "|", flush=True)
    if not options.most and sys.platform == "linux":
        print(f"\nPeak memory of a process that draws {HUGE}: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
