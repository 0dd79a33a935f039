"""What a file's name says: which locus it belongs to, and whether it is a result or a by-product.

RAxML, RAxML-NG and IQ-TREE write several files for each locus, and pipelines add rooted or collapsed copies. These all
belong to the locus `g0`:

    RAxML_bipartitions.g0    g0.raxml.support     g0.fasta.treefile    g0_rooted.tre
    RAxML_bootstrap.g0       g0.raxml.mlTrees     g0.fasta.ufboot      g0.treefile.collapsed

A *result* is an estimate of the locus's tree. A *by-product* is anything else, such as a starting tree or replicates.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

RESULT_KINDS = (
    *("RAxML_bipartitions", "RAxML_fastTreeSH_Support", "RAxML_bestTree", "RAxML_fastTree", "RAxML_rootedTree"),
    *("raxml.support", "raxml.supportFBP", "raxml.supportTBE", "raxml.supportRBS", "raxml.supportSH"),
    *("raxml.supportEBG", "raxml.supportPBS", "raxml.supportPS", "raxml.bestTree", "raxml.bestTreeCollapsed"),
    *("treefile", "suptree", "tbe.tree", "cf.tree", "cf.tree.nex", "timetree.nwk", "timetree.nex", "rootstrap.nex"),
    *("raxml.supportGCF", "raxml.supportIC1", "raxml.supportICA", "raxml.rootedTree"),
    *("raxml.consensusTree", "raxml.consensusTreeMR", "raxml.consensusTreeMRE", "raxml.consensusTreeSTRICT"),
    *("RAxML_MajorityRuleExtendedConsensusTree", "RAxML_MajorityRuleConsensusTree", "RAxML_StrictConsensusTree"),
)
"""The kinds of file that hold a result, from the most wanted. All other kinds of these programs are by-products."""

_PROGRAM_FILE_NAMES = (
    re.compile(r"(?P<kind>RAxML_[A-Za-z_-]+)\.(?P<locus>.+?)(\.(?P<part>RUN|PARTITION|PID)\.\d+)*"),
    re.compile(
        r"(?P<locus>.+?)(\.support(\.tbe)?)?"  # ParGenes adds `.support` to the locus
        r"\.(?P<kind>raxml\.(?!(trees?|treefile|nwk|newick|txt|nex|nexus|tre)$)\w+)(?P<part>\..+)?"
    ),
    re.compile(
        r"(?P<locus>.+?)\.(?P<kind>treefile|suptree|tbe\.(tree|rawtree|stat)|cf\.(tree|tree\.nex|branch)"
        r"|timetree\.(nwk|nex|lsd)|rootstrap\.nex|roottest\.trees|contree|bionj|ufboot|boottrees|parstree|runtrees"
        r"|parttrees|treels|iqtree|mldist|ckp|splits\.nex|uniqueseq\.phy|best_scheme(\.nex)?|best_model\.nex)"
    ),
)
"""How RAxML, RAxML-NG and IQ-TREE name their files. One with a `part` is for one search or partition, or temporary."""

_OTHER_BY_PRODUCT = re.compile(
    r"\.processed$|\.(mig|migcount)\.L\d+(\.gz)?$|FakeTree\.tre$|conditional_a1b1\.txt$"  # BPP
    r"|^l_trees\.trees$"  # SimPhy
    r"|\.trprobs$"  # MrBayes
    r"|^(in|out)\.BV$|^(rst[12]?|mlb|mlc|2base\.t)$|^tmp\d{4}\.(trees|out)$"  # MCMCTree, and baseml within it
    r"|^sorted_ml_trees\.newick$"  # ParGenes
)
"""The name of a further file that a program writes on the side, and that would pass for a species tree or a locus."""

_BY_PRODUCT_FOLDER = re.compile(r"(concatenated_)?bootstraps|multiple_runs|(modeltest|parse|astral|aster)_run")
"""The name of a folder in which ParGenes keeps trees that are not the loci's results."""

