"""Tell the species file, the loci and the map from each other, among a folder's files or files in any order."""

from __future__ import annotations

import contextlib
import os
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from toytree_msc.errors import MSCError, comma_list, inform, warn
from toytree_msc.io.folders.file_summary import FileSummary
from toytree_msc.io.folders.map_search import find_map
from toytree_msc.io.folders.paths import expanded, is_folder, is_path, listed, same_file
from toytree_msc.io.formats.map_file import read_map
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.demography import is_demes
from toytree_msc.io.programs.tree_sequences import TSKIT_MARK
from toytree_msc.io.text.source import Source
from toytree_msc.io.trees.series import Series
from toytree_msc.io.trees.tree_file import OtherTextError
from toytree_msc.model.fitting.leaf_mapping import LeafMapper

_TREES = re.compile(
    rb"\s*(\(|\[&|#nexus(?!.*begin\s+(data|characters))|\"?gen\"?\s+(theta|tau|np)|\"?iteration\"?\t[^\n]*\n[^\n]*\()",
    re.I | re.S,
)
_TREES_FURTHER_ON = re.compile(rb"^\s*\(.*,|tau[:_]\d|#nexus|\t\(.*,", re.I | re.M)
_TREE_ENDING = re.compile(r"(\.(trees?|tre|treefile|nwk|newick|t)|\.gtree\.L\d+|mcmc\.txt)(\.gz)?$", re.I)
HEAD = 1 << 14
_DERIVED = re.compile(
    r"\.processed$|\.(mig|migcount)\.L\d+(\.gz)?$|FakeTree\.tre$|conditional_a1b1\.txt$"  # BPP
    r"|^l_trees\.trees$"  # SimPhy
    r"|\.(contree|bionj|ufboot|boottrees|parstree|iqtree|trprobs)$"  # IQ-TREE, MrBayes
    r"|^RAxML_(bootstrap|parsimonyTree|result|bipartitionsBranchLabels)\.|\.raxml\.(startTree|mlTrees|bootstraps)$"
)
"""By-products whose content would pass for a species tree or a locus."""


@dataclass
class FileRoles:
    species: Series
    genes: list[Series]
    others: list[str] = field(default_factory=list)
    """Files without trees, one of which may be the map."""
    ignored: list[str] = field(default_factory=list)
    """Files that were passed by name or hold trees, and have no part."""
    found: bool = True
    """False if every file has the part that it was passed for."""


def assign(passed: Sequence[str], imap: Any, encoding: str | None) -> FileRoles:
    """`passed` are files and folders. The first file is the species file unless their content says otherwise."""
    folders = [path for path in passed if is_folder(path)]
    files = [path for path in passed if path not in folders]
    inside = [path for folder in folders for path in listed(folder) if not any(same_file(path, file) for file in files)]
    cast = _Cast(files, inside, imap, encoding)
    if not folders and (roles := cast.as_passed()):
        return roles
    return cast.found(comma_list(passed, 3), first_is_species=bool(folders) and passed[0] in files)


def gene_files(path: Any, encoding: str | None) -> tuple[list[Series], list[str]]:
    """The loci in a file, pattern or folder, for a species tree that is at hand; and a folder's other files."""
    if not is_folder(path):
        return [one for file in expanded([path]) for one in Series(file, "a gene tree", encoding).columns()], []
    return _Cast([], listed(os.fspath(path)), None, encoding).loci(os.fspath(path))


