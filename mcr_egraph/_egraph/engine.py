"""Loads egglog's compiled core, and calls it safely from any thread or forked process.

An e-graph may only be touched by the thread that made it, so one thread makes all the calls.

egglog 13 starts a pool of threads when it is loaded. A fork copies the pool without its threads, and the child's
first call then waits for ever. So a process that did not load egglog 13 itself has a new interpreter call it.
"""

import atexit
import os
import sys
import threading
from collections.abc import Callable
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from queue import SimpleQueue
from types import ModuleType
from typing import Any, TypeVar

from mcr_egraph._workers.children import Children

_NAME = "egglog.bindings"
Answer = TypeVar("Answer")

_core: Any = None
_loader = 0  # the process that loaded the core; 0 if the user's own import did
_callers: dict[int, "_Thread | _Elsewhere"] = {}  # by process, as a forked one must not share its parent's
_kept: dict[Any, Any] = {}  # only in a child, whose main thread makes all the calls
_loading = threading.Lock()


def bindings() -> Any:
    """The module ``egglog.bindings``. It loads in a twentieth of the time that the package around it takes."""
    global _core, _loader
    if _core is None:
        with _loading:
            _core = _core or sys.modules.get(_NAME)
            if _core is None:
                _loader = os.getpid()
                _core = _load_alone()
    return _core


def _load_alone() -> Any:
    package = find_spec("egglog")
    spec = package and PathFinder.find_spec(_NAME, package.submodule_search_locations)
    if not (spec and spec.loader):  # a layout that we do not know, or no egglog: the import says which
        from egglog import bindings

        return bindings
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    sys.modules.pop(_NAME, None)
    sys.meta_path.insert(0, _Handover(module))
    return module


class _Handover:
    """Gives the loaded core to a later ``import egglog``, as it cannot be initialized twice."""

    def __init__(self, module: ModuleType) -> None:
        self.module = module

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self, origin=self.module.__file__) if name == _NAME else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self.module

    def exec_module(self, module: ModuleType) -> None:
        pass


def call(function: Callable[..., Answer], *arguments: Any) -> Answer:
    """Call ``function(kept, *arguments)`` where it is safe to use egglog. `kept` is a dict that outlives the call."""
    if os.getpid() not in _callers:
        has_no_pool = hasattr(bindings().EGraph, "num_threads")  # since egglog 14
        here = has_no_pool or _loader == os.getpid() or not hasattr(os, "fork")
        _callers.setdefault(os.getpid(), _Thread() if here else _Elsewhere())
    return _callers[os.getpid()].call(function, arguments)


class _Thread:
    """The one thread that makes, uses and drops the e-graphs of this process."""

    def __init__(self) -> None:
        self.calls: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self.serve, name="egglog", daemon=True).start()

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        reply: SimpleQueue[Any] = SimpleQueue()
        self.calls.put((function, arguments, reply))
        failed, answer = reply.get()
        if failed:
            raise answer
        return answer

    def serve(self) -> None:
        kept: dict[Any, Any] = {}  # held by this frame alone, so that neither an exit nor a fork drops it elsewhere
        while True:
            function, arguments, reply = self.calls.get()
            try:
                reply.put((False, function(kept, *arguments)))
            except BaseException as error:  # a panic of Rust is no Exception
                reply.put((True, error))


class _Elsewhere:
    """Has a child process make the calls. It loads egglog itself."""

    def __init__(self) -> None:
        self.children, owner = Children(), os.getpid()
        atexit.register(lambda: self.children.close() if owner == os.getpid() else None)  # a fork inherits this

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            return self.children.call(partial(_in_child, function, arguments))
        except ChildProcessError as error:
            raise RuntimeError(f"egglog failed: {error}") from None


def _in_child(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return function(_kept, *arguments)
