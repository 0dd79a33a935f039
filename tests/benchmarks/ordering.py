"""Crossings, proofs and time of the strategies: python -m tests.benchmarks.ordering [FOLDER]

FOLDER holds real sets: `benchmarks/` with reference counts beside `data/`, or is that `benchmarks/`.
Without it the sets are simulated, and "best" is the best of `auto` and a ten times longer `auto`.
"""

import argparse
import csv
import math
import sys
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from tests.benchmarks.measuring import peak_megabytes, print_header, print_row, timed_drawing
from tests.cases import simulated
from toytree_msc import MSCError, MSCTree, Posterior


class SimulatedSet(NamedTuple):
    """The arguments of `simulated` for one set, and the number of its instances."""

    species: int
    leaves: int
    size: float
    loci: int
    instances: int


class Instance(NamedTuple):
    """One tree to order."""

    msc: MSCTree
    reference: dict | None = None
    """For a real set: its row in the table of the fewest known crossings."""


SIMULATED = {
    "8x26": SimulatedSet(species=8, leaves=26, size=0.5, loci=1, instances=100),
    "21x88": SimulatedSet(species=21, leaves=88, size=0.25, loci=1, instances=30),
    "36x83": SimulatedSet(species=36, leaves=83, size=0.25, loci=1, instances=30),
    "10x60-deep": SimulatedSet(species=10, leaves=60, size=1.5, loci=1, instances=15),
    "8x26-three-loci": SimulatedSet(species=8, leaves=26, size=0.5, loci=3, instances=10),
    "50x500": SimulatedSet(species=50, leaves=500, size=0.3, loci=1, instances=3),
}
HUGE = "200x5000"
"""The name of the set that is too large for the ILP or a longer search."""
HEURISTICS = ("input", "ftt", "vtt", "restarts")
SOLVERS = ("cbc", "highs")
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
    *(f"ilp {solver}" for solver in SOLVERS),
)


def real_sets(folder):
    """Yield the name and the instances of each real set."""
    references = folder / "benchmarks" if (folder / "benchmarks").is_dir() else folder
    data = references.parent / "data"

    def read_rows(name):
        """Return the rows of one table of reference counts."""
        with open(references / name) as file:
            return list(csv.DictReader(file, delimiter="\t"))

    def instances_of(samples, name):
        """Return the samples of a Posterior that a table of reference counts lists."""
        return [Instance(samples[int(row["sample"])], row) for row in read_rows(name)]

    species_log = data / "gopher/gopher.species.trees"
    gene_logs = {locus: data / f"gopher/gopher.{locus}.trees" for locus in ("gene26", "gene29", "gene47")}
    by_locus = {locus: Posterior(species_log, path) for locus, path in gene_logs.items()}
    yield "gopher", [Instance(by_locus[row["locus"]][int(row["sample"])], row) for row in read_rows("gopher.tsv")]
    yield "gopher-three-loci", instances_of(Posterior(species_log, gene_logs), "gopher-three-loci.tsv")
    bpp = data / "bpp-a01"
    frogs = Posterior(bpp / "out.mcmc.txt", bpp / "out.gtree.L1", imap=bpp / "frogs.Imap.txt")
    yield "bpp-a01-L1", instances_of(frogs, "bpp-a01-L1.tsv")
    for name in ("s21x88", "s36x83", "s10x60-deep", "s50x500"):
        samples = Posterior(references / name / "species.nwk", references / name / "genes.nwk")
        yield name, instances_of(samples, f"{name}/reference.tsv")


def simulated_sets(most):
    """Yield the name and the instances of each simulated set, with at most `most` instances unless that is None."""
    for name, (species, leaves, size, loci, count) in SIMULATED.items():
        seeds = range(min(count, most or count))
        yield name, [Instance(MSCTree(*simulated(seed, species, leaves, size, loci))) for seed in seeds]


