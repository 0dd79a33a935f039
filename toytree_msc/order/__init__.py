"""The ordering problem, its crossing counter, and one module per strategy. Knows nothing of plotting."""
