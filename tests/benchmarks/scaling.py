"""Costs of long runs, as ratios within one run: python -m tests.benchmarks.scaling [SPECIES GENES...]

The files, if given, are a real posterior for the viewer's size and the parallel ordering.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

import dendropy

from tests.benchmarks.measuring import seconds
from tests.cases import nexus, simulated, yule_tree
from toytree_msc import MSCTree, Posterior, read
from toytree_msc.model import simulate

LEAVES = (8, 4, 3, 3, 2, 2, 2, 2)
"""The number of leaves in each species of a simulated run."""


def peak_bytes(work):
    """Call a function without arguments, and return the most memory that Python had allocated for it at once."""
    tracemalloc.start()
    work()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def write_run(folder, count):
    """Write logs of `count` samples, with a new species tree every fifth. Return the species log and the gene log."""
    rng = random.Random(0)
    species_trees, gene_trees = [], []
    for sample in range(count):
        if sample % 5 == 0:
            species = yule_tree([f"S{i}" for i in range(len(LEAVES))], rng, size=0.5)
        species_trees.append(simulate.newick(species))
        gene_trees.append(simulate.newick(simulate.gene_tree(species, LEAVES, rng)))
    species_log, gene_log = folder / f"species{count}.trees", folder / f"genes{count}.trees"
    species_log.write_text(nexus(species_trees))
    gene_log.write_text(nexus(gene_trees))
    return species_log, gene_log


def report_compiling(folder):
    """Print how long the first ordering of 100 leaves takes, with the compiler's cache empty and then filled."""
    script = (
        "import time; from tests.cases import *; m = MSCTree(*simulated(0, 20, 100))\n"
        "t = time.perf_counter(); m.order(); print(time.perf_counter() - t)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    cold, warm = (float(subprocess.check_output([sys.executable, "-c", script], env=environment)) for _ in range(2))
    print(f"First order() of a process: {cold:.1f} s with an empty cache, {warm:.1f} s after")


def report_one_sample(short, long):
    """Print the cost of reading one sample of the long run. A run is its species log and its gene log."""
    read(*short)  # loads the libraries
    _, gene_log = long
    share = seconds(lambda: read(*long)) / seconds(lambda: dendropy.TreeList.get(path=str(gene_log), schema="nexus"))
    memory = peak_bytes(lambda: read(*long)) / peak_bytes(lambda: read(*short))
    print(f"One of 10,000 samples: {share:.1%} of DendroPy's time, {memory:.2f} x the memory for one of 1,000")


def report_summary(short, long):
    """Print how the cost of `summary` grows from the short run to the long one."""

    def summarize_short():
        Posterior(*short).summary()

    def summarize_long():
        Posterior(*long).summary()

    Posterior(*short)[:5].summary()  # loads the libraries
    duration = median(seconds(summarize_long) / seconds(summarize_short) for _ in range(3))
    memory = peak_bytes(summarize_long) / peak_bytes(summarize_short)
    print(f"summary() of 10,000 over 1,000: {duration:.1f} x the time, {memory:.2f} x the memory")


def report_jobs_and_viewer(name, samples):
    """Print how much faster two jobs order a Posterior than one, and the size of a viewer of its last samples."""
    started = time.perf_counter()
    by_one_job = samples.orders(jobs=1)
    between = time.perf_counter()
    by_two_jobs = samples.orders(jobs=2)
    speedup = (between - started) / (time.perf_counter() - between)
    assert by_one_job == by_two_jobs
    print(f"orders() of {len(samples)} {name} samples: two jobs are {speedup:.2f} x as fast as one")
    megabytes = len(samples[-100:].view(jobs=2).html.encode()) / 1e6
    print(f"Viewer of 100 {name} samples with {len(samples.loci)} loci: {megabytes:.2f} MB")


def main(folder):
    """Print all measurements, with the simulated runs written to `folder`."""
    report_compiling(folder)
    short, long = write_run(folder, 1_000), write_run(folder, 10_000)
    report_one_sample(short, long)
    report_summary(short, long)
    MSCTree(*simulated(0, species=20, leaves=100, size=2)).order()  # large enough to load the compiled code
    report_jobs_and_viewer("simulated", Posterior(*long)[:3000])
    if len(sys.argv) > 1:
        report_jobs_and_viewer("given", Posterior(sys.argv[1], sys.argv[2:], burnin=0.1))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
