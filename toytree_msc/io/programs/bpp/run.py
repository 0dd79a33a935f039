"""The files that describe a run of BPP: its main output, its control file and its FigTree.tre."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.io.text.source import Source
from toytree_msc.model.trees.tree import Tree

_MAIN_OUTPUT = re.compile(
    rb"^(Using BPP version|Initial species tree:|COMPRESSED ALIGNMENTS|List of nodes, taus and thetas|bpp v\d)", re.M
)
_CONTROL = re.compile(rb"^\s*species&tree\s*=", re.M | re.I)
_FIGTREE = re.compile(rb"^\s*UTREE 1 = ([^;]*);.*Species tree with tau", re.M | re.S)
_PER_LOCUS = re.compile(r"\.(gtree|mig|migcount)\.L\d+(\.gz)?$")
_NODE_ROW = re.compile(r"^(\d+) +(-?[\d.]+) +(-?[\d.]+) +(\S+)(?: +\[ *(.*?) *\])? *\r?$", re.M)
_BEST_TREE = re.compile(r"^\(D\) Best tree.*\n\s*(\([^;]*);", re.M)
_NETWORK_ROW = re.compile(r"^(\S+) +\d+ +(?:\d+|N/A) +(?:\d+|N/A) +(\d+|N/A)(.*)$", re.M)
_MEAN = re.compile(r"^((?:phi|W|M)[:_]\S+) +(\d+\.\d+) ", re.M)
_OLD_MEANS = re.compile(r"^ +(\S+\t.*)\nmean +(.*)", re.M)
HEAD = 1 << 16


@dataclass(frozen=True)
class RunDescription:
    """What one file says of a run. Nodes are numbered as in BPP: the species, then inner nodes in preorder."""

    path: str
    kind: str
    """"output", "figtree" or "control", which is also the order in which they are trusted."""
    newick: str = ""
    """The species tree that the run started from, or kept."""
    species: tuple[str, ...] = ()
    """In the order of their numbers."""
    nodes: tuple[tuple[float, float, str], ...] = ()
    """Each node's mean tau, mean theta (negative if it has none) and label."""
    best: str = ""
    """The best tree of a run that estimated it."""
    settings: tuple[tuple[str, str], ...] = ()
    network: tuple[tuple[str, str, str], ...] = ()
    """Each node's label, its parent's number from 0, and what is said of a hybrid."""
    means: tuple[tuple[str, float], ...] = ()
    """Of the parameters of gene flow, by their columns' names."""

    @property
    def is_network(self) -> bool:
        names = re.findall(r"[^\s(),;]+", re.sub(r"\[[^\]]*\]|[:#]\s*[\d.e-]+", "", self.newick))
        return bool(self.network) or (self.kind != "figtree" and len(set(names)) < len(names))

    def setting(self, name: str) -> str:
        return dict(self.settings).get(name, "")

    def tree(self) -> Tree | None:
        """None for a network too."""
        return parse_newick(self.newick, self.path, {}) if self.newick and not self.is_network else None


def kind_of(head: bytes) -> str | None:
    if _MAIN_OUTPUT.search(head):
        return "output"
    return "control" if _CONTROL.search(head) else "figtree" if _FIGTREE.search(head) else None


