"""The state of the work of giving files their roles, which the rules in `rules/` change one after another.

Every file starts out in use. A rule can open it, make it a candidate for the species tree, or leave it out. The only
way to do the last is `Assignment.leave_out`, which takes a reason. The tree files that are still in use at the end,
other than the species tree, are the loci.
"""

from __future__ import annotations

import enum
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io.folders.file_heads import FileHeads
from toytree_msc.io.folders.file_summary import FileSummary
from toytree_msc.io.folders.leaf_share import LeafShares
from toytree_msc.io.folders.paths import is_folder, is_same_file, list_folder
from toytree_msc.io.trees.series import TreeSeries


class LeftOutReason(enum.Enum):
    """Why a file is neither the species tree nor a locus. It may still map leaves to species, or describe a run."""

    HIDDEN = "its name starts with a dot"
    NOT_A_FILE = "it is a subfolder, or something else that is not a file"
    BY_PRODUCT = "it is named like a program's by-product"
    BPP_CONTROL_FILE = "it is BPP's control file"
    NO_SIGN_OF_TREES = "its start shows no sign of trees"
    UNREADABLE = "no tree could be found in it"
    FAULTY_FIRST_TREE = "what looked like its first tree could not be parsed"
    TOO_FEW_TIPS = "what looked like its first tree is only a word or two in parentheses"
    REDUNDANT_BPP_OUTPUT = "it is BPP's main output, and another file has the same species tree"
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

    def __init__(self, arguments: Sequence[str], imap: Any, encoding: str | None) -> None:
        """List the files. `arguments` are the paths of files and folders, in the caller's order.

        `imap` is the caller's map, if any. It is only used to tell which trees belong together.
        """
        self.arguments = arguments
        self.encoding = encoding
        self._imap = imap
        self.heads = FileHeads(encoding)

        self.folders = [path for path in arguments if is_folder(path)]
        self.passed_files = [path for path in arguments if path not in self.folders]
        """The files that the caller named, directly or by a pattern. They are trusted more than those of a folder."""
        self._passed_file_set = set(self.passed_files)
        self._folder_entries: list[str] = []
        for folder in self.folders:
            self._folder_entries += [path for path in list_folder(folder) if not self._leads_to_passed_file(path)]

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
        self.not_drawn: list[str] = []
        """The names of the unused files that the user is told of."""
        self.is_settled = False
        """Set by a rule that has decided all roles, so that no further rule applies."""

    def leave_out(self, files: Iterable[str | FileSummary], reason: LeftOutReason) -> None:
        """Take files out of use, each given by its path or, once it has one, by its summary."""
        for file in files:
            self.left_out[file] = reason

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
        return [file for file in self.summaries if file not in self.left_out]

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

    def _leads_to_passed_file(self, path: str) -> bool:
        """Return whether an entry of a folder was also passed by name, perhaps by another path."""
        return any(is_same_file(path, passed_file) for passed_file in self.passed_files)
