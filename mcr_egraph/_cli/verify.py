"""``mcr-egraph verify``"""

import json
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from mcr_egraph._api.verify import verify
from mcr_egraph._checker.verdict import DIFFERENT, EQUIVALENT, UNKNOWN
from mcr_egraph._cli.common import reading_options

STATUS = {EQUIVALENT: 0, DIFFERENT: 1, UNKNOWN: 3}


def run(arguments: Namespace) -> int:
    certificate = Path(arguments.certificate) if arguments.certificate is not None else None
    verdict = verify(
        Path(arguments.original), Path(arguments.optimized), certificate=certificate, **reading_options(arguments)
    )
    print(json.dumps(asdict(verdict)) if arguments.json else f"{verdict.status}: {verdict.reason}")
    return STATUS[verdict.status]
