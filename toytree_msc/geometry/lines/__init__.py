"""The spacing of gene lines, which never adds or removes a crossing."""
