"""Text formats that many programs share. What only one program writes is in `io.programs`.

In the order in which to read them:

- `newick` parses the text of one tree.
- `newick_dialects` first rewrites what some programs add to Newick.
- `rich_newick` reads edges with several fields, in which PhyloNet keeps population sizes.
- `annotations` reads the values in a node's comments and label.
- `concordance_labels` tells which numbers in IQ-TREE's labels are no supports.
- `extended_newick` turns a parsed tree with hybrid nodes into a species tree with gene flow.
- `nexus` reads the tables by which a NEXUS file numbers its taxa.
- `nexus_writing` writes a tree with its annotations, for FigTree and treeio.
- `map_file` reads the files that say which species each individual belongs to.
- `species_table` reads those that give each species a group or a new name.
"""
