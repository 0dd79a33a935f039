"""`MSCTree` and `read`: the public interface to one species tree with its loci.

An MSCTree wraps an Embedding, which is the loci placed in the branches of the species tree. Its methods hand that
embedding to the packages that make tables, orders and figures. pandas and the plotting libraries are imported only by
the methods that need them, because they are slow to load.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from toytree_msc.errors import MSCError, warn
from toytree_msc.io.programs.library_objects import to_toytree
from toytree_msc.io.samples.loci import with_own_names
from toytree_msc.io.samples.reader import SampleReader
from toytree_msc.model.branch_statistics import branch_columns, deep_coalescences
from toytree_msc.model.coalescent.concordance_table import TABLE_COLUMNS, concordance_table
from toytree_msc.model.coalescent.conflicts import CONFLICT_COLUMNS
from toytree_msc.model.coalescent.expected import EXPECTED_COLUMNS, expected_concordance
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.choosing_loci import choose_loci
from toytree_msc.model.fitting.leaf_mapping import placed_leaves_by_species
from toytree_msc.model.gene_flow.tables import EVENT_COLUMNS, TRANSFER_COLUMNS, event_rows, transfer_rows
from toytree_msc.model.many_loci.concordance import RESOLUTIONS, concordance_of
from toytree_msc.model.many_loci.lazy_loci import leaf_counts, loci_covering_leaves, locus_names
from toytree_msc.model.many_loci.selections import subset_loci
from toytree_msc.model.many_loci.topologies import topology_rows
from toytree_msc.model.trees.tree import Tree
from toytree_msc.one_tree import JudgedTree, judge_tree
from toytree_msc.options.drawing import LociOptions, NodeOptions
from toytree_msc.options.group import options_by_name
from toytree_msc.options.reading import FileOptions, ModelOptions, SampleOptions
from toytree_msc.options.signatures import (
    CHOSEN_BY_THE_FIGURE,
    ORDERING_GROUPS,
    READING_GROUPS,
    SINGLE_FIGURE_GROUPS,
    accepts,
    copy_init_parameters,
)
from toytree_msc.options.types import Branch, Canvas, GenesLike, Loci, SpeciesLike, TreeLike
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest, solve
from toytree_msc.results import Cartesian, Mark
from toytree_msc.support.keywords import split_keywords

if TYPE_CHECKING:
    import pandas
    import toytree


@copy_init_parameters
class MSCTree:
    """A species tree with gene trees placed in its branches.

    Use it to draw the trees, to find a left-to-right order, or to make tables of what the loci do in each branch.
    The trees are copied: yours are never changed, and later changes to them do not reach the MSCTree.

    Examples
    --------
    >>> import toytree_msc
    >>> msc = toytree_msc.MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
    >>> msc.deep_coalescences
    1
    >>> canvas, axes, mark = msc.draw_msc()
    """

    state: int | None
    """The MCMC state at which the trees were logged, or None if their files do not say."""
    _encoding: str | None = None
    """The code page that the caller named for the trees' files, which also goes for the tables of a figure."""
    _model_options = ModelOptions()
    """The options that the loci were placed with, by which a further tree is placed too."""

    @accepts(*READING_GROUPS, positional=("imap", "pop_sizes", "fit", "gene_scale"))
    def __init__(self, species: SpeciesLike, genes: GenesLike | None = None, **options: Any) -> None:
        """Read or copy the trees, and place the loci in the species tree.

        Parameters
        ----------
        species : SpeciesLike
            The species tree: a ToyTree, a DendroPy or tskit tree, Newick text or a path. It may also
            be a run's folder, or a list of its files in any order; a model of demes or msprime; or
            a tree sequence that was simulated under such a model.
        genes : GenesLike, optional
            The gene trees: one tree in any of those forms, a list of trees, a dict of trees by locus
            name, or a MultiTree. Leave it out for a species tree alone, or if `species` holds them.
        **options

        Raises
        ------
        MSCError
            If a tree cannot be read, a leaf belongs to no species, or a gene tree does not fit.

        Warns
        -----
        MSCWarning
            If something was changed, guessed or left out, as when coalescences are lifted.
        """
        model_options = ModelOptions.extract(options)
        position = SampleOptions.extract(options).sample
        file_options = FileOptions.extract(options)
        self._encoding = file_options.encoding
        samples = SampleReader(species, genes, file_options, model_options.imap)
        (unparsed_sample,) = samples.fetch([samples.row(position)])
        for note in samples.notes:
            warn(note)
        sample = unparsed_sample.parsed()
        model_options = samples.resolve_map(model_options, [sample])
        self._model_options = model_options
        self._set_embedding(sample.embed(model_options), sample.state, samples.other_names)

    def _set_embedding(self, embedding: Embedding, state: int | None, other_names: Mapping[str, str]) -> None:
        """Store the embedding and its MCMC state, and warn of whatever was changed or guessed to make it.

        `other_names` has the loci's names by the names of their files, which the option `loci` takes too.
        """
        self._other_names = other_names
        self._embedding = embedding
        self.state = state
        for note in embedding.notes:
            warn(note)

    def __repr__(self) -> str:
        """Return a line with the numbers of species, loci and leaves."""
        embedding = self._embedding
        leaf_count = sum(leaf_counts(embedding.loci))
        species_count = embedding.species.ntips - len(embedding.ghosts)
        return f"<MSCTree: {species_count} species, {len(embedding.loci)} loci, {leaf_count} leaves>"

    def __getstate__(self) -> dict[str, Any]:
        """Return what to pickle: all but the cached ToyTrees, which overflow the stack when they are pickled.

        Of the options, those that a further tree needs are kept. A function in `imap` is not, since it may be a lambda.
        """
        options = self._model_options
        imap = None if callable(options.imap) else options.imap
        return {
            "_model_options": ModelOptions(
                imap=imap, outgroup=options.outgroup, unmapped=options.unmapped, gene_scale=options.gene_scale
            ),
            "_embedding": self._embedding,
            "state": self.state,
            "_other_names": self._other_names,
            "_encoding": self._encoding,
        }

    @cached_property
    def species(self) -> toytree.ToyTree:
        """The species tree, as a ToyTree. Changing it does not change the drawing."""
        return _as_toytree(self._embedding.species)

    @cached_property
    def genes(self) -> tuple[toytree.ToyTree, ...]:
        """The gene trees, as ToyTrees with the heights at which they are drawn."""
        return tuple(_as_toytree(locus.tree) for locus in self._embedding.loci)

    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci, in the order of ``genes``."""
        return locus_names(self._embedding.loci)

    @property
    def imap(self) -> dict[str, list[str]]:
        """The names of each species' leaves, over all loci, followed by those of ancestral populations that have any.

        Ghosts (unsampled sources of gene flow) are left out.
        """
        embedding = self._embedding
        return placed_leaves_by_species(embedding.species, loci_covering_leaves(embedding.loci), embedding.ghosts)

    @property
    def deep_coalescences(self) -> int:
        """The number of deep coalescences, which is the sum of ``extra_lineages`` in ``branches()``."""
        return deep_coalescences(self._embedding)

    def branches(self, per_locus: bool = False) -> pandas.DataFrame:
        """Return a table of the species branches, with their heights, population sizes and counts of lineages.

        Parameters
        ----------
        per_locus : bool, default False
            Give a row for each locus and branch, with a column ``locus``, instead of summing the
            counts over the loci.

        Returns
        -------
        pandas.DataFrame
            A row for each branch, indexed by the ``idx`` of the node below it. The columns are:

            - ``clade``: the sorted names of its species.
            - ``bottom``, ``top``: the heights of its two ends.
            - ``size_bottom``, ``size_top``: its population size at those ends; NaN where unknown.
            - ``lineages_in``, ``lineages_out``: the lineages that enter at its bottom and leave at its top.
            - ``coalescences``: how many happen in it.
            - ``extra_lineages``: the lineages that leave it beyond the first of each locus, or of each gene copy.
            - ``duplications``: how many gene duplications happen in it. They are no coalescences.

        Examples
        --------
        >>> msc = toytree_msc.MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
        >>> msc.branches().query("extra_lineages > 0").clade.tolist()
        [('A', 'B')]
        """
        import pandas

        embedding = self._embedding
        if not per_locus:
            return pandas.DataFrame(branch_columns(embedding)).rename_axis("idx")
        if not embedding.loci:  # a table without rows, whose columns still have their names and types
            return pandas.DataFrame({"locus": "", **branch_columns(embedding)}).rename_axis("idx").head(0)
        tables = []
        for number, locus in enumerate(embedding.loci):
            columns = branch_columns(embedding.with_loci([number]))
            tables.append(pandas.DataFrame({"locus": locus.name, **columns}))
        return pandas.concat(tables).rename_axis("idx")

    def gene_flow(self) -> pandas.DataFrame:
        """Return a table of the events of gene flow: pulses, which have one height, and bands, which last a while.

        Returns
        -------
        pandas.DataFrame
            A row for each event, indexed by the number that ``transfers()`` calls ``event``. The
            columns are:

            - ``source``, ``destination``: the clades that the genes leave and enter, forward in time.
            - ``start``, ``end``: the older and the younger height, which are equal for a pulse.
            - ``strength``: a pulse's share of the genes, or a band's rate.
            - ``lineages``: how many lineages are expected to pass through it, summed over the loci.

        Examples
        --------
        >>> msc = toytree_msc.MSCTree("((A:1,B:1):1,C:2);", gene_flow=[("C", "B", 0.5, 0.3)])
        >>> msc.gene_flow().strength.tolist()
        [0.3]
        """
        import pandas

        return pandas.DataFrame(event_rows(self._embedding), columns=EVENT_COLUMNS).rename_axis("event")

    def transfers(self) -> pandas.DataFrame:
        """Return a table of the lineages that passed through an event of gene flow, or may have.

        Returns
        -------
        pandas.DataFrame
            A row for each passage of a gene tree's edge through an event. The columns are:

            - ``locus``, ``leaves``: the locus, and the leaves below the edge.
            - ``event``, ``height``: the event's row in ``gene_flow()``, and the height of the passage.
            - ``probability``: how likely it is that the lineage passed.
            - ``drawn``: whether the figure shows this passage.
            - ``basis``: "recorded" if the files record the passage. Otherwise it is what the probability
              comes from: the coalescent "density", or the "inheritance" probabilities alone.

        Examples
        --------
        >>> gene = "((B_1:0.7,C_1:0.7):2,A_1:2.7);"
        >>> msc = toytree_msc.MSCTree("((A:1,B:1):1,C:2);", gene, gene_flow=[("C", "B", 0.5, 0.3)])
        >>> msc.transfers().leaves.tolist()
        [('B_1',)]
        """
        import pandas

        table = pandas.DataFrame(transfer_rows(self._embedding), columns=TRANSFER_COLUMNS)
        return table.astype({"event": int, "height": float, "probability": float, "drawn": bool})

    def concordance(self) -> pandas.DataFrame:
        """Return a table of how the loci resolve each inner branch: concordance factors and quartet frequencies.

        The trees' roots are disregarded, so the two branches below the root have the same values. A gene
        family counts as one locus, and only its orthologs are compared.

        Returns
        -------
        pandas.DataFrame
            A row for each inner branch, indexed like ``branches()``. The columns are:

            - ``clade``: the sorted names of its species.
            - ``decisive``: the number of loci that have all four groups around the branch.
            - ``gcf``: the percentage of those loci that have the branch, as in IQ-TREE.
            - ``gdf1``, ``gdf2``: the percentages that have ``alternative1`` or ``alternative2`` instead.
            - ``gdfp``: the percentage that has none of the three.
            - ``q1``, ``q2``, ``q3``: ASTRAL's shares of quartets for the same three resolutions.
            - ``alternative1``, ``alternative2``: the clades of the two other resolutions.
            - ``asymmetry_p``: the p-value of a test that the two alternatives are equally common.
            - ``uninformative``: the part of ``gdfp``, in percent of the decisive loci, that has no branch which
              contradicts this one.
            - ``coalescent_units``: its length, from its times and population size if those are
              known, and otherwise from ``q1``.
            - ``is_lower_bound``: whether no quartet disagrees, so that it may be any amount longer.
            - ``anomaly_zone``: whether it and the branch above it are so short that the likeliest
              gene tree differs from the species tree.

        Examples
        --------
        >>> msc = toytree_msc.read("demo/species.nwk", "demo/loci.nwk")
        >>> weak_branches = msc.concordance().query("gcf < 50")
        """
        import pandas

        row_of_branch = concordance_table(self._embedding)
        index = pandas.Index(list(row_of_branch), dtype=int, name="idx")
        return pandas.DataFrame(list(row_of_branch.values()), index=index, columns=["clade", *TABLE_COLUMNS])

    def expected(self, replicates: int = 200, seed: int = 0) -> pandas.DataFrame:
        """Return a table of each branch's concordance factor beside what lineage sorting alone would give.

        The loci are simulated with the leaves that they have, in branches as long as the ``coalescent_units`` of
        ``concordance()``. A branch that falls outside shows that something else is at work, but not what.

        Parameters
        ----------
        replicates : int, default 200
            How many times all loci are simulated.
        seed : int, default 0
            The same seed gives the same table.

        Returns
        -------
        pandas.DataFrame
            A row for each inner branch, indexed like ``concordance()``. The columns are:

            - ``clade``, ``gcf``: as in ``concordance()``.
            - ``gcf_expected``: the mean gCF of the replicates.
            - ``gcf_low``, ``gcf_high``: the ends of their central 95%.
            - ``outside``: whether ``gcf`` is beyond those, as it is by chance at up to 5% of the branches.
            - ``lopsided``: whether ``asymmetry_p`` is below 0.05, corrected for the number of branches.

        Examples
        --------
        >>> msc = toytree_msc.read("demo/species.nwk", "demo/loci.nwk")
        >>> unexplained = msc.expected().query("outside or lopsided")
        """
        import pandas

        row_of_branch, notes = expected_concordance(self._embedding, replicates, seed)
        for note in notes:
            warn(note)
        index = pandas.Index(list(row_of_branch), dtype=int, name="idx")
        return pandas.DataFrame(list(row_of_branch.values()), index=index, columns=EXPECTED_COLUMNS)

    def conflicts(self, tree: int | TreeLike, relative_size: float = 1.0, seed: int = 0) -> pandas.DataFrame:
        """Return a table of one tree's clades that contradict the species tree, and how likely each is by chance.

        Parameters
        ----------
        tree : int or TreeLike
            A locus, by its name or position; or a further tree, such as a plastid tree, in any form
            that a gene tree can have.
        relative_size : float, default 1.0
            The size of that tree's populations relative to those of the loci. For an organelle it is
            0.25 with separate sexes, and 0.5 in hermaphrodites.
        seed : int, default 0
            The same seed gives the same table.

        Returns
        -------
        pandas.DataFrame
            A row for each such clade, the smallest first, with the sorted names of its ``leaves``, and
            the ``probability`` that a gene tree has it under lineage sorting alone, to within 0.01.

        Examples
        --------
        >>> msc = toytree_msc.MSCTree("((A:1000,B:1000):500,C:1500);", pop_sizes=600)
        >>> msc.conflicts("((A,C),B);", relative_size=0.25).round(2).probability.tolist()
        [0.06]
        """
        import pandas

        conflicts = self._judge_tree(self._embedding, tree, relative_size, seed).conflicts
        return pandas.DataFrame(conflicts.rows(), columns=CONFLICT_COLUMNS).astype({"probability": float})

    def _judge_tree(self, embedding: Embedding, tree: Any, relative_size: float, seed: int) -> JudgedTree:
        """Return the conflicts of a locus or a further tree, judged by the species tree and the loci of `embedding`."""
        if isinstance(tree, str):
            tree = self._other_names.get(tree, tree)
        return judge_tree(
            embedding, tree, self._model_options, relative_size=relative_size, seed=seed, encoding=self._encoding
        )

    def support(self, branch: Branch) -> pandas.Series:
        """Return how each locus resolves one inner branch of the species tree.

        Parameters
        ----------
        branch : Branch
            The ``idx`` or name of the node below the branch, or species whose ancestor that node is.

        Returns
        -------
        pandas.Series
            A value for each locus, indexed by its name: "concordant", "alternative1" or "alternative2"
            as in ``concordance()``, "other" for none of these, or "undecided" if the locus lacks one
            of the groups around the branch.

        Examples
        --------
        Draw the loci that do not have a branch:

        >>> msc = toytree_msc.read("demo/species.nwk", "demo/loci.nwk")
        >>> support = msc.support(("alpina", "borealis"))
        >>> canvas, axes, mark = msc.draw_msc(loci=support != "concordant")
        """
        import pandas

        verdicts = concordance_of(self._embedding).resolutions(branch, "support")
        values = pandas.Categorical(verdicts, categories=RESOLUTIONS)
        return pandas.Series(values, index=pandas.Index(self.loci, name="locus"), name="resolution")

    def topologies(self) -> pandas.DataFrame:
        """Return a table of the distinct topologies among the loci, the commonest first.

        Leaves stand for their species, and sister leaves of one species count as one. A gene
        family is written with every copy.

        Returns
        -------
        pandas.DataFrame
            A row for each ``topology``, as Newick text, with the ``count`` of loci that have it,
            their ``share`` of all loci, and their names in ``loci``.

        Examples
        --------
        >>> genes = ["((A,B),C);", "((A,C),B);", "((B,A),C);"]
        >>> msc = toytree_msc.MSCTree("((A,B),C);", genes, fit="topology")
        >>> msc.topologies()["count"].tolist()
        [2, 1]
        """
        import pandas

        return pandas.DataFrame(topology_rows(self._embedding), columns=["topology", "count", "share", "loci"])

    @accepts(*ORDERING_GROUPS, positional=("strategy", "fixed_species", "style", "seed", "time_limit"))
    def order(self, **options: Any) -> LeafOrder:
        """Find a left-to-right order of the species and the leaves in which few gene lines cross.

        ``draw_msc`` does this itself. Call it to look at an order, or to draw the same one several times.

        Parameters
        ----------
        **options

        Returns
        -------
        LeafOrder
            The order, its number of ``crossings``, and whether that is proved to be ``optimal``.

        Examples
        --------
        >>> msc = toytree_msc.MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
        >>> order = msc.order()
        >>> order.species, order.crossings
        (('B', 'A', 'C'), 0)
        >>> canvas, axes, mark = msc.draw_msc(order=order)
        """
        request = OrderRequest.from_keywords(options)
        problem = request.build_problem(self._embedding)
        solution = solve(self._embedding, problem, request)
        return request.leaf_order(self._embedding, problem, solution)

    @accepts(*SINGLE_FIGURE_GROUPS, default_to_none=CHOSEN_BY_THE_FIGURE)
    def draw_msc(
        self, order: LeafOrder | None = None, *, loci: Loci | None = None, **options: Any
    ) -> tuple[Canvas, Cartesian, Mark]:
        """Draw the gene trees inside the species tree, with the fewest crossings.

        ``draw`` is another name for this method. Like ``ToyTree.draw``, it returns ``(canvas, axes, mark)``.

        Parameters
        ----------
        order : LeafOrder, optional
            A result of ``order()`` to draw, instead of looking for an order.
        loci : Loci, optional
            The loci to draw: positions from 0, names, a range, or True or False for each locus.
            By default all are drawn.
        **options

        Returns
        -------
        canvas : toyplot.Canvas
            The figure, which shows itself in a notebook and can be passed to ``toytree_msc.save``.
            It is None if you passed `axes`.
        axes : toyplot.coordinates.Cartesian
            The axes, on which toytree's annotations can be added. With panels, a list of them.
        mark : ToyTreeMark
            The species tree's mark; with panels, a tuple of them. In both cases ``mark.order`` is
            the ``LeafOrder`` of the whole figure.

        Examples
        --------
        >>> msc = toytree_msc.read("demo/species.nwk", "demo/gene.nwk")
        >>> canvas, axes, mark = msc.draw_msc(style="proportional", highlight="ils", width="120mm")
        >>> toytree_msc.save(canvas, "figure.pdf")
        """
        return self._draw(order, options, other_keywords=["order", "loci"], loci=loci)

    draw = draw_msc

    def _draw(
        self,
        order: LeafOrder | None,
        options: Mapping[str, Any],
        *,
        other_keywords: Sequence[str],
        loci: Loci | None = None,
        users_species_tree: Any = None,
        for_command: bool = False,
    ) -> tuple[Any, Any, Any]:
        """Draw the figure for `MSCTree.draw_msc` or `ToyTree.draw_msc`, and return its canvas, axes and mark.

        `other_keywords` are those that the public call takes beside the options of ordering and drawing; the error
        for a misspelt option lists them too. toytree's annotations must be called on the ToyTree that was drawn:
        that is `users_species_tree`, or `self.species` without one. `for_command` takes the command's defaults.
        """
        from toytree_msc.draw.choosing_content import plan_figure
        from toytree_msc.option_files import with_tables_read

        embedding = self._embedding
        options = with_tables_read(options, embedding.species, pruned=embedding.pruned_species, encoding=self._encoding)
        if loci is not None:
            embedding = subset_loci(embedding, choose_loci(self.loci, with_own_names(loci, self._other_names)))
        if options.get("conflicts") is not None:
            embedding = self._tree_with_conflicts(embedding, options)
        plan = plan_figure(embedding, order, options, other_keywords, for_command=for_command)
        # Making a ToyTree loads toytree, for which the figure then gets marks that can be annotated.
        if users_species_tree is None and not for_command:
            users_species_tree = self.species
        canvas, axes, marks = plan.draw()
        for mark in marks:
            mark.drawn_from(users_species_tree)
        if plan.request.panels:
            return canvas, axes, marks
        return canvas, axes[0], marks[0]

    def _tree_with_conflicts(self, embedding: Embedding, options: Mapping[str, Any]) -> Embedding:
        """Return the species tree with only the tree of the option `conflicts`, which carries its probabilities."""
        asked = LociOptions.extract(options)
        if NodeOptions.extract(options).expected:
            raise MSCError("conflicts= draws one tree, and expected= is about all loci. Pass one of them.")
        relative_size = 1.0 if asked.relative_size is None else asked.relative_size
        alone = self._judge_tree(embedding, asked.conflicts, relative_size, options.get("seed") or 0).embedding
        if alone.events and not alone.coalescences_are_dated:
            raise MSCError(
                "A further tree has no paths through the gene flow, so it cannot be drawn with it. Pass "
                "gene_flow=False where you read the trees."
            )
        return alone


@accepts(*READING_GROUPS, positional=("sample",))
def read(species_path: SpeciesLike, gene_paths: GenesLike | None = None, **options: Any) -> MSCTree:
    """Read a species tree and its gene trees from the files of BEAST, BPP, ASTRAL or another program.

    If the files hold a posterior, only one sample is parsed: by default the last. ``Posterior`` gives all of them.

    Parameters
    ----------
    species_path : SpeciesLike
        The species tree's file. It may also be a run's folder, or a list of its files in any
        order, which are told apart by their content.
    gene_paths : GenesLike, optional
        The gene trees' files: a path, a pattern such as ``"*.trees"``, a list of paths, or a
        dict of paths by locus name.
    **options

    Returns
    -------
    MSCTree
        The species tree with the loci placed in it.

    Raises
    ------
    MSCError
        If a file cannot be read, a leaf belongs to no species, or a gene tree does not fit.

    Examples
    --------
    The command ``toytree-msc example demo`` writes these files.

    >>> import toytree_msc
    >>> msc = toytree_msc.read("demo/species.trees", "demo/locus*.trees", sample=10)
    >>> msc.loci, msc.state
    (('locus1', 'locus2'), 10000)
    """
    return MSCTree(species_path, gene_paths, **options)


def msc_tree_from_embedding(
    embedding: Embedding,
    state: int | None,
    other_names: Mapping[str, str] | None = None,
    encoding: str | None = None,
    model_options: ModelOptions | None = None,
) -> MSCTree:
    """Return an MSCTree for loci that are placed already, without the reading that its constructor does."""
    msc = MSCTree.__new__(MSCTree)
    msc._encoding = encoding
    msc._model_options = model_options or ModelOptions()
    msc._set_embedding(embedding, state, other_names or {})
    return msc


def embed_and_draw(
    species: SpeciesLike, genes: GenesLike | None, order: LeafOrder | None, options: Mapping[str, Any]
) -> tuple[Canvas, Cartesian, Mark]:
    """Do the work of `ToyTree.draw_msc`: make an MSCTree with the options of reading, and draw it with the rest."""
    reading_names = options_by_name(READING_GROUPS)
    reading_options, figure_options = split_keywords(options, reading_names)
    msc = MSCTree(species, genes, **reading_options)
    return msc._draw(order, figure_options, other_keywords=["order", *reading_names], users_species_tree=species)


def draw_for_command(msc: MSCTree, options: Mapping[str, Any]) -> Canvas:
    """Return the canvas of `toytree-msc draw`, which takes the options of `draw_msc` but chooses its own panels."""
    figure_options = dict(options)
    loci = figure_options.pop("loci", None)
    canvas: Canvas
    canvas, _, _ = msc._draw(None, figure_options, other_keywords=["loci"], loci=loci, for_command=True)
    return canvas


def _as_toytree(tree: Tree) -> toytree.ToyTree:
    """Return a copy of one of the package's own trees as a ToyTree."""
    from toytree_msc.draw.toyplot_internals.marks import add_child
    from toytree_msc.draw.toyplot_internals.node_heights import raise_node_heights

    copied = to_toytree(tree, add_child)
    raise_node_heights(copied, tree.timing.youngest_tip_height)
    return copied
