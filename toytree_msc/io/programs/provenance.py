"""Find out from a tree sequence's provenance how it was simulated, and whether one model of msprime covers all of it.

The provenance has a JSON record for each program that worked on the sequence, from the first to the last:

    {"software": {"name": "msprime"}, "parameters": {"command": "sim_ancestry", "ploidy": 2, "demography": {...}, ...}}

A simulation may go on from another one, as when pyslim recapitates a run of SLiM. Its demography then says nothing
of the younger part: pyslim gives every population the size 1, and joins them all where SLiM started.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from toytree_msc.model.trees.tree import CoalescentProcess

_FORWARD_SIMULATORS = ("SLiM", "fwdpy11")
"""The programs that add generations to a tree sequence, and record no model that we can read."""

_MODEL_PARAMETERS = (
    "demography",
    "population_size",
    "ploidy",
    "Ne",
    "population_configurations",
    "migration_matrix",
    "demographic_events",
)
"""The parameters of `sim_ancestry` and of the old `simulate` that make up the demographic model."""

_STANDARD_MODELS = (
    "hudson",
    "smc",
    "smc_prime",
    "standardcoalescent",
    "smcapproxcoalescent",
    "smcprimeapproxcoalescent",
    "smck",
)
"""The ancestry models of msprime, in lower case, under which each single tree follows the standard coalescent."""

_DEFAULT_PLOIDY = 2
"""The ploidy of a simulation that names none."""


class Simulation(NamedTuple):
    """What the provenance says of the simulation that made a tree sequence."""

    runs: list[Mapping[str, Any]]
    """The parameters of each call of msprime that simulated ancestry, from the first. There may be none."""
    why_partial: str
    """Why their model is not that of the whole sequence, as words to follow "because"; "" if it is."""

    @property
    def is_old_style(self) -> bool:
        """Whether the last call was one of `msprime.simulate`, which `sim_ancestry` has replaced."""
        return bool(self.runs) and self.runs[-1].get("command") == "simulate"

    @property
    def process(self) -> CoalescentProcess:
        """How the lineages coalesced. Nothing is known of that unless msprime simulated the whole sequence."""
        if not self.runs or self.why_partial:
            return CoalescentProcess()
        departures = {name for run in self.runs for name in _nonstandard_models(run)}
        if self.runs[0].get("start_time"):
            departures.add("a start_time")
        ploidy = self.runs[-1].get("ploidy")
        if not isinstance(ploidy, int | float) or ploidy <= 0:
            ploidy = _DEFAULT_PLOIDY
        return CoalescentProcess(ploidy=ploidy, departures=tuple(sorted(departures)))


def read_simulation(sequence: Any) -> Simulation:
    """Return what a tree sequence's provenance says of its simulation. Records in other formats are passed over."""
    runs: list[Mapping[str, Any]] = []
    why_partial = ""
    for provenance in sequence.provenances():
        try:
            record = json.loads(provenance.record, object_hook=_decode_numpy)
            parameters = dict(record["parameters"])
            program = record.get("software", {}).get("name")
        except (ValueError, KeyError, TypeError, AttributeError):
            continue
        command = parameters.get("command")
        if program in _FORWARD_SIMULATORS:
            why_partial = f"{program} simulated a part of it"
        elif command == "union":
            why_partial = "it is the union of two tree sequences"
        elif "demography" in parameters or (program == "msprime" and command == "simulate"):
            if not _continues_a_simulation(parameters):
                runs.clear()
            runs.append(parameters)
    return Simulation(runs, why_partial or _why_runs_are_partial(runs, sequence))


def _decode_numpy(fields: dict[str, Any]) -> Any:
    """Return a JSON object as it is, unless it is msprime's way to write an array or a number of NumPy."""
    if "__npgeneric__" in fields:
        return json.loads(fields["__npgeneric__"].replace("inf", "Infinity"))
    return fields.get("__ndarray__", fields)


def _continues_a_simulation(run: Mapping[str, Any]) -> bool:
    """Return whether a call of msprime started from an existing tree sequence, rather than from samples."""
    return run.get("initial_state") is not None or run.get("from_ts") is not None


def _why_runs_are_partial(runs: list[Mapping[str, Any]], sequence: Any) -> str:
    """Return why these calls of msprime did not simulate the whole sequence under one model; "" if they did."""
    if not runs:
        return ""
    first, last = runs[0], runs[-1]
    if _continues_a_simulation(first):
        return "msprime only completed an earlier simulation, as it does for pyslim's recapitate"
    if any(run.get(name) != last.get(name) for run in runs for name in _MODEL_PARAMETERS):
        return "msprime simulated it in parts, under different models"
    end_time = last.get("end_time")
    is_in_generations = sequence.time_units == "generations"
    if isinstance(end_time, int | float) and is_in_generations and sequence.max_root_time > end_time:
        return f"msprime stopped at the end_time {end_time:g}, before its oldest root"
    return ""


def _nonstandard_models(run: Mapping[str, Any]) -> list[str]:
    """Return the names of a call's ancestry models that are not the standard coalescent, such as "BetaCoalescent".

    A model is written as its name or as an object. The old `simulate` may also change it among its events.
    """
    stated = run.get("model")
    models = list(stated) if isinstance(stated, list) else [stated]
    models += [event for event in run.get("demographic_events") or () if "model" in event]
    names = []
    for model in models:
        if isinstance(model, dict) and "model" in model:
            names += _nonstandard_models(model)
        elif isinstance(model, dict):
            names.append(str(model.get("__class__")).rpartition(".")[2])
        elif isinstance(model, str):
            names.append(model)
    return [name for name in names if name.lower() not in _STANDARD_MODELS]
