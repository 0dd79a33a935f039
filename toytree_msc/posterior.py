"""`Posterior`: the public interface to all samples of an MCMC run, which are read only as they are needed.

A Posterior holds an index of where each sample's trees are in their files, and the range of samples that it stands for.
A slice shares the index and has another range. The work on the samples is done in the package `chain`.
"""

from __future__ import annotations

import copy
import itertools
import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, overload

from toytree_msc.chain.introgression import introgression_rows
from toytree_msc.chain.sample_index import SampleIndex
from toytree_msc.chain.steady import SteadyOrderer, steady_orders
from toytree_msc.chain.summary import summarise_clades
from toytree_msc.chain.work_items import WorkItem
from toytree_msc.chain.workers import Workers
from toytree_msc.errors import MSCError, warn
from toytree_msc.export.files import check_target, write_atomically
from toytree_msc.export.viewer import Viewer
from toytree_msc.io.samples.pairing import state_of
from toytree_msc.io.samples.reader import SampleReader
from toytree_msc.io.samples.sample import Sample
from toytree_msc.io.trees.tree_text import parse_tree
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.study import species_to_keep
from toytree_msc.options.group import options_by_name
from toytree_msc.options.ordering import SteadyOptions, WorkOptions
from toytree_msc.options.output import FontOptions, PagingOptions, ViewerOptions
from toytree_msc.options.reading import ChainOptions, FileOptions, ModelOptions
from toytree_msc.options.signatures import (
    CHOSEN_BY_THE_FIGURE,
    FIGURE_GROUPS,
    MANY_SAMPLES_GROUPS,
    ORDERING_GROUPS,
    POSTERIOR_GROUPS,
    accepts,
    copy_init_parameters,
)
from toytree_msc.options.types import GenesLike, PathLike, SpeciesLike
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest
from toytree_msc.tree import MSCTree, msc_tree_from_embedding

if TYPE_CHECKING:
    import pandas

    from toytree_msc.chain.branch_pages import BranchPages
    from toytree_msc.chain.pages import OrderedPages


