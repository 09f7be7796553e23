"""The time limit and Ctrl-C, as a search sees them."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_interrupt = threading.Event()  # Ctrl-C reached this process while it was listening
_called_off: ContextVar[Callable[[], bool]] = ContextVar("called_off", default=bool)  # the task of this thread


class Stop:
    """Says whether the time is up or Ctrl-C was pressed, and hears of gains made in this process."""

    def __init__(self, deadline: float | None = None) -> None:
        self.deadline = deadline  # by time.time(), which other processes can compare with too
        self.report: Callable[[int], None] = lambda gain: None

    def __call__(self) -> bool:
        return interrupted() or (self.deadline is not None and time.time() >= self.deadline)

    def __reduce__(self) -> tuple[Any, ...]:
        return Stop, (0.0 if interrupted() else self.deadline,)


def interrupted() -> bool:
    return _interrupt.is_set() or _called_off.get()()


def interrupt() -> None:
    """End every search of this process, now and later."""
    _interrupt.set()


@contextmanager
def interrupted_when(condition: Callable[[], bool]) -> Iterator[None]:
    """For one task in a process that also works for others."""
    outer = _called_off.get()
    before = _called_off.set(lambda: condition() or outer())
    try:
        yield
    finally:
        _called_off.reset(before)


@contextmanager
def catching_ctrl_c() -> Iterator[None]:
    """Let a first Ctrl-C end the search, and only a second one the program. Leaves other handlers alone."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler or _interrupt.is_set():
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
