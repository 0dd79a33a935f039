"""Read the caller's trees sample by sample. A sample is one draw from a posterior: a species tree and its gene trees.

Input that is no posterior, such as one species tree with a file of gene trees, is a single sample. In reading order:

- `reader`: SampleReader, the way in, which lists the samples and fetches those that are asked for.
- `loci`: decide whether a file's trees are samples of one locus or a locus each, and name the loci.
- `twins`: find loci that seem to be there twice.
- `pairing`: match the trees of several files that belong to the same sample.
- `sample`: the trees of one sample, and their parsing.
- `leaf_map`: find and read the file that says which species each leaf belongs to.
- `account`: say what each file and tree was used as, or why it was left out.
"""
