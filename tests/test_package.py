import subprocess
import sys

import pytest

import toytree_msc


def test_the_public_surface():
    names = "LeafOrder MSCError MSCTree MSCWarning Posterior read register_strategy save strategies"
    assert toytree_msc.__all__ == names.split()
    assert all(getattr(toytree_msc, name).__doc__ for name in toytree_msc.__all__)
    assert issubclass(toytree_msc.MSCError, ValueError)
    assert toytree_msc.MSCTree.draw is toytree_msc.MSCTree.draw_msc


@pytest.mark.parametrize("imports", ["toytree, toytree_msc", "toytree_msc, toytree"])
def test_the_method_is_added_in_either_import_order(imports):
    script = (
        f"import sys, {imports}; print(toytree.tree('(A:1,B:1);').draw_msc()[2].order.species, 'numba' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("('A', 'B') False\n", "")
