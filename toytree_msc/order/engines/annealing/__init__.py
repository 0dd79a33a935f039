"""Simulated annealing over the forest of choices."""
