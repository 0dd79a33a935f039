"""What particular programs and libraries write: BPP, demes, msprime, tskit, toytree and DendroPy."""
