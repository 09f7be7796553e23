"""Where tasks run, and how they are told to stop."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from mcr_egraph._errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_interrupt = threading.Event()  # Ctrl-C reached this process while it was listening


class Stop:
    """Says whether the time is up or Ctrl-C was pressed, and hears of gains made in this process."""

    def __init__(self, deadline: float | None = None) -> None:
        self.deadline = deadline  # by time.time(), which other processes can compare with too
        self.report: Callable[[int], None] = lambda gain: None

    def __call__(self) -> bool:
        return _interrupt.is_set() or (self.deadline is not None and time.time() >= self.deadline)

    def __reduce__(self) -> tuple[Any, ...]:
        return Stop, (0.0 if _interrupt.is_set() else self.deadline,)


def interrupted() -> bool:
    return _interrupt.is_set()


@contextmanager
def catching_ctrl_c() -> Iterator[None]:
    """Let a first Ctrl-C end the search, and only a second one the program. Leaves other handlers alone."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def note(*_: Any) -> None:
        _interrupt.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _interrupt.clear()


def _start_worker() -> None:
    signal.signal(signal.SIGINT, lambda *_: _interrupt.set())


@contextmanager
def _born_deaf() -> Iterator[None]:
    """Processes that start meanwhile ignore Ctrl-C until they are ready for it, in place of dying."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


class Workers:
    """Runs tasks on a given executor, or else on local processes that start when first worth it."""

    def __init__(self, jobs: int | None, executor: Executor | None) -> None:
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
        self._jobs, self._executor = jobs, executor
        self._pool: Any = None

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=True, kill_workers=True)

    def _chosen(self, tasks: int, heavy: bool) -> Executor | None:
        if self._executor is not None:
            return self._executor
        if tasks < 2 or not heavy or self._jobs == 1 or multiprocessing.current_process().daemon:
            return None
        if self._pool is None:
            import loky  # whose workers, unlike those of multiprocessing, need no guard in the user's script

            jobs = min(self._jobs or loky.cpu_count(), max(tasks, 8))
            if jobs > 1:
                with _born_deaf():
                    self._pool = loky.ProcessPoolExecutor(jobs, initializer=_start_worker)
                    self._pool.submit(int)  # which starts them
        return self._pool

    def each(
        self, function: Callable[[Item], Outcome], items: Sequence[Item], heavy: bool = True
    ) -> Iterator[tuple[int, Outcome]]:
        """Yield (index, result) as the tasks finish. Unless `heavy`, starting processes would not pay."""
        executor = self._chosen(len(items), heavy)
        if executor is None:
            yield from enumerate(map(function, items))
            return
        pending: dict[Future[Outcome], int] = {executor.submit(function, item): i for i, item in enumerate(items)}
        try:
            while pending:
                for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    yield pending.pop(future), future.result()
                if interrupted() and executor is self._pool:
                    self._pass_on_interrupt()
        finally:
            for future in pending if executor is not self._pool else ():
                future.cancel()

    def _pass_on_interrupt(self) -> None:
        """A terminal signals the workers too, but `kill` and notebooks do not."""
        for pid in list(self._pool._processes or ()):
            with suppress(OSError):
                os.kill(pid, signal.SIGINT)
