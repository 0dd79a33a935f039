# Made by `python -m tests.stub` from the options' definitions. Do not edit.
from collections.abc import Iterable, Iterator, Sequence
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
    Cartesian,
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
    Mark,
    Names,
    PathLike,
    Solver,
    SpeciesLike,
    Style,
    TimeScaleName,
    Values,
    WidthScaleName,
)
from toytree_msc.order.problem.leaf_order import LeafOrder as LeafOrder
from toytree_msc.order.strategies.registry import register_strategy as register_strategy
from toytree_msc.order.strategies.registry import strategies as strategies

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
    "strategies",
]

class MSCTree:
    """A species tree with gene trees placed in its branches.

    The trees are copied: the caller's are never changed, and later changes to them do not reach here.

    Parameters
    ----------
    species : SpeciesLike
        A ToyTree, a DendroPy or tskit tree, Newick text or a path; or a run's folder, or its files in any order;
        or a model of demes or msprime, or a tree sequence that was simulated under one.
    genes : GenesLike, optional
        One such tree, a list, a dict by locus name, a MultiTree, or None for the species tree alone.
    imap : MapLike, optional
        Which species each leaf belongs to: a map file, a mapping from species to leaves or
        from leaf to species, or a function. By default it is found among the files, or
        inferred from the names.
    pop_sizes : str | float | ByKey, optional
        A feature's name, a number, False for none, or a mapping from branches to a size or
        a (tipward, rootward) pair. By default, and for the branches that a mapping leaves
        out, they are detected.
    fit : {'auto', 'strict', 'lift', 'topology'}, default 'auto'
        strict refuses trees that do not fit, lift raises coalescences that are too young,
        and topology ignores the gene trees' lengths. auto is strict, unless the trees show
        that their lengths are not times, or are a summary's averages; then it picks the
        mode, and warns.
    gene_scale : float, default 1.0
        Multiplies the gene trees' lengths, to bring them to the species tree's unit.
    outgroup : Names, optional
        The species or leaves to root on, where the trees are drawn by topology.
    keep : Names, optional
        The species to draw. Both trees are pruned, and a merged branch gets the harmonic
        mean of its sizes.
    unmapped : {'error', 'drop'}, default 'error'
        What to do with leaves that belong to no species.
    gene_flow : Events | Literal[False], optional
        Pulses and bands, each as (source, destination, time, strength) forward in time,
        with a (start, end) pair as the time of a band. They replace those of the files;
        False leaves those out.
    admixture_edges : Events, optional
        Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.
    loci : Loci, optional
        The loci to keep: positions from 0, names, a range, or a flag for each.
    read_as : {'loci', 'samples'}, optional
        What the trees in one gene file are, where the files do not show it.
    encoding : str, optional
        The code page of files that are neither UTF-8 nor UTF-16.
    sample : int, default -1
        Which sample of a posterior to take: a position from 0, or -1 for the last.

    Examples
    --------
    >>> msc = MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
    >>> msc.order().crossings
    0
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
        outgroup: Names | None = None,
        keep: Names | None = None,
        unmapped: Literal["error", "drop"] = "error",
        gene_flow: Events | Literal[False] | None = None,
        admixture_edges: Events | None = None,
        loci: Loci | None = None,
        read_as: Literal["loci", "samples"] | None = None,
        encoding: str | None = None,
        sample: int = -1,
    ) -> None: ...
    @property
    def species(self) -> toytree.ToyTree:
        """The species tree as a ToyTree. Changing it does not change the drawing."""
    @property
    def genes(self) -> tuple[toytree.ToyTree, ...]:
        """The gene trees as ToyTrees, with the heights at which they are drawn."""
    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci."""
    @property
    def imap(self) -> dict[str, list[str]]:
        """The names of each species' leaves, over all loci. Ghosts are no species."""
    @property
    def deep_coalescences(self) -> int:
        """The extra lineages of all branches and loci."""
    def branches(self, per_locus: bool = False) -> pandas.DataFrame:
        """A row for each species branch, indexed by the `idx` of the node below it.

        The columns are `clade`, the heights `bottom` and `top`, the sizes `size_bottom` and `size_top`,
        and `lineages_in`, `lineages_out`, `coalescences` and `extra_lineages`, summed over loci. With
        `per_locus` there is a row for each locus and branch, and a column `locus`.
        """
    def gene_flow(self) -> pandas.DataFrame:
        """A row for each pulse and band of gene flow, indexed by the `event` of `transfers()`.

        Forward in time, genes go from the clade `source` to the clade `destination`, from the height `start` down to
        `end`, which is the same for a pulse. The `strength` is a pulse's share of the genes, or a band's rate.
        `lineages` is how many are expected to cross, summed over the loci.
        """
    def transfers(self) -> pandas.DataFrame:
        """A row for each passage of a gene edge through an event, recorded or possible.

        The edge is that above these `leaves` of the `locus`. It passes the `event` at the `height` with this
        `probability`, and `drawn` says whether the figure's history has that. The `basis` is "recorded", or else what
        the probability comes from: the coalescent "density", or the "inheritance" probabilities alone.
        """
    def concordance(self) -> pandas.DataFrame:
        """How the loci resolve each inner branch, with a row for each, indexed like `branches()`.

        Of the `decisive` loci, which have all four groups around the branch, `gcf` percent have it, `gdf1` and
        `gdf2` have the clades `alternative1` and `alternative2` instead, and `gdfp` none of the three, as in
        IQ-TREE. `q1`, `q2` and `q3` are ASTRAL's shares of quartets for the same three. `asymmetry_p` tests whether
        the two alternatives are equally common. Roots are disregarded, so the root's two branches have one value.
        """
    def support(self, branch: Branch) -> pandas.Series:
        """How each locus resolves a branch, which is an idx or species that span it, by the locus's name.

        The values are "concordant", "alternative1", "alternative2", "other", and "undecided" for a locus that
        lacks one of the groups around the branch.

        Examples
        --------
        >>> support = msc.support(("Human", "Chimpanzee"))
        >>> msc.draw_msc(loci=support == "alternative1")
        """
    def topologies(self) -> pandas.DataFrame:
        """A row for each distinct `topology`, the commonest first, with its `count`, its `share` and its `loci`.

        Leaves stand for their species, and sister leaves of one species count as one.
        """
    def order(
        self,
        strategy: str = "auto",
        fixed_species: bool = False,
        style: Style = "rectangular",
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
        solver: Literal["cbc", "highs"] | Solver | None = None,
        **strategy_options: object,
    ) -> LeafOrder:
        """Find a left-to-right order with few crossings.

        Parameters
        ----------
        strategy : str, default 'auto'
            auto, input, ftt, vtt, restarts, planar, search, ilp, or one that is registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, default 'rectangular'
            Branches as wide as their leaves, as wide as their populations, or as slanted tubes,
            which have the rectangular style's orders. Drawings are rectangular by default, and
            tubes without genes or with gene flow.
        seed : int, default 0
            Without a time limit, the same trees and seed give the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, default False
            A panel per locus. Drawings have them by default above three loci.
        width_scale : {'linear', 'sqrt', 'log'}, default 'linear'
            Where widths show sizes: true widths, or a narrower range.
        min_width : float, default 0.0
            Where widths show sizes: no size counts as less than this share of the largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        progress : bool, default False
            Show the search's progress.
        effort : float, default 1.0
            For auto and search: multiplies the work.
        starts : int, default 10
            For restarts: how many random species orders to try.
        solver : Literal['cbc', 'highs'] | Solver, optional
            For ilp: cbc where it runs, and else highs.
        **strategy_options
            Any other keyword goes to the strategy.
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
        solver: Literal["cbc", "highs"] | Solver | None = None,
        layout: Layout = "d",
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
        time_label: str = "Time",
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
        concordance_bars: bool | None = None,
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
        cloud: bool | None = None,
        focus: Branch | None = None,
        top: int | None = None,
        **strategy_options: object,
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
        strategy : str, default 'auto'
            auto, input, ftt, vtt, restarts, planar, search, ilp, or one that is registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, optional
            Branches as wide as their leaves, as wide as their populations, or as slanted tubes,
            which have the rectangular style's orders. Drawings are rectangular by default, and
            tubes without genes or with gene flow.
        seed : int, default 0
            Without a time limit, the same trees and seed give the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, optional
            A panel per locus. Drawings have them by default above three loci.
        width_scale : {'linear', 'sqrt', 'log'}, optional
            Where widths show sizes: true widths, or a narrower range.
        min_width : float, default 0.0
            Where widths show sizes: no size counts as less than this share of the largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        progress : bool, default False
            Show the search's progress.
        effort : float, default 1.0
            For auto and search: multiplies the work.
        starts : int, default 10
            For restarts: how many random species orders to try.
        solver : Literal['cbc', 'highs'] | Solver, optional
            For ilp: cbc where it runs, and else highs.
        layout : {'d', 'u', 'r', 'l', 'down', 'up', 'right', 'left'}, default 'd'
            Where the tips point.
        width : Length, optional
            In pixels, or with a unit, as in 85mm or 3.5in. By default it suits the tree.
        height : Length, optional
            Like the width.
        axes : Canvas, optional
            Draw one panel on these toyplot axes. No canvas is then made.
        padding : float, default 8.0
            Pixels left blank around the figure.
        xbaseline : float, default 0.0
            Shifts the x of the data coordinates.
        ybaseline : float, default 0.0
            Shifts their y.
        label : str, optional
            A title.
        columns : int, optional
            Panels per row.
        legend : bool, default True
            Show the colour bar, the key for widths and the legend.
        hover : bool, default True
            Add text that shows on hovering, in notebooks, SVG and HTML.
        time_scale : {'auto', 'stretched', 'linear', 'log', 'rank'}, default 'auto'
            auto is linear if that can be read, else log, else stretched.
        max_time : float, optional
            The height where the drawing ends.
        time_label : str, default 'Time'
            The time axis's label.
        scale_bar : bool | float, default True
            Show the time axis. A number divides its ticks, as 1e6 does for millions.
        use_edge_lengths : bool, default True
            False spaces the splits evenly, as the rank scale does.
        widths : {'lineages', 'size'}, optional
            What the tubes' widths show; by default, lineages.
        gap : bool | float, optional
            Room between sister branches, in leaf slots; 0 for none.
        spacing : float, optional
            The least distance of parallel lines, in leaf slots; 0 for exact midpoints.
        edge_colors : Values, optional
            The branches' fill: a colour, a feature or a column of the branch table. By default,
            their sizes.
        colormap : ColorMap, optional
            A palette's name, or a list of colours.
        color_range : Iterable[float | None], optional
            The values at the two ends of the colour bar.
        color_scale : {'linear', 'log'}, optional
            By default linear, but log for sizes whose largest is over five times their median.
        color_label : str, optional
            The colour bar's title.
        edge_widths : Values, optional
            The width of the branches' outlines; 0 for none.
        edge_style : Css, optional
            The outlines' stroke and its properties, and the fill-opacity.
        node_hover : bool | Values, optional
            Hover text on the branches alone: False for none, True for all annotations, or some
            features' names.
        edge_labels : bool | Values, optional
            Text on the branches, such as a feature. True prints the sizes.
        node_labels : bool | Values, optional
            Text at the species' nodes. True prints idx.
        node_sizes : Values, optional
            The size of markers at the species' nodes.
        node_colors : Values, optional
            Their colour.
        node_markers : Values, optional
            Their shape.
        node_style : Css, optional
            Their fill, stroke, stroke-width and opacities.
        node_labels_style : Css, optional
            The font and shifts of the text at nodes and on branches.
        node_as_edge_data : bool, default False
            Put the nodes' text and markers halfway up their branches.
        edge_markers : bool | Values, optional
            A shape halfway up each branch.
        node_bars : bool | Values, optional
            Intervals of the nodes' heights: an annotation such as height_95%_HPD, or (low,
            high) pairs.
        concordance_bars : bool, optional
            At each inner branch, a bar of the loci with each resolution. By default a cloud has
            them.
        node_mask : bool | Values, optional
            Which nodes get text and markers: a flag each, or three for the tips, the inner
            nodes and the root.
        tip_labels : Labels, default True
            Show the species' names, or give others.
        tip_labels_colors : Values, optional
            Their colour.
        tip_labels_angles : Values, optional
            Their angle in degrees; by default 0 or 90, whichever fits.
        tip_labels_style : Css, optional
            Their font-size, fill, font-weight and so on.
        tip_labels_align : bool, default True
            Names stand in one row, also those of species that end early.
        edge_align_style : Css, optional
            The dotted lines from species that end early to their names.
        italic : bool, default False
            Set the species' names in italics. For some alone, put <i> tags in their labels.
        leaf_labels : Labels, optional
            Show the leaves' whole names, or give others. By default, what tells them apart is
            shown if it fits.
        leaf_labels_style : Css, optional
            Like the style of the species' names.
        gene_colors : Values, default 'locus'
            The lines' colour: locus, species, an annotation or a colour.
        gene_colormap : ColorMap, optional
            Like the branches' colormap.
        gene_widths : Values, optional
            The lines' width: a number or an annotation.
        gene_dashes : Values, optional
            solid, dashed, dotted, dashdot or a pattern; locus gives each its own.
        leaf_markers : bool | Values, optional
            A shape at each leaf.
        leaf_sizes : Values, optional
            Its size.
        coalescence_markers : bool | Values, optional
            A shape at each coalescence.
        coalescence_sizes : Values, optional
            Its size.
        highlight : Names, optional
            ils, discordance, gene_flow, or names of leaves or species.
        highlight_color : Color, optional
            One colour for all highlights.
        cloud : bool, optional
            All loci, translucent, in one set of tubes. It is the default above 30 loci.
        focus : Branch, optional
            Draw the three resolutions of this branch: its idx, or species that span it.
        top : int, optional
            Draw this many of the commonest topologies, as panels.
        **strategy_options
            Any other keyword goes to the strategy.

        Examples
        --------
        >>> canvas, axes, mark = msc.draw_msc(style="proportional", highlight="ils", width="120mm")
        """
    draw = draw_msc
    state: int | None

