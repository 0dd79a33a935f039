"""The compiled reader of plain Newick: names, lengths and supports, without comments or quotes.

It reads a batch of trees in one pass over their bytes, and writes what it finds into arrays that the caller has made
(`allocate_arrays`), since compiled kernels allocate nothing. It explains no faults: at anything unusual it gives up
with NOT_PLAIN, and the general parser takes over.

Within a tree, nodes are numbered as in a `Tree`: first the tips from left to right, then the inner nodes in the order
in which their parentheses close. A label is the word after a node: a tip's name, or an inner node's name or support.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.io.limits import MAX_LEAVES, MAX_NESTING
from toytree_msc.support.kernels import jit

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]

NOT_PLAIN = -1
"""What a kernel returns in place of a position in the text when it gives up."""

_EXACT_DIGITS = 15
"""The significant digits that a float always keeps. With more, its shortest text may differ from what was written."""

_INEXACT_EXTRA_DIGITS = 2
"""What is added to the precision of a length with more than _EXACT_DIGITS, to allow for that difference."""

_EXPONENT_CUTOFF = 30
"""No further digit of an exponent is read once it has reached this size, so a very long one is not plain."""

_BAD_EXPONENT = 1_000_000
"""What `_read_exponent` returns for text that is no exponent. No exponent that it accepts is this large."""

# The constants of the 32-bit FNV-1a hash, by which labels are looked up.
_FNV_OFFSET = 2166136261
_FNV_PRIME = 16777619
_LOW_32_BITS = 0xFFFFFFFF

# The bytes of a number.
_PLUS = ord("+")
_MINUS = ord("-")
_POINT = ord(".")
_ZERO = ord("0")
_NINE = ord("9")
_SMALL_E = ord("e")
_CAPITAL_E = ord("E")

# The kinds of bytes.
_OPEN = 0
_CLOSE = 1
_COMMA = 2
_COLON = 3
_SEMICOLON = 4
_BLANK = 5
_WORD = 6  # part of a label or of a number
_FORBIDDEN = 7  # a control character, or the sign of a comment, a quote or an extension of Newick


def _classify_bytes() -> Integers:
    """Return the kind of each of the 256 bytes. Those above ASCII are parts of words, so names may be any UTF-8."""
    kinds = np.full(256, _WORD, np.int64)
    kinds[: ord(" ")] = _FORBIDDEN
    kinds[list(b"\x7f[]{}'\"=\\#")] = _FORBIDDEN
    kinds[list(b" \t\r\n")] = _BLANK
    kinds[ord("(")] = _OPEN
    kinds[ord(")")] = _CLOSE
    kinds[ord(",")] = _COMMA
    kinds[ord(":")] = _COLON
    kinds[ord(";")] = _SEMICOLON
    return kinds


_KIND_OF_BYTE = _classify_bytes()


class NewickTrees(NamedTuple):
    """Arrays with an entry for each tree of a batch. The caller gives the first two, and the kernel fills the rest."""

    first_node: Integers
    """Where the tree's nodes start in the arrays of NewickNodes."""
    ntips: Integers
    decimals: Integers
    """The most decimal places of any of its lengths but the root's, not counting zeros at the end."""
    digits: Integers
    """The most significant digits of any of those lengths."""


class NewickNodes(NamedTuple):
    """Arrays with an entry for each node of a batch, tree after tree."""

    parent: Integers
    """The parent's number within the tree, or -1 for a root."""
    label: Integers
    """The number of the node's label in NewickLabels. A node without a label has the empty one."""
    length_number: Integers
    """Which of the numbers in NewickLengths is the node's length, or -1 if it has none."""


class NewickLabels(NamedTuple):
    """The different labels of a batch, numbered in the order in which they first occur."""

    start: Integers
    """Where each label's first occurrence starts in the text."""
    stop: Integers
    """Where that occurrence ends."""
    last_tree: Integers
    """The last tree in which each label named a tip, or -1. This shows a name that one tree has twice."""
    hash_table: Integers
    """The labels' numbers by their hashes, with -1 where it is empty. It never gets more than half full."""
    total: Integers
    """One number: how many labels there are so far."""


class NewickLengths(NamedTuple):
    """The branch lengths of a batch, still as text, so that Python converts them as the general parser does."""

    text: Bytes
    """A copy of the batch's text in which everything but the lengths is blank."""
    total: Integers
    """One number: how many lengths there are so far."""


class NewickStack(NamedTuple):
    """The working memory for one tree."""

    waiting: Integers
    """The nodes that have been read, but whose parent's parenthesis has not closed yet."""
    first_child: Integers
    """For each open parenthesis, from the outermost, where its children start in `waiting`."""


class NewickArrays(NamedTuple):
    """All the arrays that the kernel writes to."""

    trees: NewickTrees
    nodes: NewickNodes
    labels: NewickLabels
    lengths: NewickLengths
    stack: NewickStack


