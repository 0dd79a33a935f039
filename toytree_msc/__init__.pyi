# Made by `python -m tests.stub` from the options' definitions. Do not edit.
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, overload

import pandas
import toytree

from toytree_msc.errors import MSCError as MSCError
from toytree_msc.errors import MSCWarning as MSCWarning
from toytree_msc.export.viewer import Viewer
from toytree_msc.options.types import (
    Branch,
    ByKey,
    Canvas,
    Color,
    ColorMap,
    Css,
    Events,
    Executor,
    Fit,
    GenesLike,
    Labels,
    Layout,
    Length,
    Loci,
    MapLike,
    Names,
    PathLike,
    PulpSolver,
    SpeciesLike,
    Style,
    TimeScaleName,
    TreeLike,
    Values,
    WidthScaleName,
)
from toytree_msc.order.problem.leaf_order import LeafOrder as LeafOrder
from toytree_msc.order.strategies.registry import register_strategy as register_strategy
from toytree_msc.order.strategies.registry import strategies as strategies
from toytree_msc.results import Cartesian, Mark

__version__: str
__all__ = [
    "LeafOrder",
    "MSCError",
    "MSCTree",
    "MSCWarning",
    "Posterior",
    "read",
    "register_strategy",
    "save",
    "simulate",
    "strategies",
]

