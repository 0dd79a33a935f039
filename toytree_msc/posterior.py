"""`Posterior`: all samples of a run, read as they are needed."""

from __future__ import annotations

import copy
import math
import numbers
import operator
from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

from toytree_msc.chain.steady import Step, steady_orders
from toytree_msc.chain.summary import summarise
from toytree_msc.chain.workers import Item, Workers
from toytree_msc.draw.options import Options, style_for, wants_panels
from toytree_msc.errors import MSCError, check_choice, check_integer, check_number, warn
from toytree_msc.export.files import PathLike, check_target, write_whole
from toytree_msc.io.samples import READING_OPTIONS, Row, Sample, Samples, state_of
from toytree_msc.io.treefile import Entry
from toytree_msc.model.build import Choices
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import Request
from toytree_msc.support.keywords import split_keywords
from toytree_msc.tree import MODEL_OPTIONS, MSCTree, from_embedding

if TYPE_CHECKING:
    import pandas

    from toytree_msc.draw.view import Sheet
    from toytree_msc.export.viewer import Viewer

_STORED = len(Entry._fields) - 1  # all but the tree's name
_LONG_OPTIONS = ("steadiness", *Workers.__dataclass_fields__)


class Posterior(Sequence[MSCTree]):
    """The samples that a species file and its gene files have in common, as a lazy sequence of MSCTree.

    Opening finds the trees without parsing them. A slice is a Posterior again.

    Parameters
    ----------
    species_path, gene_paths
        As for `read`.
    burnin
        Samples to drop at the start: a count, or a fraction below 1.
    thin
        Keep every `thin`-th of the rest.
    **options
        The keywords of `MSCTree`, except `sample`.

    Notes
    -----
    `orders`, `summary`, `book` and `view` also take `jobs` (local processes; -1 for all cores),
    `executor` (any `concurrent.futures` executor), `skip_bad` and `progress`. The result does not
    depend on `jobs` or `executor`.

    Examples
    --------
    >>> samples = Posterior("species.trees", ["locus1.trees", "locus2.trees"], burnin=0.1)
    >>> samples[-1].draw_msc()
    >>> samples[::10].book("run.pdf")
    """

    def __init__(
        self, species_path: Any, gene_paths: Any = None, burnin: float = 0, thin: int = 1, **options: Any
    ) -> None:
        for name in options:
            check_choice("option", name, ["burnin", "thin", *(key for key in MODEL_OPTIONS if key != "sample")])
        check_number("burnin", burnin, zero=True)
        check_integer("thin", thin, 1)
        if burnin >= 1 and not isinstance(burnin, numbers.Integral):
            raise MSCError(f"burnin={burnin} is neither a fraction below 1 nor a count, which is an int.")
        reading, rest = split_keywords(options, READING_OPTIONS)
        self._choices, self._index, count = Choices(**rest), array("q"), 0
        self._samples = Samples(species_path, gene_paths, self._choices.imap, **reading)
        for count, row in enumerate(self._samples.rows(), 1):  # noqa: B007
            self._index.extend(number for entry in row for number in entry[:_STORED])  # type: ignore[misc]
        self._row_size = len(self._index) // count
        for note in self._samples.notes:
            warn(note)
        dropped = int(burnin) if burnin >= 1 else math.floor(burnin * count + 1e-9)
        if dropped >= count:
            raise MSCError(f"burnin={burnin} leaves nothing of the {count} samples. Drop fewer.")
        self._positions = range(dropped, count, thin)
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

    def orders(self, strategy: str = "auto", *, steadiness: float = 0, **options: Any) -> list[LeafOrder | None]:
        """An order for every sample; None for one that `skip_bad` left out.

        A sample keeps the species order of the one before, as far as its topology allows, if that costs
        at most `steadiness` crossings. `options` are those of `MSCTree.order`.
        """
        workers, rest = _split_workers(options)
        step = self._step(Request.from_keywords({"strategy": strategy, **rest}, _LONG_OPTIONS), steadiness)
        return steady_orders(self._items(), len(self), step, workers)

    def summary(self, **options: Any) -> pandas.DataFrame:
        """A row per species clade: its `support`, and over the samples that have it, the mean and 95% HPD
        interval of its `height`, its population `size` and its `extra_lineages`.
        """
        workers, rest = _split_workers(options)
        for name in rest:
            check_choice("option", name, Workers.__dataclass_fields__)
        return summarise(self._items(), len(self), self._choices, workers)

    def book(self, path: PathLike, per: str | None = None, *, font: PathLike | None = None, **options: Any) -> None:
        """Write a PDF with a captioned page per "sample", or per "locus" of the last sample, on common scales.

        The default is per sample if there are several. `options` are those of `orders` and `MSCTree.draw_msc`.
        """
        from toytree_msc.chain.pages import canvases
        from toytree_msc.export.fonts import Typeface
        from toytree_msc.export.pdf import pdf_bytes
        from toytree_msc.export.save import svg_element

        target, typeface = check_target(path, (".pdf",)), Typeface(font)
        sheets, drawing, request, progress = self._sheets(self._per(per), options, ("per", "font"))
        pages = (svg_element(canvas, typeface) for canvas in canvases(sheets, drawing, request, progress))
        write_whole(target, pdf_bytes(pages, typeface))

    def view(
        self, path: PathLike | None = None, per: str | None = None, *, frames: int = 100, **options: Any
    ) -> Viewer:
        """An offline page to step through the samples. It shows itself in a notebook, and is saved to `path`.

        Longer runs are thinned evenly to at most `frames` samples, and the page says so. `per` and
        `options` are as for `book`.
        """
        from toytree_msc.chain.pages import viewer

        target = None if path is None else check_target(path, (".html",))
        per, stride = self._per(per), math.ceil(len(self) / check_integer("frames", frames, 1))
        shown = self[(len(self) - 1) % stride :: stride] if per == "sample" else self
        note = f"{len(shown)} of {len(self)} samples shown, one in {stride}." * (len(shown) < len(self))
        page = viewer(*shown._sheets(per, options, ("path", "per", "frames")), note)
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

    def _step(self, request: Request, steadiness: float) -> Step:
        if steadiness != math.inf:
            check_number("steadiness", steadiness, zero=True)
        return Step(self._choices, request, steadiness)

    def _per(self, per: str | None) -> str:
        if not len(self):
            raise MSCError("There is no sample to draw. Take a slice that holds some.")
        default = "locus" if len(self) == 1 and self.loci else "sample"
        return check_choice("per", default if per is None else per, ("sample", "locus"))

    def _sheets(
        self, per: str, keywords: Mapping[str, Any], own: Sequence[str]
    ) -> tuple[list[Sheet], Options, Request, bool | None]:
        """Ordered sheets and how to draw them."""
        from toytree_msc.chain.pages import locus_sheets, sample_sheets

        workers, rest = _split_workers(keywords)
        options, rest = Options.split(rest)
        steadiness = rest.pop("steadiness", 0)
        rest["style"] = style_for(rest.get("style"), len(self.loci), options)
        request = Request.from_keywords(rest, [*own, *_LONG_OPTIONS, *Options.__dataclass_fields__])
        if per == "locus":
            (item,) = self[-1:]._items()
            msc = self._embed(item)
            for note in msc.notes:
                warn(note)
            label = item.label.lower() * bool(self._row_size)
            sheets = locus_sheets(msc, label, self._step(request, steadiness), workers)
        else:
            asked = True if rest.get("panels") is None else rest["panels"]
            request = replace(request, panels=wants_panels(asked, len(self.loci), options))
            sheets = sample_sheets(list(self._items()), self._step(request, steadiness), workers)
        return sheets, options, request, workers.progress


def _split_workers(keywords: Mapping[str, Any]) -> tuple[Workers, dict[str, Any]]:
    given, rest = split_keywords(keywords, Workers.__dataclass_fields__)
    return Workers(**given), rest
