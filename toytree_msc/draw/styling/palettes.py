"""The default colours of a figure, as "#rrggbb"."""

POPULATION_SIZES = ("#fdf6d3", "#dcefc4", "#aadfc8", "#7fc8dc", "#6fa3e6")
"""The gradient for branches that are filled by a number, which by default is the population size.

It runs from yellow to blue with falling lightness, which all kinds of colour blindness keep, and is light throughout.
"""
FILL_CATEGORIES = ("#f6d9a0", "#b5dbf2", "#a9dfc9", "#f3c4b0", "#e3c6e0", "#f5f0ae", "#c5cbee", "#d7d7c3")
"""The colours for branches that are filled by category."""
PLAIN_FILL = "#d9e5f1"
"""The fill of branches whose colour means nothing."""
UNKNOWN_FILL = "#e9e9e9"
"""The fill of a branch that lacks the value by which the others are coloured."""
BRANCH_OUTLINE = "#8496ad"
"""The outlines of branches are pale, so that nobody takes them for gene lines."""

LINE_CATEGORIES = ("#1d1d2b", "#b8420a", "#1a56b8", "#00704f", "#8a2f9e", "#8a6a00", "#0a7f96", "#9c1f45", "#5c5c5c")
"""The colours for lines, markers and names by category, such as by locus. They are dark, to stand out on branches."""
LINE_GRADIENT = ("#14144b", "#6a2c91", "#c23b4a", "#d97b00")
"""The gradient for lines, markers and names that are coloured by a number."""
PLAIN_LINE = LINE_CATEGORIES[0]
"""The colour of gene lines whose colour means nothing."""
NEUTRAL_GREY = "#6f6f78"
"""The colour of a line without a value, of node markers by default, and of legend symbols that show only a shape."""
HIGHLIGHTS = ("#e0115f", "#f08a00", "#7a3cf0", "#00957a")
"""The colours that the kinds of `highlight=` get, in turn."""

CONCORDANT = "#1f3566"
"""The colour of what agrees with the species tree."""
DISCORDANT = "#e0490f"
"""The colour of what contradicts the species tree."""

FLOW = "#f7b6d2"
"""The fill of gene flow's arrows and bands. It is pink, which neither the sizes' colours nor the first loci have."""
FLOW_EDGE = "#dd6b9e"
"""The colour of the outlines and heads of gene flow's arrows."""
BAND_OPACITY = 0.3
"""The opacity of the shade between two branches while a band of migration lasts."""
TRANSFER = "#b3125f"
"""The colour of a gene line that moves between branches by gene flow."""
