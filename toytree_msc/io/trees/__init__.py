"""List the trees of one file or object, and parse only those that are asked for.

A log may hold a million trees of which one is drawn. So reading has three steps: a scan finds each tree's location,
the text at a chosen location is fetched, and that text is parsed. In reading order:

- `tree_text`: a tree's location, its unparsed text, and the parsing of that text.
- `newick_scan`, `nexus_scan`, `table_scan`: find the locations in a file, one module for each format.
- `tree_file`: tell a file's format from its first bytes, and run the right scan.
- `series`: one interface for the trees of a file, a string or another library's object.
- `plain_newick`, `plain_newick_arrays`, `written_lengths`: a fast parser for many trees without annotations.
"""
