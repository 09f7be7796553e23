"""Reads two circuits and a certificate, and asks the checker."""

import math
import os
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

from mcr_egraph._api.alignment import aligned
from mcr_egraph._api.circuits import knowing, load
from mcr_egraph._api.options import Zero, reading_for, start_of
from mcr_egraph._api.spare import of_one_width
from mcr_egraph._checker.certificate import APPROXIMATED, read_certificate
from mcr_egraph._checker.equivalence import judge
from mcr_egraph._checker.verdict import DIFFERENT, UNKNOWN, Verdict
from mcr_egraph._checker.within import limited
from mcr_egraph._errors import InputError
from mcr_egraph._files import read_text
from mcr_egraph._formats.circuits import Source, is_path, paired
from mcr_egraph._formats.qasm.operations import PHASE_OF_U
from mcr_egraph._formats.reading import USUAL, Reading
from mcr_egraph._pbc.account import total_slack
from mcr_egraph._pbc.program import Program, without_barriers
from mcr_egraph._pbc.symbols import keeping


@keeping()
def verify(
    original: Any,
    optimized: Any,
    *,
    certificate: str | os.PathLike[str] | None = None,
    zero: Zero = None,
    drop_barriers: bool = False,
    angle_tolerance: float | None = None,
    spare_qubits: int = 0,
    within: float | None = None,
) -> Verdict:
    """Compare two circuits, without egglog and without the search.

    Args:
        original: Anything that ``optimize`` takes.
        optimized: The same.
        certificate: The path or the text of the certificate of the run from one to the other. With it the
            answer comes at any width. If it does not hold, the answer is never "equivalent".
        zero: As for ``optimize``: the circuits need only agree where these qubits start in |0⟩.
        drop_barriers: Ignore barriers. That is done anyway unless a certificate counts them.
        angle_tolerance: As for ``optimize``. Each circuit may be taken as rounded by it, or as written.
        spare_qubits: The second circuit may have up to so many more qubits, as its last. It must leave them as they
            are, whatever their state.
        within: Accept an approximation, if its certificate shows that it is this near, in operator norm.

    Example:
        >>> from mcr_egraph import PBC, optimize, verify
        >>> pairs = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
        >>> result = optimize(pairs)
        >>> verify(pairs, result.circuit, certificate=result.certificate).status
        'equivalent'
        >>> verify(pairs, PBC.from_paulis(["XX"])).status
        'different'
    """
    reading, steps = knowing(zero, original, reading_for(angle_tolerance, spare_qubits)), None
    zero = reading.zeros or zero  # an iterator is spent by now
    if within is not None and (isinstance(within, bool) or not isinstance(within, Real) or not 0 <= within < math.inf):
        raise InputError(f"within must be a distance of at least 0, not {within!r}")
    if certificate is not None:
        source = os.fspath(certificate) if is_path(certificate) else "<certificate>"
        steps = read_certificate(read_text(source) if is_path(certificate) else str(certificate), source)
        reading = reading._replace(certificate=steps.version)
    approximated = bool(steps and APPROXIMATED in steps.preamble)
    if steps and within is not None:
        steps = steps._replace(preamble=steps.preamble - {APPROXIMATED})

    def compared(first: Program, second: Program) -> Verdict:
        first, second = of_one_width(first, second, spare_qubits)
        if drop_barriers and not reading.certificate_1:
            first, second = without_barriers(first), without_barriers(second)
        second = second if reading.certificate_1 else aligned(second, first)
        question = first, second, steps, start_of(first, zero), angle_tolerance

        def answer(verdict: Verdict) -> Verdict:
            if within is None:
                return replace(verdict, distance=None)
            return limited(verdict, float(within), approximated, first, second, start_of(first, zero))

        verdict = answer(judge(*question))
        if (
            verdict
            or not second.kind.startswith("pbc")
            or not (first.fences or second.symbols)
            or reading.certificate_1
        ):
            return verdict
        from mcr_egraph._api.pauli_verdict import judge_pbc

        return answer(judge_pbc(*question)) or verdict

    def at_any_width(first: Program, reading: Reading, second: Program) -> Verdict:
        verdict, more = compared(first, second), len(second.qubits) - (len(first.qubits) - first.spare)
        if verdict.status == UNKNOWN and 0 <= more < first.spare:  # the run may have been allowed fewer
            return compared(load(original, reading._replace(spare_qubits=more)), second)
        if not verdict and (remarks := [text for text in (*first.remarks, *second.remarks) if PHASE_OF_U in text]):
            verdict = replace(verdict, reason=f"{verdict.reason}; {remarks[0]}")
        if verdict.status == DIFFERENT and more > spare_qubits and not second.qubits[-1].startswith("$"):
            return Verdict(DIFFERENT, f"{verdict.reason}; if the last are spare, give --spare-qubits {more}")
        return verdict

    original, optimized = (Source.of(it) if is_path(it) else it for it in (original, optimized))  # a pipe is read once
    original, optimized = paired(original, optimized, reading)
    seconds, verdicts = None, []
    for first, own in _as_read(original, reading):
        seconds = seconds or [second for second, _ in _as_read(optimized, reading._replace(spare_qubits=0))]
        for second in reversed(seconds):  # a run rounds its input, and not what it merges
            verdicts.append(at_any_width(first, own, second))
            if verdicts[-1]:
                return verdicts[-1]
    return next((verdict for verdict in verdicts if verdict.status == UNKNOWN), verdicts[0])


def _as_read(circuit: Any, reading: Reading) -> Iterator[tuple[Program, Reading]]:
    """The circuit with the tolerance applied, and then as it is written if that is another."""
    rounded = load(circuit, reading)
    yield rounded, reading
    if reading.angle_tolerance > USUAL.angle_tolerance and total_slack(rounded):
        exact = reading._replace(angle_tolerance=USUAL.angle_tolerance)
        yield load(circuit, exact), exact
