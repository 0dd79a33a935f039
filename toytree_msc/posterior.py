"""`Posterior`: all samples of a run, read as they are needed."""

from __future__ import annotations

import copy
import math
import operator
from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

from toytree_msc.chain.introgression import introgression_rows
from toytree_msc.chain.steady import Step, steady_orders
from toytree_msc.chain.summary import summarise
from toytree_msc.chain.workers import Item, Workers
from toytree_msc.errors import MSCError, warn
from toytree_msc.export.files import check_target, write_whole
from toytree_msc.export.viewer import Viewer
from toytree_msc.io.samples import Row, Sample, Samples, state_of
from toytree_msc.io.trees.tree_file import Entry
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.drawing import DRAWING, DrawingOptions
from toytree_msc.options.ordering import SteadyOptions, WorkOptions
from toytree_msc.options.output import FontOptions, PagingOptions, ViewerOptions
from toytree_msc.options.reading import ChainOptions, FileOptions, ModelOptions
from toytree_msc.options.signatures import FIGURE, LEFT_TO_THE_FIGURE, ORDERING, accepts, documented, keywords_of
from toytree_msc.options.types import GenesLike, PathLike, SpeciesLike
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest
from toytree_msc.tree import MSCTree, from_embedding

if TYPE_CHECKING:
    import pandas

    from toytree_msc.draw.content import FigureContent

_STORED = len(Entry._fields) - 1  # all but the tree's name
_LONG = (SteadyOptions, WorkOptions)


