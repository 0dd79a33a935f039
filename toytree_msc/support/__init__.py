"""Small helpers that know nothing of trees."""
