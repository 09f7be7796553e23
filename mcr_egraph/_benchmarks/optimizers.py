"""The optimizers that a comparison can run. Each takes OpenQASM 2 text and returns a circuit's text."""

import importlib
import importlib.util
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from mcr_egraph._api.circuits import load
from mcr_egraph._api.optimize import optimize
from mcr_egraph._api.result import Result
from mcr_egraph._errors import InputError
from mcr_egraph._files import decode, read_text
from mcr_egraph._formats.circuits import as_text
from mcr_egraph._passes.settings import T_DEPTH, T_LAYERS

OptimizerChoice = str | Callable[[str], Any]


class Optimizer(NamedTuple):
    name: str
    run: Callable[[str], Any]
    recipe: str  # a stored row is reused only if this is unchanged
    module: str | None = None  # imported before the clock starts
    ours: bool = False

    @property
    def installed(self) -> bool:
        return self.module is None or importlib.util.find_spec(self.module.partition(".")[0]) is not None


def _pyzx(text: str) -> str:
    import pyzx

    graph = pyzx.Circuit.from_qasm(text).to_graph()
    pyzx.full_reduce(graph)
    return pyzx.extract_circuit(graph).to_basic_gates().to_qasm()


def _pytket(text: str) -> str:
    from pytket import passes, qasm

    circuit = qasm.circuit_from_qasm_str(text, maxwidth=len(text))  # which bounds the bits of a register
    passes.RemoveRedundancies().apply(circuit)
    return qasm.circuit_to_qasm_str(circuit, maxwidth=len(text))


def _qiskit(text: str) -> str:
    import qiskit

    circuit = qiskit.QuantumCircuit.from_qasm_str(text)
    basis = ["h", "x", "y", "z", "s", "sdg", "t", "tdg", "cx", "cz", *(["rz"] if "rz" in circuit.count_ops() else [])]
    result = qiskit.transpile(
        circuit, basis_gates=basis, optimization_level=3, routing_method="none", seed_transpiler=0
    )
    return qiskit.qasm2.dumps(result)


def _tzap(text: str) -> str:
    import tzap

    return tzap.optimize_qasm(text).qasm


def built_in(seed: int) -> dict[str, Optimizer]:
    ours: dict[str, dict[str, Any]] = {name: {"strategy": name} for name in ("egraph", "saturate", "greedy", "merge")}
    ours |= {f"egraph-{effort}": {"effort": effort} for effort in ("low", "high")}
    ours |= {f"egraph-{goal}": {"minimize": goal} for goal in (T_DEPTH, T_LAYERS)}
    for name in "saturate", "egraph-low":  # the paper's rules alone
        ours[name]["without"] = "spider-nest"
    peers = {"pyzx": (_pyzx, "pyzx"), "pytket": (_pytket, "pytket.qasm"), "tzap": (_tzap, "tzap")}
    peers["qiskit"] = _qiskit, "qiskit.qasm2"
    return {
        **{
            name: Optimizer(name, partial(optimize, seed=seed, jobs=1, **options), f"seed {seed}", "egglog", True)
            for name, options in ours.items()
        },
        **{name: Optimizer(name, run, "", module) for name, (run, module) in peers.items()},
    }


def resolve(name: str | None, choice: OptimizerChoice, seed: int) -> Optimizer:
    """A callable, a built-in name, or a command template, which may start with ``NAME=``."""
    if callable(choice):
        own = getattr(choice, "__name__", type(choice).__name__)
        return Optimizer(name or own, choice, own)
    known = built_in(seed)
    known["default"] = known["egraph"]  # which also runs passes that use no e-graph
    if choice in known:
        return known[choice]._replace(name=name or choice, recipe=f"{choice} {known[choice].recipe}")
    label, equals, rest = choice.partition("=")
    if equals and label.split() == [label] and name is None:
        name, choice = label, rest
    if "{in" not in choice:
        raise InputError(f"{choice!r} is no command template with {{in}}, and none of {', '.join(known)}")
    try:
        words = shlex.split(choice)
    except ValueError as error:
        raise InputError(f"the command template {choice!r} cannot be split: {error}") from None
    return Optimizer(name or Path(words[0]).name, partial(_command, words), choice)


def _command(words: list[str], text: str) -> str:
    """Run without a shell. The result is the file that the template names, or else standard output."""
    with tempfile.TemporaryDirectory() as folder:
        output = None
        for key, file in ("in", "in.qasm"), ("in_qc", "in.qc"), ("out", "out.qasm"), ("out_qc", "out.qc"):
            path, mark = Path(folder, file), f"{{{key}}}"
            if any(mark in word for word in words):
                words = [word.replace(mark, str(path)) for word in words]
                if key.startswith("in"):
                    path.write_text(as_text(load(text), "qc") if key == "in_qc" else text, encoding="utf-8")
                else:
                    output = path
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        if done.returncode:
            raise RuntimeError(f"exit status {done.returncode}: {done.stderr.decode(errors='replace')[-200:]}")
        return read_text(output) if output else decode(done.stdout, "<stdout>")


def timed(optimizer: Optimizer, text: str) -> tuple[str, str | None, float]:
    """The optimized circuit's text, its certificate if it has one, and the seconds that it took."""
    if optimizer.module:
        importlib.import_module(optimizer.module)
    started = time.perf_counter()
    outcome = optimizer.run(text)
    seconds = time.perf_counter() - started
    if isinstance(outcome, Result):
        return as_text(outcome._after, "qasm"), outcome.certificate, seconds
    return as_text(load(outcome), "qasm"), None, seconds
