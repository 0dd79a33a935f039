"""Check the events of gene flow that the caller passes, and put them on the branches of a dated species tree.

On ((A:1,B:1):1,C:2), each of these is a pulse from C into B at the height 0.5, which brings 30% of B's genes:

    gene_flow=[("C", "B", 0.5, 0.3)]
    gene_flow=[{"source": "C", "dest": "B", "time": 0.5, "proportion": 0.3}]
    admixture_edges=[("B", "C", 0.5, 0.3)]

`gene_flow` runs forward in time. `admixture_edges` is ipcoal's option, and runs backward. With a pair of heights as its
time, an event is a band, and its strength is a rate.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from toytree_msc.errors import MSCError, check_choice, check_number
from toytree_msc.model.gene_flow.events import BAND_SYMBOL, PULSE_SYMBOL, Event
from toytree_msc.model.trees.population_sizes import find_branch
from toytree_msc.model.trees.tree import Tree

_FIELD_OF_KEY = {
    "source": "source",
    "destination": "destination",
    "dest": "destination",
    "time": "time",
    "height": "time",
    "start": "start",
    "start_time": "start",
    "end": "end",
    "end_time": "end",
    "strength": "strength",
    "phi": "strength",
    "proportion": "strength",
    "rate": "strength",
    "lineages": "ignored",  # A column of the table of events, which may be passed back in.
}
"""The keys that an event may have as a dict, and the field that each one sets."""

_TUPLE_FIELDS = ("source", "destination", "time", "strength")
"""The items of an event as a tuple. The first two are required."""

_EVENT_FORM = (
    "(source, destination, time, strength), with a (start, end) pair as the time of a band, or a dict of those"
)
"""Describes an event in messages."""

_IPCOAL_DEFAULT_BAND = (0.25, 0.75)
"""If an edge has four items but None as its time, it is a band over this part of the time that its branches share."""

_IPCOAL_DEFAULT_PULSE = 0.5
"""A shorter edge without a time is a pulse at this point of the time that its branches share."""

_STRENGTH_TOLERANCE = 1e-9
"""How far above 1 the strengths of simultaneous pulses may add up, by rounding."""


class UserEventParser:
    """Turns what the caller wrote into events on one dated species tree."""

    def __init__(self, species: Tree, heights: Sequence[float], tolerance: float) -> None:
        """Take the tree and its nodes' heights. A time may lie outside its branches by up to `tolerance`."""
        self._species = species
        self._heights = heights
        self._tolerance = tolerance

    def parse(self, gene_flow: Any, admixture_edges: Any) -> tuple[Event, ...]:
        """Return the events of both options, those of `gene_flow` first. Either may be None."""
        events = [self._parse_gene_flow_item(item) for item in _list_items("gene_flow", gene_flow)]
        events += [self._parse_ipcoal_edge(item) for item in _list_items("admixture_edges", admixture_edges)]
        self._check_total_strengths(events)
        return tuple(events)

    def _parse_gene_flow_item(self, item: Any) -> Event:
        """Return the event for one tuple or dict of `gene_flow`.

        A band without a start or an end lasts as long as both branches exist. Only a dict with a `rate` may lack both.
        """
        fields = _gene_flow_fields(item)
        source = self._find_branch("gene_flow", fields["source"])
        destination = self._find_branch("gene_flow", fields["destination"])
        low, high = self._shared_interval("gene_flow", source, destination)
        if fields.get("time") is not None:
            start, end = _as_time_pair(fields["time"])
        else:
            start = fields.get("start")
            end = fields.get("end")
            has_rate = isinstance(item, Mapping) and "rate" in item
            if start is None and end is None and not has_rate:
                raise MSCError(
                    f"The event {item!r} of gene_flow has no time. Give a height from {low:g} to {high:g} for a pulse, "
                    "or two for a band."
                )
        times = [high if start is None else start, low if end is None else end]
        return self._make_event("gene_flow", source, destination, times=times, strength=fields.get("strength"))

    def _parse_ipcoal_edge(self, item: Any) -> Event:
        """Return the event for one of ipcoal's edges, (source, dest, time, rate), whose time and rate are optional.

        ipcoal's source is where a lineage comes from as it is traced back, which is our destination. Times up to 1 are
        fractions of the interval in which both branches exist, unless they are written as integers.
        """
        if not _is_event_tuple(item) or any(isinstance(part, Mapping) for part in item):
            raise MSCError(f"An edge of admixture_edges is ipcoal's (source, dest, time, rate), not {item!r}.")
        backward_fields = dict(zip(_TUPLE_FIELDS, item, strict=False))
        source = self._find_branch("admixture_edges", backward_fields["destination"])
        destination = self._find_branch("admixture_edges", backward_fields["source"])
        low, high = self._shared_interval("admixture_edges", source, destination)
        time = backward_fields.get("time")
        if time is None:
            time = _IPCOAL_DEFAULT_BAND if "strength" in backward_fields else _IPCOAL_DEFAULT_PULSE
        written_times = _as_time_pair(time)
        times = [check_number("A time of admixture_edges", written, allow_zero=True) for written in written_times]
        are_integers = all(isinstance(written, numbers.Integral) for written in written_times)
        if max(times) <= 1 and not are_integers:
            times = [low + fraction * (high - low) for fraction in times]
        strength = backward_fields.get("strength")
        return self._make_event("admixture_edges", source, destination, times=times, strength=strength)

    def _find_branch(self, option: str, key: Any) -> int:
        """Return the branch that the caller means by a name, a node's number, or several species for their ancestor."""
        if isinstance(key, list | set):
            key = tuple(key)
        return find_branch(self._species, key, option)

    def _shared_interval(self, option: str, source: int, destination: int) -> tuple[float, float]:
        """Return the lowest and the highest height at which both branches exist, and refuse two that never do."""
        species = self._species
        heights = self._heights
        if species.common_ancestor((source, destination)) not in (source, destination):
            low = max(heights[source], heights[destination])
            high = min(heights[species.parent[source]], heights[species.parent[destination]])
            if low <= high + self._tolerance:
                return low, max(low, high)
        raise MSCError(
            f"{option} joins {species.label(source)} and {species.label(destination)}, which never live side by side. "
            "Name two branches that do; a tuple of species stands for their ancestor."
        )

    def _make_event(self, option: str, source: int, destination: int, *, times: Sequence[Any], strength: Any) -> Event:
        """Check two times, in either order, and a strength, which may be missing, and return their event."""
        low, high = self._shared_interval(option, source, destination)
        end, start = sorted(check_number(f"A time of {option}", time, allow_zero=True) for time in times)
        if end < low - self._tolerance or start > high + self._tolerance:
            when = f"at the height {end:g}" if start == end else f"from {end:g} to {start:g}"
            raise MSCError(
                f"{option} joins {self._species.label(source)} and {self._species.label(destination)} {when}, but both "
                f"exist only from {low:g} to {high:g}. Change the time, or name the branches that live then."
            )
        end = self._snap_to_bounds(end, low, high)
        start = self._snap_to_bounds(start, low, high)
        is_unknown = strength is None or (isinstance(strength, float) and math.isnan(strength))
        return Event(
            source=source,
            destination=destination,
            start=start,
            end=end,
            strength=math.nan if is_unknown else check_number(f"A strength of {option}", strength, allow_zero=True),
            symbol=PULSE_SYMBOL if start == end else BAND_SYMBOL,
        )

    def _snap_to_bounds(self, time: float, low: float, high: float) -> float:
        """Return `low` or `high` if the time is within the tolerance of it, and otherwise the time itself."""
        for bound in (low, high):
            if abs(bound - time) <= self._tolerance:
                return bound
        return time

    def _check_total_strengths(self, events: Sequence[Event]) -> None:
        """Refuse pulses into one branch at one height that together bring more than all of its genes."""
        totals: dict[tuple[int, float], float] = {}
        for event in events:
            if event.is_pulse and event.strength > 0:
                total = totals.get((event.destination, event.end), 0.0) + event.strength
                totals[event.destination, event.end] = total
                if total > 1 + _STRENGTH_TOLERANCE:
                    raise MSCError(
                        f"The pulses into {self._species.label(event.destination)} at the height {event.end:g} have a "
                        f"strength of {total:g}. It is a share of the genes there, and must be from 0 to 1."
                    )


