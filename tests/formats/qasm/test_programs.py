"""Random programs, run by a few lines of Python as they are made, beside what we read and write for them."""

import random

import pytest
from oracles import HEAD

from mcr_egraph import optimize, verify
from mcr_egraph._formats.circuits import load

START = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[4] c; input float a;\n'


class Maker:
    """Each statement is its text, and a function from what the names hold to plain statements."""

    def __init__(self, seed):
        self.chance, self.routines, self.count = random.Random(seed), {}, 0

    def index(self, numbers):
        word, shift = self.chance.choice([*numbers, "0"]), self.chance.randrange(4)
        return f"({word} + {shift}) % 4", lambda held: (held.get(word, 0) + shift) % 4

    def block(self, depth, registers, numbers):
        registers = list(registers)
        parts = [self.statement(depth, registers, numbers) for _ in range(self.chance.randint(1, 4))]

        def run(held):
            held = dict(held)
            return " ".join(part(held) for _, part in parts)

        return "{ " + " ".join(text for text, _ in parts) + " }", run

    def statement(self, depth, registers, numbers):
        chance = self.chance
        r, (index, place) = chance.choice(registers), self.index(numbers)
        kind = chance.choice(
            ["gate", "gate", "cx", "measure", "let", *["for", "if", "known", "call", "box"] * (depth > 0)]
        )
        if kind == "gate":
            gate = chance.choice(["t", "t", "h", "reset", "rz(a / 2)", "inv @ t", "barrier"])
            return f"{gate} {r}[{index}];", lambda held: f"{gate} q[{held[r][place(held)]}];"
        if kind == "cx":
            return f"cx {r}[0], {r}[-1];", lambda held: f"cx q[{held[r][0]}], q[{held[r][3]}];"
        if kind == "measure":
            return f"c[{index}] = measure {r}[1];", lambda held: f"c[{place(held)}] = measure q[{held[r][1]}];"
        if kind == "let":
            self.count += 1
            registers.append(new := f"r{self.count}")
            return f"let {new} = {r}[1:] ++ {r}[0:0];", lambda held: held.update({new: held[r][1:] + held[r][:1]}) or ""
        if kind == "call" and self.routines:
            name, run = chance.choice(list(self.routines.items()))
            call = f"{name}({r}[{{3, 1, 0, 2}}], {index});"
            return call, lambda held: run({"q": [held[r][k] for k in (3, 1, 0, 2)], "i": place(held)})
        word = chance.choice("ij")
        text, run = self.block(depth - 1, registers, [*numbers, word] if kind == "for" else numbers)
        if kind == "for":
            return f"for int {word} in [0:2:3] {text}", lambda held: run({**held, word: 0}) + run({**held, word: 2})
        if kind == "known":
            return f"if ({index} < 2) {text}", lambda held: run(held) * (place(held) < 2)
        if kind == "box":
            return f"box {text}", lambda held: f"box {{ {run(held)} }}"
        return f"if (c[{index}]) {text}", lambda held: f"if (c[{place(held)}]) {{ {run(held)} }}"

    def program(self):
        definitions = ""
        for name in "f", "g":
            text, self.routines[name] = self.block(1, ["q"], ["i"])
            definitions += f"def {name}(qubit[4] q, int i) {text}\n"
        text, run = self.block(3, ["q"], [])
        return START + definitions + text, START + run({"q": [0, 1, 2, 3]})


def outline(program):
    fences = [
        (f.kind, f.qubits, f.meaning if f.kind == "measure" else [*map(outline, f.bodies)]) for f in program.fences
    ]
    return program.gates.tolist(), program.phase, fences


@pytest.mark.parametrize("seed", range(40))
def test_loops_subroutines_and_aliases_expand_to_the_plain_program(seed):
    text, plain = Maker(seed).program()
    assert outline(load(text)) == outline(load(plain))
    assert verify(text, optimize(text, strategy="merge").circuit)


@pytest.mark.parametrize("seed", range(20))
def test_conditions_of_openqasm_2_keep_their_match(seed):
    chance = random.Random(seed)
    operations = ["t q[0]", "tdg q[0]", "cx q[0],q[1]", "ccx q[2],q[1],q[0]", "measure q[0] -> c[0]", "reset q[1]"]
    lines = [
        chance.choice(["", "if(c==1) ", "if(c==1) "]) + chance.choice(operations[: 2 + seed % 5]) for _ in range(14)
    ]
    text = f"{HEAD}qreg q[3];creg c[1];{';'.join(lines)};"
    result = optimize(text, strategy="merge")
    assert verify(text, result.circuit)
    assert optimize(result.circuit, strategy="merge").t_count_before == result.t_count
