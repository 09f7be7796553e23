"""A task on its way to another process and back, and the way to stop it on a Dask cluster.

Tasks and outcomes travel as bytes. So one that cannot be pickled harms no executor, and an exception from an
executor always means that the executor failed.
"""

import pickle
import sys
import traceback
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from mcr_egraph._workers.stop import interrupted_when

_interrupted_runs: set[str] = set()  # on a worker of a cluster


class CannotTravel(Exception):
    """The task or its outcome does not survive pickling, so the task has to run where it was made."""


def packed(content: Any) -> bytes | None:
    import cloudpickle

    try:
        return cloudpickle.dumps(content)
    except Exception:
        return None


def perform(run: str, task: bytes | None) -> bytes | None:
    """In the other process: the packed outcome of a packed task."""
    try:
        function = _loaded(task)
    except CannotTravel:
        return None
    abandoned = _abandoned_on_dask()
    try:
        with interrupted_when(lambda: run in _interrupted_runs or abandoned()):
            return packed((None, function()))
    except Exception as error:
        error.add_note(f"In the worker: {traceback.format_exc()}")
        return packed((error, None))


def unpacked(answer: bytes | None) -> Any:
    """What the task returned. Raises what it raised."""
    error, outcome = _loaded(answer)
    if error is not None:
        raise error
    return outcome


def _loaded(data: bytes | None) -> Any:
    try:
        return pickle.loads(data or b"")
    except Exception:
        raise CannotTravel from None


def interrupt_on(executor: Executor, run: str) -> bool:
    """Have the tasks of a run end with their best so far. Returns whether a worker heard it, as only Dask's can."""
    if not type(executor).__module__.startswith("distributed."):
        return False
    try:
        return bool(executor._client.run(_note_interrupt, run, on_error="ignore"))  # type: ignore[attr-defined]
    except (AttributeError, OSError, RuntimeError):
        return False


def _note_interrupt(run: str) -> None:
    _interrupted_runs.add(run)


def _abandoned_on_dask() -> Callable[[], bool]:
    """Dask lets a task run on when its client has cancelled it or is gone, so the task has to look for itself."""
    try:
        worker = sys.modules["distributed"].get_worker()
        task = worker.state.tasks[worker.get_current_task()]
    except (AttributeError, KeyError, ValueError):
        return bool
    return lambda: task.state == "cancelled"