def _list_items(option: str, value: Any) -> list[Any]:
    """Return the value of an option as a list of events, unchecked. It may be a list, one event, or a DataFrame."""
    if value is None or value is False:
        return []
    if hasattr(value, "columns"):
        return list(value.to_dict("records"))
    if isinstance(value, Mapping):
        return [value]
    if not isinstance(value, list | tuple):
        raise MSCError(f"{option} takes a list of events, each {_EVENT_FORM}; not {value!r}.")
    is_list_of_events = all(isinstance(item, Mapping | list | tuple) for item in value)
    return list(value) if is_list_of_events else [value]


def _gene_flow_fields(item: Any) -> dict[str, Any]:
    """Return the fields of one tuple or dict of `gene_flow`, which has at least a source and a destination."""
    fields = {}
    if isinstance(item, Mapping):
        for key, value in item.items():
            known_key = check_choice("gene_flow key", key, _FIELD_OF_KEY)
            fields[_FIELD_OF_KEY[known_key]] = value
    elif _is_event_tuple(item):
        fields = dict(zip(_TUPLE_FIELDS, item, strict=False))
    if "source" not in fields or "destination" not in fields:
        raise MSCError(f"An event of gene_flow is {_EVENT_FORM}; not {item!r}.")
    return fields


def _is_event_tuple(item: Any) -> bool:
    """Return whether an item is a tuple or list with as many parts as an event can have."""
    return isinstance(item, list | tuple) and 2 <= len(item) <= len(_TUPLE_FIELDS)


def _as_time_pair(time: Any) -> list[Any]:
    """Return the two times of a band, or the one time of a pulse twice."""
    if isinstance(time, list | tuple) and len(time) == 2:
        return list(time)
    return [time, time]
