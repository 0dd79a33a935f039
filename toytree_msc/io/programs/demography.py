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
import json
import math
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io import limits
from toytree_msc.io.programs.library_types import is_instance_of
from toytree_msc.io.text.source import TextSource
from toytree_msc.model.gene_flow.events import BAND_SYMBOL, Epoch, Event
from toytree_msc.model.gene_flow.populations import Population, tree_from_populations
from toytree_msc.model.trees.tree import Tree

_RECORDING_ADVICE = "Simulate with record_migrations=True."
"""How to have msprime record the moves of lineages."""

_DEFAULT_PLOIDY = 2
"""Population sizes count diploid individuals, unless a simulation says otherwise."""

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

    The model is in the sequence's provenance, a list of JSON records of which the newest with a demography counts:

        {"parameters": {"ploidy": 2, "demography": {"populations": [...], "events": [...], ...}, ...}, ...}

    The result is None if there is no such record, or if the model has only one population.
    """
    for provenance in reversed(list(sequence.provenances())):
        try:
            parameters = json.loads(provenance.record)["parameters"]
            population_count = len(parameters["demography"]["populations"])
        except (ValueError, KeyError, TypeError):
            continue
        if population_count < 2:
            return None
        msprime = _import_library("msprime", needed_because=f"{where} holds a demography of msprime")
        try:
            demography = _decode_msprime_objects(parameters["demography"], msprime.demography)
        except (ValueError, TypeError, AttributeError) as error:
            raise MSCError(
                f"{where}: The demography in its provenance cannot be read ({_short_reason(error)}). Pass the "
                "Demography or a demes model as the species tree."
            ) from None
        return _from_demography(demography, where, ploidy=parameters.get("ploidy") or _DEFAULT_PLOIDY)
    return None


def _decode_msprime_objects(value: Any, demography_module: Any) -> Any:
    """Rebuild msprime's objects from the JSON of a provenance record.

    An object is written as `{"__class__": "msprime.demography.Population", "name": "A", ...}`, and an array as
    `{"__ndarray__": [...]}`. Only the dataclasses of msprime's demography are made, whatever else a file names.
    """
    if isinstance(value, list):
        return [_decode_msprime_objects(item, demography_module) for item in value]
    if not isinstance(value, dict):
        return value
    fields = {
        key: _decode_msprime_objects(item, demography_module) for key, item in value.items() if key != "__class__"
    }
    if "__class__" not in value:
        return fields.get("__ndarray__", fields)
    class_name = str(value["__class__"]).removeprefix("msprime.demography.")
    object_class: Any = getattr(demography_module, class_name)
    if not dataclasses.is_dataclass(object_class):
        raise TypeError(f"{value['__class__']} is no part of a demography")
    return object_class(**fields)  # type: ignore[operator]


def _from_demography(demography: Any, where: str, ploidy: int = _DEFAULT_PLOIDY) -> Tree:
    """Return the species tree of an msprime Demography."""
    try:
        with _without_pulse_order_warning():
            graph = demography.to_demes()
    except (ValueError, TypeError, KeyError, AssertionError, ArithmeticError) as error:
        raise _not_a_tree_error(where, f"msprime cannot write it as demes ({_short_reason(error)})") from None
    return _from_graph(graph, where, ploidy)


def _from_graph(graph: Any, where: str, ploidy: int = _DEFAULT_PLOIDY) -> Tree:
    """Return the species tree of a demes Graph, whose demes must all descend from one."""
    graph = graph.in_generations()
    roots = [deme.name for deme in graph.demes if not deme.ancestors]
    if len(roots) > 1:
        raise _not_a_tree_error(where, f"the demes {comma_list(roots)} have no common ancestor")
    deme_numbers = {deme.name: number for number, deme in enumerate(graph.demes)}
    events = [*_pulses(graph, deme_numbers), *_admixture_pulses(graph, deme_numbers), *_bands(graph, deme_numbers)]
    events.sort(key=lambda event: (event.end, event.turn))
    return tree_from_populations(
        [_population(deme, deme_numbers) for deme in graph.demes],
        events,
        size_feature="Ne",
        where=where,
        pair_rate=1 / ploidy,
        recording_advice=_RECORDING_ADVICE,
    )


def _main_ancestor(deme: Any) -> str | None:
    """Return the name of a deme's parent in the tree: the ancestor with the greatest proportion. The root has None."""
    proportions = dict(zip(deme.ancestors, deme.proportions, strict=True))
    return max(proportions, key=lambda ancestor: proportions[ancestor], default=None)


def _population(deme: Any, deme_numbers: Mapping[str, int]) -> Population:
    """Return a deme as a population. If it ends before the present, it may be a ghost: a branch without leaves."""
    ancestor = _main_ancestor(deme)
    return Population(
        name=deme.name,
        low=float(deme.end_time),
        high=float(deme.start_time),
        parent=-1 if ancestor is None else deme_numbers[ancestor],
        epochs=[_epoch(epoch) for epoch in reversed(deme.epochs)],
        ghost=float(deme.end_time) > 0,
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
