"""Find and read the files that describe a run of BPP: its main output, its FigTree.tre and its control file.

Users name these files freely, so their kind is told from their content. A folder may hold several runs, which are told
apart by the job name that starts the names of a run's files: `out` for out.txt, out.mcmc.txt and out.gtree.L1.
"""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.programs.bpp.description import CONTROL_FILE, FIGTREE_FILE, MAIN_OUTPUT, RunDescription
from toytree_msc.io.programs.bpp.main_output import parse_main_output
from toytree_msc.io.text.source import TextSource

HEAD_BYTES = 1 << 16
"""How much of a file's start is read to tell its kind."""

_KINDS_BY_TRUST = (MAIN_OUTPUT, FIGTREE_FILE, CONTROL_FILE)
"""The kinds of file, from the most trusted."""

_MAIN_OUTPUT_MARK = re.compile(
    rb"^(?:Using BPP version|Initial species tree:|COMPRESSED ALIGNMENTS|List of nodes, taus and thetas|bpp v\d)",
    re.MULTILINE,
)
"""The start of a line that only the main output has."""

# BEGIN TREES;
#     UTREE 1 = ((K: 0.0016, C: 0.0016): 0.0001, L: 0.0017);
# END;
# [Species tree with tau as branch lengths and theta as labels, for FigTree.]
_FIGTREE_MARK = re.compile(rb"^\s*UTREE 1 = [^;]*;.*Species tree with tau", re.MULTILINE | re.DOTALL)
_FIGTREE_TREE = re.compile(r"UTREE 1 = (?P<newick>[^;]*);")

# jobname = out
# species&tree = 3  K  C  L      * the species
#                   9  7  14     # how many sequences each has
#                ((K, C), L);
_CONTROL_MARK = re.compile(rb"^\s*species&tree\s*=", re.MULTILINE | re.IGNORECASE)
_CONTROL_COMMENT = re.compile(r"[#*].*")
_CONTROL_SETTING = re.compile(r"^\s*(?P<name>[\w&-]+)\s*=[ \t]*(?P<value>.*?)\s*$", re.MULTILINE)
_CONTROL_TREE = re.compile(r"species&tree\s*=[^(=]*(?P<newick>\([^;]*);", re.IGNORECASE | re.DOTALL)

_PER_LOCUS_ENDING = re.compile(r"\.(?:gtree|mig|migcount)\.L\d+(?:\.gz)?$")
"""How the name of a file for one locus ends, as in `out.gtree.L1` or `out.mig.L12.gz`."""

_ENDING_AFTER_JOB_NAME = re.compile(
    r"""
    (?:\.txt)?                          # out.txt, and out.txt.gtree.L1 of older versions
    (?: \.?mcmc(?:\.txt)?               # out.mcmc.txt
      | \.gtree\.L\d+                   # out.gtree.L1
      | \.?F(?:ig|ake)Tree\.tre         # out.FigTree.tre, out.FakeTree.tre
      | \.ctl
    )?
    (?:\.gz)? $
    """,
    re.VERBOSE,
)


def file_kind(head: bytes) -> str | None:
    """Return MAIN_OUTPUT, CONTROL_FILE or FIGTREE_FILE for the first bytes of such a file, and None for any other."""
    if _MAIN_OUTPUT_MARK.search(head):
        return MAIN_OUTPUT
    if _CONTROL_MARK.search(head):
        return CONTROL_FILE
    if _FIGTREE_MARK.search(head):
        return FIGTREE_FILE
    return None


def read_description(source: TextSource) -> RunDescription | None:
    """Read what a file says about its run, or return None if it is no file that describes one."""
    with source.open() as stream:
        data = stream.read(HEAD_BYTES)
        kind = file_kind(data)
        if kind is None:
            return None
        data += stream.read(limits.MAX_MAP_BYTES)
    text = data.decode(errors="replace")
    if kind == MAIN_OUTPUT:
        return parse_main_output(text, source.name)
    if kind == CONTROL_FILE:
        return _parse_control_file(text, source.name)
    return _parse_figtree_file(text, source.name)


def _parse_control_file(text: str, path: str) -> RunDescription:
    """Return the settings, the species and the species tree in the text of a control file."""
    text = _CONTROL_COMMENT.sub("", text)
    settings = {}
    for match in _CONTROL_SETTING.finditer(text):
        name = match["name"].lower().replace("-", "")
        settings[name] = match["value"]
    species = settings.get("species&tree", "").split()[1:]  # Their number comes first.
    tree = _CONTROL_TREE.search(text)
    newick = tree["newick"] if tree else ""
    return RunDescription(path, CONTROL_FILE, newick=newick, species=tuple(species), settings=settings)


def _parse_figtree_file(text: str, path: str) -> RunDescription:
    """Return the species tree in the text of a FigTree.tre."""
    tree = _FIGTREE_TREE.search(text)
    return RunDescription(path, FIGTREE_FILE, newick=tree["newick"] if tree else "")


def find_descriptions(path: str, companions: Iterable[str], encoding: str | None) -> list[RunDescription]:
    """Return the descriptions of the run that wrote `path`, the most trusted first.

    They are sought in its folder, and among the `companions`, the paths that the caller passed with it. If some belong
    to the same job by their names, the others are taken to be of other runs. Unreadable files are skipped.
    """
    descriptions = []
    for candidate in dict.fromkeys([*companions, *sibling_files(path)]):
        with contextlib.suppress(MSCError):
            description = read_description(TextSource.from_path(candidate, encoding))
            if description is not None:
                descriptions.append(description)
    of_same_job = [description for description in descriptions if _is_of_same_job(description, path)]
    if of_same_job and job_name(path):
        descriptions = of_same_job
    return sorted(descriptions, key=lambda description: _KINDS_BY_TRUST.index(description.kind))


def _is_of_same_job(description: RunDescription, path: str) -> bool:
    """Return whether a description's file has the job name of `path` or, if it is a control file, asks for it."""
    job = job_name(path)
    if description.kind != CONTROL_FILE:
        return job_name(description.path) == job
    if os.path.basename(description.setting("mcmcfile")) == os.path.basename(path):
        return True
    output_names = (description.setting("jobname"), description.setting("outfile"))
    return any(job_name(name) == job for name in output_names if name)


def sibling_files(path: str) -> list[str]:
    """Return the other files in a file's folder, sorted, without hidden ones and those that BPP writes per locus."""
    folder = os.path.dirname(path)
    try:
        names = sorted(os.listdir(os.path.expanduser(folder) or "."))
    except OSError:
        return []
    siblings = []
    for name in names:
        if name.startswith(".") or _PER_LOCUS_ENDING.search(name):
            continue
        sibling = os.path.join(folder, name)
        if sibling != path and os.path.isfile(os.path.expanduser(sibling)):
            siblings.append(sibling)
    return siblings


def job_name(path: str) -> str:
    """Return the name that all files of a run start with: "out" for out.mcmc.txt, and "" for a bare mcmc.txt."""
    return _ENDING_AFTER_JOB_NAME.sub("", os.path.basename(path), count=1)