class MSCTree:
    """A species tree with gene trees placed in its branches.

    Use it to draw the trees, to find a left-to-right order, or to make tables of what the loci do in each branch.
    The trees are copied: yours are never changed, and later changes to them do not reach the MSCTree.

    Parameters
    ----------
    species : SpeciesLike
        The species tree: a ToyTree, a DendroPy or tskit tree, Newick text or a path. It may also
        be a run's folder, or a list of its files in any order; a model of demes or msprime; or
        a tree sequence that was simulated under such a model.
    genes : GenesLike, optional
        The gene trees: one tree in any of those forms, a list of trees, a dict of trees by locus
        name, or a MultiTree. Leave it out for a species tree alone, or if `species` holds them.
    imap : MapLike, optional
        Which species each leaf belongs to: a map file, a mapping from species to leaves or
        from leaf to species, or a function. By default it is found among the files, or
        inferred from the names.
    pop_sizes : str | float | ByKey, optional
        The population sizes: a feature's name, a number, False for none, or a mapping from
        branches to a size or a (tipward, rootward) pair. By default, and for the branches
        that a mapping leaves out, they are detected. quartets estimates those of the inner
        branches from the loci, on a dated species tree.
    fit : {'auto', 'strict', 'lift', 'topology'}, default 'auto'
        What to do with gene trees that do not fit in the species tree. strict refuses them,
        lift raises coalescences that are too young, and topology ignores the gene trees'
        lengths. auto is strict, unless the trees show that their lengths are not times, or
        are a summary's averages; then it picks the mode, and warns.
    gene_scale : float, default 1.0
        Multiplies the gene trees' lengths, to bring them to the species tree's unit.
    generation_time : float, optional
        The length of a generation in the species tree's unit of time, such as 5e-6 for 5
        years in millions of years. It relates times to population sizes that count
        individuals.
    outgroup : Names, optional
        The species or leaves to root on, where the trees are drawn by topology.
    keep : Names, optional
        The species to draw. Both trees are pruned, and a merged branch gets the harmonic
        mean of its sizes.
    unmapped : {'error', 'drop'}, default 'error'
        What to do with leaves that belong to no species.
    copies : {'individuals', 'paralogs'}, optional
        What several leaves of a species are: individuals, or paralogs, which are gene
        copies that duplications made. By default they are paralogs if some gene tree has a
        leaf's name twice.
    min_support : float, optional
        Collapse the gene trees' branches that have less support than this, on the scale of
        their file, such as 70 or 0.95. Branches without a support are kept.
    gene_flow : Events | Literal[False], optional
        Events of gene flow, each as (source, destination, time, strength) forward in time.
        A pulse has one time, and a band a (start, end) pair. They replace the events in the
        files; False leaves those out.
    admixture_edges : Events, optional
        Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.
    loci : Loci, optional
        The loci to keep: positions from 0, names, a range, or True or False for each locus.
    read_as : {'loci', 'samples'}, optional
        Whether the trees in one gene file are different loci or samples of one locus, where
        the files do not show it.
    encoding : str, optional
        The text encoding, such as cp1250, of files that are neither UTF-8 nor UTF-16.
    sample : int, default -1
        Which sample of a posterior to take: a position from 0, or -1 for the last.

    Raises
    ------
    MSCError
        If a tree cannot be read, a leaf belongs to no species, or a gene tree does not fit.

    Warns
    -----
    MSCWarning
        If something was changed, guessed or left out, as when coalescences are lifted.

    Examples
    --------
    >>> import toytree_msc
    >>> msc = toytree_msc.MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
    >>> msc.deep_coalescences
    1
    >>> canvas, axes, mark = msc.draw_msc()
    """
    def __init__(
        self,
        species: SpeciesLike,
        genes: GenesLike | None = None,
        imap: MapLike | None = None,
        pop_sizes: str | float | ByKey | None = None,
        fit: Fit = "auto",
        gene_scale: float = 1.0,
        *,
        generation_time: float | None = None,
        outgroup: Names | None = None,
        keep: Names | None = None,
        unmapped: Literal["error", "drop"] = "error",
        copies: Literal["individuals", "paralogs"] | None = None,
        min_support: float | None = None,
        gene_flow: Events | Literal[False] | None = None,
        admixture_edges: Events | None = None,
        loci: Loci | None = None,
        read_as: Literal["loci", "samples"] | None = None,
        encoding: str | None = None,
        sample: int = -1,
    ) -> None: ...
    @property
    def species(self) -> toytree.ToyTree:
        """The species tree, as a ToyTree. Changing it does not change the drawing."""
    @property
    def genes(self) -> tuple[toytree.ToyTree, ...]:
        """The gene trees, as ToyTrees with the heights at which they are drawn."""
    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci, in the order of ``genes``."""
    @property
    def imap(self) -> dict[str, list[str]]:
        """The names of each species' leaves, over all loci, followed by those of ancestral populations that have any.

        Ghosts (unsampled sources of gene flow) are left out.
        """
    @property
    def deep_coalescences(self) -> int:
        """The number of deep coalescences, which is the sum of ``extra_lineages`` in ``branches()``."""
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
    def order(
        self,
        strategy: str = "auto",
        fixed_species: bool = False,
        style: Style = "tubes",
        seed: int = 0,
        time_limit: float | None = None,
        *,
        panels: bool = False,
        width_scale: WidthScaleName = "linear",
        min_width: float = 0.0,
        fixed_order: Iterable[str] | None = None,
        progress: bool = False,
        effort: float = 1.0,
        starts: int = 10,
        solver: Literal["cbc", "highs"] | PulpSolver | None = None,
        **strategy_options: object,
    ) -> LeafOrder:
        """Find a left-to-right order of the species and the leaves in which few gene lines cross.

        ``draw_msc`` does this itself. Call it to look at an order, or to draw the same one several times.

        Parameters
        ----------
        strategy : str, default 'auto'
            How to look for an order: auto, input, ftt, vtt, restarts, planar, search, ilp, or a
            strategy that you have registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, default 'tubes'
            The shape of the branches. tubes are slanted. rectangular ones are upright and have
            the same orders, and proportional ones are as wide as their populations. Passing
            spacing, or a gap of 0, chooses rectangular.
        seed : int, default 0
            The seed of the random search. Without a time limit, the same trees and seed give
            the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, default False
            A panel per locus. Drawings have them by default from four loci on, and the
            command's from two.
        width_scale : {'linear', 'sqrt', 'log'}, default 'linear'
            The scale on which widths show population sizes. sqrt and log narrow their range. A
            model without gene trees gets the first that can be read, unless widths is passed.
        min_width : float, default 0.0
            Where widths show population sizes, no size counts as less than this share of the
            largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        progress : bool, default False
            Show the search's progress.
        effort : float, default 1.0
            Multiplies the work that the strategies auto and search do.
        starts : int, default 10
            How many random species orders the strategy restarts tries.
        solver : Literal['cbc', 'highs'] | PulpSolver, optional
            The solver for the strategy ilp: cbc or highs. By default cbc if it runs here, and
            otherwise highs.
        **strategy_options
            Any other keyword goes to the strategy.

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
    def draw_msc(
        self,
        order: LeafOrder | None = None,
        *,
        loci: Loci | None = None,
        strategy: str = "auto",
        fixed_species: bool = False,
        style: Style | None = None,
        seed: int = 0,
        time_limit: float | None = None,
        panels: bool | None = None,
        width_scale: WidthScaleName | None = None,
        min_width: float = 0.0,
        fixed_order: Iterable[str] | None = None,
        progress: bool = False,
        effort: float = 1.0,
        starts: int = 10,
        solver: Literal["cbc", "highs"] | PulpSolver | None = None,
        layout: Layout = "auto",
        width: Length | None = None,
        height: Length | None = None,
        axes: Canvas | None = None,
        padding: float = 8.0,
        xbaseline: float = 0.0,
        ybaseline: float = 0.0,
        label: str | None = None,
        columns: int | None = None,
        legend: bool = True,
        hover: bool = True,
        time_scale: TimeScaleName = "auto",
        max_time: float | None = None,
        time_label: str | None = None,
        scale_bar: bool | float = True,
        use_edge_lengths: bool = True,
        widths: Literal["lineages", "size"] | None = None,
        gap: bool | float | None = None,
        spacing: float | None = None,
        edge_colors: Values | None = None,
        colormap: ColorMap | None = None,
        color_range: Iterable[float | None] | None = None,
        color_scale: Literal["linear", "log"] | None = None,
        color_label: str | None = None,
        edge_widths: Values | None = None,
        edge_style: Css | None = None,
        node_hover: bool | Values | None = None,
        edge_labels: bool | Values | None = None,
        node_labels: bool | Values | None = None,
        node_sizes: Values | None = None,
        node_colors: Values | None = None,
        node_markers: Values | None = None,
        node_style: Css | None = None,
        node_labels_style: Css | None = None,
        node_as_edge_data: bool = False,
        edge_markers: bool | Values | None = None,
        node_bars: bool | Values | None = None,
        concordance_bars: bool | Literal["loci", "quartets"] | None = None,
        expected: bool = False,
        node_mask: bool | Values | None = None,
        tip_labels: Labels = True,
        tip_labels_colors: Values | None = None,
        tip_labels_angles: Values | None = None,
        tip_labels_style: Css | None = None,
        tip_labels_align: bool = True,
        edge_align_style: Css | None = None,
        italic: bool = False,
        leaf_labels: Labels | None = None,
        leaf_labels_style: Css | None = None,
        gene_colors: Values = "locus",
        gene_colormap: ColorMap | None = None,
        gene_widths: Values | None = None,
        gene_dashes: Values | None = None,
        leaf_markers: bool | Values | None = None,
        leaf_sizes: Values | None = None,
        coalescence_markers: bool | Values | None = None,
        coalescence_sizes: Values | None = None,
        highlight: Names | None = None,
        highlight_color: Color | None = None,
        clades: ByKey | PathLike | None = None,
        collapse: bool | Names | None = None,
        cloud: bool | None = None,
        overview: bool | None = None,
        focus: Branch | None = None,
        top: int | None = None,
        conflicts: int | TreeLike | None = None,
        relative_size: float | None = None,
        **strategy_options: object,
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
        strategy : str, default 'auto'
            How to look for an order: auto, input, ftt, vtt, restarts, planar, search, ilp, or a
            strategy that you have registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, optional
            The shape of the branches. tubes are slanted. rectangular ones are upright and have
            the same orders, and proportional ones are as wide as their populations. Passing
            spacing, or a gap of 0, chooses rectangular.
        seed : int, default 0
            The seed of the random search. Without a time limit, the same trees and seed give
            the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, optional
            A panel per locus. Drawings have them by default from four loci on, and the
            command's from two.
        width_scale : {'linear', 'sqrt', 'log'}, optional
            The scale on which widths show population sizes. sqrt and log narrow their range. A
            model without gene trees gets the first that can be read, unless widths is passed.
        min_width : float, default 0.0
            Where widths show population sizes, no size counts as less than this share of the
            largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        progress : bool, default False
            Show the search's progress.
        effort : float, default 1.0
            Multiplies the work that the strategies auto and search do.
        starts : int, default 10
            How many random species orders the strategy restarts tries.
        solver : Literal['cbc', 'highs'] | PulpSolver, optional
            The solver for the strategy ilp: cbc or highs. By default cbc if it runs here, and
            otherwise highs.
        layout : {'auto', 'd', 'u', 'r', 'l', 'down', 'up', 'right', 'left'}, default 'auto'
            The direction in which the tips point. auto is d, or r where the names need that to
            fit a page.
        width : Length, optional
            The figure's width: pixels, or a length with a unit, as in 85mm or 3.5in. By default
            it is up to 180mm.
        height : Length, optional
            The figure's height: pixels, or a length with a unit. By default it is up to 240mm,
            and more only where the species' names need that.
        axes : Canvas, optional
            Draw one panel on these toyplot axes. No canvas is then made.
        padding : float, default 8.0
            Pixels left blank around the figure.
        xbaseline : float, default 0.0
            Shifts the x of the axes' data coordinates, as in toytree.
        ybaseline : float, default 0.0
            Shifts the y of the axes' data coordinates, as in toytree.
        label : str, optional
            A title for the figure.
        columns : int, optional
            Panels per row. By default, as many as give the trees most room.
        legend : bool, default True
            Show the colour bar, the key for widths and the legend.
        hover : bool, default True
            Add text that shows on hovering, in notebooks, SVG and HTML.
        time_scale : {'auto', 'stretched', 'linear', 'log', 'rank'}, default 'auto'
            How heights are spaced along the time axis. stretched opens up crowded times, and
            rank spaces the species' nodes evenly. auto takes the first of linear, log and
            stretched that can be read at the figure's size.
        max_time : float, optional
            The height where the drawing ends.
        time_label : str, optional
            The time axis's label. By default it is Time, with the unit if that is known.
        scale_bar : bool | float, default True
            Show the time axis. A number divides its ticks, as 1e6 does for millions.
        use_edge_lengths : bool, default True
            False spaces the splits evenly, as the rank scale does.
        widths : {'lineages', 'size'}, optional
            What the widths of the tubes show: the number of lineages, or the population size.
            The default is lineages, but size for a model without gene trees.
        gap : bool | float, optional
            The room between sister branches, where 1 is the width of one leaf and 0 makes them
            touch.
        spacing : float, optional
            The least distance between parallel gene lines, where 1 is the width of one leaf. 0
            leaves each coalescence midway between its children.
        edge_colors : Values, optional
            The branches' fill: a colour, a feature or a column of the branch table. By default,
            their sizes.
        colormap : ColorMap, optional
            The colours for numbers in the branches' fill: a palette's name, or a list of
            colours.
        color_range : Iterable[float | None], optional
            The values at the two ends of the colour bar.
        color_scale : {'linear', 'log'}, optional
            The scale of the colour bar. By default it is linear, but log for population sizes
            whose largest is over five times their median.
        color_label : str, optional
            The colour bar's title.
        edge_widths : Values, optional
            The width of the branches' outlines; 0 for none.
        edge_style : Css, optional
            CSS for the branches: the stroke of their outlines and its properties, and the fill-
            opacity.
        node_hover : bool | Values, optional
            The text that shows on hovering over a branch: False for none, True to add all
            annotations, or the names of the features to show.
        edge_labels : bool | Values, optional
            Text on the branches, such as a feature. True prints the sizes. By default a model
            without gene trees has the names of its ancestral populations.
        node_labels : bool | Values, optional
            Text at the species' nodes. True prints idx.
        node_sizes : Values, optional
            The size of markers at the species' nodes.
        node_colors : Values, optional
            The colour of markers at the species' nodes.
        node_markers : Values, optional
            The shape of markers at the species' nodes, such as o or s.
        node_style : Css, optional
            CSS for the markers at the species' nodes: fill, stroke, stroke-width and opacities.
        node_labels_style : Css, optional
            CSS for the text at nodes and on branches: its font and shifts.
        node_as_edge_data : bool, default False
            Put the nodes' text and markers halfway up their branches.
        edge_markers : bool | Values, optional
            The shape of markers halfway up the branches.
        node_bars : bool | Values, optional
            Intervals of the nodes' heights: an annotation such as height_95%_HPD, or (low,
            high) pairs.
        concordance_bars : bool | Literal['loci', 'quartets'], optional
            At each inner branch, a bar of the loci, or of their quartets, with each resolution.
            A cloud and an overview have them by default: of loci, or of quartets where most
            loci have none of the three resolutions.
        expected : bool, default False
            Show at each bar of loci what lineage sorting alone would give, and mark the
            branches that fall outside that or have unequal alternatives.
        node_mask : bool | Values, optional
            Which nodes get text and markers: True or False for each node, or three such values
            for the tips, the inner nodes and the root.
        tip_labels : Labels, default True
            Whether to show the species' names; or other labels in their place, also as a file
            of old and new names.
        tip_labels_colors : Values, optional
            The colour of the species' names.
        tip_labels_angles : Values, optional
            The angle of the species' names in degrees; by default 0 or 90, whichever fits.
        tip_labels_style : Css, optional
            CSS for the species' names: font-size, fill, font-weight and so on.
        tip_labels_align : bool, default True
            Names stand in one row, also those of species that end early.
        edge_align_style : Css, optional
            CSS for the dotted lines that lead from species that end early to their names.
        italic : bool, default False
            Set the species' names in italics, with spaces for underscores. For some alone, use
            <i> tags in labels.
        leaf_labels : Labels, optional
            Whether to show the whole names of the gene trees' leaves, or other labels to show
            in their place. By default the names are shortened to what tells them apart, and
            shown if they fit.
        leaf_labels_style : Css, optional
            CSS for the leaves' names: font-size, fill, font-weight and so on.
        gene_colors : Values, default 'locus'
            The colour of the gene lines: one colour, or what to colour them by, which is locus,
            species or an annotation.
        gene_colormap : ColorMap, optional
            The colours to use where gene lines are coloured by a value: a palette's name, or a
            list of colours.
        gene_widths : Values, optional
            The width of the gene lines: a number or an annotation.
        gene_dashes : Values, optional
            The dashes of the gene lines: solid, dashed, dotted, dashdot, a pattern such as 4,2,
            or locus to give each locus its own.
        leaf_markers : bool | Values, optional
            The shape of markers at the gene trees' leaves.
        leaf_sizes : Values, optional
            The size of markers at the gene trees' leaves.
        coalescence_markers : bool | Values, optional
            The shape of markers at the coalescences.
        coalescence_sizes : Values, optional
            The size of markers at the coalescences.
        highlight : Names, optional
            The gene lines to highlight: ils (incomplete lineage sorting), discordance,
            gene_flow, or the names of leaves or species, for their lineages.
        highlight_color : Color, optional
            One colour for all highlights.
        clades : ByKey | PathLike, optional
            Groups of species to mark beside the tips: a mapping, or a table with a species and
            its group in each row.
        collapse : bool | Names, optional
            The names of groups to draw as one tip each, or True for all groups that are clades.
        cloud : bool, optional
            All loci, translucent, in one set of tubes. It is the default above 30 loci.
        overview : bool, optional
            The species tree in thin lines, with the loci summed up on its branches. It is the
            default for many loci above 30 species.
        focus : Branch, optional
            Draw the three resolutions of this branch: its idx, or species that span it.
        top : int, optional
            Draw this many of the commonest topologies, as panels.
        conflicts : int | TreeLike, optional
            Draw this locus, or this further tree, with the probability under lineage sorting of
            each clade that contradicts the species tree.
        relative_size : float, optional
            With conflicts: the size of that tree's populations relative to the loci's, as 0.25
            for an organelle.
        **strategy_options
            Any other keyword goes to the strategy.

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
    draw = draw_msc
    state: int | None

