"""Answers whether two programs are the same channel with the same classical record, up to global phase."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from mcr_egraph._checker.blockers import each_with_blockers, starting_in
from mcr_egraph._checker.certificate import APPROXIMATED, NO_BARRIERS, Certificate, Claims
from mcr_egraph._checker.gates import CANCELLED, compare_gates
from mcr_egraph._checker.record import other_record
from mcr_egraph._checker.stages import follow_stages, free_rounding
from mcr_egraph._checker.sums import MAX_ERROR, Sums
from mcr_egraph._checker.verdict import DIFFERENT, EQUIVALENT, UNKNOWN, Verdict
from mcr_egraph._pbc.account import error_bound, total_slack
from mcr_egraph._pbc.gates import stretches
from mcr_egraph._pbc.program import BARRIER, BLOCK, BOX, Fence, Program, symbolic_rests, without_barriers
from mcr_egraph._pbc.symbols import linear

_OTHER_FENCES = Verdict(UNKNOWN, "their measurements, barriers, conditions, opaque gates or registers differ")


def judge(
    first: Program,
    second: Program,
    certificate: Certificate | None,
    start: Mapping[int, int],
    tolerance: float | None = None,
    compare: Callable[[Program, Program, Sequence[Claims], Sums], Verdict] | None = None,
) -> Verdict:
    """Compare two programs, on inputs that have the bits of `start`. With a `tolerance`, rounding within it is free.

    `compare` takes the place of the comparison that needs the same fences in both. Where they agree but for
    rounding and numerical steps, the verdict has a bound on their distance, in which nothing is free.
    """
    physical = all(name.startswith("$") for name in (*first.qubits, *second.qubits))  # unused ones are not declared
    if len(first.qubits) != len(second.qubits) and not physical:
        return Verdict(DIFFERENT, f"one has {len(first.qubits)} qubits, and the other {len(second.qubits)}")
    if (verdict := other_record(first, second)) is not None:
        return verdict
    if certificate and APPROXIMATED in certificate.preamble:
        verdict = judge(first, second, None, start, tolerance)
        return verdict if verdict.status == DIFFERENT else Verdict(UNKNOWN, "the second only approximates the first")
    if certificate is None or NO_BARRIERS in certificate.preamble:
        first, second = without_barriers(first), without_barriers(second)
    slack = 0.0 if tolerance is not None else total_slack(first) + total_slack(second)
    sums = Sums(format_1=bool(certificate and certificate.version == 1))
    sums.error = slack
    begun, unpaid = starting_in(first, start), 0.0
    if certificate and certificate.earlier:
        try:
            begun, rounded = follow_stages(
                begun, certificate.earlier, lambda a, b, own: _by_body(a, b, iter(own), sums)
            )
        except ValueError as cause:
            return _rejected(str(cause), first, second, start, tolerance)
        unpaid = max(0.0, rounded - free_rounding(first, tolerance or 0.0))
        sums.error += unpaid
    if compare:
        verdict = compare(begun, second, certificate.sections if certificate else (), sums)
    elif not _same_fences(first, second):
        return _OTHER_FENCES
    elif certificate and certificate.version == 1:
        verdict = _by_format_1(first, second, certificate.sections, sums)
    elif certificate and len(certificate.sections) != len(list(first.nested())):
        verdict = Verdict(UNKNOWN, "the certificate is rejected: it has another number of bodies")
    else:
        sections = iter(certificate.sections if certificate else ())
        verdict = _by_body(begun, starting_in(second, start), sections, sums)
    if verdict.status == DIFFERENT and certificate and certificate.earlier:
        return _rejected("its last stage does not lead to the second circuit", first, second, start, tolerance)
    if verdict.status == DIFFERENT:
        return _doubted(verdict, first, second, certificate, start)
    if not verdict:
        return verdict
    bound = error_bound(begun) + error_bound(second) + max(0.0, sums.error - slack - unpaid) / 2
    if sums.error > MAX_ERROR:
        return Verdict(UNKNOWN, f"they agree only if angles are rounded, by {sums.error:.1e} radians in all", bound)
    return Verdict(EQUIVALENT, "the certificate holds" if certificate else verdict.reason, bound)


def _rejected(
    cause: str, first: Program, second: Program, start: Mapping[int, int], tolerance: float | None
) -> Verdict:
    """A stage that fails says nothing of the two circuits themselves."""
    plain = judge(first, second, None, start, tolerance)
    return plain if plain.status == DIFFERENT else Verdict(UNKNOWN, f"the certificate is rejected: {cause}")


def _same_fences(first: Program, second: Program) -> bool:
    def outline(fence: Fence) -> tuple[object, ...]:
        return fence.kind, len(fence.bodies), () if fence.kind in (BLOCK, BOX) else fence.qubits

    return len(first.fences) == len(second.fences) and all(
        outline(one) == outline(other)
        and one.meaning == other.meaning
        and all(map(_same_fences, one.bodies, other.bodies))
        for one, other in zip(first.fences, second.fences, strict=True)
    )


def _by_body(first: Program, second: Program, sections: Iterator[Claims], sums: Sums) -> Verdict:
    """The bodies are compared one by one. They are then equal, so the second's blockers serve both programs."""
    claims, verdict = next(sections, None), CANCELLED
    for one, other in zip(first.fences, second.fences, strict=True):
        for body, twin in zip(one.bodies, other.bodies, strict=True):
            before, found = sums.error, _by_body(body, twin, sections, sums)
            sums.error += (sums.error - before) * (one.runs - 1)
            if not found:
                return Verdict(found.status, f"in a body of {one.name}, {found.reason}")
            verdict = verdict if found is CANCELLED else found
    own, others = each_with_blockers([first.gates, second.gates], second.fences, not claims or claims.thinned)
    found = compare_gates(own, others, claims, sums)
    if found.status == UNKNOWN and first.fences and not claims:  # the parts may be narrower than the whole
        found = _by_stretch(first, second, [None] * (len(first.fences) + 1), sums) or found
    return verdict if found is CANCELLED else found


