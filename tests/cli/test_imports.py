"""A command that writes an ordinary figure loads none of the packages that would double its time."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
from toytree_msc.cli import main

status = main(sys.argv[1:])
print(status, [name for name in ("numba", "pandas", "scipy", "toytree") if name in sys.modules])
"""


@pytest.mark.parametrize(
    "arguments",
    [
        ["species.nwk", "loci.nwk", "--loci", "0"],
        ["genome/species.tre", "genome/genes.tre", "--outgroup", "hirsuta", "--overview"],
    ],
)
def test_slow_packages_stay_unloaded(arguments, demo, tmp_path):
    command = [sys.executable, "-c", SCRIPT, "draw", *arguments, "-o", str(tmp_path / "figure.pdf")]
    result = subprocess.run(command, cwd=demo, capture_output=True, text=True, check=True)
    assert result.stdout.splitlines()[-1] == "0 []"
