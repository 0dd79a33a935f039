"""The events that the caller passes: `gene_flow=`, and ipcoal's `admixture_edges=`."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from toytree_msc.errors import MSCError, check_choice, check_number
from toytree_msc.model.gene_flow.events import PHI, RATE, Event
from toytree_msc.model.trees.population_sizes import find_branch
from toytree_msc.model.trees.tree import Tree

_KEYS = {
    "source": "source",
    **dict.fromkeys(("destination", "dest"), "destination"),
    **dict.fromkeys(("time", "height"), "time"),
    **dict.fromkeys(("start", "start_time"), "start"),
    **dict.fromkeys(("end", "end_time"), "end"),
    **dict.fromkeys(("strength", "phi", "proportion", "rate"), "strength"),
    "lineages": "",
}
_FORM = "(source, destination, time, strength), with a (start, end) pair as the time of a band, or a dict of those"
IPCOAL_SPAN = 0.25, 0.75
"""Without a time, ipcoal has migration over this part of the time that the two branches share."""


class Given:
    """Turns what the caller wrote into events on one dated tree."""

    def __init__(self, species: Tree, heights: Sequence[float], tolerance: float) -> None:
        self._species, self._heights, self._tolerance = species, heights, tolerance

    def events(self, gene_flow: Any, admixture_edges: Any) -> tuple[Event, ...]:
        events = [self._own(item) for item in _items("gene_flow", gene_flow)]
        events += [self._ipcoal(item) for item in _items("admixture_edges", admixture_edges)]
        totals: dict[tuple[int, float], float] = {}
        for event in events:
            key = event.destination, event.end
            totals[key] = totals.get(key, 0.0) + (event.strength if event.is_pulse and event.strength > 0 else 0.0)
            if totals[key] > 1 + 1e-9:
                raise MSCError(
                    f"The pulses into {self._species.label(key[0])} at the height {key[1]:g} have a strength of "
                    f"{totals[key]:g}. It is a share of the genes there, and must be from 0 to 1."
                )
        return tuple(events)

    def _own(self, item: Any) -> Event:
        if isinstance(item, Mapping):
            fields = {_KEYS[check_choice("gene_flow key", key, _KEYS)]: value for key, value in item.items()}
        elif isinstance(item, list | tuple) and 2 <= len(item) <= 4:
            fields = dict(zip(("source", "destination", "time", "strength"), item, strict=False))
        else:
            fields = {}
        if "source" not in fields or "destination" not in fields:
            raise MSCError(f"An event of gene_flow is {_FORM}; not {item!r}.")
        ends = self._branch("gene_flow", fields["source"]), self._branch("gene_flow", fields["destination"])
        low, high = self._shared("gene_flow", *ends)
        time, span = fields.get("time"), [fields.get("start"), fields.get("end")]
        if isinstance(time, list | tuple) and len(time) == 2:
            span = list(time)
        elif time is not None:
            span = [time, time]
        elif span == [None, None] and "rate" not in (item if isinstance(item, Mapping) else ()):
            raise MSCError(
                f"The event {item!r} of gene_flow has no time. Give a height from {low:g} to {high:g} for a pulse, "
                "or two for a band."
            )
        span = [default if end is None else end for end, default in zip(span, (high, low), strict=True)]
        return self._event("gene_flow", *ends, span, fields.get("strength"))

    def _ipcoal(self, item: Any) -> Event:
        """Its source and destination are backward in time. A float is a share of the time that they have in common."""
        if not isinstance(item, list | tuple) or not 2 <= len(item) <= 4 or any(isinstance(x, Mapping) for x in item):
            raise MSCError(f"An edge of admixture_edges is ipcoal's (source, dest, time, rate), not {item!r}.")
        back, forth, time, rate = (*item, None, None)[:4]
        ends = self._branch("admixture_edges", forth), self._branch("admixture_edges", back)
        low, high = self._shared("admixture_edges", *ends)
        if time is None:
            time = IPCOAL_SPAN if len(item) == 4 else 0.5
        span = list(time) if isinstance(time, list | tuple) and len(time) == 2 else [time, time]
        values = [check_number("A time of admixture_edges", end, zero=True) for end in span]
        if max(values) <= 1 and not all(isinstance(end, numbers.Integral) for end in span):
            values = [low + share * (high - low) for share in values]
        return self._event("admixture_edges", *ends, values, rate)

    def _branch(self, option: str, key: Any) -> int:
        return find_branch(self._species, tuple(key) if isinstance(key, list | set) else key, option)

    def _shared(self, option: str, one: int, other: int) -> tuple[float, float]:
        """The heights between which both branches exist."""
        species, heights = self._species, self._heights
        if species.ancestor((one, other)) not in (one, other):
            low, high = max(heights[one], heights[other]), min(heights[species.parent[n]] for n in (one, other))
            if low <= high + self._tolerance:
                return low, max(low, high)
        raise MSCError(
            f"{option} joins {species.label(one)} and {species.label(other)}, which never live side by side. "
            "Name two branches that do; a tuple of species stands for their ancestor."
        )

    def _event(self, option: str, source: int, destination: int, span: Sequence[Any], strength: Any) -> Event:
        low, high = self._shared(option, source, destination)
        end, start = sorted(check_number(f"A time of {option}", time, zero=True) for time in span)
        if end < low - self._tolerance or start > high + self._tolerance:
            when = f"at the height {end:g}" if start == end else f"from {end:g} to {start:g}"
            raise MSCError(
                f"{option} joins {self._species.label(source)} and {self._species.label(destination)} {when}, but both "
                f"exist only from {low:g} to {high:g}. Change the time, or name the branches that live then."
            )
        end, start = (next((e for e in (low, high) if abs(e - t) <= self._tolerance), t) for t in (end, start))
        unknown = strength is None or (isinstance(strength, float) and math.isnan(strength))
        value = math.nan if unknown else check_number(f"A strength of {option}", strength, zero=True)
        return Event(source, destination, start, end, value, PHI if start == end else RATE)


def _items(option: str, given: Any) -> list[Any]:
    """One event by itself is a list of one, and a table has one a row."""
    if given is None or given is False:
        return []
    if hasattr(given, "columns"):
        return list(given.to_dict("records"))
    if not isinstance(given, Mapping | list | tuple):
        raise MSCError(f"{option} takes a list of events, each {_FORM}; not {given!r}.")
    several = not isinstance(given, Mapping) and all(isinstance(item, Mapping | list | tuple) for item in given)
    return list(given) if several else [given]
