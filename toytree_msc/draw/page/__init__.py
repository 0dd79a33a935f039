"""Share out a page among the panels, their time axes, their labels and the legend.

Read the modules in this order:

- `coordinates`: boxes and margins, and the transform from a panel's own coordinates to pixels.
- `page_size`: the size that the caller gave, and that of a journal's page.
- `default_size` and `label_needs`: how large a panel's trees would like to be, and the room that its labels need.
- `choosing_grid`: from those, the direction of the tips, the number of columns, and what the panels share.
- `grid`: the rows and columns of panels.
- `titles`: the titles of the page and of the panels.
- `ticks` and `axis`: which ticks have room for a label, and the time axis.
- `time_scales`: the time scale of each panel.
- `legend_entries`, `legend_scales` and `legend`: what a legend can hold, and how that is set in rows.
- `layout`: the size of the page, and the place of each part on it.
- `figure_layout`: repeats all of this until the trees and what surrounds them agree on a size.
"""
