"""Calls functions in child processes, so that a crash or an endless loop is only the outcome of one call.

A child shares nothing with its parent but two pipes, and ends when they close. So it needs no guard in the user's
script, and however the parent ends, it leaves neither a process nor a semaphore behind.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from mcr_egraph._workers.stop import interrupt

_INTERRUPT = "interrupt"  # a message to a child, beside the requests


class Children:
    """As many processes as there are calls at once. They wait for the next call, and so keep their imports."""

    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet  # whether what they print is dropped, or goes to standard error
        self._lock = threading.Lock()
        self._idle: list[_Child] = []
        self._all: set[_Child] = set()
        self._interrupted = self._closed = False

    def call(self, function: Callable[[], Any], timeout: float | None = None) -> Any:
        """Raises TimeoutError, or ChildProcessError with what went wrong. Imports do not count as time."""
        import cloudpickle

        request, child, late = cloudpickle.dumps(function), self._take(), threading.Event()

        def time_out() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(min(timeout or 0, threading.TIMEOUT_MAX), time_out)
        healthy = False
        try:
            child.send((sys.path, os.getcwd(), request))
            child.receive()  # it has the function, and its imports
            if timeout is not None:
                timer.start()
            failure, outcome = child.receive()
            healthy = True
        except (EOFError, OSError, pickle.UnpicklingError):
            if late.is_set():
                raise TimeoutError from None
            raise ChildProcessError(f"the process died with status {child.process.wait()}") from None
        finally:
            timer.cancel()
            self._give_back(child, healthy and not late.is_set())
        if failure:
            raise ChildProcessError(failure)
        return outcome

    def interrupt(self) -> None:
        """Pass Ctrl-C on, since a terminal does not signal the children."""
        with self._lock:
            self._interrupted, children = True, list(self._all)
        for child in children:
            with suppress(OSError, ValueError):
                child.send(_INTERRUPT)

    def dismiss(self) -> None:
        """End the children that wait for work."""
        with self._lock:
            idle, self._idle = self._idle, []
        for child in idle:
            self._give_back(child, False)

    def close(self) -> None:
        """End them all. Calls that are under way fail, as do later ones."""
        with self._lock:
            self._closed = True
            for child in self._all:
                child.kill()
        self.dismiss()

    def _take(self) -> "_Child":
        with self._lock:
            if self._closed:
                raise ChildProcessError("the run has ended")
            if self._idle:
                return self._idle.pop()
            child = _Child(self._quiet)
            self._all.add(child)
            if self._interrupted:
                child.send(_INTERRUPT)
            return child

    def _give_back(self, child: "_Child", healthy: bool) -> None:
        with self._lock:
            if healthy and not self._closed:
                self._idle.append(child)
                return
            self._all.discard(child)
        child.kill()
        with suppress(OSError), child.process:  # closes the pipes, and waits
            pass


class _Child:
    def __init__(self, quiet: bool) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet or sys.__stderr__ is None else None,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,
        )
        self._sending = threading.Lock()

    def send(self, message: Any) -> None:
        assert self.process.stdin
        with self._sending:
            pickle.dump(message, self.process.stdin)
            self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        return pickle.load(self.process.stdout)

    def kill(self) -> None:
        if self.process.returncode is None:
            _kill(self.process.pid)


def _kill(pid: int) -> None:
    """A child leads its own process group, which holds the commands that it started."""
    with suppress(OSError):
        os.killpg(pid, signal.SIGKILL) if hasattr(os, "killpg") else os.kill(pid, signal.SIGTERM)


def serve() -> None:
    """The child: answers requests, and ends when its parent does."""
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, lambda *_: interrupt())
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                message = pickle.load(inbox)
                interrupt() if message == _INTERRUPT else requests.put(message)
        _kill(os.getpid())

    def send(message: Any) -> None:
        data = pickle.dumps(message)
        try:
            sys.stdout.flush()
            outbox.write(data)
            outbox.flush()
        except OSError:
            _kill(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    while True:
        sys.path[:], folder, request = requests.get()
        try:
            try:
                os.chdir(folder)
                function = pickle.loads(request)
            finally:
                send(None)
            send((None, function()))
        except Exception as error:
            send((" ".join(f"{type(error).__name__}: {error}".split())[:300], None))
