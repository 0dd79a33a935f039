"""Read tree files, map files and other libraries' trees. This package knows nothing of orders or drawing.

Its parts, from the bytes upward:

- `limits`: the sizes beyond which input is refused.
- `text`: open a file whatever its encoding, and cut it into statements, lines and cells.
- `formats`: parse the text of one Newick tree, one NEXUS command or one map file.
- `programs`: what is particular to BPP, tskit, demes, toytree and DendroPy.
- `trees`: list the trees of one file or object, and parse those that are asked for.
- `folders`: decide which of several files holds the species tree, which the loci and which the map.
- `samples`: pair the species trees with the gene trees, sample by sample.

The rest of toytree_msc reads through `samples.reader.SampleReader`, which is the place to start.
"""
