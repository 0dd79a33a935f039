"""Read thousands of gene trees into a few arrays (PackedTrees), without making a Python object for any node.

This is a fast path for plain Newick, which has names, lengths and supports but no comments or quotes. It gives the
same trees as the general parser, or declines. The bytes are read by `plain_newick_arrays`; this module decides whether
to use that, hands it the trees in batches, and joins the results.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from toytree_msc.io.formats.annotations import parse_inner_label
from toytree_msc.io.formats.concordance_labels import count_factors
from toytree_msc.io.trees.plain_newick_arrays import read_trees
from toytree_msc.io.trees.tree_text import Dialect, TreeText
from toytree_msc.io.trees.written_lengths import NotPlainError
from toytree_msc.model.many_loci.packed_trees import PackedTrees
from toytree_msc.support.progress import progress_bar

MIN_CHARACTERS = 100_000
"""The fewest characters, in all trees together, for which arrays save time."""

BATCH_CHARACTERS = 500_000
"""About how many characters are read at a time. This bounds the working memory."""

_ROOTING_COMMENT = re.compile(r"\[&(?P<letter>[RUru])\](?=\s*\()")
"""`[&R]` or `[&U]` before a tree, for rooted or unrooted. It is the only comment that a plain tree may have."""


def read_plain_newick(genes: Sequence[tuple[str, object]]) -> PackedTrees | None:
    """Parse gene trees into arrays. `genes` pairs each locus's name with its tree.

    Return None unless the trees are many, all still text, and all plain and free of faults. The caller then uses the
    general parser, which says what is wrong, if anything is.
    """
    trees = _trees_worth_packing(genes)
    if trees is None:
        return None
    packer = _TreePacker(trees)
    with progress_bar(len(trees), "Reading", None, " loci") as bar:
        for batch in _batches(trees):
            try:
                packer.read_batch(batch)
            except NotPlainError:
                return None
            bar.update(batch.stop - batch.start)
    packed = packer.packed_trees(locus_names=[name for name, _ in genes])
    if count_factors(packed.labels, trees[0].where):  # which number is the support is then decided tree by tree
        return None
    return packed


def _trees_worth_packing(genes: Sequence[tuple[str, object]]) -> list[TreeText] | None:
    """Return the gene trees if all are text that can be parsed by itself, and there is enough of it. Else None."""
    plain_dialect = Dialect()
    trees = []
    for _, tree in genes:
        if not isinstance(tree, TreeText) or tree.dialect != plain_dialect or tree.migrations is not None:
            return None
        trees.append(tree)
    if len(trees) < 2 or sum(len(tree.text) for tree in trees) < MIN_CHARACTERS:
        return None
    return trees


def _batches(trees: Sequence[TreeText]) -> list[slice]:
    """Divide the trees into consecutive batches of about BATCH_CHARACTERS characters each."""
    batch_of_tree = np.cumsum([len(tree.text) for tree in trees]) // BATCH_CHARACTERS
    boundaries = (np.flatnonzero(np.diff(batch_of_tree)) + 1).tolist()
    return [slice(start, stop) for start, stop in zip([0, *boundaries], [*boundaries, len(trees)], strict=True)]


class _TreePacker:
    """The arrays of a PackedTrees while they are filled, one batch of trees after another."""

    def __init__(self, trees: Sequence[TreeText]) -> None:
        """Make the arrays. In plain Newick, counting a tree's commas and parentheses gives its numbers of nodes."""
        self._sources = [tree.where for tree in trees]
        self._texts: list[str] = []  # without their rooting comments
        self._rooted: list[bool | None] = []  # None where a tree does not say
        for tree in trees:
            comment = _ROOTING_COMMENT.match(tree.text)
            if comment:
                self._texts.append(tree.text[comment.end() :])
                self._rooted.append(comment["letter"] in "Rr")
            else:
                self._texts.append(tree.text)
                self._rooted.append(None)

        self._ntips = np.array([text.count(",") + 1 for text in self._texts], np.int32)
        self._nnodes = self._ntips + np.array([text.count("(") for text in self._texts], np.int64)
        self._first_node = np.concatenate([[0], np.cumsum(self._nnodes)]).astype(np.int64)  # and where the last ends
        self._precision = np.zeros((len(trees), 2), np.int32)  # each tree's decimals and significant digits

        total_nodes = self._first_node[-1]
        self._parent = np.empty(total_nodes, np.int32)
        self._label = np.empty(total_nodes, np.int32)
        self._length = np.empty(total_nodes)
        self._label_numbers: dict[str, int] = {}  # the different labels of all batches
        self._inner_labels: set[int] = set()  # those of them that some inner node has

    def read_batch(self, batch: slice) -> None:
        """Read a slice of the trees into the arrays, or raise NotPlainError if one of them is not plain."""
        trees = read_trees(self._texts[batch])
        numbers = self._label_numbers
        number_in_all_batches = np.array([numbers.setdefault(label, len(numbers)) for label in trees.labels])
        nodes = slice(self._first_node[batch.start], self._first_node[batch.stop])
        self._parent[nodes] = trees.parent
        self._label[nodes] = number_in_all_batches[trees.label]
        self._length[nodes] = trees.length
        self._precision[batch] = trees.precision
        self._inner_labels.update(number_in_all_batches[trees.inner_labels].tolist())

    def packed_trees(self, locus_names: Sequence[str]) -> PackedTrees:
        """Return the trees, once every batch has been read."""
        labels = list(self._label_numbers)
        return PackedTrees(
            names=locus_names,
            sources=self._sources,
            rooted=self._rooted,
            starts=self._first_node,
            ntips=self._ntips,
            parent=self._parent,
            length=self._length,
            label=self._label,
            labels=labels,
            inner={number: parse_inner_label(labels[number]) for number in self._inner_labels},
            precision=self._precision,
        )
