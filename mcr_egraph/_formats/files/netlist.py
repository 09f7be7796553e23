"""What the formats with one gate a line share: gates by name, under any controls."""

from collections.abc import Collection, Sequence

from mcr_egraph._controls import at_line, controlled
from mcr_egraph._formats.builder import Builder
from mcr_egraph._formats.reading import Reading
from mcr_egraph._formats.scanner import Tally, Template
from mcr_egraph._limits import MAX_GATES

# The standard gate for a gate under so many controls, where no qubit would be borrowed.
_DIRECT = {("x", 1): "cx", ("x", 2): "ccx", ("z", 1): "cz", ("z", 2): "ccz", ("swap", 1): "cswap"}
# Reversible gates: each maps a spelling to its standard gate and its number of targets.
REVERSIBLE = {
    **{"t": ("x", 1), "f": ("swap", 2), "v": ("sx", 1), "v+": ("sxdg", 1)},
    **{"p": ("peres", 2), "p+": ("inverse peres", 2), "pi": ("inverse peres", 2)},
}


def builders(reading: Reading, nested: bool) -> list[Builder]:
    """The builder for a file. Where sub-circuits may multiply its size, one that only counts comes first."""
    return [Builder(reading, Tally(MAX_GATES, dry)) for dry in (True, False) if nested or not dry]


class Wires:
    """Named qubits."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def declare(self, name: str) -> None:
        if name in self.numbers:
            raise ValueError(f"qubit {name[:40]} is declared twice")
        self.numbers[name] = len(self.numbers)

    def operands(self, words: list[str], declaration: str) -> tuple[list[int], set[int]]:
        """The qubits of a gate, and those among them that are negative controls: ``a'`` or ``-a``."""
        qubits: dict[int, None] = {}
        negative = set()
        for word in words:
            name = word if word in self.numbers else word[:-1] if word.endswith("'") else word.removeprefix("-")
            if name not in self.numbers:
                raise ValueError(f"qubit {name[:40]!r} is not in the {declaration} line")
            if self.numbers[name] in qubits:
                raise ValueError(f"qubit {name[:40]} is repeated within one gate")
            qubits[self.numbers[name]] = None
            if name != word:
                negative.add(self.numbers[name])
        return list(qubits), negative


def direct(builder: Builder, name: str, controls: int, targets: int) -> Template | None:
    """The standard gate that is this one under positive controls, if there is one."""
    known = _DIRECT.get((name, controls)) if controls else name
    return builder.standard(known, (), controls + targets) if known else None


def add_gate(
    builder: Builder, gate: str | Template, targets: int, qubits: Sequence[int], negative: Collection[int], line: int
) -> None:
    """Add a standard gate, a Peres gate or a template on the last of the qubits, controlled by the others."""
    cut = len(qubits) - targets
    if any(qubit in negative for qubit in qubits[cut:]):
        raise ValueError("only a control can be negative, and here a target is")
    if gate in ("peres", "inverse peres"):  # a Toffoli gate on the last qubit, then one on the last but one
        for part in (qubits, qubits[:-1])[:: 1 if gate == "peres" else -1]:
            add_gate(builder, "x", 1, part, negative, line)
        return
    whole = direct(builder, gate, cut, targets) if isinstance(gate, str) else None if cut else gate
    if whole is not None and not negative:
        builder.add(whole, list(qubits))
        return
    body = builder.standard(gate, (), targets) if isinstance(gate, str) else gate
    fence = controlled(body.gates, body.phase, qubits[:cut], qubits[cut:], negative=negative, inner=body.fences)
    builder.add_fence(at_line(fence, line))
    builder.buffer.slack += body.slack
    builder.buffer.near += body.near
    builder.buffer.distance = max(builder.buffer.distance, body.distance)


def add_reversible(builder: Builder, word: str, qubits: list[int], negative: set[int], line: int) -> bool:
    """Add a gate such as ``t4``, ``f3`` or ``v+``, whose number counts its qubits. False if the word is none."""
    letters = word.lower().rstrip("0123456789")
    if letters not in REVERSIBLE:
        return False
    (name, targets), count = REVERSIBLE[letters], word[len(letters) :]
    if count and count.lstrip("0") != str(len(qubits)):
        raise ValueError(f"gate {word[:40]} acts on {count[:40]} qubit(s), not {len(qubits)}")
    if len(qubits) < (least := targets + ("peres" in name)):
        raise ValueError(f"gate {word[:40]} acts on at least {least} qubit(s), not {len(qubits)}")
    add_gate(builder, name, targets, qubits, negative, line)
    return True
