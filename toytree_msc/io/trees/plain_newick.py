"""Read many plain Newick trees into a Forest, without a Python object for any node."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from toytree_msc.io.formats.annotations import parse_inner_label
from toytree_msc.io.trees.tree_file import Dialect, TreeText
from toytree_msc.model.many_loci.packed_trees import PackedTrees
from toytree_msc.support.progress import progress_bar

WORTHWHILE = 400_000
"""With fewer characters than this, loading the compiled code would take longer than it saves."""
BATCH = 2_000_000
_ROOTING = re.compile(r"\[&([RUru])\](?=\s*\()")


def read_plain(genes: Sequence[tuple[str, object]]) -> PackedTrees | None:
    """None unless they are many, and all plain and sound; the general reader then says what is wrong, if anything."""
    plain = Dialect()
    trees = [tree for _, tree in genes if isinstance(tree, TreeText) and tree.dialect == plain and not tree.events]
    if len(trees) < max(len(genes), 2) or sum(len(tree.text) for tree in trees) < WORTHWHILE:
        return None
    from toytree_msc.io.trees import plain_newick_kernel as scanner

    names, marks = [name for name, _ in genes], [_ROOTING.match(tree.text) for tree in trees]
    texts = [tree.text[mark.end() :] if mark else tree.text for tree, mark in zip(trees, marks, strict=True)]
    rooted = [mark and mark[1] in "Rr" for mark in marks]
    ntips = np.array([text.count(",") + 1 for text in texts], np.int32)
    sizes = ntips + np.array([text.count("(") for text in texts], np.int64)
    starts, precision = np.concatenate([[0], np.cumsum(sizes)]), np.zeros((len(trees), 2), np.int32)
    parent, label, length = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int32), np.empty(starts[-1])
    batches = np.cumsum([len(tree.text) for tree in trees]) // BATCH
    labels, inner = dict[str, int](), set[int]()
    with progress_bar(len(trees), "Reading", None, " loci") as bar:
        for batch in np.split(np.arange(len(trees)), np.flatnonzero(np.diff(batches)) + 1):
            text = "".join(f"{texts[i]};" for i in batch).encode(errors="surrogatepass")
            part, count = slice(starts[batch[0]], starts[batch[-1] + 1]), int(sizes[batch].sum())
            rows: Any = np.column_stack([starts[batch] - part.start, ntips[batch], precision[batch]]).astype(np.int64)
            nodes, words, numbers = (
                np.full((count, 3), -1),
                np.zeros((count, 3), np.int64),
                np.full(len(text), 32, "u1"),
            )
            work = np.full(2 * count + 1, -1), np.zeros((int(sizes[batch].max()) + 1, 2), np.int64)
            if text.count(b";") != len(batch):
                return None
            found = scanner.scan(np.frombuffer(text, "u1"), np.array(scanner.KINDS), rows, nodes, numbers, words, *work)
            if found == scanner.NOT_PLAIN:
                return None
            own = (text[start:stop].decode(errors="surrogatepass") for start, stop, _ in words[:found].tolist())
            label[part] = np.array([labels.setdefault(word, len(labels)) for word in own])[nodes[:, 1]]
            lengths = np.array([*map(float, numbers.tobytes().split()), np.nan])
            parent[part], length[part], precision[batch] = nodes[:, 0], lengths[nodes[:, 2]], rows[:, 2:]
            is_inner = np.arange(count) - np.repeat(rows[:, 0], sizes[batch]) >= np.repeat(ntips[batch], sizes[batch])
            inner.update(np.unique(label[part][is_inner]).tolist())
            bar.update(len(batch))
    every, sources = list(labels), [tree.where for tree in trees]
    meanings = {number: parse_inner_label(every[number]) for number in inner}
    return PackedTrees(
        names, sources, rooted, starts.astype(np.int64), ntips, parent, length, label, every, meanings, precision
    )
