"""Share out a page among the panels, their time axes, their labels and the legend.

Read the modules in this order:

- `coordinates`: boxes and margins, and the transform from a panel's own coordinates to pixels.
- `default_size`: how large a panel is drawn if the caller gives no size.
- `grid`: the rows and columns of panels.
- `ticks` and `axis`: which ticks have room for a label, and the time axis.
- `time_scales`: the time scale of each panel.
- `legend_entries`, `legend_scales` and `legend`: what a legend can hold, and how that is set in rows.
- `layout`: the size of the page, and the place of each part on it.
- `figure_layout`: repeats all of this until the trees and what surrounds them agree on a size.
"""
