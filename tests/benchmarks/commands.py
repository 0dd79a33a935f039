"""Whole commands on real studies, against toytree alone: python -m tests.benchmarks.commands FOLDER [RUNS]

FOLDER holds `data`. The yardstick is a process in which toytree draws a small tree to PDF. Each command is run in turn
with it, and the median of their ratios is printed. A first run has an empty cache of compiled code.
"""

import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import print_header, print_row, run_process

YARDSTICK = "import sys, toytree; toytree.save(toytree.rtree.unittree(10, seed=1).draw()[0], sys.argv[1])"
PLANT_OUTGROUP = "Monomastix_opisthostigma,Uronema_sp,Nephroselmis_pyriformis,Pyramimonas_parkeae"


def studies(data):
    """Return the arguments that name each study's files. The first two are its species tree and its loci."""
    return {
        "onekp": [
            data / "onekp/estimated_species_tree.tree",
            data / "onekp/estimated_gene_trees.tree",
            *("--outgroup", PLANT_OUTGROUP),
        ],
        "palicourea": [data / "palicourea/ASTRAL_188_singlecopy.tre", data / "palicourea/188singlecopy.trees"],
        "murine": [
            data / "murine/new_dates.timetree.nex",
            data / "murine/loci.treefile",
            *("--imap", data / "murine/map.txt", "--outgroup", "RhySor"),
        ],
        "lauraceae": [
            data / "astral-lauraceae/astral-bs10-speices.tre",
            data / "astral-lauraceae/genetrees-bs10.tre",
        ],
    }


def figures(data):
    """Return the arguments of `draw` for each figure that is timed."""
    files = studies(data)
    return {
        "one Gopher locus": [data / "gopher", "--loci", 0],
        "onekp, overview": files["onekp"],
        "palicourea, overview": files["palicourea"],
        "murine, cloud": files["murine"],
        **{f"{name}, `--cloud`": [*files[name], "--cloud"] for name in ("onekp", "palicourea", "lauraceae")},
    }


def paired_runs(command, other_command, runs, environment=None):
    """Run two commands in turn. Return the median ratio of their times, and the first's median cost."""
    pairs = [(run_process(command, environment), run_process(other_command, environment)) for _ in range(runs)]
    ratio = statistics.median(ours.seconds / theirs.seconds for ours, theirs in pairs)
    return ratio, sorted(ours for ours, _ in pairs)[runs // 2]


def print_figures(data, scratch, runs):
    """Print a row for each figure."""
    yardstick = [sys.executable, "-c", YARDSTICK, scratch / "yardstick.pdf"]
    run_process(yardstick)
    print_header(["figure", "seconds", "over the yardstick", "first run over a later one", "MB"])
    for number, (name, arguments) in enumerate(figures(data).items()):
        command = [sys.executable, "-m", "toytree_msc", "draw", *arguments, "-o", scratch / "figure.pdf"]
        if number == 0:
            run_process(command)  # so that Python's bytecode is there, as it is after installing
        environment = os.environ | {"NUMBA_CACHE_DIR": str(scratch / f"cache{number}")}
        first = run_process(command, environment)
        ratio, later = paired_runs(command, yardstick, runs, environment)
        megabytes = max(first.megabytes, later.megabytes)
        print_row(
            [name, f"{later.seconds:.1f}", f"{ratio:.2f}", f"{first.seconds / later.seconds:.1f}", round(megabytes)]
        )


def print_tables(data, scratch, runs):
    """Print a row for the concordance table of each study whose leaves IQ-TREE can match with its species."""
    program = shutil.which("iqtree2")
    if program is None:
        print("IQ-TREE is absent, so the tables are skipped.")
        return
    print_header(["`check --fit topology --tsv`", "seconds", "over IQ-TREE's `--gcf`", "MB"])
    for name in ("onekp", "palicourea"):
        species, loci, *_ = studies(data)[name]
        ours = [sys.executable, "-m", "toytree_msc", "check", species, loci, "--fit", "topology"]
        ours += ["--tsv", scratch / "table.tsv"]
        theirs = [program, "-t", species, "--gcf", loci, "-T", 1, "--prefix", scratch / "iqtree", "-redo"]
        ratio, cost = paired_runs(ours, theirs, runs)
        print_row([name, f"{cost.seconds:.1f}", f"{ratio:.2f}", round(cost.megabytes)])


if __name__ == "__main__":
    run_count = int(sys.argv[2]) if len(sys.argv) > 2 else 5
    with tempfile.TemporaryDirectory() as folder:
        print_figures(Path(sys.argv[1]) / "data", Path(folder), run_count)
        print()
        print_tables(Path(sys.argv[1]) / "data", Path(folder), run_count)
