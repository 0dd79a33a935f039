"""Work on many samples: running it in parallel, steady orders, summaries and pages."""
