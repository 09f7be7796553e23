"""Hands tasks to an executor or to local processes, and sees that none is lost."""

import math
import multiprocessing
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any, TypeVar

from mcr_egraph._errors import InputError
from mcr_egraph._workers import remote
from mcr_egraph._workers.children import Children
from mcr_egraph._workers.cores import cores
from mcr_egraph._workers.stop import interrupted, interrupted_when

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

TRIES = 3  # a task that outlives no process in so many tries is what kills them
GRACE = 3.0  # seconds that an executor gets after Ctrl-C, if it cannot be told to stop


class Workers:
    """Runs tasks on a given executor, or else on local processes that start when first worth it."""

    def __init__(self, jobs: int | None, executor: Executor | None) -> None:
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
        self.jobs, self._executor = jobs or cores(), executor
        self._name = os.urandom(8).hex()
        self._children, self._ended = Children(), Event()
        self._threads: ThreadPoolExecutor | None = None  # each does a task, or waits for a child that does

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._threads is not None:
            self._threads.shutdown(wait=False, cancel_futures=True)
            self._children.close()
            self._ended.set()
            self._threads.shutdown()
            self._threads, self._children, self._ended = None, Children(), Event()

    def each(
        self,
        function: Callable[[Item], Outcome],
        items: Sequence[Item],
        heavy: bool = True,
        *,
        threads: bool = False,
        tick: Callable[[], None] = lambda: None,
        lost: Callable[[Item, str], Outcome] | None = None,
    ) -> Iterator[tuple[int, Outcome]]:
        """Yield (index, result) as the tasks finish. A task whose process dies is run again.

        Args:
            function: What to do with each item.
            items: One for each task.
            heavy: Whether starting processes would pay.
            threads: Whether threads would, where processes do not.
            tick: Called several times a second while this thread waits.
            lost: Makes a result from the reason why a task's processes keep dying. Without it that is an error.
        """
        tasks = [partial(function, item) for item in items]
        alone = len(items) < 2 or self.jobs == 1 or not (heavy or threads) or multiprocessing.current_process().daemon
        if self._executor is None and alone:
            yield from ((index, task()) for index, task in enumerate(tasks))
            return
        here = isinstance(self._executor, ThreadPoolExecutor) or (self._executor is None and not heavy)
        for index, future in self._finished(tasks, here, tick):
            try:
                outcome = tasks[index]() if future is None else future.result() if here else _unpacked(future)
            except remote.CannotTravel:
                outcome = tasks[index]()
            except _Lost as error:
                if lost is None:
                    raise BrokenExecutor(str(error)) from None
                outcome = lost(items[index], str(error))
            yield index, outcome

    def _finished(
        self, tasks: Sequence[Callable[[], Any]], here: bool, tick: Callable[[], None]
    ) -> Iterator[tuple[int, Future[Any] | None]]:
        """The future of each task once it is done; None for a task that Ctrl-C took back from the executor."""
        pending: dict[Future[Any], int] = {}
        done: SimpleQueue[Future[Any]] = SimpleQueue()
        deadline = None

        def submit(index: int) -> None:
            future = self._submit(tasks[index], here)
            pending[future] = index
            future.add_done_callback(done.put)

        try:
            for index in range(len(tasks)):
                submit(index)
            while pending:
                with suppress(Empty):
                    future = done.get(timeout=0.1)
                    if future in pending and not here and self._broke(future):
                        submit(pending.pop(future))
                    elif future in pending:
                        yield pending.pop(future), future
                tick()
                if deadline is None and interrupted():
                    deadline = time.monotonic() + self._pass_on_interrupt()
                if deadline is not None and deadline < math.inf:
                    late = time.monotonic() > deadline
                    taken = [future for future in pending if not future.done() and (future.cancel() or late)]
                    yield from [(pending.pop(future), None) for future in taken]
        finally:
            for future in pending:
                future.cancel()

    def _broke(self, future: Future[Any]) -> bool:
        """Whether the given executor broke, as a pool does when one process dies. Ours then take its place."""
        error = None if future.cancelled() else future.exception()
        if isinstance(error, BrokenExecutor | KeyboardInterrupt):
            self._executor = None
            return True
        return False

    def _submit(self, task: Callable[[], Any], here: bool) -> Future[Any]:
        if self._executor is not None:
            if here:
                return self._executor.submit(task)
            with suppress(BrokenExecutor):
                return self._executor.submit(remote.perform, self._name, remote.packed(task))
            self._executor = None
        self._threads = self._threads or ThreadPoolExecutor(self.jobs)
        return self._threads.submit(copy_context().run, self._in_thread if here else self._in_child, task)

    def _in_thread(self, task: Callable[[], Any]) -> Any:
        with interrupted_when(self._ended.is_set):  # a thread cannot be killed
            return task()

    def _in_child(self, task: Callable[[], Any]) -> bytes | None:
        call = partial(remote.perform, self._name, remote.packed(task))
        for _ in range(TRIES - 1):
            with suppress(ChildProcessError):
                return self._children.call(call)
            self._children.dismiss()  # whatever killed this one may have killed those that wait
        return self._children.call(call)

    def _pass_on_interrupt(self) -> float:
        """Returns the seconds after which the tasks that are left are done here, where they stop at once."""
        self._children.interrupt()
        if self._executor is None or isinstance(self._executor, ThreadPoolExecutor):
            return math.inf
        return math.inf if remote.interrupt_on(self._executor, self._name) else GRACE


class _Lost(Exception):
    """No process lived to finish the task."""


def _unpacked(future: Future[bytes | None]) -> Any:
    try:
        answer = future.result()
    except Exception as error:
        raise _Lost(f"its worker was lost, perhaps for want of memory: {error!r:.200}") from None
    return remote.unpacked(answer)