@copy_init_parameters
class Posterior(Sequence[MSCTree]):
    """The samples of an MCMC run, as a sequence of ``MSCTree`` that reads each sample only when it is needed.

    The samples are those that the species file and all gene files have in common. Opening a Posterior finds the
    trees without parsing them all. An index gives an ``MSCTree``, and a slice gives a Posterior again.

    Examples
    --------
    The command ``toytree-msc example demo`` writes these files.

    >>> import toytree_msc
    >>> samples = toytree_msc.Posterior("demo/species.trees", "demo/locus*.trees", burnin=0.25)
    >>> len(samples)
    30
    >>> canvas, axes, mark = samples[-1].draw_msc()
    """

    @accepts(*POSTERIOR_GROUPS, positional=("burnin", "thin"))
    def __init__(self, species_path: SpeciesLike, gene_paths: GenesLike | None = None, **options: Any) -> None:
        """Find the samples in the files.

        Parameters
        ----------
        species_path : SpeciesLike
            The species tree's file. It may also be a run's folder, or a list of its files in any
            order, which are told apart by their content.
        gene_paths : GenesLike, optional
            The gene trees' files: a path, a pattern such as ``"*.trees"``, a list of paths, or a
            dict of paths by locus name.
        **options

        Raises
        ------
        MSCError
            If the files cannot be read, their samples cannot be paired, or `burnin` leaves none.
        """
        chain_options = ChainOptions.extract(options)
        model_options = ModelOptions.extract(options)
        self._file_options = FileOptions.extract(options)
        self._samples = SampleReader(species_path, gene_paths, self._file_options, model_options.imap)
        self._index = SampleIndex(self._samples.rows())
        for note in self._samples.notes:
            warn(note)
        self._positions = chain_options.kept_positions(len(self._index))
        self._model_options = self._samples.resolve_map(model_options, self._read_samples())

    def __len__(self) -> int:
        """Return the number of samples, after burn-in and thinning."""
        return len(self._positions)

    def __repr__(self) -> str:
        """Return a line with the numbers of samples and loci."""
        return f"<Posterior: {len(self)} samples, {len(self.loci)} loci>"

    @overload
    def __getitem__(self, index: int) -> MSCTree: ...
    @overload
    def __getitem__(self, index: slice) -> Posterior: ...
    def __getitem__(self, index: int | slice) -> MSCTree | Posterior:
        """Return one sample as an MSCTree, or a slice of the samples as a Posterior."""
        if isinstance(index, slice):
            sliced = copy.copy(self)
            sliced._positions = self._positions[index]
            return sliced
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"Sample {index} is out of range: there are {len(self)}.")
        (msc,) = self[index:][:1]
        return msc

    def __iter__(self) -> Iterator[MSCTree]:
        """Read the samples one after another, and yield each as an MSCTree."""
        for position, item in zip(self._positions, self._work_items(), strict=True):
            state = state_of(self._index.row(position))
            yield msc_tree_from_embedding(
                self._embed(item),
                state,
                self._samples.other_names,
                self._file_options.encoding,
                model_options=self._model_options,
            )

    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci."""
        return self._samples.loci

    @property
    def states(self) -> tuple[int | None, ...]:
        """The MCMC state of each sample, or None where the files do not say."""
        return tuple(state_of(self._index.row(position)) for position in self._positions)

    @accepts(*MANY_SAMPLES_GROUPS, *ORDERING_GROUPS, positional=("strategy",))
    def orders(self, **options: Any) -> list[LeafOrder | None]:
        """Find a left-to-right order for every sample, in which the species move little from one to the next.

        A sample keeps the species order of the sample before it, as far as its topology allows, if that costs at
        most `steadiness` more crossings.

        Parameters
        ----------
        **options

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
        workers, remaining = Workers.split(options)
        steady_options, remaining = SteadyOptions.split(remaining)
        request = OrderRequest.from_keywords(remaining, list(options_by_name(MANY_SAMPLES_GROUPS)))
        orderer = SteadyOrderer(self._model_options, request, steady_options.steadiness)
        return steady_orders(self._work_items(), len(self), orderer, workers)

    @accepts(WorkOptions)
    def summary(self, **options: Any) -> pandas.DataFrame:
        """Return a table of the species clades, with their support, heights and population sizes over all samples.

        Parameters
        ----------
        **options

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
        return summarise_clades(self._work_items(), len(self), self._model_options, Workers.extract(options))

    @accepts(WorkOptions)
    def introgression(self, per_event: bool = False, **options: Any) -> pandas.DataFrame:
        """Return a table of how likely it is that gene flow moved each locus, over all samples.

        Parameters
        ----------
        per_event : bool, default False
            Give a row for each locus and each pair of ``source`` and ``destination``, instead of
            one row for all events together.
        **options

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
        import pandas

        workers = Workers.extract(options)
        rows = introgression_rows(
            self._work_items(),
            len(self),
            loci=self.loci,
            model_options=self._model_options,
            workers=workers,
            per_event=bool(per_event),
        )
        return pandas.DataFrame(rows)

    @accepts(
        PagingOptions,
        FontOptions,
        *MANY_SAMPLES_GROUPS,
        *FIGURE_GROUPS,
        positional=("per",),
        default_to_none=CHOSEN_BY_THE_FIGURE,
    )
    def book(self, path: PathLike, **options: Any) -> None:
        """Write a PDF with a captioned page for each sample, or for each locus or branch of the last sample.

        All pages share their scales, so that they can be compared. With ``per="branch"`` the first page is the
        overview. A page with the three resolutions of each inner branch follows, the most contested first: that
        with the lowest gene concordance factor.

        Parameters
        ----------
        path : PathLike
            The file to write. Its name must end in ``.pdf``.
        **options

        Examples
        --------
        >>> samples = toytree_msc.Posterior("demo/species.trees", "demo/locus1.trees")
        >>> samples[::20].book("run.pdf", style="proportional")
        """
        from toytree_msc.chain.pages import draw_pages
        from toytree_msc.export.fonts import Typeface
        from toytree_msc.export.pdf import pdf_bytes
        from toytree_msc.export.save import svg_element

        paging_options, remaining = PagingOptions.split(options)
        font_options, remaining = FontOptions.split(remaining)
        target = check_target(path, (".pdf",))
        typeface = Typeface(font_options.font)
        per = self._choose_page_unit(paging_options.per)
        other_keywords = ("per", "font")
        canvases: Iterator[Any]
        if per == "branch":
            pages = self._branch_pages(remaining, other_keywords)
            canvases = itertools.chain([pages.draw_overview()], pages.draw_branches())
        else:
            canvases = draw_pages(self._order_pages(per, remaining, other_keywords))
        svg_pages = (svg_element(canvas, typeface) for canvas in canvases)
        write_atomically(target, pdf_bytes(svg_pages, typeface))

    @accepts(
        ViewerOptions, *MANY_SAMPLES_GROUPS, *FIGURE_GROUPS, positional=("per",), default_to_none=CHOSEN_BY_THE_FIGURE
    )
    def view(self, path: PathLike | None = None, **options: Any) -> Viewer:
        """Make a web page on which to step through the samples. It is one file, and needs no network.

        With ``per="branch"`` it shows the overview of the last sample. A click on a branch opens its three
        resolutions, with the list of the loci that have each.

        Parameters
        ----------
        path : PathLike, optional
            A file to save the page to. Its name must end in ``.html``.
        **options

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
        from toytree_msc.chain.branch_frames import make_branch_viewer
        from toytree_msc.chain.pages import make_viewer

        target = None if path is None else check_target(path, (".html",))
        viewer_options, remaining = ViewerOptions.split(options)
        per = self._choose_page_unit(viewer_options.per)
        shown = self
        note = ""
        if per == "sample" and len(self) > viewer_options.frames:
            stride = math.ceil(len(self) / viewer_options.frames)
            first = (len(self) - 1) % stride  # so that the last sample is among those shown
            shown = self[first::stride]
            note = f"{len(shown)} of {len(self)} samples shown, one in {stride}."
        other_keywords = ("path", "per", "frames")
        if per == "branch":
            viewer = make_branch_viewer(self._branch_pages(remaining, other_keywords))
        else:
            viewer = make_viewer(shown._order_pages(per, remaining, other_keywords), note)
        if target is not None:
            viewer.save(target)
        return viewer

    def _read_samples(self) -> Iterator[Sample]:
        """Return an iterator that reads the text of each sample's trees, without parsing it."""
        return self._samples.fetch(self._index.row(position) for position in self._positions)

    def _work_items(self) -> Iterator[WorkItem]:
        """Yield each unparsed sample with its label for messages: its MCMC state, or else its position in the run."""
        for position, sample in zip(self._positions, self._read_samples(), strict=True):
            label = f"Sample {position}" if sample.state is None else f"State {sample.state}"
            yield WorkItem(label, sample)

    def _embed(self, item: WorkItem) -> Embedding:
        """Parse one sample and place its loci in its species tree. An error says which sample it is about."""
        try:
            return item.embed(self._model_options)
        except MSCError as error:
            raise MSCError(f"{item.label}: {error}") from None

    def _choose_page_unit(self, per: str | None) -> str:
        """Return what gets a page of its own: "sample", "locus" or "branch". `per` is the user's option, or None."""
        if not len(self):
            raise MSCError("There is no sample to draw. Take a slice that holds some.")
        if per is not None:
            return per
        return "locus" if len(self) == 1 and self.loci else "sample"

    def _order_pages(self, per: str, options: Mapping[str, Any], other_keywords: Sequence[str]) -> OrderedPages:
        """Return the pages of a book or viewer, ordered and ready to draw: one `per` "sample" or "locus".

        `other_keywords` are those that the public method has taken out of the options already. The error for a
        misspelt option lists them too.
        """
        from toytree_msc.chain.pages import PageOrderer

        options = self._with_tables_read(options)
        page_orderer = PageOrderer(options, other_keywords, self._model_options, locus_count=len(self.loci))
        if per == "sample":
            return page_orderer.order_samples(self._work_items())
        embedding, sample_label = self._last_sample()
        return page_orderer.order_loci(embedding, sample_label.lower())

    def _branch_pages(self, options: Mapping[str, Any], other_keywords: Sequence[str]) -> BranchPages:
        """Return the overview of the last sample and the pages of its branches, ready to draw."""
        from toytree_msc.chain.branch_pages import BranchPages

        embedding, sample_label = self._last_sample()
        return BranchPages(embedding, sample_label, self._with_tables_read(options), other_keywords)

    def _with_tables_read(self, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """Return the options with mappings in place of the paths of tables, whose species are the last sample's."""
        from toytree_msc.option_files import may_name_tables, with_tables_read

        if not may_name_tables(options):
            return options
        (sample,) = self[-1:]._read_samples()
        species = parse_tree(sample.species)
        kept = species_to_keep(species, self._model_options.keep)
        pruned = [name for name in species.tip_names if name not in kept]
        return with_tables_read(options, species, pruned=pruned, encoding=self._file_options.encoding)

    def _last_sample(self) -> tuple[Embedding, str]:
        """Return the last sample and its label, and warn of its notes. Trees that are no MCMC samples have no label."""
        (item,) = self[-1:]._work_items()
        embedding = self._embed(item)
        for note in embedding.notes:
            warn(note)
        return embedding, item.label if self._index.has_sampled_trees else ""
