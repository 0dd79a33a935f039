"""Time scales: how a height becomes a y, which scale suits the trees, and where its ticks go."""
