"""The cost of `expected()` on two real studies: python -m tests.benchmarks.expected FOLDER

FOLDER holds `data/yeast` and `data/onekp`. Times are the least of a few runs in this process, after one that loads the
compiled code. Memory is the peak of a process of its own.
"""

import sys
import warnings
from pathlib import Path

from tests.benchmarks.measuring import peak_megabytes, print_header, print_row, seconds
from toytree_msc import MSCWarning, read

RUNS = 3


def measure(folder):
    """Return the seconds for reading with `concordance()`, those for `expected()` after that, and the last table."""
    study = []

    def read_and_compare():
        study.append(read(folder))
        study[0].concordance()

    reading = seconds(read_and_compare)
    return reading, seconds(study[0].expected), study[0].expected()


def main(shared):
    """Print a row for each study."""
    print_header(["study", "reading and concordance()", "expected()", "ratio", "MB", "outside", "lopsided"])
    for name in ("yeast", "onekp"):
        folder = shared / "data" / name
        *_, table = measure(folder)
        runs = [measure(folder) for _ in range(RUNS)]
        reading = min(run[0] for run in runs)
        expected = min(run[1] for run in runs)
        megabytes = peak_megabytes(f"import toytree_msc; toytree_msc.read({str(folder)!r}).expected()")
        counts = [f"{table[column].sum()} of {len(table)}" for column in ("outside", "lopsided")]
        print_row(
            [name, f"{reading:.2f} s", f"{expected:.2f} s", f"{expected / reading:.1f}", round(megabytes), *counts]
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", MSCWarning)
    main(Path(sys.argv[1]))
