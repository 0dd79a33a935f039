"""What particular programs and libraries write: BPP, demes, msprime, tskit, toytree and DendroPy.

In the order in which to read them:

- `library_types` recognises another library's object without importing that library.
- `library_objects` copies such objects into our Tree, and a Tree into a ToyTree.
- `tree_sequences` reads tskit's trees, and `tskit_migrations` the moves of their lineages.
- `provenance` tells how a tree sequence was simulated, and `msprime_objects` rebuilds the model that it records.
- `unit_names` gives one spelling to each unit of time.
- `demography` reads the models of demes and msprime as species trees with gene flow.
- `bpp` reads the files of a run of BPP.
"""
