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

from tests.cases import nexus, simulated
from toytree_msc import MSCTree, Posterior, read
from toytree_msc.model import simulate


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def peak(work):
    tracemalloc.start()
    work()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def write_run(folder, count):
    """Eight species and 26 leaves, with a new species tree every fifth sample."""
    rng, pairs = random.Random(0), []
    for sample in range(count):
        if sample % 5 == 0:
            species = simulate.species_tree([f"S{i}" for i in range(8)], rng, 0.5)
        pairs.append((species, simulate.gene_tree(species, (8, 4, 3, 3, 2, 2, 2, 2), rng)))
    paths = folder / f"species{count}.trees", folder / f"genes{count}.trees"
    for path, trees in zip(paths, zip(*pairs, strict=True), strict=True):
        path.write_text(nexus([simulate.newick(tree) for tree in trees]))
    return paths


def compile_seconds(folder):
    script = (
        "import time; from tests.cases import *; m = MSCTree(*simulated(0, 8, 26, 2))\n"
        "t = time.perf_counter(); m.order(); print(time.perf_counter() - t)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    return [float(subprocess.check_output([sys.executable, "-c", script], env=environment)) for _ in range(2)]


def main(folder):
    print("First order() of a process: {:.1f} s with an empty cache, {:.1f} s after".format(*compile_seconds(folder)))
    short, long = write_run(folder, 1_000), write_run(folder, 10_000)
    read(*short)
    share = seconds(lambda: read(*long)) / seconds(lambda: dendropy.TreeList.get(path=str(long[1]), schema="nexus"))
    memory = peak(lambda: read(*long)) / peak(lambda: read(*short))
    print(f"One of 10,000 samples: {share:.1%} of DendroPy's time, {memory:.2f} x the memory for one of 1,000")

    Posterior(*short)[:5].summary()
    few, many = (lambda paths=paths: Posterior(*paths).summary() for paths in (short, long))
    duration = median(seconds(many) / seconds(few) for _ in range(3))
    memory = peak(many) / peak(few)
    print(f"summary() of 10,000 over 1,000: {duration:.1f} x the time, {memory:.2f} x the memory")

    MSCTree(*simulated(0, 8, 26, 2)).order()
    runs = {"simulated": Posterior(*long)[:3000]}
    if len(sys.argv) > 1:
        runs["given"] = Posterior(sys.argv[1], sys.argv[2:], burnin=0.1)
    for name, samples in runs.items():
        results = []
        one, two = (seconds(lambda s=samples, j=jobs, r=results: r.append(s.orders(jobs=j))) for jobs in (1, 2))
        assert results[0] == results[1]
        print(f"orders() of {len(samples)} {name} samples: two jobs are {one / two:.2f} x as fast as one")
        size = len(samples[-100:].view(jobs=2).html.encode()) / 1e6
        print(f"Viewer of 100 {name} samples with {len(samples.loci)} loci: {size:.2f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
