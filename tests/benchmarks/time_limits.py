"""How far each stoppable strategy runs past its time limit: python -m tests.benchmarks.time_limits"""

from functools import partial

from tests.benchmarks.measuring import seconds
from tests.cases import simulated
from toytree_msc import MSCTree

LIMIT = 1.0
"""The time limit, in seconds."""
TREES = (
    {"species": 50, "leaves": 500, "size": 1},
    {"species": 200, "leaves": 5000, "size": 0.3},
    {"species": 20, "leaves": 3000, "size": 30},
)
"""The keywords of `simulated` for each tree. A large population size makes deep coalescences."""
CALLS = (
    {"strategy": "auto"},
    {"strategy": "search"},
    {"strategy": "restarts"},
    {"strategy": "ilp"},
    {"strategy": "ilp", "solver": "highs"},
)
"""The keywords of each call of `order`."""


def main():
    """Print each strategy's longest overrun on any of the trees."""
    trees = [MSCTree(*simulated(seed=0, **keywords)) for keywords in TREES]
    for call in CALLS:
        longest = max(seconds(partial(msc.order, time_limit=LIMIT, **call)) for msc in trees)
        print(f"{' '.join(call.values())}: at most {max(longest - LIMIT, 0):.2f} s past the limit")


if __name__ == "__main__":
    main()
