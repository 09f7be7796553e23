"""Writes OpenQASM, in the version and with the registers that the input had."""

from mcr_egraph._formats.builder import classify
from mcr_egraph._formats.scanner import render
from mcr_egraph._pbc.program import Program, numbered


def write_qasm(program: Program) -> str:
    if program.kind.startswith("qasm"):
        header, qubits = program.header, program.qubits
    else:
        qubits = numbered(len(program.qubits))
        header = [f"qreg q[{len(qubits)}];"] if qubits else []
    version, library = ("3.0", "stdgates") if program.kind == "qasm3" else ("2.0", "qelib1")
    kinds, names = classify(program.gates)
    heads = [
        f"{program.fences[detail].payload}\n"
        if isinstance(detail, int)
        else f"{name} "
        if detail is None
        else f"rz({detail}) "
        for name, detail in names
    ]
    body = render(program.gates, kinds, [h.encode() for h in heads], [q.encode() for q in qubits], b",", b";\n")
    return "\n".join([f"OPENQASM {version};", f'include "{library}.inc";', *header, body.decode()])
