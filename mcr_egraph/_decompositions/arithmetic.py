"""Arithmetic in place, as flips under controls. A register has its lowest bit first, and sums wrap around."""

from collections.abc import Collection, Sequence

from mcr_egraph._decompositions.steps import Step, flip

Register = Sequence[int]


def added(a: Register, b: Register, controls: Register = ()) -> list[Step]:
    """b += a, where b has as many bits or one more: the adder of Takahashi, Tani and Kunihiro, with no ancilla."""
    size, carry = len(a), b[len(a) :]
    mix = [step for i in range(1, size) for step in flip([a[i]], b[i])]
    shift = [step for i in range(1, size - 1) for step in flip([a[i]], a[i + 1])]
    steps = [*mix, *(flip([*controls, a[-1]], carry[0]) if carry and size > 1 else []), *shift[::-1]]
    for i in range(size - 1):
        steps += flip([a[i], b[i]], a[i + 1])
    steps += flip([*controls, a[-1], b[size - 1]], carry[0]) if carry else []
    for i in reversed(range(1, size)):
        steps += flip([*controls, a[i]], b[i]) + flip([a[i - 1], b[i - 1]], a[i])
    return [*steps, *shift, *flip([*controls, a[0]], b[0]), *mix]


def multiplied(a: Register, b: Register, out: Register, zeros: Collection[int]) -> list[Step]:
    """out += a b, as one shifted addition of b for each bit of a."""
    steps: list[Step] = []
    empty = all(qubit in zeros for qubit in out)
    for i, control in enumerate(a):
        reach = out[i : i + len(b) + 1] if empty else out[i:]
        if empty and not i:
            steps += [step for bit, target in zip(b, out, strict=False) for step in flip([control, bit], target)]
            continue
        # To carry further, b is lengthened by other bits of a, which are then subtracted again.
        filler = a[i + 1 :][: max(len(reach) - len(b) - 1, 0)]
        steps += added([*b, *filler][: len(reach)], reach, [control])
        steps += added(filler, reach[len(b) :], [control])[::-1] if filler else []
    return steps


def sum_of_terms(terms: Sequence[tuple[Register, int]], out: Register, zeros: Collection[int]) -> list[Step]:
    """out += each factor whose qubits are all 1."""
    steps: list[Step] = []
    empty = all(qubit in zeros for qubit in out) and all(factor >= 0 for _, factor in terms)
    most = 0 if empty else 1 << len(out)  # that the register may hold
    for controls, factor in sorted(terms, key=lambda term: abs(term[1])):
        for place in range(min(abs(factor).bit_length(), len(out))):
            if abs(factor) >> place & 1:
                most += 1 << place
                bits = out[place : most.bit_length()]
                count = [
                    step for top in reversed(range(len(bits))) for step in flip([*controls, *bits[:top]], bits[top])
                ]
                steps += count if factor > 0 else count[::-1]
    return steps


def at_least(x: Register, value: int, target: int) -> list[Step]:
    """Flips the target where x ≥ value: one flip for each place at which x may first pass value − 1, or fall short."""
    if not 0 < value < 1 << len(x):
        return flip([], target) if value <= 0 else []

    def first_difference(number: int, bit: int) -> list[Step]:
        steps: list[Step] = []
        for place in range(len(x)):
            if number >> place & 1 == bit:
                wanted = number ^ 1 << place
                steps += flip(x[place:], target, [x[i] for i in range(place, len(x)) if not wanted >> i & 1])
        return steps

    return min(first_difference(value - 1, 0), flip([], target) + first_difference(value, 1), key=len)