class Posterior(Sequence[MSCTree]):
    """The samples that a species file and its gene files have in common, as a lazy sequence of MSCTree.

    Opening finds the trees without parsing them. A slice is a Posterior again.

    Parameters
    ----------
    species_path : SpeciesLike
        The species file; or a run's folder, or its files in any order.
    gene_paths : GenesLike, optional
        A path, a pattern, a list of paths, or a dict of them by locus name.
    burnin : float, default 0
        Samples to drop at the start: a count, or a fraction below 1.
    thin : int, default 1
        Keep every n-th of the rest.
    imap : MapLike, optional
        Which species each leaf belongs to: a map file, a mapping from species to leaves or
        from leaf to species, or a function. By default it is found among the files, or
        inferred from the names.
    pop_sizes : str | float | ByKey, optional
        A feature's name, a number, False for none, or a mapping from branches to a size or
        a (tipward, rootward) pair. By default, and for the branches that a mapping leaves
        out, they are detected.
    fit : {'auto', 'strict', 'lift', 'topology'}, default 'auto'
        strict refuses trees that do not fit, lift raises coalescences that are too young,
        and topology ignores the gene trees' lengths. auto is strict, unless the trees show
        that their lengths are not times, or are a summary's averages; then it picks the
        mode, and warns.
    gene_scale : float, default 1.0
        Multiplies the gene trees' lengths, to bring them to the species tree's unit.
    outgroup : Names, optional
        The species or leaves to root on, where the trees are drawn by topology.
    keep : Names, optional
        The species to draw. Both trees are pruned, and a merged branch gets the harmonic
        mean of its sizes.
    unmapped : {'error', 'drop'}, default 'error'
        What to do with leaves that belong to no species.
    gene_flow : Events | Literal[False], optional
        Pulses and bands, each as (source, destination, time, strength) forward in time,
        with a (start, end) pair as the time of a band. They replace those of the files;
        False leaves those out.
    admixture_edges : Events, optional
        Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.
    loci : Loci, optional
        The loci to keep: positions from 0, names, a range, or a flag for each.
    read_as : {'loci', 'samples'}, optional
        What the trees in one gene file are, where the files do not show it.
    encoding : str, optional
        The code page of files that are neither UTF-8 nor UTF-16.

    Examples
    --------
    >>> samples = Posterior("species.trees", ["locus1.trees", "locus2.trees"], burnin=0.1)
    >>> samples[-1].draw_msc()
    >>> samples[::10].book("run.pdf")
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
        fit: Fit = "auto",
        gene_scale: float = 1.0,
        outgroup: Names | None = None,
        keep: Names | None = None,
        unmapped: Literal["error", "drop"] = "error",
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
        """The MCMC state of each sample; None where the files do not say."""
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
        style: Style = "rectangular",
        seed: int = 0,
        time_limit: float | None = None,
        panels: bool = False,
        width_scale: WidthScaleName = "linear",
        min_width: float = 0.0,
        fixed_order: Iterable[str] | None = None,
        effort: float = 1.0,
        starts: int = 10,
        solver: Literal["cbc", "highs"] | Solver | None = None,
        **strategy_options: object,
    ) -> list[LeafOrder | None]:
        """An order for every sample; None for one that `skip_bad` left out.

        A sample keeps the species order of the one before, as far as its topology allows, if that costs
        at most `steadiness` crossings.

        Parameters
        ----------
        strategy : str, default 'auto'
            auto, input, ftt, vtt, restarts, planar, search, ilp, or one that is registered.
        steadiness : float, default 0
            Crossings to accept for keeping the species order of the sample before.
        jobs : int, default 1
            Local processes; -1 for all cores. The result does not depend on them.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, default 'rectangular'
            Branches as wide as their leaves, as wide as their populations, or as slanted tubes,
            which have the rectangular style's orders. Drawings are rectangular by default, and
            tubes without genes or with gene flow.
        seed : int, default 0
            Without a time limit, the same trees and seed give the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, default False
            A panel per locus. Drawings have them by default above three loci.
        width_scale : {'linear', 'sqrt', 'log'}, default 'linear'
            Where widths show sizes: true widths, or a narrower range.
        min_width : float, default 0.0
            Where widths show sizes: no size counts as less than this share of the largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        effort : float, default 1.0
            For auto and search: multiplies the work.
        starts : int, default 10
            For restarts: how many random species orders to try.
        solver : Literal['cbc', 'highs'] | Solver, optional
            For ilp: cbc where it runs, and else highs.
        **strategy_options
            Any other keyword goes to the strategy.
        """
    def summary(
        self, *, jobs: int = 1, executor: Executor | None = None, skip_bad: bool = False, progress: bool | None = None
    ) -> pandas.DataFrame:
        """A row per species clade: its `support`, and over the samples that have it, the mean and 95% HPD
        interval of its `height`, its population `size` and its `extra_lineages`.

        Parameters
        ----------
        jobs : int, default 1
            Local processes; -1 for all cores. The result does not depend on them.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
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
        """A row per `locus`: the `probability` that gene flow moved some lineage of it, and how many `lineages` it is
        expected to have moved. Both are means over the samples.

        Parameters
        ----------
        per_event : bool, default False
            A row for each locus and each `source` and `destination` of gene flow, in place of one for all events.
        jobs : int, default 1
            Local processes; -1 for all cores. The result does not depend on them.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
        """
    def book(
        self,
        path: PathLike,
        per: Literal["sample", "locus"] | None = None,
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
        solver: Literal["cbc", "highs"] | Solver | None = None,
        layout: Layout = "d",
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
        time_label: str = "Time",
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
        concordance_bars: bool | None = None,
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
        **strategy_options: object,
    ) -> None:
        """Write a PDF with a captioned page per sample or per locus, on common scales.

        Parameters
        ----------
        path : PathLike
            Where to write. It ends in .pdf.
        per : {'sample', 'locus'}, optional
            A page for each sample, or for each locus of the last sample. By default the first,
            if there are several.
        font : PathLike, optional
            A TrueType file for all text. The default covers Latin, Greek and Cyrillic.
        steadiness : float, default 0
            Crossings to accept for keeping the species order of the sample before.
        jobs : int, default 1
            Local processes; -1 for all cores. The result does not depend on them.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
        strategy : str, default 'auto'
            auto, input, ftt, vtt, restarts, planar, search, ilp, or one that is registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, optional
            Branches as wide as their leaves, as wide as their populations, or as slanted tubes,
            which have the rectangular style's orders. Drawings are rectangular by default, and
            tubes without genes or with gene flow.
        seed : int, default 0
            Without a time limit, the same trees and seed give the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, optional
            A panel per locus. Drawings have them by default above three loci.
        width_scale : {'linear', 'sqrt', 'log'}, optional
            Where widths show sizes: true widths, or a narrower range.
        min_width : float, default 0.0
            Where widths show sizes: no size counts as less than this share of the largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        effort : float, default 1.0
            For auto and search: multiplies the work.
        starts : int, default 10
            For restarts: how many random species orders to try.
        solver : Literal['cbc', 'highs'] | Solver, optional
            For ilp: cbc where it runs, and else highs.
        layout : {'d', 'u', 'r', 'l', 'down', 'up', 'right', 'left'}, default 'd'
            Where the tips point.
        width : Length, optional
            In pixels, or with a unit, as in 85mm or 3.5in. By default it suits the tree.
        height : Length, optional
            Like the width.
        axes : Canvas, optional
            Draw one panel on these toyplot axes. No canvas is then made.
        padding : float, default 8.0
            Pixels left blank around the figure.
        xbaseline : float, default 0.0
            Shifts the x of the data coordinates.
        ybaseline : float, default 0.0
            Shifts their y.
        label : str, optional
            A title.
        columns : int, optional
            Panels per row.
        legend : bool, default True
            Show the colour bar, the key for widths and the legend.
        hover : bool, default True
            Add text that shows on hovering, in notebooks, SVG and HTML.
        time_scale : {'auto', 'stretched', 'linear', 'log', 'rank'}, default 'auto'
            auto is linear if that can be read, else log, else stretched.
        max_time : float, optional
            The height where the drawing ends.
        time_label : str, default 'Time'
            The time axis's label.
        scale_bar : bool | float, default True
            Show the time axis. A number divides its ticks, as 1e6 does for millions.
        use_edge_lengths : bool, default True
            False spaces the splits evenly, as the rank scale does.
        widths : {'lineages', 'size'}, optional
            What the tubes' widths show; by default, lineages.
        gap : bool | float, optional
            Room between sister branches, in leaf slots; 0 for none.
        spacing : float, optional
            The least distance of parallel lines, in leaf slots; 0 for exact midpoints.
        edge_colors : Values, optional
            The branches' fill: a colour, a feature or a column of the branch table. By default,
            their sizes.
        colormap : ColorMap, optional
            A palette's name, or a list of colours.
        color_range : Iterable[float | None], optional
            The values at the two ends of the colour bar.
        color_scale : {'linear', 'log'}, optional
            By default linear, but log for sizes whose largest is over five times their median.
        color_label : str, optional
            The colour bar's title.
        edge_widths : Values, optional
            The width of the branches' outlines; 0 for none.
        edge_style : Css, optional
            The outlines' stroke and its properties, and the fill-opacity.
        node_hover : bool | Values, optional
            Hover text on the branches alone: False for none, True for all annotations, or some
            features' names.
        edge_labels : bool | Values, optional
            Text on the branches, such as a feature. True prints the sizes.
        node_labels : bool | Values, optional
            Text at the species' nodes. True prints idx.
        node_sizes : Values, optional
            The size of markers at the species' nodes.
        node_colors : Values, optional
            Their colour.
        node_markers : Values, optional
            Their shape.
        node_style : Css, optional
            Their fill, stroke, stroke-width and opacities.
        node_labels_style : Css, optional
            The font and shifts of the text at nodes and on branches.
        node_as_edge_data : bool, default False
            Put the nodes' text and markers halfway up their branches.
        edge_markers : bool | Values, optional
            A shape halfway up each branch.
        node_bars : bool | Values, optional
            Intervals of the nodes' heights: an annotation such as height_95%_HPD, or (low,
            high) pairs.
        concordance_bars : bool, optional
            At each inner branch, a bar of the loci with each resolution. By default a cloud has
            them.
        node_mask : bool | Values, optional
            Which nodes get text and markers: a flag each, or three for the tips, the inner
            nodes and the root.
        tip_labels : Labels, default True
            Show the species' names, or give others.
        tip_labels_colors : Values, optional
            Their colour.
        tip_labels_angles : Values, optional
            Their angle in degrees; by default 0 or 90, whichever fits.
        tip_labels_style : Css, optional
            Their font-size, fill, font-weight and so on.
        tip_labels_align : bool, default True
            Names stand in one row, also those of species that end early.
        edge_align_style : Css, optional
            The dotted lines from species that end early to their names.
        italic : bool, default False
            Set the species' names in italics. For some alone, put <i> tags in their labels.
        leaf_labels : Labels, optional
            Show the leaves' whole names, or give others. By default, what tells them apart is
            shown if it fits.
        leaf_labels_style : Css, optional
            Like the style of the species' names.
        gene_colors : Values, default 'locus'
            The lines' colour: locus, species, an annotation or a colour.
        gene_colormap : ColorMap, optional
            Like the branches' colormap.
        gene_widths : Values, optional
            The lines' width: a number or an annotation.
        gene_dashes : Values, optional
            solid, dashed, dotted, dashdot or a pattern; locus gives each its own.
        leaf_markers : bool | Values, optional
            A shape at each leaf.
        leaf_sizes : Values, optional
            Its size.
        coalescence_markers : bool | Values, optional
            A shape at each coalescence.
        coalescence_sizes : Values, optional
            Its size.
        highlight : Names, optional
            ils, discordance, gene_flow, or names of leaves or species.
        highlight_color : Color, optional
            One colour for all highlights.
        **strategy_options
            Any other keyword goes to the strategy.
        """
    def view(
        self,
        path: PathLike | None = None,
        per: Literal["sample", "locus"] | None = None,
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
        solver: Literal["cbc", "highs"] | Solver | None = None,
        layout: Layout = "d",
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
        time_label: str = "Time",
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
        concordance_bars: bool | None = None,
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
        **strategy_options: object,
    ) -> Viewer:
        """An offline page to step through the samples. It shows itself in a notebook.

        Parameters
        ----------
        path : PathLike, optional
            Where to save it too. It ends in .html.
        per : {'sample', 'locus'}, optional
            A page for each sample, or for each locus of the last sample. By default the first,
            if there are several.
        frames : int, default 100
            Longer runs are thinned evenly to at most this many samples, and the page says so.
        steadiness : float, default 0
            Crossings to accept for keeping the species order of the sample before.
        jobs : int, default 1
            Local processes; -1 for all cores. The result does not depend on them.
        executor : Executor, optional
            Any concurrent.futures executor, in place of local processes.
        skip_bad : bool, default False
            Leave out samples that cannot be read or do not fit, with one warning.
        progress : bool, optional
            Show a bar. By default it appears after a second, if someone is watching.
        strategy : str, default 'auto'
            auto, input, ftt, vtt, restarts, planar, search, ilp, or one that is registered.
        fixed_species : bool, default False
            Keep the species tree's own tip order.
        style : {'rectangular', 'proportional', 'tubes'}, optional
            Branches as wide as their leaves, as wide as their populations, or as slanted tubes,
            which have the rectangular style's orders. Drawings are rectangular by default, and
            tubes without genes or with gene flow.
        seed : int, default 0
            Without a time limit, the same trees and seed give the same order.
        time_limit : float, optional
            Seconds for ordering one sample, after which the best so far is taken.
        panels : bool, optional
            A panel per locus. Drawings have them by default above three loci.
        width_scale : {'linear', 'sqrt', 'log'}, optional
            Where widths show sizes: true widths, or a narrower range.
        min_width : float, default 0.0
            Where widths show sizes: no size counts as less than this share of the largest.
        fixed_order : Iterable[str], optional
            The species order to use. It must keep each clade together.
        effort : float, default 1.0
            For auto and search: multiplies the work.
        starts : int, default 10
            For restarts: how many random species orders to try.
        solver : Literal['cbc', 'highs'] | Solver, optional
            For ilp: cbc where it runs, and else highs.
        layout : {'d', 'u', 'r', 'l', 'down', 'up', 'right', 'left'}, default 'd'
            Where the tips point.
        width : Length, optional
            In pixels, or with a unit, as in 85mm or 3.5in. By default it suits the tree.
        height : Length, optional
            Like the width.
        axes : Canvas, optional
            Draw one panel on these toyplot axes. No canvas is then made.
        padding : float, default 8.0
            Pixels left blank around the figure.
        xbaseline : float, default 0.0
            Shifts the x of the data coordinates.
        ybaseline : float, default 0.0
            Shifts their y.
        label : str, optional
            A title.
        columns : int, optional
            Panels per row.
        legend : bool, default True
            Show the colour bar, the key for widths and the legend.
        hover : bool, default True
            Add text that shows on hovering, in notebooks, SVG and HTML.
        time_scale : {'auto', 'stretched', 'linear', 'log', 'rank'}, default 'auto'
            auto is linear if that can be read, else log, else stretched.
        max_time : float, optional
            The height where the drawing ends.
        time_label : str, default 'Time'
            The time axis's label.
        scale_bar : bool | float, default True
            Show the time axis. A number divides its ticks, as 1e6 does for millions.
        use_edge_lengths : bool, default True
            False spaces the splits evenly, as the rank scale does.
        widths : {'lineages', 'size'}, optional
            What the tubes' widths show; by default, lineages.
        gap : bool | float, optional
            Room between sister branches, in leaf slots; 0 for none.
        spacing : float, optional
            The least distance of parallel lines, in leaf slots; 0 for exact midpoints.
        edge_colors : Values, optional
            The branches' fill: a colour, a feature or a column of the branch table. By default,
            their sizes.
        colormap : ColorMap, optional
            A palette's name, or a list of colours.
        color_range : Iterable[float | None], optional
            The values at the two ends of the colour bar.
        color_scale : {'linear', 'log'}, optional
            By default linear, but log for sizes whose largest is over five times their median.
        color_label : str, optional
            The colour bar's title.
        edge_widths : Values, optional
            The width of the branches' outlines; 0 for none.
        edge_style : Css, optional
            The outlines' stroke and its properties, and the fill-opacity.
        node_hover : bool | Values, optional
            Hover text on the branches alone: False for none, True for all annotations, or some
            features' names.
        edge_labels : bool | Values, optional
            Text on the branches, such as a feature. True prints the sizes.
        node_labels : bool | Values, optional
            Text at the species' nodes. True prints idx.
        node_sizes : Values, optional
            The size of markers at the species' nodes.
        node_colors : Values, optional
            Their colour.
        node_markers : Values, optional
            Their shape.
        node_style : Css, optional
            Their fill, stroke, stroke-width and opacities.
        node_labels_style : Css, optional
            The font and shifts of the text at nodes and on branches.
        node_as_edge_data : bool, default False
            Put the nodes' text and markers halfway up their branches.
        edge_markers : bool | Values, optional
            A shape halfway up each branch.
        node_bars : bool | Values, optional
            Intervals of the nodes' heights: an annotation such as height_95%_HPD, or (low,
            high) pairs.
        concordance_bars : bool, optional
            At each inner branch, a bar of the loci with each resolution. By default a cloud has
            them.
        node_mask : bool | Values, optional
            Which nodes get text and markers: a flag each, or three for the tips, the inner
            nodes and the root.
        tip_labels : Labels, default True
            Show the species' names, or give others.
        tip_labels_colors : Values, optional
            Their colour.
        tip_labels_angles : Values, optional
            Their angle in degrees; by default 0 or 90, whichever fits.
        tip_labels_style : Css, optional
            Their font-size, fill, font-weight and so on.
        tip_labels_align : bool, default True
            Names stand in one row, also those of species that end early.
        edge_align_style : Css, optional
            The dotted lines from species that end early to their names.
        italic : bool, default False
            Set the species' names in italics. For some alone, put <i> tags in their labels.
        leaf_labels : Labels, optional
            Show the leaves' whole names, or give others. By default, what tells them apart is
            shown if it fits.
        leaf_labels_style : Css, optional
            Like the style of the species' names.
        gene_colors : Values, default 'locus'
            The lines' colour: locus, species, an annotation or a colour.
        gene_colormap : ColorMap, optional
            Like the branches' colormap.
        gene_widths : Values, optional
            The lines' width: a number or an annotation.
        gene_dashes : Values, optional
            solid, dashed, dotted, dashdot or a pattern; locus gives each its own.
        leaf_markers : bool | Values, optional
            A shape at each leaf.
        leaf_sizes : Values, optional
            Its size.
        coalescence_markers : bool | Values, optional
            A shape at each coalescence.
        coalescence_sizes : Values, optional
            Its size.
        highlight : Names, optional
            ils, discordance, gene_flow, or names of leaves or species.
        highlight_color : Color, optional
            One colour for all highlights.
        **strategy_options
            Any other keyword goes to the strategy.
        """

