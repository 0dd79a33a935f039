"""Demographic models of demes and msprime, as a species tree with gene flow. Times are in generations."""

from __future__ import annotations

import contextlib
import dataclasses
import importlib
import json
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io import limits
from toytree_msc.io.programs.library_types import is_a
from toytree_msc.io.text.source import Source
from toytree_msc.model.gene_flow.events import RATE, Epoch, Event
from toytree_msc.model.gene_flow.populations import Population, tree_of
from toytree_msc.model.trees.tree import Tree

LOGGING = "Simulate with record_migrations=True."
_DEMES = re.compile(rb"""^[\s{]*"?demes"?\s*:\s*(\[|#.*$|$)|"demes"\s*:\s*\[""", re.MULTILINE)


def is_demes(head: bytes) -> bool:
    return bool(_DEMES.search(head))


def read_demes(source: Source) -> Tree:
    demes = _library("demes", f"{source.name} is a demes model")
    with source.open() as stream:
        text = source.decode(stream.read(limits.MAX_TREE_BYTES), 1)
    try:
        with _quietly():
            graph = demes.loads(text, format="json" if source.name.endswith((".json", ".json.gz")) else "yaml")
    except Exception as error:  # those of YAML have no common base with demes's own
        raise MSCError(f"{source.name} is no valid demes model ({_reason(error)}). Mend it.") from None
    return _from_graph(graph, source.name)


def model_in(value: Any) -> Tree | None:
    """Of a demes Graph or an msprime Demography; None for anything else."""
    if is_a(value, "demes", "Graph"):
        return _from_graph(value, "")
    if is_a(value, "msprime", "Demography"):
        return _from_demography(value, "")
    return None


def simulated_under(sequence: Any, where: str) -> Tree | None:
    """The demography in a tree sequence's provenance, if it has several populations."""
    for provenance in reversed(list(sequence.provenances())):
        try:
            parameters = json.loads(provenance.record)["parameters"]
            if len(parameters["demography"]["populations"]) < 2:
                return None
        except (ValueError, KeyError, TypeError):
            continue
        msprime = _library("msprime", f"{where} holds a demography of msprime")
        try:
            demography = _revived(parameters["demography"], msprime.demography)
        except (ValueError, TypeError, AttributeError) as error:
            raise MSCError(
                f"{where}: The demography in its provenance cannot be read ({_reason(error)}). Pass the Demography "
                "or a demes model as the species tree."
            ) from None
        return _from_demography(demography, where, parameters.get("ploidy") or 2)
    return None


def _revived(value: Any, module: Any) -> Any:
    """Only the dataclasses of msprime's demography are made, whatever else the record names."""
    if isinstance(value, list):
        return [_revived(item, module) for item in value]
    if not isinstance(value, dict):
        return value
    fields = {key: _revived(item, module) for key, item in value.items() if key != "__class__"}
    if "__class__" not in value:
        return fields.get("__ndarray__", fields)
    kind: Any = getattr(module, str(value["__class__"]).removeprefix("msprime.demography."))
    if not dataclasses.is_dataclass(kind):
        raise TypeError(f"{value['__class__']} is no part of a demography")
    return kind(**fields)  # type: ignore[operator]


def _from_demography(demography: Any, where: str, ploidy: int = 2) -> Tree:
    try:
        with _quietly():
            graph = demography.to_demes()
    except (ValueError, TypeError, KeyError, AssertionError, ArithmeticError) as error:
        raise _no_tree(where, f"msprime cannot write it as demes ({_reason(error)})") from None
    return _from_graph(graph, where, ploidy)


def _from_graph(graph: Any, where: str, ploidy: int = 2) -> Tree:
    """A deme continues the ancestor that gave it most. Its other ancestors are pulses at its start."""
    graph = graph.in_generations()
    roots = [deme.name for deme in graph.demes if not deme.ancestors]
    if len(roots) > 1:
        raise _no_tree(where, f"the demes {comma_list(roots)} have no common ancestor")
    number, populations, flows = {deme.name: i for i, deme in enumerate(graph.demes)}, [], []
    for turn, pulse in enumerate(reversed(graph.pulses)):
        turn -= sum(other.time < pulse.time for other in graph.pulses)
        for source, share in zip(pulse.sources, pulse.proportions, strict=True):
            flows.append(
                Event(number[source], number[pulse.dest], float(pulse.time), float(pulse.time), float(share), turn=turn)
            )
    for deme in graph.demes:
        start, shares = float(deme.start_time), dict(zip(deme.ancestors, deme.proportions, strict=True))
        main, turn = max(shares, key=shares.__getitem__, default=None), sum(p.time == start for p in graph.pulses)
        others = ((name, share) for name, share in shares.items() if name != main)
        flows += [
            Event(number[name], number[deme.name], start, start, float(share), turn=turn) for name, share in others
        ]
        epochs = [_epoch(epoch) for epoch in reversed(deme.epochs)]
        end = float(deme.end_time)
        populations.append(Population(deme.name, end, start, number.get(main, -1), epochs, ghost=end > 0))
    for band in graph.migrations:
        span = float(band.start_time), float(band.end_time)
        flows.append(Event(number[band.source], number[band.dest], *span, float(band.rate), RATE))
    flows.sort(key=lambda flow: (flow.end, flow.turn))
    return tree_of(populations, flows, "Ne", where, pair_rate=1 / ploidy, logging=LOGGING)


def _epoch(epoch: Any) -> Epoch:
    low, high, first, last = map(float, (epoch.end_time, epoch.start_time, epoch.end_size, epoch.start_size))
    flat = math.isclose(first, last, rel_tol=1e-12)
    return Epoch(low, high, first, first if flat else last, not flat and epoch.size_function == "exponential")


def _no_tree(where: str, reason: str) -> MSCError:
    return MSCError(
        f"{where}{': ' * bool(where)}This model is no species tree with gene flow: {reason}. Pass a model in which all "
        "populations descend from one, or a species tree and gene_flow=."
    )


def _library(name: str, need: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MSCError(f"{need}. To read it, install {name}, as with: pip install 'toytree_msc[demes]'") from None


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """demes warns that the order of pulses at one time matters. That order is kept."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Multiple pulses")
        yield


def _reason(error: Exception) -> str:
    return " ".join(str(error).split())[:200] or type(error).__name__
