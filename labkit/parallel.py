"""Work on many files, on every core and with progress where the caller has asked for that.

The Python API stays in one process: on Windows a pool would re-run the user's script.
"""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Out = TypeVar("Out")
_MOST_WORKERS = 8


@dataclass(frozen=True)
class Runner:
    parallel: bool = False
    progress: Callable[[str, int, int], None] = lambda label, done, total: None


runner: ContextVar[Runner] = ContextVar("runner", default=Runner())  # noqa: B039 (frozen)


def run_batch(job: Callable[[Item], Out], items: Sequence[Item], label: str, *, heavy: bool) -> Iterator[Out]:
    """Results in order. `heavy` says that the work outweighs starting processes."""
    current = runner.get()
    workers = min(os.cpu_count() or 1, len(items), _MOST_WORKERS) if current.parallel and heavy else 1
    for done, result in enumerate(_pooled(job, items, workers) if workers > 1 else map(job, items), 1):
        if len(items) > 1:
            current.progress(label, done, len(items))
        yield result


def submitted(
    pool: "Executor", job: Callable[[Item], Out], items: Sequence[Item], ahead: int
) -> Iterator["Future[Out]"]:
    """In order. Only a few jobs are under way at once, so memory does not grow with the batch."""
    pending: deque[Future[Out]] = deque()
    for item in items:
        pending.append(pool.submit(job, item))
        if len(pending) > ahead:
            yield pending.popleft()
    while pending:
        yield pending.popleft()


def _pooled(job: Callable[[Item], Out], items: Sequence[Item], workers: int) -> Iterator[Out]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # The fork of a process that has written a PDF hangs in typst's threads.
    start = get_context("spawn" if "typst" in sys.modules else None)
    with ProcessPoolExecutor(workers, start, initializer=_quiet) as pool:
        yield from (future.result() for future in submitted(pool, job, items, 3 * workers))


def _quiet() -> None:
    runner.set(Runner())
