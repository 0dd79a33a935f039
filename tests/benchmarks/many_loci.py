"""Many loci, as whole processes beside IQ-TREE on one thread: python -m tests.benchmarks.many_loci [LOCI] [FOLDER]

200 species, and simulated loci with a tenth of their leaves missing. The folder, if given, keeps the files.
"""

import random
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.measuring import run_process, seconds
from tests.cases import yule_tree
from toytree_msc.model import simulate

SPECIES = 200
MISSING_SHARE = 0.1
"""The probability that a locus lacks a species."""
POPULATION_SIZE = 0.15
TABLE_SCRIPT = "import sys, toytree_msc; toytree_msc.read(*sys.argv[1:]).concordance()"
"""Python code that reads the files on its command line, and computes the concordance table."""


class StudyFiles(NamedTuple):
    """The paths of a simulated study."""

    species: Path
    all_loci: Path
    first_tenth: Path


def write_study(folder, count):
    """Write a species tree and `count` loci, unless their files are in the folder already, and return the paths."""
    files = StudyFiles(folder / "species.tre", folder / f"genes{count}.tre", folder / f"genes{count // 10}.tre")
    if all(path.exists() for path in files):
        return files
    rng = random.Random(0)
    species = yule_tree([f"S{i}" for i in range(SPECIES)], rng, POPULATION_SIZE)
    lines = []
    for _ in range(count):
        leaves = [1 if rng.random() > MISSING_SHARE else 0 for _ in range(SPECIES)]
        text = simulate.newick(simulate.gene_tree(species, leaves, rng))
        lines.append(text.replace("_1:", ":") + "\n")  # IQ-TREE needs leaves that are named as their species
    files.species.write_text(simulate.newick(replace(species, features=({},) * len(species))))
    files.all_loci.write_text("".join(lines))
    files.first_tenth.write_text("".join(lines[: count // 10]))
    return files


def iqtree_seconds(files, folder):
    """Return the time that IQ-TREE takes for the concordance factors of all loci, or None if it is not installed."""
    program = shutil.which("iqtree2")
    if program is None:
        return None
    prefix = folder / "iqtree"
    return run_process(
        [program, "-t", files.species, "--gcf", files.all_loci, "-T", 1, "--prefix", prefix, "-redo"]
    ).seconds


def print_slow_ways(files, folder):
    """Print the cost of `check` on a tenth of the loci, where it takes them one by one, over its usual cost."""
    rng = random.Random(0)
    without_clock = folder / "without_clock.tre"
    without_clock.write_text(
        re.sub(
            r":([\d.]+)", lambda match: f":{float(match[1]) * rng.uniform(0.5, 1.5):.5f}", files.first_tenth.read_text()
        )
    )
    check = [sys.executable, "-m", "toytree_msc", "check", files.species]
    half_of_species = ",".join(f"S{i}" for i in range(SPECIES // 2))
    usual = run_process([*check, files.first_tenth, "--fit", "topology"])
    kept = run_process([*check, files.first_tenth, "--fit", "topology", "--keep", half_of_species])
    # This check ends with an error status, which `run_process` would take for a failure.
    misfit_seconds = seconds(lambda: subprocess.run([*check, without_clock], capture_output=True, check=False))
    print(
        f"check --fit topology on a tenth: {usual.seconds:.1f} s; with --keep {kept.seconds / usual.seconds:.1f} times"
    )
    print(f"check without --fit, on loci that follow no clock: {misfit_seconds / usual.seconds:.1f} times")


def main(count, folder):
    """Print the cost of the concordance table and of the default figure."""
    files = write_study(folder, count)
    pdf = folder / "f.pdf"

    def table_command(genes):
        return [sys.executable, "-c", TABLE_SCRIPT, files.species, genes]

    def draw_command(genes):
        return [sys.executable, "-m", "toytree_msc", "draw", files.species, genes, "-o", pdf]

    run_process(draw_command(files.first_tenth))  # fills the compiler's cache
    iqtree = iqtree_seconds(files, folder)
    print(f"{SPECIES} species, {count:,} loci. IQ-TREE: " + (f"{iqtree:.1f} s" if iqtree else "absent, so skipped"))
    for name, command in (("read and concordance()", table_command), ("the default PDF", draw_command)):
        tenth = run_process(command(files.first_tenth))
        whole = run_process(command(files.all_loci))
        against = f"{whole.seconds / iqtree:.2f} of IQ-TREE's time, " if iqtree else ""
        print(
            f"{name}: {whole.seconds:.1f} s, {against}{whole.seconds / tenth.seconds:.1f} times that of a tenth of "
            f"the loci, {whole.megabytes:.0f} MB"
        )
    print(f"The PDF has {pdf.stat().st_size / 1e6:.2f} MB")
    print_slow_ways(files, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(
            count=int(sys.argv[1]) if len(sys.argv) > 1 else 10_000,
            folder=Path(sys.argv[2] if len(sys.argv) > 2 else scratch),
        )
