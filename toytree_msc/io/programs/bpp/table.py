"""BPP's A00 table, with a column for each tau and theta: `tau:7:K,C`, and before version 4.8 `tau_7KC`.

The labels spell out the species tree, unless inner nodes have names or there are more than ten species.
Then the numbers count the species as the control file lists them, and the inner nodes in preorder.
"""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.io.programs.bpp.migration import bands_of, labels_of, with_bands
from toytree_msc.io.programs.bpp.network import PHI, BppNetwork, summary_network
from toytree_msc.io.programs.bpp.run import RunDescription
from toytree_msc.model.trees.tree import NestedNames, Tree

_COLUMN = re.compile(r"(theta|tau)(?::(\d{1,9})(?::(.+))?|_(\d{1,9})(.*))", re.IGNORECASE)
_RATES = re.compile(r"mu_bar|nu|nu_bar|rate_L\d+|r:\d+:.*")
LABELLED_SPECIES = 10


class _Column(NamedTuple):
    position: int
    number: int
    label: str


def is_bpp_table(columns: Sequence[str]) -> bool:
    return any(column.lower().startswith(("theta:", "tau:", "theta_", "tau_")) for column in columns)


def rates_vary(columns: Sequence[str]) -> bool:
    return any(map(_RATES.fullmatch, columns))


def table_of(columns: Sequence[str], where: str, run: Callable[[], Sequence[RunDescription]]) -> BppTable | BppNetwork:
    return BppNetwork(columns, where, run()) if any(map(PHI.fullmatch, columns)) else BppTable(columns, where, run)


class BppTable:
    """Turns a row into a species tree."""

    def __init__(self, columns: Sequence[str], where: str, run: Callable[[], Sequence[RunDescription]]) -> None:
        """`run` finds the files that describe the run, for what the columns do not tell."""
        if list(columns[1:3]) == ["np", "tree"]:
            raise MSCError(
                f"{where}: This is from species delimitation (A10), whose rows have different species. "
                "Pass the mcmc.txt of a run with the species fixed."
            )
        taus, thetas = _columns(columns)
        found = _from_clades(taus, thetas) or _from_run(taus, thetas, run(), where) or _from_labels(taus, thetas)
        if found is None:
            raise MSCError(
                f"{where}: The column names do not spell out the species tree. Put the run's main output, control "
                "file or FigTree.tre beside this file."
            )
        tree, self._taus, self._thetas = found
        self._tree = replace(tree, rooted=True)
        node_at = {position: node for table in (self._taus, self._thetas) for node, position in table.items()}
        numbered = {
            column.number: node_at[column.position] for column in (*taus, *thetas) if column.position in node_at
        }
        for each in run() if tree.ntips > LABELLED_SPECIES else ():
            if set(each.species) == set(tree.tip_names):
                numbered |= {number: tree.names.index(name) for number, name in enumerate(each.species, 1)}
        self._bands = bands_of(tree, columns, numbered, where)
        if self._thetas and len(self._thetas) < len(tree):
            self._thetas |= _linked(tree, self._thetas, run())

    def tree(self, cells: Sequence[str], where: str) -> Tree:
        try:
            taus, thetas = ({n: float(cells[at]) for n, at in table.items()} for table in (self._taus, self._thetas))
            return with_bands(_dated(self._tree, taus, thetas, where), taus, self._bands, cells)
        except (ValueError, IndexError):
            raise MSCError(f"{where}: A tau, theta or rate is missing or no number. Mend or delete the row.") from None


def summary_tree(run: RunDescription) -> Tree:
    """From the main output alone: the posterior means, or else the best tree, or else the tree that was given."""
    if run.best:
        return parse_newick(run.best, run.path, {})
    if run.is_network:
        return summary_network(run)
    tree, count = run.tree(), len(run.species)
    if tree is None and run.nodes:
        shape = _spelled([label for _, _, label in run.nodes[count:]], run.species)
        tree = (shape and Tree.from_nested_names(shape)) or None
    if tree is None:
        raise MSCError(f"{run.path} is BPP's main output, but holds no species tree. Pass the run's mcmc.txt.")
    if len(run.nodes) != len(tree) or set(run.species) != set(tree.tip_names):
        return tree
    nodes = list(zip(_numbered(tree, run.species), run.nodes, strict=True))
    thetas = {node: theta for node, (_, theta, _) in nodes if theta > 0}
    taus, numbered = {node: tau for node, (tau, _, _) in nodes}, dict(enumerate((node for node, _ in nodes), 1))
    bands = bands_of(tree, [name for name, _ in run.means], numbered, run.path)
    return with_bands(_dated(tree, taus, thetas, run.path), taus, bands, [str(m) for _, m in run.means]).as_summary()


