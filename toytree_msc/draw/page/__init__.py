"""Share out a page among panels, their axes and the legend, and fit the trees to it."""
