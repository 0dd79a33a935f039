"""BPP's A00 table, which has the species tree in its column names: `theta:1:K`, `tau:7:K,C`."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from toytree_msc.errors import MSCError
from toytree_msc.model.tree import Description, Tree

_COLUMN = re.compile(r"(theta|tau):(\d{1,9}):(.+)", re.IGNORECASE)
Clade = frozenset[str]


def is_bpp_table(columns: Sequence[str]) -> bool:
    return any(column.lower().startswith(("theta:", "tau:", "theta_", "tau_")) for column in columns)


class BppTable:
    """Turns a row into a species tree."""

    def __init__(self, columns: Sequence[str], where: str) -> None:
        self._columns: dict[tuple[str, Clade], int] = {}
        names: dict[str, None] = {}
        for position, column in enumerate(columns):
            if match := _COLUMN.fullmatch(column):
                members = match[3].split(",")
                self._columns[match[1].lower(), frozenset(members)] = position
                if match[1].lower() == "tau" or not names:
                    names |= dict.fromkeys(members)
        place = {name: i for i, name in enumerate(names)}
        tops = {name: frozenset([name]) for name in names}
        self._children: dict[Clade, list[Clade]] = {}
        for clade in sorted((c for kind, c in self._columns if kind == "tau" and len(c) > 1), key=len):
            self._children[clade] = sorted({tops[n] for n in clade}, key=lambda c: min(map(place.__getitem__, c)))
            tops |= dict.fromkeys(clade, clade)
        nested = all(child < clade for clade, kids in self._children.items() for child in kids)
        if len(set(tops.values())) != 1 or not nested:
            raise MSCError(
                f"{where}: The column names do not spell out one species tree, as BPP 4.8's `tau:7:K,C` do. "
                "Pass the run's FigTree.tre instead. Networks cannot be drawn."
            )
        self._root = frozenset(names)
        self._parent = {child: clade for clade, kids in self._children.items() for child in kids}

    def tree(self, cells: Sequence[str], where: str) -> Tree:
        try:
            values = {key: float(cells[position]) for key, position in self._columns.items()}
        except (ValueError, IndexError):
            raise MSCError(f"{where}: A tau or theta is missing or no number. Mend or delete the row.") from None

        def describe(clade: Clade) -> Description:
            above = values["tau", self._parent[clade]] if clade in self._parent else math.nan
            theta = {"theta": values["theta", clade]} if ("theta", clade) in values else {}
            length = round(above - values.get(("tau", clade), 0.0), 12)
            return min(clade) if len(clade) == 1 else "", length, theta

        return Tree.build(self._root, lambda clade: self._children.get(clade, []), describe, where, True)
