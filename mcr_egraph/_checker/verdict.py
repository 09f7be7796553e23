"""The answer to whether two circuits are equal."""

from dataclasses import dataclass

EQUIVALENT, DIFFERENT, UNKNOWN = "equivalent", "different", "unknown"


@dataclass(frozen=True)
class Verdict:
    """The answer of :func:`verify`. It is true only if the circuits are equivalent.

    Attributes:
        status: ``"equivalent"``, ``"different"`` or ``"unknown"``.
        reason: How that was found.
    """

    status: str
    reason: str

    def __bool__(self) -> bool:
        return self.status == EQUIVALENT
