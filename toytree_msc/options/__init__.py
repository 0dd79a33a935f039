"""Every option, defined once with its type, default and help text. Signatures, docstrings and flags are made from that.

Read the modules in this order:

- `group` says what an option and a group of options are.
- `reading`, `ordering`, `drawing` and `output` define the groups, for the steps from files to a saved figure.
- `types` names the types that the options take.
- `signatures` gives a public function the options of some groups as its keywords.
- `toytree_keywords` refuses the keywords of `ToyTree.draw` that mean nothing here.

`--help` and `import toytree_msc` load this package, so it must import no library that is slow to load.
"""
