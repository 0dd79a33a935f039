"""Limits on input, far above real use, so that a wrong file is refused before it fills the memory."""

MAX_LEAVES = 100_000
MAX_NESTING = 20_000
MAX_TREE_BYTES = 32 << 20
"""Of one tree, one table row or one NEXUS command, after unzipping."""
MAX_MAP_BYTES = 128 << 20
"""Of a map file, after unzipping. BEAST's XML files hold whole alignments."""
