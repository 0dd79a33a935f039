"""The files that describe a run of BPP: its main output, its control file and its FigTree.tre."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.newick import parse_newick
from toytree_msc.io.text import Source
from toytree_msc.model.networks import network_message
from toytree_msc.model.tree import Tree

_MAIN_OUTPUT = re.compile(
    rb"^(Using BPP version|Initial species tree:|COMPRESSED ALIGNMENTS|List of nodes, taus and thetas|bpp v\d)", re.M
)
_CONTROL = re.compile(rb"^\s*species&tree\s*=", re.M | re.I)
_FIGTREE = re.compile(rb"^\s*UTREE 1 = ([^;]*);.*Species tree with tau", re.M | re.S)
_PER_LOCUS = re.compile(r"\.(gtree|mig|migcount)\.L\d+(\.gz)?$")
_NODE_ROW = re.compile(r"^(\d+) +(-?[\d.]+) +(-?[\d.]+) +(\S+)(?: +\[ *(.*?) *\])? *\r?$", re.M)
_BEST_TREE = re.compile(r"^\(D\) Best tree.*\n\s*(\([^;]*);", re.M)
_HYBRID = re.compile(r"([^\s(),\[\]]+)\s*\[&?(?:phi|tau-parent)")
HEAD = 1 << 16


@dataclass(frozen=True)
class Description:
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

    def setting(self, name: str) -> str:
        return dict(self.settings).get(name, "")

    def tree(self) -> Tree | None:
        if hybrid := _HYBRID.search(self.newick):
            raise MSCError(f"{self.path}: {network_message(hybrid[1])}")
        return parse_newick(self.newick, self.path, {}) if self.newick else None


def kind_of(head: bytes) -> str | None:
    if _MAIN_OUTPUT.search(head):
        return "output"
    return "control" if _CONTROL.search(head) else "figtree" if _FIGTREE.search(head) else None


def describe(source: Source) -> Description | None:
    """None for any other file."""
    with source.open() as stream:
        data = stream.read(HEAD)
        kind = kind_of(data)
        data += stream.read(limits.MAX_MAP_BYTES) if kind else b""
    text, found = data.decode(errors="replace"), Description(source.name, kind or "")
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
        species = [label for _, _, label in nodes[: (len(nodes) + 1) // 2]] or counted
        newick, best = _first(r"Initial species tree: *([^;\n]*)", text), _first(_BEST_TREE, text)
        return replace(found, newick=newick, species=tuple(species), nodes=nodes, best=best)
    return None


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


def descriptions(path: str, passed: Iterable[str], encoding: str | None) -> list[Description]:
    """Of the run that wrote `path`, from the files beside it or `passed` with it; the most trusted first.

    Where some are named after the same job, the others are taken to belong to other runs.
    """
    found = list(_readable(dict.fromkeys([*passed, *siblings(path)]), encoding))
    job, name = job_of(path), os.path.basename(path)

    def is_named(each: Description) -> bool:
        if each.kind != "control":
            return job_of(each.path) == job
        files = (each.setting(key) for key in ("jobname", "outfile"))
        return os.path.basename(each.setting("mcmcfile")) == name or job in (job_of(file) for file in files if file)

    order = ("output", "figtree", "control")
    named = [each for each in found if is_named(each)]
    return sorted(named if job and named else found, key=lambda each: order.index(each.kind))


def _readable(paths: Iterable[str], encoding: str | None) -> Iterator[Description]:
    for path in paths:
        with contextlib.suppress(MSCError):
            if found := describe(Source.from_path(path, encoding)):
                yield found


def _first(pattern: str | re.Pattern[str], text: str) -> str:
    found = re.search(pattern, text)
    return found[1] if found else ""
