"""The machinery that strategies share: the forest of choices, the linear model, and what solves them."""
