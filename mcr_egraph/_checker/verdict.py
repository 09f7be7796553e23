"""The answer to whether two circuits are equal."""

from dataclasses import dataclass, field

EQUIVALENT, WITHIN, DIFFERENT, UNKNOWN = "equivalent", "within", "different", "unknown"


@dataclass(frozen=True)
class Verdict:
    """The answer of :func:`verify`. It is true only if the circuits are equivalent, or as near as was asked.

    Attributes:
        status: ``"equivalent"``, ``"different"`` or ``"unknown"``; and ``"within"`` only with that option.
        reason: How that was found.
        distance: With `within`, the bound that was found on their distance in operator norm, if any.
    """

    status: str
    reason: str
    distance: float | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.status in (EQUIVALENT, WITHIN)
