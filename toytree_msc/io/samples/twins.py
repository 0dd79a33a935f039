"""Find loci that seem to be there twice, although no rule for files explains it.

Both twins stay in use, since only the caller can know. Equal trees alone prove nothing: short loci often have them.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from toytree_msc.errors import comma_list
from toytree_msc.io.folders.file_names import parse_file_name, without_last_word
from toytree_msc.io.samples.loci import TreeOrigin
from toytree_msc.io.trees.series import TreeSeries

Twins = tuple[TreeSeries, TreeSeries]

_DECORATION = re.compile(rb"\[[^\]]*\]|\s|(?<=\))[^:,()\[]+")
"""What two copies of one tree may differ in: comments, white space, and the labels of inner nodes."""

_WORD_OR_NUMBER = re.compile(r"[^\W\d_]+|\d+")

_RUN_NUMBER = re.compile(r"\.run\d+$")
"""How MrBayes tells apart its independent runs on one locus."""


def notes_on_twins(loci: Sequence[TreeOrigin]) -> list[str]:
    """Return a warning for each kind of evidence that two of the loci's files hold the same locus."""
    loci_by_file: dict[TreeSeries, list[TreeOrigin]] = defaultdict(list)
    for locus in loci:
        if locus.series.file is not None and locus.series.file.source.path:
            loci_by_file[locus.series].append(locus)
    if len(loci) < 2:
        return []
    files = list(loci_by_file)
    twins_by_evidence = {"are the same file": _same_files(loci_by_file)}
    if len(files) > 1:
        texts = {file: _tree_texts(file, loci_by_file[file]) for file in files}
        twins_by_evidence["are named like one locus"] = _namesakes(files)
        twins_by_evidence["hold the same tree"] = _copies_with_related_names(loci_by_file, texts)
        twins_by_evidence["hold the same trees"] = _gathered_copies(texts)

    notes = []
    reported: set[frozenset[TreeSeries]] = set()
    for evidence, found in twins_by_evidence.items():
        twins = [pair for pair in found if frozenset(pair) not in reported]
        reported.update(map(frozenset, twins))
        if twins:
            pairs = comma_list((f"{first.name!r} and {second.name!r}" for first, second in twins), most=3, show=str)
            notes.append(f"Loci may be counted twice: {pairs} {evidence}. If so, pass only one of the two.")
    return notes


def _same_files(loci_by_file: Mapping[TreeSeries, Sequence[TreeOrigin]]) -> Iterator[Twins]:
    """Yield the files that were passed twice, by the same path or through a link. A trace's columns are no twins."""
    first_by_path: dict[tuple[str, str], TreeSeries] = {}
    for series, loci in loci_by_file.items():
        assert series.file is not None
        column = series.name.removeprefix(series.file.name)
        first = first_by_path.setdefault((os.path.realpath(series.file.source.path or ""), column), series)
        if first is not series or len({locus.fixed_location for locus in loci}) < len(loci):
            yield first, series


def _namesakes(files: Sequence[TreeSeries]) -> Iterator[Twins]:
    """Yield the files of one folder that are named after one locus, as `g0.tre` and `g0.nex` are.

    Beside `g0/g0.tre`, which shows that the folder is that locus's, `g0/g0_nj.tre` counts too.
    """
    first_by_name: dict[tuple[str, str], TreeSeries] = {}
    for series in sorted(files, key=lambda series: len(parse_file_name(series.name).locus)):
        folder = os.path.dirname(series.name)
        locus = _RUN_NUMBER.sub("", parse_file_name(series.name).locus)
        folder_name = os.path.basename(folder)
        if (folder, folder_name) in first_by_name and re.match(rf"{re.escape(folder_name)}[._-][A-Za-z]", locus):
            locus = folder_name
        first = first_by_name.setdefault((folder, locus), series)
        if first is not series:
            yield first, series


def _copies_with_related_names(
    loci_by_file: Mapping[TreeSeries, Sequence[TreeOrigin]], texts: Mapping[TreeSeries, list[bytes]]
) -> Iterator[Twins]:
    """Yield the files with equal trees, of which one has the other's name in its own, as `g0 copy` has `g0`."""
    files_by_trees = defaultdict(list)
    for series, trees in texts.items():
        files_by_trees[tuple(trees)].append(series)
    for files in files_by_trees.values():
        words_of_file = {}
        file_by_words: dict[tuple[str, ...], TreeSeries] = {}
        for series in files:
            name = series.stem if series.has_several_trees else loci_by_file[series][0].shared_name
            words_of_file[series] = tuple(_WORD_OR_NUMBER.findall(without_last_word(name)))
            file_by_words.setdefault(words_of_file[series], series)
        for series, words in words_of_file.items():
            relatives = [file_by_words.get(part) for part in _stretches(words)]
            others = [other for other in relatives if other is not None and other is not series]
            if others:
                yield others[0], series


def _gathered_copies(texts: Mapping[TreeSeries, list[bytes]]) -> Iterator[Twins]:
    """Yield each file of many loci that repeats other files, with one of those, as after `cat *.tre > all.tre`.

    Most of its distinct trees, or most of theirs, must be in both. Only trees with branch lengths count.
    """
    files_by_tree = defaultdict(set)
    for series, trees in texts.items():
        for tree in trees:
            if b":" in tree:
                files_by_tree[tree].add(series)
    for series, trees in texts.items():
        own_trees = {tree for tree in trees if tree in files_by_tree}
        shared = [tree for tree in own_trees if len(files_by_tree[tree]) > 1]
        other_count = len(files_by_tree) - len(own_trees) + len(shared)
        if len(shared) > 1 and len(shared) > min(len(own_trees), other_count) / 2:
            yield next(other for other in texts if other is not series and own_trees.intersection(texts[other])), series


def _tree_texts(series: TreeSeries, loci: Sequence[TreeOrigin]) -> list[bytes]:
    """Return the text of each locus's tree in a file, without decoration.

    A log of samples gives its first tree and its size, since the logs of two loci may start from the same tree.
    """
    assert series.file is not None
    source = series.file.source
    texts = []
    with source.open() as stream:
        for location in sorted({locus.fixed_location or next(series.locations()) for locus in loci}):
            texts.append(_DECORATION.sub(b"", stream.read_at(location.offset, location.size)))
    if loci[0].fixed_location is None:
        return [texts[0] + b";%d" % os.path.getsize(source.path or "")]
    return texts


def _stretches(words: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Yield every run of neighbouring words, the whole included."""
    for start in range(len(words)):
        for stop in range(start + 1, len(words) + 1):
            yield words[start:stop]
