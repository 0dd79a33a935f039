"""Make a summary, a book and a viewer of a simulated run: python examples/posterior.py FOLDER"""

import sys
from pathlib import Path

import toytree_msc
from toytree_msc.cli import main

folder = Path(sys.argv[1])
main(["example", str(folder)])
samples = toytree_msc.Posterior(folder / "species.trees", sorted(folder.glob("locus*.trees")), burnin=0.25, thin=3)

samples.summary().to_csv(folder / "summary.csv", index=False)
samples.book(folder / "book.pdf", jobs=2)
samples.view(folder / "viewer.html", highlight="discordance")
