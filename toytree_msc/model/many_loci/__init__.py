"""Hundreds or thousands of loci: held in arrays, placed by compiled code, and counted."""