class _Cast:
    def __init__(self, files: Sequence[str], inside: Sequence[str], imap: Any, encoding: str | None) -> None:
        self._files, self._imap, self._encoding = files, imap, encoding
        self._series: dict[str, list[Series]] = {}
        self._errors: dict[str, MSCError] = {}
        self._others: list[str] = []
        self.share, self._head = cache(self._share), cache(self._read_head)
        self._kind = cache(lambda path: run.kind_of(self._head(path)))
        for path in files:
            Source.from_path(path, encoding)  # a missing file is an error, whatever its part
        kinds = {os.path.splitext(path)[1] for path in files[1:]}  # by-products alone were passed on purpose
        for path in [*files, *inside]:
            if _DERIVED.search(os.path.basename(path)) and (path in inside or len(kinds) > 1):
                continue
            try:
                if self._kind(path) == "control" or (path in inside and not self._may_hold_trees(path)):
                    self._others.append(path)
                else:
                    self._series[path] = Series(path, path, encoding, files).columns()
            except MSCError as error:
                self._errors[path] = error
                self._others.append(path)

    def as_passed(self) -> FileRoles | None:
        """The first file as the species tree, and the rest as loci, unless something speaks against that."""
        files = self._files
        if not self._series:
            raise self._errors.get(files[0]) or MSCError(f"{files[0]} holds no trees. Pass the folder that it is in.")
        if len(self._series) < len(set(files)) or len(self._series[files[0]]) > 1 or "output" in map(self._kind, files):
            return None
        species, loci = self._series[files[0]][0], [one for path in files[1:] for one in self._series[path]]
        with contextlib.suppress(MSCError):  # a bad first sample need not be drawn
            surveys = _surveys([species, *loci] if loci else [])
            if any(self._outranks(other, surveys[0]) for other in surveys[1:]):
                return None
            if loci and surveys[0].log and any(self._is_spare(other, surveys) for other in surveys[1:]):
                return None
        return FileRoles(species, loci, found=False)

    def found(self, where: str, first_is_species: bool) -> FileRoles:
        surveys = self._readable()
        chosen = self._series.get(self._files[0], [])[:1] if first_is_species else []
        kept = [each for each in surveys if each.series in chosen or not self._is_spare(each, surveys)]
        candidates = [each for each in kept if each.series in chosen] or self._species_files(kept)
        if not candidates and kept and all(each.series.is_simulated for each in kept) and kept[0].series.model:
            return FileRoles(kept[0].series, [each.series for each in kept[1:]], self._others)
        if not candidates:
            raise MSCError(
                f"Found no species tree in {where}{', only gene trees' * bool(kept)}. Pass its file first."
                if kept
                else f"Found no tree file in {where}. Pass the folder or the files that your analysis wrote."
            )
        species, rest = candidates[0], [each for each in kept if each not in candidates and not each.species_like]
        if species.bpp:
            rest = [each for each in rest if run.job_of(each.name).startswith(run.job_of(species.name))] or rest
        loci = [each for each in rest if self.share(species, each) >= 0.5] or rest
        if any(each.series.several for each in loci):  # beside these, a lone tree of the same tips is no locus
            rivals = [e for e in loci if not e.series.several and not e.summary and e.tips == species.tips]
            loci, candidates = [each for each in loci if each not in rivals], candidates + rivals * (not chosen)
        sets = [each for each in loci if each.many_loci and not species.log]
        if len(candidates) > 1 or (len(sets) > 1 and not all(each.name in self._files for each in sets)):
            raise _ambiguous(where, candidates, sets, [each.name for each in sets[:1] or loci])
        for path in self._files[1:] if species.name in self._files[:1] else ():
            if path in self._errors and not (loci and isinstance(self._errors[path], OtherTextError)):
                raise self._errors[path]  # it was passed as a locus
        used = {each.series for each in (species, *loci)}
        ignored = [path for path in self._files if not used.intersection(self._series.get(path, ()))]
        ignored += [each.name for each in kept if each.series not in used and each.name not in self._files]
        treeless = [path for path in self._others if _TREE_ENDING.search(path) and path not in self._files]
        if treeless:
            warn(f"Left out {comma_list(treeless)}: no trees could be read there.")
        return FileRoles(species.series, [each.series for each in loci], self._others, ignored)

    def loci(self, where: str) -> tuple[list[Series], list[str]]:
        surveys = self._readable()
        kept = [each for each in surveys if not (each.species_like or self._is_spare(each, surveys))]
        kept = [each for each in kept if not each.named_species] or kept
        if not kept:
            raise MSCError(f"Found no gene trees in {where}. Pass their files.")
        inform(f"Took {comma_list((os.path.basename(each.name) for each in kept), 4, str)} as the loci.")
        return [each.series for each in kept], self._others

    def _readable(self) -> list[FileSummary]:
        """A file that is plainly of trees but cannot be read stops everything: it might be any of the parts."""
        for path, error in self._errors.items():
            if self._holds_trees(path):
                raise error
        surveys = []
        for path, group in self._series.items():
            try:
                plain = path in self._files or self._holds_trees(path)
                fewest = 1 if plain else 3  # two words in brackets are no tree
                surveys += [each for each in _surveys(group) if each.tree.ntips >= fewest]
            except MSCError:
                if self._holds_trees(path):
                    raise
        for each in surveys:
            each.tree.check_names(each.name)  # refuses BPP's FakeTree
        outputs = [path for path in self._files if self._kind(path) == "output"]
        if outputs and not any(each.bpp and each.log for each in surveys):  # the samples may lie beside it
            job = run.job_of(outputs[0])
            logs = [each for each in self._beside(outputs[0]) if each.bpp and each.log]
            surveys += [each for each in logs if run.job_of(each.name) == job] or logs
        return surveys

    def _beside(self, path: str) -> list[FileSummary]:
        found = []
        for other in run.siblings(path):
            if not _DERIVED.search(other) and self._kind(other) is None and self._may_hold_trees(other):
                with contextlib.suppress(MSCError):
                    found += _surveys([Series(other, other, self._encoding, self._files)])
        return found

    def _is_spare(self, one: FileSummary, surveys: Sequence[FileSummary]) -> bool:
        """Whether it only sums up a log, or is BPP's main output beside a file that has the tree."""
        if not (one.summary or self._kind(one.name) == "output"):
            return False
        peers = [other for other in surveys if other.tips == one.tips and self._kind(other.name) != "output"]
        if self._kind(one.name) == "output":
            return any(other.bpp or other.summary for other in peers)
        logs = [log for log in peers if one.summary and log.log and log.species_like >= one.species_like]
        if any(log.species_like or one.is_kin_of(log) for log in logs):
            return True
        orphans = [log for log in logs if not any(other.summary and log.is_kin_of(other) for other in peers)]
        return any(log.named_species >= one.named_species for log in orphans)

    def _species_files(self, surveys: Sequence[FileSummary]) -> list[FileSummary]:
        """Those that are likeliest to be the species file. Each test narrows them down, if any pass it."""
        candidates = [each for each in surveys if not each.gene_like]
        by_size = sorted(candidates, key=lambda each: len(each.tips))
        extremes = by_size[:4] + by_size[-4:]  # all pairs of thousands of loci would be too many

        def is_coarsest(one: FileSummary) -> bool:
            return not any(self._is_gene_of(one, other) for other in extremes)

        tests: list[Callable[[FileSummary], bool]] = [
            lambda each: each.species_like,
            lambda each: not each.many_loci or each.species_like,
            is_coarsest,
            lambda each: each.named_species or each.species_like,
            lambda each: not each.log or each.species_like,
            lambda each: each.dated or each.species_like,
        ]
        for test in tests:
            candidates = [each for each in candidates if len(candidates) == 1 or test(each)] or candidates
        return [] if len(candidates) == 1 and candidates[0].many_loci and not candidates[0].species_like else candidates

    def _outranks(self, other: FileSummary, first: FileSummary) -> bool:
        """Whether a file that was passed as a locus is a species tree."""
        if other.species_like and not first.species_like:
            return first.gene_like or self.share(other, first) >= 0.5
        if other.species_like:
            return other.tips == first.tips and (other.summary != first.summary or other.bpp)
        if other.gene_like or first.species_like:
            return False
        if first.summary and other.log and first.tips == other.tips:
            return first.is_kin_of(other) or other.named_species > first.named_species
        lone = first.series.several and not other.series.several and not (first.log and first.tips == other.tips)
        return first.gene_like or self._is_gene_of(first, other) or (lone and self.share(other, first) >= 0.5)

    def _is_gene_of(self, gene: FileSummary, species: FileSummary) -> bool:
        return gene.tips != species.tips and self.share(species, gene) >= 0.5 > self.share(gene, species)

    def _share(self, species: FileSummary, gene: FileSummary) -> float:
        """The share of one tree's leaves that belong to the species of the other."""
        if gene.tips <= species.tips:
            return 1.0
        imap, names = self._imap, species.tree.tip_names
        try:
            if is_path(imap):
                imap = read_map(Source.from_path(imap, self._encoding), names, gene.tips)
            share = LeafMapper(species.tree, imap).share_of(gene.tree)
        except MSCError:
            return 0.0
        if share < 0.5 and imap is None and len(species.tips) <= 2 * len(gene.tips):
            with contextlib.suppress(MSCError):
                return (find_map(self._others, names, gene.tips, self._encoding) or ("", 0))[1] / len(gene.tips)
            return 1.0  # several maps disagree, which is said later
        return share

    def _read_head(self, path: str) -> bytes:
        with contextlib.suppress(MSCError), Source.from_path(path, self._encoding).open() as stream:
            return stream.read(HEAD)
        return b""

    def _may_hold_trees(self, path: str) -> bool:
        return self._holds_trees(path) or bool(_TREES_FURTHER_ON.search(self._head(path)))

    def _holds_trees(self, path: str) -> bool:
        """Whether it starts as only a file of trees does."""
        head = self._head(path)
        binary = not head and Source.from_path(path, None).starts_with(TSKIT_MARK)
        return binary or bool(_TREES.match(head)) or run.kind_of(head) == "output" or is_demes(head)


def _surveys(series: Sequence[Series]) -> list[FileSummary]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # those of the files that are used come when they are read
        return [FileSummary(one) for one in series]


def _ambiguous(
    where: str, species: Sequence[FileSummary], sets: Sequence[FileSummary], loci: Sequence[str]
) -> MSCError:
    """`sets` are files of many loci each, and `loci` the files of one reading."""
    names = [comma_list((each.name for each in group), 12) for group in (species, sets)]
    choices = [f"the species tree could be {names[0]}"] * (len(species) > 1)
    choices += [f"the loci could be those of {names[1]}"] * (len(sets) > 1)
    example = [species[0].name, *(loci if len(loci) < 2 else [os.path.dirname(loci[0]) or "."])]
    return MSCError(
        f"There are several ways to read {where}: {', and '.join(choices)}. "
        f"Pass what you mean, such as {' and '.join(map(repr, example))}."
    )
