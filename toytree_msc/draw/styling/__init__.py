"""From an option's value to a value, colour or size for each item."""
