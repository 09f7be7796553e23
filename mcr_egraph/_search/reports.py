"""Tells the caller of a search how it is getting on."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mcr_egraph._pbc.edits import Patch
from mcr_egraph._workers import Stop

LEAST_PAUSE = 2.0  # seconds between two checkpoints
PAUSE_FACTOR = 10  # and so many times as long as the last one took, since each is synthesized and checked


class Progress:
    """Calls back with the number of rotations whenever that falls, and only in the caller's own thread."""

    def __init__(self, rotations: int, callback: Callable[[int], None] | None) -> None:
        self.count = self._first = rotations
        self._told: int | None = None
        self._callback = callback
        self._thread, self._lock = threading.current_thread(), threading.Lock()

    def tell(self) -> None:
        if self._callback and (self._told is None or self.count < self._told):
            self._told = self.count
            self._callback(self._told)

    def settle(self, saved: int) -> None:
        """Between rounds: so many rotations have gone in all."""
        self.count = self._first - saved
        self.tell()

    @contextmanager
    def listening(self, stop: Stop) -> Iterator[None]:
        """Meanwhile, hear of each gain that a task makes in this process."""
        silent, stop.report = stop.report, self._hear
        try:
            yield
        finally:
            stop.report = silent

    def _hear(self, gain: int) -> None:
        with self._lock:
            self.count -= gain
        if threading.current_thread() is self._thread:
            self.tell()


class Checkpoints:
    """Hands over the best patches so far, if they are new, at times that leave most of the time to the search."""

    def __init__(
        self, callback: Callable[[list[list[Patch]]], None] | None, patches: Callable[[], list[list[Patch]]]
    ) -> None:
        self._callback, self._patches = callback, patches
        self._figures: object = None
        self._due = 0.0

    def offer(self, figures: object) -> None:
        started = time.monotonic()
        if self._callback and figures != self._figures and started >= self._due:
            self._callback(self._patches())
            ended = time.monotonic()
            self._figures, self._due = figures, ended + max(LEAST_PAUSE, PAUSE_FACTOR * (ended - started))
