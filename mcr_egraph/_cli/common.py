"""What several commands share: options, the cluster and the progress line."""

import sys
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from mcr_egraph._errors import InputError


def search_options(arguments: Namespace) -> dict[str, Any]:
    names = "strategy", "effort", "seed", "time_limit", "rules", "without", "iterations", "padding"
    optional = "minimize", "layers", "node_limit", "rotation_cost", "epsilon", "total_error"
    given = {name: value for name in optional if (value := getattr(arguments, name)) is not None}
    return {name: getattr(arguments, name) for name in names} | given | reading_options(arguments)


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """Those that were given, as ``optimize`` and ``verify`` take them."""
    options: dict[str, Any] = {"drop_barriers": True} if arguments.drop_barriers else {}
    if arguments.angle_tolerance is not None:
        options["angle_tolerance"] = arguments.angle_tolerance
    if arguments.spare_qubits:
        options["spare_qubits"] = arguments.spare_qubits
    if arguments.zero:
        options["zero"] = _zero(arguments.zero)
    return options


def _zero(choices: list[str]) -> bool | list[str]:
    """A register named all is meant where a comma follows it."""
    if "all" in choices:
        return True
    names = [name.replace(" ", "") for choice in choices for name in choice.split(",") if name.strip()]
    if not names:
        raise InputError("--zero names no qubit")
    return names


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """An executor on a Dask cluster, which runs a task again if its worker dies."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ModuleNotFoundError:
        raise InputError("--scheduler needs Dask: install the extra named dask") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """A line on standard error that rewrites itself, on a terminal only."""
    started, latest, done = time.monotonic(), "", threading.Event()

    def show(text: str) -> None:
        nonlocal latest
        latest = text

    def redraw() -> None:
        while not done.wait(0.1):
            print(f"\r\x1b[K{time.monotonic() - started:5.1f} s  {latest}", end="", file=sys.stderr, flush=True)
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    painter = threading.Thread(target=redraw if sys.stderr.isatty() else None, daemon=True)
    painter.start()
    try:
        yield show
    finally:
        done.set()
        painter.join()
