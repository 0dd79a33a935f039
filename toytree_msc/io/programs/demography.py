"""Read a demographic model of demes or msprime as a species tree with gene flow. Times are in generations.

    demes:
    - {name: R, epochs: [{start_size: 400, end_time: 800}]}
    - {name: A, ancestors: [R], epochs: [{start_size: 100}]}
    - {name: B, ancestors: [R], epochs: [{start_size: 300}]}
    pulses:
    - {sources: [B], dest: A, proportions: [0.3], time: 250}

Each deme becomes a population of the tree, each pulse a pulse, and each migration a band. A model of msprime is first
converted to demes. In demes, time runs forward: the `start_time` is the older one, and so the greater height.
"""

from __future__ import annotations

import contextlib
import dataclasses
import importlib
import math
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.io import limits
from toytree_msc.io.programs.library_types import is_instance_of
from toytree_msc.io.programs.msprime_objects import count_populations, rebuild_demography, with_names_of_sequence
from toytree_msc.io.programs.provenance import Simulation, read_simulation
from toytree_msc.io.programs.unit_names import GENERATIONS, unit_name
from toytree_msc.io.text.source import TextSource
from toytree_msc.model.gene_flow.events import BAND_SYMBOL, Epoch, Event
from toytree_msc.model.gene_flow.populations import Population, tree_from_populations
from toytree_msc.model.trees.tree import GenerationTime, Tree

_RECORDING_ADVICE = "Simulate with record_migrations=True."
"""How to have msprime record the moves of lineages."""

_MODEL_ADVICE = "Pass its model first: a demes model, a Demography of msprime, or a species tree."
"""What to do about a tree sequence that does not say under which model it was made."""

_CONSTANT_SIZE_TOLERANCE = 1e-12
"""An epoch has a constant size if the sizes at its ends have no greater relative difference."""

_MAX_REASON_LENGTH = 200
"""How many characters of another library's error message are quoted."""

_DEMES_KEY = re.compile(
    rb"""
      ^[\s{]* "?demes"? \s*:\s* (?: \[ | \#.*$ | $ )   # `demes:` starts a line, before a list, a comment or nothing
    | "demes" \s*:\s* \[                               # `"demes": [` anywhere, as in JSON on one line
    """,
    re.MULTILINE | re.VERBOSE,
)


def is_demes(head: bytes) -> bool:
    """Return whether the first bytes of a file look like a demes model, in YAML or JSON."""
    return _DEMES_KEY.search(head) is not None


def read_demes(source: TextSource) -> Tree:
    """Read a demes file as a species tree with gene flow."""
    demes = _import_library("demes", needed_because=f"{source.name} is a demes model")
    with source.open() as stream:
        text = source.decode(stream.read(limits.MAX_TREE_BYTES), 1)
    file_format = "json" if source.name.endswith((".json", ".json.gz")) else "yaml"
    try:
        with _without_pulse_order_warning():
            graph = demes.loads(text, format=file_format)
    except Exception as error:  # The errors of YAML have no common base class with those of demes.
        raise MSCError(
            f"{source.name} is no valid demes model ({_short_reason(error)}). "
            "Correct that in the file; `demes parse FILE` checks it."
        ) from None
    return _from_graph(graph, where=source.name)


def tree_from_model(value: Any) -> Tree | None:
    """Return the species tree of a demes Graph or an msprime Demography, or None if `value` is neither."""
    if is_instance_of(value, "demes", "Graph"):
        return _from_graph(value, where="")
    if is_instance_of(value, "msprime", "Demography"):
        return _from_demography(value, where="")
    return None


