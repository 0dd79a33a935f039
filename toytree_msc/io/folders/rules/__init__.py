"""The rules that give files their roles. `folders.roles` lists them in the order in which they apply.

A rule is a function that takes an `Assignment`. Its name says what it does: `leave_out_...` takes files out of use for
one reason, `prefer_...` narrows the candidates for the species tree, and `refuse_...` raises an MSCError.

- `opening`: which files are worth opening.
- `passed_order`: whether the files can simply have the roles that they were passed for. These rules answer yes or no.
- `screening`: parse each file's first tree, and drop what is no tree or only repeats another file.
- `species`: which file is the species tree.
- `loci`: which of the other files are its loci.
- `one_per_locus`: which of several files of one locus is used.
- `outcome`: refuse a result that is in doubt, and note the unused files.
- `losses`: refuse an argument that gave no locus, and warn of what could have been one.
- `gene_folder`: which files are loci, if the species tree comes from elsewhere.

To add a rule, write it in one of these modules, put it into its list in `folders.roles`, and give it a test named after
it in tests/io/folders/test_rules.py.
"""
