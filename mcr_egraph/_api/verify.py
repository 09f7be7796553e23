"""Reads two circuits and a certificate, and asks the checker."""

import os
from typing import Any

from mcr_egraph._api.circuits import load
from mcr_egraph._checker.certificate import read_certificate
from mcr_egraph._checker.equivalence import Verdict, judge
from mcr_egraph._files import read_text
from mcr_egraph._formats.circuits import is_path


def verify(original: Any, optimized: Any, *, certificate: str | os.PathLike[str] | None = None) -> Verdict:
    """Compare two circuits, without egglog and without the search.

    Args:
        original: Anything that ``optimize`` takes.
        optimized: The same.
        certificate: The path or the text of the certificate of the run from one to the other. With it the
            answer comes at any width. If it does not hold, the answer is never "equivalent".

    Example:
        >>> from mcr_egraph import PBC, optimize, verify
        >>> pairs = PBC.from_paulis(["XX", "YY", "XY", "YX"] * 2)
        >>> result = optimize(pairs)
        >>> verify(pairs, result.circuit, certificate=result.certificate).status
        'equivalent'
        >>> verify(pairs, PBC.from_paulis(["XX"])).status
        'different'
    """
    first, second = load(original), load(optimized)
    claims = None
    if certificate is not None:
        source = os.fspath(certificate) if is_path(certificate) else "<certificate>"
        claims = read_certificate(read_text(source) if is_path(certificate) else str(certificate), source)
    return judge(first, second, claims)
