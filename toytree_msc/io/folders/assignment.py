"""The state of the work of giving files their roles, which the rules in `rules/` change one after another.

Every file starts out in use. A rule can open it, make it a candidate for the species tree, or leave it out. The only
way to do the last is `Assignment.leave_out`, which takes a reason. The tree files that are still in use at the end,
other than the species tree, are the loci.
"""

from __future__ import annotations

import enum
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io.folders.file_heads import FileHeads
from toytree_msc.io.folders.file_summary import FileSummary
from toytree_msc.io.folders.leaf_share import LeafShares
from toytree_msc.io.folders.locus_files import LocusFiles
from toytree_msc.io.folders.paths import is_folder, is_same_file, list_folder
from toytree_msc.io.folders.subfolders import SubfolderSearch
from toytree_msc.io.trees.series import TreeSeries


class LeftOutReason(enum.Enum):
    """Why a file is neither the species tree nor a locus. It may still map leaves to species, or describe a run."""

    HIDDEN = "its name starts with a dot"
    NOT_A_FILE = "it is a subfolder that is not read as a locus, or something else that is not a file"
    BY_PRODUCT = "it is named like a program's by-product"
    BPP_CONTROL_FILE = "it is BPP's control file, which only describes the run"
    NO_SIGN_OF_TREES = "its start shows no sign of trees"
    UNREADABLE = "no tree could be found in it"
    FAULTY_FIRST_TREE = "what looked like its first tree could not be parsed"
    TOO_FEW_TIPS = "what looked like its first tree is only a word or two in parentheses"
    REDUNDANT_BPP_OUTPUT = "it is BPP's main output, and another file has the same species tree"
    OTHER_TREE_OF_LOCUS = "another file has the tree of the same locus"
    REPEATED_SPECIES_FILE = "it is the first file, passed once more"
    SUMMARY_OF_LOG = "it sums up a log that is there too"
    OTHER_SPECIES_TREE = "it is a species tree, but not the one that is drawn"
    NAMED_AS_SPECIES_TREE = "it is named like a species tree, but is not the one that is drawn"
    OTHER_BPP_RUN = "it is not named after the run of BPP that the species tree is from"
    FOREIGN_LEAVES = "most of its leaves belong to none of the species"
    LONE_TREE_OF_THE_SPECIES = "it is a single tree whose tips are the species, beside files of many gene trees"


_REASONS_OF_TREELESS_FILES = (LeftOutReason.BPP_CONTROL_FILE, LeftOutReason.NO_SIGN_OF_TREES, LeftOutReason.UNREADABLE)
"""A file that was left out for one of these reasons may be the map."""


