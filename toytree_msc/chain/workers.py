"""Run a function on batches of samples: here, on local cores, or on the caller's executor."""

from __future__ import annotations

import contextlib
import math
import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.io.samples import Sample
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.ordering import WorkOptions
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import progress_bar

T = TypeVar("T")
SMALLEST_BATCH, LARGEST_BATCH = 20, 250
"""Batches shrink with the work that is left, so that there are few and all workers end together."""
EXECUTOR_JOBS = 32
"""How many workers a caller's executor is kept supplied for."""


class Item(NamedTuple):
    """One unit of work, and what to call it in messages."""

    label: str
    trees: Sample | Embedding

    def embed(self, choices: ModelOptions) -> Embedding:
        return self.trees.embed(choices) if isinstance(self.trees, Sample) else self.trees


class Outcome(NamedTuple):
    """Errors and notes travel as values, so that they come out alike from any process."""

    label: str
    value: Any
    notes: tuple[str, ...] = ()
    error: str | None = None


def attempt(item: Item, choices: ModelOptions, work: Callable[[Embedding], Any]) -> Outcome:
    try:
        embedding = item.embed(choices)
        return Outcome(item.label, work(embedding), embedding.notes)
    except MSCError as error:
        return Outcome(item.label, None, error=str(error))


def _attempt_batch(batch: Iterable[Item], choices: ModelOptions, work: Callable[[Embedding], Any]) -> list[Outcome]:
    return [attempt(item, choices, work) for item in batch]


@dataclass(frozen=True)
class Workers(WorkOptions):
    """Where and how the long methods of Posterior do their work."""

    def batches(
        self,
        function: Callable[..., T],
        items: Iterable[Item],
        total: int,
        arguments: Callable[[], tuple[Any, ...]],
    ) -> Iterator[tuple[list[Item], T]]:
        """Each batch with `function(batch, *arguments())`, in order. Only a few are under way at a time."""
        items = iter(items)
        if self.executor is None and (self.jobs == 1 or total < 2):
            yield from (([item], function([item], *arguments())) for item in items)
            return
        with self._pool() as (executor, jobs):
            least = min(math.ceil(total / (8 * jobs)), SMALLEST_BATCH)
            under_way: deque[tuple[list[Item], Any]] = deque()
            try:
                while True:
                    while len(under_way) < 3 * jobs and total:
                        batch = list(islice(items, min(max(total // (3 * jobs), least), LARGEST_BATCH)))
                        total -= len(batch)
                        under_way.append((batch, executor.submit(function, batch, *arguments())))
                    if not under_way:
                        return
                    batch, future = under_way.popleft()
                    yield batch, future.result()
            finally:
                for _, future in under_way if self.executor is not None else ():
                    future.cancel()

    def measured(
        self, measure: Callable[[Embedding], T], items: Iterable[Item], total: int, choices: ModelOptions, task: str
    ) -> Iterator[T]:
        """`measure` of each sample that is not skipped, in order. It must be picklable."""

        def outcomes() -> Iterator[Outcome]:
            for _, results in self.batches(_attempt_batch, items, total, lambda: (choices, measure)):
                yield from results

        return (value for value in self.collect(outcomes(), total, task) if value is not None)

    def collect(self, outcomes: Iterator[Outcome], total: int, task: str) -> Iterator[Any]:
        """The values, with None for skipped samples. Warns once of those and once of all notes."""
        skipped: list[str] = []
        noted, first_note, first_error = 0, "", ""
        with progress_bar(total, task, self.progress, " samples") as bar, contextlib.closing(outcomes):  # type: ignore[type-var]
            for outcome in outcomes:
                if outcome.error is not None:
                    first_error = first_error or f"{outcome.label}: {outcome.error}"
                    if not self.skip_bad:
                        raise MSCError(f"{first_error} To leave out bad samples, pass skip_bad=True.")
                    skipped.append(outcome.label)
                noted += bool(outcome.notes)
                first_note = first_note or " ".join(f"{outcome.label}: {note}" for note in outcome.notes)
                bar.update()
                yield outcome.value
        if skipped and len(skipped) == total:
            raise MSCError(f"Every sample is bad. {first_error}")
        if skipped:
            warn(f"Skipped {len(skipped)} of {total} samples ({comma_list(skipped, show=str)}). {first_error}")
        if noted:
            warn(first_note if total == 1 else f"{noted} of {total} samples were adjusted. {first_note}")

    @contextlib.contextmanager
    def _pool(self) -> Iterator[tuple[Any, int]]:
        """loky's processes need no `__main__` guard in the caller's script, and can be killed, so Ctrl-C is ours."""
        if self.executor is not None:
            yield self.executor, self.jobs if self.jobs > 1 else EXECUTOR_JOBS
            return
        import loky
        from loky.backend.process import LokyProcess

        jobs = loky.cpu_count() if self.jobs == -1 else self.jobs
        pool = loky.ProcessPoolExecutor(
            jobs,
            initializer=signal.signal,
            initargs=(signal.SIGINT, signal.SIG_IGN),
            env={"OPENBLAS_NUM_THREADS": "1"},  # its idle threads would spin while the other workers start
        )
        before = set(multiprocessing.active_children())
        try:
            yield pool, jobs
        except BaseException:  # loky would kill its workers only by way of psutil or pgrep
            for worker in set(multiprocessing.active_children()) - before:
                if isinstance(worker, LokyProcess):
                    worker.terminate()
            raise
        finally:
            pool.shutdown()
