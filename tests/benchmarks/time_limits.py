"""How far each stoppable strategy runs past its time limit: python -m tests.benchmarks.time_limits"""

from tests.benchmarks.scaling import seconds
from tests.cases import simulated
from toytree_msc import MSCTree

LIMIT = 1.0
TREES = {"50x500": (50, 500, 1), "200x5000": (200, 5000, 0.3), "20x3000-deep": (20, 3000, 30)}
CALLS = [{"strategy": name} for name in ("auto", "search", "restarts", "ilp")] + [
    {"strategy": "ilp", "solver": "highs"}
]

if __name__ == "__main__":
    trees = [MSCTree(*simulated(0, *shape)) for shape in TREES.values()]
    for call in CALLS:
        longest = max(seconds(lambda m=msc, c=call: m.order(time_limit=LIMIT, **c)) for msc in trees)
        print(f"{' '.join(call.values())}: at most {max(longest - LIMIT, 0):.2f} s past the limit")
