"""Compares what two programs declare of their classical record."""

from mcr_egraph._checker.verdict import DIFFERENT, UNKNOWN, Verdict
from mcr_egraph._pbc.program import Program, Record


def other_record(first: Program, second: Program) -> Verdict | None:
    """Why their records are not known to be the same, if they are not.

    A circuit that declares nothing has no record to compare, as many formats cannot declare one. A PBC file
    says only how many bits there are.
    """
    one, other = first.record, second.record
    if Record() in (one, other):
        return None
    if "pbc2" in (first.kind, second.kind):
        one, other = Record(one.bits), Record(other.bits)
    if not (one.outputs or other.outputs) and one.bits != other.bits:
        return Verdict(DIFFERENT, f"one has {one.bits} classical bit(s), and the other {other.bits}")
    if one.inputs != other.inputs:
        return Verdict(UNKNOWN, "they take other bits as inputs")
    return None if _same_outputs(one, other) else Verdict(UNKNOWN, "they have other outputs")


def _same_outputs(one: Record, other: Record) -> bool:
    def joined(record: Record) -> list[object]:
        """With adjacent registers as one, since only the places of bits count."""
        result: list[object] = []
        for output in record.outputs or [range(record.bits)]:
            last = result[-1] if result else None
            if isinstance(output, range) and isinstance(last, range) and last.stop == output.start:
                result[-1] = range(last.start, output.stop)
            else:
                result.append(output)
        return result

    return joined(one) == joined(other)
