"""The command `toytree-msc check`, which says what was read from the files and whether each locus fits.

The first three modules find things out, and only the last three make text. Read them in this order:

- `report` reads one sample, and gathers the findings in a CheckReport.
- `fitting` finds out which loci fit, and what `fit="auto"` would do.
- `locus_tables` makes the tables that compare all loci with the species tree.
- `inputs` writes what each file and tree was used as, or why it was left out.
- `printing` writes the report and those tables as text or JSON.
- `annotated_tree` writes the species tree with the tables' columns, for FigTree and R.
"""