def _by_stretch(first: Program, second: Program, sections: Sequence[Claims | None], sums: Sums) -> Verdict:
    verdict = CANCELLED
    for one, other, claims in zip(stretches(first.gates), stretches(second.gates), sections, strict=True):
        found = compare_gates(one, other, claims, sums) if len(one) or len(other) or claims else CANCELLED
        if not found:
            return found
        verdict = verdict if found is CANCELLED else found
    return verdict


def _by_format_1(first: Program, second: Program, sections: list[Claims], sums: Sums) -> Verdict:
    """There every fence cuts all qubits, and bodies were left as they were."""
    if len(sections) != len(first.fences) + 1:
        return Verdict(
            UNKNOWN, f"the certificate is rejected: it has {len(sections)} stretches, not {len(first.fences) + 1}"
        )
    for one, other in zip(first.fences, second.fences, strict=True):
        if not all(_by_body(body, twin, iter(()), sums) for body, twin in zip(one.bodies, other.bodies, strict=True)):
            return _OTHER_FENCES
    return _by_stretch(first, second, sections, sums)


def _doubted(
    verdict: Verdict, first: Program, second: Program, certificate: Certificate | None, start: Mapping[int, int]
) -> Verdict:
    """Gates that differ are a difference only if nothing can hide it."""
    if any(fence.kind != BARRIER for fence in first.fences):
        return Verdict(UNKNOWN, f"{verdict.reason}, though the measurements or other fences may hide that")
    if first.fences and certificate:
        plain = judge(first, second, None, start)
        return (
            plain
            if plain.status == DIFFERENT
            else Verdict(UNKNOWN, "the certificate is rejected: a barrier is crossed")
        )
    one, other = ({name for rest in symbolic_rests(p.gates) for name, _ in linear(rest).terms} for p in (first, second))
    if (one - other and other - one) or not all(name.isidentifier() for name in one | other):
        return Verdict(UNKNOWN, f"{verdict.reason}, if their symbolic angles are independent")
    return verdict
