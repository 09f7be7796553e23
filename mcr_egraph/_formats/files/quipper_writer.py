"""Writes Quipper's ASCII format, right up to a global phase."""

from mcr_egraph._formats.builder import each_gate
from mcr_egraph._formats.files.writing import comments, refuse_fences, refuse_symbols
from mcr_egraph._pbc.angles import Angle
from mcr_egraph._pbc.program import Program

_GATES = {"h": '"H"]', "x": '"not"]', "y": '"Y"]', "z": '"Z"]', "cx": '"not"]', "cz": '"Z"]'}
_GATES |= {"s": '"S"]', "sdg": '"S"]*', "t": '"T"]', "tdg": '"T"]*'}


def check_quipper(program: Program) -> None:
    refuse_fences(program, "quipper", barriers=False)


def write_quipper(program: Program) -> str:
    """The ancillas of a Quipper input are initialised first and terminated last."""
    refuse_fences(program, "quipper")
    refuse_symbols(program, "quipper")
    everything = range(len(program.qubits))
    own = len(everything) - program.spare if program.kind == "quipper" else 0
    wires = [int(name) for name in program.qubits[:own]]
    first = max(wires, default=-1) + 1
    wires += range(first, first + len(everything) - own)
    inputs, outputs = ([*ends, *everything[own:]] for ends in (program.header if own else ((), ())))
    lines = ["Inputs: " + (", ".join(f"{wires[qubit]}:Qbit" for qubit in inputs) or "none")]
    lines += ['Comment["{}"]()'.format(line.replace("\\", "/").replace('"', "'")) for line in comments(program)]
    lines += [f"QInit0({wires[qubit]})" for qubit in sorted(set(everything) - set(inputs))]
    for name, angle, qubits in each_gate(program.gates):
        head = (
            f'QRot["exp(-i%Z)",{_haskell(angle.radians / 2)}]' if isinstance(angle, Angle) else f"QGate[{_GATES[name]}"
        )
        control = f" with controls=[+{wires[qubits[0]]}]" if len(qubits) == 2 else ""
        lines.append(f"{head}({wires[qubits[-1]]}){control}")
    lines += [f"QTerm0({wires[qubit]})" for qubit in sorted(set(everything) - set(outputs))]
    return "\n".join([*lines, "Outputs: " + (", ".join(f"{wires[qubit]}:Qbit" for qubit in outputs) or "none"), ""])


def _haskell(number: float) -> str:
    digits = repr(number)
    return digits if "." in digits else digits.replace("e", ".0e")
