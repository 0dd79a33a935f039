"""`MSCTree` and `read`: the public face of one species tree with its loci."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from toytree_msc.draw.options import Options, style_for, wants_panels
from toytree_msc.errors import check_choice, warn
from toytree_msc.io.foreign import to_toytree
from toytree_msc.io.samples import Samples
from toytree_msc.model.build import Choices
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.mapping import leaves_by_species
from toytree_msc.model.stats import branch_columns, deep_coalescences
from toytree_msc.model.tree import Tree
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import Request, adopt, solve

if TYPE_CHECKING:
    import pandas


class MSCTree:
    """A species tree with gene trees placed in its branches.

    The trees are copied: the caller's are never changed, and later changes to them do not reach here.

    Parameters
    ----------
    species
        A ToyTree, a DendroPy or tskit tree, Newick text or a path; or a run's folder, or its files in any order.
    genes
        One such tree, a list, a dict by locus name, a MultiTree, or None for the species tree alone.
    imap
        `{species: [leaves]}`, `{leaf: species}`, a function of a leaf's name, a map file, or None to
        infer the map from the names.
    pop_sizes
        A feature's name, a number, a mapping from branches to a size or a (tipward, rootward) pair,
        False for none, or None to look for `Ne`, `pop`, `theta` and `dmv`.
    fit
        "strict" refuses trees that do not fit, "lift" raises coalescences that are too young, and
        "topology" ignores the gene trees' branch lengths. "auto" is strict, unless the trees show that
        their lengths are not times, or are a summary's averages; then it picks the mode, and warns.
    gene_scale
        Multiplies the gene trees' branch lengths, to bring them to the species tree's unit.
    outgroup
        Where the trees are drawn by topology: the species or leaves to root on.
    loci
        The loci to keep: a position, a name, a list of them, or a slice.
    sample
        Which sample to take from a posterior, by position. The default is the last that all files have.
    encoding
        The code page of files that are neither UTF-8 nor UTF-16.
    keep
        The species to draw. Both trees are pruned, and a merged branch gets the harmonic mean of its sizes.
    unmapped
        "drop" leaves out the leaves that belong to no species, with a warning.
    read_as
        "loci" or "samples": what the trees in one gene file are, where the files do not show it.

    Examples
    --------
    >>> msc = MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
    >>> msc.order().crossings
    0
    """

    def __init__(
        self,
        species: Any,
        genes: Any = None,
        imap: Any = None,
        pop_sizes: Any = None,
        fit: str = "auto",
        gene_scale: float = 1.0,
        *,
        outgroup: Any = None,
        loci: Any = None,
        sample: int = -1,
        encoding: str | None = None,
        keep: Any = None,
        unmapped: str = "error",
        read_as: str | None = None,
        **unknown: Any,
    ) -> None:
        for name in unknown:
            check_choice("option", name, MODEL_OPTIONS)
        choices = Choices(imap, pop_sizes, fit, gene_scale, outgroup, keep, unmapped)
        samples = Samples(species, genes, imap, loci, encoding, read_as)
        (chosen,) = samples.fetch([samples.row(sample)])
        for note in samples.notes:
            warn(note)
        chosen = chosen.parsed()
        self._adopt(chosen.embed(samples.with_map_read(choices, [chosen])), chosen.state)

    def _adopt(self, embedding: Embedding, state: int | None) -> MSCTree:
        self._embedding = embedding
        self.state = state
        """The MCMC state that the trees were logged at, if their file says."""
        for note in embedding.notes:
            warn(note)
        return self

    def __repr__(self) -> str:
        msc = self._embedding
        leaves = sum(locus.tree.ntips for locus in msc.loci)
        return f"<MSCTree: {msc.species.ntips} species, {len(msc.loci)} loci, {leaves} leaves>"

    def __getstate__(self) -> dict[str, Any]:
        """Without the ToyTrees, which overflow the stack when they are pickled."""
        return {"_embedding": self._embedding, "state": self.state}

    @cached_property
    def species(self) -> Any:
        """The species tree as a ToyTree. Changing it does not change the drawing."""
        return _toytree(self._embedding.species)

    @cached_property
    def genes(self) -> tuple[Any, ...]:
        """The gene trees as ToyTrees, with the heights at which they are drawn."""
        return tuple(_toytree(locus.tree) for locus in self._embedding.loci)

    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci."""
        return tuple(locus.name for locus in self._embedding.loci)

    @property
    def imap(self) -> dict[str, list[str]]:
        """The names of each species' leaves, over all loci."""
        msc = self._embedding
        return leaves_by_species(msc.species, ((locus.tree, locus.branch) for locus in msc.loci))

    @property
    def deep_coalescences(self) -> int:
        """The extra lineages of all branches and loci."""
        return deep_coalescences(self._embedding)

    def branches(self, per_locus: bool = False) -> pandas.DataFrame:
        """A row for each species branch, indexed by the `idx` of the node below it.

        The columns are `clade`, the heights `bottom` and `top`, the sizes `size_bottom` and `size_top`,
        and `lineages_in`, `lineages_out`, `coalescences` and `extra_lineages`, summed over loci. With
        `per_locus` there is a row for each locus and branch, and a column `locus`.
        """
        import pandas

        msc = self._embedding
        if not per_locus:
            return pandas.DataFrame(branch_columns(msc)).rename_axis("idx")
        parts = [(locus.name, msc.only([i])) for i, locus in enumerate(msc.loci)]
        tables = [pandas.DataFrame({"locus": name, **branch_columns(part)}) for name, part in parts or [("", msc)]]
        return pandas.concat(tables).rename_axis("idx").head(len(parts) * len(msc.species))

    def order(
        self,
        strategy: str = "auto",
        fixed_species: bool = False,
        style: str = "rectangular",
        seed: int = 0,
        time_limit: float | None = None,
        **options: Any,
    ) -> LeafOrder:
        """Find a left-to-right order with few crossings.

        Parameters
        ----------
        strategy
            One of `toytree_msc.strategies()`. See docs/strategies.md.
        fixed_species
            Keep the species tree's own tip order.
        style
            "rectangular", "tubes" or "proportional". The first two share their orders and proofs.
        seed
            Without a time limit, the same trees and seed give the same order.
        time_limit
            Seconds after which the best order so far is returned.
        **options
            `panels`, `min_width`, `width_scale`, `fixed_order`, `progress`, and the strategy's own keywords.
        """
        own = {"fixed_species": fixed_species, "style": style, "seed": seed, "time_limit": time_limit}
        request = Request.from_keywords({"strategy": strategy, **own, **options})
        msc = self._embedding
        problem = request.pose(msc)
        return request.named(msc, problem, solve(msc, problem, request))

    def draw_msc(self, order: LeafOrder | None = None, **options: Any) -> tuple[Any, Any, Any]:
        """Draw the trees and return `(canvas, axes, mark)`, as `ToyTree.draw` does.

        `mark.order` is the LeafOrder that was drawn. With panels, `axes` and `mark` hold one item per
        locus, and `mark.order` is still the order of the whole figure.

        Parameters
        ----------
        order
            A result of `order()` to draw, instead of looking for one.
        **options
            The keywords of `order()`, and the drawing options in docs/options.md: `style`, `layout`,
            `width`, `panels`, `time_scale`, `edge_colors`, `gene_colors`, `highlight` and more.

        Examples
        --------
        >>> canvas, axes, mark = msc.draw_msc(style="proportional", highlight="ils", width="120mm")
        """
        return self._draw(order, options, ["order"], None)

    draw = draw_msc

    def _draw(
        self, order: LeafOrder | None, keywords: Mapping[str, Any], others: Sequence[str], source: Any
    ) -> tuple[Any, Any, Any]:
        from toytree_msc.draw.figure import Figure
        from toytree_msc.draw.view import Sheet, views_of

        msc = self._embedding
        options, rest = Options.split(keywords)
        if isinstance(order, LeafOrder):
            rest |= {key: getattr(order, key) for key in ("style", "panels", "width_scale") if rest.get(key) is None}
        rest["style"] = style_for(rest.get("style"), len(msc.loci), options)
        request = Request.from_keywords(rest, [*others, *Options.__dataclass_fields__])
        request = replace(request, panels=wants_panels(rest.get("panels"), len(msc.loci), options))
        problem = request.pose(msc)
        if order is None:
            found = solve(msc, problem, request)
            order = request.named(msc, problem, found)
        else:
            found, order = adopt(msc, problem, request, order)
        sheet = Sheet(views_of(msc, problem, found.arrangement), order)
        canvas, axes, marks = Figure([sheet], options, request).draw()
        for mark in marks:
            mark.drawn_from(self.species if source is None else source)
        return (canvas, axes, marks) if request.panels else (canvas, axes[0], marks[0])


