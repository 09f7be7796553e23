"""Calls a function in a child process, so that its crash or its endless loop is only an outcome."""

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

import cloudpickle

_idle: "queue.SimpleQueue[subprocess.Popen[bytes]]" = queue.SimpleQueue()  # children keep their imports


def call(function: Callable[[], Any], timeout: float | None) -> Any:
    """Raises TimeoutError, or ChildProcessError with what went wrong."""
    request = cloudpickle.dumps(function)
    try:
        child = _idle.get_nowait()
    except queue.Empty:
        child = _start()
    assert child.stdin and child.stdout
    late, healthy = threading.Event(), False

    def time_out() -> None:
        late.set()
        _kill(child.pid)

    timer = threading.Timer(min(timeout or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX), time_out)
    try:
        pickle.dump((sys.path, os.getcwd(), request), child.stdin)
        child.stdin.flush()
        pickle.load(child.stdout)  # it has the function, and its imports
        timer.start()
        failure, outcome = pickle.load(child.stdout)
        healthy = True
    except (EOFError, OSError, pickle.UnpicklingError):
        if late.is_set():
            raise TimeoutError from None
        raise ChildProcessError(f"the process died with status {child.wait()}") from None
    finally:
        timer.cancel()
        if healthy and not late.is_set():
            _idle.put(child)
        else:
            _kill(child.pid)
            child.communicate()
    if failure:
        raise ChildProcessError(failure)
    return outcome


def dismiss() -> None:
    """End the children that wait for work."""
    with suppress(queue.Empty):
        while True:
            _idle.get_nowait().communicate()


def _start() -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, start_new_session=True)


def _kill(pid: int) -> None:
    """A child leads its own process group, which holds the commands that it started."""
    with suppress(OSError):
        os.killpg(pid, signal.SIGKILL) if hasattr(os, "killpg") else os.kill(pid, signal.SIGTERM)


def serve() -> None:
    """The child: answers requests, and ends when its parent does."""
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in 0, 1, 2:
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                requests.put(pickle.load(inbox))
        _kill(os.getpid())

    def send(message: Any) -> None:
        pickle.dump(message, outbox)
        outbox.flush()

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
