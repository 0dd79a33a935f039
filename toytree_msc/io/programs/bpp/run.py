"""Find and read the files that describe a run of BPP: its main output, its FigTree.tre and its control file.

Users name these files freely, so their kind is told from their content. A folder may hold several runs, which are told
apart by the job name that starts the names of a run's files: `out` for out.txt, out.mcmc.txt and out.gtree.L1.
"""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable, Mapping, Sequence

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.programs.bpp.description import (
    CONTROL_FILE,
    FIGTREE_FILE,
    GENE_TREES,
    MAIN_OUTPUT,
    SAMPLE_TABLE,
    RunDescription,
)
from toytree_msc.io.programs.bpp.main_output import parse_main_output
from toytree_msc.io.text.source import TextSource

HEAD_BYTES = 1 << 16
"""How much of a file's start is read to tell its kind."""

_KINDS_BY_TRUST = (MAIN_OUTPUT, FIGTREE_FILE, CONTROL_FILE, SAMPLE_TABLE, GENE_TREES)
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
_CONTROL_COUNTS = re.compile(r"species&tree\s*=.*\n\s*(?P<counts>\d[\d \t]*)", re.IGNORECASE)

_TABLE_HEADER = re.compile(rb"Gen\s+(?:theta|tau)[:_]\d+(?!\d|_a1).*")
"""`Gen  theta:1:K ...`, but not the `Gen  theta:1_a1:K_a1 ...` of out.conditional_a1b1.txt."""

_PER_LOCUS_ENDING = re.compile(r"\.(?:(?:gtree|mig|migcount)\.L\d+|locus_\d+_params_sample\.txt)(?:\.gz)?$")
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


def read_table_header(source: TextSource) -> RunDescription | None:
    """Return the names of the columns of a table of samples, or None for any other file."""
    with source.open() as stream:
        header = _TABLE_HEADER.match(stream.read(HEAD_BYTES))
    if header is None:
        return None
    return RunDescription(source.name, SAMPLE_TABLE, columns=tuple(header.group().decode(errors="replace").split()))


def _read_leaf_count(source: TextSource) -> RunDescription:
    """Return the number of leaves of the first tree in a file of gene trees."""
    with source.open() as stream:
        first_tree, _, _ = stream.read(HEAD_BYTES).partition(b";")
    return RunDescription(source.name, GENE_TREES, leaf_count=first_tree.count(b",") + 1)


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
    return RunDescription(
        path,
        CONTROL_FILE,
        newick=newick,
        species=tuple(species),
        settings=settings,
        sequence_counts=_sequence_counts(text, species, settings),
    )


def _sequence_counts(text: str, species: Sequence[str], settings: Mapping[str, str]) -> dict[str, int]:
    """Return the number of sequences that a control file states for each species, doubled if they are unphased."""
    match = _CONTROL_COUNTS.search(text)
    if match is None or len(match["counts"].split()) != len(species):
        return {}
    counts = dict(zip(species, map(int, match["counts"].split()), strict=True))
    phases = (settings.get("phase") or settings.get("diploid", "")).split()
    for name, phase in zip(species, phases, strict=False):
        if phase == "1":
            counts[name] *= 2
    return counts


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
    candidates = list(dict.fromkeys([*companions, *sibling_files(path)]))
    for candidate in candidates:
        with contextlib.suppress(MSCError):
            description = read_description(TextSource.from_path(candidate, encoding))
            if description is not None:
                descriptions.append(description)
    of_same_job = [description for description in descriptions if _is_of_same_job(description, path)]
    if of_same_job and job_name(path):
        descriptions = of_same_job
    descriptions = _without_unused_control_files(descriptions) + _describe_samples(path, candidates, encoding)
    return sorted(descriptions, key=lambda description: _KINDS_BY_TRUST.index(description.kind))


def _without_unused_control_files(descriptions: list[RunDescription]) -> list[RunDescription]:
    """Leave out the other control files, if the one that the main output names is among the descriptions."""
    used_names = {description.control_file_name for description in descriptions}
    control_files = [description for description in descriptions if description.kind == CONTROL_FILE]
    used = [description for description in control_files if os.path.basename(description.path) in used_names]
    if not used:
        return descriptions
    return [description for description in descriptions if description.kind != CONTROL_FILE] + used


def _describe_samples(path: str, candidates: Sequence[str], encoding: str | None) -> list[RunDescription]:
    """Return what the table of samples and the first locus say, as far as they have the job name of `path`."""
    job = job_name(path)
    descriptions = []
    for candidate in candidates:
        if job_name(candidate) == job and not _PER_LOCUS_ENDING.search(candidate):
            with contextlib.suppress(MSCError):
                table = read_table_header(TextSource.from_path(candidate, encoding))
                if table is not None:
                    descriptions.append(table)
    first_locus = os.path.join(os.path.dirname(path), f"{job}.gtree.L1")
    if os.path.isfile(os.path.expanduser(first_locus)):
        with contextlib.suppress(MSCError):
            descriptions.append(_read_leaf_count(TextSource.from_path(first_locus, encoding)))
    return descriptions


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
