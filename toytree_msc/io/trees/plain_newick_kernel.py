"""The compiled reader of plain Newick: names, lengths and supports, without comments or quotes."""

from __future__ import annotations

from typing import Any

from toytree_msc.io.limits import MAX_LEAVES, MAX_NESTING
from toytree_msc.support.kernels import jit

OPEN, CLOSE, COMMA, COLON, END, BLANK, WORD, OTHER = range(8)
KINDS = [WORD if byte > 32 and byte != 127 else OTHER for byte in range(256)]
for _characters, _kind in zip(("(", ")", ",", ":", ";", " \t\r\n", "", "[]{}'\"=\\#"), range(8), strict=True):
    for _character in _characters:
        KINDS[ord(_character)] = _kind
NOT_PLAIN = -1
_SPACE, _PLUS, _MINUS, _POINT, _ZERO, _NINE, _E = b" +-.09e"
EXACT_DIGITS = 15
"""With more, the shortest text of the number may differ from what was written."""


@jit
def scan(text: Any, kinds: Any, trees: Any, nodes: Any, numbers: Any, words: Any, table: Any, stack: Any) -> int:
    """Read trees that each end in ";". Returns how many different labels they have, or NOT_PLAIN.

    `trees` has a row for each: its first node and its tips, and then gets its decimals and digits. The rows of
    `nodes` get the parent, the label, and which of the lengths in `numbers` is its own; `words` where each label is.
    """
    at, count, lengths = 0, 0, 0
    for tree in range(len(trees)):
        base, ntips = trees[tree, 0], trees[tree, 1]
        tip, inner, waiting, depth = 0, ntips, 0, 0
        while True:
            at = _skip(text, kinds, at, BLANK)
            if kinds[text[at]] == OPEN:
                stack[depth, 1], depth, at = waiting, depth + 1, at + 1
                if depth > MAX_NESTING or ntips > MAX_LEAVES:
                    return NOT_PLAIN
                continue
            node, tip = tip, tip + 1
            while True:  # this node's label and length, and those of the nodes that close behind it
                start, at = at, _skip(text, kinds, at, WORD)
                label = _number_of(text, start, at, words, table, count)
                count = max(count, label + 1)
                if node < ntips:
                    if start == at or words[label, 2] == tree + 1:
                        return NOT_PLAIN
                    words[label, 2] = tree + 1
                nodes[base + node, 1], at = label, _skip(text, kinds, at, BLANK)
                if kinds[text[at]] == COLON:
                    start = _skip(text, kinds, at + 1, BLANK)
                    at = _skip(text, kinds, start, WORD)
                    if not _copy_length(text, start, at, numbers, trees[tree], depth > 0):
                        return NOT_PLAIN
                    nodes[base + node, 2], lengths, at = lengths, lengths + 1, _skip(text, kinds, at, BLANK)
                stack[waiting, 0], waiting = node, waiting + 1
                if kinds[text[at]] != CLOSE:
                    break
                if depth == 0 or waiting - stack[depth - 1, 1] < 2:
                    return NOT_PLAIN
                depth, node, inner = depth - 1, inner, inner + 1
                while waiting > stack[depth, 1]:
                    waiting -= 1
                    nodes[base + stack[waiting, 0], 0] = node
                at = _skip(text, kinds, at + 1, BLANK)
            at += 1
            if kinds[text[at - 1]] != (COMMA if depth else END):
                return NOT_PLAIN
            if not depth:
                break
    return count


@jit
def _skip(text: Any, kinds: Any, at: int, kind: int) -> int:
    while kinds[text[at]] == kind:
        at += 1
    return at


@jit
def _number_of(text: Any, start: int, stop: int, words: Any, table: Any, count: int) -> int:
    """A label's place in `words`, which is `count` for a new one. `table` is a hash table of those places."""
    slot = 0
    for at in range(start, stop):
        slot = (slot * 257 + int(text[at])) * 40503 % 2147483647
    while True:
        slot = (slot + 1) % len(table)
        known = table[slot]
        if known < 0:
            table[slot], words[count, 0], words[count, 1] = count, start, stop
            return count
        same = words[known, 1] - words[known, 0] == stop - start
        for offset in range(stop - start if same else 0):
            same &= text[words[known, 0] + offset] == text[start + offset]
        if same:
            return int(known)


@jit
def _copy_length(text: Any, start: int, stop: int, numbers: Any, tree: Any, counts: bool) -> bool:
    """Copy a decimal number to its place among blanks, and note its precision if it `counts`. False if it is none."""
    at = start + int(text[start] == _PLUS or text[start] == _MINUS)
    place, point, first, last, power = 0, -1, -1, -1, 0
    while at < stop and (_ZERO <= text[at] <= _NINE or (text[at] == _POINT and point < 0)):
        if text[at] == _POINT:
            point = place
        else:
            place += 1
            if text[at] != _ZERO:
                first, last = place if first < 0 else first, place
        at += 1
    if at + 1 < stop and text[at] | _SPACE == _E:
        sign = -1 if text[at + 1] == _MINUS else 1
        at += 1 + int((text[at + 1] == _PLUS or sign < 0) and at + 2 < stop)
        while at < stop and _ZERO <= text[at] <= _NINE and abs(power) < 30:
            power, at = 10 * power + sign * (int(text[at]) - _ZERO), at + 1
    if at < stop or not place:
        return False
    for at in range(start, stop):
        numbers[at] = text[at]
    if counts and first >= 0:
        digits, decimals = last - first + 1, last - (place if point < 0 else point) - power
        spare = 2 * (digits > EXACT_DIGITS)
        tree[2], tree[3] = max(tree[2], decimals + spare), max(tree[3], digits + spare)
    return True