class Posterior(Sequence[MSCTree]):
    """The samples of an MCMC run, as a sequence of ``MSCTree`` that reads each sample only when it is needed.

    The samples are those that the species file and all gene files have in common. Opening a Posterior finds the
    trees without parsing them all. An index gives an ``MSCTree``, and a slice gives a Posterior again.

    Parameters
    ----------
    species_path : SpeciesLike
        The species tree's file. It may also be a run's folder, or a list of its files in any
        order, which are told apart by their content.
    gene_paths : GenesLike, optional
        The gene trees' files: a path, a pattern such as ``"*.trees"``, a list of paths, or a
        dict of paths by locus name.
    burnin : float, default 0
        Samples to drop at the start: a count, or a fraction below 1.
    thin : int, default 1
        Keep one in this many of the samples after the burn-in.
    imap : MapLike, optional
        Which species each leaf belongs to: a map file, a mapping from species to leaves or
        from leaf to species, or a function. By default it is found among the files, or
        inferred from the names.
    pop_sizes : str | float | ByKey, optional
        The population sizes: a feature's name, a number, False for none, or a mapping from
        branches to a size or a (tipward, rootward) pair. By default, and for the branches
        that a mapping leaves out, they are detected. quartets estimates those of the inner
        branches from the loci, on a dated species tree.
    generation_time : float, optional
        The length of a generation in the species tree's unit of time, such as 5e-6 for 5
        years in millions of years. It relates times to population sizes that count
        individuals.
    fit : {'auto', 'strict', 'lift', 'topology'}, default 'auto'
        What to do with gene trees that do not fit in the species tree. strict refuses them,
        lift raises coalescences that are too young, and topology ignores the gene trees'
        lengths. auto is strict, unless the trees show that their lengths are not times, or
        are a summary's averages; then it picks the mode, and warns.
    gene_scale : float, default 1.0
        Multiplies the gene trees' lengths, to bring them to the species tree's unit.
    outgroup : Names, optional
        The species or leaves to root on, where the trees are drawn by topology.
    keep : Names, optional
        The species to draw. Both trees are pruned, and a merged branch gets the harmonic
        mean of its sizes.
    unmapped : {'error', 'drop'}, default 'error'
        What to do with leaves that belong to no species.
    copies : {'individuals', 'paralogs'}, optional
        What several leaves of a species are: individuals, or paralogs, which are gene
        copies that duplications made. By default they are paralogs if some gene tree has a
        leaf's name twice.
    min_support : float, optional
        Collapse the gene trees' branches that have less support than this, on the scale of
        their file, such as 70 or 0.95. Branches without a support are kept.
    gene_flow : Events | Literal[False], optional
        Events of gene flow, each as (source, destination, time, strength) forward in time.
        A pulse has one time, and a band a (start, end) pair. They replace the events in the
        files; False leaves those out.
    admixture_edges : Events, optional
        Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.
    loci : Loci, optional
        The loci to keep: positions from 0, names, a range, or True or False for each locus.
    read_as : {'loci', 'samples'}, optional
        Whether the trees in one gene file are different loci or samples of one locus, where
        the files do not show it.
    encoding : str, optional
        The text encoding, such as cp1250, of files that are neither UTF-8 nor UTF-16.

    Raises
    ------
    MSCError
        If the files cannot be read, their samples cannot be paired, or `burnin` leaves none.

    Examples
    --------
    The command ``toytree-msc example demo`` writes these files.

    >>> import toytree_msc
    >>> samples = toytree_msc.Posterior("demo/species.trees", "demo/locus*.trees", burnin=0.25)
    >>> len(samples)
    30
    >>> canvas, axes, mark = samples[-1].draw_msc()
    """
    def __init__(
        self,
        species_path: SpeciesLike,
        gene_paths: GenesLike | None = None,
        burnin: float = 0,
        thin: int = 1,
        *,
        imap: MapLike | None = None,
        pop_sizes: str | float | ByKey | None = None,
        generation_time: float | None = None,
        fit: Fit = "auto",
        gene_scale: float = 1.0,
        outgroup: Names | None = None,
        keep: Names | None = None,
        unmapped: Literal["error", "drop"] = "error",
        copies: Literal["individuals", "paralogs"] | None = None,
        min_support: float | None = None,
        gene_flow: Events | Literal[False] | None = None,
        admixture_edges: Events | None = None,
        loci: Loci | None = None,
        read_as: Literal["loci", "samples"] | None = None,
        encoding: str | None = None,
    ) -> None: ...
    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: int) -> MSCTree: ...
    @overload
    def __getitem__(self, index: slice) -> Posterior: ...
    def __iter__(self) -> Iterator[MSCTree]: ...
    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci."""
    @property
    def states(self) -> tuple[int | None, ...]:
        """The MCMC state of each sample, or None where the files do not say."""
    def orders(
        self,
        strategy: str = "auto",
        *,
        steadiness: float = 0,
        jobs: int = 1,
        executor: Executor | None = None,
        skip_bad: bool = False,
        progress: bool | None = None,
        fixed_species: bool = False,
        style: Style = "tubes",
        seed: int = 0,
        time_limit: float | None = None,
        panels: bool = False,
        width_scale: WidthScaleName = "linear",
        min_width: float = 0.0,
        fixed_order: Iterable[str] | None = None,
        effort: float = 1.0,
        starts: int = 10,
        solver: Literal["cbc", "highs"] | PulpSolver | None = None,
        **strategy_options: object,
    ) -> list[LeafOrder | None]:
        """Find a left-to-right order for every sample, in which the species move little from one to the next.

        A sample keeps the species order of the sample before it, as far as its topology allows, if that costs at
        most `steadiness` more crossings.

        Parameters
        ----------
        strategy : str, default 'auto'
            How to look for an order: auto, input, ftt, vtt, restarts, planar, search, ilp, or a
            strategy that you have registered.
        steadiness : float, default 0
            How many more crossings to accept so that a sample keeps the species order of the
            one before.
        jobs : int, default 1
            The number of local processes, or -1 for one on every core. The result does not
            depend on it.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, default 'tubes'
            The shape of the branches. tubes are slanted. rectangular ones are upright and have
            the same orders, and proportional ones are as wide as their populations. Passing
            spacing, or a gap of 0, chooses rectangular.
        seed : int, default 0
            The seed of the random search. Without a time limit, the same trees and seed give
            the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, default False
            A panel per locus. Drawings have them by default from four loci on, and the
            command's from two.
        width_scale : {'linear', 'sqrt', 'log'}, default 'linear'
            The scale on which widths show population sizes. sqrt and log narrow their range. A
            model without gene trees gets the first that can be read, unless widths is passed.
        min_width : float, default 0.0
            Where widths show population sizes, no size counts as less than this share of the
            largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        effort : float, default 1.0
            Multiplies the work that the strategies auto and search do.
        starts : int, default 10
            How many random species orders the strategy restarts tries.
        solver : Literal['cbc', 'highs'] | PulpSolver, optional
            The solver for the strategy ilp: cbc or highs. By default cbc if it runs here, and
            otherwise highs.
        **strategy_options
            Any other keyword goes to the strategy.

        Returns
        -------
        list of LeafOrder
            An order for each sample. A sample that `skip_bad` left out has None in its place.

        Examples
        --------
        >>> samples = toytree_msc.Posterior("demo/species.trees", "demo/locus1.trees")
        >>> orders = samples[:3].orders(steadiness=1)
        >>> canvas, axes, mark = samples[2].draw_msc(order=orders[2])
        """
    def summary(
        self, *, jobs: int = 1, executor: Executor | None = None, skip_bad: bool = False, progress: bool | None = None
    ) -> pandas.DataFrame:
        """Return a table of the species clades, with their support, heights and population sizes over all samples.

        Parameters
        ----------
        jobs : int, default 1
            The number of local processes, or -1 for one on every core. The result does not
            depend on it.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.

        Returns
        -------
        pandas.DataFrame
            A row for each ``clade``, the best supported first. Its ``support`` is the share of the
            samples that have it. Over those samples, the other columns give the mean and the 95%
            highest posterior density (HPD) interval of three quantities:

            - ``height_mean``, ``height_hpd_low``, ``height_hpd_high``: the height of its node.
            - ``size_mean`` and so on: the population size of its branch.
            - ``extra_lineages_mean`` and so on: the extra lineages of its branch, summed over the loci.

        Examples
        --------
        >>> samples = toytree_msc.Posterior("demo/species.trees", "demo/locus*.trees", burnin=0.25)
        >>> samples.summary().to_csv("summary.csv")
        """
    def introgression(
        self,
        per_event: bool = False,
        *,
        jobs: int = 1,
        executor: Executor | None = None,
        skip_bad: bool = False,
        progress: bool | None = None,
    ) -> pandas.DataFrame:
        """Return a table of how likely it is that gene flow moved each locus, over all samples.

        Parameters
        ----------
        per_event : bool, default False
            Give a row for each locus and each pair of ``source`` and ``destination``, instead of
            one row for all events together.
        jobs : int, default 1
            The number of local processes, or -1 for one on every core. The result does not
            depend on it.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.

        Returns
        -------
        pandas.DataFrame
            A row for each ``locus``, with the ``probability`` that gene flow moved some lineage of
            it, and the expected number of ``lineages`` that it moved. Both are means over the samples.

        Raises
        ------
        MSCError
            If there are no gene trees, or no sample has gene flow.

        Examples
        --------
        >>> samples = toytree_msc.Posterior("demo/introgression")
        >>> likely = samples.introgression().query("probability > 0.95")
        """
    def book(
        self,
        path: PathLike,
        per: Literal["sample", "locus", "branch"] | None = None,
        *,
        font: PathLike | None = None,
        steadiness: float = 0,
        jobs: int = 1,
        executor: Executor | None = None,
        skip_bad: bool = False,
        progress: bool | None = None,
        strategy: str = "auto",
        fixed_species: bool = False,
        style: Style | None = None,
        seed: int = 0,
        time_limit: float | None = None,
        panels: bool | None = None,
        width_scale: WidthScaleName | None = None,
        min_width: float = 0.0,
        fixed_order: Iterable[str] | None = None,
        effort: float = 1.0,
        starts: int = 10,
        solver: Literal["cbc", "highs"] | PulpSolver | None = None,
        layout: Layout = "auto",
        width: Length | None = None,
        height: Length | None = None,
        axes: Canvas | None = None,
        padding: float = 8.0,
        xbaseline: float = 0.0,
        ybaseline: float = 0.0,
        label: str | None = None,
        columns: int | None = None,
        legend: bool = True,
        hover: bool = True,
        time_scale: TimeScaleName = "auto",
        max_time: float | None = None,
        time_label: str | None = None,
        scale_bar: bool | float = True,
        use_edge_lengths: bool = True,
        widths: Literal["lineages", "size"] | None = None,
        gap: bool | float | None = None,
        spacing: float | None = None,
        edge_colors: Values | None = None,
        colormap: ColorMap | None = None,
        color_range: Iterable[float | None] | None = None,
        color_scale: Literal["linear", "log"] | None = None,
        color_label: str | None = None,
        edge_widths: Values | None = None,
        edge_style: Css | None = None,
        node_hover: bool | Values | None = None,
        edge_labels: bool | Values | None = None,
        node_labels: bool | Values | None = None,
        node_sizes: Values | None = None,
        node_colors: Values | None = None,
        node_markers: Values | None = None,
        node_style: Css | None = None,
        node_labels_style: Css | None = None,
        node_as_edge_data: bool = False,
        edge_markers: bool | Values | None = None,
        node_bars: bool | Values | None = None,
        concordance_bars: bool | Literal["loci", "quartets"] | None = None,
        expected: bool = False,
        node_mask: bool | Values | None = None,
        tip_labels: Labels = True,
        tip_labels_colors: Values | None = None,
        tip_labels_angles: Values | None = None,
        tip_labels_style: Css | None = None,
        tip_labels_align: bool = True,
        edge_align_style: Css | None = None,
        italic: bool = False,
        leaf_labels: Labels | None = None,
        leaf_labels_style: Css | None = None,
        gene_colors: Values = "locus",
        gene_colormap: ColorMap | None = None,
        gene_widths: Values | None = None,
        gene_dashes: Values | None = None,
        leaf_markers: bool | Values | None = None,
        leaf_sizes: Values | None = None,
        coalescence_markers: bool | Values | None = None,
        coalescence_sizes: Values | None = None,
        highlight: Names | None = None,
        highlight_color: Color | None = None,
        clades: ByKey | PathLike | None = None,
        collapse: bool | Names | None = None,
        **strategy_options: object,
    ) -> None:
        """Write a PDF with a captioned page for each sample, or for each locus or branch of the last sample.

        All pages share their scales, so that they can be compared. With ``per="branch"`` the first page is the
        overview. A page with the three resolutions of each inner branch follows, the most contested first: that
        with the lowest gene concordance factor.

        Parameters
        ----------
        path : PathLike
            The file to write. Its name must end in ``.pdf``.
        per : {'sample', 'locus', 'branch'}, optional
            Whether each sample gets a page, or each locus or inner branch of the last sample.
            By default each sample does, unless there is only one and it has gene trees. branch
            gives the overview, and then each branch's three resolutions, from the lowest gene
            concordance factor up.
        font : PathLike, optional
            A TrueType file for all text. The default covers Latin, Greek and Cyrillic.
        steadiness : float, default 0
            How many more crossings to accept so that a sample keeps the species order of the
            one before.
        jobs : int, default 1
            The number of local processes, or -1 for one on every core. The result does not
            depend on it.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
        strategy : str, default 'auto'
            How to look for an order: auto, input, ftt, vtt, restarts, planar, search, ilp, or a
            strategy that you have registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, optional
            The shape of the branches. tubes are slanted. rectangular ones are upright and have
            the same orders, and proportional ones are as wide as their populations. Passing
            spacing, or a gap of 0, chooses rectangular.
        seed : int, default 0
            The seed of the random search. Without a time limit, the same trees and seed give
            the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, optional
            A panel per locus. Drawings have them by default from four loci on, and the
            command's from two.
        width_scale : {'linear', 'sqrt', 'log'}, optional
            The scale on which widths show population sizes. sqrt and log narrow their range. A
            model without gene trees gets the first that can be read, unless widths is passed.
        min_width : float, default 0.0
            Where widths show population sizes, no size counts as less than this share of the
            largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        effort : float, default 1.0
            Multiplies the work that the strategies auto and search do.
        starts : int, default 10
            How many random species orders the strategy restarts tries.
        solver : Literal['cbc', 'highs'] | PulpSolver, optional
            The solver for the strategy ilp: cbc or highs. By default cbc if it runs here, and
            otherwise highs.
        layout : {'auto', 'd', 'u', 'r', 'l', 'down', 'up', 'right', 'left'}, default 'auto'
            The direction in which the tips point. auto is d, or r where the names need that to
            fit a page.
        width : Length, optional
            The figure's width: pixels, or a length with a unit, as in 85mm or 3.5in. By default
            it is up to 180mm.
        height : Length, optional
            The figure's height: pixels, or a length with a unit. By default it is up to 240mm,
            and more only where the species' names need that.
        axes : Canvas, optional
            Draw one panel on these toyplot axes. No canvas is then made.
        padding : float, default 8.0
            Pixels left blank around the figure.
        xbaseline : float, default 0.0
            Shifts the x of the axes' data coordinates, as in toytree.
        ybaseline : float, default 0.0
            Shifts the y of the axes' data coordinates, as in toytree.
        label : str, optional
            A title for the figure.
        columns : int, optional
            Panels per row. By default, as many as give the trees most room.
        legend : bool, default True
            Show the colour bar, the key for widths and the legend.
        hover : bool, default True
            Add text that shows on hovering, in notebooks, SVG and HTML.
        time_scale : {'auto', 'stretched', 'linear', 'log', 'rank'}, default 'auto'
            How heights are spaced along the time axis. stretched opens up crowded times, and
            rank spaces the species' nodes evenly. auto takes the first of linear, log and
            stretched that can be read at the figure's size.
        max_time : float, optional
            The height where the drawing ends.
        time_label : str, optional
            The time axis's label. By default it is Time, with the unit if that is known.
        scale_bar : bool | float, default True
            Show the time axis. A number divides its ticks, as 1e6 does for millions.
        use_edge_lengths : bool, default True
            False spaces the splits evenly, as the rank scale does.
        widths : {'lineages', 'size'}, optional
            What the widths of the tubes show: the number of lineages, or the population size.
            The default is lineages, but size for a model without gene trees.
        gap : bool | float, optional
            The room between sister branches, where 1 is the width of one leaf and 0 makes them
            touch.
        spacing : float, optional
            The least distance between parallel gene lines, where 1 is the width of one leaf. 0
            leaves each coalescence midway between its children.
        edge_colors : Values, optional
            The branches' fill: a colour, a feature or a column of the branch table. By default,
            their sizes.
        colormap : ColorMap, optional
            The colours for numbers in the branches' fill: a palette's name, or a list of
            colours.
        color_range : Iterable[float | None], optional
            The values at the two ends of the colour bar.
        color_scale : {'linear', 'log'}, optional
            The scale of the colour bar. By default it is linear, but log for population sizes
            whose largest is over five times their median.
        color_label : str, optional
            The colour bar's title.
        edge_widths : Values, optional
            The width of the branches' outlines; 0 for none.
        edge_style : Css, optional
            CSS for the branches: the stroke of their outlines and its properties, and the fill-
            opacity.
        node_hover : bool | Values, optional
            The text that shows on hovering over a branch: False for none, True to add all
            annotations, or the names of the features to show.
        edge_labels : bool | Values, optional
            Text on the branches, such as a feature. True prints the sizes. By default a model
            without gene trees has the names of its ancestral populations.
        node_labels : bool | Values, optional
            Text at the species' nodes. True prints idx.
        node_sizes : Values, optional
            The size of markers at the species' nodes.
        node_colors : Values, optional
            The colour of markers at the species' nodes.
        node_markers : Values, optional
            The shape of markers at the species' nodes, such as o or s.
        node_style : Css, optional
            CSS for the markers at the species' nodes: fill, stroke, stroke-width and opacities.
        node_labels_style : Css, optional
            CSS for the text at nodes and on branches: its font and shifts.
        node_as_edge_data : bool, default False
            Put the nodes' text and markers halfway up their branches.
        edge_markers : bool | Values, optional
            The shape of markers halfway up the branches.
        node_bars : bool | Values, optional
            Intervals of the nodes' heights: an annotation such as height_95%_HPD, or (low,
            high) pairs.
        concordance_bars : bool | Literal['loci', 'quartets'], optional
            At each inner branch, a bar of the loci, or of their quartets, with each resolution.
            A cloud and an overview have them by default: of loci, or of quartets where most
            loci have none of the three resolutions.
        expected : bool, default False
            Show at each bar of loci what lineage sorting alone would give, and mark the
            branches that fall outside that or have unequal alternatives.
        node_mask : bool | Values, optional
            Which nodes get text and markers: True or False for each node, or three such values
            for the tips, the inner nodes and the root.
        tip_labels : Labels, default True
            Whether to show the species' names; or other labels in their place, also as a file
            of old and new names.
        tip_labels_colors : Values, optional
            The colour of the species' names.
        tip_labels_angles : Values, optional
            The angle of the species' names in degrees; by default 0 or 90, whichever fits.
        tip_labels_style : Css, optional
            CSS for the species' names: font-size, fill, font-weight and so on.
        tip_labels_align : bool, default True
            Names stand in one row, also those of species that end early.
        edge_align_style : Css, optional
            CSS for the dotted lines that lead from species that end early to their names.
        italic : bool, default False
            Set the species' names in italics, with spaces for underscores. For some alone, use
            <i> tags in labels.
        leaf_labels : Labels, optional
            Whether to show the whole names of the gene trees' leaves, or other labels to show
            in their place. By default the names are shortened to what tells them apart, and
            shown if they fit.
        leaf_labels_style : Css, optional
            CSS for the leaves' names: font-size, fill, font-weight and so on.
        gene_colors : Values, default 'locus'
            The colour of the gene lines: one colour, or what to colour them by, which is locus,
            species or an annotation.
        gene_colormap : ColorMap, optional
            The colours to use where gene lines are coloured by a value: a palette's name, or a
            list of colours.
        gene_widths : Values, optional
            The width of the gene lines: a number or an annotation.
        gene_dashes : Values, optional
            The dashes of the gene lines: solid, dashed, dotted, dashdot, a pattern such as 4,2,
            or locus to give each locus its own.
        leaf_markers : bool | Values, optional
            The shape of markers at the gene trees' leaves.
        leaf_sizes : Values, optional
            The size of markers at the gene trees' leaves.
        coalescence_markers : bool | Values, optional
            The shape of markers at the coalescences.
        coalescence_sizes : Values, optional
            The size of markers at the coalescences.
        highlight : Names, optional
            The gene lines to highlight: ils (incomplete lineage sorting), discordance,
            gene_flow, or the names of leaves or species, for their lineages.
        highlight_color : Color, optional
            One colour for all highlights.
        clades : ByKey | PathLike, optional
            Groups of species to mark beside the tips: a mapping, or a table with a species and
            its group in each row.
        collapse : bool | Names, optional
            The names of groups to draw as one tip each, or True for all groups that are clades.
        **strategy_options
            Any other keyword goes to the strategy.

        Examples
        --------
        >>> samples = toytree_msc.Posterior("demo/species.trees", "demo/locus1.trees")
        >>> samples[::20].book("run.pdf", style="proportional")
        """
    def view(
        self,
        path: PathLike | None = None,
        per: Literal["sample", "locus", "branch"] | None = None,
        *,
        frames: int = 100,
        steadiness: float = 0,
        jobs: int = 1,
        executor: Executor | None = None,
        skip_bad: bool = False,
        progress: bool | None = None,
        strategy: str = "auto",
        fixed_species: bool = False,
        style: Style | None = None,
        seed: int = 0,
        time_limit: float | None = None,
        panels: bool | None = None,
        width_scale: WidthScaleName | None = None,
        min_width: float = 0.0,
        fixed_order: Iterable[str] | None = None,
        effort: float = 1.0,
        starts: int = 10,
        solver: Literal["cbc", "highs"] | PulpSolver | None = None,
        layout: Layout = "auto",
        width: Length | None = None,
        height: Length | None = None,
        axes: Canvas | None = None,
        padding: float = 8.0,
        xbaseline: float = 0.0,
        ybaseline: float = 0.0,
        label: str | None = None,
        columns: int | None = None,
        legend: bool = True,
        hover: bool = True,
        time_scale: TimeScaleName = "auto",
        max_time: float | None = None,
        time_label: str | None = None,
        scale_bar: bool | float = True,
        use_edge_lengths: bool = True,
        widths: Literal["lineages", "size"] | None = None,
        gap: bool | float | None = None,
        spacing: float | None = None,
        edge_colors: Values | None = None,
        colormap: ColorMap | None = None,
        color_range: Iterable[float | None] | None = None,
        color_scale: Literal["linear", "log"] | None = None,
        color_label: str | None = None,
        edge_widths: Values | None = None,
        edge_style: Css | None = None,
        node_hover: bool | Values | None = None,
        edge_labels: bool | Values | None = None,
        node_labels: bool | Values | None = None,
        node_sizes: Values | None = None,
        node_colors: Values | None = None,
        node_markers: Values | None = None,
        node_style: Css | None = None,
        node_labels_style: Css | None = None,
        node_as_edge_data: bool = False,
        edge_markers: bool | Values | None = None,
        node_bars: bool | Values | None = None,
        concordance_bars: bool | Literal["loci", "quartets"] | None = None,
        expected: bool = False,
        node_mask: bool | Values | None = None,
        tip_labels: Labels = True,
        tip_labels_colors: Values | None = None,
        tip_labels_angles: Values | None = None,
        tip_labels_style: Css | None = None,
        tip_labels_align: bool = True,
        edge_align_style: Css | None = None,
        italic: bool = False,
        leaf_labels: Labels | None = None,
        leaf_labels_style: Css | None = None,
        gene_colors: Values = "locus",
        gene_colormap: ColorMap | None = None,
        gene_widths: Values | None = None,
        gene_dashes: Values | None = None,
        leaf_markers: bool | Values | None = None,
        leaf_sizes: Values | None = None,
        coalescence_markers: bool | Values | None = None,
        coalescence_sizes: Values | None = None,
        highlight: Names | None = None,
        highlight_color: Color | None = None,
        clades: ByKey | PathLike | None = None,
        collapse: bool | Names | None = None,
        **strategy_options: object,
    ) -> Viewer:
        """Make a web page on which to step through the samples. It is one file, and needs no network.

        With ``per="branch"`` it shows the overview of the last sample. A click on a branch opens its three
        resolutions, with the list of the loci that have each.

        Parameters
        ----------
        path : PathLike, optional
            A file to save the page to. Its name must end in ``.html``.
        per : {'sample', 'locus', 'branch'}, optional
            Whether each sample gets a page, or each locus or inner branch of the last sample.
            By default each sample does, unless there is only one and it has gene trees. branch
            gives the overview, and then each branch's three resolutions, from the lowest gene
            concordance factor up.
        frames : int, default 100
            The most samples to show. A longer run is thinned evenly, and the page says so. Loci
            and branches are not.
        steadiness : float, default 0
            How many more crossings to accept so that a sample keeps the species order of the
            one before.
        jobs : int, default 1
            The number of local processes, or -1 for one on every core. The result does not
            depend on it.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
        strategy : str, default 'auto'
            How to look for an order: auto, input, ftt, vtt, restarts, planar, search, ilp, or a
            strategy that you have registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, optional
            The shape of the branches. tubes are slanted. rectangular ones are upright and have
            the same orders, and proportional ones are as wide as their populations. Passing
            spacing, or a gap of 0, chooses rectangular.
        seed : int, default 0
            The seed of the random search. Without a time limit, the same trees and seed give
            the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, optional
            A panel per locus. Drawings have them by default from four loci on, and the
            command's from two.
        width_scale : {'linear', 'sqrt', 'log'}, optional
            The scale on which widths show population sizes. sqrt and log narrow their range. A
            model without gene trees gets the first that can be read, unless widths is passed.
        min_width : float, default 0.0
            Where widths show population sizes, no size counts as less than this share of the
            largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        effort : float, default 1.0
            Multiplies the work that the strategies auto and search do.
        starts : int, default 10
            How many random species orders the strategy restarts tries.
        solver : Literal['cbc', 'highs'] | PulpSolver, optional
            The solver for the strategy ilp: cbc or highs. By default cbc if it runs here, and
            otherwise highs.
        layout : {'auto', 'd', 'u', 'r', 'l', 'down', 'up', 'right', 'left'}, default 'auto'
            The direction in which the tips point. auto is d, or r where the names need that to
            fit a page.
        width : Length, optional
            The figure's width: pixels, or a length with a unit, as in 85mm or 3.5in. By default
            it is up to 180mm.
        height : Length, optional
            The figure's height: pixels, or a length with a unit. By default it is up to 240mm,
            and more only where the species' names need that.
        axes : Canvas, optional
            Draw one panel on these toyplot axes. No canvas is then made.
        padding : float, default 8.0
            Pixels left blank around the figure.
        xbaseline : float, default 0.0
            Shifts the x of the axes' data coordinates, as in toytree.
        ybaseline : float, default 0.0
            Shifts the y of the axes' data coordinates, as in toytree.
        label : str, optional
            A title for the figure.
        columns : int, optional
            Panels per row. By default, as many as give the trees most room.
        legend : bool, default True
            Show the colour bar, the key for widths and the legend.
        hover : bool, default True
            Add text that shows on hovering, in notebooks, SVG and HTML.
        time_scale : {'auto', 'stretched', 'linear', 'log', 'rank'}, default 'auto'
            How heights are spaced along the time axis. stretched opens up crowded times, and
            rank spaces the species' nodes evenly. auto takes the first of linear, log and
            stretched that can be read at the figure's size.
        max_time : float, optional
            The height where the drawing ends.
        time_label : str, optional
            The time axis's label. By default it is Time, with the unit if that is known.
        scale_bar : bool | float, default True
            Show the time axis. A number divides its ticks, as 1e6 does for millions.
        use_edge_lengths : bool, default True
            False spaces the splits evenly, as the rank scale does.
        widths : {'lineages', 'size'}, optional
            What the widths of the tubes show: the number of lineages, or the population size.
            The default is lineages, but size for a model without gene trees.
        gap : bool | float, optional
            The room between sister branches, where 1 is the width of one leaf and 0 makes them
            touch.
        spacing : float, optional
            The least distance between parallel gene lines, where 1 is the width of one leaf. 0
            leaves each coalescence midway between its children.
        edge_colors : Values, optional
            The branches' fill: a colour, a feature or a column of the branch table. By default,
            their sizes.
        colormap : ColorMap, optional
            The colours for numbers in the branches' fill: a palette's name, or a list of
            colours.
        color_range : Iterable[float | None], optional
            The values at the two ends of the colour bar.
        color_scale : {'linear', 'log'}, optional
            The scale of the colour bar. By default it is linear, but log for population sizes
            whose largest is over five times their median.
        color_label : str, optional
            The colour bar's title.
        edge_widths : Values, optional
            The width of the branches' outlines; 0 for none.
        edge_style : Css, optional
            CSS for the branches: the stroke of their outlines and its properties, and the fill-
            opacity.
        node_hover : bool | Values, optional
            The text that shows on hovering over a branch: False for none, True to add all
            annotations, or the names of the features to show.
        edge_labels : bool | Values, optional
            Text on the branches, such as a feature. True prints the sizes. By default a model
            without gene trees has the names of its ancestral populations.
        node_labels : bool | Values, optional
            Text at the species' nodes. True prints idx.
        node_sizes : Values, optional
            The size of markers at the species' nodes.
        node_colors : Values, optional
            The colour of markers at the species' nodes.
        node_markers : Values, optional
            The shape of markers at the species' nodes, such as o or s.
        node_style : Css, optional
            CSS for the markers at the species' nodes: fill, stroke, stroke-width and opacities.
        node_labels_style : Css, optional
            CSS for the text at nodes and on branches: its font and shifts.
        node_as_edge_data : bool, default False
            Put the nodes' text and markers halfway up their branches.
        edge_markers : bool | Values, optional
            The shape of markers halfway up the branches.
        node_bars : bool | Values, optional
            Intervals of the nodes' heights: an annotation such as height_95%_HPD, or (low,
            high) pairs.
        concordance_bars : bool | Literal['loci', 'quartets'], optional
            At each inner branch, a bar of the loci, or of their quartets, with each resolution.
            A cloud and an overview have them by default: of loci, or of quartets where most
            loci have none of the three resolutions.
        expected : bool, default False
            Show at each bar of loci what lineage sorting alone would give, and mark the
            branches that fall outside that or have unequal alternatives.
        node_mask : bool | Values, optional
            Which nodes get text and markers: True or False for each node, or three such values
            for the tips, the inner nodes and the root.
        tip_labels : Labels, default True
            Whether to show the species' names; or other labels in their place, also as a file
            of old and new names.
        tip_labels_colors : Values, optional
            The colour of the species' names.
        tip_labels_angles : Values, optional
            The angle of the species' names in degrees; by default 0 or 90, whichever fits.
        tip_labels_style : Css, optional
            CSS for the species' names: font-size, fill, font-weight and so on.
        tip_labels_align : bool, default True
            Names stand in one row, also those of species that end early.
        edge_align_style : Css, optional
            CSS for the dotted lines that lead from species that end early to their names.
        italic : bool, default False
            Set the species' names in italics, with spaces for underscores. For some alone, use
            <i> tags in labels.
        leaf_labels : Labels, optional
            Whether to show the whole names of the gene trees' leaves, or other labels to show
            in their place. By default the names are shortened to what tells them apart, and
            shown if they fit.
        leaf_labels_style : Css, optional
            CSS for the leaves' names: font-size, fill, font-weight and so on.
        gene_colors : Values, default 'locus'
            The colour of the gene lines: one colour, or what to colour them by, which is locus,
            species or an annotation.
        gene_colormap : ColorMap, optional
            The colours to use where gene lines are coloured by a value: a palette's name, or a
            list of colours.
        gene_widths : Values, optional
            The width of the gene lines: a number or an annotation.
        gene_dashes : Values, optional
            The dashes of the gene lines: solid, dashed, dotted, dashdot, a pattern such as 4,2,
            or locus to give each locus its own.
        leaf_markers : bool | Values, optional
            The shape of markers at the gene trees' leaves.
        leaf_sizes : Values, optional
            The size of markers at the gene trees' leaves.
        coalescence_markers : bool | Values, optional
            The shape of markers at the coalescences.
        coalescence_sizes : Values, optional
            The size of markers at the coalescences.
        highlight : Names, optional
            The gene lines to highlight: ils (incomplete lineage sorting), discordance,
            gene_flow, or the names of leaves or species, for their lineages.
        highlight_color : Color, optional
            One colour for all highlights.
        clades : ByKey | PathLike, optional
            Groups of species to mark beside the tips: a mapping, or a table with a species and
            its group in each row.
        collapse : bool | Names, optional
            The names of groups to draw as one tip each, or True for all groups that are clades.
        **strategy_options
            Any other keyword goes to the strategy.

        Returns
        -------
        Viewer
            The page, which shows itself in a notebook. Its ``save(path)`` writes it, and its
            ``html`` is its text.

        Examples
        --------
        >>> samples = toytree_msc.Posterior("demo/species.trees", "demo/locus1.trees")
        >>> samples.view("run.html", frames=2)
        <Viewer: 2 frames>
        """

def read(
    species_path: SpeciesLike,
    gene_paths: GenesLike | None = None,
    sample: int = -1,
    *,
    imap: MapLike | None = None,
    pop_sizes: str | float | ByKey | None = None,
    generation_time: float | None = None,
    fit: Fit = "auto",
    gene_scale: float = 1.0,
    outgroup: Names | None = None,
    keep: Names | None = None,
    unmapped: Literal["error", "drop"] = "error",
    copies: Literal["individuals", "paralogs"] | None = None,
    min_support: float | None = None,
    gene_flow: Events | Literal[False] | None = None,
    admixture_edges: Events | None = None,
    loci: Loci | None = None,
    read_as: Literal["loci", "samples"] | None = None,
    encoding: str | None = None,
) -> MSCTree:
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
    sample : int, default -1
        Which sample of a posterior to take: a position from 0, or -1 for the last.
    imap : MapLike, optional
        Which species each leaf belongs to: a map file, a mapping from species to leaves or
        from leaf to species, or a function. By default it is found among the files, or
        inferred from the names.
    pop_sizes : str | float | ByKey, optional
        The population sizes: a feature's name, a number, False for none, or a mapping from
        branches to a size or a (tipward, rootward) pair. By default, and for the branches
        that a mapping leaves out, they are detected. quartets estimates those of the inner
        branches from the loci, on a dated species tree.
    generation_time : float, optional
        The length of a generation in the species tree's unit of time, such as 5e-6 for 5
        years in millions of years. It relates times to population sizes that count
        individuals.
    fit : {'auto', 'strict', 'lift', 'topology'}, default 'auto'
        What to do with gene trees that do not fit in the species tree. strict refuses them,
        lift raises coalescences that are too young, and topology ignores the gene trees'
        lengths. auto is strict, unless the trees show that their lengths are not times, or
        are a summary's averages; then it picks the mode, and warns.
    gene_scale : float, default 1.0
        Multiplies the gene trees' lengths, to bring them to the species tree's unit.
    outgroup : Names, optional
        The species or leaves to root on, where the trees are drawn by topology.
    keep : Names, optional
        The species to draw. Both trees are pruned, and a merged branch gets the harmonic
        mean of its sizes.
    unmapped : {'error', 'drop'}, default 'error'
        What to do with leaves that belong to no species.
    copies : {'individuals', 'paralogs'}, optional
        What several leaves of a species are: individuals, or paralogs, which are gene
        copies that duplications made. By default they are paralogs if some gene tree has a
        leaf's name twice.
    min_support : float, optional
        Collapse the gene trees' branches that have less support than this, on the scale of
        their file, such as 70 or 0.95. Branches without a support are kept.
    gene_flow : Events | Literal[False], optional
        Events of gene flow, each as (source, destination, time, strength) forward in time.
        A pulse has one time, and a band a (start, end) pair. They replace the events in the
        files; False leaves those out.
    admixture_edges : Events, optional
        Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.
    loci : Loci, optional
        The loci to keep: positions from 0, names, a range, or True or False for each locus.
    read_as : {'loci', 'samples'}, optional
        Whether the trees in one gene file are different loci or samples of one locus, where
        the files do not show it.
    encoding : str, optional
        The text encoding, such as cp1250, of files that are neither UTF-8 nor UTF-16.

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

def simulate(
    species: SpeciesLike | MSCTree,
    loci: int = 1,
    leaves: int | Mapping[str, int] = 1,
    pop_sizes: str | float | ByKey | None = None,
    seed: int = 0,
) -> MSCTree:
    """Simulate gene trees in a species tree, under the multispecies coalescent.

    Sizes count diploid individuals and times are generations, so that two lineages coalesce at the rate 1 / 2N. For
    thetas, as from BPP, the rate is 2 / theta. Sizes may change along a branch, linearly or in epochs.

    Parameters
    ----------
    species : SpeciesLike or MSCTree
        A dated species tree without gene flow, in any form that ``MSCTree`` takes. To read it with
        options, such as ``sample`` or ``generation_time``, pass an MSCTree. Any loci that it has
        are not used.
    loci : int, default 1
        How many independent loci to simulate.
    leaves : int or mapping, default 1
        The leaves of each species: one number for all, or a number by species. A species that
        the mapping leaves out gets none. The leaves are named as in ``A_1`` and ``A_2``.
    pop_sizes : str, float or mapping, optional
        The population sizes, as for ``MSCTree``. By default they are those of the species tree.
    seed : int, default 0
        The same seed gives the same trees.

    Returns
    -------
    MSCTree
        The species tree with the simulated loci.

    Raises
    ------
    MSCError
        If the species tree has no times, lacks a size that is needed, or has gene flow.

    Examples
    --------
    >>> import toytree_msc
    >>> msc = toytree_msc.simulate("((A:1000,B:1000):500,C:1500);", leaves=4, pop_sizes=600)
    >>> canvas, axes, mark = msc.draw_msc(highlight="ils")
    """

def save(canvas: Canvas, path: PathLike, *, font: PathLike | None = None, dpi: float = 300) -> None:
    """Write a toyplot canvas as .pdf, .svg, .png or .html.

    PDFs are vector, with their fonts embedded. If saving fails, an existing file stays as it was.

    Parameters
    ----------
    canvas
        The first of the three things that `draw_msc` returns.
    path
        Where to write. Its ending, in any case, chooses the format.
    font : PathLike, optional
        A TrueType file for all text. The default covers Latin, Greek and Cyrillic.
    dpi : float, default 300
        The resolution of a PNG, in dots per inch.

    Examples
    --------
    >>> canvas, axes, mark = species.draw_msc(genes, width="85mm")
    >>> toytree_msc.save(canvas, "figure.pdf")
    """
