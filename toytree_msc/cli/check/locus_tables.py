"""The tables of `toytree-msc check` that compare all loci with the species tree.

They are those of the MSCTree methods `concordance`, `support`, `topologies`, `transfers`, `expected` and `conflicts`,
as plain rows.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from toytree_msc.cli.check.report import CheckReport
from toytree_msc.cli.flags import flag_name
from toytree_msc.cli.tables import TableRows, nan_to_none
from toytree_msc.errors import MSCError, warn
from toytree_msc.model.coalescent.concordance_table import TABLE_COLUMNS, concordance_table
from toytree_msc.model.coalescent.conflicts import CONFLICT_COLUMNS
from toytree_msc.model.coalescent.expected import DEFAULT_REPLICATES, EXPECTED_COLUMNS, expected_concordance
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.tables import TRANSFER_COLUMNS, transfer_rows
from toytree_msc.model.many_loci.concordance import concordance_of
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.model.many_loci.topologies import topology_rows
from toytree_msc.one_tree import judge_tree

TSV_COLUMNS = {
    "concordance": ("idx", "clade", *TABLE_COLUMNS),
    "support": ("locus", "resolution"),
    "transfers": TRANSFER_COLUMNS,
    "topologies": ("count", "share", "topology", "loci"),
    "expected": ("idx", *EXPECTED_COLUMNS),
    "conflicts": CONFLICT_COLUMNS,
}
"""The columns that `--tsv` writes, by the name of the table."""

_TABLES_OF_FLAG = {"replicates": ("expected",), "relative_size": ("conflicts",), "seed": ("expected", "conflicts")}
"""The tables that each of these flags has a meaning for."""


def choose_table(arguments: Mapping[str, Any]) -> str:
    """Return the name of the table that the command's arguments ask for, and refuse flags that it has no use for."""
    chosen_table = "concordance"
    for name in TSV_COLUMNS:  # the parser allows at most one of these flags
        if name in arguments:
            chosen_table = name
    for flag, tables in _TABLES_OF_FLAG.items():
        if flag in arguments and chosen_table not in tables:
            needed = " or ".join(map(flag_name, tables))
            raise MSCError(f"{flag_name(flag)} is only for {needed}. Pass that too, or leave it out.")
    return chosen_table


def make_locus_tables(report: CheckReport, chosen_table: str, arguments: Mapping[str, Any]) -> dict[str, TableRows]:
    """Return the concordance table, and the `chosen_table` if that is another, by their names.

    Without loci the concordance table has no rows, and only the conflicts of a further tree can be listed.
    """
    embedding = report.all_loci or report.fitting_loci
    tables = {"concordance": _concordance_rows(embedding) if report.all_loci else []}
    if chosen_table == "support":
        tables["support"] = _support_rows(embedding, arguments["support"])
    elif chosen_table == "topologies":
        tables["topologies"] = topology_rows(embedding)
    elif chosen_table == "transfers":
        tables["transfers"] = transfer_rows(embedding)
    elif chosen_table == "expected":
        tables["expected"] = _expected_rows(embedding, arguments)
    elif chosen_table == "conflicts":
        judged = judge_tree(
            embedding,
            arguments["conflicts"],
            report.model_options,
            relative_size=arguments.get("relative_size", 1.0),
            seed=arguments.get("seed", 0),
            encoding=report.encoding,
        )
        tables["conflicts"] = nan_to_none(judged.conflicts.rows())
    return tables


def _expected_rows(embedding: Embedding, arguments: Mapping[str, Any]) -> TableRows:
    """Return a row for each inner branch, with its idx, its gCF and what lineage sorting alone would give."""
    replicates = arguments.get("replicates", DEFAULT_REPLICATES)
    row_of_branch, notes = expected_concordance(embedding, replicates, arguments.get("seed", 0))
    for note in notes:
        warn(note)
    return nan_to_none([{"idx": branch, **row} for branch, row in row_of_branch.items()])


def _concordance_rows(embedding: Embedding) -> TableRows:
    """Return a row for each inner branch, with its idx, concordance factors and quartet frequencies."""
    row_of_branch = concordance_table(embedding)
    return nan_to_none([{"idx": branch, **row} for branch, row in row_of_branch.items()])


def _support_rows(embedding: Embedding, branch: Any) -> TableRows:
    """Return a row for each locus, which says how it resolves the branch that the user named."""
    resolutions = concordance_of(embedding).resolutions(branch, "--support")
    return [
        {"locus": name, "resolution": resolution}
        for name, resolution in zip(locus_names(embedding.loci), resolutions, strict=True)
    ]
