"""The gates that a file may call, and the words in which the tool that wrote it can read the output."""

from collections.abc import Collection

from mcr_egraph._formats.qasm.definitions import standard_gates
from mcr_egraph._formats.qasm.gateset import Definition
from mcr_egraph._formats.qasm.payloads import Dialect

USUAL_INCLUDE = {2: "qelib1.inc", 3: "stdgates.inc"}
QUANTINUUM = ("hqslib1.inc", "hqslib1_dev.inc")
INCLUDES = (*USUAL_INCLUDE.values(), *QUANTINUUM)

# The gates of the output by the built-in ones alone. The specification and Qiskit differ on the phase of U, but
# not where its first angle is 0, so only that U has a control.
_SPELLED = {
    "id": " a { U(0,0,0) a; }",
    "h": " a { U(pi/2,0,pi) a; }",
    "x": " a { U(pi,0,pi) a; }",
    "y": " a { U(pi,pi/2,pi/2) a; }",
    "z": " a { U(0,0,pi) a; }",
    "s": " a { U(0,0,pi/2) a; }",
    "sdg": " a { U(0,0,-pi/2) a; }",
    "t": " a { U(0,0,pi/4) a; }",
    "tdg": " a { U(0,0,-pi/4) a; }",
}
SPELLED = {
    2: _SPELLED
    | {
        "rz": "(v) a { U(0,0,v) a; }",
        "cx": " a,b { CX a,b; }",
        "cz": " a,b { U(pi/2,0,pi) b; CX a,b; U(pi/2,0,pi) b; }",
    },
    3: _SPELLED
    | {
        "rz": "(v) a { U(0,0,v) a; gphase(-v/2); }",
        "cx": " a,b { U(pi/2,0,pi) b; ctrl @ U(0,0,pi) a,b; U(pi/2,0,pi) b; }",
        "cz": " a,b { ctrl @ U(0,0,pi) a,b; }",
    },
}
_BRAKET = Dialect((), {"sdg": "si", "tdg": "ti", "cx": "cnot", "id": "i"})
_ALSO_IN_BRAKET = {"h", "x", "y", "z", "s", "t", "rx", "ry", "rz", "cy", "cz", "swap", "cswap"}
_BUILT_IN = {"U", "gphase", "barrier"}


def usual(version: int) -> Dialect:
    return Dialect((f'include "{USUAL_INCLUDE[version]}";',), {})


def spelled_gate(text: str, version: int) -> Definition | None:
    """The standard gate that this definition is, if it is one that :func:`dialect` wrote."""
    name = text.removeprefix("gate ").replace("(", " ").partition(" ")[0]
    plain = name.rstrip("_")
    return standard_gates()[plain] if text == f"gate {name}{SPELLED[version].get(plain)}" else None


def dialect(version: int, includes: Collection[str], called: set[str], taken: set[str]) -> Dialect:
    """The dialect of the output.

    Args:
        version: Of OpenQASM.
        includes: The files that the input includes.
        called: The gates that it calls without defining them.
        taken: The names that the output declares.
    """
    if own := [file for file in includes if file in QUANTINUUM]:
        return Dialect((f'include "{own[0]}";',), {})
    called = called - _BUILT_IN
    if includes:
        return usual(version)
    if version == 3 and called and not (called - _ALSO_IN_BRAKET) & standard_gates().keys():
        return _BRAKET
    if called - {"CX"} or taken.isdisjoint(standard_gates().keys() - _BUILT_IN):
        return usual(version)
    names = {}
    for name in SPELLED[version]:
        names[name] = name
        while names[name] in taken:
            names[name] += "_"
    return Dialect(tuple(f"gate {names[name]}{rest}" for name, rest in SPELLED[version].items()), names)
