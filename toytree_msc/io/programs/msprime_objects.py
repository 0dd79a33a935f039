"""Rebuild the Demography that msprime wrote into a provenance record, for `sim_ancestry` or for the old `simulate`."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from toytree_msc.io.programs.provenance import Simulation
from toytree_msc.io.programs.tskit_migrations import tskit_population_names
from toytree_msc.model.trees.tree import Tree


def count_populations(parameters: Mapping[str, Any]) -> int:
    """Return how many populations the parameters of a call of msprime list, in the old style or the new."""
    try:
        return len(parameters.get("population_configurations") or parameters["demography"]["populations"])
    except (KeyError, TypeError):
        return 0


def rebuild_demography(simulation: Simulation, msprime: Any) -> Any:
    """Return the Demography of a simulation's last call. `msprime` is the library, which the caller has imported."""
    parameters = simulation.runs[-1]
    if simulation.is_old_style:
        return _old_style_demography(parameters, msprime)
    return _decode_msprime_objects(parameters["demography"], msprime.demography)


def _old_style_demography(parameters: Mapping[str, Any], msprime: Any) -> Any:
    """Return the Demography of a call of the old `msprime.simulate`, without its changes of the ancestry model."""
    events = [event for event in parameters["demographic_events"] or () if "model" not in event]
    return msprime.Demography.from_old_style(
        _decode_msprime_objects(parameters["population_configurations"], msprime.demography),
        migration_matrix=parameters["migration_matrix"],
        demographic_events=_decode_msprime_objects(events, msprime.demography),
        Ne=parameters["Ne"],
        ignore_sample_size=True,
    )


def with_names_of_sequence(tree: Tree, demography: Any, sequence: Any) -> Tree:
    """Return the tree of an old-style Demography with its populations named as the leaves know them: by their ids."""
    if sequence.num_populations != demography.num_populations:
        raise tree.error(
            "This result of the old msprime.simulate has lost populations of its model, so the others cannot be told "
            "by their ids. Simplify it with filter_populations=False, or pass a species tree first."
        )
    assert tree.network is not None
    name_of_id = tskit_population_names(sequence)
    new_name = {population.name: name_of_id[population.id] for population in demography.populations}
    populations = {new_name[name]: branch for name, branch in tree.network.populations.items()}
    lifetimes = {new_name[name]: heights for name, heights in tree.network.lifetimes.items()}
    return dataclasses.replace(
        tree,
        names=tuple(new_name.get(name, name) for name in tree.names),
        network=dataclasses.replace(tree.network, populations=populations, lifetimes=lifetimes),
    )


def _decode_msprime_objects(value: Any, demography_module: Any) -> Any:
    """Rebuild msprime's objects from the JSON of a provenance record.

    An object is written as `{"__class__": "msprime.demography.Population", "name": "A", ...}`. Only the dataclasses of
    msprime's demography and its old PopulationConfiguration are made, whatever else a file names.
    """
    if isinstance(value, list):
        return [_decode_msprime_objects(item, demography_module) for item in value]
    if not isinstance(value, dict):
        return value
    fields = {
        key: _decode_msprime_objects(item, demography_module) for key, item in value.items() if key != "__class__"
    }
    if "__class__" not in value:
        return fields
    class_name = str(value["__class__"]).removeprefix("msprime.demography.")
    object_class: Any = getattr(demography_module, class_name)
    if not dataclasses.is_dataclass(object_class) and class_name != "PopulationConfiguration":
        raise TypeError(f"{value['__class__']} is no part of a demography")
    return object_class(**fields)  # type: ignore[operator]