def read(
    species_path: SpeciesLike,
    gene_paths: GenesLike | None = None,
    sample: int = -1,
    *,
    imap: MapLike | None = None,
    pop_sizes: str | float | ByKey | None = None,
    fit: Fit = "auto",
    gene_scale: float = 1.0,
    outgroup: Names | None = None,
    keep: Names | None = None,
    unmapped: Literal["error", "drop"] = "error",
    gene_flow: Events | Literal[False] | None = None,
    admixture_edges: Events | None = None,
    loci: Loci | None = None,
    read_as: Literal["loci", "samples"] | None = None,
    encoding: str | None = None,
) -> MSCTree:
    """Read one sample from the files of BEAST, BPP, ASTRAL or another program. Only that sample is parsed.

    Parameters
    ----------
    species_path : SpeciesLike
        The species file; or a run's folder, or its files in any order, which are told apart by their content.
    gene_paths : GenesLike, optional
        A path, a pattern, a list of paths, or a dict of them by locus name.
    sample : int, default -1
        Which sample of a posterior to take: a position from 0, or -1 for the last.
    imap : MapLike, optional
        Which species each leaf belongs to: a map file, a mapping from species to leaves or
        from leaf to species, or a function. By default it is found among the files, or
        inferred from the names.
    pop_sizes : str | float | ByKey, optional
        A feature's name, a number, False for none, or a mapping from branches to a size or
        a (tipward, rootward) pair. By default, and for the branches that a mapping leaves
        out, they are detected.
    fit : {'auto', 'strict', 'lift', 'topology'}, default 'auto'
        strict refuses trees that do not fit, lift raises coalescences that are too young,
        and topology ignores the gene trees' lengths. auto is strict, unless the trees show
        that their lengths are not times, or are a summary's averages; then it picks the
        mode, and warns.
    gene_scale : float, default 1.0
        Multiplies the gene trees' lengths, to bring them to the species tree's unit.
    outgroup : Names, optional
        The species or leaves to root on, where the trees are drawn by topology.
    keep : Names, optional
        The species to draw. Both trees are pruned, and a merged branch gets the harmonic
        mean of its sizes.
    unmapped : {'error', 'drop'}, default 'error'
        What to do with leaves that belong to no species.
    gene_flow : Events | Literal[False], optional
        Pulses and bands, each as (source, destination, time, strength) forward in time,
        with a (start, end) pair as the time of a band. They replace those of the files;
        False leaves those out.
    admixture_edges : Events, optional
        Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.
    loci : Loci, optional
        The loci to keep: positions from 0, names, a range, or a flag for each.
    read_as : {'loci', 'samples'}, optional
        What the trees in one gene file are, where the files do not show it.
    encoding : str, optional
        The code page of files that are neither UTF-8 nor UTF-16.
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
        The resolution of a PNG.

    Examples
    --------
    >>> canvas, axes, mark = species.draw_msc(genes, width="85mm")
    >>> toytree_msc.save(canvas, "figure.pdf")
    """
