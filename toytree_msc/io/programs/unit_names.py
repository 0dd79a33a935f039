"""Give one spelling to the units of time that demes and tskit let their users write freely."""

from __future__ import annotations

GENERATIONS = "generations"
"""The unit in which every demographic model is drawn."""

_USUAL_NAMES = {
    "unknown": "",
    "generations": GENERATIONS,
    "generation": GENERATIONS,
    "gen": GENERATIONS,
    "gens": GENERATIONS,
    "years": "years",
    "year": "years",
    "yr": "years",
    "yrs": "years",
}


def unit_name(stated: str) -> str:
    """Return a file's `time_units` as an axis names it: "years" for "Year", "" for "unknown", and "ticks" as it is."""
    name = " ".join(stated.split())
    return _USUAL_NAMES.get(name.lower().removesuffix(" ago"), name)