@documented
class Posterior(Sequence[MSCTree]):
    """The samples that a species file and its gene files have in common, as a lazy sequence of MSCTree.

    Opening finds the trees without parsing them. A slice is a Posterior again.

    Examples
    --------
    >>> samples = Posterior("species.trees", ["locus1.trees", "locus2.trees"], burnin=0.1)
    >>> samples[-1].draw_msc()
    >>> samples[::10].book("run.pdf")
    """

    @accepts(ChainOptions, ModelOptions, FileOptions, positional=("burnin", "thin"))
    def __init__(self, species_path: SpeciesLike, gene_paths: GenesLike | None = None, **options: Any) -> None:
        """Find the samples.

        Parameters
        ----------
        species_path : SpeciesLike
            The species file; or a run's folder, or its files in any order.
        gene_paths : GenesLike, optional
            A path, a pattern, a list of paths, or a dict of them by locus name.
        **options
        """
        chain, self._choices = ChainOptions.split(options)[0], ModelOptions.split(options)[0]
        self._samples = Samples(species_path, gene_paths, FileOptions.split(options)[0], self._choices.imap)
        burnin, self._index, count = chain.burnin, array("q"), 0
        for count, row in enumerate(self._samples.rows(), 1):  # noqa: B007
            self._index.extend(number for entry in row for number in entry[:_STORED])  # type: ignore[misc]
        self._row_size = len(self._index) // count
        for note in self._samples.notes:
            warn(note)
        dropped = int(burnin) if burnin >= 1 else math.floor(burnin * count + 1e-9)
        if dropped >= count:
            raise MSCError(f"burnin={burnin} leaves nothing of the {count} samples. Drop fewer.")
        self._positions = range(dropped, count, chain.thin)
        self._choices = self._samples.with_map_read(self._choices, self._fetch())

    def __len__(self) -> int:
        return len(self._positions)

    def __repr__(self) -> str:
        return f"<Posterior: {len(self)} samples, {len(self.loci)} loci>"

    @overload
    def __getitem__(self, index: int) -> MSCTree: ...
    @overload
    def __getitem__(self, index: slice) -> Posterior: ...
    def __getitem__(self, index: int | slice) -> MSCTree | Posterior:
        if isinstance(index, slice):
            part = copy.copy(self)
            part._positions = self._positions[index]
            return part
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"Sample {index} is out of range: there are {len(self)}.")
        (msc,) = self[index : index + 1 or None]
        return msc

    def __iter__(self) -> Iterator[MSCTree]:
        for position, item in zip(self._positions, self._items(), strict=True):
            yield from_embedding(self._embed(item), state_of(self._row(position)))

    @property
    def loci(self) -> tuple[str, ...]:
        """The names of the loci."""
        return self._samples.loci

    @property
    def states(self) -> tuple[int | None, ...]:
        """The MCMC state of each sample; None where the files do not say."""
        return tuple(state_of(self._row(position)) for position in self._positions)

    @accepts(*_LONG, *ORDERING, positional=("strategy",))
    def orders(self, **options: Any) -> list[LeafOrder | None]:
        """An order for every sample; None for one that `skip_bad` left out.

        A sample keeps the species order of the one before, as far as its topology allows, if that costs
        at most `steadiness` crossings.

        Parameters
        ----------
        **options
        """
        workers, rest = Workers.split(options)
        steady, rest = SteadyOptions.split(rest)
        step = Step(self._choices, OrderRequest.from_keywords(rest, [*keywords_of(_LONG)]), steady.steadiness)
        return steady_orders(self._items(), len(self), step, workers)

    @accepts(WorkOptions)
    def summary(self, **options: Any) -> pandas.DataFrame:
        """A row per species clade: its `support`, and over the samples that have it, the mean and 95% HPD
        interval of its `height`, its population `size` and its `extra_lineages`.

        Parameters
        ----------
        **options
        """
        return summarise(self._items(), len(self), self._choices, Workers.split(options)[0])

    @accepts(WorkOptions)
    def introgression(self, per_event: bool = False, **options: Any) -> pandas.DataFrame:
        """A row per `locus`: the `probability` that gene flow moved some lineage of it, and how many `lineages` it is
        expected to have moved. Both are means over the samples.

        Parameters
        ----------
        per_event : bool, default False
            A row for each locus and each `source` and `destination` of gene flow, in place of one for all events.
        **options
        """
        import pandas

        workers = Workers.split(options)[0]
        rows = introgression_rows(self._items(), len(self), self.loci, self._choices, workers, bool(per_event))
        return pandas.DataFrame(rows)

    @accepts(PagingOptions, FontOptions, *_LONG, *FIGURE, positional=("per",), unset=LEFT_TO_THE_FIGURE)
    def book(self, path: PathLike, **options: Any) -> None:
        """Write a PDF with a captioned page per sample or per locus, on common scales.

        Parameters
        ----------
        path : PathLike
            Where to write. It ends in .pdf.
        **options
        """
        from toytree_msc.chain.pages import canvases
        from toytree_msc.export.fonts import Typeface
        from toytree_msc.export.pdf import pdf_bytes
        from toytree_msc.export.save import svg_element

        paging, rest = PagingOptions.split(options)
        lettering, rest = FontOptions.split(rest)
        target, typeface = check_target(path, (".pdf",)), Typeface(lettering.font)
        sheets, drawing, request, progress = self._sheets(self._per(paging.per), rest, ("per", "font"))
        pages = (svg_element(canvas, typeface) for canvas in canvases(sheets, drawing, request, progress))
        write_whole(target, pdf_bytes(pages, typeface))

    @accepts(ViewerOptions, *_LONG, *FIGURE, positional=("per",), unset=LEFT_TO_THE_FIGURE)
    def view(self, path: PathLike | None = None, **options: Any) -> Viewer:
        """An offline page to step through the samples. It shows itself in a notebook.

        Parameters
        ----------
        path : PathLike, optional
            Where to save it too. It ends in .html.
        **options
        """
        from toytree_msc.chain.pages import viewer

        target = None if path is None else check_target(path, (".html",))
        paging, rest = ViewerOptions.split(options)
        per, stride = self._per(paging.per), math.ceil(len(self) / paging.frames)
        shown = self[(len(self) - 1) % stride :: stride] if per == "sample" else self
        note = f"{len(shown)} of {len(self)} samples shown, one in {stride}." * (len(shown) < len(self))
        page = viewer(*shown._sheets(per, rest, ("path", "per", "frames")), note)
        if target is not None:
            page.save(target)
        return page

    def _row(self, position: int) -> Row:
        stored = self._index[position * self._row_size : (position + 1) * self._row_size]
        return tuple(Entry(*stored[i : i + _STORED]) for i in range(0, len(stored), _STORED))  # type: ignore[arg-type]

    def _fetch(self) -> Iterator[Sample]:
        return self._samples.fetch(map(self._row, self._positions))

    def _items(self) -> Iterator[Item]:
        for position, sample in zip(self._positions, self._fetch(), strict=True):
            yield Item(f"Sample {position}" if sample.state is None else f"State {sample.state}", sample)

    def _embed(self, item: Item) -> Embedding:
        try:
            return item.embed(self._choices)
        except MSCError as error:
            raise MSCError(f"{item.label}: {error}") from None

    def _per(self, per: str | None) -> str:
        if not len(self):
            raise MSCError("There is no sample to draw. Take a slice that holds some.")
        default = "locus" if len(self) == 1 and self.loci else "sample"
        return per or default

    def _sheets(
        self, per: str, keywords: Mapping[str, Any], own: Sequence[str]
    ) -> tuple[list[FigureContent], DrawingOptions, OrderRequest, bool | None]:
        """Ordered sheets and how to draw them."""
        from toytree_msc.chain.pages import locus_sheets, sample_sheets

        workers, rest = Workers.split(keywords)
        options, rest = DrawingOptions.split(rest)
        steady, rest = SteadyOptions.split(rest)
        style, rest["style"] = rest.get("style"), options.style(rest.get("style"), len(self.loci))
        request = OrderRequest.from_keywords(rest, [*own, *keywords_of((*_LONG, *DRAWING))])
        if per == "locus":
            (item,) = self[-1:]._items()
            msc = self._embed(item)
            for note in msc.notes:
                warn(note)
            label = item.label.lower() * bool(self._row_size)
            sheets = locus_sheets(msc, label, Step(self._choices, request, steady.steadiness), workers)
        else:
            asked = True if rest.get("panels") is None else rest["panels"]
            request = replace(request, panels=options.panels(asked, len(self.loci)))
            sheets = sample_sheets(list(self._items()), Step(self._choices, request, steady.steadiness), workers)
        flow = any(view.embedding.events for sheet in sheets for view in sheet.views)  # tubes have the same orders
        return sheets, options, replace(request, style=options.style(style, len(self.loci), flow)), workers.progress
