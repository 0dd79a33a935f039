"""BPP's files: the table of samples, the gene trees' root times, and the files that describe a run."""