def tree_from_provenance(sequence: Any, where: str) -> Tree | None:
    """Return the species tree of the model under which msprime simulated a tree sequence.

    The result is None if the sequence's provenance has no model of several populations. A model that covers only a
    part of the simulation raises an MSCError.
    """
    simulation = read_simulation(sequence)
    parameters = simulation.runs[-1] if simulation.runs else {}
    population_count = count_populations(parameters)
    if simulation.runs and simulation.why_partial and max(population_count, sequence.num_populations) > 1:
        raise MSCError(
            f"The provenance of {where} is no model of the whole run, because {simulation.why_partial}. {_MODEL_ADVICE}"
        )
    if population_count < 2:
        _warn_if_no_species_tree(sequence, simulation, where)
        return None
    msprime = _import_library("msprime", needed_because=f"{where} holds a demography of msprime")
    try:
        demography = rebuild_demography(simulation, msprime)
    except (ValueError, TypeError, AttributeError, KeyError) as error:
        raise MSCError(
            f"{where}: The demography that msprime.{parameters.get('command')} wrote into its provenance cannot be "
            f"read ({_short_reason(error)}). Pass the Demography or a demes model as the species tree."
        ) from None
    tree = _from_demography(demography, where)
    if simulation.is_old_style:
        tree = with_names_of_sequence(tree, demography, sequence)
    return dataclasses.replace(tree, process=simulation.process)


def _warn_if_no_species_tree(sequence: Any, simulation: Simulation, where: str) -> None:
    """Say that a tree sequence has no species tree, if the caller may well have expected one."""
    sampled_populations = set(sequence.nodes_population[sequence.samples()].tolist())
    if simulation.is_old_style:
        what = "a result of the old msprime.simulate that records no model of several populations"
    elif len(sampled_populations) > 1:
        what = "a tree sequence that has several populations, but records no model of them"
    else:
        return
    warn(f"What was passed as {where} holds only gene trees, and no species tree: it is {what}. {_MODEL_ADVICE}")


def _from_demography(demography: Any, where: str) -> Tree:
    """Return the species tree of an msprime Demography."""
    try:
        with _without_pulse_order_warning():
            graph = demography.to_demes()
    except (ValueError, TypeError, KeyError, AssertionError, ArithmeticError) as error:
        raise _not_a_tree_error(where, f"msprime cannot write it as demes ({_short_reason(error)})") from None
    return _from_graph(graph, where)


def _from_graph(graph: Any, where: str) -> Tree:
    """Return the species tree of a demes Graph, whose demes must all descend from one."""
    stated_unit = unit_name(graph.time_units)
    generation_time = None
    if stated_unit not in ("", GENERATIONS):
        generation_time = GenerationTime(length=float(graph.generation_time), unit=stated_unit)
    graph = graph.in_generations()
    roots = [deme.name for deme in graph.demes if not deme.ancestors]
    if len(roots) > 1:
        raise _not_a_tree_error(where, f"the demes {comma_list(roots)} have no common ancestor")
    deme_numbers = {deme.name: number for number, deme in enumerate(graph.demes)}
    events = [*_pulses(graph, deme_numbers), *_admixture_pulses(graph, deme_numbers), *_bands(graph, deme_numbers)]
    events.sort(key=lambda event: (event.end, event.turn))
    last_end = min(deme.end_time for deme in graph.demes)
    tree = tree_from_populations(
        [_population(deme, deme_numbers, last_end) for deme in graph.demes],
        events,
        size_feature="Ne",
        where=where,
        recording_advice=_RECORDING_ADVICE,
        notes=_notes_on_ignored_rates(graph),
    )
    timing = tree.timing._replace(is_absolute=True, unit=GENERATIONS, generation_time=generation_time)
    return dataclasses.replace(tree, timing=timing)


def _notes_on_ignored_rates(graph: Any) -> list[str]:
    """Return a note for selfing and one for cloning, if some deme of the model has that."""
    selfing = [deme.name for deme in graph.demes if any(epoch.selfing_rate for epoch in deme.epochs)]
    cloning = [deme.name for deme in graph.demes if any(epoch.cloning_rate for epoch in deme.epochs)]
    notes = []
    for process, names in (("selfing", selfing), ("cloning", cloning)):
        if names:
            notes.append(
                f"The model has {process} in {comma_list(names)}, which is ignored. Sizes are drawn as they are "
                "written, and any paths are inferred as under random mating."
            )
    return notes


def _main_ancestor(deme: Any) -> str | None:
    """Return the name of a deme's parent in the tree: the ancestor with the greatest proportion. The root has None."""
    proportions = dict(zip(deme.ancestors, deme.proportions, strict=True))
    return max(proportions, key=lambda ancestor: proportions[ancestor], default=None)


