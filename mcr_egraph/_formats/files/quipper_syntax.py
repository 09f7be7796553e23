"""Splits Quipper's ASCII format into circuits and statements."""

import re
from typing import NamedTuple

from mcr_egraph._errors import InputError, located

_WIRES = r"\(([\d\s,]*)\)"
_STATEMENT = re.compile(
    rf"""(?P<word>[A-Za-z]+[01]?) (?:\(x(?P<times>\d{{1,18}})\))? (?P<early>\*)?
    (?:\["(?P<name>(?:[^"\\]|\\.)*)" \s* (?:,(?P<detail>.*?))? \])? (?P<late>\*)? \s* {_WIRES} (?:\s*->\s*{_WIRES})?
    (?:\s*with\s+t=(?P<turn>\S+))? (?:\s*with\s+controls=\[(?P<controls>[-+\d\s,]*)\])?
    (?P<bare>\s*with\s+nocontrol)? (?:\s*with\s+anchors=\[[\d\s,]*\])?""",
    re.VERBOSE | re.ASCII,
)
_SUPPORTED = ("QGate", "QRot", "GPhase", "Gphase", "QInit0", "QInit1", "QTerm0", "QTerm1", "Subroutine")
_REFUSED = r"QMeas|QDiscard|QPrep|QUnprep|CInit|CTerm|CDiscard|CGate|CNot|CSwap|DTerm"


Box = tuple[str, str]  # the name of a subroutine, and its shape


class Statement(NamedTuple):
    line: int
    word: str
    name: str
    detail: str  # the parameter of a rotation or of a global phase; the shape of a subroutine
    inverse: bool
    times: int
    wires: list[int]
    outputs: list[int]
    controls: dict[int, bool]
    bare: bool  # `with nocontrol`: the controls of a subroutine pass it by


class Circuit(NamedTuple):
    inputs: list[int]
    statements: list[Statement]
    outputs: list[int]
    last_line: int


def circuits_of(text: str, source: str) -> dict[Box | None, Circuit]:
    """The main circuit under None, and each subroutine under its name and shape."""
    circuits: dict[Box | None, Circuit] = {}
    box: Box | None = None
    expected = "`Inputs:`"
    inputs: list[int] | None = None
    statements: list[Statement] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        try:
            if not line or line.startswith(("Comment[", "#")):
                continue
            if inputs is not None and line.startswith("Outputs:"):
                circuits[box] = Circuit(inputs, statements, _arity(line), number)
                inputs, statements, expected = None, [], "`Subroutine:`"
            elif inputs is not None:
                statements.append(_statement(line, number))
            elif line.startswith("Inputs:") and expected == "`Inputs:`":
                if box and box in circuits:
                    raise InputError(f"subroutine {box[0][:40]!r} is defined twice with one shape")
                inputs = _arity(line)
            elif circuits and (match := re.fullmatch(r'Subroutine:\s*"(.*)"', line)):
                box, expected = (match[1], ""), "`Inputs:`"
            elif expected != "`Inputs:`" or not line.startswith(("Shape:", "Controllable:")):
                raise InputError(f"expected {expected}, found {line[:40]!r}")
            elif box and line.startswith("Shape:"):
                box = box[0], line.removeprefix("Shape:").strip()
        except ValueError as error:
            raise located(source, number, str(error)) from None
    if expected == "`Inputs:`":
        raise located(source, text.rstrip().count("\n") + 1, "the file ends without `Outputs:`")
    return circuits


def _arity(line: str) -> list[int]:
    items = [item.strip() for item in line.partition(":")[2].split(",")]
    wires = []
    for item in items if items != ["none"] else ():
        if match := re.fullmatch(r"([0-9]+)\s*:\s*Qbit", item):
            wires.append(match[1])
        elif item:
            cause = "classical wires are not supported" if item.endswith("Cbit") else "expected a wire such as 0:Qbit"
            raise InputError(f"{cause}, found {item[:40]!r}")
    return _numbers(",".join(wires))


def _numbers(text: str) -> list[int]:
    words = [word.strip() for word in text.split(",")] if text.strip() else []
    if not all(word.isdigit() and len(word) < 19 for word in words):
        raise InputError(f"expected numbers of wires, found {text[:40]!r}")
    if len(set(map(int, words))) < len(words):
        raise InputError("a wire is repeated")
    return [int(word) for word in words]


def _statement(line: str, number: int) -> Statement:
    if refused := re.match(_REFUSED, line):
        raise InputError(f"{refused[0]} is not supported: a Quipper circuit must be unitary, but for QInit and QTerm")
    match = _STATEMENT.fullmatch(line)
    if not match or match["word"] not in _SUPPORTED:
        raise InputError(f"expected a gate or `Outputs:`, found {line[:60]!r}")
    signed = [word.strip() for word in (match["controls"] or "").split(",") if word.strip()]
    wires = _numbers(",".join(word[word[0] in "+-" :] or "?" for word in signed))
    controls = {wire: word[0] != "-" for wire, word in zip(wires, signed, strict=True)}
    operands, outputs = _numbers(match[7]), _numbers(match[8] or "")
    if controls.keys() & {*operands, *outputs}:
        raise InputError("a wire is repeated, as a control and a target")
    if match["word"] != "Subroutine" and (match["times"] or match[8] is not None):
        raise InputError("only a subroutine has repetitions and outputs")
    detail, inverse = (match["turn"] or match["detail"] or "").strip(), bool(match["early"] or match["late"])
    detail = detail.removeprefix("shape").strip() if match["word"] == "Subroutine" else detail
    word, name, times = match["word"], match["name"] or "", int(match["times"] or 1)
    return Statement(number, word, name, detail, inverse, times, operands, outputs, controls, bool(match["bare"]))