def allocate_arrays(text_size: int, ntips: NDArray[np.integer], nnodes: NDArray[np.integer]) -> NewickArrays:
    """Return fresh arrays for a batch of `text_size` bytes, whose trees have these numbers of tips and of nodes."""
    ntrees = len(ntips)
    total_nodes = int(nnodes.sum())
    stack_size = int(nnodes.max()) + 1
    return NewickArrays(
        trees=NewickTrees(
            first_node=(np.cumsum(nnodes) - nnodes).astype(np.int64),
            ntips=ntips.astype(np.int64),
            decimals=np.zeros(ntrees, np.int64),
            digits=np.zeros(ntrees, np.int64),
        ),
        nodes=NewickNodes(
            parent=np.full(total_nodes, -1),
            label=np.empty(total_nodes, np.int64),
            length_number=np.full(total_nodes, -1),
        ),
        labels=NewickLabels(
            start=np.empty(total_nodes, np.int64),
            stop=np.empty(total_nodes, np.int64),
            last_tree=np.empty(total_nodes, np.int64),
            hash_table=np.full(2 * total_nodes + 1, -1),
            total=np.zeros(1, np.int64),
        ),
        lengths=NewickLengths(text=np.full(text_size, ord(" "), np.uint8), total=np.zeros(1, np.int64)),
        stack=NewickStack(waiting=np.zeros(stack_size, np.int64), first_child=np.zeros(stack_size, np.int64)),
    )


@jit
def read_trees(text: Bytes, arrays: NewickArrays) -> bool:
    """Read a batch of trees into `arrays`, in time linear in the text. Return whether all of them are plain.

    Each tree must end in a semicolon and hold no other. That is what keeps every loop within the text.
    """
    position = np.int64(0)  # for a plain 0, numba would compile the functions below a second time
    for tree in range(len(arrays.trees.ntips)):
        position = _read_tree(text, position, tree, arrays)
        if position == NOT_PLAIN:
            return False
    return True


@jit
def _read_tree(text: Bytes, position: int, tree: int, arrays: NewickArrays) -> int:
    """Read the tree that starts at `position`. Return the position after its semicolon, or NOT_PLAIN.

    Each round of the loop reads one tip, with the parentheses that open before it and those that close after it.
    A unary node is not plain.
    """
    stack = arrays.stack
    first_node = arrays.trees.first_node[tree]
    ntips = arrays.trees.ntips[tree]
    next_tip = np.int64(0)  # for a plain 0, numba would compile the functions below a second time
    next_inner_node = ntips
    nwaiting = 0
    depth = 0  # how many parentheses are open
    while True:
        position = _skip(text, position, _BLANK)
        while _KIND_OF_BYTE[text[position]] == _OPEN:
            stack.first_child[depth] = nwaiting
            depth += 1
            if depth > MAX_NESTING or ntips > MAX_LEAVES:
                return NOT_PLAIN
            position = _skip(text, position + 1, _BLANK)

        node = next_tip
        next_tip += 1
        while True:  # the tip, and then each inner node whose parenthesis closes right after it
            position = _read_label(text, position, tree, node, arrays)
            if position != NOT_PLAIN and _KIND_OF_BYTE[text[position]] == _COLON:
                position = _read_length(text, position + 1, tree, node, arrays, is_root=depth == 0)
            if position == NOT_PLAIN:
                return NOT_PLAIN
            stack.waiting[nwaiting] = node
            nwaiting += 1
            if _KIND_OF_BYTE[text[position]] != _CLOSE:
                break

            if depth == 0 or nwaiting - stack.first_child[depth - 1] < 2:
                return NOT_PLAIN
            depth -= 1
            node = next_inner_node
            next_inner_node += 1
            while nwaiting > stack.first_child[depth]:
                nwaiting -= 1
                arrays.nodes.parent[first_node + stack.waiting[nwaiting]] = node
            position = _skip(text, position + 1, _BLANK)

        expected = _SEMICOLON if depth == 0 else _COMMA
        if _KIND_OF_BYTE[text[position]] != expected:
            return NOT_PLAIN
        position += 1
        if depth == 0:
            return position


@jit
def _skip(text: Bytes, position: int, kind: int) -> int:
    """Return the first position from `position` on whose byte is not of this kind."""
    while _KIND_OF_BYTE[text[position]] == kind:
        position += 1
    return position


@jit
def _read_label(text: Bytes, start: int, tree: int, node: int, arrays: NewickArrays) -> int:
    """Read a node's label. Return the position after it and any blanks, or NOT_PLAIN for a bad name of a tip.

    A tip's name is bad if it is empty, or if another tip of the same tree has it.
    """
    stop = _skip(text, start, _WORD)
    label = _label_number(text, start, stop, arrays.labels)
    if node < arrays.trees.ntips[tree]:
        if start == stop or arrays.labels.last_tree[label] == tree:
            return NOT_PLAIN
        arrays.labels.last_tree[label] = tree
    arrays.nodes.label[arrays.trees.first_node[tree] + node] = label
    return _skip(text, stop, _BLANK)