class Assignment:
    """The files of one call, and what the rules have decided about them so far."""

    def __init__(self, arguments: Sequence[str], imap: Any, encoding: str | None, *, genes_only: bool = False) -> None:
        """List the files. `arguments` are the paths of files and folders, in the caller's order.

        `imap` is the caller's map, if any. It is only used to tell which trees belong together. `genes_only` says
        that the species tree comes from elsewhere.
        """
        self.arguments = arguments
        self.genes_only = genes_only
        self.encoding = encoding
        self._imap = imap
        self.heads = FileHeads(encoding)

        self.folders = [path for path in arguments if is_folder(path)]
        self.passed_files = [path for path in arguments if path not in self.folders]
        """The files that the caller named, directly or by a pattern. They are trusted more than those of a folder."""
        self._passed_file_set = set(self.passed_files)
        self._folder_entries: list[str] = []
        for folder in self.folders:
            self._folder_entries += self._entries_of(folder)
        self.subfolder_search = SubfolderSearch(self.heads, self.passed_files, encoding)
        self.subfolder_entries: set[str] = set()
        """What lies in the subfolders that are read."""

        self.series: dict[str, list[TreeSeries]] = {}
        """The trees of each file that could be opened. An MCMC table has a series for each of its columns of trees."""
        self.errors: dict[str, MSCError] = {}
        """What went wrong with each file that could not be opened."""
        self.summaries: list[FileSummary] = []
        """The facts about each series whose first tree was parsed, whether or not it was left out since."""
        self.species_candidates: list[FileSummary] = []
        """The files that may still be the species tree. One must remain in the end."""
        self.left_out: dict[str | FileSummary, LeftOutReason] = {}
        """Why each file was left out. The key is its path, or its summary if it got that far."""
        self.locus_files: list[LocusFiles] = []
        """The loci that are not simply named after one file."""
        self.not_drawn: list[str] = []
        """The names of the unused files that the user is told of."""
        self.is_settled = False
        """Set by a rule that has decided all roles, so that no further rule applies."""

    def leave_out(self, files: Iterable[str | FileSummary], reason: LeftOutReason) -> None:
        """Take files out of use, each given by its path or, once it has one, by its summary."""
        for file in files:
            self.left_out[file] = reason

    def read_subfolders(self, subfolders: Iterable[str]) -> None:
        """Put the content of each subfolder in its place."""
        entries_of_folder = {folder: self._entries_of(folder) for folder in subfolders}

        def expanded(path: str) -> list[str]:
            """Return the path itself, or the content of a subfolder that is read."""
            if path not in entries_of_folder:
                return [path]
            self.subfolder_entries.update(entries_of_folder[path])
            return [file for entry in entries_of_folder[path] for file in expanded(entry)]

        self._folder_entries = [file for entry in self._folder_entries for file in expanded(entry)]

    @property
    def reasons(self) -> dict[str, LeftOutReason]:
        """Why each file was left out, by its name."""
        return {file if isinstance(file, str) else file.name: reason for file, reason in self.left_out.items()}

    def left_out_for(self, reason: LeftOutReason) -> list[str]:
        """Return the names of the files that were left out for one reason."""
        return [name for name, its_reason in self.reasons.items() if its_reason is reason]

    @property
    def first_file_stands_apart(self) -> bool:
        """Whether files were passed, and the first lies in a folder of its own, so that no pattern gave them all."""
        folders = [os.path.dirname(path) for path in self.passed_files]
        return not self.genes_only and len(folders) > 1 and folders[0] not in folders[1:]

    def was_passed(self, path: str) -> bool:
        """Return whether the caller named this file, rather than only its folder."""
        return path in self._passed_file_set

    @property
    def description(self) -> str:
        """The caller's first few arguments, for messages."""
        return comma_list(self.arguments, most=3)

    @property
    def paths(self) -> list[str]:
        """The paths that have not been left out, the passed files first. This is for rules before trees are parsed."""
        return [path for path in (*self.passed_files, *self._folder_entries) if path not in self.left_out]

    @property
    def folder_paths(self) -> list[str]:
        """Those of `paths` that were not passed, but only lie in a folder that was."""
        return [path for path in self._folder_entries if path not in self.left_out]

    @property
    def tree_files(self) -> list[FileSummary]:
        """The summaries of the files that are still in use."""
        return [file for file in self.summaries if file not in self.left_out and file.name not in self.left_out]

    @property
    def species(self) -> FileSummary:
        """The species tree's file: the first candidate, while there are several."""
        return self.species_candidates[0]

    @property
    def loci(self) -> list[FileSummary]:
        """The tree files that are still in use, and are no candidates for the species tree."""
        candidates = set(self.species_candidates)
        return [file for file in self.tree_files if file not in candidates]

    @property
    def gene_series(self) -> list[TreeSeries]:
        """The trees of `loci` or, where files keep their roles and none is parsed, of the files passed as loci."""
        if self.summaries:
            return [file.series for file in self.loci]
        paths = self.passed_files if self.genes_only else self.passed_files[1:]
        return [series for path in paths if path not in self.left_out for series in self.series[path]]

    @property
    def callers_species(self) -> TreeSeries | None:
        """The species tree that the caller chose, by passing its file first and a folder after it. Otherwise None."""
        first = self.arguments[0]
        if self.folders and first in self.series:
            return self.series[first][0]
        return None

    @cached_property
    def treeless_files(self) -> list[str]:
        """The files in which no trees were found, one of which may be the map. Ask only once the files are open."""
        all_paths = (*self.passed_files, *self._folder_entries)
        return [path for path in all_paths if self.left_out.get(path) in _REASONS_OF_TREELESS_FILES]

    @cached_property
    def leaf_shares(self) -> LeafShares:
        """What tells whether one file's leaves belong to another's species. Ask only once the files are open."""
        return LeafShares(self._imap, possible_maps=self.treeless_files, encoding=self.encoding)

    def _entries_of(self, folder: str) -> list[str]:
        """Return what lies directly in a folder, without the files that were also passed by name."""
        return [path for path in list_folder(folder) if not self._leads_to_passed_file(path)]

    def _leads_to_passed_file(self, path: str) -> bool:
        """Return whether an entry of a folder was also passed by name, perhaps by another path."""
        return any(is_same_file(path, passed_file) for passed_file in self.passed_files)
