"""A module for each strategy that users can name, and the registry of those names.

A built-in strategy is a function from a `Problem` and a `Budget` to a `Solution`. From the simplest on:

- `input` keeps the trees' own order.
- `ftt` orders the leaves by a quick rule, and `vtt` rotates the species tree by another before it does so.
- `restarts` takes the best of those three, also from random species orders.
- `planar` finds an order without crossings if there is one.
- `search` improves on `restarts` by simulated annealing.
- `ilp` hands the exact problem to an outside solver.
- `auto`, the default, combines `restarts`, annealing, `planar` and an exact search of our own.

`event_distance` is no strategy: with it, `search` and `auto` keep species that exchange genes near each other.
`cloud_search` is none either: it is how `auto` orders a cloud with one leaf a species.
`registry` finds a strategy by its name.
"""