_COPY_WORD = r"(?:(?:re|un|mid|midpoint[._-]?)?rooted|midpoint|collapsed|contracted|bs\d+|rr)"
_COPY_MARK = re.compile(rf"[._-]{_COPY_WORD}(?=$|[._-])|^{_COPY_WORD}[._-](?=.*[._])", re.IGNORECASE)
"""What people add to the name of a tree's file when they root the tree, or collapse its weak branches."""

_TREE_ENDING = re.compile(r"\.(trees?|tre|nwk|newick|nw|nex|nexus|txt|t)$", re.IGNORECASE)

_DATA_ENDINGS = re.compile(
    r"(\.(fasta|fas|fa|fna|faa|afa|phylip|phy|aln|nexus|nex|reduced|log|model))+$", re.IGNORECASE
)
"""The endings of an alignment, after which the programs name their files by default, and of what they add to it."""


class FileName(NamedTuple):
    """The parts of a file's name."""

    locus: str
    """What is left without endings, and without what programs and people add."""
    kind: str
    """Which of the files of RAxML, RAxML-NG or IQ-TREE it is, such as "RAxML_bestTree". "" for any other file."""
    is_copy: bool
    """Whether it is marked as a rooted or collapsed copy."""

    @property
    def is_result(self) -> bool:
        """Whether one of those programs wrote it as its estimate of the tree."""
        return self.kind in RESULT_KINDS

    @property
    def is_by_product(self) -> bool:
        """Whether one of those programs wrote it on the side."""
        return bool(self.kind) and not self.is_result


def parse_file_name(path: str) -> FileName:
    """Return the parts of a file's name: `x/g0.phy.treefile.rooted` is a copy of the "treefile" of the locus "g0"."""
    name, copy_marks = _COPY_MARK.subn("", os.path.basename(path).removesuffix(".gz"))
    bare_name = _TREE_ENDING.sub("", name)
    for pattern in _PROGRAM_FILE_NAMES:
        match = pattern.fullmatch(bare_name) or pattern.fullmatch(name)
        if match:
            kind = match["kind"]
            if ".support.tbe." in name:  # ParGenes's name for the transfer bootstrap
                kind += "TBE"
            if match.groupdict().get("part"):
                kind += " part"
            return FileName(locus=_DATA_ENDINGS.sub("", match["locus"]), kind=kind, is_copy=copy_marks > 0)
    return FileName(locus=_DATA_ENDINGS.sub("", bare_name), kind="", is_copy=copy_marks > 0)


def are_of_one_locus(paths: Sequence[str]) -> bool:
    """Return whether the tree files of one folder have one locus's name, or are each another result of a program.

    The second is so for a run in steps, which leaves `RAxML_bestTree.search` and `RAxML_bipartitions.final`.
    """
    names = [parse_file_name(path) for path in paths]
    if len({name.locus for name in names}) == 1:
        return True
    has_numbers = any(re.search(r"\d", name.locus) for name in names)
    if not names or (has_numbers and len({without_last_word(name.locus) for name in names}) > 1):
        return False
    return len({name.kind for name in names if name.is_result}) == len(names)


def is_by_product(path: str) -> bool:
    """Return whether a file is named like one that some program writes on the side."""
    return parse_file_name(path).is_by_product or bool(_OTHER_BY_PRODUCT.search(os.path.basename(path)))


def is_by_product_folder(path: str) -> bool:
    """Return whether a folder is named like one in which a pipeline keeps replicates or starting trees."""
    return bool(_BY_PRODUCT_FOLDER.fullmatch(os.path.basename(path)))


def without_last_word(locus: str) -> str:
    """Return a locus's name without a word that follows its number, as for one step of a run: "g0" for `g0_boot`."""
    return re.sub(r"(?<=\d)[._-][A-Za-z]+$", "", locus)