def draw_all(instances, fixed):
    """Draw each instance by default. Return their orders, and the median time over that of toytree's own `draw`."""
    orders, our_seconds, toytree_seconds = [], [], []
    for msc, _ in instances:
        species, genes, imap = msc.species, list(msc.genes), msc.imap
        seconds, mark = timed_drawing(partial(species.draw_msc, genes, imap=imap, fixed_species=fixed))
        orders.append(mark.order)
        our_seconds.append(seconds)
        seconds, _ = timed_drawing(genes[0].draw)
        toytree_seconds.append(seconds)
    return orders, median(our_seconds) / median(toytree_seconds)


def fewest_known_crossings(instance, order, fixed):
    """Return an instance's reference count, or else the better of `order` and a ten times longer search."""
    if instance.reference:
        return int(instance.reference["best_fixed" if fixed else "best_variable"])
    if order.optimal:
        return order.crossings
    return min(order.crossings, instance.msc.order(fixed_species=fixed, seed=1, effort=10).crossings)


def measure(name, instances, fixed, options):
    """Return the cells of one set's row, with the order of the species `fixed` or free."""
    orders, time_ratio = draw_all(instances, fixed)
    cells = dict.fromkeys(COLUMNS, "")
    cells["set"] = name
    cells["species"] = "fixed" if fixed else "free"
    cells["n"] = len(instances)
    for strategy in HEURISTICS:
        cells[strategy] = f"{mean(msc.order(strategy, fixed).crossings for msc, _ in instances):.2f}"
    cells["auto"] = f"{mean(order.crossings for order in orders):.2f}"
    cells["proved"] = sum(order.optimal for order in orders)
    cells["time ratio"] = f"{time_ratio:.2f}"
    if name != HUGE:
        ordered = list(zip(instances, orders, strict=True))
        best = [fewest_known_crossings(instance, order, fixed) for instance, order in ordered]
        cells["best"] = f"{mean(best):.2f}"
        cells["at best"] = sum(order.crossings <= count for order, count in zip(orders, best, strict=True))
        step = math.ceil(len(ordered) / options.ilp)
        for solver in SOLVERS:
            cells[f"ilp {solver}"] = ilp_cell(ordered[::step], fixed, solver, options.seconds)
    return list(cells.values())


def ilp_cell(ordered, fixed, solver, seconds):
    """Return how many of these (instance, order from `auto`) pairs the ILP proves, as text such as "4/5".

    A proof that contradicts `auto` stops the benchmark.
    """
    proved = 0
    for instance, order in ordered:
        try:
            exact = instance.msc.order("ilp", fixed, time_limit=seconds, solver=solver)
        except MSCError as error:
            if "not installed" not in str(error):
                raise
            return "not installed"
        assert exact.lower_bound <= order.crossings
        assert order.lower_bound <= exact.crossings
        if exact.optimal:
            proved += 1
    return f"{proved}/{len(ordered)}"


def main():
    """Print two rows for each set, and on Linux the memory for the huge one."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--ilp", type=int, default=5, help="instances per set for each ILP solver")
    parser.add_argument("--seconds", type=float, default=5, help="the ILP's time limit")
    parser.add_argument("--most", type=int, help="simulate at most this many instances per set, and no huge one")
    options = parser.parse_args()
    timed_drawing(MSCTree(*simulated(0, species=8, leaves=26, size=2)).draw)  # loads the compiled code
    sets = list(real_sets(options.folder) if options.folder else simulated_sets(options.most))
    if not options.most:
        sets.append((HUGE, [Instance(MSCTree(*simulated(0, species=200, leaves=5000)))]))
    print_header(COLUMNS)
    for name, instances in sets:
        for fixed in (False, True):
            print_row(measure(name, instances, fixed, options))
    if not options.most and sys.platform == "linux":
        megabytes = peak_megabytes(
            "import toyplot.svg; from tests.cases import *\n"
            "toyplot.svg.render(MSCTree(*simulated(0, 200, 5000)).draw()[0])"
        )
        print(f"\nPeak memory of a process that draws {HUGE}: {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
