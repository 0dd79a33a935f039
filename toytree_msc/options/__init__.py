"""Every option, once: its type, default and explanation. Signatures, docstrings and flags are made from these.

Light enough for `--help` and `import toytree_msc` to load.
"""