@jit
def _label_number(text: Bytes, start: int, stop: int, labels: NewickLabels) -> int:
    """Return the number of the label `text[start:stop]`, after adding it to `labels` if it is new."""
    bucket = np.int64(_FNV_OFFSET)
    for position in range(start, stop):
        bucket = ((bucket ^ np.int64(text[position])) * _FNV_PRIME) & _LOW_32_BITS
    while True:  # try one bucket after another, until the label or an empty bucket turns up
        bucket = (bucket + 1) % len(labels.hash_table)
        label = labels.hash_table[bucket]
        if label < 0:
            break
        same_size = labels.stop[label] - labels.start[label] == stop - start
        if same_size and _same_bytes(text, labels.start[label], start, stop - start):
            return int(label)

    label = labels.total[0]
    labels.total[0] += 1
    labels.hash_table[bucket] = label
    labels.start[label] = start
    labels.stop[label] = stop
    labels.last_tree[label] = -1
    return int(label)


@jit
def _same_bytes(text: Bytes, first_start: int, second_start: int, size: int) -> bool:
    """Return whether the text has the same `size` bytes at two positions."""
    offset = 0
    while offset < size and text[first_start + offset] == text[second_start + offset]:
        offset += 1
    return offset == size


@jit
def _read_length(text: Bytes, position: int, tree: int, node: int, arrays: NewickArrays, is_root: bool) -> int:
    """Read the length after a node's colon. Return the position after it and any blanks, or NOT_PLAIN.

    The length is copied to `arrays.lengths`. Unless it is the root's, it also counts toward the tree's precision.
    """
    start = _skip(text, position, _BLANK)
    stop = _skip(text, start, _WORD)
    digits, decimals = _precision_of_number(text, start, stop)
    if digits == NOT_PLAIN:
        return NOT_PLAIN

    trees = arrays.trees
    lengths = arrays.lengths
    for index in range(start, stop):
        lengths.text[index] = text[index]
    arrays.nodes.length_number[trees.first_node[tree] + node] = lengths.total[0]
    lengths.total[0] += 1
    if not is_root:
        trees.digits[tree] = max(trees.digits[tree], digits)
        trees.decimals[tree] = max(trees.decimals[tree], decimals)
    return _skip(text, stop, _BLANK)


@jit
def _precision_of_number(text: Bytes, start: int, stop: int) -> tuple[int, int]:
    """Return the significant digits and the decimal places of the number `text[start:stop]`.

    Zeros at either end do not count: 0.01250 and 1.25e-2 both give (3, 4), and zero gives (0, 0). The digits are
    NOT_PLAIN if the text is no decimal number.
    """
    position = start
    if text[position] == _PLUS or text[position] == _MINUS:
        position += 1
    ndigits = 0
    digits_before_point = -1  # until the point is seen
    first_nonzero = 0  # these two count digits from 1, and stay 0 while all digits are zeros
    last_nonzero = 0
    while position < stop:
        byte = text[position]
        if _ZERO <= byte <= _NINE:
            ndigits += 1
            if byte != _ZERO:
                last_nonzero = ndigits
                if first_nonzero == 0:
                    first_nonzero = ndigits
        elif byte == _POINT and digits_before_point < 0:
            digits_before_point = ndigits
        else:
            break
        position += 1
    if digits_before_point < 0:
        digits_before_point = ndigits

    exponent = 0 if position == stop else _read_exponent(text, position, stop)
    if ndigits == 0 or exponent == _BAD_EXPONENT:
        return NOT_PLAIN, 0
    if first_nonzero == 0:
        return 0, 0
    digits = last_nonzero - first_nonzero + 1
    decimals = last_nonzero - digits_before_point - exponent
    if digits > _EXACT_DIGITS:
        return digits + _INEXACT_EXTRA_DIGITS, decimals + _INEXACT_EXTRA_DIGITS
    return digits, decimals


@jit
def _read_exponent(text: Bytes, start: int, stop: int) -> int:
    """Return the power of ten that `text[start:stop]` stands for, such as -6 for `e-06`, or _BAD_EXPONENT."""
    if text[start] != _SMALL_E and text[start] != _CAPITAL_E:
        return _BAD_EXPONENT
    first_digit = start + 1
    is_negative = text[first_digit] == _MINUS
    if is_negative or text[first_digit] == _PLUS:
        first_digit += 1
    if first_digit >= stop:
        return _BAD_EXPONENT
    exponent = 0
    for position in range(first_digit, stop):
        if not _ZERO <= text[position] <= _NINE or exponent >= _EXPONENT_CUTOFF:
            return _BAD_EXPONENT
        exponent = 10 * exponent + (int(text[position]) - _ZERO)
    return -exponent if is_negative else exponent
