"""Decide which of the caller's files holds the species tree, which hold the loci, and which is the map.

Those are a file's possible roles. The map is the file that says which species each leaf belongs to. In reading order:

- `inputs`: the way in, which takes whatever was passed as the species tree and the genes.
- `roles`: the lists of rules that give files their roles, in the order in which they apply.
- `assignment`: the state that the rules work on, with the reason why each unused file was left out.
- `rules/`: the rules themselves.
- `announcement`: the line that tells the user what was taken.

The rules get their evidence from:

- `paths`: what patterns and folders stand for.
- `subfolders`: which subfolders are read.
- `orthofinder`: which of OrthoFinder's folders and files are its results.
- `file_names`: what a file's name says of its locus and of the program that wrote it.
- `locus_files`: which files belong to one locus, and which of them is best.
- `file_heads`: what a file's first bytes show.
- `file_summary`: what a file's first tree shows.
- `leaf_share`: how many leaves of one tree belong to the species of another.
- `map_search`: which of several files is the map.
"""
