"""A module for each strategy that users can name, and the registry of those names."""