_Layout = tuple[Tree, dict[int, int], dict[int, int]]
"""The tree, and for its nodes the positions of their taus and of their thetas."""


def _dated(tree: Tree, taus: dict[int, float], thetas: dict[int, float], where: str) -> Tree:
    lengths = [round(taus[up] - taus.get(node, 0.0), 12) for node, up in enumerate(tree.parent[:-1])]
    features = tuple({"theta": thetas[node]} if node in thetas else {} for node in range(len(tree)))
    return replace(tree, lengths=(*lengths, math.nan), features=features, source=where)


def _columns(names: Sequence[str]) -> tuple[list[_Column], list[_Column]]:
    """The taus and the thetas. In `theta_12A`, the 2 may belong to the label: numbers rise, and count the nodes."""
    matches = [(i, match) for i, name in enumerate(names) if (match := _COLUMN.fullmatch(name))]
    species = 1 + sum(match[1].lower() == "tau" for _, match in matches)
    found: dict[str, list[_Column]] = {"tau": [], "theta": []}
    for position, match in matches:
        earlier, digits, label = found[match[1].lower()], match[2] or match[4], match[3] or match[5] or ""
        least = earlier[-1].number + 1 if earlier else species + 1 if match[1].lower() == "tau" else 1
        if match[4] and species <= LABELLED_SPECIES and len(digits) > 1:
            two = int(digits[:2]) < 2 * species and int(digits[0]) < least
            digits, label = digits[: 1 + two], digits[1 + two :] + label
        earlier.append(_Column(position, int(digits), label))
    return found["tau"], found["theta"]


def _from_clades(taus: Sequence[_Column], thetas: Sequence[_Column]) -> _Layout | None:
    """Where every inner node's label lists its species."""
    clades = [column.label.split(",") for column in taus or thetas[:1]]
    names = max(clades, key=len, default=[""])
    tops: dict[str, NestedNames] = {name: name for name in names}
    if "" in names or len(names) != len(taus) + 1 or not all(set(clade) <= set(names) for clade in clades):
        return None
    for clade in sorted(clades[: len(taus)], key=len):
        tops |= dict.fromkeys(clade, tuple(dict.fromkeys(tops[name] for name in names if name in clade)))
    tree = Tree.from_nested_names(tops[names[0]])
    nodes = {tree.clade(node): node for node in range(len(tree))}
    try:
        places = [{nodes[tuple(sorted(c.label.split(",")))]: c.position for c in group} for group in (taus, thetas)]
    except KeyError:
        return None
    return (tree, places[0], places[1]) if len(places[0]) == len(tree.inner) == len(taus) else None


def _from_labels(taus: Sequence[_Column], thetas: Sequence[_Column]) -> _Layout | None:
    """Where the labels run their species' names together."""
    tips = {column.number: column.label for column in thetas if column.number <= len(taus) + 1}
    shape = _spelled([column.label for column in taus], set(tips.values()))
    return _laid_out(Tree.from_nested_names(shape), (), taus, thetas) if shape else None


def _from_run(
    taus: Sequence[_Column], thetas: Sequence[_Column], run: Sequence[RunDescription], where: str
) -> _Layout | None:
    layouts: dict[str, _Layout] = {}
    orders = [each.species for each in run if len(each.species) == len(taus) + 1]
    for each in run:
        try:
            tree = summary_tree(replace(each, best="")) if each.kind == "output" else each.tree()
        except MSCError:
            continue
        order = next((names for names in orders if tree and set(names) == set(tree.tip_names)), ())
        if tree and (layout := _laid_out(tree, order, taus, thetas)):
            layouts[each.path] = layout
    kinds = {each.path: each.kind for each in run}
    rivals = {path: layout for path, layout in layouts.items() if kinds[path] == kinds[next(iter(layouts))]}
    if len({(tree.children, tree.tip_names) for tree, _, _ in rivals.values()}) > 1:
        raise MSCError(f"{where}: {' and '.join(rivals)} give different species trees. Move those of other runs away.")
    return next(iter(layouts.values()), None)


