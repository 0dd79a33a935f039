"""Many loci, as whole processes beside IQ-TREE on one thread: python -m tests.benchmarks.many_loci [LOCI] [FOLDER]

200 species, and simulated loci with a tenth of their leaves missing. The folder, if given, keeps the files.
"""

import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from toytree_msc.model import simulate

SPECIES, MISSING, SIZE = 200, 0.1, 0.15
TABLE = "import sys, toytree_msc; toytree_msc.read(*sys.argv[1:]).concordance()"


def write_study(folder, count):
    """Files of all loci and of their first tenth."""
    rng = random.Random(0)
    species = simulate.species_tree([f"S{i}" for i in range(SPECIES)], rng, SIZE)
    paths = [folder / name for name in ("species.tre", f"genes{count}.tre", f"genes{count // 10}.tre")]
    if not all(path.exists() for path in paths):
        genes = (
            simulate.gene_tree(species, [rng.random() > MISSING for _ in range(SPECIES)], rng) for _ in range(count)
        )
        lines = [simulate.newick(gene).replace("_1:", ":") + "\n" for gene in genes]
        bare = simulate.newick(replace(species, features=({},) * len(species)))
        for path, text in zip(paths, (bare, "".join(lines), "".join(lines[: count // 10])), strict=True):
            path.write_text(text)
    return paths


def run(*command):
    """Seconds, and the peak memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed")
    return time.perf_counter() - started, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main(count, folder):
    species, genes, tenth = write_study(folder, count)
    commands = {
        "read and concordance()": lambda path: (sys.executable, "-c", TABLE, species, path),
        "the default PDF": lambda path: (
            sys.executable,
            "-m",
            "toytree_msc",
            "draw",
            species,
            path,
            "-o",
            folder / "f.pdf",
        ),
    }
    run(*commands["the default PDF"](tenth))  # fills the compiler's cache
    peer = None
    if program := shutil.which("iqtree2"):
        peer, _ = run(program, "-t", species, "--gcf", genes, "-T", 1, "--prefix", folder / "iqtree", "-redo")
    print(f"{SPECIES} species, {count:,} loci. IQ-TREE: " + (f"{peer:.1f} s" if peer else "absent, so skipped"))
    for name, command in commands.items():
        (few, _), (seconds, memory) = run(*command(tenth)), run(*command(genes))
        against = f"{seconds / peer:.2f} of IQ-TREE's time, " if peer else ""
        print(
            f"{name}: {seconds:.1f} s, {against}{seconds / few:.1f} times that of a tenth of the loci, {memory:.0f} MB"
        )
    print(f"The PDF has {(folder / 'f.pdf').stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 10_000, Path(sys.argv[2] if sys.argv[2:] else scratch))
