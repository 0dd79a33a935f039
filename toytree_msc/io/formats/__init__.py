"""Formats that many programs share: Newick, NEXUS, their annotations, and map files."""