def _laid_out(tree: Tree, order: Sequence[str], taus: Sequence[_Column], thetas: Sequence[_Column]) -> _Layout | None:
    """The columns on a tree, if their numbers and labels agree with it. `order` numbers the species, if known."""
    count = tree.ntips
    if [column.number for column in taus] != list(range(count + 1, 2 * count)) or len(tree) != 2 * count - 1:
        return None
    numbered = _numbered(tree, order or tree.tip_names)
    spelled = labels_of(tree, "")
    places: list[dict[int, int]] = [{}, {}]
    for group, found in zip((taus, thetas), places, strict=True):
        for position, number, label in group:
            if number > count and number <= len(tree):
                node = numbered[number - 1]
                if label and re.sub("[,|]", "", label) != re.sub("[,|]", "", spelled[node]):
                    return None
            elif label in tree.tip_names or (order and not label and 0 < number <= count):
                node = tree.tip_names.index(label) if label else numbered[number - 1]
            else:
                return None
            found[node] = position
    plain = tuple(
        "" if re.sub("[,|]", "", name) == "".join(tree.tip_names[t] for t in tree.tips[n]) and n >= count else name
        for n, name in enumerate(tree.names)
    )
    return replace(tree, names=plain), places[0], places[1]


def _numbered(tree: Tree, species: Sequence[str]) -> list[int]:
    """The nodes in the order of BPP's numbers."""
    inner = sorted(tree.inner, key=lambda node: (tree.tips[node].start, -len(tree.tips[node])))
    tips = {name: tip for tip, name in enumerate(tree.tip_names)}
    return [tips[name] for name in species] + inner


def _spelled(labels: Sequence[str], species: Collection[str]) -> NestedNames | None:
    """The tree whose inner nodes, in preorder, have these labels: their children's, run together."""
    waiting = deque(labels)

    def take() -> NestedNames | None:
        label = waiting.popleft()
        following = waiting[0] if waiting and 0 < len(waiting[0]) < len(label) else None
        if following and label.startswith(following):
            left, rest = take(), label[len(following) :]
            right = take() if waiting and waiting[0] == rest else rest
        elif following and label.endswith(following):
            left, right = label[: -len(following)], take()
        else:
            cuts = [(label[:i], label[i:]) for i in range(1, len(label))]
            both = [cut for cut in cuts if all(part in species for part in cut)]
            cuts = both or [cut for cut in cuts if any(part in species for part in cut)]
            return cuts[0] if len(cuts) == 1 else None
        return None if left is None or right is None else (left, right)

    shape = take() if waiting else None
    return (
        None if waiting or shape is None or not set(species) <= set(Tree.from_nested_names(shape).tip_names) else shape
    )


def _linked(tree: Tree, thetas: dict[int, int], run: Sequence[RunDescription]) -> dict[int, int]:
    """The columns of nodes that share another's theta. A species with one sequence has none, unless all are linked."""
    for each in run:
        if len(each.nodes) == len(tree) and set(each.species) == set(tree.tip_names):
            means = dict(zip(_numbered(tree, each.species), (theta for _, theta, _ in each.nodes), strict=True))
            column = {means[node]: position for node, position in thetas.items()}
            return {node: column[mean] for node, mean in means.items() if node not in thetas and mean in column}
    model = next((each.setting("thetamodel").lower() for each in run if each.kind == "control"), None)
    if model is None and tree.ntips > 2 and not any(node in thetas for node in tree.inner[:-1]):
        model = "linked-inner" if len(thetas) > 1 else "linked-all"
    nodes = {"linked-all": range(len(tree)), "linked-inner": tree.inner}.get(model or "", ())
    return dict.fromkeys(nodes, thetas[tree.root]) if tree.root in thetas else {}
