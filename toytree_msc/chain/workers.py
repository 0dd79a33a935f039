"""Run a function on all samples of a posterior: in this process, on local cores, or on the user's executor.

The samples are sent out in batches, and only a few batches are under way at a time, so a long run is never all in
memory. The results come back in the order of the samples, wherever they were computed.
"""

from __future__ import annotations

import contextlib
import math
import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from toytree_msc.chain.work_items import WorkItem, WorkOutcome, attempt_batch
from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.ordering import ALL_CORES, WorkOptions
from toytree_msc.options.reading import ModelOptions
from toytree_msc.options.types import Executor
from toytree_msc.support.progress import progress_bar

T = TypeVar("T")

_SMALLEST_BATCH = 20
"""The number of items below which batches stop shrinking, unless the whole run is short."""

_LARGEST_BATCH = 250
"""The most items in a batch."""

_SHORT_RUN_BATCHES_PER_JOB = 8
"""In a short run, batches may shrink to the size that would give each worker this many."""

_PENDING_BATCHES_PER_JOB = 3
"""How many batches are under way for each worker, so that none has to wait for its next."""

_EXECUTOR_JOBS = 32
"""How many workers a user's executor is kept supplied for, unless `jobs` is above 1."""


class _PendingBatch(NamedTuple):
    """A batch that was sent to a worker, and the future that will hold its result."""

    items: list[WorkItem]
    future: Any


@dataclass(frozen=True)
class Workers(WorkOptions):
    """The user's options for where the work runs, with the methods that run it there."""

    def measure_each(
        self,
        measure: Callable[[Embedding], T],
        items: Iterable[WorkItem],
        total: int,
        model_options: ModelOptions,
        progress_label: str,
    ) -> Iterator[T]:
        """Embed each of the `total` items and yield `measure(embedding)`, in order, leaving out skipped samples.

        `measure` must be picklable, and must not return None.
        """

        def outcomes() -> Generator[WorkOutcome, None, None]:
            """Yield the outcome of each item, batch after batch."""
            for _, batch_outcomes in self.run_batches(attempt_batch, items, total, lambda: (model_options, measure)):
                yield from batch_outcomes

        return (result for result in self.collect_results(outcomes(), total, progress_label) if result is not None)

    def run_batches(
        self,
        function: Callable[..., T],
        items: Iterable[WorkItem],
        total: int,
        current_arguments: Callable[[], tuple[Any, ...]],
    ) -> Generator[tuple[list[WorkItem], T], None, None]:
        """Cut the `total` items into batches, and yield each with `function(batch, *current_arguments())`, in order.

        `current_arguments` is called anew as each batch is sent out, so the arguments can depend on the results so far.
        Without parallel workers, each item is a batch of its own.
        """
        if self.executor is None and (self.jobs == 1 or total < 2):
            for item in items:
                yield [item], function([item], *current_arguments())
            return
        with self._open_executor() as (executor, jobs):
            pending: deque[_PendingBatch] = deque()
            batches = _cut_into_batches(items, total, jobs)
            try:
                while True:
                    free_places = _PENDING_BATCHES_PER_JOB * jobs - len(pending)
                    for batch in islice(batches, free_places):
                        pending.append(_PendingBatch(batch, executor.submit(function, batch, *current_arguments())))
                    if not pending:
                        return
                    oldest = pending.popleft()
                    yield oldest.items, oldest.future.result()
            finally:
                if self.executor is not None:  # it outlives this call, unlike our own pool
                    for unfinished in pending:
                        unfinished.future.cancel()

    def collect_results(
        self, outcomes: Generator[WorkOutcome, None, None], total: int, progress_label: str
    ) -> Iterator[Any]:
        """Yield the result of each of the `total` outcomes, with a progress bar, and tell the user of any trouble.

        A failed item raises an MSCError, or with `skip_bad` yields None. At the end there is one warning for all the
        skipped samples and one for all the notes, each with the first message as its example.
        """
        skipped_labels: list[str] = []
        first_error = ""
        adjusted_count = 0
        first_notes = ""
        with progress_bar(total, progress_label, self.progress, unit=" samples") as bar, contextlib.closing(outcomes):
            for outcome in outcomes:
                if outcome.error is not None:
                    if not first_error:
                        first_error = f"{outcome.label}: {outcome.error}"
                    if not self.skip_bad:
                        raise MSCError(f"{first_error} To leave out bad samples, pass skip_bad=True.")
                    skipped_labels.append(outcome.label)
                if outcome.notes:
                    adjusted_count += 1
                    if not first_notes:
                        first_notes = " ".join(f"{outcome.label}: {note}" for note in outcome.notes)
                bar.update()
                yield outcome.result
        if skipped_labels:
            if len(skipped_labels) == total:
                raise MSCError(f"Every sample is bad: none could be read and fitted. The first was {first_error}")
            labels = comma_list(skipped_labels, show=str)
            warn(f"Skipped {len(skipped_labels)} of {total} samples ({labels}). {first_error}")
        if adjusted_count:
            warn(first_notes if total == 1 else f"{adjusted_count} of {total} samples were adjusted. {first_notes}")

    @contextlib.contextmanager
    def _open_executor(self) -> Iterator[tuple[Executor, int]]:
        """Provide the user's executor or else a pool of local processes, and the number of workers to keep busy."""
        if self.executor is not None:
            jobs = self.jobs if self.jobs > 1 else _EXECUTOR_JOBS
            yield self.executor, jobs
            return
        import loky

        jobs = loky.cpu_count() if self.jobs == ALL_CORES else self.jobs
        with _local_pool(jobs) as pool:
            yield pool, jobs


def _cut_into_batches(items: Iterable[WorkItem], total: int, jobs: int) -> Iterator[list[WorkItem]]:
    """Yield the `total` items in batches for `jobs` workers.

    The batches shrink with the work that is left, so that there are few of them and yet all workers end together.
    """
    unsent_items = iter(items)
    unsent_count = total
    smallest = min(math.ceil(total / (_SHORT_RUN_BATCHES_PER_JOB * jobs)), _SMALLEST_BATCH)
    while unsent_count:
        even_share = unsent_count // (_PENDING_BATCHES_PER_JOB * jobs)
        size = min(max(even_share, smallest), _LARGEST_BATCH)
        batch = list(islice(unsent_items, size))
        unsent_count -= len(batch)
        yield batch


@contextlib.contextmanager
def _local_pool(jobs: int) -> Iterator[Executor]:
    """Provide a pool of `jobs` local processes, and end them afterwards; at once if there is an error or Ctrl-C.

    The pool is loky's, because its processes need no `__main__` guard in the user's script, and can be killed. They
    ignore Ctrl-C, so that only this process handles it.
    """
    import loky
    from loky.backend.process import LokyProcess

    pool = loky.ProcessPoolExecutor(
        jobs,
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
        env={"OPENBLAS_NUM_THREADS": "1"},  # its idle threads would spin while the other workers start
    )
    earlier_processes = set(multiprocessing.active_children())
    try:
        yield pool
    except BaseException:  # loky would kill its workers only by way of psutil or pgrep
        for process in set(multiprocessing.active_children()) - earlier_processes:
            if isinstance(process, LokyProcess):
                process.terminate()
        raise
    finally:
        pool.shutdown()
