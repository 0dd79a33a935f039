"""A clause-learning exact search over the linear model."""
