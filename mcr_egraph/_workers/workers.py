"""Hands tasks to an executor or to local processes, and sees that none is lost."""

import math
import multiprocessing
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from mcr_egraph._errors import InputError
from mcr_egraph._workers import remote
from mcr_egraph._workers.children import Children
from mcr_egraph._workers.stop import interrupted

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

TRIES = 3  # a task that outlives no process in so many tries is what kills them
GRACE = 3.0  # seconds that an executor gets after Ctrl-C, if it cannot be told to stop


class Workers:
    """Runs tasks on a given executor, or else on local processes that start when first worth it."""

    def __init__(self, jobs: int | None, executor: Executor | None) -> None:
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
        self._jobs, self._executor = jobs, executor
        self._name = os.urandom(8).hex()
        self._children = Children()
        self._threads: ThreadPoolExecutor | None = None  # each waits for one child

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._threads is not None:
            self._threads.shutdown(wait=False, cancel_futures=True)
            self._children.close()
            self._threads.shutdown()
            self._threads, self._children = None, Children()

    @property
    def jobs(self) -> int:
        """How many local processes may work at once."""
        if self._jobs is None:
            from loky import cpu_count  # which knows the limits of a container

            self._jobs = cpu_count()
        return self._jobs

    def each(
        self,
        function: Callable[[Item], Outcome],
        items: Sequence[Item],
        heavy: bool = True,
        lost: Callable[[Item, str], Outcome] | None = None,
    ) -> Iterator[tuple[int, Outcome]]:
        """Yield (index, result) as the tasks finish. Unless `heavy`, starting processes would not pay.

        A task whose process dies is run again. If that keeps happening, `lost` makes a result from the reason.
        """
        alone = len(items) < 2 or not heavy or multiprocessing.current_process().daemon
        if self._executor is None and (alone or self.jobs == 1):
            yield from enumerate(map(function, items))
            return
        tasks = [partial(function, item) for item in items]
        for index, future in self._finished(tasks):
            try:
                outcome = self._outcome(future)
            except remote.CannotTravel:
                outcome = tasks[index]()
            except _Lost as error:
                if lost is None:
                    raise BrokenExecutor(str(error)) from None
                outcome = lost(items[index], str(error))
            yield index, outcome

    def _outcome(self, future: Future[Any] | None) -> Any:
        if future is None:
            raise remote.CannotTravel
        if isinstance(self._executor, ThreadPoolExecutor):
            return future.result()
        try:
            answer = future.result()
        except Exception as error:
            raise _Lost(f"its worker was lost, perhaps for want of memory: {error!r:.200}") from None
        return remote.unpacked(answer)

    def _finished(self, tasks: Sequence[Callable[[], Any]]) -> Iterator[tuple[int, Future[Any] | None]]:
        """The future of each task once it is done; None for a task that Ctrl-C took back from the executor."""
        pending: dict[Future[Any], int] = {}
        done: SimpleQueue[Future[Any]] = SimpleQueue()
        deadline = None

        def submit(index: int) -> None:
            future = self._submit(tasks[index])
            pending[future] = index
            future.add_done_callback(done.put)

        try:
            for index in range(len(tasks)):
                submit(index)
            while pending:
                with suppress(Empty):
                    future = done.get(timeout=0.1)
                    if future in pending and self._broke(future):
                        submit(pending.pop(future))
                    elif future in pending:
                        yield pending.pop(future), future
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
        if isinstance(error, BrokenExecutor | KeyboardInterrupt) and not isinstance(self._executor, ThreadPoolExecutor):
            self._executor = None
            return True
        return False

    def _submit(self, task: Callable[[], Any]) -> Future[Any]:
        if isinstance(self._executor, ThreadPoolExecutor):
            return self._executor.submit(task)
        if self._executor is not None:
            with suppress(BrokenExecutor):
                return self._executor.submit(remote.perform, self._name, remote.packed(task))
            self._executor = None
        self._threads = self._threads or ThreadPoolExecutor(self.jobs)
        return self._threads.submit(self._in_child, task)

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
