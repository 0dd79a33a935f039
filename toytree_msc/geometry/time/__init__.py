"""Time scales: how a height (a time before the present) becomes a y.

Read in this order:

- `scale`: the class `TimeScale`, and the log and rank scales that a user can ask for.
- `choice`: the decision behind `time_scale="auto"`: linear, else log, else stretched.
- `spans`: the intervals of time that a reader must be able to see, by which that decision judges a scale.
- `stretching`: how a scale is bent to magnify the spans that are too short.
- `ticks`: round numbers for the axis.
"""
