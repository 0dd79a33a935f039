"""Gene flow: events that move lineages between the branches of a species tree, and gene trees' paths through them.

An event is a pulse, at one height, or a band, over an interval. A gene tree's path says which events each of its
lineages passes through. Some programs record it; otherwise it is inferred from the multispecies coalescent.

In the order in which to read the modules:

- `events` has the types that all others share.
- `populations`, `hybrids` and `user_events` make a species tree with events from what programs and callers give.
- `species_network` cuts it to the species that are kept, and `placing` then places each locus in one of two ways.
- `recorded_paths` follows a path that a program logged.
- `inferred_paths` finds the likeliest path, and the probability of each passage. It builds on the next three items.
- `pulse_schedule` and `possible_paths` describe all paths by a few variables, in a `factor_graph`.
- `density` weights those by the coalescent density.
- `simulated_loci` takes the ploidy for that from the loci, and says if they did not follow the standard coalescent.
- `elimination` sums and maximises over them, after `exchangeable` has merged those that play the same part.
- `tables` lists the results.
"""
