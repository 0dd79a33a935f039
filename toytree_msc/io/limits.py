"""Limits on input, far above real use, so that a wrong file is refused before it fills the memory."""

MAX_LEAVES = 100_000
"""The most tips that one Newick tree may have."""

MAX_NESTING = 20_000
"""The most parentheses that may be open at once in a Newick tree."""

MAX_TREE_BYTES = 32 << 20
"""The largest size of one tree, one table row or one NEXUS command, in bytes after unzipping (32 MB)."""

MAX_MAP_BYTES = 128 << 20
"""The largest size of a map file, in bytes after unzipping (128 MB). BEAST's XML files hold whole alignments."""
