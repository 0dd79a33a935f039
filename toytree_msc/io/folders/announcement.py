"""Tell the user in one line which files were taken for which role, wherever that was not what they were passed for."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

from toytree_msc.errors import comma_list, inform
from toytree_msc.io.folders.roles import FileRoles

_MAX_FILES_IN_LIST = 4
"""The most files that are named in one list. The rest are only counted."""


def announce_roles(roles: FileRoles, locus_files: Sequence[str], found_map: str | None) -> None:
    """Say what was taken, as in "Took s.tre as the species tree; g.tre as 3 loci; m.txt as the map."

    `locus_files` has the file of each locus that is drawn, so a file of three loci is in it three times. `found_map`
    is the path of a map that was found rather than passed. Nothing is said if no file was found or chosen.
    """
    clauses = []
    if roles.was_inferred:
        clauses.append(f"{os.path.basename(roles.species.name)} as the species tree")
        if locus_files:
            distinct_names = dict.fromkeys(map(os.path.basename, locus_files))
            noun = "locus" if len(locus_files) == 1 else "loci"
            clauses.append(f"{_list_files(distinct_names)} as {len(locus_files)} {noun}")
    if found_map:
        clauses.append(f"{os.path.basename(found_map)} as the map")

    sentences = []
    if clauses:
        sentences.append(f"Took {'; '.join(clauses)}.")
    with_choice = [locus.files for locus in roles.locus_files if len(locus.files) > 1]
    if with_choice:
        taken, *others = (file.name for file in with_choice[0])
        sentences.append(
            f"Took one tree for each locus that has several files ({len(with_choice)}), with supports if there is one, "
            f"such as {os.path.basename(taken)} and not {_list_files(others)}."
        )
    not_drawn = [path for path in roles.not_drawn if path != found_map]
    if not_drawn:
        sentences.append(f"Not drawn: {_list_files(not_drawn)}.")
    if sentences:
        inform(" ".join(sentences))


def announce_loci(locus_files: Sequence[str], not_drawn: Sequence[str]) -> None:
    """Say which files were taken from a folder that was passed as the genes, and which trees were not."""
    message = f"Took {_list_files(locus_files)} as the loci."
    if not_drawn:
        message += f" Not drawn: {_list_files(not_drawn)}."
    inform(message)


def _list_files(paths: Iterable[str]) -> str:
    """Return the first few files' names, without folders or quotes, and a count of the rest."""
    return comma_list(map(os.path.basename, paths), most=_MAX_FILES_IN_LIST, show=str)