def _population(deme: Any, deme_numbers: Mapping[str, int], last_end: float) -> Population:
    """Return a deme as a population. `last_end` is the height at which the model ends, usually the present.

    A deme that dies out before that may be a ghost: a branch without leaves.
    """
    ancestor = _main_ancestor(deme)
    return Population(
        name=deme.name,
        low=float(deme.end_time),
        high=float(deme.start_time),
        parent=-1 if ancestor is None else deme_numbers[ancestor],
        epochs=[_epoch(epoch) for epoch in reversed(deme.epochs)],
        ghost=deme.end_time > last_end,
    )


def _epoch(epoch: Any) -> Epoch:
    """Return an epoch of demes as one of ours."""
    size_low = float(epoch.end_size)
    size_high = float(epoch.start_size)
    is_constant = math.isclose(size_low, size_high, rel_tol=_CONSTANT_SIZE_TOLERANCE)
    return Epoch(
        low=float(epoch.end_time),
        high=float(epoch.start_time),
        size_low=size_low,
        size_high=size_low if is_constant else size_high,
        exponential=not is_constant and epoch.size_function == "exponential",
    )


def _pulses(graph: Any, deme_numbers: Mapping[str, int]) -> Iterator[Event]:
    """Yield an event for each source of each of the model's pulses.

    demes lists pulses in the order in which they happen, so a lineage that is traced back meets the last one first.
    A pulse's turn counts the pulses at the same time that the lineage meets before it.
    """
    for position, pulse in enumerate(reversed(graph.pulses)):
        younger_count = sum(other.time < pulse.time for other in graph.pulses)
        for source, proportion in zip(pulse.sources, pulse.proportions, strict=True):
            yield Event(
                source=deme_numbers[source],
                destination=deme_numbers[pulse.dest],
                start=float(pulse.time),
                end=float(pulse.time),
                strength=float(proportion),
                turn=position - younger_count,
            )


def _admixture_pulses(graph: Any, deme_numbers: Mapping[str, int]) -> Iterator[Event]:
    """Yield a pulse into the start of each deme from each of its ancestors but the main one.

    A deme founded by 40% of A and 60% of B is a child of B in the tree, with a pulse of strength 0.4 from A.
    Going back in time, a lineage meets such a pulse after all of the model's own pulses at that time.
    """
    for deme in graph.demes:
        start = float(deme.start_time)
        main_ancestor = _main_ancestor(deme)
        turn = sum(pulse.time == start for pulse in graph.pulses)
        for ancestor, proportion in zip(deme.ancestors, deme.proportions, strict=True):
            if ancestor != main_ancestor:
                yield Event(
                    source=deme_numbers[ancestor],
                    destination=deme_numbers[deme.name],
                    start=start,
                    end=start,
                    strength=float(proportion),
                    turn=turn,
                )


def _bands(graph: Any, deme_numbers: Mapping[str, int]) -> Iterator[Event]:
    """Yield a band for each of the model's migrations."""
    for migration in graph.migrations:
        yield Event(
            source=deme_numbers[migration.source],
            destination=deme_numbers[migration.dest],
            start=float(migration.start_time),
            end=float(migration.end_time),
            strength=float(migration.rate),
            symbol=BAND_SYMBOL,
        )


def _not_a_tree_error(where: str, reason: str) -> MSCError:
    """Return the error for a model that cannot be drawn as a tree. `where` is "" for an object in memory."""
    prefix = f"{where}: " if where else ""
    return MSCError(
        f"{prefix}This model is no species tree with gene flow: {reason}. Pass a model in which all "
        "populations descend from one, or a species tree and gene_flow=."
    )


def _import_library(name: str, needed_because: str) -> Any:
    """Import an optional library, or raise an error that says why it is needed and how to install it."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MSCError(
            f"{needed_because}. To read it, install {name}, as with: pip install 'toytree_msc[demes]'"
        ) from None


@contextlib.contextmanager
def _without_pulse_order_warning() -> Iterator[None]:
    """Silence the warning of demes that the order of pulses at one time matters. We keep that order."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Multiple pulses")
        yield


def _short_reason(error: Exception) -> str:
    """Return the start of an error's message on one line, or the name of its class if it has no message."""
    return " ".join(str(error).split())[:_MAX_REASON_LENGTH] or type(error).__name__