def describe(source: Source) -> RunDescription | None:
    """None for any other file."""
    with source.open() as stream:
        data = stream.read(HEAD)
        kind = kind_of(data)
        data += stream.read(limits.MAX_MAP_BYTES) if kind else b""
    text, found = data.decode(errors="replace"), RunDescription(source.name, kind or "")
    if kind == "figtree":
        return replace(found, newick=_first(r"UTREE 1 = ([^;]*);", text))
    if kind == "control":
        text = re.sub(r"[#*].*", "", text)
        settings = re.findall(r"^\s*([\w&-]+)\s*=[ \t]*(.*?)\s*$", text, re.M)
        found = replace(found, settings=tuple((key.lower().replace("-", ""), value) for key, value in settings))
        newick = _first(r"(?is)species&tree\s*=[^(=]*(\([^;]*);", text)
        return replace(found, newick=newick, species=tuple(found.setting("species&tree").split()[1:]))
    if kind == "output":
        rows = _NODE_ROW.findall(re.split(r"\n\s*\n", text.partition("List of nodes, taus and thetas")[2])[0])
        nodes = tuple((float(tau), float(theta), label) for _, tau, theta, label, _ in rows)
        counted = re.findall(
            r"^ *\d+ \| +\d+ \| .*\| (\S+) *\r?$", text.partition("| Population")[2].split("\n\n")[0], re.M
        )
        newick, best = _first(r"Initial species tree: *([^;\n]*)", text), _first(_BEST_TREE, text)
        table = _NETWORK_ROW.findall(_first(r"(?s)\nLabel +Node +Child1 +Child2 +Parent\s*\n(.*?)\n\s*\n", text))
        found = replace(
            found, newick=newick or _first(r"Species tree network:\s*([^;\n]*)", text), network=tuple(table)
        )
        labels = [row[0] for row in table] or [label for _, _, label in nodes]
        species = labels[: _count_species(found.newick) if found.is_network else (len(labels) + 1) // 2] or counted
        return replace(found, species=tuple(species), nodes=nodes, best=best, means=_means(text))
    return None


def _count_species(network: str) -> int:
    """The names of tips that no inner node has."""
    bare = re.sub(r"\[[^\]]*\]|\s", "", network)
    return len(set(re.findall(r"[(,]([^(),:#]+)", bare)).difference(re.findall(r"\)([^(),:#]+)", bare)))


def _means(text: str) -> tuple[tuple[str, float], ...]:
    """Before version 4.8, the table has a column for each parameter. Of two tables, the first is of the samples."""
    rows = _MEAN.findall(text)
    if old := _OLD_MEANS.search(text):
        rows = [row for row in zip(old[1].split(), old[2].split(), strict=False) if _MEAN.match(" ".join((*row, "")))]
    first = {name: float(mean) for name, mean in reversed(rows)}
    return tuple((name, first[name]) for name in dict.fromkeys(name for name, _ in rows))


def siblings(path: str) -> list[str]:
    """The other files in a file's folder, apart from those that BPP writes for each locus."""
    folder = os.path.dirname(path)
    try:
        names = sorted(os.listdir(os.path.expanduser(folder) or "."))
    except OSError:
        return []
    paths = (os.path.join(folder, name) for name in names if not _PER_LOCUS.search(name) and name[0] != ".")
    return [other for other in paths if other != path and os.path.isfile(os.path.expanduser(other))]


def job_of(path: str) -> str:
    """The name that a run's files start with: `out` for out.mcmc.txt, out.gtree.L1 and out.txt."""
    name = os.path.basename(path)
    return re.sub(r"(\.txt)?(\.?mcmc(\.txt)?|\.gtree\.L\d+|\.?F(ig|ake)Tree\.tre|\.ctl)?(\.gz)?$", "", name, count=1)


def descriptions(path: str, passed: Iterable[str], encoding: str | None) -> list[RunDescription]:
    """Of the run that wrote `path`, from the files beside it or `passed` with it; the most trusted first.

    Where some are named after the same job, the others are taken to belong to other runs.
    """
    found = list(_readable(dict.fromkeys([*passed, *siblings(path)]), encoding))
    job, name = job_of(path), os.path.basename(path)

    def is_named(each: RunDescription) -> bool:
        if each.kind != "control":
            return job_of(each.path) == job
        files = (each.setting(key) for key in ("jobname", "outfile"))
        return os.path.basename(each.setting("mcmcfile")) == name or job in (job_of(file) for file in files if file)

    order = ("output", "figtree", "control")
    named = [each for each in found if is_named(each)]
    return sorted(named if job and named else found, key=lambda each: order.index(each.kind))


def _readable(paths: Iterable[str], encoding: str | None) -> Iterator[RunDescription]:
    for path in paths:
        with contextlib.suppress(MSCError):
            if found := describe(Source.from_path(path, encoding)):
                yield found


def _first(pattern: str | re.Pattern[str], text: str) -> str:
    found = re.search(pattern, text)
    return found[1] if found else ""