MODEL_OPTIONS = tuple(inspect.signature(MSCTree).parameters)[2:-1]


def read(species_path: Any, gene_paths: Any = None, sample: int = -1, **options: Any) -> MSCTree:
    """Read one sample from the files of BEAST, BPP, ASTRAL or another program. See docs/programs.md.

    `species_path` may be a run's folder, whose files are told apart by their content. `gene_paths` is
    a path, a pattern, a list of paths or a dict of them by locus name, and `options` are the keywords of `MSCTree`.
    """
    return MSCTree(species_path, gene_paths, sample=sample, **options)


def from_embedding(embedding: Embedding, state: int | None) -> MSCTree:
    return MSCTree.__new__(MSCTree)._adopt(embedding, state)


def draw_in(species: Any, genes: Any, keywords: Mapping[str, Any]) -> tuple[Any, Any, Any]:
    """The body of `ToyTree.draw_msc`."""
    msc = MSCTree(species, genes, **{key: value for key, value in keywords.items() if key in MODEL_OPTIONS})
    rest = {key: value for key, value in keywords.items() if key not in MODEL_OPTIONS}
    return msc._draw(rest.pop("order", None), rest, ["order", *MODEL_OPTIONS], species)


def _toytree(tree: Tree) -> Any:
    from toytree_msc.draw.private import add_child

    return to_toytree(tree, add_child)
