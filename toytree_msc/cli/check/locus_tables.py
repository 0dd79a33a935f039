"""The tables of `toytree-msc check` that compare all loci with the species tree.

They are those of the MSCTree methods `concordance`, `support`, `topologies` and `transfers`, as plain rows.
"""

from __future__ import annotations

from typing import Any

from toytree_msc.cli.tables import TableRows, nan_to_none
from toytree_msc.model.coalescent.concordance_table import TABLE_COLUMNS, concordance_table
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.tables import TRANSFER_COLUMNS, transfer_rows
from toytree_msc.model.many_loci.concordance import concordance_of
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.model.many_loci.topologies import topology_rows

TSV_COLUMNS = {
    "concordance": ("idx", "clade", *TABLE_COLUMNS),
    "support": ("locus", "resolution"),
    "transfers": TRANSFER_COLUMNS,
    "topologies": ("count", "share", "topology", "loci"),
}
"""The columns that `--tsv` writes, by the name of the table."""


def make_locus_tables(embedding: Embedding | None, chosen_table: str, support_branch: Any) -> dict[str, TableRows]:
    """Return the concordance table, and the `chosen_table` if that is another, by their names.

    `support_branch` is the branch that the table "support" is about. Without an embedding there is only the
    concordance table, which then has no rows.
    """
    if embedding is None:
        return {"concordance": []}
    tables = {"concordance": _concordance_rows(embedding)}
    if chosen_table == "support":
        tables["support"] = _support_rows(embedding, support_branch)
    elif chosen_table == "topologies":
        tables["topologies"] = topology_rows(embedding)
    elif chosen_table == "transfers":
        tables["transfers"] = transfer_rows(embedding)
    return tables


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
