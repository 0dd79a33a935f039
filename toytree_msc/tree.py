"""`MSCTree` and `read`: the public face of one species tree with its loci."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from toytree_msc.errors import warn
from toytree_msc.io.programs.library_objects import to_toytree
from toytree_msc.io.samples import Samples
from toytree_msc.model.branch_statistics import branch_columns, deep_coalescences
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.choosing_loci import chosen_loci
from toytree_msc.model.fitting.leaf_mapping import leaves_by_species
from toytree_msc.model.gene_flow import tables
from toytree_msc.model.many_loci.concordance import COLUMNS, VERDICTS, concordance_of
from toytree_msc.model.many_loci.lazy_loci import leaf_counts, names_of, with_every_leaf
from toytree_msc.model.many_loci.selections import part_of
from toytree_msc.model.many_loci.topologies import topology_rows
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import FileOptions, ModelOptions, SampleOptions
from toytree_msc.options.signatures import (
    LEFT_TO_THE_FIGURE,
    ONE_FIGURE,
    ORDERING,
    READING,
    accepts,
    documented,
    keywords_of,
)
from toytree_msc.options.types import Branch, Canvas, Cartesian, GenesLike, Loci, Mark, SpeciesLike
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest, solve
from toytree_msc.support.keywords import split_keywords

if TYPE_CHECKING:
    import pandas
    import toytree


@documented
class MSCTree:
    """A species tree with gene trees placed in its branches.

    The trees are copied: the caller's are never changed, and later changes to them do not reach here.

    Examples
    --------
    >>> msc = MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
    >>> msc.order().crossings
    0
    """

    @accepts(*READING, positional=("imap", "pop_sizes", "fit", "gene_scale"))
    def __init__(self, species: SpeciesLike, genes: GenesLike | None = None, **options: Any) -> None:
        """Read or copy the trees, and place the loci.

        Parameters
        ----------
        species : SpeciesLike
            A ToyTree, a DendroPy or tskit tree, Newick text or a path; or a run's folder, or its files in any order;
            or a model of demes or msprime, or a tree sequence that was simulated under one.
        genes : GenesLike, optional
            One such tree, a list, a dict by locus name, a MultiTree, or None for the species tree alone.
        **options
        """
        choices, sample = ModelOptions.split(options)[0], SampleOptions.split(options)[0].sample
        samples = Samples(species, genes, FileOptions.split(options)[0], choices.imap)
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
        embedding = self._embedding
        leaves = sum(leaf_counts(embedding.loci))
        species = embedding.species.ntips - len(embedding.ghosts)
        return f"<MSCTree: {species} species, {len(embedding.loci)} loci, {leaves} leaves>"

    def __getstate__(self) -> dict[str, Any]:
        """Without the ToyTrees, which overflow the stack when they are pickled."""
        return {"_embedding": self._embedding, "state": self.state}

    @cached_property
    def species(self) -> toytree.ToyTree:
        """The species tree as a ToyTree. Changing it does not change the drawing."""
        return _toytree(self._embedding.species)

    @cached_property
    def genes(self) -> tuple[toytree.ToyTree, ...]:
        """The gene trees as ToyTrees, with the heights at which they are drawn."""
        return tuple(_toytree(locus.tree) for locus in self._embedding.loci)

    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci."""
        return names_of(self._embedding.loci)

    @property
    def imap(self) -> dict[str, list[str]]:
        """The names of each species' leaves, over all loci. Ghosts are no species."""
        embedding = self._embedding
        found = leaves_by_species(
            embedding.species, ((locus.tree, locus.branch) for locus in with_every_leaf(embedding.loci))
        )
        return {name: leaves for tip, (name, leaves) in enumerate(found.items()) if tip not in embedding.ghosts}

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

        embedding = self._embedding
        if not per_locus:
            return pandas.DataFrame(branch_columns(embedding)).rename_axis("idx")
        parts = [(locus.name, embedding.only([i])) for i, locus in enumerate(embedding.loci)]
        tables = [
            pandas.DataFrame({"locus": name, **branch_columns(part)}) for name, part in parts or [("", embedding)]
        ]
        return pandas.concat(tables).rename_axis("idx").head(len(parts) * len(embedding.species))

    def gene_flow(self) -> pandas.DataFrame:
        """A row for each pulse and band of gene flow, indexed by the `event` of `transfers()`.

        Forward in time, genes go from the clade `source` to the clade `destination`, from the height `start` down to
        `end`, which is the same for a pulse. The `strength` is a pulse's share of the genes, or a band's rate.
        `lineages` is how many are expected to cross, summed over the loci.
        """
        import pandas

        return pandas.DataFrame(tables.event_rows(self._embedding), columns=tables.EVENT_COLUMNS).rename_axis("event")

    def transfers(self) -> pandas.DataFrame:
        """A row for each passage of a gene edge through an event, recorded or possible.

        The edge is that above these `leaves` of the `locus`. It passes the `event` at the `height` with this
        `probability`, and `drawn` says whether the figure's history has that. The `basis` is "recorded", or else what
        the probability comes from: the coalescent "density", or the "inheritance" probabilities alone.
        """
        import pandas

        table = pandas.DataFrame(tables.transfer_rows(self._embedding), columns=tables.TRANSFER_COLUMNS)
        return table.astype({"event": int, "height": float, "probability": float, "drawn": bool})

    def concordance(self) -> pandas.DataFrame:
        """How the loci resolve each inner branch, with a row for each, indexed like `branches()`.

        Of the `decisive` loci, which have all four groups around the branch, `gcf` percent have it, `gdf1` and
        `gdf2` have the clades `alternative1` and `alternative2` instead, and `gdfp` none of the three, as in
        IQ-TREE. `q1`, `q2` and `q3` are ASTRAL's shares of quartets for the same three. `asymmetry_p` tests whether
        the two alternatives are equally common. Roots are disregarded, so the root's two branches have one value.
        """
        import pandas

        rows = concordance_of(self._embedding).rows
        return pandas.DataFrame(list(rows.values()), pandas.Index(list(rows), int, name="idx"), ["clade", *COLUMNS])

    def support(self, branch: Branch) -> pandas.Series:
        """How each locus resolves a branch, which is an idx or species that span it, by the locus's name.

        The values are "concordant", "alternative1", "alternative2", "other", and "undecided" for a locus that
        lacks one of the groups around the branch.

        Examples
        --------
        >>> support = msc.support(("Human", "Chimpanzee"))
        >>> msc.draw_msc(loci=support == "alternative1")
        """
        import pandas

        values = pandas.Categorical(concordance_of(self._embedding).verdicts(branch, "support"), VERDICTS)
        return pandas.Series(values, pandas.Index(self.loci, name="locus"), name="resolution")

    def topologies(self) -> pandas.DataFrame:
        """A row for each distinct `topology`, the commonest first, with its `count`, its `share` and its `loci`.

        Leaves stand for their species, and sister leaves of one species count as one.
        """
        import pandas

        return pandas.DataFrame(topology_rows(self._embedding), columns=["topology", "count", "share", "loci"])

    @accepts(*ORDERING, positional=("strategy", "fixed_species", "style", "seed", "time_limit"))
    def order(self, **options: Any) -> LeafOrder:
        """Find a left-to-right order with few crossings.

        Parameters
        ----------
        **options
        """
        request = OrderRequest.from_keywords(options)
        embedding = self._embedding
        problem = request.build_problem(embedding)
        return request.leaf_order(embedding, problem, solve(embedding, problem, request))

    @accepts(*ONE_FIGURE, unset=LEFT_TO_THE_FIGURE)
    def draw_msc(
        self, order: LeafOrder | None = None, *, loci: Loci | None = None, **options: Any
    ) -> tuple[Canvas, Cartesian, Mark]:
        """Draw the trees and return `(canvas, axes, mark)`, as `ToyTree.draw` does.

        `mark.order` is the LeafOrder that was drawn. With panels, `axes` and `mark` hold one item per
        locus, and `mark.order` is still the order of the whole figure.

        Parameters
        ----------
        order : LeafOrder, optional
            A result of `order()` to draw, instead of looking for one.
        loci : Loci, optional
            The loci to draw: positions from 0, names, a range, or a flag for each.
        **options

        Examples
        --------
        >>> canvas, axes, mark = msc.draw_msc(style="proportional", highlight="ils", width="120mm")
        """
        return self._draw(order, options, ["order", "loci"], None, loci)

    draw = draw_msc

    def _draw(
        self, order: LeafOrder | None, keywords: Mapping[str, Any], others: Sequence[str], source: Any, loci: Any = None
    ) -> tuple[Any, Any, Any]:
        from toytree_msc.draw.choosing_content import figure_content_of
        from toytree_msc.draw.figure import Figure

        embedding = self._embedding
        if loci is not None:
            embedding = part_of(embedding, chosen_loci(self.loci, loci))
        sheet, options, request = figure_content_of(embedding, order, keywords, others)
        canvas, axes, marks = Figure([sheet], options, request).draw()
        for mark in marks:
            mark.drawn_from(self.species if source is None else source)
        return (canvas, axes, marks) if request.panels else (canvas, axes[0], marks[0])


@accepts(*READING, positional=("sample",))
def read(species_path: SpeciesLike, gene_paths: GenesLike | None = None, **options: Any) -> MSCTree:
    """Read one sample from the files of BEAST, BPP, ASTRAL or another program. Only that sample is parsed.

    Parameters
    ----------
    species_path : SpeciesLike
        The species file; or a run's folder, or its files in any order, which are told apart by their content.
    gene_paths : GenesLike, optional
        A path, a pattern, a list of paths, or a dict of them by locus name.
    **options
    """
    return MSCTree(species_path, gene_paths, **options)


def from_embedding(embedding: Embedding, state: int | None) -> MSCTree:
    return MSCTree.__new__(MSCTree)._adopt(embedding, state)


def draw_in(species: Any, genes: Any, keywords: Mapping[str, Any]) -> tuple[Any, Any, Any]:
    """The body of `ToyTree.draw_msc`."""
    reading, rest = split_keywords(keywords, keywords_of(READING))
    embedding = MSCTree(species, genes, **reading)
    return embedding._draw(rest.pop("order", None), rest, ["order", *keywords_of(READING)], species)


def _toytree(tree: Tree) -> Any:
    from toytree_msc.draw.toyplot_internals.marks import add_child

    return to_toytree(tree, add_child)
